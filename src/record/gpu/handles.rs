//! The recorder's handles on what a player holds. When the last clone of one is dropped, a command frees its resource.

use std::ops::Deref;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use super::command::{BindGroupId, BufferId, BufferUsage, Command, PipelineId, TextureDescriptor, TextureId};

/// A lease that has been dropped: its kind and its number.
type Ended = (Kind, u32);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Buffer,
    Texture,
    BindGroup,
}

/// The use of one number.
pub(super) struct Lease {
    kind: Kind,
    pub(super) number: u32,
    ended: Sender<Ended>,
}

impl Drop for Lease {
    fn drop(&mut self) {
        // If the recorder has gone, so has its player.
        let _ = self.ended.send((self.kind, self.number));
    }
}

/// The numbers of one kind of resource.
#[derive(Default)]
struct Series {
    next: u32,
    free: Vec<u32>,
}

/// Hands out the numbers of resources.
pub(crate) struct Numbers {
    /// By [`Kind`].
    series: [Series; 3],
    pipelines: u32,
    ended: (Sender<Ended>, Receiver<Ended>),
}

impl Default for Numbers {
    fn default() -> Self {
        Self { series: Default::default(), pipelines: 0, ended: crossbeam_channel::unbounded() }
    }
}

impl Numbers {
    pub(super) fn lease(&mut self, kind: Kind) -> Lease {
        let series = &mut self.series[kind as usize];
        let number = series.free.pop().unwrap_or(series.next);
        series.next = series.next.max(number + 1);
        Lease { kind, number, ended: self.ended.0.clone() }
    }

    pub(super) fn next_pipeline(&mut self) -> PipelineId {
        self.pipelines += 1;
        PipelineId(self.pipelines - 1)
    }

    /// Frees all that has been dropped, in that order. Only then are its numbers used again.
    pub(super) fn free_dropped(&mut self, commands: &mut Vec<Command>) {
        for (kind, number) in self.ended.1.try_iter() {
            self.series[kind as usize].free.push(number);
            commands.push(match kind {
                Kind::Buffer => Command::FreeBuffer(BufferId(number)),
                Kind::Texture => Command::FreeTexture(TextureId(number)),
                Kind::BindGroup => Command::FreeBindGroup(BindGroupId(number)),
            });
        }
    }
}

#[derive(Clone)]
pub(crate) struct Buffer {
    pub(super) lease: Arc<Lease>,
    pub(super) label: &'static str,
    pub(super) usage: BufferUsage,
    pub(crate) size: u64,
}

impl Buffer {
    pub(crate) fn id(&self) -> BufferId {
        BufferId(self.lease.number)
    }
}

impl PartialEq for Buffer {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

#[derive(Clone)]
pub(crate) struct Texture {
    pub(super) lease: Arc<Lease>,
    pub(super) descriptor: TextureDescriptor,
}

impl Texture {
    pub(crate) fn id(&self) -> TextureId {
        TextureId(self.lease.number)
    }
}

impl Deref for Texture {
    type Target = TextureDescriptor;

    fn deref(&self) -> &TextureDescriptor {
        &self.descriptor
    }
}
