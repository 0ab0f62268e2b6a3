//! The sparse tiles that hold the state. A tile is one page of texels, with a plane for each quantity in use.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use glam::DVec2;
use hashlink::LinkedHashMap;
use rustc_hash::FxBuildHasher;

use super::condition::{Condition, Weather};
use super::quantity::{FULL, Quantity, RecoveryCounters, to_share};
use crate::base::page::{PageKey, TEXELS, texel_at};
use crate::base::{SharedTable, Table};
use crate::field::Color;

/// One quantity over one tile.
#[derive(Clone)]
pub(super) struct Plane {
    values: [u16; TEXELS],
    /// The steps that had recovered when `values` were right.
    written_at: u64,
    /// The steps that will have recovered when everything that was ever in it is back at 0.
    empty_at: u64,
}

impl Plane {
    #[inline]
    fn loss(&self, recovered: u64) -> u16 {
        recovered.saturating_sub(self.written_at).min(FULL.into()) as u16
    }

    /// Its values once this many steps have recovered since the world began.
    pub(super) fn values_at(&self, recovered: u64) -> [u16; TEXELS] {
        let loss = self.loss(recovered);
        self.values.map(|value| value.saturating_sub(loss))
    }

    pub(super) fn get(&self, index: usize) -> u16 {
        self.values[index]
    }

    pub(super) fn set(&mut self, index: usize, value: u16) {
        self.values[index] = value;
        self.empty_at = self.empty_at.max(self.written_at + u64::from(value));
    }
}

/// sRGB for each texel, with the amount in alpha.
pub(super) type Paint = [[u8; 4]; TEXELS];

/// The state over one page. Clones share their planes until one is changed.
#[derive(Clone, Default)]
pub(super) struct Tile {
    planes: [Option<Arc<Plane>>; Quantity::COUNT],
    pub(super) paint: Option<Arc<Paint>>,
    /// The revision of its last change.
    revision: u64,
    /// One bit for each quantity that has an entry in the queue of expiries.
    queued: u8,
    /// Something was erased that would never have recovered, so the tile stays even when it holds nothing, to tell
    /// replicas.
    pub(super) is_tombstone: bool,
}

impl Tile {
    pub(super) fn plane(&self, quantity: Quantity) -> Option<&Plane> {
        self.planes[quantity as usize].as_deref()
    }

    /// One texel's stored value, less what has recovered.
    #[inline]
    pub(super) fn read(&self, quantity: Quantity, index: usize, counters: &RecoveryCounters) -> u16 {
        self.plane(quantity).map_or(0, |plane| plane.values[index].saturating_sub(plane.loss(counters.steps(quantity))))
    }

    /// Its paint, made if need be.
    pub(super) fn paint_mut(&mut self) -> &mut Paint {
        Arc::make_mut(self.paint.get_or_insert_with(|| Arc::new([[0; 4]; TEXELS])))
    }

    fn can_be_freed(&self) -> bool {
        self.queued == 0 && !self.is_tombstone && self.paint.is_none() && self.planes.iter().all(Option::is_none)
    }
}

/// All tiles by their squares, in order of their last change.
#[derive(Clone, Default)]
pub(super) struct TileTable {
    tiles: LinkedHashMap<[i64; 2], Tile, FxBuildHasher>,
    /// The number of changes so far.
    pub(super) revision: u64,
}

impl TileTable {
    pub(super) fn len(&self) -> usize {
        self.tiles.len()
    }

    pub(super) fn squares(&self) -> impl Iterator<Item = [i64; 2]> + '_ {
        self.tiles.keys().copied()
    }

    pub(super) fn get(&self, square: [i64; 2]) -> Option<&Tile> {
        self.tiles.get(&square)
    }

    /// The squares of the tiles that changed after this revision, newest first.
    pub(super) fn changed_since(&self, revision: u64) -> impl Iterator<Item = [i64; 2]> + '_ {
        self.tiles.iter().rev().take_while(move |(_, tile)| tile.revision > revision).map(|(&square, _)| square)
    }

    /// The quantities at one texel, each from 0 to 1.
    #[inline]
    fn shares<const N: usize>(&self, texel: [i64; 2], wanted: [Quantity; N], counters: &RecoveryCounters) -> [f32; N] {
        let (page, index) = PageKey::of_texel(0, texel);
        let Some(tile) = self.get(page.square) else { return [0.0; N] };
        wanted.map(|quantity| to_share(tile.read(quantity, index, counters)))
    }

    /// Everything at one point, under the water and snow that lie everywhere.
    pub(super) fn condition_at(&self, point: DVec2, counters: &RecoveryCounters, lying: Weather) -> Condition {
        let texel = texel_at(point);
        let [cut, wet, burn, snow, trample, heat] = self.shares(texel, Quantity::ALL, counters);
        let (page, index) = PageKey::of_texel(0, texel);
        let paint = self.get(page.square).and_then(|tile| tile.paint.as_ref());
        let [red, green, blue, amount] = paint.map_or([0; 4], |paint| paint[index]);
        Condition {
            cut,
            wet: wet.max(lying.rain),
            burn,
            snow: snow.max(lying.snow),
            trample,
            heat,
            paint: f32::from(amount) / 255.0,
            paint_color: Color::from_srgb([red, green, blue]),
        }
    }

    /// The tile, made if need be and recorded as changed.
    fn change(&mut self, square: [i64; 2]) -> &mut Tile {
        self.revision += 1;
        // `or_insert_with` moves an entry that exists to the back.
        let tile = self.tiles.entry(square).or_insert_with(Tile::default);
        tile.revision = self.revision;
        tile
    }
}

