//! Saving the state without a hitch, and restoring it.

use super::Grass;
use super::fuel_history::FuelHistory;
use super::surveyor::OnMiss;
use crate::base::Result;
use crate::snapshot::WindState;
use crate::state::State;
use crate::stream::Surveys;

/// The state as it was when [`Grass::save`] was called. Send it to another thread, and turn it into bytes there.
#[must_use]
pub struct Save {
    state: Box<State>,
    /// What a fire that was behind needs to catch up.
    fuel: Option<Box<(FuelHistory, Surveys)>>,
}

impl Save {
    /// Compresses it, for [`Grass::restore`]. It fails if restoring it under this limit would; see
    /// [`SIZE_LIMIT`](crate::state::SIZE_LIMIT).
    ///
    /// A fire that was behind first catches up, which reads the ground and the masks on this thread. So the bytes do
    /// not depend on how far it had got.
    pub fn into_bytes(mut self, size_limit: usize) -> Result<Vec<u8>> {
        let _span = tracing::info_span!("save").entered();
        if let Some((history, surveys)) = self.fuel.as_deref_mut() {
            self.state.catch_up_fork(&mut history.reader(surveys, OnMiss::Block));
        }
        self.state.to_bytes_within(size_limit)
    }
}

impl std::fmt::Debug for Save {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Save").field("state", &self.state).finish_non_exhaustive()
    }
}

impl Grass {
    /// Takes the state as it is now. It shares the tiles instead of copying them, and the game can go on at once.
    pub fn save(&self) -> Save {
        let fuel = self.state.is_behind().then(|| Box::new((self.fuel.fork(), self.surveys.fork())));
        Save { state: Box::new(self.state.fork()), fuel }
    }

    /// Replaces the state with one from [`State::to_bytes`] or [`Save::into_bytes`]. The clock moves to its time, and
    /// the wind takes its direction and strength. So does the season, if the save has one. A replica stops being one.
    ///
    /// Data that would unpack to more than `size_limit` bytes is refused; see
    /// [`SIZE_LIMIT`](crate::state::SIZE_LIMIT). On an error, nothing has changed. A save of another world is loaded,
    /// with a warning in the log and in [`State::mismatch`].
    pub fn restore(&mut self, save: &[u8], size_limit: usize) -> Result<()> {
        self.state.restore(save, size_limit, &self.world)?;
        self.fuel.skip_to_present();
        self.follow_season();
        self.time = self.state.time();
        self.world.wind = self.state.steer(self.world.wind);
        self.wind = WindState::settled(&self.world.wind, self.time);
        Ok(())
    }
}
