//! Finds tiles by place, and by when they changed.
//!
//! Tiles are grouped in *regions* of 8 × 8. A copy of the table shares the regions, so it is cheap however many tiles
//! there are, and a search for changes passes over a quiet region in one step.

use std::cmp::Reverse;
use std::sync::Arc;

use glam::DVec2;
use hashlink::LinkedHashMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::condition::Condition;
use super::extras::ExtraPlane;
use super::layer_tile::LayerTile;
use super::tile::{CHANNELS, Tile};
use crate::base::page::{PageKey, TILE_SIZE, texel_at};
use crate::base::{Area, Table, hash};
use crate::field::LayerRules;
use crate::state::basics::{Moment, Quantity, RecoveryCounters, Weather};

/// A region is 2³ tiles wide, so that one `u64` has a bit for each.
const REGION_BITS: u32 = 3;
const REGION_SIDE: i64 = 1 << REGION_BITS;

/// The region that holds a square, and the square's place in it, row by row.
#[inline]
fn locate([x, z]: [i64; 2]) -> ([i64; 2], u32) {
    let place = z.rem_euclid(REGION_SIDE) * REGION_SIDE + x.rem_euclid(REGION_SIDE);
    ([x >> REGION_BITS, z >> REGION_BITS], place as u32)
}

/// A moment in the state's history of changes. The default is before all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Revision(pub u64);

/// All that is known of one square.
#[derive(Clone, Default)]
pub(crate) struct Entry {
    /// The committed tile.
    pub(crate) tile: Tile,
    /// The same with the strokes on top that are not yet committed, if there are any.
    pub(crate) provisional: Option<Arc<Tile>>,
    /// The revision of its last change.
    pub(crate) revision: u64,
    /// Whether a value fell faster than by recovery. If so, the entry stays as a tombstone once it is blank, so that
    /// whoever holds an older copy learns that it was cleared.
    pub(crate) was_lowered: bool,
}

impl Entry {
    /// The tile that the game sees.
    #[inline]
    pub(crate) fn shown(&self) -> &Tile {
        self.provisional.as_deref().unwrap_or(&self.tile)
    }

    #[inline]
    pub(crate) fn is_blank(&self) -> bool {
        self.provisional.is_none() && self.tile.held_channels() == 0
    }
}

#[derive(Clone, Default)]
struct Region {
    /// A bit for each place that has an entry.
    occupied: u64,
    /// In order of place.
    entries: Vec<Entry>,
    /// The revision of its last change.
    revision: u64,
}

impl Region {
    /// Where a place's entry is, or else where it would go.
    #[inline]
    fn find(&self, place: u32) -> Result<usize, usize> {
        let before = (self.occupied & ((1 << place) - 1)).count_ones() as usize;
        if self.occupied & (1 << place) != 0 { Ok(before) } else { Err(before) }
    }

    #[inline]
    fn entry_mut(&mut self, place: u32) -> &mut Entry {
        let index = self.find(place).unwrap_or_else(|index| {
            self.occupied |= 1 << place;
            self.entries.insert(index, Entry::default());
            index
        });
        &mut self.entries[index]
    }

    fn remove(&mut self, place: u32) {
        if let Ok(index) = self.find(place) {
            self.occupied &= !(1 << place);
            self.entries.remove(index);
        }
    }

    /// Its entries with their squares, if it lies at this column and row among the regions.
    fn iter(&self, [column, row]: [i64; 2]) -> impl Iterator<Item = ([i64; 2], &Entry)> {
        let places = (0..REGION_SIDE * REGION_SIDE).filter(|place| self.occupied & (1 << place) != 0);
        let square = move |place| [column * REGION_SIDE + place % REGION_SIDE, row * REGION_SIDE + place / REGION_SIDE];
        places.map(square).zip(&self.entries)
    }
}

/// A table's running counts.
#[derive(Clone, Default)]
pub(crate) struct Totals {
    /// The number of changes so far.
    pub(crate) revision: u64,
    /// Changes up to this revision may have been forgotten, with their tombstones.
    pub(crate) forgotten: u64,
    /// The entries that are not blank.
    pub(crate) tiles: usize,
    /// How many tiles hold each channel, leaving provisional tiles out.
    pub(crate) channels: [usize; CHANNELS],
    /// The arrays of texels in their extra planes: in all of those, and in the lasting ones.
    pub(crate) extra_arrays: usize,
    pub(crate) lasting_arrays: usize,
    /// How many extra planes each [layer](crate::state::basics::PlaneId::layer) has in the tiles that are shown.
    pub(crate) extra_planes: FxHashMap<Option<u32>, usize>,
}

