//! What both players, and the materials, need to remember of the commands.

use rustc_hash::FxHashMap;
use sward::record::{BindGroupId, BindGroups, BoundResource, BufferId, BufferUsage, Command, Recording, Resource};

pub struct HeldBuffer {
    /// No other buffer has had it, as one may have had its id.
    pub serial: u64,
    pub usage: BufferUsage,
    /// A copy of what was written to it. It is empty for one that only compute shaders use.
    pub bytes: Vec<u8>,
}

#[derive(Default)]
pub struct Held {
    buffers: FxHashMap<BufferId, HeldBuffer>,
    bind_groups: FxHashMap<BindGroupId, Vec<BoundResource>>,
    last_serial: u64,
}

impl Held {
    pub fn follow(&mut self, command: &Command, recording: &Recording) {
        match *command {
            Command::CreateBuffer { buffer, size, usage, .. } => {
                let is_copied = usage.intersects(BufferUsage::UNIFORM | BufferUsage::INDEX | BufferUsage::VERTEX);
                let bytes = vec![0; if is_copied { size as usize } else { 0 }];
                self.last_serial += 1;
                self.buffers.insert(buffer, HeldBuffer { serial: self.last_serial, usage, bytes });
            }
            Command::WriteBuffer { buffer, offset, ref data, .. } => {
                let (held, bytes) = (self.buffers.get_mut(&buffer), recording.bytes(data));
                let range = offset as usize..offset as usize + bytes.len();
                if let Some(part) = held.and_then(|held| held.bytes.get_mut(range)) {
                    part.copy_from_slice(bytes);
                }
            }
            Command::CreateBindGroup { bind_group, ref resources, .. } => {
                self.bind_groups.insert(bind_group, resources.clone());
            }
            Command::FreeBuffer(buffer) => _ = self.buffers.remove(&buffer),
            Command::FreeBindGroup(bind_group) => _ = self.bind_groups.remove(&bind_group),
            _ => {}
        }
    }

    pub fn buffer(&self, buffer: BufferId) -> &HeldBuffer {
        &self.buffers[&buffer]
    }

    /// What some bind groups have at a group and a binding.
    pub fn resource(&self, groups: BindGroups, (group, binding): (u32, u32)) -> Option<Resource> {
        let (_, id) = groups.into_iter().flatten().find(|(index, _)| *index == group)?;
        Some(self.bind_groups.get(&id)?.iter().find(|bound| bound.binding == binding)?.resource)
    }
}
