//! Changing tiles, and freeing what has recovered. Every write goes through here, which keeps the counts right.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::expiries::{Expiries, ExtraExpiries};
use super::extras::ExtraPlane;
use super::table::{Entry, EntryEdit, Revision, TileTable, Totals};
use super::tile::{EXTRAS_BIT, Tile};
use crate::base::SharedTable;
use crate::state::basics::{Quantity, RecoveryCounters};

/// This many tombstones are kept, or as many as there have been tiles at once, so that one restore never loses any.
const LEAST_KEPT_TOMBSTONES: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct TileStore {
    table: SharedTable<TileTable>,
    expiries: [Expiries; Quantity::COUNT],
    extra_expiries: ExtraExpiries,
    /// Squares that became tombstones, with their revisions then, oldest first.
    tombstones: VecDeque<([i64; 2], u64)>,
    most_tiles: usize,
    /// The squares whose tile has changed under a provisional one.
    outdated_provisional: FxHashSet<[i64; 2]>,
    /// The squares whose burn or heat may have fallen. It is `None` unless a fire is watching.
    rewritten: Option<FxHashSet<[i64; 2]>>,
}

impl TileStore {
    #[inline]
    pub(crate) fn table(&self) -> &TileTable {
        &self.table
    }

    /// The table as it is now. Later changes leave it as it is.
    pub(crate) fn share(&self) -> Arc<TileTable> {
        self.table.share()
    }

    /// Call it once an update.
    pub(crate) fn tidy(&mut self) {
        self.table.tidy();
    }

    /// A copy that shares the table. It frees nothing until [`Self::list_expiries`] is called.
    pub(crate) fn fork(&self) -> Self {
        Self { table: self.table.fork(), ..Self::default() }
    }

    pub(crate) fn list_expiries(&mut self) {
        for (square, entry) in self.table.iter() {
            self.extra_expiries.list(square, &entry.tile.extras);
            for quantity in Quantity::ALL {
                if let Some(plane) = entry.tile.plane(quantity) {
                    self.expiries[quantity as usize].set(square, plane.empty_at());
                }
            }
        }
    }

    /// Changes a tile in a way that lowers no value.
    #[inline]
    pub(crate) fn raise(&mut self, square: [i64; 2], change: impl FnOnce(&mut Tile)) {
        if self.edit(EntryEdit { square, is_change: true }, |entry| change(&mut entry.tile)) {
            self.outdated_provisional.insert(square);
        }
    }

    /// Changes a tile in any way.
    pub(crate) fn rewrite(&mut self, square: [i64; 2], change: impl FnOnce(&mut Tile)) {
        if let Some(rewritten) = &mut self.rewritten {
            rewritten.insert(square);
        }
        self.rewrite_keeping_fire(square, change);
    }

    /// Changes a tile in any way that leaves its burn and heat as they are.
    pub(crate) fn rewrite_keeping_fire(&mut self, square: [i64; 2], change: impl FnOnce(&mut Tile)) {
        let was_held = self.table.entry(square).is_some();
        let has_provisional = self.edit(EntryEdit { square, is_change: true }, |entry| {
            entry.was_lowered = was_held;
            change(&mut entry.tile);
        });
        if has_provisional {
            self.outdated_provisional.insert(square);
        }
        for quantity in Quantity::ALL {
            if let Some(plane) = self.table.committed(square).plane(quantity) {
                self.expiries[quantity as usize].set(square, plane.empty_at());
            }
        }
    }

    /// Clears every committed tile, except at the squares that are `kept`.
    pub(crate) fn clear_all_but(&mut self, kept: &[[i64; 2]]) {
        let kept: FxHashSet<_> = kept.iter().collect();
        let held = self.table.iter().filter(|(square, entry)| !entry.is_blank() && !kept.contains(square));
        for square in held.map(|(square, _)| square).collect::<Vec<_>>() {
            self.rewrite(square, |tile| *tile = Tile::default());
        }
    }

    /// The squares given to [`Self::rewrite`] since the last call. The first call starts watching for them.
    pub(crate) fn watch_rewrites(&mut self) -> impl Iterator<Item = [i64; 2]> {
        self.rewritten.get_or_insert_default().drain()
    }

    pub(crate) fn stop_watching_rewrites(&mut self) {
        self.rewritten = None;
    }

    pub(crate) fn outdate_provisional(&mut self, square: [i64; 2]) {
        self.outdated_provisional.insert(square);
    }

    /// The squares whose provisional tile has to be worked out again. `None` if there are none.
    pub(crate) fn take_outdated_provisional(&mut self) -> Option<FxHashSet<[i64; 2]>> {
        (!self.outdated_provisional.is_empty()).then(|| std::mem::take(&mut self.outdated_provisional))
    }

