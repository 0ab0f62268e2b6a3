//! The texture in which a host's shading leaves the light of a view's far vertices.

use glam::UVec2;

use super::command::{Format, TextureDescriptor, TextureUsage};
use super::gpu::{Gpu, Texture};

pub(crate) const LIT_FORMAT: Format = Format::Rgba16Float;
/// Those of a diamond.
pub(crate) const MOST_LIT_VERTICES: u32 = 4;
/// A bucket wastes what is left of its last row, so rows are short.
const LEAST_COLUMNS: u32 = 256;
/// It grows by one part in this many more than it has to.
const SPARE_DIVISOR: u32 = 8;
const LABEL: &str = "sward lit vertices";

pub(crate) struct LitVertices {
    /// Of one layer, since it takes the place of an atlas.
    pub(crate) array: Texture,
}

impl LitVertices {
    /// One with at least so many texels: `held`, if that will do. It is `None` if the device allows no such texture.
    pub(crate) fn grown(held: Option<Self>, gpu: &mut Gpu<'_>, texels: u32) -> Option<Self> {
        if held.as_ref().is_some_and(|held| held.size().as_u64vec2().element_product() >= texels.into()) {
            return held;
        }
        let texels = texels.saturating_add(texels / SPARE_DIVISOR);
        let columns = texels.div_ceil(gpu.device.most_texels).max(LEAST_COLUMNS);
        if columns > gpu.device.most_texels {
            return None;
        }
        let descriptor = TextureDescriptor::new(LABEL, [columns, texels.div_ceil(columns).max(1)], LIT_FORMAT);
        Some(Self { array: gpu.texture(descriptor.with_layers(1).with_usage(TextureUsage::DRAWN)) })
    }

    pub(crate) fn size(&self) -> UVec2 {
        self.array.size
    }

    pub(crate) fn bytes(&self) -> usize {
        self.array.bytes()
    }
}
