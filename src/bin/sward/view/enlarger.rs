//! Stretches a picture that was drawn at a lower resolution over the window.

use sward::glam::UVec2;
use wgpu::util::{TextureBlitter, TextureBlitterBuilder};

use crate::stage::Gpu;

pub(super) struct Enlarger {
    blitter: TextureBlitter,
    format: wgpu::TextureFormat,
    /// `None` while pictures have the window's size.
    small: Option<wgpu::TextureView>,
}

impl Enlarger {
    pub(super) fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let blitter = TextureBlitterBuilder::new(&gpu.device, format).sample_type(wgpu::FilterMode::Linear).build();
        Self { blitter, format, small: None }
    }

    /// What to draw a picture of this size into: `window` itself, if that has it.
    pub(super) fn target(&mut self, gpu: &Gpu, size: UVec2, window: &wgpu::TextureView) -> wgpu::TextureView {
        let size = wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
        self.small.take_if(|small| small.texture().size() != size || window.texture().size() == size);
        if window.texture().size() == size {
            return window.clone();
        }
        let create = || gpu.attachment(size, self.format, 1, wgpu::TextureUsages::TEXTURE_BINDING);
        self.small.get_or_insert_with(create).clone()
    }

    /// Brings what was drawn into the last [`Self::target`] to the window.
    pub(super) fn finish(&self, gpu: &Gpu, window: &wgpu::TextureView) {
        if let Some(small) = &self.small {
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            self.blitter.copy(&gpu.device, &mut encoder, small, window);
            gpu.queue.submit([encoder.finish()]);
        }
    }
}