impl Totals {
    /// Adds an entry's extra planes to the counts, or with -1 takes them off.
    pub(super) fn count_extras(&mut self, entry: &Entry, sign: isize) {
        for plane in entry.tile.extras.iter() {
            let arrays = sign * plane.arrays() as isize;
            self.extra_arrays = self.extra_arrays.wrapping_add_signed(arrays);
            self.lasting_arrays = self.lasting_arrays.wrapping_add_signed(if plane.is_lasting() { arrays } else { 0 });
        }
        for plane in entry.shown().extras.iter() {
            let count = self.extra_planes.entry(plane.id.layer).or_default();
            *count = count.wrapping_add_signed(sign);
            if *count == 0 {
                self.extra_planes.remove(&plane.id.layer);
            }
        }
    }
}

/// Every entry.
#[derive(Clone, Default)]
pub(crate) struct TileTable {
    /// In order of their last change.
    regions: LinkedHashMap<[i64; 2], Arc<Region>, FxBuildHasher>,
    pub(crate) totals: Totals,
}

impl TileTable {
    #[inline]
    pub(crate) fn entry(&self, square: [i64; 2]) -> Option<&Entry> {
        let (key, place) = locate(square);
        let region = self.regions.get(&key)?;
        region.find(place).ok().map(|index| &region.entries[index])
    }

    /// The tile that the game sees.
    #[inline]
    pub(crate) fn shown(&self, square: [i64; 2]) -> &Tile {
        self.entry(square).map_or(Tile::BLANK, Entry::shown)
    }

    /// The tile without the strokes that are not yet committed.
    #[inline]
    pub(crate) fn committed(&self, square: [i64; 2]) -> &Tile {
        self.entry(square).map_or(Tile::BLANK, |entry| &entry.tile)
    }

    /// What the game sees at a point: of one layer, or with `None` what all layers share.
    #[inline]
    pub(crate) fn condition(
        &self,
        point: DVec2,
        layer: Option<LayerRules>,
        counters: &RecoveryCounters,
        lying: Weather,
    ) -> Condition {
        let (page, index) = PageKey::of_texel(0, texel_at(point));
        LayerTile::new(self.shown(page.square), counters, layer).condition(index, lying)
    }

    /// Whether any tile that the game sees in an area has an extra plane of the layer with this key.
    pub(crate) fn has_marks_in(&self, layer: u32, area: Area) -> bool {
        let corners = [area.min, area.max].map(|corner| (corner / TILE_SIZE).floor().as_i64vec2().into());
        let is_marked = |(square, entry): ([i64; 2], &Entry)| {
            entry.shown().extras.iter().any(|plane| plane.id.layer == Some(layer))
                && PageKey { level: 0, square }.area().touches(area)
        };
        let regions = (area.size() / (TILE_SIZE * REGION_SIDE as f64)).element_product();
        self.totals.extra_planes.contains_key(&Some(layer))
            && match regions > self.regions.len() as f64 {
                true => self.iter().any(is_marked),
                false => self.changed_near(corners, 0).any(is_marked),
            }
    }

    pub(crate) fn revision(&self) -> Revision {
        Revision(self.totals.revision)
    }

    /// Whether it still has the tombstone of every tile that was cleared after `since`.
    pub(crate) fn remembers(&self, since: Revision) -> bool {
        since.0 >= self.totals.forgotten
    }

