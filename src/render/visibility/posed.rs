//! The texture that carries posed plants from the compute pass to the draw.
//!
//! A buffer would do as well on a GPU, but not every device lets a vertex read one, and a software rasteriser reads it
//! far more slowly.

use super::gpu::create;
use super::options::RendererOptions;
use super::wgpu::{self, TextureUsages};

/// The plants in a row.
pub(crate) const POSED_ROW: u32 = 512;
pub(super) const POSED_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Uint;

/// The texels that one plant takes, as `shaders/visibility/packed.wgsl` lays them out.
pub(super) fn posed_texels(options: &RendererOptions) -> u32 {
    if options.motion_vectors { 4 } else { 3 }
}

pub(super) fn posed_texture(device: &wgpu::Device, size: [u32; 2]) -> wgpu::TextureView {
    let mut descriptor = create::texture_descriptor("sward posed", size, POSED_FORMAT);
    descriptor.usage = TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING;
    create::texture(device, &descriptor)
}
