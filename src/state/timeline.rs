//! The passing of time, with the same result however long the ground takes to answer.
//!
//! There are two clocks. The *present* is what the game sees, and never waits. The *committed* clock is as far as the
//! simulation has got. It stops when fire or a footstep needs ground that is still being surveyed, or when an update's
//! budget is spent. While it is behind, actions are queued with their ticks, and strokes show on provisional tiles.
//! Each action is committed when the committed clock reaches its tick.

use std::collections::VecDeque;
use std::sync::Arc;

use super::basics::{FuelMap, LAST_TICK, Moment, PastFuel};
use super::brushes::{Footstep, Layers, Stroke};
use super::fire::{Fire, Ignition, Spark};
use super::marks::{Marks, StrokeObserver};
use super::tiles::Revision;

/// What committing a stroke in one tile counts for against the budget, in sparks.
const STROKE_COST: usize = 8;
/// With more actions waiting, a footstep on ground that is not surveyed leaves no track. A crowd that outruns the
/// workers would otherwise hold fire back ever further.
const MOST_ACTIONS_BEHIND_A_FOOTSTEP: usize = 4096;
/// How many of the next actions have their ground asked for while the committed clock waits.
const PREFETCHED_ACTIONS: usize = 1024;

/// Something that was done while the committed clock was behind.
#[derive(Clone)]
enum Action {
    Stroke(Arc<Stroke>),
    /// It does not show until it is known whether it reaches the grass.
    Footstep(Arc<Footstep>),
    Ignite(Ignition),
    /// The weather, the wind or the rules became as they are here.
    SetMoment(Arc<Moment>),
    /// The times in which extra planes recover became those of these layers, and of the moment.
    FollowRates(Arc<Layers>),
    /// What grows has changed, by an edit or a spacer.
    ChangeFuel,
}

#[derive(Default)]
pub(super) struct Timeline {
    present: Moment,
    /// On a replica, this is the latest moment that its server has sent.
    committed: Moment,
    /// The fires as they are at the committed tick.
    fire: Fire,
    /// What was done between the two clocks, with its ticks, oldest first.
    pending: VecDeque<(u64, Action)>,
    /// The revision at which the weather, the wind or the rules last changed.
    moment_revision: Revision,
}

impl Timeline {
    pub(super) fn fork(&self) -> Self {
        Self { fire: self.fire.fork(), pending: self.pending.clone(), ..*self }
    }

    pub(super) fn present(&self) -> &Moment {
        &self.present
    }

    pub(super) fn committed(&self) -> &Moment {
        &self.committed
    }

    pub(super) fn is_behind(&self) -> bool {
        self.committed.tick < self.present.tick || !self.pending.is_empty()
    }

    /// Whether the weather, the wind or the rules have changed after this revision.
    pub(super) fn has_moment_changed(&self, since: Revision) -> bool {
        self.moment_revision > since
    }

    pub(super) fn is_burning(&self) -> bool {
        self.fire.next_tick().is_some() || self.pending.iter().any(|(_, action)| matches!(action, Action::Ignite(_)))
    }

    /// The sparks of the fires that are spreading, and then of those that are waiting to be lit.
    pub(super) fn sparks(&self) -> Vec<Spark> {
        let unlit = self.pending.iter().filter_map(|(tick, action)| match action {
            Action::Ignite(ignition) => Some(ignition.sparks(*tick)),
            _ => None,
        });
        self.fire.sparks().chain(unlit.flatten()).collect()
    }

    pub(super) fn restore_sparks(&mut self, sparks: Vec<Spark>) {
        self.fire.add_sparks(sparks);
    }

    fn postpone(&mut self, action: Action) {
        self.pending.push_back((self.present.tick, action));
    }

    /// Makes a stroke at the present.
    pub(super) fn add_stroke(&mut self, stroke: Stroke, marks: &mut Marks, observe: impl StrokeObserver) {
        if self.is_behind() {
            self.postpone(Action::Stroke(marks.add_provisional(stroke, observe)));
        } else {
            marks.commit_stroke(&stroke, &self.committed, observe);
            self.fire.keep_off_dropped_scars(marks);
        }
    }

    /// Leaves a footstep's track, if it reaches down into the grass.
    pub(super) fn add_footstep(&mut self, footstep: Footstep, marks: &mut Marks, fuel: &mut impl FuelMap) {
        let treads = footstep.treads(fuel);
        footstep.prefetch_ahead(fuel);
        match treads {
            Some(true) => self.add_stroke(footstep.stroke(&self.present), marks, |_, _, _, _| {}),
            Some(false) => {}
            None => self.postpone(Action::Footstep(Arc::new(footstep))),
        }
    }

    pub(super) fn ignite(&mut self, ignition: Ignition) {
        if self.is_behind() {
            self.postpone(Action::Ignite(ignition));
        } else {
            self.fire.add_sparks(ignition.sparks(self.present.tick));
        }
    }

    /// Changes the weather, the wind or the rules, from the present on.
    pub(super) fn change_moment(&mut self, marks: &mut Marks, change: impl FnOnce(&mut Moment)) {
        let mut changed = self.present;
        change(&mut changed);
        if changed == self.present {
            return;
        }
        // A new state starts at revision 0, whatever its world.
        if self.present.setting.is_some() {
            self.moment_revision = marks.tiles_mut().next_revision();
        }
        self.present = changed;
        if self.is_behind() {
            self.postpone(Action::SetMoment(Arc::new(changed)));
        } else {
            self.committed = changed;
            self.keep_under_ceiling(marks);
        }
    }

