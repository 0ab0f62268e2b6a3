//! The bind group of a layer in a draw.

use super::gpu::{CachedBindGroup, Slice, create, kind};
use super::plant::bindings::{self, PoseInputs};
use super::visibility::Culling;
use super::wgpu::{self, ShaderStages};

/// What a draw's plants are shaped and painted from.
#[derive(Clone, Copy)]
pub(crate) struct Skin<'a> {
    /// An atlas, lit vertices, a mesh's textures or its impostor.
    pub(crate) pictures: &'a wgpu::TextureView,
    /// A mesh's.
    pub(crate) vertices: Option<&'a wgpu::TextureView>,
}

pub(crate) struct DrawLayout {
    pub(crate) layout: wgpu::BindGroupLayout,
    /// For the pass of vertex lighting, which draws into a texture that the other has.
    pub(crate) lighting_layout: wgpu::BindGroupLayout,
    clamping: wgpu::Sampler,
    repeating: wgpu::Sampler,
}

impl DrawLayout {
    pub(super) fn entries(compute: bool) -> Vec<wgpu::BindGroupLayoutEntry> {
        // Lit vertices take the place of an atlas.
        let atlas_stages = if compute { ShaderStages::VERTEX_FRAGMENT } else { ShaderStages::FRAGMENT };
        let mut entries = vec![
            bindings::LAYER.entry(ShaderStages::VERTEX_FRAGMENT, kind::UNIFORM),
            bindings::ATLAS.entry(atlas_stages, kind::texture_array(kind::COLORS)),
            bindings::ATLAS_SAMPLER.entry(ShaderStages::FRAGMENT, kind::FILTERING_SAMPLER),
            bindings::VERTICES.entry(ShaderStages::VERTEX, kind::texture(kind::INTEGERS)),
        ];
        if compute {
            entries.extend([
                bindings::POSED.entry(ShaderStages::VERTEX, kind::texture(kind::INTEGERS)),
                bindings::RANGES.entry(ShaderStages::VERTEX, kind::UNIFORM),
            ]);
        } else {
            entries.extend([
                bindings::POOL.entry(ShaderStages::VERTEX, kind::texture(kind::INTEGERS)),
                bindings::WORK.entry(ShaderStages::VERTEX, kind::texture(kind::INTEGERS)),
                bindings::SPRINGS.entry(ShaderStages::VERTEX, kind::texture_array(kind::INTEGERS)),
                bindings::LAST_SPRINGS.entry(ShaderStages::VERTEX, kind::texture_array(kind::INTEGERS)),
            ]);
        }
        entries
    }

    /// Its fragment stage has no more textures or uniforms than a draw's, so it fits wherever a host's shading does.
    pub(super) fn lighting_entries() -> Vec<wgpu::BindGroupLayoutEntry> {
        vec![
            bindings::LAYER.entry(ShaderStages::VERTEX_FRAGMENT, kind::UNIFORM),
            bindings::POSED.entry(ShaderStages::FRAGMENT, kind::texture(kind::INTEGERS)),
            bindings::RANGES.entry(ShaderStages::VERTEX, kind::UNIFORM),
        ]
    }

    pub(crate) fn new(device: &wgpu::Device, compute: bool) -> Self {
        let entries = Self::entries(compute);
        let trilinear =
            wgpu::SamplerDescriptor { mipmap_filter: wgpu::MipmapFilterMode::Linear, ..create::linear_sampler() };
        let repeat = wgpu::AddressMode::Repeat;
        Self {
            layout: kind::layout(device, "sward draw", &entries),
            lighting_layout: kind::layout(device, "sward vertex lighting", &Self::lighting_entries()),
            clamping: device.create_sampler(&trilinear),
            repeating: device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: repeat,
                address_mode_v: repeat,
                ..trilinear
            }),
        }
    }

    /// Binds the plants that have been posed for one batch of a batch set, for vertex lighting.
    pub(crate) fn bind_lighting(
        &self,
        device: &wgpu::Device,
        group: &mut CachedBindGroup,
        layer: Slice<'_>,
        (culling, batch): (&Culling, u32),
    ) {
        let posed = bindings::POSED.to(&culling.posed.view);
        let ranges = bindings::RANGES.to(culling.ranges_of(batch));
        group.update(device, &self.lighting_layout, &[bindings::LAYER.to(layer), posed, ranges]);
    }

    /// Binds the plants that have been `posed` for one batch of a batch set, or without compute, what a vertex needs to
    /// pose its own.
    pub(crate) fn bind(
        &self,
        device: &wgpu::Device,
        group: &mut CachedBindGroup,
        layer: Slice<'_>,
        inputs: PoseInputs<'_>,
        skin: Skin<'_>,
        posed: Option<(&Culling, u32)>,
    ) {
        let layer = bindings::LAYER.to(layer);
        let atlas = bindings::ATLAS.to(skin.pictures);
        let sampler =
            bindings::ATLAS_SAMPLER.to(if skin.vertices.is_some() { &self.repeating } else { &self.clamping });
        // Where there are none, any texture of integers fills the place.
        let vertices = bindings::VERTICES.to(skin.vertices.unwrap_or(inputs.work));
        if let Some((culling, batch)) = posed {
            let posed = bindings::POSED.to(&culling.posed.view);
            let ranges = bindings::RANGES.to(culling.ranges_of(batch));
            group.update(device, &self.layout, &[layer, atlas, sampler, vertices, posed, ranges]);
        } else {
            let pool = bindings::POOL.to(inputs.pool);
            let work = bindings::WORK.to(inputs.work);
            let springs = bindings::SPRINGS.to(inputs.springs);
            let last_springs = bindings::LAST_SPRINGS.to(inputs.last_springs);
            group.update(device, &self.layout, &[layer, atlas, sampler, vertices, pool, work, springs, last_springs]);
        }
    }
}
