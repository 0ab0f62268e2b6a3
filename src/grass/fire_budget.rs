//! How much of a fire one update may catch up on.

/// The budget grows by one part in this many when fire does not gain, and shrinks by one in that many when it is idle.
const GROWTH_PART: usize = 4;
const DECAY_PART: usize = 32;

/// The sparks that one update may land. It is what the game set, or more if a fire needs more to keep up.
pub(super) struct FireBudget {
    least: usize,
    pub(super) sparks: usize,
}

impl FireBudget {
    pub(super) fn new(least: usize) -> Self {
        Self { least, sparks: least }
    }

    /// Adjusts the budget after an update, by how many ticks passed in it and how many were simulated.
    pub(super) fn adapt(&mut self, is_spent: bool, passed_ticks: u64, simulated_ticks: u64) {
        if !is_spent {
            self.sparks = (self.sparks - self.sparks / DECAY_PART).max(self.least);
        } else if passed_ticks > 0 && simulated_ticks <= passed_ticks {
            self.sparks = self.sparks.saturating_add(self.sparks / GROWTH_PART);
        }
    }
}
