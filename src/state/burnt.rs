//! Which texels are too burnt to catch, as one bit each. The tiles would take far longer to answer.

use rustc_hash::FxHashMap;

use super::quantity::{FULL, Quantity, RecoveryCounters};
use super::sites::{PageNumbers, REACH, Site, Surroundings, TexelBits};
use super::sparks::HOPS;
use super::table::TileTable;
use super::tile::Tile;
use crate::base::page::PAGE_TEXELS;

/// Burnt grass is fuel again once its `burn` has fallen below this, which is a half, and it has cooled.
const LEAST_BURNT: u16 = FULL / 2 + 1;

/// The texels along the edge of some [`Surroundings`].
const SPAN: usize = 2 * REACH + 1;

/// For each row of the surroundings, and each way that its bits may be set, the hops that end on a set one.
const HOPS_ONTO: [[u16; 1 << SPAN]; SPAN] = {
    let mut table = [[0; 1 << SPAN]; SPAN];
    let mut hop = 0;
    while hop < HOPS.len() {
        let column = (HOPS[hop][0] + REACH as i8) as usize;
        let row = (HOPS[hop][1] + REACH as i8) as usize;
        let mut bits = 0;
        while bits < 1 << SPAN {
            table[row][bits] |= ((bits >> column & 1) << hop) as u16;
            bits += 1;
        }
        hop += 1;
    }
    table
};

/// What the bits are worked out from.
#[derive(Clone, Copy)]
pub(super) struct Scars<'a> {
    pub(super) pages: &'a PageNumbers,
    pub(super) table: &'a TileTable,
    pub(super) counters: &'a RecoveryCounters,
}

/// Some bits are right until more steps of burn than this have recovered, or of heat.
#[derive(Clone, Copy)]
struct Expiry {
    burn_steps: u64,
    heat_steps: u64,
}

impl Default for Expiry {
    fn default() -> Self {
        Self { burn_steps: u64::MAX, heat_steps: u64::MAX }
    }
}

impl Expiry {
    /// Takes in the bit of a texel that is burnt by one of these values.
    #[inline]
    fn include(&mut self, burn: u16, heat: u16, counters: &RecoveryCounters) {
        if burn >= LEAST_BURNT {
            self.burn_steps = self.burn_steps.min(counters.steps(Quantity::Burn) + u64::from(burn - LEAST_BURNT));
        } else {
            self.heat_steps = self.heat_steps.min(counters.steps(Quantity::Heat) + u64::from(heat - 1));
        }
    }

    fn sooner(self, other: Self) -> Self {
        Self { burn_steps: self.burn_steps.min(other.burn_steps), heat_steps: self.heat_steps.min(other.heat_steps) }
    }

    fn has_passed(self, counters: &RecoveryCounters) -> bool {
        counters.steps(Quantity::Burn) > self.burn_steps || counters.steps(Quantity::Heat) > self.heat_steps
    }
}

/// The bits of one tile.
#[derive(Default)]
struct BurntTile {
    bits: TexelBits,
    expiry: Expiry,
}

impl BurntTile {
    fn of(tile: &Tile, counters: &RecoveryCounters) -> Self {
        let mut burnt = Self::default();
        if tile.plane(Quantity::Burn).is_none() && tile.plane(Quantity::Heat).is_none() {
            return burnt;
        }
        let [burns, heats] = [Quantity::Burn, Quantity::Heat].map(|quantity| tile.values(quantity, counters));
        for (index, (&burn, &heat)) in burns.iter().zip(&heats).enumerate() {
            if burn >= LEAST_BURNT || heat > 0 {
                burnt.bits[index / PAGE_TEXELS] |= 1 << (index % PAGE_TEXELS);
                burnt.expiry.include(burn, heat, counters);
            }
        }
        burnt
    }
}

/// The tiles that fire has lately asked about. It is worked out from the settled tiles, so any of it may be forgotten.
/// All of it has to be when the pages get new numbers.
#[derive(Default)]
pub(super) struct BurntMap {
    /// By the number of their page.
    tiles: Vec<Option<Box<BurntTile>>>,
    /// The numbers of those that were worked out.
    pages: FxHashMap<[i64; 2], u32>,
    /// No tile's is sooner.
    expiry: Expiry,
}

impl BurntMap {
    /// Call it before a tick's first question. The clock may not have gone back since [`Self::forget_all`].
    pub(super) fn begin_tick(&mut self, counters: &RecoveryCounters) {
        if self.expiry.has_passed(counters) {
            for tile in &mut self.tiles {
                tile.take_if(|tile| tile.expiry.has_passed(counters));
            }
            self.expiry = self.tiles.iter().flatten().map(|tile| tile.expiry).fold(Expiry::default(), Expiry::sooner);
        }
        // For whatever catches in this tick.
        self.expiry.include(FULL, FULL, counters);
    }

    pub(super) fn forget(&mut self, square: [i64; 2]) {
        if let Some(page) = self.pages.remove(&square) {
            self.tiles[page as usize] = None;
        }
    }

    pub(super) fn forget_all(&mut self) {
        *self = Self::default();
    }

    /// Notes a texel that has just caught.
    #[inline]
    pub(super) fn insert(&mut self, site: Site, counters: &RecoveryCounters) {
        if let Some(Some(tile)) = self.tiles.get_mut(site.page as usize) {
            site.add_to(&mut tile.bits);
            tile.expiry.include(FULL, FULL, counters);
        }
    }

    #[inline(always)]
    fn row(&mut self, page: u32, row: usize, scars: Scars<'_>) -> u32 {
        match self.tiles.get(page as usize) {
            Some(Some(tile)) => tile.bits[row],
            _ => self.work_out(page, scars.pages, scars.table, scars.counters)[row],
        }
    }

    #[cold]
    fn work_out(
        &mut self,
        page: u32,
        pages: &PageNumbers,
        table: &TileTable,
        counters: &RecoveryCounters,
    ) -> &TexelBits {
        let square = pages.square(page);
        let tile = BurntTile::of(table.settled(square), counters);
        self.expiry = self.expiry.sooner(tile.expiry);
        self.pages.insert(square, page);
        self.tiles.resize_with(self.tiles.len().max(page as usize + 1), || None);
        &self.tiles[page as usize].insert(Box::new(tile)).bits
    }

    #[inline(always)]
    pub(super) fn contains(&mut self, site: Site, scars: Scars<'_>) -> bool {
        self.row(site.page, site.row(), scars) >> site.column() & 1 == 1
    }

    /// A bit for each of [`HOPS`] from the middle of some surroundings that ends on a burnt texel.
    #[inline(always)]
    pub(super) fn hops_onto_burnt(&mut self, around: &Surroundings, scars: Scars<'_>) -> u16 {
        let mut hops = 0;
        for (row, hops_onto) in (around.row..).zip(&HOPS_ONTO) {
            let [left, right] = around.pages[row / PAGE_TEXELS % 2];
            let left = self.row(left, row % PAGE_TEXELS, scars);
            let right = self.row(right, row % PAGE_TEXELS, scars);
            let both = u64::from(left) | u64::from(right) << PAGE_TEXELS;
            hops |= hops_onto[(both >> around.column) as usize % hops_onto.len()];
        }
        hops
    }
}
