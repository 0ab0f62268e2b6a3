//! Finds tiles by place, and by when they changed.
//!
//! Tiles are grouped in *regions* of 8 × 8. A copy of the table shares the regions, so it is cheap however many tiles
//! there are, and a search for changes passes over a quiet region in one step.

use std::cmp::Reverse;
use std::sync::Arc;

use hashlink::LinkedHashMap;
use rustc_hash::FxBuildHasher;

use super::tile::{CHANNELS, Tile};
use crate::base::Table;

/// A region is 2³ tiles wide, so that one `u64` has a bit for each.
const REGION_BITS: u32 = 3;
const REGION_SIDE: i64 = 1 << REGION_BITS;

/// The region that holds a square, and the square's place in it, row by row.
#[inline]
fn locate([x, z]: [i64; 2]) -> ([i64; 2], u32) {
    let place = z.rem_euclid(REGION_SIDE) * REGION_SIDE + x.rem_euclid(REGION_SIDE);
    ([x >> REGION_BITS, z >> REGION_BITS], place as u32)
}

/// All that is known of one square.
#[derive(Clone, Default)]
pub(super) struct Slot {
    /// What is certain.
    pub(super) tile: Tile,
    /// The same with the strokes on top that are not yet settled, if there are any.
    pub(super) preview: Option<Arc<Tile>>,
    /// The revision of its last change.
    pub(super) revision: u64,
    /// Something was taken from it faster than it would have recovered. Once blank it stays as a *tombstone*, to tell
    /// whoever holds an older copy.
    pub(super) was_lowered: bool,
}

impl Slot {
    /// The tile that the game sees.
    #[inline]
    pub(super) fn shown(&self) -> &Tile {
        self.preview.as_deref().unwrap_or(&self.tile)
    }

    #[inline]
    pub(super) fn is_blank(&self) -> bool {
        self.preview.is_none() && self.tile.held_channels() == 0
    }
}

#[derive(Clone, Default)]
struct Region {
    /// A bit for each place that has a slot.
    occupied: u64,
    /// In order of place.
    slots: Vec<Slot>,
    /// The revision of its last change.
    revision: u64,
}

impl Region {
    /// Where a place's slot is, or else where it would go.
    #[inline]
    fn find(&self, place: u32) -> Result<usize, usize> {
        let before = (self.occupied & ((1 << place) - 1)).count_ones() as usize;
        if self.occupied & (1 << place) != 0 { Ok(before) } else { Err(before) }
    }

    #[inline]
    fn slot_mut(&mut self, place: u32) -> &mut Slot {
        let index = self.find(place).unwrap_or_else(|index| {
            self.occupied |= 1 << place;
            self.slots.insert(index, Slot::default());
            index
        });
        &mut self.slots[index]
    }

    fn remove(&mut self, place: u32) {
        if let Ok(index) = self.find(place) {
            self.occupied &= !(1 << place);
            self.slots.remove(index);
        }
    }

    /// Its slots with their squares, if it lies at this column and row among the regions.
    fn iter(&self, [column, row]: [i64; 2]) -> impl Iterator<Item = ([i64; 2], &Slot)> {
        let places = (0..REGION_SIDE * REGION_SIDE).filter(|place| self.occupied & (1 << place) != 0);
        let square = move |place| [column * REGION_SIDE + place % REGION_SIDE, row * REGION_SIDE + place / REGION_SIDE];
        places.map(square).zip(&self.slots)
    }
}

/// What a table knows without looking at its slots.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// The number of changes so far.
    pub(super) revision: u64,
    /// Changes up to this revision may have been forgotten, with their tombstones.
    pub(super) forgotten: u64,
    /// The slots that are not blank.
    pub(super) tiles: usize,
    /// How many tiles hold each channel, leaving previews out.
    pub(super) channels: [usize; CHANNELS],
}

/// Every slot.
#[derive(Clone, Default)]
pub(super) struct TileTable {
    /// In order of their last change.
    regions: LinkedHashMap<[i64; 2], Arc<Region>, FxBuildHasher>,
    pub(super) totals: Totals,
}

impl TileTable {
    #[inline]
    pub(super) fn slot(&self, square: [i64; 2]) -> Option<&Slot> {
        let (key, place) = locate(square);
        let region = self.regions.get(&key)?;
        region.find(place).ok().map(|index| &region.slots[index])
    }

