//! The scene's bind group.

use super::gpu::{Binding, CachedBindGroup, Gpu, create, kind};
use super::uniform::{SceneInputs, SceneUniform};
use super::view_setup::Shadows;
use super::wgpu::{self, ShaderStages, TextureFormat};

pub(crate) const SCENE: Binding = Binding::new("SCENE_BINDING", 0);
pub(crate) const STATE: Binding = Binding::new("STATE_BINDING", 1);
pub(crate) const COVER: Binding = Binding::new("COVER_BINDING", 2);
pub(crate) const COVER_SAMPLER: Binding = Binding::new("COVER_SAMPLER_BINDING", 3);
pub(super) const SHADOW_MAP: Binding = Binding::new("SHADOW_MAP_BINDING", 4);
pub(super) const SHADOW_SAMPLER: Binding = Binding::new("SHADOW_SAMPLER_BINDING", 5);

/// The layout, with the samplers and the blanks that all views share.
pub(crate) struct SceneLayout {
    pub(crate) layout: wgpu::BindGroupLayout,
    cover_sampler: wgpu::Sampler,
    shadow_sampler: wgpu::Sampler,
    reversed_shadow_sampler: wgpu::Sampler,
    blank_state: wgpu::TextureView,
    blank_cover: wgpu::TextureView,
    blank_shadow_map: wgpu::TextureView,
}

/// It repeats, since the clipmap's windows wrap round.
pub(crate) fn cover_sampler(device: &wgpu::Device) -> wgpu::Sampler {
    device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u: wgpu::AddressMode::Repeat,
        address_mode_v: wgpu::AddressMode::Repeat,
        ..create::linear_sampler()
    })
}

impl SceneLayout {
    pub(crate) fn entries(compute: bool) -> [wgpu::BindGroupLayoutEntry; 6] {
        let fragment = ShaderStages::FRAGMENT;
        let mut all_stages = ShaderStages::VERTEX_FRAGMENT;
        all_stages.set(ShaderStages::COMPUTE, compute);
        [
            SCENE.entry(all_stages, kind::UNIFORM),
            STATE.entry(all_stages, kind::texture_array(kind::INTEGERS)),
            COVER.entry(all_stages, kind::texture_array(kind::COLORS)),
            COVER_SAMPLER.entry(all_stages, kind::FILTERING_SAMPLER),
            SHADOW_MAP.entry(fragment, kind::texture_array(kind::DEPTHS)),
            SHADOW_SAMPLER.entry(fragment, kind::COMPARING_SAMPLER),
        ]
    }

    pub(crate) fn new(device: &wgpu::Device, compute: bool) -> Self {
        let comparing = |compare| wgpu::SamplerDescriptor { compare: Some(compare), ..create::linear_sampler() };
        Self {
            layout: kind::layout(device, "sward scene", &Self::entries(compute)),
            cover_sampler: cover_sampler(device),
            shadow_sampler: device.create_sampler(&comparing(wgpu::CompareFunction::LessEqual)),
            reversed_shadow_sampler: device.create_sampler(&comparing(wgpu::CompareFunction::GreaterEqual)),
            blank_state: create::blank_array(device, TextureFormat::Rgba32Uint),
            blank_cover: create::blank_array(device, TextureFormat::Rgba8Unorm),
            blank_shadow_map: create::blank_array(device, TextureFormat::Depth32Float),
        }
    }
}

/// One view's scene.
pub(crate) struct SceneBindGroups {
    pub(crate) uniform: wgpu::Buffer,
    pub(crate) with_shadows: CachedBindGroup,
    /// For the passes that need no shadow map, and may be drawing into it.
    pub(crate) without_shadows: CachedBindGroup,
}

impl SceneBindGroups {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_SRC;
        Self {
            uniform: create::buffer_for::<SceneUniform>(device, "sward scene", usage),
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

        let state = inputs.clipmaps.state.clipmap.as_ref().map_or(&shared.blank_state, |state| &state.view);
        let cover = inputs.clipmaps.cover.as_ref().map_or(&shared.blank_cover, |cover| &cover.view);
        let bind = |group: &mut CachedBindGroup, shadows: Option<&Shadows>| {
            let is_reversed = shadows.is_some_and(|shadows| shadows.reverse_z);
            let entries = [
                SCENE.to(&self.uniform),
                STATE.to(state),
                COVER.to(cover),
                COVER_SAMPLER.to(&shared.cover_sampler),
                SHADOW_MAP.to(shadows.map_or(&shared.blank_shadow_map, |shadows| &shadows.map)),
                SHADOW_SAMPLER.to(if is_reversed { &shared.reversed_shadow_sampler } else { &shared.shadow_sampler }),
            ];
            group.update(gpu.device, &shared.layout, &entries);
        };
        bind(&mut self.with_shadows, inputs.setup.shadows.as_ref());
        bind(&mut self.without_shadows, None);
    }
}
