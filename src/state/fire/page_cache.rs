//! A write-back cache of the pages that fire touches in one tick, so that it reads and writes each tile only once.
//!
//! Until [`PageCache::flush`], the tiles lack some of the texels that have caught fire. The burnt map has them all.

use super::texel_ids::{PageIds, TexelBits, TexelId};
use crate::base::set_bits;
use crate::state::basics::{FuelMap, Quantity, RecoveryCounters};
use crate::state::tiles::{TileStore, TileTable};

/// The quantities that are set to 1 when a texel catches fire.
pub(super) const FIRE_QUANTITIES: [Quantity; 2] = [Quantity::Burn, Quantity::Heat];
/// The quantities that slow a fire, and that it dries.
pub(super) const MOISTURE: [Quantity; 2] = [Quantity::Wet, Quantity::Snow];

pub(super) struct CachedPage {
    page: u32,
    /// Whether its tile has planes for all of [`FIRE_QUANTITIES`], so that catching takes no memory.
    pub(super) is_alight: bool,
    /// Whether its tile has a plane of [`MOISTURE`].
    pub(super) may_be_moist: bool,
    /// Texels that are sure to be dry, uncut fuel. Others may be too.
    pub(super) dry_fuel: TexelBits,
    caught: TexelBits,
    /// A bit for each row in which a texel has caught fire.
    caught_rows: u32,
}

impl CachedPage {
    #[inline]
    pub(super) fn catch(&mut self, id: TexelId) {
        id.add_to(&mut self.caught);
        self.caught_rows |= 1 << id.row();
    }
}

#[derive(Default)]
pub(super) struct PageCache {
    cached: Vec<CachedPage>,
    /// For each page number, its index in `cached`. An index may be left over from an earlier tick.
    places: Vec<u32>,
}

impl PageCache {
    /// A page, which is loaded if need be.
    #[inline(always)]
    pub(super) fn get(
        &mut self,
        page: u32,
        pages: &PageIds,
        table: &TileTable,
        fuel: &mut impl FuelMap,
    ) -> &mut CachedPage {
        let place = self.places.get(page as usize).map(|&place| place as usize);
        match place.filter(|&place| self.cached.get(place).is_some_and(|cached| cached.page == page)) {
            Some(place) => &mut self.cached[place],
            None => self.load(page, pages.square(page), table, fuel),
        }
    }

    #[inline(never)]
    fn load(&mut self, page: u32, square: [i64; 2], table: &TileTable, fuel: &mut impl FuelMap) -> &mut CachedPage {
        let tile = table.committed(square);
        let has = |&quantity: &Quantity| tile.plane(quantity).is_some();
        let may_be_moist = MOISTURE.iter().any(has);
        let is_marked = may_be_moist || has(&Quantity::Cut) || !tile.extras.is_empty();
        self.places.resize(self.places.len().max(page as usize + 1), 0);
        self.places[page as usize] = self.cached.len() as u32;
        self.cached.push_mut(CachedPage {
            page,
            is_alight: FIRE_QUANTITIES.iter().all(has),
            may_be_moist,
            dry_fuel: if is_marked { TexelBits::default() } else { fuel.known_fuel(square) },
            caught: TexelBits::default(),
            caught_rows: 0,
        })
    }

    /// Writes the texels that have caught fire into the tiles, and empties the cache.
    pub(super) fn flush(&mut self, pages: &PageIds, tiles: &mut TileStore, counters: &RecoveryCounters) {
        for cached in self.cached.iter().filter(|cached| cached.caught_rows != 0) {
            tiles.raise(pages.square(cached.page), |tile| {
                for quantity in FIRE_QUANTITIES {
                    let plane = tile.plane_mut(quantity, counters);
                    for row in set_bits(cached.caught_rows.into()) {
                        plane.fill(row, cached.caught[row]);
                    }
                }
            });
        }
        self.cached.clear();
    }
}
