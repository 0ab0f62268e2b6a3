//! The host's handles for one frame.

use bytemuck::Pod;

use super::staging::Staging;
use super::{create, wgpu};

/// Gathered writes are sent off at this many bytes, so that a cold start needs no second copy of the world.
const MOST_STAGED: usize = 4 << 20;

/// What `prepare` borrows from the host. All uploads go through it, so that they are counted.
pub(crate) struct Gpu<'a> {
    pub(crate) device: &'a wgpu::Device,
    pub(crate) encoder: &'a mut wgpu::CommandEncoder,
    queue: &'a wgpu::Queue,
    staging: Staging,
    uploaded: usize,
    /// The writes to the queue so far.
    pub(crate) uploads: usize,
}

impl<'a> Gpu<'a> {
    pub(crate) fn new(device: &'a wgpu::Device, queue: &'a wgpu::Queue, encoder: &'a mut wgpu::CommandEncoder) -> Self {
        Self { device, encoder, queue, staging: Staging::default(), uploaded: 0, uploads: 0 }
    }

    /// The bytes uploaded since the last call.
    pub(crate) fn take_uploaded(&mut self) -> usize {
        std::mem::take(&mut self.uploaded)
    }

    /// The most texels along a texture's edge.
    pub(crate) fn most_texels(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Writes values into a buffer, from `offset` bytes on.
    pub(crate) fn write_slice<T: Pod>(&mut self, buffer: &wgpu::Buffer, offset: u64, values: &[T]) {
        self.uploaded += size_of_val(values);
        self.uploads += 1;
        self.queue.write_buffer(buffer, offset, bytemuck::cast_slice(values));
    }

    /// Writes a value at the start of a buffer.
    pub(crate) fn write<T: Pod>(&mut self, buffer: &wgpu::Buffer, value: &T) {
        self.write_slice(buffer, 0, std::slice::from_ref(value));
    }

    /// A buffer with these contents. Mapping one at creation instead would panic on a lost device.
    pub(crate) fn buffer_of<T: Pod>(&mut self, label: &str, usage: wgpu::BufferUsages, values: &[T]) -> wgpu::Buffer {
        let buffer = create::buffer(self.device, label, size_of_val(values) as u64, usage);
        self.write_slice(&buffer, 0, values);
        buffer
    }

    /// As [`Self::write_texels`], for one of many small writes. It takes effect with [`Self::flush`].
    pub(crate) fn stage_texels<T: Pod>(
        &mut self,
        texture: &wgpu::Texture,
        [x, y, z]: [u32; 3],
        width: u32,
        texels: &[T],
    ) {
        self.uploaded += size_of_val(texels);
        let rows = texels.chunks_exact(width as usize).map(bytemuck::cast_slice);
        self.staging.push(texture, wgpu::Origin3d { x, y, z }, width, rows);
        if self.staging.bytes.len() >= MOST_STAGED {
            self.flush();
        }
    }

    /// Uploads all that is staged in one piece, and records its copies.
    pub(crate) fn flush(&mut self) {
        let bytes = &self.staging.bytes;
        if bytes.is_empty() {
            return;
        }
        let buffer = create::buffer(self.device, "sward staging", bytes.len() as u64, wgpu::BufferUsages::COPY_SRC);
        self.uploads += 1;
        self.queue.write_buffer(&buffer, 0, bytes);
        self.staging.copy_from(self.encoder, &buffer);
    }

    /// Writes whole rows of `width` texels, from the corner `[x, y, layer]`.
    pub(crate) fn write_texels<T: Pod>(
        &mut self,
        texture: &wgpu::Texture,
        mip_level: u32,
        [x, y, z]: [u32; 3],
        width: u32,
        texels: &[T],
    ) {
        self.uploaded += size_of_val(texels);
        self.uploads += 1;
        let origin = wgpu::Origin3d { x, y, z };
        let bytes_per_row = Some(width * size_of::<T>() as u32);
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, origin, ..texture.as_image_copy() },
            bytemuck::cast_slice(texels),
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None },
            wgpu::Extent3d { width, height: texels.len() as u32 / width, depth_or_array_layers: 1 },
        );
    }
}

impl Drop for Gpu<'_> {
    fn drop(&mut self) {
        debug_assert!(
            self.staging.bytes.is_empty() || std::thread::panicking(),
            "texels were staged and never flushed"
        );
    }
}
