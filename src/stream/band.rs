//! A layer's ranks, cut into bands that each hold half as many as the one before.
//!
//! A blade belongs to exactly one band, and so to one chunk. Rarer bands are seen from further away and
//! use larger squares, so that all chunks hold about as many blades, and coming closer only adds chunks.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::chunk::ChunkId;
use super::focus::Focus;
use super::footprint::Footprint;
use super::grown::GrownBlades;
use crate::base::Area;
use crate::scatter::{Blade, Patch, Scatter};
use crate::view::Thinning;

/// Bands are halved until the last holds about this many blades in range, so that even a tiny memory
/// budget can thin evenly.
const LAST_BAND_BLADES: f64 = 8192.0;
/// A band of fewer ranks is not halved.
const LEAST_HALVED_RANKS: u32 = 1024;
/// A square is at most this share of its band's reach: finer wastes bookkeeping, coarser wastes blades.
const SQUARE_PER_REACH: f64 = 1.0 / 3.5;
/// Squares up to this edge may have the larger share below. A fast camera crosses many, and each costs a spawn.
const SMALL_SQUARE: f64 = 8.0;
const SMALL_SQUARE_PER_REACH: f64 = 1.0 / 2.9;
/// The most blades in a chunk.
const MOST_BLADES: usize = 16_384;
/// A chunk of this few blades may be coarser, since little is wasted.
const FEW_BLADES: usize = 256;

/// How far a wanted square has got.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Status {
    Missing,
    Growing {
        job: u64,
    },
    /// Grown and up to date, with a chunk unless it is empty.
    Settled,
    /// A source was not loaded.
    Waiting {
        until_update: u64,
    },
    Failed(Arc<str>),
}

/// A wanted square.
pub(super) struct Entry {
    pub(super) status: Status,
    pub(super) chunk: Option<ChunkId>,
    /// In a layer of individuals, the blades as they grew. The chunk has them as they are to be drawn.
    pub(super) unamended: Option<Arc<GrownBlades>>,
    /// Whether it has been grown at all. It may be empty, or out of date.
    pub(super) was_grown: bool,
    /// Whether it was edited since its job began.
    pub(super) is_stale: bool,
    /// Whether it is among its band's `unsettled`.
    pub(super) is_listed: bool,
}

impl Entry {
    pub(super) fn new(is_known_empty: bool) -> Self {
        let status = if is_known_empty { Status::Settled } else { Status::Missing };
        Self { status, chunk: None, unamended: None, was_grown: is_known_empty, is_stale: false, is_listed: false }
    }

    /// Puts its square among its band's `unsettled`, if it belongs there and is not there yet.
    pub(super) fn list(&mut self, square: [i64; 2], unsettled: &mut Vec<[i64; 2]>) {
        if self.status != Status::Settled && !self.is_listed {
            self.is_listed = true;
            unsettled.push(square);
        }
    }
}

/// What a band covers. Layers with equal plans can share their chunks.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Plan {
    /// The depth of its squares in the sequence's quadtree.
    depth: u32,
    /// Its candidates' numbers. A rank is a number divided by their count in the whole sequence.
    numbers: Range<u32>,
    /// The edge of its squares, in metres.
    pub(super) size: f64,
    least_sqrt_rank: f32,
    plant_bytes: usize,
    /// Each bank of a layer has bands of its own.
    bank: u32,
}

impl Plan {
    /// A layer's bands, from the commonest to the rarest.
    pub(super) fn all_for(scatter: &Scatter, thinning: &Thinning) -> Vec<Self> {
        let layer = scatter.layer();
        let ranks = scatter.sequence().count;
        let blades_in_range = layer.scattered_density() * std::f64::consts::PI * f64::from(layer.max_distance).powi(2);
        let mut plans = Vec::new();
        let mut end = ranks;
        // With no ranks at all, one band still holds the plants that are not scattered.
        while end > 0 || (plans.is_empty() && !scatter.streamed_area().is_empty()) {
            let blades_left = blades_in_range * (f64::from(end) / f64::from(ranks));
            // Individuals are all drawn to the end of their range.
            let is_last = layer.individual || blades_left <= LAST_BAND_BLADES || end < LEAST_HALVED_RANKS;
            let start = if is_last { 0 } else { end / 2 };
            let plan = Self::new(scatter, thinning, start..end);
            plans.extend((0..scatter.banks()).map(|bank| Self { bank, ..plan.clone() }));
            end = start;
        }
        plans
    }

