//! A layer's ranks, cut into bands that each hold half as many as the one before.
//!
//! A blade belongs to exactly one band, and so to one chunk. Rarer bands are seen from further away and
//! use larger squares, so that all chunks hold about as many blades, and coming closer only adds chunks.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ChunkId;
use super::focus::Focus;
use super::footprint::Footprint;
use crate::scatter::{Blade, Patch, Scatter, Sequence};
use crate::view::Thinning;

/// Bands are halved until the last holds about this many blades in range, so that even a tiny memory
/// budget can thin evenly.
const LAST_BAND_BLADES: f64 = 8192.0;
/// A square is at most this share of its band's reach: finer wastes bookkeeping, coarser wastes blades.
const SQUARE_PER_REACH: f64 = 1.0 / 3.5;
/// Squares up to this edge may have the larger share. A fast camera crosses many, and each costs a spawn.
const SMALL_SQUARE: (f64, f64) = (8.0, 1.0 / 2.9);
const MOST_BLADES: usize = 16_384;
/// A chunk of this few blades may be coarser, since little is wasted.
const FEW_BLADES: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Status {
    Missing,
    /// With the job's number.
    Growing(u64),
    Settled,
    /// A source was not loaded; ask again in this update.
    Waiting(u64),
    Failed(Arc<str>),
}

/// A wanted square.
pub(super) struct Entry {
    pub(super) status: Status,
    pub(super) chunk: Option<ChunkId>,
    /// Whether it has been grown at all. It may be empty, or out of date.
    pub(super) known: bool,
    /// Edited since its job began.
    pub(super) stale: bool,
    /// Whether it is among its band's `unsettled`.
    pub(super) listed: bool,
}

impl Entry {
    pub(super) fn list(&mut self, square: [i64; 2], unsettled: &mut Vec<[i64; 2]>) {
        if self.status != Status::Settled && !std::mem::replace(&mut self.listed, true) {
            unsettled.push(square);
        }
    }
}

/// What a band covers. Layers with equal plans can share their chunks.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Plan {
    depth: u32,
    numbers: Range<u32>,
    pub(super) size: f64,
    pub(super) least_root_rank: f32,
}

impl Plan {
    pub(super) fn all_for(scatter: &Scatter, thinning: &Thinning) -> Vec<Self> {
        let (sequence, layer) = (&scatter.sequence, scatter.layer());
        let in_range = layer.density * std::f64::consts::PI * f64::from(layer.max_distance).powi(2);
        let (mut plans, mut end) = (Vec::new(), sequence.count);
        while end > 0 {
            let share = f64::from(end) / f64::from(sequence.count);
            let start = if in_range * share <= LAST_BAND_BLADES || end < 1024 { 0 } else { end / 2 };
            let least_root_rank = Blade::least_root_rank(start as f32 / sequence.count as f32);
            let reach = f64::from(thinning.cut_off_of_root(least_root_rank));
            let fits = |&depth: &u32| {
                let (size, blades) = (sequence.size_at(depth), sequence.patch(depth, [0; 2], start..end).capacity());
                let share = if size <= SMALL_SQUARE.0 { SMALL_SQUARE.1 } else { SQUARE_PER_REACH };
                blades <= MOST_BLADES && (size <= reach * share || (size <= reach && blades <= FEW_BLADES))
            };
            let depth = Sequence::DEPTHS.into_iter().find(fits).unwrap_or(*Sequence::DEPTHS.end());
            plans.push(Self { depth, numbers: start..end, size: sequence.size_at(depth), least_root_rank });
            end = start;
        }
        plans
    }

    pub(super) fn patch(&self, scatter: &Scatter, square: [i64; 2]) -> Patch {
        scatter.sequence.patch(self.depth, square, self.numbers.clone())
    }

    /// The most memory that one of its chunks can take.
    pub(super) fn chunk_bytes(&self) -> usize {
        self.numbers.len().div_ceil(1 << (2 * self.depth)) * size_of::<Blade>()
    }

    /// How far from a focus its blades are drawn; 0 if they never are.
    pub(super) fn reach(&self, thinning: &Thinning) -> f64 {
        let reach = thinning.cut_off_of_root(self.least_root_rank);
        if reach > thinning.range[0] { reach.into() } else { 0.0 }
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

pub(super) struct Band {
    pub(super) plan: Plan,
    pub(super) entries: FxHashMap<[i64; 2], Entry>,
    /// The foci and the reach that the entries were chosen for.
    pub(super) scanned: (Vec<Focus>, f64),
    /// For each of those foci, the squares that it wants and those that it keeps; then the same a scan earlier.
    pub(super) footprints: [Vec<[Footprint; 2]>; 2],
    /// Every entry that is not settled, and perhaps some that have since settled or left.
    pub(super) unsettled: Vec<[i64; 2]>,
}

impl Band {
    pub(super) fn new(plan: Plan) -> Self {
        Self {
            plan,
            entries: FxHashMap::default(),
            scanned: (Vec::new(), f64::NAN),
            footprints: Default::default(),
            unsettled: Vec::new(),
        }
    }

    /// Lets `change` unsettle an entry.
    pub(super) fn unsettle(&mut self, square: [i64; 2], change: impl FnOnce(&mut Entry)) {
        if let Some(entry) = self.entries.get_mut(&square) {
            change(entry);
            entry.list(square, &mut self.unsettled);
        }
    }

    pub(super) fn is_current(&self, foci: &[Focus], reach: f64) -> bool {
        let (then, slack) = (&self.scanned.0, self.plan.slack());
        self.scanned.1 == reach
            && then.len() == foci.len()
            && then.iter().zip(foci).all(|(then, now)| then.is_within(slack, now))
    }
}
