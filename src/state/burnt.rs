//! Which texels are too burnt to catch, as one bit each. Fire asks this some twenty times for each texel that it lights,
//! and the tiles take far longer to answer.

use rustc_hash::FxHashMap;

use super::quantity::{FULL, Quantity, RecoveryCounters};
use super::sparks::moved;
use super::table::TileTable;
use super::tile::Tile;
use crate::base::page::{PAGE_TEXELS, PageKey};

/// Burnt grass is fuel again once its `burn` has fallen below this, which is a half, and it has cooled.
const LEAST_BURNT: u16 = FULL / 2 + 1;

/// A tuple is hashed more quickly than an array.
type Square = (i64, i64);

/// The bits of one tile.
struct BurntTile {
    rows: [u32; PAGE_TEXELS],
    /// They are right until more steps of burn than this have recovered, or of heat.
    last_burn_step: u64,
    last_heat_step: u64,
}

impl BurntTile {
    fn of(tile: &Tile, counters: &RecoveryCounters) -> Self {
        let mut bits = Self { rows: [0; PAGE_TEXELS], last_burn_step: u64::MAX, last_heat_step: u64::MAX };
        let [burns, heats] = [Quantity::Burn, Quantity::Heat].map(|quantity| tile.values(quantity, counters));
        for (index, (burn, heat)) in burns.into_iter().zip(heats).enumerate() {
            if burn >= LEAST_BURNT || heat > 0 {
                bits.insert(index, burn, heat, counters);
            }
        }
        bits
    }

    /// Sets the bit of a texel that is burnt by one of these values.
    #[inline]
    fn insert(&mut self, index: usize, burn: u16, heat: u16, counters: &RecoveryCounters) {
        self.rows[index / PAGE_TEXELS] |= 1 << (index % PAGE_TEXELS);
        if burn >= LEAST_BURNT {
            let last_step = counters.steps(Quantity::Burn) + u64::from(burn - LEAST_BURNT);
            self.last_burn_step = self.last_burn_step.min(last_step);
        } else {
            self.last_heat_step = self.last_heat_step.min(counters.steps(Quantity::Heat) + u64::from(heat - 1));
        }
    }

    fn is_right_at(&self, counters: &RecoveryCounters) -> bool {
        counters.steps(Quantity::Burn) <= self.last_burn_step && counters.steps(Quantity::Heat) <= self.last_heat_step
    }
}

/// The tiles that fire has lately asked about. It is worked out from the settled tiles, so any of it may be forgotten.
#[derive(Default)]
pub(super) struct BurntMap {
    tiles: FxHashMap<Square, BurntTile>,
}

impl BurntMap {
    /// Call it before a tick's first question. The clock may not have gone back since [`Self::forget_all`].
    pub(super) fn begin_tick(&mut self, counters: &RecoveryCounters) {
        self.tiles.retain(|_, tile| tile.is_right_at(counters));
    }

    pub(super) fn forget(&mut self, square: [i64; 2]) {
        self.tiles.remove(&square.into());
    }

    pub(super) fn forget_all(&mut self) {
        self.tiles.clear();
    }

    /// Notes a texel that has just caught.
    #[inline]
    pub(super) fn insert(&mut self, square: [i64; 2], index: usize, counters: &RecoveryCounters) {
        if let Some(tile) = self.tiles.get_mut(&square.into()) {
            tile.insert(index, FULL, FULL, counters);
        }
    }

    #[inline(always)]
    fn read<T>(
        &mut self,
        square: [i64; 2],
        table: &TileTable,
        counters: &RecoveryCounters,
        read: impl FnOnce(&[u32; PAGE_TEXELS]) -> T,
    ) -> T {
        match self.tiles.get(&square.into()) {
            Some(tile) => read(&tile.rows),
            None => read(&self.work_out(square, table, counters).rows),
        }
    }

    #[cold]
    fn work_out(&mut self, square: [i64; 2], table: &TileTable, counters: &RecoveryCounters) -> &BurntTile {
        self.tiles.entry(square.into()).or_insert(BurntTile::of(table.settled(square), counters))
    }

    #[inline(always)]
    pub(super) fn contains(&mut self, texel: [i64; 2], table: &TileTable, counters: &RecoveryCounters) -> bool {
        let (page, index) = PageKey::of_texel(0, texel);
        self.read(page.square, table, counters, |rows| rows[index / PAGE_TEXELS] >> (index % PAGE_TEXELS) & 1 == 1)
    }

    /// A bit for each of these steps from a texel that ends on a burnt one. None is longer than `REACH` along an axis.
    #[inline(always)]
    pub(super) fn around<const N: usize>(
        &mut self,
        texel: [i64; 2],
        steps: [[i8; 2]; N],
        table: &TileTable,
        counters: &RecoveryCounters,
    ) -> u32 {
        const REACH: usize = 2;
        let (page, index) = PageKey::of_texel(0, texel);
        let [column, row] = [index % PAGE_TEXELS, index / PAGE_TEXELS];
        let numbered = steps.into_iter().enumerate();
        if [column, row].iter().all(|along| (REACH..PAGE_TEXELS - REACH).contains(along)) {
            return self.read(page.square, table, counters, |rows| {
                let bit = |[dx, dz]: [i8; 2]| {
                    rows[row.wrapping_add_signed(dz.into())] >> column.wrapping_add_signed(dx.into()) & 1
                };
                numbered.fold(0, |bits, (place, step)| bits | bit(step) << place)
            });
        }
        numbered.fold(0, |bits, (place, step)| {
            bits | u32::from(self.contains(moved(texel, step), table, counters)) << place
        })
    }
}
