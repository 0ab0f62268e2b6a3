//! The recorder's plain values as wgpu's.

use super::wgpu::{self, BindingType, BufferUsages, ShaderStages, TextureFormat, TextureUsages, TextureViewDimension};
use crate::record::{BindingKind, Blend, BufferUsage, Compare, Format, IndexFormat, LayoutEntry, Sampler, Stages};
use crate::record::{Texels, TextureDescriptor, TextureUsage, VertexBuffer};

pub(super) fn format(format: Format) -> TextureFormat {
    match format {
        Format::Rgba8Unorm => TextureFormat::Rgba8Unorm,
        Format::Rgba8UnormSrgb => TextureFormat::Rgba8UnormSrgb,
        Format::Rgba16Float => TextureFormat::Rgba16Float,
        Format::Rg32Float => TextureFormat::Rg32Float,
        Format::Rg32Uint => TextureFormat::Rg32Uint,
        Format::Rgba32Uint => TextureFormat::Rgba32Uint,
        Format::Depth32Float => TextureFormat::Depth32Float,
    }
}

pub(super) fn index_format(format: IndexFormat) -> wgpu::IndexFormat {
    match format {
        IndexFormat::Uint16 => wgpu::IndexFormat::Uint16,
        IndexFormat::Uint32 => wgpu::IndexFormat::Uint32,
    }
}

pub(super) fn buffer_usages(usage: BufferUsage) -> BufferUsages {
    let mut usages = BufferUsages::empty();
    usages.set(BufferUsages::UNIFORM, usage.contains(BufferUsage::UNIFORM));
    usages.set(BufferUsages::INDEX, usage.contains(BufferUsage::INDEX));
    usages.set(BufferUsages::VERTEX, usage.contains(BufferUsage::VERTEX));
    usages.set(BufferUsages::STORAGE, usage.contains(BufferUsage::STORAGE));
    usages.set(BufferUsages::INDIRECT, usage.contains(BufferUsage::INDIRECT));
    usages.set(BufferUsages::COPY_SRC, usage.contains(BufferUsage::COPIED));
    usages
}

pub(super) fn texture_usages(&TextureDescriptor { usage, format, .. }: &TextureDescriptor) -> TextureUsages {
    let mut usages = TextureUsages::TEXTURE_BINDING;
    usages.set(TextureUsages::COPY_DST, usage.intersects(TextureUsage::WRITTEN | TextureUsage::COPIED));
    usages.set(TextureUsages::COPY_SRC, usage.contains(TextureUsage::COPIED));
    usages.set(TextureUsages::STORAGE_BINDING, usage.contains(TextureUsage::STORAGE));
    // Depth is cleared by drawing to it.
    usages.set(TextureUsages::RENDER_ATTACHMENT, usage.contains(TextureUsage::DRAWN) || format == Format::Depth32Float);
    usages
}

pub(super) fn sampler(sampler: Sampler) -> wgpu::SamplerDescriptor<'static> {
    use wgpu::{AddressMode, CompareFunction, MipmapFilterMode};
    let address_mode = if sampler.repeats { AddressMode::Repeat } else { AddressMode::ClampToEdge };
    wgpu::SamplerDescriptor {
        address_mode_u: address_mode,
        address_mode_v: address_mode,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: if sampler.blends_mip_levels { MipmapFilterMode::Linear } else { MipmapFilterMode::Nearest },
        compare: sampler.compare.map(|compare| match compare {
            Compare::LessEqual => CompareFunction::LessEqual,
            Compare::GreaterEqual => CompareFunction::GreaterEqual,
        }),
        ..Default::default()
    }
}

pub(super) fn layout_entry(entry: &LayoutEntry) -> wgpu::BindGroupLayoutEntry {
    let mut visibility = ShaderStages::empty();
    visibility.set(ShaderStages::VERTEX, entry.stages.contains(Stages::VERTEX));
    visibility.set(ShaderStages::FRAGMENT, entry.stages.contains(Stages::FRAGMENT));
    visibility.set(ShaderStages::COMPUTE, entry.stages.contains(Stages::COMPUTE));
    wgpu::BindGroupLayoutEntry { binding: entry.binding, visibility, ty: binding_type(entry.kind), count: None }
}

fn binding_type(kind: BindingKind) -> BindingType {
    let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    match kind {
        BindingKind::Uniform => buffer(wgpu::BufferBindingType::Uniform),
        BindingKind::Storage { is_written } => buffer(wgpu::BufferBindingType::Storage { read_only: !is_written }),
        BindingKind::Texture { texels, is_array, is_multisampled } => BindingType::Texture {
            sample_type: match texels {
                Texels::Colors => wgpu::TextureSampleType::Float { filterable: true },
                Texels::Floats => wgpu::TextureSampleType::Float { filterable: false },
                Texels::Integers => wgpu::TextureSampleType::Uint,
                Texels::Depths => wgpu::TextureSampleType::Depth,
            },
            view_dimension: if is_array { TextureViewDimension::D2Array } else { TextureViewDimension::D2 },
            multisampled: is_multisampled,
        },
        BindingKind::StorageTexture(stored) => BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format: format(stored),
            view_dimension: TextureViewDimension::D2,
        },
        BindingKind::Sampler { compares: false } => BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        BindingKind::Sampler { compares: true } => BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
    }
}

pub(super) fn output(format: TextureFormat, blend: Blend) -> Option<wgpu::ColorTargetState> {
    use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState};
    let greatest =
        BlendComponent { src_factor: BlendFactor::One, dst_factor: BlendFactor::One, operation: BlendOperation::Max };
    let blend = match blend {
        Blend::Replace => None,
        Blend::KeepOpaque => Some(BlendState { color: BlendComponent::REPLACE, alpha: BlendComponent::OVER }),
        Blend::Premultiplied => Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        Blend::Greatest => Some(BlendState { color: greatest, alpha: greatest }),
    };
    Some(wgpu::ColorTargetState { blend, ..format.into() })
}

pub(super) fn attributes(buffer: &VertexBuffer) -> Vec<wgpu::VertexAttribute> {
    use wgpu::VertexFormat::{Float32, Float32x2, Float32x3, Float32x4};
    let converted = buffer.attributes.iter().map(|attribute| wgpu::VertexAttribute {
        format: [Float32, Float32x2, Float32x3, Float32x4][attribute.floats as usize - 1],
        offset: attribute.offset.into(),
        shader_location: attribute.location,
    });
    converted.collect()
}
