//! Acting on the grass and asking about it. None of this needs a GPU, a view or a loaded chunk.

use glam::{DVec2, DVec3};

use super::Grass;
use super::blast::Blast;
use super::surveyor::{OnMiss, Surveyor};
use crate::base::{Area, Check, Error, ErrorKind, Result, WORLD_EDGE};
use crate::state::{Brush, Effect, Ignition, Removed, Taken, Weather};

impl Grass {
    /// Raises an effect to `amount`, from 0 to 1, under the brush. Paint is laid over what is there, with that
    /// opacity, and an age runs to 2. Only a cut or a harvest removes anything.
    ///
    /// To count its clippings, a cut reads the ground and the masks on this thread. A mark that never recovers is
    /// refused with [`ErrorKind::Full`] if [the ceiling](crate::World::state_memory_mb) leaves no room for it.
    /// On a replica it is [a prediction](Self::predict).
    pub fn apply(&mut self, brush: &Brush, effect: Effect, amount: f32) -> Result<Removed> {
        self.apply_with(brush, effect, amount, OnMiss::Block)
    }

    /// As [`Self::apply`], with the same effect on the state, but it never reads the ground. A cut of ground that is not
    /// surveyed yet has no events, and counts only toward [`Removed::uncounted_area`].
    pub fn apply_without_blocking(&mut self, brush: &Brush, effect: Effect, amount: f32) -> Result<Removed> {
        self.apply_with(brush, effect, amount, OnMiss::Defer)
    }

    fn apply_with(&mut self, brush: &Brush, effect: Effect, amount: f32, on_miss: OnMiss) -> Result<Removed> {
        brush.validate()?;
        amount.within("amount", 0.0..=effect.most_amount())?;
        let mut surveyor = Surveyor::new(&mut self.surveys, &mut self.fuel.latest_spacers, on_miss);
        self.state.apply(brush, effect, amount, &mut surveyor, &mut self.taken)
    }

    /// [Sows](Effect::Sow) the layers under the brush that have [growth](crate::Layer::growth).
    ///
    /// ```
    /// use sward::state::Brush;
    /// use sward::{Grass, Growth, Layer, World};
    ///
    /// let mut wheat = Layer::new("wheat");
    /// wheat.growth = Some(Growth::sown(600.0));
    /// let mut grass = Grass::new(World::new([Layer::new("meadow"), wheat]))?;
    ///
    /// let plot = Brush::circle([0.0, 0.0], 5.0).on_layers(["wheat"]);
    /// grass.sow(&plot)?;
    /// grass.advance(600.0)?;
    /// let ripe: f64 = grass.harvest(&plot)?.iter().map(|taken| taken.ripe).sum();
    /// assert!(ripe > 3000.0);
    /// # Ok::<(), sward::Error>(())
    /// ```
    pub fn sow(&mut self, brush: &Brush) -> Result<()> {
        self.apply(brush, Effect::Sow, 1.0).map(drop)
    }

    /// [Harvests](Effect::Harvest) them, and returns the yield of each species. It reads the ground as a cut does.
    pub fn harvest(&mut self, brush: &Brush) -> Result<&[Taken]> {
        self.apply(brush, Effect::Harvest, 1.0)?;
        Ok(self.taken())
    }

    /// What the last cut or harvest took of each species, in the world's order.
    pub fn taken(&self) -> &[Taken] {
        &self.taken
    }

    /// Takes an effect away under the brush. For paint, the colour does not matter.
    ///
    /// A brush that [chooses layers](Brush::on_layers) takes away only the marks that those have of their own.
    pub fn erase(&mut self, brush: &Brush, effect: Effect) -> Result<()> {
        brush.validate()?;
        self.state.erase(brush, effect)
    }

    /// Lights a fire that spreads at `rate` metres a second in still air, out to `radius`.
    pub fn ignite(&mut self, at: impl Into<DVec2>, radius: f32, rate: f32) -> Result<()> {
        let ignition = Ignition { at: at.into(), radius, rate };
        ignition.validate()?;
        self.refuse_on_replica("light a fire")?;
        self.state.ignite(ignition);
        Ok(())
    }

    /// Sends a ring of bending out to `radius` over `seconds`. To leave the plants lying outward, also apply
    /// [`Effect::Lay`] with a circle.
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
        self.refuse_on_replica("set the weather")?;
        self.state.set_weather(weather);
        Ok(())
    }

    /// The mean height of what stands at a point, at its age and in its season, after all marks and spacers; 0 on bare ground.
    ///
    /// It reads the ground and the masks on this thread, once for each 8 m square, and fails if they do.
    /// [`Self::probe`] never does.
    pub fn standing_height(&mut self, point: impl Into<DVec2>) -> Result<f32> {
        let point = point.into();
        if !Area::EVERYWHERE.contains(point) {
            return Ok(0.0);
        }
        self.inquiry(OnMiss::Block).standing_height(point, None).ok_or_else(|| {
            Error::new(ErrorKind::Source, format!("the ground or a mask at {point} is not loaded, or has failed"))
        })
    }
}
