//! Sparse tiles whose values recover without being visited.
//!
//! One counter for each quantity says how much has recovered since the world began. A plane remembers
//! the counter at its last change, so its values now are the stored ones less the difference.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashlink::LinkedHashMap;
use rustc_hash::FxBuildHasher;

use crate::base::page::{PageKey, TEXELS};

/// The stored value that stands for 1.
pub(crate) const FULL: u16 = u16::MAX;
/// The counters carry this many bits below a stored step, so that slow recovery adds up.
pub(super) const FRACTION_BITS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Cut,
    Wet,
    Burn,
    Snow,
    Trample,
    /// 1 when a texel catches fire, and 0 once it has burnt out.
    Heat,
}

impl Quantity {
    pub(crate) const ALL: [Self; 6] = [Self::Cut, Self::Wet, Self::Burn, Self::Snow, Self::Trample, Self::Heat];
}

pub(super) struct Plane {
    values: [u16; TEXELS],
    mark: u64,
    /// The mark by which everything that was ever in it has recovered.
    expiry: u64,
}

impl Plane {
    #[inline]
    fn loss(&self, mark: u64) -> u16 {
        mark.saturating_sub(self.mark).min(FULL.into()) as u16
    }

    pub(super) fn values_at(&self, mark: u64) -> [u16; TEXELS] {
        let loss = self.loss(mark);
        self.values.map(|value| value.saturating_sub(loss))
    }

    pub(super) fn get(&self, index: usize) -> u16 {
        self.values[index]
    }

    pub(super) fn set(&mut self, index: usize, value: u16) {
        self.values[index] = value;
        self.expiry = self.expiry.max(self.mark + u64::from(value));
    }
}

#[derive(Default)]
pub(crate) struct Tile {
    pub(super) planes: [Option<Box<Plane>>; 6],
    /// sRGB, with the amount in alpha.
    pub(crate) paint: Option<Box<[[u8; 4]; TEXELS]>>,
    pub(super) revision: u64,
    /// One bit for each quantity that has an entry in the queue of expiries.
    queued: u8,
    /// Something was erased that would never have recovered, so replicas have to be told of this tile
    /// even when it holds nothing.
    pub(super) kept: bool,
}

impl Tile {
    pub(crate) fn is_blank(&self) -> bool {
        self.paint.is_none() && self.planes.iter().all(Option::is_none)
    }
}

/// The mark at which to look at a tile again, soonest first.
type Expiry = Reverse<(u64, [i64; 2])>;

#[derive(Default)]
pub(crate) struct Tiles {
    /// In order of their last change.
    pub(super) by_change: LinkedHashMap<[i64; 2], Tile, FxBuildHasher>,
    pub(super) recovered: [u64; 6],
    pub(super) revision: u64,
    expiries: [BinaryHeap<Expiry>; 6],
}

impl Tiles {
    /// How much of a quantity has recovered since the world began, in stored steps.
    #[inline]
    pub(crate) fn mark(&self, quantity: Quantity) -> u64 {
        self.recovered[quantity as usize] >> FRACTION_BITS
    }

    pub(crate) fn tile(&self, square: [i64; 2]) -> Option<&Tile> {
        self.by_change.get(&square)
    }

    #[inline]
    pub(crate) fn read(&self, tile: &Tile, quantity: Quantity, index: usize) -> u16 {
        let plane = tile.planes[quantity as usize].as_deref();
        plane.map_or(0, |plane| plane.values[index].saturating_sub(plane.loss(self.mark(quantity))))
    }

    /// The quantities at one texel, each from 0 to 1.
    #[inline]
    pub(super) fn levels<const N: usize>(&self, texel: [i64; 2], quantities: [Quantity; N]) -> [f32; N] {
        let (page, index) = PageKey::of_texel(0, texel);
        let level = |tile, quantity| f32::from(self.read(tile, quantity, index)) / f32::from(FULL);
        self.tile(page.square).map_or([0.0; N], |tile| quantities.map(|quantity| level(tile, quantity)))
    }

    /// The tile, made if need be and recorded as changed.
    pub(super) fn change(&mut self, square: [i64; 2]) -> &mut Tile {
        self.revision += 1;
        Self::touch(&mut self.by_change, square, self.revision)
    }

    fn touch(tiles: &mut LinkedHashMap<[i64; 2], Tile, FxBuildHasher>, square: [i64; 2], revision: u64) -> &mut Tile {
        // `or_insert_with` moves an entry that exists to the back.
        let tile = tiles.entry(square).or_insert_with(Tile::default);
        tile.revision = revision;
        tile
    }

    /// The plane, made if need be, recorded as changed, and holding its values as of now.
    pub(super) fn change_plane(&mut self, square: [i64; 2], quantity: Quantity) -> &mut Plane {
        let (mark, slot) = (self.mark(quantity), quantity as usize);
        self.revision += 1;
        let tile = Self::touch(&mut self.by_change, square, self.revision);
        if tile.queued & 1 << slot == 0 {
            tile.queued |= 1 << slot;
            self.expiries[slot].push(Reverse((mark + 1, square)));
        }
        let plane =
            tile.planes[slot].get_or_insert_with(|| Box::new(Plane { values: [0; TEXELS], mark, expiry: mark }));
        if plane.mark != mark {
            (plane.values, plane.mark) = (plane.values_at(mark), mark);
        }
        plane
    }

    /// Empties a tile, keeping the record that it changed.
    pub(super) fn wipe(&mut self, square: [i64; 2]) {
        let tile = self.change(square);
        (tile.planes, tile.paint, tile.kept) = (Default::default(), None, true);
    }

    /// Frees the planes that have recovered, and the tiles that are left with none.
    pub(super) fn expire(&mut self) {
        for quantity in Quantity::ALL {
            let (mark, slot) = (self.mark(quantity), quantity as usize);
            while let Some(&Reverse((_, square))) = self.expiries[slot].peek().filter(|next| next.0.0 <= mark) {
                self.expiries[slot].pop();
                let Some(tile) = self.by_change.get_mut(&square) else { continue };
                match tile.planes[slot].as_ref().map(|plane| plane.expiry) {
                    Some(expiry) if expiry > mark => self.expiries[slot].push(Reverse((expiry, square))),
                    _ => (tile.planes[slot], tile.queued) = (None, tile.queued & !(1 << slot)),
                }
                if tile.queued == 0 && tile.is_blank() && !tile.kept {
                    self.by_change.remove(&square);
                }
            }
        }
    }

    pub(crate) fn changed_since(&self, revision: u64) -> impl Iterator<Item = [i64; 2]> + '_ {
        self.by_change.iter().rev().take_while(move |(_, tile)| tile.revision > revision).map(|(&square, _)| square)
    }
}
