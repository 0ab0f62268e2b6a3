//! The scene's bind group.

use super::command::{BufferUsage, Compare, Format, Layout, LayoutEntry, Sampler, Stages};
use super::gpu::{Binding, Buffer, CachedBindGroup, Gpu, Texture, kind};
use super::uniform::{SceneInputs, SceneUniform};
use super::view_setup::Shadows;

pub(super) const SCENE: Binding = Binding::new("SCENE_BINDING", 0);
pub(super) const STATE: Binding = Binding::new("STATE_BINDING", 1);
pub(super) const COVER: Binding = Binding::new("COVER_BINDING", 2);
pub(super) const COVER_SAMPLER: Binding = Binding::new("COVER_SAMPLER_BINDING", 3);
pub(super) const SHADOW_MAP: Binding = Binding::new("SHADOW_MAP_BINDING", 4);
pub(super) const SHADOW_SAMPLER: Binding = Binding::new("SHADOW_SAMPLER_BINDING", 5);

/// It repeats, since the clipmap's windows wrap round.
const REPEATING: Sampler = Sampler { repeats: true, blends_mip_levels: false, compare: None };

const fn entries(all_stages: Stages) -> [LayoutEntry; 6] {
    [
        SCENE.entry(all_stages, kind::UNIFORM),
        STATE.entry(all_stages, kind::texture_array(kind::INTEGERS)),
        COVER.entry(all_stages, kind::texture_array(kind::COLORS)),
        COVER_SAMPLER.entry(all_stages, kind::FILTERING_SAMPLER),
        SHADOW_MAP.entry(Stages::FRAGMENT, kind::texture_array(kind::DEPTHS)),
        SHADOW_SAMPLER.entry(Stages::FRAGMENT, kind::COMPARING_SAMPLER),
    ]
}

pub(crate) fn scene_layout(compute: bool) -> &'static Layout {
    static WITH_COMPUTE: Layout = Layout { name: "sward scene", entries: &entries(Stages::all()) };
    static WITHOUT: Layout = Layout { name: "sward scene without compute", entries: &entries(Stages::DRAW) };
    if compute { &WITH_COMPUTE } else { &WITHOUT }
}

/// The layout, with the blanks that all views share.
pub(crate) struct SceneLayout {
    layout: &'static Layout,
    blank_state: Texture,
    blank_cover: Texture,
    blank_shadow_map: Texture,
}

impl SceneLayout {
    pub(crate) fn new(gpu: &mut Gpu<'_>, compute: bool) -> Self {
        Self {
            layout: scene_layout(compute),
            blank_state: gpu.blank_array(Format::Rgba32Uint),
            blank_cover: gpu.blank_array(Format::Rgba8Unorm),
            blank_shadow_map: gpu.blank_array(Format::Depth32Float),
        }
    }
}

/// One view's scene.
pub(crate) struct SceneBindGroups {
    pub(crate) uniform: Buffer,
    pub(crate) with_shadows: CachedBindGroup,
    /// For the passes that need no shadow map, and may be drawing into it.
    pub(crate) without_shadows: CachedBindGroup,
}

impl SceneBindGroups {
    pub(crate) fn new(gpu: &mut Gpu<'_>) -> Self {
        let usage = BufferUsage::UNIFORM | BufferUsage::COPIED;
        Self {
            uniform: gpu.buffer_for::<SceneUniform>("sward scene", usage),
            with_shadows: CachedBindGroup::default(),
            without_shadows: CachedBindGroup::default(),
        }
    }

    /// Leaves it with no bind groups until the next update.
    pub(crate) fn clear(&mut self) {
        self.with_shadows = CachedBindGroup::default();
        self.without_shadows = CachedBindGroup::default();
    }

    pub(crate) fn update(&mut self, gpu: &mut Gpu<'_>, shared: &SceneLayout, inputs: &SceneInputs<'_>) {
        gpu.write(&self.uniform, &SceneUniform::new(inputs));

        let state = inputs.clipmaps.state.clipmap.as_ref().map_or(&shared.blank_state, |state| &state.texture);
        let cover = inputs.clipmaps.cover.as_ref().map_or(&shared.blank_cover, |cover| &cover.texture);
        let mut bind = |group: &mut CachedBindGroup, shadows: Option<&Shadows>| {
            let is_reversed = shadows.is_some_and(|shadows| shadows.reverse_z);
            let compare = if is_reversed { Compare::GreaterEqual } else { Compare::LessEqual };
            let entries = [
                SCENE.to(&self.uniform),
                STATE.to(state),
                COVER.to(cover),
                COVER_SAMPLER.to(REPEATING),
                shadows.map_or(SHADOW_MAP.to(&shared.blank_shadow_map), |shadows| SHADOW_MAP.to(shadows.map)),
                SHADOW_SAMPLER.to(Sampler { compare: Some(compare), ..Sampler::default() }),
            ];
            group.update(gpu, shared.layout, &entries);
        };
        bind(&mut self.with_shadows, inputs.setup.shadows.as_ref());
        bind(&mut self.without_shadows, None);
    }
}
