//! Buffers on the `RenderingDevice`, where each can be used in only one way.

use godot::classes::RenderingDevice;
use godot::classes::rendering_device::{IndexBufferFormat, StorageBufferUsage};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::record::{BufferId, BufferUsage, DrawCall, IndexFormat};

use super::{free, made};
use crate::draw::held::Held;
use crate::draw::player::Outcome;

/// Godot counts an instance only if a whole stride follows each of its attributes.
const SPARE_BYTES: u32 = 256;

/// Most such buffers are read only by materials, so Godot's own is made when a command first needs it.
#[derive(Clone, Copy)]
pub enum Role {
    Uniform,
    Vertices,
    Indices(IndexFormat),
}

#[derive(Default)]
struct Buffer {
    size: u32,
    storage: Option<Rid>,
    other: Option<Rid>,
}

pub struct Buffers {
    device: Gd<RenderingDevice>,
    all: FxHashMap<BufferId, Buffer>,
}

impl Buffers {
    pub fn new(device: Gd<RenderingDevice>) -> Self {
        Self { device, all: FxHashMap::default() }
    }

    pub fn create(&mut self, id: BufferId, size: u64, usage: BufferUsage) -> Outcome {
        let size = size as u32;
        let make =
            || made(self.device.storage_buffer_create_ex(size).usage(StorageBufferUsage::DISPATCH_INDIRECT).done());
        let storage = usage.contains(BufferUsage::STORAGE).then(make).transpose()?;
        self.all.insert(id, Buffer { size, storage, other: None });
        Ok(())
    }

    pub fn storage(&self, id: BufferId) -> Rid {
        self.all[&id].storage.unwrap_or(Rid::Invalid)
    }

    pub fn get(&mut self, id: BufferId, role: Role, held: &Held) -> Outcome<Rid> {
        let Buffer { size, other, .. } = self.all.entry(id).or_default();
        if let Some(known) = *other {
            return Ok(known);
        }
        let mut bytes = PackedByteArray::from(held.buffer(id).bytes.as_slice());
        let rid = match role {
            Role::Uniform => self.device.uniform_buffer_create_ex(*size).data(&bytes).done(),
            Role::Vertices => {
                bytes.resize((*size + SPARE_BYTES) as usize);
                self.device.vertex_buffer_create_ex(*size + SPARE_BYTES).data(&bytes).done()
            }
            Role::Indices(format) => {
                let (format, width) = match format {
                    IndexFormat::Uint16 => (IndexBufferFormat::UINT16, size_of::<u16>()),
                    IndexFormat::Uint32 => (IndexBufferFormat::UINT32, size_of::<u32>()),
                };
                self.device.index_buffer_create_ex(*size / width as u32, format).data(&bytes).done()
            }
        };
        Ok(*other.insert(made(rid)?))
    }

    /// For the caller to free. Godot takes a buffer for each attribute, and `sources` says which of the call's that is.
    pub fn vertex_array(
        &mut self,
        call: &DrawCall,
        format: i64,
        sources: &[usize],
        held: &Held,
    ) -> Outcome<Option<Rid>> {
        let Some(buffers) = call.vertex_buffers else { return Ok(None) };
        let rids = sources
            .iter()
            .map(|&source| self.get(buffers[source].0, Role::Vertices, held))
            .collect::<Outcome<Array<_>>>()?;
        let offsets: PackedInt64Array = sources.iter().map(|&source| buffers[source].1 as i64).collect();
        // Godot only checks the count, and indices decide what is drawn.
        let count = if call.indices.is_some() { 1 } else { call.count };
        made(self.device.vertex_array_create_ex(count, format, &rids).offsets(&offsets).done()).map(Some)
    }

    /// For the caller to free.
    pub fn index_array(&mut self, call: &DrawCall, held: &Held) -> Outcome<Option<Rid>> {
        let Some((buffer, format)) = call.indices else { return Ok(None) };
        let buffer = self.get(buffer, Role::Indices(format), held)?;
        made(self.device.index_array_create(buffer, 0, call.count)).map(Some)
    }

    pub fn write(&mut self, id: BufferId, offset: u64, bytes: &[u8]) {
        let Buffer { storage, other, .. } = self.all[&id];
        for rid in [storage, other].into_iter().flatten() {
            self.device.buffer_update(rid, offset as u32, bytes.len() as u32, &bytes.into());
        }
    }

    pub fn clear(&mut self, id: BufferId) {
        let (rid, size) = (self.storage(id), self.all[&id].size);
        self.device.buffer_clear(rid, 0, size);
    }

    pub fn free(&mut self, id: BufferId) {
        let Buffer { storage, other, .. } = self.all.remove(&id).unwrap_or_default();
        [storage, other].into_iter().flatten().for_each(|rid| free(&mut self.device, rid));
    }
}

impl Drop for Buffers {
    fn drop(&mut self) {
        self.all.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| self.free(id));
    }
}
