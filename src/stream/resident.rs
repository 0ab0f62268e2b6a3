//! The resident chunks, and the record of their coming and going.

use std::sync::Arc;

use super::chunk::{Chunk, ChunkEvent, ChunkId};
use super::cull_table::CullTable;
use super::grown::GrownBlades;
use crate::base::{SharedTable, Table};
use crate::scatter::{Patch, Scatter};

/// The resident chunks by [`ChunkId::slot`]: the part that snapshots share.
#[derive(Clone, Default)]
pub(crate) struct ChunkTable {
    pub(crate) slots: Vec<Option<Chunk>>,
    /// The number of times that a chunk has come or gone.
    pub(crate) revision: u64,
}

impl ChunkTable {
    pub(crate) fn get(&self, id: ChunkId) -> Option<&Chunk> {
        self.slots.get(id.slot())?.as_ref().filter(|chunk| chunk.id == id)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Chunk> {
        self.slots.iter().flatten()
    }

    fn replace(&mut self, slot: usize, chunk: Option<Chunk>) -> Option<Chunk> {
        self.revision += 1;
        self.slots.resize(self.slots.len().max(slot + 1), None);
        std::mem::replace(&mut self.slots[slot], chunk)
    }
}

impl Table for ChunkTable {
    type Key = usize;

    fn catch_up(&mut self, newer: &Self, edited: &[usize]) {
        for &slot in edited {
            self.replace(slot, newer.slots[slot].clone());
        }
        self.revision = newer.revision;
    }
}

/// What the streamer notes about a resident chunk.
#[derive(Clone, Copy)]
struct Residency {
    /// When it began to grow in, on the streamer's clock.
    born: f64,
    /// Its row in its layer's cull table; `None` while it waits for the rest of an edited layer.
    cull_row: Option<usize>,
    /// Whether an event has told the host of it.
    is_announced: bool,
}

#[derive(Default)]
pub(crate) struct ResidentChunks {
    pub(crate) table: SharedTable<ChunkTable>,
    /// The chunks that are shown, for each layer.
    pub(crate) cull_tables: Vec<CullTable>,
    /// The changes in the last update.
    pub(crate) events: Vec<ChunkEvent>,
    pub(crate) bytes: usize,
    pub(crate) blades: usize,
    /// By slot.
    residencies: Vec<Residency>,
    free_slots: Vec<usize>,
    unpublished: Vec<ChunkEvent>,
}

impl ResidentChunks {
    /// The birth of a chunk that appears at its full height.
    pub(super) const LONG_AGO: f64 = f64::NEG_INFINITY;

    pub(crate) fn len(&self) -> usize {
        self.residencies.len() - self.free_slots.len()
    }

    /// When a resident chunk began to grow in.
    pub(super) fn born(&self, id: ChunkId) -> f64 {
        self.residencies[id.slot()].born
    }

    /// Adds a chunk that is not yet shown. `trace_number` must be new.
    pub(super) fn insert(&mut self, trace_number: u64, newcomer: NewChunk<'_>) -> ChunkId {
        let NewChunk { layer, scatter, patch, grown, born } = newcomer;
        let residency = Residency { born, cull_row: None, is_announced: false };
        let slot = self.free_slots.pop().unwrap_or(self.residencies.len());
        self.residencies.resize(self.residencies.len().max(slot + 1), residency);
        self.residencies[slot] = residency;

        let id = ChunkId::new(trace_number, slot);
        self.bytes += grown.bytes();
        self.blades += grown.blades.len();
        self.unpublished.push(ChunkEvent::Added(id));
        let bank = scatter.bank_of(&patch).clone();
        self.table.edit(slot).replace(slot, Some(Chunk { id, layer, patch, bank, grown }));
        id
    }

    /// Lets culling see a chunk.
    pub(super) fn show(&mut self, id: ChunkId) {
        let Some(chunk) = self.table.get(id) else { return };
        let residency = &mut self.residencies[id.slot()];
        if residency.cull_row.is_none() {
            self.cull_tables.resize_with(self.cull_tables.len().max(chunk.layer + 1), CullTable::default);
            residency.cull_row = Some(self.cull_tables[chunk.layer].push(chunk, residency.born));
        }
    }

    pub(super) fn remove(&mut self, id: ChunkId) -> Option<Arc<GrownBlades>> {
        self.table.get(id)?;
        let chunk = self.table.edit(id.slot()).replace(id.slot(), None)?;
        self.free_slots.push(id.slot());
        self.bytes -= chunk.grown.bytes();
        self.blades -= chunk.grown.blades.len();

        let Residency { cull_row, is_announced, .. } = self.residencies[id.slot()];
        if let Some(row) = cull_row
            && let Some(moved) = self.cull_tables[chunk.layer].swap_remove(row)
        {
            self.residencies[moved.slot()].cull_row = Some(row);
        }
        if is_announced {
            self.unpublished.push(ChunkEvent::Removed(id));
        }
        Some(chunk.grown)
    }

    /// Makes the changes since the last call the current events, leaving out chunks that came and went.
    pub(super) fn publish(&mut self) {
        self.events.clear();
        for event in self.unpublished.drain(..) {
            if let ChunkEvent::Added(id) = event {
                if self.table.get(id).is_none() {
                    continue;
                }
                self.residencies[id.slot()].is_announced = true;
            }
            self.events.push(event);
        }
        self.table.tidy();
    }
}

/// A chunk that has been grown and has no id yet.
pub(super) struct NewChunk<'a> {
    pub(super) layer: usize,
    pub(super) scatter: &'a Scatter,
    pub(super) patch: Patch,
    pub(super) grown: Arc<GrownBlades>,
    /// When it begins to grow in, on the streamer's clock.
    pub(super) born: f64,
}
