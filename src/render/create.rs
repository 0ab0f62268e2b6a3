//! Shorthand for making buffers, textures and pipelines.

use super::wgpu::{self, BufferUsages, TextureFormat, TextureUsages};
use super::{convert, version};
use crate::record::{self, Pipeline, Raster};

/// A buffer that can also be written to from the queue.
pub(crate) fn buffer(device: &wgpu::Device, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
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

/// One of the recorder's, viewed whole.
pub(crate) fn recorded_texture(device: &wgpu::Device, recorded: &record::TextureDescriptor) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        mip_level_count: recorded.mip_levels,
        usage: convert::texture_usages(recorded),
        ..texture_descriptor(recorded.label, recorded.size.into(), convert::format(recorded.format))
    };
    match recorded.layers {
        Some(layers) => texture_array(device, descriptor, layers),
        None => device.create_texture(&descriptor).create_view(&Default::default()),
    }
}

/// One layer of a texture, to draw into.
pub(crate) fn layer_view(texture: &wgpu::Texture, layer: u32) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(wgpu::TextureViewDimension::D2),
        base_array_layer: layer,
        array_layer_count: Some(1),
        ..Default::default()
    })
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

/// The span in which a pipeline of this name is made.
pub(crate) fn compiling(shader: &str) -> tracing::span::EnteredSpan {
    tracing::info_span!("compile", shader).entered()
}

pub(crate) fn compute_pipeline(
    device: &wgpu::Device,
    description: &Pipeline,
    entry_point: &str,
    layout: &wgpu::PipelineLayout,
) -> wgpu::ComputePipeline {
    let label = &description.label;
    // Every shader here writes its shared memory before reading it.
    let compilation_options =
        wgpu::PipelineCompilationOptions { zero_initialize_workgroup_memory: false, constants: &[] };
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(label),
        layout: Some(layout),
        module: &module(device, label, wgpu::ShaderSource::Wgsl(description.wgsl.as_str().into())),
        entry_point: Some(entry_point),
        compilation_options,
        cache: None,
    })
}

/// A pipeline that draws into a texture of this format, which is Sward's own.
pub(crate) fn own_render_pipeline(
    device: &wgpu::Device,
    description: &Pipeline,
    (raster, format): (&Raster, record::Format),
    layout: &wgpu::PipelineLayout,
) -> wgpu::RenderPipeline {
    let module = module(device, &description.label, wgpu::ShaderSource::Wgsl(description.wgsl.as_str().into()));
    let outputs = [convert::output(convert::format(format), raster.blend)];
    let attributes: Vec<_> = raster.vertex_buffers.iter().map(convert::attributes).collect();
    let buffers = version::vertex_buffers(raster.vertex_buffers.iter().zip(&attributes).map(|(buffer, attributes)| {
        let step_mode =
            if buffer.is_per_instance { wgpu::VertexStepMode::Instance } else { wgpu::VertexStepMode::Vertex };
        wgpu::VertexBufferLayout { array_stride: buffer.stride.into(), step_mode, attributes }
    }));
    let entry_points = [raster.vertex, raster.fragment.unwrap_or_default()];
    let mut descriptor = render_descriptor(layout, &module, entry_points, &outputs);
    descriptor.vertex.buffers = &buffers;
    device.create_render_pipeline(&descriptor)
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
