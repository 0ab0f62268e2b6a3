//! Shorthand for making buffers, textures and pipelines.

use super::version;
use super::wgpu::{self, BufferUsages, TextureFormat, TextureUsages};

/// A buffer that can also be written to from the queue.
pub(crate) fn buffer(device: &wgpu::Device, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

/// A buffer with room for one `T`.
pub(crate) fn buffer_for<T>(device: &wgpu::Device, label: &str, usage: BufferUsages) -> wgpu::Buffer {
    buffer(device, label, size_of::<T>() as u64, usage)
}

pub(crate) fn uniform<T>(device: &wgpu::Device, label: &str) -> wgpu::Buffer {
    buffer_for::<T>(device, label, BufferUsages::UNIFORM)
}

/// Replaces a buffer that is smaller than `size` with an empty one that has room to spare, within the device's limit.
pub(crate) fn grow(device: &wgpu::Device, held: &mut wgpu::Buffer, label: &str, size: u64) {
    const ALIGNMENT: u64 = 16;
    if held.size() < size {
        let padded = (size + size / 8).next_multiple_of(ALIGNMENT).min(device.limits().max_buffer_size);
        if held.size() < padded {
            *held = buffer(device, label, padded, held.usage());
        }
    }
}

/// A plain 2D texture that is written from the queue and read by shaders.
pub(crate) fn texture_descriptor(label: &str, size: [u32; 2], format: TextureFormat) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        ..version::base_texture_descriptor(format)
    }
}

pub(crate) fn texture(device: &wgpu::Device, descriptor: &wgpu::TextureDescriptor<'_>) -> wgpu::TextureView {
    device.create_texture(descriptor).create_view(&Default::default())
}

/// The size of a plain texture with no mip levels.
pub(crate) fn texture_bytes(view: &wgpu::TextureView) -> usize {
    let texture = view.texture();
    texture.format().theoretical_memory_footprint(texture.size()) as usize
}

/// A texture of at least `layers` layers, viewed as an array.
pub(crate) fn texture_array(
    device: &wgpu::Device,
    mut descriptor: wgpu::TextureDescriptor<'_>,
    layers: u32,
) -> wgpu::TextureView {
    // The GL backend takes one layer for a plain texture, and a multiple of six for cube maps.
    let layers = layers.max(1);
    let is_ambiguous = (layers == 1 || layers.is_multiple_of(6)) && device.adapter_info().backend == wgpu::Backend::Gl;
    descriptor.size.depth_or_array_layers = layers + u32::from(is_ambiguous);
    let dimension = Some(wgpu::TextureViewDimension::D2Array);
    device.create_texture(&descriptor).create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
}

/// An array of single texels of zero, to bind where a feature is not in use.
pub(crate) fn blank_array(device: &wgpu::Device, format: TextureFormat) -> wgpu::TextureView {
    // Depth is cleared by drawing to it.
    let clearing =
        if format.is_depth_stencil_format() { TextureUsages::RENDER_ATTACHMENT } else { TextureUsages::empty() };
    let usage = TextureUsages::TEXTURE_BINDING | clearing;
    texture_array(device, wgpu::TextureDescriptor { usage, ..texture_descriptor("sward blank", [1, 1], format) }, 1)
}

/// A sampler that filters linearly within a mip level, and clamps.
pub(crate) fn linear_sampler() -> wgpu::SamplerDescriptor<'static> {
    wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        ..Default::default()
    }
}

pub(crate) fn pipeline_layout(
    device: &wgpu::Device,
    groups: &[Option<&wgpu::BindGroupLayout>],
) -> wgpu::PipelineLayout {
    device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some("sward"),
        bind_group_layouts: groups,
        immediate_size: 0,
    })
}

pub(crate) fn module(device: &wgpu::Device, label: &str, source: wgpu::ShaderSource<'_>) -> wgpu::ShaderModule {
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
}

pub(crate) fn wgsl_module(device: &wgpu::Device, label: &str, wgsl: String) -> wgpu::ShaderModule {
    module(device, label, wgpu::ShaderSource::Wgsl(wgsl.into()))
}

pub(crate) fn compute_pass<'a>(encoder: &'a mut wgpu::CommandEncoder, label: &str) -> wgpu::ComputePass<'a> {
    encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes: None })
}

/// The span in which a pipeline of this name is made.
pub(crate) fn compiling(shader: &str) -> tracing::span::EnteredSpan {
    tracing::info_span!("compile", shader).entered()
}

/// The pipeline of a shader that has one entry point.
pub(crate) fn compute_pipeline(
    device: &wgpu::Device,
    label: &str,
    groups: &[Option<&wgpu::BindGroupLayout>],
    wgsl: String,
) -> wgpu::ComputePipeline {
    let _span = compiling(label);
    // Every shader here writes its shared memory before reading it.
    let compilation_options =
        wgpu::PipelineCompilationOptions { zero_initialize_workgroup_memory: false, constants: &[] };
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(label),
        layout: Some(&pipeline_layout(device, groups)),
        module: &wgsl_module(device, label, wgsl),
        entry_point: None,
        compilation_options,
        cache: None,
    })
}

/// A pipeline of triangles with no culling, no depth and one sample, between these two entry points.
pub(crate) fn render_descriptor<'a>(
    layout: &'a wgpu::PipelineLayout,
    module: &'a wgpu::ShaderModule,
    [vertex, fragment]: [&'a str; 2],
    targets: &'a [Option<wgpu::ColorTargetState>],
) -> wgpu::RenderPipelineDescriptor<'a> {
    wgpu::RenderPipelineDescriptor {
        label: Some(vertex),
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets,
        }),
        multiview_mask: None,
        cache: None,
    }
}
