//! The bind group of a layer in a draw.

use super::command::{Layout, LayoutEntry, Sampler, Stages};
use super::gpu::{CachedBindGroup, Gpu, Slice, Texture, kind};
use super::plant::bindings::{self, PoseInputs};
use super::visibility::Culling;

/// What a draw's plants are shaped and painted from.
#[derive(Clone, Copy)]
pub(crate) struct Skin<'a> {
    /// An atlas, lit vertices, a mesh's textures or its impostor.
    pub(crate) pictures: &'a Texture,
    /// A mesh's.
    pub(crate) vertices: Option<&'a Texture>,
}

const LAYER: LayoutEntry = bindings::LAYER.entry(Stages::DRAW, kind::UNIFORM);
const SAMPLER: LayoutEntry = bindings::ATLAS_SAMPLER.entry(Stages::FRAGMENT, kind::FILTERING_SAMPLER);
const VERTICES: LayoutEntry = bindings::VERTICES.entry(Stages::VERTEX, kind::texture(kind::INTEGERS));
const RANGES: LayoutEntry = bindings::RANGES.entry(Stages::VERTEX, kind::UNIFORM);

pub(super) static POSED_LAYOUT: Layout = Layout {
    name: "sward draw",
    entries: &[
        LAYER,
        // Lit vertices take the place of an atlas.
        bindings::ATLAS.entry(Stages::DRAW, kind::texture_array(kind::COLORS)),
        SAMPLER,
        VERTICES,
        bindings::POSED.entry(Stages::VERTEX, kind::texture(kind::INTEGERS)),
        RANGES,
    ],
};

pub(super) static BASELINE_LAYOUT: Layout = Layout {
    name: "sward draw without compute",
    entries: &[
        LAYER,
        bindings::ATLAS.entry(Stages::FRAGMENT, kind::texture_array(kind::COLORS)),
        SAMPLER,
        VERTICES,
        bindings::POOL.entry(Stages::VERTEX, kind::texture(kind::INTEGERS)),
        bindings::WORK.entry(Stages::VERTEX, kind::texture(kind::INTEGERS)),
        bindings::SPRINGS.entry(Stages::VERTEX, kind::texture_array(kind::INTEGERS)),
        bindings::LAST_SPRINGS.entry(Stages::VERTEX, kind::texture_array(kind::INTEGERS)),
    ],
};

/// For the pass of vertex lighting, which draws into a texture that a draw binds. Its fragment stage has no more
/// textures or uniforms than a draw's, so it fits wherever a host's shading does.
pub(super) static LIGHTING_LAYOUT: Layout = Layout {
    name: "sward vertex lighting",
    entries: &[LAYER, bindings::POSED.entry(Stages::FRAGMENT, kind::texture(kind::INTEGERS)), RANGES],
};

/// Binds the plants that have been posed for one batch of a batch set, for vertex lighting.
pub(crate) fn bind_lighting(
    gpu: &mut Gpu<'_>,
    group: &mut CachedBindGroup,
    layer: Slice<'_>,
    (culling, batch): (&Culling, u32),
) {
    let posed = bindings::POSED.to(&culling.posed.texture);
    let ranges = bindings::RANGES.to(culling.ranges_of(batch));
    group.update(gpu, &LIGHTING_LAYOUT, &[bindings::LAYER.to(layer), posed, ranges]);
}

/// Binds the plants that have been `posed` for one batch of a batch set, or without compute, what a vertex needs to
/// pose its own.
pub(crate) fn bind_plants(
    gpu: &mut Gpu<'_>,
    group: &mut CachedBindGroup,
    layer: Slice<'_>,
    inputs: PoseInputs<'_>,
    skin: Skin<'_>,
    posed: Option<(&Culling, u32)>,
) {
    let layer = bindings::LAYER.to(layer);
    let atlas = bindings::ATLAS.to(skin.pictures);
    let sampler = Sampler { repeats: skin.vertices.is_some(), blends_mip_levels: true, compare: None };
    let sampler = bindings::ATLAS_SAMPLER.to(sampler);
    // Where there are none, any texture of integers fills the place.
    let vertices = bindings::VERTICES.to(skin.vertices.unwrap_or(inputs.work));
    if let Some((culling, batch)) = posed {
        let posed = bindings::POSED.to(&culling.posed.texture);
        let ranges = bindings::RANGES.to(culling.ranges_of(batch));
        group.update(gpu, &POSED_LAYOUT, &[layer, atlas, sampler, vertices, posed, ranges]);
    } else {
        let pool = bindings::POOL.to(inputs.pool);
        let work = bindings::WORK.to(inputs.work);
        let springs = bindings::SPRINGS.to(inputs.springs);
        let last_springs = bindings::LAST_SPRINGS.to(inputs.last_springs);
        group.update(gpu, &BASELINE_LAYOUT, &[layer, atlas, sampler, vertices, pool, work, springs, last_springs]);
    }
}
