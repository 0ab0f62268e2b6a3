//! A picture that can be read back.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::Gpu;
use crate::failure::{Failure, Result};
use crate::output;

pub struct Offscreen(wgpu::TextureView);

impl Offscreen {
    pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

    pub fn new(gpu: &Gpu, [width, height]: [u32; 2]) -> Result<Self> {
        let limits = gpu.device.limits();
        let side = limits.max_texture_dimension_2d;
        if width.max(height) > side
            || u64::from((width * 4).next_multiple_of(256)) * u64::from(height) > limits.max_buffer_size
        {
            return Err(Failure::Input(format!(
                "--size {width}x{height} is more than this adapter can draw; use less, and at most {side} a side"
            )));
        }
        Ok(Self(gpu.attachment([width, height, 1], Self::FORMAT, 1, wgpu::TextureUsages::COPY_SRC)))
    }

    pub fn view(&self) -> &wgpu::TextureView {
        &self.0
    }

    pub fn read(&self, gpu: &Gpu) -> Result<image::RgbImage> {
        let texture = self.0.texture();
        let row = (texture.width() * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = gpu.buffer(row as usize * texture.height() as usize, wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row), rows_per_image: None };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        let (sender, mapped) = std::sync::mpsc::channel();
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        gpu.queue.submit([encoder.finish()]);
        gpu.wait()?;
        mapped
            .try_recv()
            .ok()
            .and_then(std::result::Result::ok)
            .ok_or_else(|| Failure::Run("cannot read the picture back from the GPU".into()))?;
        let bytes = buffer.get_mapped_range(..);
        Ok(image::RgbImage::from_fn(texture.width(), texture.height(), |x, y| {
            image::Rgb(std::array::from_fn(|channel| bytes[y as usize * row as usize + x as usize * 4 + channel]))
        }))
    }

    pub fn save(&self, gpu: &Gpu, path: &Path) -> Result<()> {
        let (picture, mut file) = (self.read(gpu)?, BufWriter::new(output::create(path)?));
        picture
            .write_with_encoder(image::codecs::png::PngEncoder::new(&mut file))
            .map_err(|error| Failure::writing(path, error))?;
        file.flush().map_err(|error| Failure::writing(path, error))
    }
}
