//! The passing of time, and what it does to the state.

use super::Grass;
use super::fire_budget::FireBudget;
use super::surveyor::{OnMiss, Surveyor};
use crate::base::{Area, Check, Result};
use crate::state::TICK_RATE;
use crate::stream::{Pace, Surveys};

/// The most seconds that can be asked for at once.
pub(super) const LONGEST_TIME: f64 = 1e9;
/// In ticks. It absorbs the rounding in a sum of frame times.
pub(super) const TICK_MARGIN: f64 = 1e-4;
/// The least budget that a game may set for fire.
const FEWEST_SPARKS: usize = 100;
/// More edited areas than this are joined into one while no update takes them in.
const MOST_EDITED_AREAS: usize = 1024;

/// The tick that has been reached at `time`.
pub(super) fn tick_at(time: f64) -> u64 {
    (time * f64::from(TICK_RATE) + TICK_MARGIN) as u64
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

    /// Lets any length of time pass with no frame, blocking while fires run their course.
    ///
    /// A server may call only this. From the second call after an update on, [`Self::events`] has what happened since
    /// the call before.
    pub fn advance(&mut self, seconds: f64) -> Result<()> {
        seconds.within("time", 0.0..=LONGEST_TIME)?;
        self.pass_time(seconds);
        self.simulate(OnMiss::Block);
        self.clean_up_without_frame();
        Ok(())
    }

    /// Does the cleaning up that an update would do, so that nothing piles up on a server that never updates.
    fn clean_up_without_frame(&mut self) {
        self.blasts.retain(|blast| !blast.is_over_after(self.since_frame));
        if let Some(edited) = self.edited.as_mut().filter(|edited| edited.len() > MOST_EDITED_AREAS) {
            *edited = vec![edited.iter().fold(Area::NOWHERE, |all, &area| all.union(area))];
        }
        // The first call leaves an update's events to whoever has yet to read them.
        if std::mem::replace(&mut self.is_between_frames, true) {
            self.state.events_mut().copy_new(self.events_of_advance.get_or_insert_default());
            self.workers.watch();
            self.surveys.collect(&mut self.workers);
            self.surveys.dispatch(&mut self.workers, Pace::Frame, &|| true);
            // Coarser pages are for drawing, and the next frame may want them.
            self.surveys.age(&mut self.workers, 0);
            self.state.tidy();
        }
    }

    pub(super) fn pass_time(&mut self, seconds: f64) {
        self.time += seconds;
        self.since_frame += seconds;
        self.wind.advance(&self.world.wind, seconds);
    }

    /// Brings the state up to the present. If it may not block, fire gets as near as the ground and its budget allow.
    pub(super) fn simulate(&mut self, on_miss: OnMiss) {
        let _span = tracing::info_span!("simulate").entered();
        let state = &mut self.state;
        let [present, simulated] = [state.present().tick, state.tick()];
        let mut sparks = if on_miss == OnMiss::Defer { self.fire_budget.sparks } else { usize::MAX };
        state.advance_to(tick_at(self.time), &mut self.fuel.reader(&mut self.surveys, on_miss), &mut sparks);
        self.fire_budget.adapt(sparks == 0, state.present().tick - present, state.tick() - simulated);
        state.events_mut().locate_remote(&mut Surveyor::within_round(
            &mut self.surveys,
            &mut self.fuel.latest_spacers,
            on_miss,
        ));
    }

    /// Leaves the tracks of interactors that reach down into the grass.
    pub(super) fn tread(&mut self, on_miss: OnMiss) {
        let mut surveyor = Surveyor::new(&mut self.surveys, &mut self.fuel.latest_spacers, on_miss);
        for walker in self.frame.interactors.iter().filter(|interactor| interactor.leaves_track()) {
            self.state.tread(walker, &mut surveyor);
        }
    }

    /// The surveys of the world that fire is still in, if there are any, and those of the present.
    pub(super) fn all_surveys(&self) -> impl Iterator<Item = &Surveys> {
        self.fuel.past_surveys.iter().chain([&self.surveys])
    }
}