/// Names a tile that was written to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TileEdit {
    square: [i64; 2],
    /// False if only what had recovered was freed, which leaves the tile's place in the order.
    is_change: bool,
}

impl Table for TileTable {
    type Key = TileEdit;

    fn catch_up(&mut self, newer: &Self, edited: &[TileEdit]) {
        for &TileEdit { square, is_change } in edited {
            match newer.get(square) {
                // Replaying the changes in their order leaves the tiles in it too.
                Some(tile) if is_change => drop(self.tiles.insert(square, tile.clone())),
                Some(tile) => drop(self.tiles.replace(square, tile.clone())),
                None => drop(self.tiles.remove(&square)),
            }
        }
        self.revision = newer.revision;
    }
}

/// When to see whether a plane has emptied, so that its memory can be freed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Expiry {
    /// The steps that will have recovered by then.
    at: u64,
    square: [i64; 2],
}

/// The tiles, with the counters that they recover by.
#[derive(Default)]
pub(super) struct Tiles {
    pub(super) table: SharedTable<TileTable>,
    pub(super) counters: RecoveryCounters,
    /// For each quantity, soonest first.
    expiries: [BinaryHeap<Reverse<Expiry>>; Quantity::COUNT],
}

impl Tiles {
    pub(super) fn get(&self, square: [i64; 2]) -> Option<&Tile> {
        self.table.get(square)
    }

    /// The quantities at one texel, each from 0 to 1.
    #[inline]
    pub(super) fn shares<const N: usize>(&self, texel: [i64; 2], wanted: [Quantity; N]) -> [f32; N] {
        self.table.shares(texel, wanted, &self.counters)
    }

    /// The tile, made if need be and recorded as changed.
    pub(super) fn change(&mut self, square: [i64; 2]) -> &mut Tile {
        self.table.edit(TileEdit { square, is_change: true }).change(square)
    }

    /// The plane, made if need be, recorded as changed, and holding its values as of now.
    pub(super) fn change_plane(&mut self, square: [i64; 2], quantity: Quantity) -> &mut Plane {
        let now = self.counters.steps(quantity);
        let tile = self.table.edit(TileEdit { square, is_change: true }).change(square);
        if tile.queued & quantity.bit() == 0 {
            tile.queued |= quantity.bit();
            self.expiries[quantity as usize].push(Reverse(Expiry { at: now + 1, square }));
        }
        let blank = || Arc::new(Plane { values: [0; TEXELS], written_at: now, empty_at: now });
        let plane = Arc::make_mut(tile.planes[quantity as usize].get_or_insert_with(blank));
        if plane.written_at != now {
            plane.values = plane.values_at(now);
            plane.written_at = now;
        }
        plane
    }

    /// Empties a tile, keeping the record that it changed.
    pub(super) fn wipe(&mut self, square: [i64; 2]) {
        let tile = self.change(square);
        tile.planes = Default::default();
        tile.paint = None;
        tile.is_tombstone = true;
    }

    /// Frees the planes that have recovered, and the tiles that are left with none.
    pub(super) fn expire(&mut self) {
        for quantity in Quantity::ALL {
            let now = self.counters.steps(quantity);
            let queue = &mut self.expiries[quantity as usize];
            while let Some(&Reverse(Expiry { at, square })) = queue.peek()
                && at <= now
            {
                queue.pop();
                let Some(tile) = self.table.get(square) else { continue };
                if let Some(plane) = tile.plane(quantity).filter(|plane| plane.empty_at > now) {
                    queue.push(Reverse(Expiry { at: plane.empty_at, square }));
                    continue;
                }
                let tiles = &mut self.table.edit(TileEdit { square, is_change: false }).tiles;
                let Some(tile) = tiles.get_mut(&square) else { continue };
                tile.planes[quantity as usize] = None;
                tile.queued &= !quantity.bit();
                if tile.can_be_freed() {
                    tiles.remove(&square);
                }
            }
        }
    }
}
