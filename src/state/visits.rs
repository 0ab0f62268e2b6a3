//! What fire notes of each page that it visits in one tick, so that it reads and writes the page's tile only once.
//!
//! Until [`Visits::end`], the tiles lack some of what has caught. The map of burnt texels has it all.

use super::fuel::FuelMap;
use super::quantity::{Quantity, RecoveryCounters};
use super::sites::{PageNumbers, Site, TexelBits};
use super::table::TileTable;
use super::tiles::Tiles;
use crate::base::set_bits;

/// What a texel that catches has in full.
pub(super) const FIRE_QUANTITIES: [Quantity; 2] = [Quantity::Burn, Quantity::Heat];
/// What slows a fire, and is dried by it.
pub(super) const MOISTURE: [Quantity; 2] = [Quantity::Wet, Quantity::Snow];

pub(super) struct Visit {
    page: u32,
    /// Whether its tile has planes for all of [`FIRE_QUANTITIES`], so that catching takes no memory.
    pub(super) is_alight: bool,
    /// Whether its tile has a plane of [`MOISTURE`].
    pub(super) may_be_moist: bool,
    /// Texels that are sure to be dry, uncut fuel. Others may be too.
    pub(super) tinder: TexelBits,
    caught: TexelBits,
    /// A bit for each row in which any has caught.
    caught_rows: u32,
}

impl Visit {
    #[inline]
    pub(super) fn catch(&mut self, site: Site) {
        site.add_to(&mut self.caught);
        self.caught_rows |= 1 << site.row();
    }
}

#[derive(Default)]
pub(super) struct Visits {
    visits: Vec<Visit>,
    /// By the number of a page, the place of its visit. It may be left over from an earlier tick.
    places: Vec<u32>,
}

impl Visits {
    /// The visit to a page, begun if need be.
    #[inline(always)]
    pub(super) fn to(
        &mut self,
        page: u32,
        pages: &PageNumbers,
        table: &TileTable,
        fuel: &mut impl FuelMap,
    ) -> &mut Visit {
        let place = self.places.get(page as usize).map(|&place| place as usize);
        match place.filter(|&place| self.visits.get(place).is_some_and(|visit| visit.page == page)) {
            Some(place) => &mut self.visits[place],
            None => self.begin(page, pages.square(page), table, fuel),
        }
    }

    #[inline(never)]
    fn begin(&mut self, page: u32, square: [i64; 2], table: &TileTable, fuel: &mut impl FuelMap) -> &mut Visit {
        let tile = table.settled(square);
        let has = |&quantity: &Quantity| tile.plane(quantity).is_some();
        let may_be_moist = MOISTURE.iter().any(has);
        let is_marked = may_be_moist || has(&Quantity::Cut);
        self.places.resize(self.places.len().max(page as usize + 1), 0);
        self.places[page as usize] = self.visits.len() as u32;
        self.visits.push_mut(Visit {
            page,
            is_alight: FIRE_QUANTITIES.iter().all(has),
            may_be_moist,
            tinder: if is_marked { TexelBits::default() } else { fuel.sure_fuel(square) },
            caught: TexelBits::default(),
            caught_rows: 0,
        })
    }

    /// Writes what has caught into the tiles, and forgets the rest.
    pub(super) fn end(&mut self, pages: &PageNumbers, tiles: &mut Tiles, counters: &RecoveryCounters) {
        for visit in self.visits.iter().filter(|visit| visit.caught_rows != 0) {
            tiles.raise(pages.square(visit.page), |tile| {
                for quantity in FIRE_QUANTITIES {
                    let plane = tile.plane_mut(quantity, counters);
                    for row in set_bits(visit.caught_rows.into()) {
                        plane.fill(row, visit.caught[row]);
                    }
                }
            });
        }
        self.visits.clear();
    }
}