    pub(crate) fn set_provisional(&mut self, square: [i64; 2], provisional: Option<Tile>) {
        self.edit(EntryEdit { square, is_change: true }, |entry| {
            entry.was_lowered |= entry.provisional.is_some();
            entry.provisional = provisional.map(Arc::new);
        });
    }

    /// Takes the next revision, for a change to the whole world.
    pub(crate) fn next_revision(&mut self) -> Revision {
        let totals = self.totals_mut();
        totals.revision += 1;
        Revision(totals.revision)
    }

    /// Forgets the history of changes, so that whoever holds an older copy takes everything again.
    pub(crate) fn forget_changes(&mut self) {
        let totals = self.totals_mut();
        totals.forgotten = totals.revision;
    }

    fn totals_mut(&mut self) -> &mut Totals {
        // The totals are copied with any edit, so any square will do.
        &mut self.table.edit(EntryEdit { square: [0, 0], is_change: false }).totals
    }

    /// Returns whether the entry has a provisional tile.
    #[inline]
    fn edit(&mut self, edit: EntryEdit, change: impl FnOnce(&mut Entry)) -> bool {
        let square = edit.square;
        let table = self.table.edit(edit);
        let (entry, totals) = table.entry_mut(edit);
        let held_before = entry.tile.held_channels();
        let was_blank = held_before == 0 && entry.provisional.is_none();
        totals.count_extras(entry, -1);
        change(entry);
        totals.count_extras(entry, 1);
        let held = entry.tile.held_channels();
        if (held_before | held) & EXTRAS_BIT != 0 {
            self.extra_expiries.list(square, &entry.tile.extras);
        }
        let has_provisional = entry.provisional.is_some();

        // Count the channels that came and went.
        if held != held_before {
            for (channel, count) in totals.channels.iter_mut().enumerate() {
                let [had, has] = [held_before, held].map(|channels| usize::from(channels >> channel & 1));
                *count = *count + has - had;
                match self.expiries.get_mut(channel) {
                    Some(expiries) if has > had => expiries.set(square, 0),
                    Some(expiries) if has < had => expiries.remove(square),
                    _ => {}
                }
            }
        }

        // Count the tile, and let a blank one go.
        let is_blank = held == 0 && !has_provisional;
        totals.tiles = totals.tiles + usize::from(was_blank) - usize::from(is_blank);
        self.most_tiles = self.most_tiles.max(totals.tiles);
        if is_blank && entry.was_lowered {
            self.tombstones.push_back((square, entry.revision));
            self.forget_old_tombstones();
        } else if is_blank {
            table.remove(square);
        }
        has_provisional
    }

    fn forget_old_tombstones(&mut self) {
        while self.tombstones.len() > self.most_tiles.max(LEAST_KEPT_TOMBSTONES)
            && let Some((square, revision)) = self.tombstones.pop_front()
        {
            if self.table.entry(square).is_some_and(|entry| entry.revision == revision && entry.is_blank()) {
                let table = self.table.edit(EntryEdit { square, is_change: false });
                table.remove(square);
                table.totals.forgotten = table.totals.forgotten.max(revision);
            }
        }
    }

    /// The plane of a quantity that will be empty first, with the steps that will have recovered by then. Planes that
    /// cannot be empty after `within` steps are not looked at.
    pub(crate) fn first_to_empty(&mut self, quantity: Quantity, within: u64) -> Option<(u64, [i64; 2])> {
        let expiries = &mut self.expiries[quantity as usize];
        loop {
            let (listed_at, square) = expiries.first().filter(|&(steps, _)| steps <= within)?;
            let empty_at = self.table.committed(square).plane(quantity)?.empty_at();
            if empty_at == listed_at {
                return Some((empty_at, square));
            }
            expiries.set(square, empty_at);
        }
    }

    /// Of the extra planes that the ceiling may drop, the one that will be empty first, with its square.
    pub(crate) fn first_passing_extra(&self) -> Option<([i64; 2], &ExtraPlane)> {
        let (_, square) = self.extra_expiries.of_passing.first()?;
        let passing = self.table.committed(square).extras.iter().filter(|plane| !plane.is_lasting());
        Some((square, passing.min_by_key(|plane| plane.empty_tick())?))
    }

    /// Frees the planes that have recovered, and the tiles that are left with none.
    pub(crate) fn expire(&mut self, counters: &RecoveryCounters) {
        for quantity in Quantity::ALL {
            while let Some((_, square)) = self.first_to_empty(quantity, counters.steps(quantity)) {
                self.edit(EntryEdit { square, is_change: false }, |entry| entry.tile.planes[quantity as usize] = None);
            }
        }
        while let Some((_, square)) = self.extra_expiries.of_all.first().filter(|&(tick, _)| tick <= counters.tick) {
            let free = |entry: &mut Entry| entry.tile.extras.retain(|plane| !plane.is_empty(counters));
            self.edit(EntryEdit { square, is_change: false }, free);
        }
    }
}