    /// Takes the largest squares that suit how far these ranks are seen.
    fn new(scatter: &Scatter, thinning: &Thinning, numbers: Range<u32>) -> Self {
        let sequence = scatter.sequence();
        let least_sqrt_rank = Blade::least_sqrt_rank(numbers.start as f32 / sequence.count.max(1) as f32);
        let reach = f64::from(thinning.cut_off_of_sqrt(least_sqrt_rank));
        let suits = |&depth: &u32| {
            let size = sequence.size_at(depth);
            let blades = sequence.patch(depth, [0; 2], numbers.clone()).capacity();
            let share = if size <= SMALL_SQUARE { SMALL_SQUARE_PER_REACH } else { SQUARE_PER_REACH };
            blades <= MOST_BLADES && (size <= reach * share || (size <= reach && blades <= FEW_BLADES))
        };
        let depth = sequence.depths().find(suits).unwrap_or(*sequence.depths().end());
        let plant_bytes = scatter.plant_bytes();
        Self { depth, numbers, size: sequence.size_at(depth), least_sqrt_rank, plant_bytes, bank: 0 }
    }

    pub(super) fn patch(&self, scatter: &Scatter, square: [i64; 2]) -> Patch {
        scatter.patch(self.depth, square, self.numbers.clone(), self.bank)
    }

    pub(super) fn area(&self, square: [i64; 2]) -> Area {
        Area::square(square, self.size)
    }

    /// The most memory that the scattered plants of one of its chunks take, unless rows are turned.
    pub(super) fn chunk_bytes(&self) -> usize {
        let squares_in_root = 1 << (2 * self.depth);
        self.numbers.len().div_ceil(squares_in_root) * self.plant_bytes
    }

    /// How far from a focus its blades are drawn; 0 if they never are.
    pub(super) fn reach(&self, thinning: &Thinning) -> f64 {
        let reach = thinning.cut_off_of_sqrt(self.least_sqrt_rank);
        if reach > thinning.min_distance { reach.into() } else { 0.0 }
    }

    /// The same for one focus, with its lens.
    pub(super) fn reach_from(&self, focus: &Focus, thinning: &Thinning) -> f64 {
        self.reach(&thinning.through(focus.lens))
    }

    /// How far a focus may move before the wanted squares are worked out again.
    pub(super) fn slack(&self) -> f64 {
        self.size / 16.0
    }

    /// How much further than it is wanted a square is kept, so that pacing on an edge loads nothing.
    pub(super) fn hysteresis(&self) -> f64 {
        self.size / 4.0
    }
}

/// The squares of one band around one focus.
#[derive(Default)]
pub(super) struct Coverage {
    /// Those that have to be loaded.
    pub(super) wanted: Footprint,
    /// Those, and a margin that stays if it is loaded.
    pub(super) kept: Footprint,
}

pub(super) struct Band {
    pub(super) plan: Plan,
    pub(super) entries: FxHashMap<[i64; 2], Entry>,
    /// Every entry that is not settled, and perhaps some that have since settled or left.
    pub(super) unsettled: Vec<[i64; 2]>,
    /// The foci and the thinning that the entries were chosen for. With no thinning, they have to be chosen again.
    pub(super) scanned_foci: Vec<Focus>,
    pub(super) scanned_thinning: Option<Thinning>,
    /// For each of those foci, and the same a scan earlier.
    pub(super) coverage: Vec<Coverage>,
    pub(super) last_coverage: Vec<Coverage>,
}

impl Band {
    pub(super) fn new(plan: Plan) -> Self {
        Self {
            plan,
            entries: FxHashMap::default(),
            unsettled: Vec::new(),
            scanned_foci: Vec::new(),
            scanned_thinning: None,
            coverage: Vec::new(),
            last_coverage: Vec::new(),
        }
    }

    /// Lets `change` unsettle an entry.
    pub(super) fn unsettle(&mut self, square: [i64; 2], change: impl FnOnce(&mut Entry)) {
        if let Some(entry) = self.entries.get_mut(&square) {
            change(entry);
            entry.list(square, &mut self.unsettled);
        }
    }

    /// Whether its last scan still holds.
    pub(super) fn is_current(&self, foci: &[Focus], thinning: &Thinning) -> bool {
        let has_stayed = |(then, now): (&Focus, &Focus)| {
            let reach = self.plan.reach_from(now, thinning);
            let had_any = self.plan.reach_from(then, thinning) > 0.0;
            had_any == (reach > 0.0) && then.is_within(self.plan.slack(), now, reach)
        };
        self.scanned_thinning == Some(*thinning)
            && self.scanned_foci.len() == foci.len()
            && self.scanned_foci.iter().zip(foci).all(has_stayed)
    }
}
