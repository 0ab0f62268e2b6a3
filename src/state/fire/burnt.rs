//! A cache of which texels are too burnt to catch fire, at one bit each. Reading the tiles would take far longer.

use rustc_hash::FxHashMap;

use super::sparks::DIRECTIONS;
use super::texel_ids::{Neighbourhood, PageIds, REACH, TexelBits, TexelId};
use crate::base::page::PAGE_TEXELS;
use crate::state::basics::{FULL, LEAST_BURNT, Quantity, RecoveryCounters};
use crate::state::tiles::{Tile, TileTable};

/// The width of a [`Neighbourhood`], in texels.
const SPAN: usize = 2 * REACH + 1;

/// Given a row of a neighbourhood and its burnt bits, this has a bit for each direction that ends on a burnt texel.
const DIRECTIONS_ONTO: [[u16; 1 << SPAN]; SPAN] = {
    let mut table = [[0; 1 << SPAN]; SPAN];
    let mut direction = 0;
    while direction < DIRECTIONS.len() {
        let column = (DIRECTIONS[direction][0] + REACH as i8) as usize;
        let row = (DIRECTIONS[direction][1] + REACH as i8) as usize;
        let mut bits = 0;
        while bits < 1 << SPAN {
            table[row][bits] |= ((bits >> column & 1) << direction) as u16;
            bits += 1;
        }
        direction += 1;
    }
    table
};

/// What the bits are worked out from.
#[derive(Clone, Copy)]
pub(super) struct BurntSource<'a> {
    pub(super) pages: &'a PageIds,
    pub(super) table: &'a TileTable,
    pub(super) counters: &'a RecoveryCounters,
}

/// Cached bits are valid until more steps of burn, or of heat, than these have recovered.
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
    /// Brings the expiry forward to when a texel with this burn and heat may become fuel again.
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

/// The bits of the tiles that fire has lately asked about. They follow from the committed tiles, so any of them may be
/// forgotten. All of them must be forgotten when the pages get new numbers.
#[derive(Default)]
pub(super) struct BurntMap {
    /// By the number of their page.
    tiles: Vec<Option<Box<BurntTile>>>,
    /// The page number of each square that has been worked out.
    pages: FxHashMap<[i64; 2], u32>,
    /// No tile expires sooner than this.
    expiry: Expiry,
}

impl BurntMap {
    /// Drops the bits that have expired. Call it at the start of each tick. If the clock has gone back, first call
    /// [`Self::forget_all`].
    pub(super) fn begin_tick(&mut self, counters: &RecoveryCounters) {
        if self.expiry.has_passed(counters) {
            for tile in &mut self.tiles {
                tile.take_if(|tile| tile.expiry.has_passed(counters));
            }
            self.expiry = self.tiles.iter().flatten().map(|tile| tile.expiry).fold(Expiry::default(), Expiry::sooner);
        }
        // This covers the texels that catch fire in this tick.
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
    pub(super) fn insert(&mut self, id: TexelId, counters: &RecoveryCounters) {
        if let Some(Some(tile)) = self.tiles.get_mut(id.page as usize) {
            id.add_to(&mut tile.bits);
            tile.expiry.include(FULL, FULL, counters);
        }
    }

    #[inline(always)]
    fn row(&mut self, page: u32, row: usize, source: BurntSource<'_>) -> u32 {
        match self.tiles.get(page as usize) {
            Some(Some(tile)) => tile.bits[row],
            _ => self.work_out(page, source.pages, source.table, source.counters)[row],
        }
    }

    #[cold]
    fn work_out(&mut self, page: u32, pages: &PageIds, table: &TileTable, counters: &RecoveryCounters) -> &TexelBits {
        let square = pages.square(page);
        let tile = BurntTile::of(table.committed(square), counters);
        self.expiry = self.expiry.sooner(tile.expiry);
        self.pages.insert(square, page);
        self.tiles.resize_with(self.tiles.len().max(page as usize + 1), || None);
        &self.tiles[page as usize].insert(Box::new(tile)).bits
    }

    #[inline(always)]
    pub(super) fn contains(&mut self, id: TexelId, source: BurntSource<'_>) -> bool {
        self.row(id.page, id.row(), source) >> id.column() & 1 == 1
    }

    /// A bit for each of [`DIRECTIONS`] that leads from the middle of a neighbourhood to a burnt texel.
    #[inline(always)]
    pub(super) fn burnt_directions(&mut self, around: &Neighbourhood, source: BurntSource<'_>) -> u16 {
        let mut directions = 0;
        for (row, directions_onto) in (around.row..).zip(&DIRECTIONS_ONTO) {
            let [left, right] = around.pages[row / PAGE_TEXELS % 2];
            let left = self.row(left, row % PAGE_TEXELS, source);
            let right = self.row(right, row % PAGE_TEXELS, source);
            let both = u64::from(left) | u64::from(right) << PAGE_TEXELS;
            directions |= directions_onto[(both >> around.column) as usize % directions_onto.len()];
        }
        directions
    }
}
