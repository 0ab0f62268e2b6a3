//! The lattice of the soil's noise, as a texture.

use super::gpu::Gpu;

/// The shader's noise repeats after this many units, so its inputs can be wrapped to keep them exact in `f32`.
pub(super) const NOISE_PERIOD: u32 = 256;

/// A random level for one node.
fn level_at(x: u32, y: u32) -> u8 {
    let bits = x.wrapping_mul(0x8da6_b343).wrapping_add(y.wrapping_mul(0xd816_3841));
    // The shader's `lattice_corners` reads the same bits as a signed number.
    (bits ^ (bits >> 13)).wrapping_mul(0x5bd1_e995).to_be_bytes()[0] ^ 0x80
}

pub(super) fn texture(gpu: &Gpu) -> wgpu::TextureView {
    let size = wgpu::Extent3d { width: NOISE_PERIOD, height: NOISE_PERIOD, depth_or_array_layers: 1 };
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    let view = gpu.attachment(size, wgpu::TextureFormat::R8Unorm, 1, usage);
    let levels: Vec<_> = (0..NOISE_PERIOD).flat_map(|y| (0..NOISE_PERIOD).map(move |x| level_at(x, y))).collect();
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(NOISE_PERIOD), ..Default::default() };
    gpu.queue.write_texture(view.texture().as_image_copy(), &levels, layout, size);
    view
}

pub(super) fn sampler(gpu: &Gpu) -> wgpu::Sampler {
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u: wgpu::AddressMode::Repeat,
        address_mode_v: wgpu::AddressMode::Repeat,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        ..Default::default()
    })
}
