//! Keeps the tiles under [`World::state_memory_mb`](crate::World::state_memory_mb).
//!
//! What would recover by itself makes room by recovering early, the faintest first. What is *lasting*, as paint is, is
//! never dropped; more of it is refused. Both follow from the settled tiles alone, so they do not depend on timing.

use super::brush::Brush;
use super::condition::Event;
use super::quantity::Quantity;
use super::store::State;
use super::stroke::Operation;
use super::tile::{CHANNELS, PAINT_BIT, Paint, Plane};
use crate::base::page::PageKey;
use crate::base::{Error, ErrorKind, Result};

/// What a channel costs besides its texels, in its slot and among the expiries. Results depend on this number.
const BOOKKEEPING_BYTES: usize = 240;
const PLANE_BYTES: usize = size_of::<Plane>() + BOOKKEEPING_BYTES;
const PAINT_BYTES: usize = size_of::<Paint>() + BOOKKEEPING_BYTES;
/// One part in this many of the ceiling is kept from lasting marks, so that a full world can still be cut.
const RESERVED_PART: usize = 8;

/// The memory that a state's tiles take, and what its ceiling has cost since the `Grass` was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// All that [`World::state_memory_mb`](crate::World::state_memory_mb) limits.
    pub bytes: usize,
    /// The part of it that never recovers: paint, and the quantities whose time is 0.
    pub lasting_bytes: usize,
    /// How often one quantity on one tile was made to recover early. Each was an [`Event::Recovered`].
    pub recovered_early: u64,
    /// How often a track or a fire was kept from a tile, since its mark would have been lasting.
    pub refused: u64,
}

/// The bytes of a set of channels.
fn bytes_of(channels: u8) -> usize {
    (channels & !PAINT_BIT).count_ones() as usize * PLANE_BYTES + usize::from(channels & PAINT_BIT != 0) * PAINT_BYTES
}

fn lasting_share(ceiling: usize) -> usize {
    ceiling - ceiling / RESERVED_PART
}

impl State {
    /// The memory that it takes.
    pub fn memory(&self) -> Memory {
        Memory {
            bytes: self.held_bytes(u8::MAX),
            lasting_bytes: self.held_bytes(lasting_channels(&self.settled.rates)),
            recovered_early: self.recovered_early,
            refused: self.refused,
        }
    }

    /// The bytes that these channels take in the settled tiles.
    pub(super) fn held_bytes(&self, channels: u8) -> usize {
        let counts = &self.tiles.table.totals.channels;
        (0..CHANNELS).map(|channel| counts[channel] * bytes_of(channels & 1 << channel)).sum()
    }

    /// Fails if a stroke is lasting and all of it does not fit.
    pub(super) fn require_room(&self, brush: &Brush, operation: Operation) -> Result<()> {
        let lasting = lasting_channels(&self.now.rates);
        let added = operation.added_channel() & lasting;
        let Some(ceiling) = self.now.ceiling.filter(|_| added != 0) else { return Ok(()) };

        let table = &self.tiles.table;
        let mut needed = 0;
        brush.for_each_tile(|square, _| needed += bytes_of(added & !table.shown(square).held_channels()));
        let mut held = self.held_bytes(lasting);
        for square in self.previews.squares() {
            held += bytes_of(lasting & table.shown(square).held_channels());
            held -= bytes_of(lasting & table.settled(square).held_channels());
        }
        if needed > 0 && held + needed > lasting_share(ceiling) {
            let message = "there is no room for more marks that never recover; erase some, or raise state.memory_mb";
            return Err(Error::new(ErrorKind::Full, message));
        }
        Ok(())
    }

    /// Whether a settled tile may have this channel. A refusal is counted.
    #[inline]
    pub(super) fn admits(&mut self, square: [i64; 2], channel: u8) -> bool {
        let Some(ceiling) = self.settled.ceiling else { return true };
        let lasting = lasting_channels(&self.settled.rates);
        let needed = bytes_of(channel & lasting & !self.tiles.table.settled(square).held_channels());
        if needed == 0 || self.held_bytes(lasting) + needed <= lasting_share(ceiling) {
            return true;
        }
        if self.refused == 0 {
            tracing::warn!("state.memory_mb is full of marks that never recover, so tracks and fire leave no more");
        }
        self.refused += 1;
        false
    }

    /// Makes planes recover until the settled tiles fit, or only lasting ones are left.
    #[inline]
    pub(super) fn keep_under_ceiling(&mut self) {
        let Some(ceiling) = self.settled.ceiling else { return };
        while self.held_bytes(u8::MAX) > ceiling
            && let Some((quantity, square)) = self.faintest_plane()
        {
            if self.recovered_early == 0 {
                tracing::warn!("state.memory_mb is full, so the faintest marks now recover early");
            }
            self.recovered_early += 1;
            self.tiles.rewrite(square, |tile| tile.planes[quantity as usize] = None);
            self.events.report(Event::Recovered { area: PageKey { level: 0, square }.area(), quantity });
        }
    }

    /// Of the planes that recover, the one whose greatest value is least.
    fn faintest_plane(&mut self) -> Option<(Quantity, [i64; 2])> {
        let moment = &self.settled;
        let recovering = Quantity::ALL.into_iter().filter(|&quantity| moment.rates[quantity as usize] > 0);
        let candidates = recovering.filter_map(|quantity| {
            let (empty_at, square) = self.tiles.first_to_empty(quantity, u64::MAX)?;
            Some((empty_at.saturating_sub(moment.counters.steps(quantity)), quantity, square))
        });
        candidates.min_by_key(|&(peak, ..)| peak).map(|(_, quantity, square)| (quantity, square))
    }
}

/// The channels that never recover at these rates.
fn lasting_channels(rates: &[u64; Quantity::COUNT]) -> u8 {
    let lasting = Quantity::ALL.into_iter().filter(|&quantity| rates[quantity as usize] == 0);
    lasting.fold(PAINT_BIT, |channels, quantity| channels | quantity.bit())
}
