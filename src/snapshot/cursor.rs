//! Finds what has changed among the chunks between any two snapshots.

use super::value::{GrassId, Snapshot};
use crate::stream::{Chunk, ChunkEvent, ChunkId};

/// Remembers which chunks a renderer has been told of, so that it hears of each change once, whichever snapshots it
/// skips.
#[derive(Clone, Debug, Default)]
pub struct ChunkCursor {
    /// The grass and the revision of its chunks that `known` is of.
    seen: Option<(GrassId, u64)>,
    /// By slot.
    known: Vec<Option<ChunkId>>,
    events: Vec<ChunkEvent>,
}

impl ChunkCursor {
    /// The changes that lead from the last snapshot that it was given to this one: all removals, then all additions.
    ///
    /// The first time, every chunk is added. For a snapshot of another grass, every known chunk is removed first.
    pub fn advance(&mut self, snapshot: &Snapshot) -> &[ChunkEvent] {
        self.events.clear();
        let now = (snapshot.grass, snapshot.chunks.revision);
        let before = self.seen.replace(now);
        if before == Some(now) {
            return &self.events;
        }

        let is_same_grass = before.is_some_and(|(grass, _)| grass == snapshot.grass);
        for known in &mut self.known {
            if let Some(id) = known.take_if(|id| !is_same_grass || snapshot.chunk(*id).is_none()) {
                self.events.push(ChunkEvent::Removed(id));
            }
        }

        let slots = &snapshot.chunks.slots;
        self.known.resize(slots.len(), None);
        for (known, chunk) in self.known.iter_mut().zip(slots).filter(|(known, _)| known.is_none()) {
            *known = chunk.as_ref().map(Chunk::id);
            self.events.extend(known.map(ChunkEvent::Added));
        }
        &self.events
    }
}
