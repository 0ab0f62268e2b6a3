//! The random numbers of a flight.

use glam::DVec2;

use crate::base::hash;

/// A stream of random numbers for one frame. A flight's course depends on the order in which they are drawn.
pub(super) struct Random {
    state: u64,
}

impl Random {
    pub(super) fn new(seed: u64, frame: u64) -> Self {
        Self { state: hash::combine(seed, frame) }
    }

    /// A number from `low` up to `high`.
    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.state = hash::combine(self.state, 0);
        // As many of the top bits as an `f64` holds exactly.
        let bits = self.state >> (u64::BITS - f64::MANTISSA_DIGITS);
        low + (high - low) * bits as f64 / (1u64 << f64::MANTISSA_DIGITS) as f64
    }

    /// A whole number from 0 up to, but not including, `count`.
    pub(super) fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    /// One of `choices`.
    pub(super) fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.below(N)]
    }

    /// A place up to `reach` from `centre` along each axis.
    pub(super) fn near(&mut self, centre: DVec2, reach: f64) -> DVec2 {
        let x = self.between(-reach, reach);
        let z = self.between(-reach, reach);
        centre + DVec2::new(x, z)
    }
}
