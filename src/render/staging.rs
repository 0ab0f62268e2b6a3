//! Gathers a frame's many small writes to textures into one upload.
//!
//! Each `write_texture` makes a staging buffer of its own, and a fast camera brings hundreds of pages in a frame.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{create, wgpu};

/// Gathered writes are sent off at this many bytes, so that a cold start needs no second copy of the world.
const MOST_STAGED: usize = 4 << 20;

/// Where a rectangle of texels goes, and where it waits.
struct Copy {
    texture: wgpu::Texture,
    origin: wgpu::Origin3d,
    size: wgpu::Extent3d,
    layout: wgpu::TexelCopyBufferLayout,
}

/// The writes that have been gathered.
#[derive(Default)]
pub(super) struct Staging {
    bytes: Vec<u8>,
    copies: Vec<Copy>,
}

impl Staging {
    /// Adds the rows of a rectangle that is `width` texels wide.
    pub(super) fn push<'a>(
        &mut self,
        texture: &wgpu::Texture,
        origin: wgpu::Origin3d,
        width: u32,
        rows: impl ExactSizeIterator<Item = &'a [u8]>,
    ) {
        let size = wgpu::Extent3d { width, height: rows.len() as u32, depth_or_array_layers: 1 };
        // Direct3D would otherwise copy it a second time.
        const START_ALIGNMENT: usize = 512;
        let offset = self.bytes.len().next_multiple_of(START_ALIGNMENT);
        self.bytes.resize(offset, 0);
        let mut row_bytes = 0;
        for row in rows {
            row_bytes = row.len().next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
            let end = self.bytes.len() + row_bytes;
            self.bytes.extend_from_slice(row);
            self.bytes.resize(end, 0);
        }
        let bytes_per_row = Some(row_bytes as u32);
        let layout = wgpu::TexelCopyBufferLayout { offset: offset as u64, bytes_per_row, rows_per_image: None };
        self.copies.push(Copy { texture: texture.clone(), origin, size, layout });
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes.len() >= MOST_STAGED
    }

    /// Uploads all that it holds in one piece, records the copies, and empties it. Returns whether there was anything.
    pub(super) fn flush(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
    ) -> bool {
        if self.bytes.is_empty() {
            return false;
        }
        let buffer = &create::buffer(device, "sward staging", self.bytes.len() as u64, wgpu::BufferUsages::COPY_SRC);
        queue.write_buffer(buffer, 0, &self.bytes);
        for Copy { texture, origin, size, layout } in self.copies.drain(..) {
            let destination = wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() };
            encoder.copy_buffer_to_texture(wgpu::TexelCopyBufferInfo { buffer, layout }, destination, size);
        }
        self.bytes.clear();
        true
    }
}

/// Notices when a host drops an encoder instead of submitting it, as it may when its window has no picture to give.
/// The copies in that encoder are then lost.
#[derive(Default)]
pub(crate) struct DroppedEncoders(Arc<AtomicBool>);

impl DroppedEncoders {
    pub(crate) fn watch(&self, encoder: &wgpu::CommandEncoder) {
        let mut alarm = Alarm(Some(self.0.clone()));
        encoder.on_submitted_work_done(move || alarm.disarm());
    }

    /// Whether any that was watched has been dropped.
    pub(crate) fn any(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Sets its flag when it is dropped.
struct Alarm(Option<Arc<AtomicBool>>);

impl Alarm {
    fn disarm(&mut self) {
        self.0 = None;
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        if let Some(flag) = &self.0 {
            flag.store(true, Ordering::Relaxed);
        }
    }
}
