//! Acting on the grass and asking about it. None of this needs a GPU, a view or a loaded chunk.

use glam::{DVec2, DVec3};

use super::Grass;
use super::blast::Blast;
use super::surveyor::{OnMiss, Surveyor};
use crate::base::page::texel_at;
use crate::base::{Area, Check, Error, ErrorKind, Result, WORLD_EDGE};
use crate::snapshot::WindState;
use crate::state::{Brush, Effect, FuelMap, Lookup, Removed, State, Weather};

impl Grass {
    /// Raises an effect to `amount`, from 0 to 1, under the brush. Paint is laid over what is there, with that
    /// opacity. Only a cut removes anything.
    ///
    /// To count its clippings, a cut reads the ground and the masks on this thread.
    pub fn apply(&mut self, brush: &Brush, effect: Effect, amount: f32) -> Result<Removed> {
        brush.validate()?;
        amount.within("amount", 0.0..=1.0)?;
        let mut surveyor = Surveyor::new(&mut self.surveys, &self.frame.fields, OnMiss::Block);
        Ok(self.state.apply(brush, effect, amount, &mut surveyor))
    }

    /// Takes an effect away under the brush. For paint, the colour does not matter.
    pub fn erase(&mut self, brush: &Brush, effect: Effect) -> Result<()> {
        brush.validate()?;
        self.state.erase(brush, effect);
        Ok(())
    }

    /// Lights a fire that spreads at `rate` metres a second in still air, out to `radius`.
    pub fn ignite(&mut self, at: impl Into<DVec2>, radius: f32, rate: f32) -> Result<()> {
        let at = at.into();
        State::validate_fire(at, radius, rate)?;
        self.state.ignite(at, radius, rate);
        Ok(())
    }

    /// Sends a ring of bending out to `radius` over `seconds`.
    pub fn blast(&mut self, centre: DVec3, radius: f32, seconds: f64) -> Result<()> {
        for along in centre.to_array() {
            along.within("centre", -WORLD_EDGE..=WORLD_EDGE)?;
        }
        radius.within("radius", 0.01..=1000.0)?;
        seconds.within("seconds", 0.001..=3600.0)?;
        // The next frame adds all the time since the last one, of which only what follows belongs to the blast.
        self.blasts.push(Blast { centre, radius, seconds, age: -self.since_frame });
        Ok(())
    }

    /// Sets the rain and snow over the whole world. When they fall, what lies dries and melts as usual.
    pub fn set_weather(&mut self, weather: Weather) -> Result<()> {
        weather.validate()?;
        self.state.set_weather(weather);
        Ok(())
    }

    /// The mean height of what stands at a point, after cuts, fire, trampling and spacers; 0 on bare ground.
    ///
    /// It reads the ground and the masks on this thread, once for each 8 m square, and fails if they do.
    pub fn standing_height(&mut self, point: impl Into<DVec2>) -> Result<f32> {
        let point = point.into();
        if !Area::EVERYWHERE.contains(point) {
            return Ok(0.0);
        }
        let mut surveyor = Surveyor::new(&mut self.surveys, &self.frame.fields, OnMiss::Block);
        match surveyor.stand(texel_at(point)) {
            Lookup::Found(stand) => Ok(stand.height * self.state.at(point).standing_share()),
            _ => Err(Error::new(
                ErrorKind::Source,
                format!("the ground or a mask at {point} is not loaded, or has failed"),
            )),
        }
    }

    /// Replaces the state with one from [`State::to_bytes`], and moves the clock to its time.
    ///
    /// Data that would unpack to more than `size_limit` bytes is refused; see
    /// [`SIZE_LIMIT`](crate::state::SIZE_LIMIT). On an error, nothing has changed.
    pub fn restore(&mut self, save: &[u8], size_limit: usize) -> Result<()> {
        self.state.restore(save, size_limit)?;
        self.time = self.state.time();
        self.wind = WindState::settled(&self.world.wind, self.time);
        Ok(())
    }

    /// Takes in a packet from [`State::changes_since`], and moves the clock to its time. Packets must be
    /// applied in the order that they were made. Limits and errors are as for [`Self::restore`].
    pub fn apply_changes(&mut self, packet: &[u8], size_limit: usize) -> Result<()> {
        self.state.merge(packet, size_limit)?;
        self.time = self.state.time();
        Ok(())
    }
}