    /// The tile that the game sees.
    #[inline]
    pub(super) fn shown(&self, square: [i64; 2]) -> &Tile {
        self.slot(square).map_or(Tile::BLANK, Slot::shown)
    }

    /// The tile without the strokes that are not yet settled.
    #[inline]
    pub(super) fn settled(&self, square: [i64; 2]) -> &Tile {
        self.slot(square).map_or(Tile::BLANK, |slot| &slot.tile)
    }

    /// Every slot, in no useful order.
    pub(super) fn iter(&self) -> impl Iterator<Item = ([i64; 2], &Slot)> {
        self.regions.iter().flat_map(|(&key, region)| region.iter(key))
    }

    /// The squares that changed after this revision, newest first.
    pub(super) fn changed_since(&self, revision: u64) -> impl Iterator<Item = [i64; 2]> + use<> {
        let regions = self.regions.iter().rev().take_while(|(_, region)| region.revision > revision);
        let slots = regions.flat_map(|(&key, region)| region.iter(key)).filter(|(_, slot)| slot.revision > revision);
        let mut changed: Vec<_> = slots.map(|(square, slot)| (Reverse(slot.revision), square)).collect();
        changed.sort_unstable();
        changed.into_iter().map(|(_, square)| square)
    }

    /// The slots that changed after this revision, in the regions that reach the squares from `first` to `last`.
    pub(super) fn changed_near(
        &self,
        [first, last]: [[i64; 2]; 2],
        revision: u64,
    ) -> impl Iterator<Item = ([i64; 2], &Slot)> {
        let ([least_x, least_z], _) = locate(first);
        let ([most_x, most_z], _) = locate(last);
        let keys = (least_z..=most_z).flat_map(move |z| (least_x..=most_x).map(move |x| [x, z]));
        let regions = keys.filter_map(|key| Some((key, self.regions.get(&key)?)));
        let changed = regions.filter(move |(_, region)| region.revision > revision);
        changed.flat_map(|(key, region)| region.iter(key)).filter(move |(_, slot)| slot.revision > revision)
    }

    /// The slot, made if need be. A change gives it the next revision.
    #[inline]
    pub(super) fn slot_mut(&mut self, edit: SlotEdit) -> (&mut Slot, &mut Totals) {
        let (key, place) = locate(edit.square);
        if !edit.is_change && self.regions.contains_key(&key) {
            return (Arc::make_mut(&mut self.regions[&key]).slot_mut(place), &mut self.totals);
        }
        self.totals.revision += 1;
        // `or_insert_with` moves an entry that exists to the back.
        let region = Arc::make_mut(self.regions.entry(key).or_insert_with(Arc::default));
        region.revision = self.totals.revision;
        let slot = region.slot_mut(place);
        slot.revision = self.totals.revision;
        (slot, &mut self.totals)
    }

    pub(super) fn remove(&mut self, square: [i64; 2]) {
        let (key, place) = locate(square);
        let Some(region) = self.regions.get_mut(&key).map(Arc::make_mut) else { return };
        region.remove(place);
        if region.slots.is_empty() {
            self.regions.remove(&key);
        }
    }
}

/// Names a slot that was written to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct SlotEdit {
    pub(super) square: [i64; 2],
    /// False if only what had recovered was freed, which nobody needs to hear of.
    pub(super) is_change: bool,
}

impl Table for TileTable {
    type Key = SlotEdit;

    fn catch_up(&mut self, newer: &Self, edited: &[SlotEdit]) {
        for &SlotEdit { square, is_change } in edited {
            let (key, place) = locate(square);
            let Some(newer_region) = newer.regions.get(&key) else {
                self.regions.remove(&key);
                continue;
            };
            // Replaying the changes in their order leaves the regions in it too.
            if is_change || !self.regions.contains_key(&key) {
                self.regions.entry(key).or_insert_with(Arc::default);
            }
            let region = Arc::make_mut(&mut self.regions[&key]);
            region.revision = newer_region.revision;
            match newer_region.find(place) {
                Ok(index) => region.slot_mut(place).clone_from(&newer_region.slots[index]),
                Err(_) => region.remove(place),
            }
        }
        self.totals = newer.totals;
    }
}
