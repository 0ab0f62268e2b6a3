//! The changes to all of a world's individuals, by place and by revision.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::change::{Addition, Change};
use super::id::IndividualId;
use crate::base::{Area, hash};

/// Changes are kept in squares of this many metres.
pub(crate) const BLOCK_SIZE: f64 = 64.0;
/// With more undone changes than this, and than there are changes, they are all forgotten.
const MOST_TOMBSTONES: usize = 1 << 16;

/// One plant's entry. With no change it is a *tombstone*, which tells those who follow the table that one was undone.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub(crate) change: Option<Change>,
    pub(crate) revision: u64,
}

/// The records of one square. Copies of a table share it.
#[derive(Clone, Default)]
pub(crate) struct Block {
    /// That of its newest record.
    pub(crate) revision: u64,
    pub(crate) records: FxHashMap<IndividualId, Record>,
}

#[derive(Clone, Default)]
pub(crate) struct ChangeTable {
    blocks: FxHashMap<[i64; 2], Arc<Block>>,
    changes: usize,
    tombstones: usize,
    revision: u64,
    /// Tombstones up to this revision are gone.
    forgotten: u64,
}

impl ChangeTable {
    /// The square of the block that a plant is in.
    pub(crate) fn square_of(id: IndividualId) -> [i64; 2] {
        (id.place() / BLOCK_SIZE).floor().as_i64vec2().into()
    }

    /// The plants that are changed.
    pub(crate) fn len(&self) -> usize {
        self.changes
    }

    /// That of its newest record.
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether [`Self::changed_since`] still lists every change that was undone after a revision.
    pub(crate) fn remembers(&self, since: u64) -> bool {
        since >= self.forgotten
    }

    pub(crate) fn get(&self, id: IndividualId) -> Option<Change> {
        self.blocks.get(&Self::square_of(id))?.records.get(&id)?.change
    }

    /// `revision` must be higher than any before.
    pub(crate) fn set(&mut self, id: IndividualId, change: Option<Change>, revision: u64) {
        let block = Arc::make_mut(self.blocks.entry(Self::square_of(id)).or_default());
        if let Some(old) = block.records.insert(id, Record { change, revision }) {
            *(if old.change.is_some() { &mut self.changes } else { &mut self.tombstones }) -= 1;
        }
        *(if change.is_some() { &mut self.changes } else { &mut self.tombstones }) += 1;
        block.revision = revision;
        self.revision = revision;
        if self.tombstones > MOST_TOMBSTONES.max(self.changes) {
            self.forget_tombstones();
        }
    }

    fn forget_tombstones(&mut self) {
        self.blocks.retain(|_, block| {
            Arc::make_mut(block).records.retain(|_, record| record.change.is_some());
            !block.records.is_empty()
        });
        self.tombstones = 0;
        self.forgotten = self.revision;
    }

    /// The blocks that touch an area, with their squares.
    pub(crate) fn blocks_in(&self, area: Area) -> Vec<([i64; 2], &Block)> {
        let squares = (area.size() / BLOCK_SIZE + 1.0).element_product();
        if area.is_empty() {
            Vec::new()
        } else if squares < self.blocks.len() as f64 {
            area.squares(BLOCK_SIZE).filter_map(|square| Some((square, &**self.blocks.get(&square)?))).collect()
        } else {
            let near = self.blocks.iter().filter(|&(&square, _)| Area::square(square, BLOCK_SIZE).touches(area));
            near.map(|(&square, block)| (square, &**block)).collect()
        }
    }

    /// The changes to the plants in an area, in any order.
    pub(crate) fn within(&self, area: Area) -> impl Iterator<Item = (IndividualId, Change)> {
        let records = self.blocks_in(area).into_iter().flat_map(|(_, block)| &block.records);
        records.filter_map(move |(&id, record)| Some((id, record.change.filter(|_| area.contains(id.place()))?)))
    }

    /// The changes that were made or undone after a revision, in any order.
    pub(crate) fn changed_since(&self, since: u64) -> impl Iterator<Item = (IndividualId, Option<Change>)> {
        let blocks = self.blocks.values().take(if self.revision > since { usize::MAX } else { 0 });
        let records = blocks.filter(move |block| block.revision > since).flat_map(|block| &block.records);
        records.filter(move |(_, record)| record.revision > since).map(|(&id, record)| (id, record.change))
    }

    /// A hash of the changes in an area; 0 if there are none.
    pub(crate) fn digest(&self, area: Area) -> u64 {
        let hashes = self.within(area).map(|(id, change)| {
            let words = change.addition.into_iter().flat_map(Addition::to_words).map(u64::from);
            id.halves().into_iter().chain(words).fold(change.fate as u64, hash::combine)
        });
        // A sum, since they come in any order.
        hashes.fold(0, u64::wrapping_add)
    }
}
