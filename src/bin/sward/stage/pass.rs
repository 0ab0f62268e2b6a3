//! What each kind of render pass draws into, and which of that it loads and stores.

use wgpu::{LoadOp, Operations, StoreOp, TextureView};

/// Depth is reversed, so 0 is the far plane.
const CLEAR_DEPTH: LoadOp<f32> = LoadOp::Clear(0.0);

/// The attachments of one render pass.
pub(super) struct PassAttachments<'a> {
    color: Option<wgpu::RenderPassColorAttachment<'a>>,
    depth: &'a TextureView,
    depth_ops: Operations<f32>,
}

impl<'a> PassAttachments<'a> {
    /// For a pass that draws depth for a later one to read: a prepass or a shadow map.
    pub(super) fn depth_only(depth: &'a TextureView) -> Self {
        Self { color: None, depth, depth_ops: Operations { load: CLEAR_DEPTH, store: StoreOp::Store } }
    }

    /// For the frame's last pass, which draws `picture`, by way of `multisampled` if there is one.
    ///
    /// Only the picture is read afterwards. Discarding the rest spares a tiled GPU from writing it to memory.
    pub(super) fn picture(
        picture: &'a TextureView,
        multisampled: Option<&'a TextureView>,
        depth: &'a TextureView,
        after_prepass: bool,
    ) -> Self {
        let load = LoadOp::Clear(wgpu::Color::BLACK);
        let color = match multisampled {
            Some(multisampled) => wgpu::RenderPassColorAttachment {
                view: multisampled,
                depth_slice: None,
                resolve_target: Some(picture),
                ops: Operations { load, store: StoreOp::Discard },
            },
            None => wgpu::RenderPassColorAttachment {
                view: picture,
                depth_slice: None,
                resolve_target: None,
                ops: Operations { load, store: StoreOp::Store },
            },
        };
        let depth_load = if after_prepass { LoadOp::Load } else { CLEAR_DEPTH };
        Self { color: Some(color), depth, depth_ops: Operations { load: depth_load, store: StoreOp::Discard } }
    }

    /// Begins the pass.
    pub(super) fn begin<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        timestamp_writes: Option<wgpu::RenderPassTimestampWrites<'_>>,
    ) -> wgpu::RenderPass<'e> {
        let color_attachments = if self.color.is_some() { std::slice::from_ref(&self.color) } else { &[] };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: self.depth,
                depth_ops: Some(self.depth_ops),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..Default::default()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stage::gpu::Gpu;

    #[test]
    fn only_what_is_read_later_is_stored() {
        let gpu = Gpu::headless().unwrap();
        let view =
            gpu.attachment(wgpu::Extent3d::default(), wgpu::TextureFormat::Rgba8Unorm, 1, wgpu::TextureUsages::empty());

        let multisampled = PassAttachments::picture(&view, Some(&view), &view, true);
        assert_eq!(multisampled.color.unwrap().ops.store, StoreOp::Discard);
        assert_eq!(multisampled.depth_ops, Operations { load: LoadOp::Load, store: StoreOp::Discard });

        let plain = PassAttachments::picture(&view, None, &view, false);
        assert_eq!(plain.color.unwrap().ops.store, StoreOp::Store);
        assert_eq!(plain.depth_ops, Operations { load: CLEAR_DEPTH, store: StoreOp::Discard });

        assert_eq!(PassAttachments::depth_only(&view).depth_ops.store, StoreOp::Store);
    }
}
