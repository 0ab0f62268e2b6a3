//! A picture that is drawn with no window, and can be read back.

use std::sync::mpsc;

use image::{Rgb, RgbImage};
use sward::glam::UVec2;

use super::gpu::Gpu;
use crate::failure::{Failure, Result};

const BYTES_PER_PIXEL: u32 = 4;

/// A texture to draw into.
pub struct Offscreen {
    view: wgpu::TextureView,
}

impl Offscreen {
    /// The format of every offscreen picture.
    pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

    /// A picture of this many pixels, if the device can draw it and read it back.
    pub fn new(gpu: &Gpu, size: UVec2) -> Result<Self> {
        let UVec2 { x: width, y: height } = size;
        let limits = gpu.device.limits();
        let longest = limits.max_texture_dimension_2d;
        let readback_bytes = u64::from(padded_row_bytes(width)) * u64::from(height);
        if size.max_element() > longest || readback_bytes > limits.max_buffer_size {
            return Err(Failure::Input(format!(
                "--size {width}x{height} is more than this adapter can draw; use less, and at most {longest} a side"
            )));
        }
        let extent = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        Ok(Self { view: gpu.attachment(extent, Self::FORMAT, 1, wgpu::TextureUsages::COPY_SRC) })
    }

    /// What to draw into.
    pub fn view(&self) -> &wgpu::TextureView {
        &self.view
    }

    /// Waits for all that was submitted, and reads the picture back.
    pub fn read(&self, gpu: &Gpu) -> Result<RgbImage> {
        let texture = self.view.texture();
        let row_bytes = padded_row_bytes(texture.width());

        // Copy it to a buffer that the CPU can map.
        let buffer = gpu.buffer(row_bytes as usize * texture.height() as usize, wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());

        // Map that.
        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        gpu.queue.submit([encoder.finish()]);
        gpu.wait()?;
        if !matches!(mapped.try_recv(), Ok(Ok(()))) {
            return Err(Failure::Run("cannot read the picture back from the GPU".into()));
        }

        // Leave out the alpha and the rows' padding.
        let bytes = buffer.get_mapped_range(..);
        Ok(RgbImage::from_fn(texture.width(), texture.height(), |x, y| {
            let first = y as usize * row_bytes as usize + (x * BYTES_PER_PIXEL) as usize;
            Rgb([bytes[first], bytes[first + 1], bytes[first + 2]])
        }))
    }
}

/// The bytes that a row of pixels takes in a buffer that a texture is copied to.
fn padded_row_bytes(width: u32) -> u32 {
    (width * BYTES_PER_PIXEL).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}
