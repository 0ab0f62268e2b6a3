//! The texture in which a host's shading leaves the light of a view's far vertices.

use glam::UVec2;

use super::gpu::{Gpu, create};
use super::wgpu::{self, TextureUsages};

pub(crate) const LIT_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
/// Those of a diamond.
pub(crate) const MOST_LIT_VERTICES: u32 = 4;
/// A bucket wastes what is left of its last row, so rows are short.
const LEAST_COLUMNS: u32 = 256;
/// It grows by one part in this many more than it has to.
const SPARE_DIVISOR: u32 = 8;
const LABEL: &str = "sward lit vertices";

pub(crate) struct LitVertices {
    /// As a draw reads it.
    pub(crate) array: wgpu::TextureView,
    attachment: wgpu::TextureView,
}

impl LitVertices {
    /// One with at least so many texels: `held`, if that will do. It is `None` if the device allows no such texture.
    pub(crate) fn grown(held: Option<Self>, gpu: &Gpu<'_>, texels: u32) -> Option<Self> {
        if held.as_ref().is_some_and(|held| held.size().as_u64vec2().element_product() >= texels.into()) {
            return held;
        }
        let texels = texels.saturating_add(texels / SPARE_DIVISOR);
        let columns = texels.div_ceil(gpu.most_texels()).max(LEAST_COLUMNS);
        if columns > gpu.most_texels() {
            return None;
        }
        let mut descriptor = create::texture_descriptor(LABEL, [columns, texels.div_ceil(columns).max(1)], LIT_FORMAT);
        descriptor.usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let array = create::texture_array(gpu.device, descriptor, 1);
        let attachment = array.texture().create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            array_layer_count: Some(1),
            ..Default::default()
        });
        Some(Self { array, attachment })
    }

    pub(crate) fn size(&self) -> UVec2 {
        UVec2::new(self.array.texture().width(), self.array.texture().height())
    }

    pub(crate) fn bytes(&self) -> usize {
        create::texture_bytes(&self.array)
    }

    pub(crate) fn begin_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        // Most of it is never written or read, so it is not cleared.
        let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        let color =
            wgpu::RenderPassColorAttachment { view: &self.attachment, depth_slice: None, resolve_target: None, ops };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(LABEL),
            color_attachments: &[Some(color)],
            ..Default::default()
        })
    }
}
