//! The files in `shaders/plant/`. They need the constants of [`LayerFeatures::variant`](super::LayerFeatures::variant).

use super::bindings;
use super::bucket::Bucket;
use super::gpu::Constant::{Float, Integer, Unsigned};
use super::gpu::{ShaderFile, shader_file};
use super::head::head_code;
use super::resident::{PAGE_BLADES, POOL_WIDTH, TEXEL_COLORS};
use super::scene::GROUND_STEPS_PER_METRE;
use super::scene::shaders::{CANOPY_PARAMS, SCENE};
use super::uniform::{MOST_GIVE, shape_code};
use crate::{Layer, Shape};

static MESH: ShaderFile = shader_file!("plant/mesh");

/// Only constants: of buckets, and of the pages that are sorted into them.
pub(crate) static BUCKETS: ShaderFile = ShaderFile {
    name: "buckets",
    text: "",
    needs: &[],
    bindings: &[],
    constants: &[
        ("PAGE_BLADES", Unsigned(PAGE_BLADES)),
        ("BUCKETS", Unsigned(Bucket::COUNT as u32)),
        ("FINEST_BUCKET", Unsigned(Bucket::Finest as u32)),
        ("MIDDLE_BUCKET", Unsigned(Bucket::Middle as u32)),
        ("COARSEST_BUCKET", Unsigned(Bucket::Coarsest as u32)),
        ("HEADS_BUCKET", Unsigned(Bucket::Heads as u32)),
    ],
};

pub(crate) static LAYER: ShaderFile = ShaderFile {
    needs: &[&BUCKETS, &CANOPY_PARAMS, &MESH],
    constants: &[
        ("MOST_SPECIES", Integer(Layer::MOST_SPECIES as u32)),
        ("SHAPE_BLADE", Unsigned(shape_code(Shape::Blade))),
        ("SHAPE_BILLBOARD", Unsigned(shape_code(Shape::Billboard))),
        ("SHAPE_MESH", Unsigned(shape_code(Shape::Mesh))),
        ("HEAD_NONE", Unsigned(head_code(None))),
        ("MOST_GIVE", Float(MOST_GIVE)),
    ],
    ..shader_file!("plant/layer")
};

/// Defines `layer` for a draw. The compute pass has its own.
pub(crate) static BOUND_LAYER: ShaderFile =
    ShaderFile { needs: &[&LAYER], bindings: &[bindings::LAYER], ..shader_file!("plant/bound_layer") };

pub(crate) static BLADE: ShaderFile = ShaderFile {
    needs: &[&LAYER, &SCENE],
    constants: &[
        ("POOL_WIDTH", Unsigned(POOL_WIDTH)),
        ("TEXEL_COLORS", Unsigned(TEXEL_COLORS)),
        ("GROUND_STEP", Float((1.0 / GROUND_STEPS_PER_METRE) as f32)),
    ],
    bindings: &[bindings::POOL],
    ..shader_file!("plant/blade")
};
