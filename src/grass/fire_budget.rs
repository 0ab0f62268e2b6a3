//! How much of a fire one update may catch up on.

use super::Grass;
use crate::base::{Check, Result};

const FEWEST_SPARKS: usize = 100;
/// The budget grows by one part in this many when fire does not gain, and shrinks by one in that many when it is idle.
const GROWTH_PART: usize = 4;
const DECAY_PART: usize = 32;

/// In sparks. It is what was set, or as much more as a fire needs to keep up.
pub(super) struct FireBudget {
    least: usize,
    pub(super) sparks: usize,
}

impl Default for FireBudget {
    fn default() -> Self {
        Self::new(Grass::DEFAULT_FIRE_BUDGET)
    }
}

impl FireBudget {
    fn new(least: usize) -> Self {
        Self { least, sparks: least }
    }

    /// Follows an update in which some ticks passed, and some were simulated.
    pub(super) fn adapt(&mut self, is_spent: bool, passed_ticks: u64, simulated_ticks: u64) {
        if !is_spent {
            self.sparks = (self.sparks - self.sparks / DECAY_PART).max(self.least);
        } else if passed_ticks > 0 && simulated_ticks <= passed_ticks {
            self.sparks = self.sparks.saturating_add(self.sparks / GROWTH_PART);
        }
    }
}

impl Grass {
    /// In sparks; see [`Self::set_fire_budget`].
    pub const DEFAULT_FIRE_BUDGET: usize = 20_000;

    /// Sets how many sparks one update may land, when fire catches up after a hitch or a wait for the ground. The least
    /// is 100.
    ///
    /// The budget grows by itself for a fire that would otherwise fall ever further behind. It never changes what burns.
    pub fn set_fire_budget(&mut self, sparks: usize) -> Result<()> {
        sparks.within("fire budget", FEWEST_SPARKS..=usize::MAX)?;
        self.fire_budget = FireBudget::new(sparks);
        Ok(())
    }
}
