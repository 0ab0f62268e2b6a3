//! The bind group of a layer in a draw.

use super::gpu::{CachedBindGroup, create, kind};
use super::plant::bindings::{self, PoseInputs};
use super::visibility::Culling;
use super::wgpu::{self, ShaderStages};

pub(crate) struct DrawLayout {
    pub(crate) layout: wgpu::BindGroupLayout,
    atlas_sampler: wgpu::Sampler,
}

impl DrawLayout {
    pub(super) fn entries(compute: bool) -> Vec<wgpu::BindGroupLayoutEntry> {
        let mut entries = vec![
            bindings::LAYER.entry(ShaderStages::VERTEX_FRAGMENT, kind::UNIFORM),
            bindings::ATLAS.entry(ShaderStages::FRAGMENT, kind::texture(kind::COLORS)),
            bindings::ATLAS_SAMPLER.entry(ShaderStages::FRAGMENT, kind::FILTERING_SAMPLER),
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

    pub(crate) fn new(device: &wgpu::Device, compute: bool) -> Self {
        let entries = Self::entries(compute);
        let trilinear =
            wgpu::SamplerDescriptor { mipmap_filter: wgpu::MipmapFilterMode::Linear, ..create::linear_sampler() };
        Self { layout: kind::layout(device, "sward draw", &entries), atlas_sampler: device.create_sampler(&trilinear) }
    }

    /// Binds the plants that `culling` has posed, or without compute, what a vertex needs to pose its own.
    pub(crate) fn bind(
        &self,
        device: &wgpu::Device,
        group: &mut CachedBindGroup,
        inputs: PoseInputs<'_>,
        atlas: &wgpu::TextureView,
        culling: Option<&Culling>,
    ) {
        let layer = bindings::LAYER.to(inputs.layer);
        let atlas = bindings::ATLAS.to(atlas);
        let sampler = bindings::ATLAS_SAMPLER.to(&self.atlas_sampler);
        if let Some(culling) = culling {
            let posed = bindings::POSED.to(&culling.posed);
            let ranges = bindings::RANGES.to(&culling.ranges);
            group.update(device, &self.layout, &[layer, atlas, sampler, posed, ranges]);
        } else {
            let pool = bindings::POOL.to(inputs.pool);
            let work = bindings::WORK.to(inputs.work);
            let springs = bindings::SPRINGS.to(inputs.springs);
            let last_springs = bindings::LAST_SPRINGS.to(inputs.last_springs);
            group.update(device, &self.layout, &[layer, atlas, sampler, pool, work, springs, last_springs]);
        }
    }
}
