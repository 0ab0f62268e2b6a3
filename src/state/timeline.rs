//! The passing of time, with the same result however long the ground takes to answer.
//!
//! The state has two clocks. The *present* never waits. The *committed* one stops where fire or a footstep needs ground
//! that is still being surveyed, or where an update's budget ends. While it is behind, actions are listed with their
//! ticks and shown on [provisional](super::provisional) tiles, and each is committed when that clock reaches it.

use std::sync::Arc;

use super::ceiling::replica_limit;
use super::condition::Weather;
use super::fingerprint::Fingerprint;
use super::fire::Ignition;
use super::footstep::Footstep;
use super::fuel::PastFuel;
use super::moment::{LAST_TICK, Moment};
use super::store::State;
use super::stroke::Stroke;
use crate::field::{Wind, World};

/// What settling a stroke in one tile counts for against the budget, in sparks.
const STROKE_COST: usize = 8;
/// With more actions waiting, a footstep on ground that is not surveyed leaves no track. A crowd that outruns the workers
/// would otherwise hold fire back ever further.
const MOST_ACTIONS_BEHIND_A_FOOTSTEP: usize = 4096;
/// How many of the next actions have their ground asked for while the committed clock waits.
const PREFETCHED_ACTIONS: usize = 1024;

/// Something that was done while the committed clock was behind.
#[derive(Clone)]
pub(super) enum Action {
    Stroke(Arc<Stroke>),
    /// It does not show until it is known whether it reaches the grass.
    Footstep(Arc<Footstep>),
    Ignite(Ignition),
    /// The weather, the wind or the rules became as they are here.
    SetMoment(Arc<Moment>),
    /// What grows has changed, by an edit or a spacer.
    ChangeFuel,
}

impl State {
    /// Whether fire or a footstep has still to catch up with the present.
    pub fn is_behind(&self) -> bool {
        self.replica.is_none() && (self.committed.tick < self.now.tick || !self.pending.is_empty())
    }

    /// The tick of the present.
    pub(crate) fn present_tick(&self) -> u64 {
        self.now.tick
    }

    pub(super) fn postpone(&mut self, action: Action) {
        self.pending.push_back((self.now.tick, action));
    }

    /// Takes over a world's rules and its wind. A replica keeps its server's.
    pub(crate) fn configure(&mut self, world: &World) {
        let fingerprint = Fingerprint::of(world);
        self.world = fingerprint;
        self.replica_limit = replica_limit(world.state_bytes());
        self.change_moment(|moment| moment.configure(world, fingerprint));
    }

    pub(crate) fn set_wind(&mut self, wind: &Wind) {
        self.change_moment(|moment| {
            if let Some(setting) = &mut moment.setting {
                setting.wind_direction = wind.direction;
                setting.wind_strength = wind.strength;
            }
        });
    }

    pub(crate) fn set_weather(&mut self, weather: Weather) {
        self.change_moment(|moment| {
            moment.rain.set(weather.rain);
            moment.snow.set(weather.snow);
        });
    }

    fn change_moment(&mut self, change: impl FnOnce(&mut Moment)) {
        let mut changed = self.now;
        change(&mut changed);
        if changed == self.now || self.replica.is_some() {
            return;
        }
        // A new state starts at revision 0, whatever its world.
        if self.now.setting.is_some() {
            self.moment_revision = self.tiles.next_revision();
        }
        self.now = changed;
        if self.is_behind() {
            self.postpone(Action::SetMoment(Arc::new(changed)));
        } else {
            self.committed = changed;
            self.keep_under_ceiling();
        }
    }

    /// Has the committed clock call [`PastFuel::pass_change`] when it reaches the present.
    pub(crate) fn await_fuel_change(&mut self) {
        self.postpone(Action::ChangeFuel);
    }

    /// Moves the present on. Nothing is committed until [`Self::catch_up`].
    pub(crate) fn pass_until(&mut self, tick: u64) {
        let before = self.now.tick;
        self.now.advance_to(tick.min(LAST_TICK));
        self.drop_predictions(self.now.tick - before, 0);
    }

    /// Brings the committed clock up to the present, or as far as `fuel` and a budget of sparks allow.
    pub(crate) fn catch_up(&mut self, fuel: &mut impl PastFuel, budget: &mut usize) {
        if self.replica.is_some() {
            return;
        }
        while self.run_until(self.pending.front().map_or(self.now.tick, |&(tick, _)| tick), fuel, budget)
            && *budget > 0
            && let Some((tick, action)) = self.pending.pop_front()
        {
            if !self.commit(&action, fuel, budget) {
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
        self.provisional.refresh(&mut self.tiles);
    }

    /// Simulates up to `end`. Returns false if it had to stop short. Ticks without fire cost nothing.
    fn run_until(&mut self, end: u64, fuel: &mut impl PastFuel, budget: &mut usize) -> bool {
        while self.committed.tick < end {
            let tick = self.committed.tick;
            let next_spark = self.sparks.next_tick().unwrap_or(end);
            if next_spark <= tick && !self.spread_fire(end, fuel, budget) {
                return false;
            }
            self.committed.advance_to(next_spark.clamp(tick + 1, end));
            self.tiles.expire(&self.committed.counters);
        }
        true
    }

    /// Does an action whose tick has come. Returns false if it has to wait for `fuel`.
    fn commit(&mut self, action: &Action, fuel: &mut impl PastFuel, budget: &mut usize) -> bool {
        match action {
            Action::Stroke(stroke) => {
                self.provisional.retire(&mut self.tiles, stroke);
                self.commit_stroke(stroke, budget);
            }
            Action::Footstep(footstep) => match footstep.treads(fuel) {
                Some(true) => {
                    self.commit_stroke(&Stroke::new(&footstep.track, footstep.operation, &self.committed), budget)
                }
                Some(false) => {}
                None if self.pending.len() >= MOST_ACTIONS_BEHIND_A_FOOTSTEP => {}
                None => return false,
            },
            Action::Ignite(ignition) => self.sparks.extend(ignition.sparks(self.committed.tick)),
            Action::SetMoment(moment) => {
                self.committed = **moment;
                self.keep_under_ceiling();
            }
            Action::ChangeFuel => fuel.pass_change(),
        }
        true
    }

    fn commit_stroke(&mut self, stroke: &Stroke, budget: &mut usize) {
        if !self.make_room_for(stroke) {
            return;
        }
        stroke.brush.for_each_tile(|square, touched| {
            self.commit_in_tile(stroke, square, touched);
            *budget = budget.saturating_sub(STROKE_COST);
        });
    }

    /// Takes what shows as committed, and drops all that was still to happen, fire included.
    pub(super) fn stop_simulating(&mut self) {
        self.drop_predictions(0, u32::MAX);
        self.replica = None;
        self.provisional.commit_all(&mut self.tiles);
        self.pending.clear();
        self.drop_fire();
        self.committed = self.now;
    }
}
