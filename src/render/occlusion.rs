//! Reduces a host's depth to the tiles that the cull pass tests against.

use glam::UVec2;
use wgpu::ShaderStages;

use super::Occluders;
use super::bindings::Bindings;
use super::gpu::{self, Gpu};
use super::wgsl::shader;

pub(super) struct Occlusion {
    pub(super) tiles: wgpu::Buffer,
    multisampled: bool,
    source: wgpu::Buffer,
    layout: wgpu::BindGroupLayout,
    pipeline: wgpu::ComputePipeline,
    bindings: Bindings,
}

impl Occlusion {
    fn new(device: &wgpu::Device, multisampled: bool) -> Self {
        // Bound as floats, since GLSL cannot load from a depth texture.
        let sample_type = wgpu::TextureSampleType::Float { filterable: false };
        let depth =
            wgpu::BindingType::Texture { sample_type, view_dimension: wgpu::TextureViewDimension::D2, multisampled };
        let entries = [(0, gpu::UNIFORM), (1, depth), (2, gpu::storage(false))]
            .map(|(binding, ty)| (binding, ShaderStages::COMPUTE, ty));
        let layout = gpu::layout(device, "sward occluders", &entries);
        let kind = if multisampled { "texture_multisampled_2d" } else { "texture_2d" };
        let module = gpu::module(
            device,
            "sward occluders",
            format!("alias DepthTexture = {kind}<f32>;\n{}", shader!("occluders")),
        );
        Self {
            tiles: gpu::buffer(device, "sward occluders", 16, wgpu::BufferUsages::STORAGE),
            multisampled,
            source: gpu::uniform::<[u32; 8]>(device, "sward occluders"),
            pipeline: gpu::compute_pipeline(device, &gpu::pipeline_layout(device, [&layout]), &module, "sward_reduce"),
            layout,
            bindings: Bindings::default(),
        }
    }

    /// Fills the tiles of `held`. Returns the pixels that they cover, or `None` if the view is not inside the depth.
    pub(super) fn reduce(
        held: &mut Option<Self>,
        gpu: &mut Gpu<'_>,
        occluders: &Occluders,
        viewport: Option<UVec2>,
    ) -> Option<UVec2> {
        let (texture, corner) = (occluders.depth.texture(), occluders.corner);
        let rest = UVec2::new(texture.width(), texture.height()).saturating_sub(corner);
        let size = Some(viewport.unwrap_or(rest)).filter(|size| size.cmple(rest).all() && size.min_element() > 0)?;
        held.take_if(|held| held.multisampled != (texture.sample_count() > 1));
        let this = held.get_or_insert_with(|| Self::new(gpu.device, texture.sample_count() > 1));
        let coarse = (size + 63) / 64;
        gpu::grow(
            gpu.device,
            &mut this.tiles,
            "sward occluders",
            u64::from(coarse.element_product()) * 85 * 4,
            u64::MAX,
        );
        let nearer: f32 = if occluders.reverse_z { 1.0 } else { -1.0 };
        gpu.write_buffer(
            &this.source,
            0,
            bytemuck::bytes_of(&[corner.x, corner.y, size.x, size.y, nearer.to_bits(), texture.sample_count()]),
        );
        this.bindings.update(
            gpu.device,
            &this.layout,
            &[(0, (&this.source).into()), (1, (&occluders.depth).into()), (2, (&this.tiles).into())],
        );
        let mut pass = gpu.encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some("sward occluders"),
            timestamp_writes: None,
        });
        pass.set_pipeline(&this.pipeline);
        pass.set_bind_group(0, this.bindings.get(), &[]);
        pass.dispatch_workgroups(coarse.x, coarse.y, 1);
        Some(size)
    }
}
