//! Keeps the tiles under [`World::state_memory_mb`](crate::World::state_memory_mb).
//!
//! When they do not fit, marks that would recover anyway recover early, the faintest first. *Lasting* marks, such as
//! paint, are never dropped, and more of them are refused instead. The same goes for heat, since it keeps a fire from
//! lighting the same grass again. Fires are told of each [`Scar`] that is dropped, so that they keep off it. All of this
//! follows from the committed tiles alone, so it does not depend on timing.

use super::events::{Event, Events};
use crate::base::Area;
use crate::base::page::{PageKey, TEXELS};
use crate::field::World;
use crate::state::basics::{LEAST_BURNT, Moment, PlaneId, Quantity, SIZE_LIMIT, to_share};
use crate::state::brushes::{Brush, Stroke};
use crate::state::tiles::{CHANNELS, EXTRAS_BIT, ExtraPlane, Extras, PAINT_BIT, Paint, TileStore, TileTable};

/// What a channel costs besides its texels, in its plane, its entry and the expiries. Results depend on this number.
const BOOKKEEPING_BYTES: usize = 320;
const PLANE_BYTES: usize = size_of::<[u16; TEXELS]>() + BOOKKEEPING_BYTES;
const PAINT_BYTES: usize = size_of::<Paint>() + BOOKKEEPING_BYTES;
/// Lasting marks may not use one part in this many of the ceiling, so that a full world can still be cut.
/// Heat is limited to a part of the same size.
const RESERVED_PART: usize = 8;
const ALL_CHANNELS: u8 = u8::MAX;
/// What a changed individual costs. Results depend on this number too.
pub(crate) const INDIVIDUAL_BYTES: usize = 96;
/// Individuals take their room from the tiles in steps of one part in this many of the ceiling, since each step is a
/// change of the rules. They may take half.
const INDIVIDUAL_STEPS: usize = 64;

/// The memory that a state's tiles take, and what its ceiling has cost since the `Grass` was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// All that [`World::state_memory_mb`](crate::World::state_memory_mb) limits.
    pub bytes: usize,
    /// The part of it that never recovers: paint, ages, the marks whose time is 0, and changed individuals.
    pub lasting_bytes: usize,
    /// The [individuals](crate::Grass::individuals) that are changed or added. Each counts for 96 bytes.
    pub changed_individuals: usize,
    /// How often one quantity on one tile was made to recover early. Each was an [`Event::Recovered`].
    pub recovered_early: u64,
    /// How often there was no room for a step of a track, a spark, a brush that was applied while fire was behind, or a
    /// tile that was sent to a replica.
    pub refused: u64,
}

/// Burnt ground that has been made to recover early, while it was still too burnt to catch fire.
#[derive(Clone, Copy)]
pub(crate) struct Scar {
    pub(crate) area: Area,
    /// The least heat that any of it still has, from 0 to 1. That keeps it from catching for a while.
    pub(crate) heat: f32,
}

impl Scar {
    /// `None` if all of the tile is fuel again anyway.
    fn of(square: [i64; 2], table: &TileTable, moment: &Moment) -> Option<Self> {
        let [burns, heats] =
            [Quantity::Burn, Quantity::Heat].map(|quantity| table.committed(square).values(quantity, &moment.counters));
        let heat = burns.iter().zip(&heats).filter(|(burn, _)| **burn >= LEAST_BURNT).map(|(_, &heat)| heat).min()?;
        Some(Self { area: PageKey { level: 0, square }.area(), heat: to_share(heat) })
    }
}

/// The bytes of a set of channels, without any extra planes.
fn bytes_of(channels: u8) -> usize {
    (channels & !(PAINT_BIT | EXTRAS_BIT)).count_ones() as usize * PLANE_BYTES
        + usize::from(channels & PAINT_BIT != 0) * PAINT_BYTES
}

fn lasting_share(ceiling: usize) -> usize {
    ceiling - ceiling / RESERVED_PART
}

/// The bytes that these channels take in the committed tiles.
fn held_bytes(table: &TileTable, channels: u8) -> usize {
    (0..CHANNELS).map(|channel| table.totals.channels[channel] * bytes_of(channels & 1 << channel)).sum()
}

fn all_bytes(table: &TileTable) -> usize {
    held_bytes(table, ALL_CHANNELS) + table.totals.extra_arrays * PLANE_BYTES
}

fn lasting_bytes(table: &TileTable, moment: &Moment) -> usize {
    held_bytes(table, lasting_channels(moment)) + table.totals.lasting_arrays * PLANE_BYTES
}

/// By how many bytes the extra planes that count grow, from one set to another.
fn growth_of(sets: [&Extras; 2], counts: fn(&&ExtraPlane) -> bool) -> usize {
    let [before, after] = sets.map(|extras| extras.iter().filter(counts).map(ExtraPlane::arrays).sum::<usize>());
    after.saturating_sub(before) * PLANE_BYTES
}

