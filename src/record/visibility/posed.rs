//! The texture that carries posed plants from the compute pass to the draw.
//!
//! A buffer would do as well on a GPU, but not every device lets a vertex read one, and a software rasteriser reads it
//! far more slowly.

use super::command::{Format, TextureDescriptor, TextureUsage};
use super::gpu::{Gpu, Texture};
use super::options::RendererOptions;

/// The least plants in a row.
const LEAST_ROW: u32 = 512;
/// It grows by one part in this many more than it has to.
const SPARE_DIVISOR: u32 = 16;
/// The most texels that a plant takes.
const MOST_TEXELS: u32 = 4;
pub(super) const POSED_FORMAT: Format = Format::Rgba32Uint;

/// The texels that one plant takes, as `shaders/visibility/packed.wgsl` lays them out.
pub(super) fn posed_texels(options: &RendererOptions) -> u32 {
    if options.motion_vectors { MOST_TEXELS } else { MOST_TEXELS - 1 }
}

/// The most plants that one batch may pose on a device whose textures have at most this edge.
pub(crate) fn most_posed(most_texels: u32) -> u32 {
    most_texels.saturating_mul(LEAST_ROW)
}

pub(crate) struct PosedTexture {
    pub(crate) texture: Texture,
    /// The plants in a row; a power of two.
    pub(crate) row: u32,
}

impl PosedTexture {
    pub(super) fn new(gpu: &mut Gpu<'_>) -> Self {
        Self { texture: texture(gpu, [1, 1]), row: LEAST_ROW }
    }

    /// Gives it room for this many plants, as far as the device allows. Returns how many fit.
    pub(super) fn grow(&mut self, gpu: &mut Gpu<'_>, options: &RendererOptions, plants: u32) -> u32 {
        let held = self.texture.size;
        let capacity = held.x / posed_texels(options) * held.y;
        if plants <= capacity {
            return capacity;
        }
        // Some to spare keeps it from growing at every step of the camera.
        let plants = plants.saturating_add(plants / SPARE_DIVISOR);
        let most_texels = gpu.device.most_texels;
        // Each also has a word in the list of survivors.
        let most_listed = gpu.device.most_storage_bytes / size_of::<u32>() as u64;
        let widest_row = 1 << (most_texels / MOST_TEXELS).ilog2();
        self.row = plants.div_ceil(most_texels).next_power_of_two().max(LEAST_ROW).min(widest_row);
        let most_rows = (most_listed / u64::from(self.row)).min(most_texels.into()) as u32;
        let size = [self.row * posed_texels(options), plants.div_ceil(self.row).clamp(1, most_rows)];
        if held != size.into() {
            self.texture = texture(gpu, size);
        }
        self.row * size[1]
    }
}

fn texture(gpu: &mut Gpu<'_>, size: [u32; 2]) -> Texture {
    gpu.texture(TextureDescriptor::new("sward posed", size, POSED_FORMAT).with_usage(TextureUsage::STORAGE))
}
