//! A schedule of when each plane may have emptied, so that its memory can be freed.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::extras::{ExtraPlane, Extras};

/// The planes of one quantity, each with a number of recovered steps before which it cannot be empty.
///
/// Raising a plane leaves its entry too early, which is put right when the entry comes up.
#[derive(Default)]
pub(super) struct Expiries {
    soonest_first: BTreeSet<(u64, [i64; 2])>,
    by_square: FxHashMap<[i64; 2], u64>,
}

impl Expiries {
    pub(super) fn first(&self) -> Option<(u64, [i64; 2])> {
        self.soonest_first.first().copied()
    }

    pub(super) fn set(&mut self, square: [i64; 2], steps: u64) {
        match self.by_square.insert(square, steps) {
            Some(earlier) if earlier == steps => return,
            Some(earlier) => _ = self.soonest_first.remove(&(earlier, square)),
            None => {}
        }
        self.soonest_first.insert((steps, square));
    }

    /// Lists a square under a number, or with `None` takes it off.
    pub(super) fn update(&mut self, square: [i64; 2], steps: Option<u64>) {
        match steps {
            Some(steps) => self.set(square, steps),
            None => self.remove(square),
        }
    }

    pub(super) fn remove(&mut self, square: [i64; 2]) {
        if let Some(steps) = self.by_square.remove(&square) {
            self.soonest_first.remove(&(steps, square));
        }
    }
}

/// The tiles that have extra planes, each by the exact tick at which the first of those will be empty.
#[derive(Default)]
pub(super) struct ExtraExpiries {
    pub(super) of_all: Expiries,
    /// The same for the planes that the memory ceiling may drop.
    pub(super) of_passing: Expiries,
}

impl ExtraExpiries {
    pub(super) fn list(&mut self, square: [i64; 2], extras: &Extras) {
        let passing = extras.iter().filter(|plane| !plane.is_lasting());
        self.of_all.update(square, extras.iter().filter_map(ExtraPlane::empty_tick).min());
        self.of_passing.update(square, passing.filter_map(ExtraPlane::empty_tick).min());
    }
}