    /// Every entry, in no useful order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = ([i64; 2], &Entry)> {
        self.regions.iter().flat_map(|(&key, region)| region.iter(key))
    }

    /// The entries that changed after this revision, with the newest region first.
    pub(crate) fn changed_by_region(&self, revision: u64) -> impl Iterator<Item = ([i64; 2], &Entry)> {
        let regions = self.regions.iter().rev().take_while(move |(_, region)| region.revision > revision);
        regions.flat_map(|(&key, region)| region.iter(key)).filter(move |(_, entry)| entry.revision > revision)
    }

    /// The squares that changed after this revision, newest first.
    pub(crate) fn changed_since(&self, revision: u64) -> impl Iterator<Item = [i64; 2]> + use<> {
        let entries = self.changed_by_region(revision);
        let mut changed: Vec<_> = entries.map(|(square, entry)| (Reverse(entry.revision), square)).collect();
        changed.sort_unstable();
        changed.into_iter().map(|(_, square)| square)
    }

    /// The entries that changed after this revision, in the regions that reach the squares from `first` to `last`.
    pub(crate) fn changed_near(
        &self,
        [first, last]: [[i64; 2]; 2],
        revision: u64,
    ) -> impl Iterator<Item = ([i64; 2], &Entry)> {
        let ([least_x, least_z], _) = locate(first);
        let ([most_x, most_z], _) = locate(last);
        let keys = (least_z..=most_z).flat_map(move |z| (least_x..=most_x).map(move |x| [x, z]));
        let regions = keys.filter_map(|key| Some((key, self.regions.get(&key)?)));
        let changed = regions.filter(move |(_, region)| region.revision > revision);
        changed.flat_map(|(key, region)| region.iter(key)).filter(move |(_, entry)| entry.revision > revision)
    }

    /// Hashes a moment's tick and weather, and the committed tiles that an area touches.
    pub(crate) fn digest(&self, moment: &Moment, area: Area) -> u64 {
        let Moment { tick, counters, rain, snow, .. } = *moment;
        let weather = [rain.falling, rain.lying, snow.falling, snow.lying].map(u64::from);
        let of_tile = |square: [i64; 2], tile: &Tile| {
            let values = Quantity::ALL.into_iter().flat_map(|quantity| tile.values(quantity, &counters)).map(u64::from);
            let paint = tile.paint.iter().flat_map(|paint| paint.map(u32::from_le_bytes)).map(u64::from);
            let extras = tile.extras.visible(&counters).map(|plane| digest_of(plane, &counters));
            square.map(|along| along as u64).into_iter().chain(values).chain(paint).chain(extras).fold(0, hash::combine)
        };
        let tiles = self.iter().filter(|&(square, entry)| {
            let is_inside = !PageKey { level: 0, square }.area().intersection(area).is_empty();
            is_inside && entry.tile.visible_channels(&counters) != 0
        });
        // A sum, since the tiles come in any order.
        let hashes = tiles.map(|(square, entry)| of_tile(square, &entry.tile));
        hashes.fold(weather.into_iter().fold(tick, hash::combine), u64::wrapping_add)
    }

    /// The entry, made if need be. A change gives it the next revision.
    #[inline]
    pub(crate) fn entry_mut(&mut self, edit: EntryEdit) -> (&mut Entry, &mut Totals) {
        let (key, place) = locate(edit.square);
        if !edit.is_change && self.regions.contains_key(&key) {
            return (Arc::make_mut(&mut self.regions[&key]).entry_mut(place), &mut self.totals);
        }
        self.totals.revision += 1;
        // `or_insert_with` moves an entry that exists to the back.
        let region = Arc::make_mut(self.regions.entry(key).or_insert_with(Arc::default));
        region.revision = self.totals.revision;
        let entry = region.entry_mut(place);
        entry.revision = self.totals.revision;
        (entry, &mut self.totals)
    }

    pub(crate) fn remove(&mut self, square: [i64; 2]) {
        let (key, place) = locate(square);
        let Some(region) = self.regions.get_mut(&key).map(Arc::make_mut) else { return };
        region.remove(place);
        if region.entries.is_empty() {
            self.regions.remove(&key);
        }
    }
}

fn digest_of(plane: &ExtraPlane, counters: &RecoveryCounters) -> u64 {
    // Its rate is left out, as those of the shared quantities are.
    let heading = [plane.id.code().into(), plane.id.layer.unwrap_or(0)];
    let marks = plane.marks(counters);
    let numbers = heading.into_iter().chain(marks.as_flattened().iter().map(|&number| number.into()));
    numbers.map(u64::from).fold(0, hash::combine)
}

/// Names an entry that was written to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct EntryEdit {
    pub(crate) square: [i64; 2],
    /// False if only what had recovered was freed, which nobody needs to hear of.
    pub(crate) is_change: bool,
}

impl Table for TileTable {
    type Key = EntryEdit;

    fn catch_up(&mut self, newer: &Self, edited: &[EntryEdit]) {
        for &EntryEdit { square, is_change } in edited {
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
                Ok(index) => region.entry_mut(place).clone_from(&newer_region.entries[index]),
                Err(_) => region.remove(place),
            }
        }
        self.totals.clone_from(&newer.totals);
    }
}