/// The same for what a stroke does to all the committed tiles.
fn needed_for_extras(table: &TileTable, stroke: &Stroke, counts: fn(&&ExtraPlane) -> bool) -> usize {
    let mut needed = 0;
    if stroke.has_extras() {
        stroke.brush.for_each_tile(|square, touched| {
            let tile = table.committed(square);
            let changed = stroke.changed_extras(square, tile, touched);
            needed += changed.map_or(0, |changed| growth_of([&tile.extras, &changed], counts));
        });
    }
    needed
}

/// The bytes that it takes to give these channels to every committed tile under a brush.
fn needed_bytes(table: &TileTable, brush: &Brush, channels: u8) -> usize {
    let mut needed = 0;
    if channels != 0 {
        brush.for_each_tile(|square, _| needed += bytes_of(channels & !table.committed(square).held_channels()));
    }
    needed
}

/// The channels that never recover under a moment's rules.
fn lasting_channels(moment: &Moment) -> u8 {
    let lasting = Quantity::ALL.into_iter().filter(|&quantity| moment.rates[quantity as usize] == 0);
    lasting.fold(PAINT_BIT, |channels, quantity| channels | quantity.bit())
}

/// The bytes that the tiles may take, if there is a ceiling. A larger world's save may hold more lasting marks than the
/// ceiling allows, and the reserve then comes on top of those.
#[inline]
fn allowed_bytes(table: &TileTable, moment: &Moment) -> Option<usize> {
    let ceiling = moment.ceiling?;
    Some(ceiling.max(lasting_bytes(table, moment) + ceiling / RESERVED_PART))
}

/// Whether the tiles would exceed the ceiling with this many more bytes.
#[inline]
pub(super) fn would_exceed(table: &TileTable, moment: &Moment, more_bytes: usize) -> bool {
    allowed_bytes(table, moment).is_some_and(|allowed| all_bytes(table) + more_bytes > allowed)
}

/// Whether all of a stroke fits. Only a lasting one can fail to.
pub(super) fn stroke_fits(table: &TileTable, moment: &Moment, stroke: &Stroke) -> bool {
    let Some(ceiling) = moment.ceiling else { return true };
    let needed = needed_bytes(table, &stroke.brush, stroke.added_channel() & lasting_channels(moment))
        + needed_for_extras(table, stroke, |plane| plane.is_lasting());
    needed == 0 || lasting_bytes(table, moment) + needed <= lasting_share(ceiling)
}

/// One of a tile's planes.
#[derive(Clone, Copy)]
enum AnyPlane {
    Shared(Quantity),
    Extra(PlaneId),
}

/// Of the planes that may recover early, the one whose greatest value is least. Of the extra ones, only the next to
/// empty is considered.
fn faintest_plane(tiles: &mut TileStore, moment: &Moment) -> Option<(AnyPlane, [i64; 2])> {
    let extra = tiles.first_passing_extra();
    let extra = extra.map(|(square, plane)| (plane.peak(&moment.counters), AnyPlane::Extra(plane.id), square));
    let kept = lasting_channels(moment) | Quantity::Heat.bit();
    let candidates = Quantity::ALL.into_iter().filter(|quantity| quantity.bit() & kept == 0).filter_map(|quantity| {
        let (empty_at, square) = tiles.first_to_empty(quantity, u64::MAX)?;
        Some((empty_at.saturating_sub(moment.counters.steps(quantity)), AnyPlane::Shared(quantity), square))
    });
    candidates.chain(extra).min_by_key(|&(peak, ..)| peak).map(|(_, plane, square)| (plane, square))
}

/// Decides what has to recover early or be refused, and counts both. The ceiling itself is among a [`Moment`]'s rules.
#[derive(Default)]
pub(super) struct Ceiling {
    /// The bytes that a replica may hold. This follows its own world, whereas its moments are its server's.
    replica_limit: usize,
    /// Its own world's ceiling, which the tiles share with the individuals.
    whole: Option<usize>,
    recovered_early: u64,
    refused: u64,
    /// Those that fire has not been told of yet.
    pub(super) dropped_scars: Vec<Scar>,
}

impl Ceiling {
    /// A replica may hold twice its world's ceiling, since a new tile may arrive before another is freed.
    pub(super) fn configure(&mut self, world: &World) {
        self.replica_limit = world.state_bytes().unwrap_or(SIZE_LIMIT / 2).saturating_mul(2);
        self.whole = world.state_bytes();
    }

    /// The bytes that so many changed individuals leave to the tiles.
    pub(super) fn left_by(&self, individuals: usize) -> Option<usize> {
        let whole = self.whole?;
        let taken = (individuals * INDIVIDUAL_BYTES).next_multiple_of(whole / INDIVIDUAL_STEPS);
        Some(whole - taken.min(whole / 2))
    }

