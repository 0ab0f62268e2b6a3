//! The two passes that draw a map, from the files in `shaders/interaction/`.

use super::command::{
    Blend, Format, Layout, Pipeline, PipelineId, Program, Raster, Stages, VertexAttribute, VertexBuffer,
};
use super::gpu::Constant::Float;
use super::gpu::{Binding, Gpu, ShaderFile, Variant, kind, shader_file};
use super::scene::shaders::MATH;
use super::stamp_meshes::StampVertex;
use super::stamps::StampInstance;
use crate::snapshot::PageKey;
use crate::snapshot::clipmap::FINEST_SURVEY_LEVEL;

pub(super) const MAP: Binding = Binding::new("MAP_BINDING", 0);
pub(super) const GROUND: Binding = Binding::new("GROUND_BINDING", 1);
pub(super) const STAMPS: Binding = Binding::new("STAMPS_BINDING", 2);
pub(super) const LAST_SPRINGS: Binding = Binding::new("LAST_SPRINGS_BINDING", 3);

pub(super) const STAMP_FORMAT: Format = Format::Rgba16Float;
pub(super) const SPRING_FORMAT: Format = Format::Rg32Uint;
/// The edge of a texel of the ground under a map, in metres.
pub(super) const SURVEY_TEXEL: f64 = PageKey::texel_size(FINEST_SURVEY_LEVEL);

static MAP_FILE: ShaderFile = ShaderFile { bindings: &[MAP], ..shader_file!("interaction/map") };

static STAMP_FILE: ShaderFile = ShaderFile {
    needs: &[&MAP_FILE, &MATH],
    constants: &[("SURVEY_TEXEL", Float(SURVEY_TEXEL as f32))],
    bindings: &[GROUND],
    ..shader_file!("interaction/stamp")
};

static SPRING_FILE: ShaderFile =
    ShaderFile { needs: &[&MAP_FILE], bindings: &[STAMPS, LAST_SPRINGS], ..shader_file!("interaction/spring") };

pub(crate) fn source() -> String {
    Variant::default().compose(&[&STAMP_FILE, &SPRING_FILE])
}

/// Attributes of so many floats each, which follow one another from this location on.
const fn attributes<const N: usize>(first_location: u32, floats: [u32; N]) -> [VertexAttribute; N] {
    let mut all = [VertexAttribute { location: first_location, offset: 0, floats: floats[0] }; N];
    let mut index = 1;
    while index < N {
        let last = all[index - 1];
        let offset = last.offset + last.floats * size_of::<f32>() as u32;
        all[index] = VertexAttribute { location: last.location + 1, offset, floats: floats[index] };
        index += 1;
    }
    all
}

/// The attributes are the members of the two structs, in their order.
pub(crate) static VERTEX_BUFFERS: [VertexBuffer; 2] = [
    VertexBuffer {
        stride: size_of::<StampVertex>() as u32,
        is_per_instance: false,
        attributes: &attributes(0, [3, 1, 2]),
    },
    VertexBuffer {
        stride: size_of::<StampInstance>() as u32,
        is_per_instance: true,
        attributes: &attributes(3, [3, 1, 3, 1, 2, 1, 1, 1, 1]),
    },
];

pub(super) static STAMP_LAYOUT: Layout = Layout {
    name: "sward stamp",
    entries: &[
        MAP.entry(Stages::DRAW, kind::UNIFORM),
        GROUND.entry(Stages::FRAGMENT, kind::texture_array(kind::FLOATS)),
    ],
};

pub(super) static SPRING_LAYOUT: Layout = Layout {
    name: "sward spring",
    entries: &[
        MAP.entry(Stages::FRAGMENT, kind::UNIFORM),
        STAMPS.entry(Stages::FRAGMENT, kind::texture(kind::FLOATS)),
        LAST_SPRINGS.entry(Stages::FRAGMENT, kind::texture_array(kind::INTEGERS)),
    ],
};

#[derive(Clone, Copy)]
pub(crate) struct MapPipelines {
    pub(super) stamp: PipelineId,
    pub(super) spring: PipelineId,
}

impl MapPipelines {
    pub(crate) fn new(gpu: &mut Gpu<'_>) -> Self {
        let mut make = |layout: &'static Layout, raster| {
            let (label, bind_groups) = (layout.name.into(), vec![(0, layout)]);
            gpu.pipeline(None, Pipeline { label, wgsl: source(), bind_groups, program: Program::Draw(raster) })
        };
        let stamp = Raster::own(["sward_stamp_vertex", "sward_stamp_fragment"], STAMP_FORMAT);
        Self {
            stamp: make(&STAMP_LAYOUT, Raster { vertex_buffers: &VERTEX_BUFFERS, blend: Blend::Greatest, ..stamp }),
            spring: make(&SPRING_LAYOUT, Raster::own(["sward_spring_vertex", "sward_spring_fragment"], SPRING_FORMAT)),
        }
    }
}
