//! Keeps the tiles under [`World::state_memory_mb`](crate::World::state_memory_mb).
//!
//! What would recover by itself makes room by recovering early, the faintest first. What is *lasting*, as paint is, is
//! never dropped; more of it is refused. So is heat, which is what keeps a fire from lighting the same grass again and
//! again. All of this follows from the committed tiles alone, so it does not depend on timing.

use super::brush::Brush;
use super::condition::Event;
use super::container::SIZE_LIMIT;
use super::quantity::Quantity;
use super::store::State;
use super::stroke::{Operation, Stroke};
use super::tile::{CHANNELS, PAINT_BIT, Paint};
use crate::base::page::{PageKey, TEXELS};
use crate::base::{Error, ErrorKind, Result};

/// What a channel costs besides its texels, in its plane, its entry and the expiries. Results depend on this number.
const BOOKKEEPING_BYTES: usize = 320;
const PLANE_BYTES: usize = size_of::<[u16; TEXELS]>() + BOOKKEEPING_BYTES;
const PAINT_BYTES: usize = size_of::<Paint>() + BOOKKEEPING_BYTES;
/// One part in this many of the ceiling is kept from lasting marks, so that a full world can still be cut.
/// Heat may take as much.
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
    /// How often there was no room for a step of a track, a spark, a brush that was applied while fire was behind, or a
    /// tile that was sent to a replica.
    pub refused: u64,
}

/// The bytes of a set of channels.
fn bytes_of(channels: u8) -> usize {
    (channels & !PAINT_BIT).count_ones() as usize * PLANE_BYTES + usize::from(channels & PAINT_BIT != 0) * PAINT_BYTES
}

fn lasting_share(ceiling: usize) -> usize {
    ceiling - ceiling / RESERVED_PART
}

/// The bytes that a replica in a world with this ceiling may hold. A new tile may arrive before word of the one that made
/// room for it on the server.
pub(super) fn replica_limit(ceiling: Option<usize>) -> usize {
    ceiling.unwrap_or(SIZE_LIMIT / 2).saturating_mul(2)
}

impl State {
    /// The memory that it takes.
    pub fn memory(&self) -> Memory {
        Memory {
            bytes: self.held_bytes(u8::MAX),
            lasting_bytes: self.held_bytes(lasting_channels(&self.committed.rates)),
            recovered_early: self.recovered_early,
            refused: self.refused,
        }
    }

    /// The bytes that these channels take in the committed tiles.
    fn held_bytes(&self, channels: u8) -> usize {
        let counts = &self.tiles.table.totals.channels;
        (0..CHANNELS).map(|channel| counts[channel] * bytes_of(channels & 1 << channel)).sum()
    }

    /// Fails if a stroke is lasting and all of it does not fit. While fire is behind that is not known yet, and is
    /// decided when the stroke is committed.
    pub(super) fn require_room(&self, brush: &Brush, operation: Operation) -> Result<()> {
        if self.is_behind() || self.is_replica() || self.has_room(brush, operation) {
            return Ok(());
        }
        let message = "there is no room for more marks that never recover; erase some, or raise state.memory_mb";
        Err(Error::new(ErrorKind::Full, message))
    }

    fn has_room(&self, brush: &Brush, operation: Operation) -> bool {
        let lasting = lasting_channels(&self.committed.rates);
        let added = operation.added_channel() & lasting;
        let Some(ceiling) = self.committed.ceiling.filter(|_| added != 0) else { return true };
        let needed = self.bytes_needed(brush, added);
        needed == 0 || self.held_bytes(lasting) + needed <= lasting_share(ceiling)
    }

    /// Makes room for a stroke beforehand, so that it is not itself what recovers. Returns false if it is refused, which
    /// is counted.
    pub(super) fn make_room_for(&mut self, stroke: &Stroke) -> bool {
        let Some(ceiling) = self.committed.ceiling else { return true };
        if !self.count_refusal(self.has_room(&stroke.brush, stroke.operation)) {
            return false;
        }
        let added = stroke.operation.added_channel();
        // Its bounds are quicker to count than its tiles.
        if self.held_bytes(u8::MAX) + stroke.brush.squares().count() * bytes_of(added) > ceiling {
            self.leave_free(self.bytes_needed(&stroke.brush, added));
        }
        true
    }

    /// What it takes to give these channels to every committed tile under a brush.
    fn bytes_needed(&self, brush: &Brush, channels: u8) -> usize {
        let mut needed = 0;
        brush.for_each_tile(|square, _| {
            needed += bytes_of(channels & !self.tiles.table.committed(square).held_channels())
        });
        needed
    }

    /// Whether a committed tile may burn. A refusal is counted.
    #[inline]
    pub(super) fn admits_fire(&mut self, square: [i64; 2]) -> bool {
        let Some(ceiling) = self.committed.ceiling else { return true };
        let added = (Quantity::Burn.bit() | Quantity::Heat.bit()) & !self.tiles.table.committed(square).held_channels();
        let fits = |kind: u8, room: usize| added & kind == 0 || self.held_bytes(kind) + bytes_of(added & kind) <= room;
        let scar_fits = fits(lasting_channels(&self.committed.rates), lasting_share(ceiling));
        let heat_fits = fits(Quantity::Heat.bit(), ceiling / RESERVED_PART);
        self.count_refusal(scar_fits && heat_fits)
    }

    /// Whether a replica may take on more. A refusal is counted.
    pub(super) fn admits_patch(&mut self) -> bool {
        self.count_refusal(self.held_bytes(u8::MAX) <= self.replica_limit)
    }

    /// Returns `is_admitted`.
    fn count_refusal(&mut self, is_admitted: bool) -> bool {
        if !is_admitted && self.refused == 0 {
            tracing::warn!("state.memory_mb has no room for some marks, which are left out");
        }
        self.refused += u64::from(!is_admitted);
        is_admitted
    }

    /// Makes planes recover until the committed tiles fit, or none that may is left.
    #[inline]
    pub(super) fn keep_under_ceiling(&mut self) {
        if self.committed.ceiling.is_some() {
            self.leave_free(0);
        }
    }

    /// Whether [`Self::keep_under_ceiling`] would have to make room.
    #[inline]
    pub(super) fn is_over_ceiling(&self) -> bool {
        self.committed.ceiling.is_some_and(|ceiling| self.held_bytes(u8::MAX) > self.room_under(ceiling))
    }

    /// Lasting marks from a larger save do not take the reserve away.
    fn room_under(&self, ceiling: usize) -> usize {
        ceiling.max(self.held_bytes(lasting_channels(&self.committed.rates)) + ceiling / RESERVED_PART)
    }

    /// Makes planes recover until there is room for this many more bytes, or none that may is left.
    fn leave_free(&mut self, bytes: usize) {
        let Some(ceiling) = self.committed.ceiling else { return };
        let room = self.room_under(ceiling);
        while self.held_bytes(u8::MAX) + bytes > room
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

    /// Of the planes that may recover early, the one whose greatest value is least.
    fn faintest_plane(&mut self) -> Option<(Quantity, [i64; 2])> {
        let moment = &self.committed;
        let kept = lasting_channels(&moment.rates) | Quantity::Heat.bit();
        let candidates =
            Quantity::ALL.into_iter().filter(|quantity| quantity.bit() & kept == 0).filter_map(|quantity| {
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