    /// Whether so many changed individuals fit beside the lasting marks.
    pub(super) fn holds_individuals(&self, individuals: usize, table: &TileTable, moment: &Moment) -> bool {
        self.whole.zip(self.left_by(individuals)).is_none_or(|(whole, left)| {
            let takes_no_more = Some(left) == self.left_by(individuals - 1);
            let tiles_fit = takes_no_more || lasting_bytes(table, moment) <= lasting_share(left);
            individuals * INDIVIDUAL_BYTES <= whole / 2 && tiles_fit
        })
    }

    /// Whether a replica with so many changed individuals may take on another.
    pub(super) fn admit_individual(&mut self, individuals: usize) -> bool {
        self.count_refusal(individuals * INDIVIDUAL_BYTES <= self.replica_limit)
    }

    pub(super) fn memory(&self, table: &TileTable, individuals: usize, moment: &Moment) -> Memory {
        Memory {
            bytes: all_bytes(table) + individuals * INDIVIDUAL_BYTES,
            lasting_bytes: lasting_bytes(table, moment) + individuals * INDIVIDUAL_BYTES,
            changed_individuals: individuals,
            recovered_early: self.recovered_early,
            refused: self.refused,
        }
    }

    /// Whether a stroke may be committed. If so, this frees its memory beforehand, so that the stroke itself is not
    /// what recovers early.
    pub(super) fn admit_stroke(
        &mut self,
        stroke: &Stroke,
        tiles: &mut TileStore,
        moment: &Moment,
        events: &mut Events,
    ) -> bool {
        let Some(ceiling) = moment.ceiling else { return true };
        if !self.count_refusal(stroke_fits(tiles.table(), moment, stroke)) {
            return false;
        }
        let added = stroke.added_channel();
        let for_extras = needed_for_extras(tiles.table(), stroke, |_| true);
        // The squares that it may touch are quicker to count than those that it does.
        if all_bytes(tiles.table()) + for_extras + stroke.brush.squares().count() * bytes_of(added) > ceiling {
            self.free(needed_bytes(tiles.table(), &stroke.brush, added) + for_extras, tiles, moment, events);
        }
        true
    }

    /// Whether a committed tile may burn.
    pub(super) fn admit_fire(&mut self, square: [i64; 2], table: &TileTable, moment: &Moment) -> bool {
        let Some(ceiling) = moment.ceiling else { return true };
        let added = (Quantity::Burn.bit() | Quantity::Heat.bit()) & !table.committed(square).held_channels();
        let fits = |kind: u8, held, limit| added & kind == 0 || held + bytes_of(added & kind) <= limit;
        let burn_fits = fits(lasting_channels(moment), lasting_bytes(table, moment), lasting_share(ceiling));
        let heat_fits = fits(Quantity::Heat.bit(), held_bytes(table, Quantity::Heat.bit()), ceiling / RESERVED_PART);
        self.count_refusal(burn_fits && heat_fits)
    }

    /// Whether a committed tile's extra planes may change from one set to another.
    pub(super) fn admit_extras(&mut self, sets: [&Extras; 2], table: &TileTable, moment: &Moment) -> bool {
        let Some(ceiling) = moment.ceiling else { return true };
        let needed = growth_of(sets, |plane| plane.is_lasting());
        self.count_refusal(needed == 0 || lasting_bytes(table, moment) + needed <= lasting_share(ceiling))
    }

    /// Whether a replica may take on more.
    pub(super) fn admit_patch(&mut self, table: &TileTable) -> bool {
        self.count_refusal(all_bytes(table) <= self.replica_limit)
    }

    /// Returns `is_admitted`.
    fn count_refusal(&mut self, is_admitted: bool) -> bool {
        if !is_admitted && self.refused == 0 {
            tracing::warn!("state.memory_mb has no room for some marks, which are left out");
        }
        self.refused += u64::from(!is_admitted);
        is_admitted
    }

    /// Makes planes recover early until this many more bytes fit, or until no plane that may recover is left.
    pub(super) fn free(&mut self, bytes: usize, tiles: &mut TileStore, moment: &Moment, events: &mut Events) {
        while would_exceed(tiles.table(), moment, bytes)
            && let Some((plane, square)) = faintest_plane(tiles, moment)
        {
            if self.recovered_early == 0 {
                tracing::warn!("state.memory_mb is full, so the faintest marks now recover early");
            }
            self.recovered_early += 1;
            let quantity = match plane {
                AnyPlane::Shared(quantity) => {
                    if quantity == Quantity::Burn {
                        self.dropped_scars.extend(Scar::of(square, tiles.table(), moment));
                    }
                    tiles.rewrite(square, |tile| tile.planes[quantity as usize] = None);
                    quantity
                }
                AnyPlane::Extra(id) => {
                    tiles.rewrite_keeping_fire(square, |tile| tile.extras.retain(|plane| plane.id != id));
                    id.kind.quantity()
                }
            };
            events.report(Event::Recovered { area: PageKey { level: 0, square }.area(), quantity });
        }
    }
}
