//! Shorthand for the wgpu calls that the renderer makes again and again.

use wgpu::{
    BindingType, BufferUsages, ShaderStages, TextureFormat, TextureSampleType, TextureUsages, TextureViewDimension,
};

/// The host's handles for one frame.
pub(super) struct Gpu<'a> {
    pub(super) device: &'a wgpu::Device,
    pub(super) queue: &'a wgpu::Queue,
    pub(super) encoder: &'a mut wgpu::CommandEncoder,
    /// The bytes written through it.
    pub(super) written: usize,
}

impl Gpu<'_> {
    pub(super) fn write_buffer(&mut self, buffer: &wgpu::Buffer, offset: u64, bytes: &[u8]) {
        self.written += bytes.len();
        self.queue.write_buffer(buffer, offset, bytes);
    }

    /// A buffer with these contents. Mapping one at creation instead would panic on a lost device.
    pub(super) fn filled<T: bytemuck::Pod>(
        &mut self,
        label: &str,
        usage: BufferUsages,
        contents: &[T],
    ) -> wgpu::Buffer {
        let filled = buffer(self.device, label, size_of_val(contents) as u64, usage);
        self.write_buffer(&filled, 0, bytemuck::cast_slice(contents));
        filled
    }

    /// Writes whole rows of `width` texels from `[x, y, layer]`.
    pub(super) fn write_texels<T: bytemuck::Pod>(
        &mut self,
        texture: &wgpu::Texture,
        mip_level: u32,
        [x, y, z]: [u32; 3],
        width: u32,
        texels: &[T],
    ) {
        self.written += size_of_val(texels);
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, origin: wgpu::Origin3d { x, y, z }, ..texture.as_image_copy() },
            bytemuck::cast_slice(texels),
            wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(width * size_of::<T>() as u32),
                rows_per_image: None,
            },
            wgpu::Extent3d { width, height: texels.len() as u32 / width, depth_or_array_layers: 1 },
        );
    }
}

pub(super) fn buffer(device: &wgpu::Device, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

pub(super) fn uniform<T>(device: &wgpu::Device, label: &str) -> wgpu::Buffer {
    buffer(device, label, size_of::<T>() as u64, BufferUsages::UNIFORM)
}

/// Replaces a buffer that is smaller than `size` with a roomier one of at most `most` bytes.
pub(super) fn grow(device: &wgpu::Device, held: &mut wgpu::Buffer, label: &str, size: u64, most: u64) {
    if held.size() < size.min(most) {
        *held = buffer(device, label, (size + size / 8).next_multiple_of(16).min(most), held.usage());
    }
}

pub(super) fn descriptor(label: &str, [width, height]: [u32; 2], format: TextureFormat) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        view_formats: &[],
    }
}

pub(super) fn texture(device: &wgpu::Device, descriptor: &wgpu::TextureDescriptor<'_>) -> wgpu::TextureView {
    device.create_texture(descriptor).create_view(&Default::default())
}

/// A texture of at least `layers` layers, viewed as an array.
pub(super) fn texture_array(
    device: &wgpu::Device,
    mut descriptor: wgpu::TextureDescriptor<'_>,
    layers: u32,
) -> wgpu::TextureView {
    // The GL backend takes one layer for a plain texture, and a multiple of six for cube maps.
    descriptor.size.depth_or_array_layers = if layers.is_multiple_of(6) { layers + 1 } else { layers }.max(2);
    let dimension = Some(TextureViewDimension::D2Array);
    device.create_texture(&descriptor).create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
}

pub(super) const UNIFORM: BindingType =
    BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None };

pub(super) const fn storage(read_only: bool) -> BindingType {
    BindingType::Buffer {
        ty: wgpu::BufferBindingType::Storage { read_only },
        has_dynamic_offset: false,
        min_binding_size: None,
    }
}

pub(super) const fn flat(sample_type: TextureSampleType) -> BindingType {
    BindingType::Texture { sample_type, view_dimension: TextureViewDimension::D2, multisampled: false }
}

pub(super) const fn layered(sample_type: TextureSampleType) -> BindingType {
    BindingType::Texture { sample_type, view_dimension: TextureViewDimension::D2Array, multisampled: false }
}

pub(super) fn layout(
    device: &wgpu::Device,
    label: &str,
    entries: &[(u32, ShaderStages, BindingType)],
) -> wgpu::BindGroupLayout {
    let entries: Vec<_> = entries
        .iter()
        .map(|&(binding, visibility, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
        .collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
}

pub(super) fn pipeline_layout<'a>(
    device: &wgpu::Device,
    groups: impl IntoIterator<Item = &'a wgpu::BindGroupLayout>,
) -> wgpu::PipelineLayout {
    let bind_group_layouts = &groups.into_iter().map(Some).collect::<Vec<_>>();
    device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some("sward"),
        bind_group_layouts,
        immediate_size: 0,
    })
}

pub(super) fn module(device: &wgpu::Device, label: &str, source: String) -> wgpu::ShaderModule {
    device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some(label),
        source: wgpu::ShaderSource::Wgsl(source.into()),
    })
}

pub(super) fn compute_pipeline(
    device: &wgpu::Device,
    layout: &wgpu::PipelineLayout,
    module: &wgpu::ShaderModule,
    entry: &str,
) -> wgpu::ComputePipeline {
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(entry),
        layout: Some(layout),
        module,
        entry_point: Some(entry),
        // Every shader here writes its shared memory before reading it.
        compilation_options: wgpu::PipelineCompilationOptions {
            zero_initialize_workgroup_memory: false,
            constants: &[],
        },
        cache: None,
    })
}

/// A pipeline of triangles with no culling, no depth and one sample.
pub(super) fn render_descriptor<'a>(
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
