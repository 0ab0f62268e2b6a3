//! Things that last from one tick to another, kept so that finding those under way does not go through all.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// A first tick, and then how many were added before.
type Key = (u64, usize);

#[derive(Clone, Debug)]
pub(super) struct Schedule<T> {
    /// By the bits in their length, so each class has to be searched only so far back. Each has its last tick.
    classes: BTreeMap<u32, BTreeMap<Key, (u64, T)>>,
    count: usize,
    last_tick: u64,
}

impl<T> Default for Schedule<T> {
    fn default() -> Self {
        Self { classes: BTreeMap::new(), count: 0, last_tick: 0 }
    }
}

impl<T> Schedule<T> {
    pub(super) fn add(&mut self, first: u64, last: u64, item: T) {
        let class = u64::BITS - (last - first).leading_zeros();
        self.classes.entry(class).or_default().insert((first, self.count), (last, item));
        self.count += 1;
        self.last_tick = self.last_tick.max(last);
    }

    pub(super) fn last_tick(&self) -> u64 {
        self.last_tick
    }

    /// Those that are under way at any of these ticks, each with its first. They are in order of that, then of adding.
    pub(super) fn during(&self, ticks: RangeInclusive<u64>) -> Vec<(u64, &T)> {
        let (start, end) = ticks.into_inner();
        let mut found = Vec::new();
        for (class, items) in self.classes.iter().filter(|_| start <= end) {
            let earliest = start.saturating_sub((1 << class) - 1);
            found.extend(items.range((earliest, 0)..=(end, usize::MAX)).filter(|(_, (last, _))| *last >= start));
        }
        found.sort_unstable_by_key(|&(key, _)| key);
        found.into_iter().map(|((first, _), (_, item))| (*first, item)).collect()
    }

    /// The first tick after this one at which any is under way.
    pub(super) fn next_after(&self, tick: u64) -> Option<u64> {
        let next = tick + 1;
        if !self.during(next..=next).is_empty() {
            return Some(next);
        }
        self.classes.values().filter_map(|items| Some(items.range((next, 0)..).next()?.0.0)).min()
    }
}