    /// Has the extra planes recover in the times that these layers and the present rules give, from now on.
    pub(super) fn follow_rates(&mut self, layers: &Layers, marks: &mut Marks) {
        if self.is_behind() {
            self.postpone(Action::FollowRates(Arc::new(layers.clone())));
        } else {
            marks.follow_rates(layers, &self.committed);
            self.keep_under_ceiling(marks);
        }
    }

    /// Makes marks recover early until they fit under the committed rules.
    pub(super) fn keep_under_ceiling(&mut self, marks: &mut Marks) {
        marks.keep_under_ceiling(&self.committed);
        self.fire.keep_off_dropped_scars(marks);
    }

    pub(super) fn await_fuel_change(&mut self) {
        self.postpone(Action::ChangeFuel);
    }

    /// Moves the present on, and returns the ticks that have passed. Nothing is committed until [`Self::catch_up`].
    pub(super) fn pass_until(&mut self, tick: u64) -> u64 {
        let before = self.present.tick;
        self.present.advance_to(tick.min(LAST_TICK));
        self.present.tick - before
    }

    /// Brings the committed clock up to the present, or as far as `fuel` and a budget of sparks allow.
    pub(super) fn catch_up(&mut self, marks: &mut Marks, fuel: &mut impl PastFuel, budget: &mut usize) {
        while self.run_to_next_action(marks, fuel, budget)
            && *budget > 0
            && let Some((tick, action)) = self.pending.pop_front()
        {
            if !self.commit(&action, marks, fuel, budget) {
                self.pending.push_front((tick, action));
                break;
            }
        }
        for (_, action) in self.pending.iter().take(PREFETCHED_ACTIONS) {
            match action {
                Action::Footstep(footstep) => fuel.prefetch(footstep.texel()),
                Action::Ignite(ignition) => fuel.prefetch(ignition.texel()),
                _ => {}
            }
        }
        marks.refresh_provisional();
    }

    /// Simulates up to the next pending action, or else to the present. Returns false if it had to stop short.
    /// Ticks without fire cost nothing.
    fn run_to_next_action(&mut self, marks: &mut Marks, fuel: &mut impl PastFuel, budget: &mut usize) -> bool {
        let end = self.pending.front().map_or(self.present.tick, |&(tick, _)| tick);
        while self.committed.tick < end {
            let tick = self.committed.tick;
            let next_spark = self.fire.next_tick().unwrap_or(end);
            if next_spark <= tick && !self.fire.spread(&self.committed, end, marks, fuel, budget) {
                return false;
            }
            self.committed.advance_to(next_spark.clamp(tick + 1, end));
            marks.tiles_mut().expire(&self.committed.counters);
        }
        true
    }

    /// Does an action whose tick has come. Returns false if it has to wait for `fuel`.
    fn commit(&mut self, action: &Action, marks: &mut Marks, fuel: &mut impl PastFuel, budget: &mut usize) -> bool {
        match action {
            Action::Stroke(stroke) => {
                marks.retire_provisional(stroke);
                self.commit_stroke(stroke, marks, budget);
            }
            Action::Footstep(footstep) => match footstep.treads(fuel) {
                Some(true) => self.commit_stroke(&footstep.stroke(&self.committed), marks, budget),
                Some(false) => {}
                None if self.pending.len() >= MOST_ACTIONS_BEHIND_A_FOOTSTEP => {}
                None => return false,
            },
            Action::Ignite(ignition) => self.fire.add_sparks(ignition.sparks(self.committed.tick)),
            Action::SetMoment(moment) => {
                self.committed = **moment;
                self.keep_under_ceiling(marks);
            }
            Action::FollowRates(layers) => {
                marks.follow_rates(layers, &self.committed);
                self.keep_under_ceiling(marks);
            }
            Action::ChangeFuel => fuel.pass_change(),
        }
        true
    }

    fn commit_stroke(&mut self, stroke: &Stroke, marks: &mut Marks, budget: &mut usize) {
        marks.commit_stroke(stroke, &self.committed, |_, _, _, _| *budget = budget.saturating_sub(STROKE_COST));
        self.fire.keep_off_dropped_scars(marks);
    }

    /// Commits the tiles as they show, and drops all that was still to happen, fire included.
    pub(super) fn skip_to_present(&mut self, marks: &mut Marks) {
        marks.commit_provisional();
        self.fire.extinguish(marks);
        self.pending.clear();
        self.committed = self.present;
    }

    /// Sets both clocks, which may put them back. It clears the committed tiles, except at the `kept` squares.
    pub(super) fn start_over(&mut self, moment: Moment, kept: &[[i64; 2]], marks: &mut Marks) {
        let tiles = marks.tiles_mut();
        tiles.clear_all_but(kept);
        self.moment_revision = tiles.next_revision();
        // A tile that recovers leaves no tombstone, so in an older copy it would show again once the clock is put back.
        if !self.committed.counters.precede(&moment.counters) {
            tiles.forget_changes();
        }
        self.present = moment;
        self.committed = moment;
    }

    /// Sets the committed clock to a server's moment. The present follows from that, at `present_tick`.
    pub(super) fn follow(&mut self, moment: Moment, present_tick: u64, marks: &mut Marks) {
        if self.committed.at(moment.tick) != moment {
            self.moment_revision = marks.tiles_mut().next_revision();
        }
        self.committed = moment;
        self.present = moment.at(present_tick);
    }
}
