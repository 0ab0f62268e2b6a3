//! Timed events, played the same way at any frame rate.

use glam::{DVec2, DVec3};

use super::update::tick_at;
use super::{Grass, Interactor};
use crate::base::{Check, Result, require};
use crate::state::{Brush, Effect, State, TICK_RATE, Weather};

/// One thing that a [`Script`] does.
#[derive(Clone, Debug)]
pub struct Action(Deed);

#[derive(Clone, Debug)]
enum Deed {
    Apply(Brush, Effect, f32),
    Ignite(DVec2, f32, f32),
    Weather(Weather),
    Walk(Interactor, DVec2, f64),
}

impl Action {
    /// [`Grass::apply`].
    pub fn apply(brush: Brush, effect: Effect, amount: f32) -> Self {
        Self(Deed::Apply(brush, effect, amount))
    }

    /// [`Grass::ignite`].
    pub fn ignite(at: impl Into<DVec2>, radius: f32, rate: f32) -> Self {
        Self(Deed::Ignite(at.into(), radius, rate))
    }

    /// [`Grass::set_weather`].
    pub fn weather(weather: Weather) -> Self {
        Self(Deed::Weather(weather))
    }

    /// Moves an interactor from its position. Its Y is a height above the ground, and its weight is the
    /// trample that it leaves.
    pub fn walk(walker: Interactor, to: impl Into<DVec2>, seconds: f64) -> Self {
        Self(Deed::Walk(walker, to.into(), seconds))
    }
}

/// A list of timed actions. Each happens on the first tick at or after its time.
#[derive(Clone, Debug, Default)]
pub struct Script {
    /// In order of tick, then of adding.
    actions: Vec<(u64, Deed)>,
}

fn seconds_of(tick: u64) -> f64 {
    tick as f64 / f64::from(TICK_RATE)
}

fn ticks_in(seconds: f64) -> u64 {
    (seconds * f64::from(TICK_RATE) - 1e-4).ceil() as u64
}

/// Where a walk is, `elapsed` seconds into it.
fn walked(walker: &Interactor, to: DVec2, duration: f64, elapsed: f64) -> DVec2 {
    let share = if duration > 0.0 { (elapsed / duration).clamp(0.0, 1.0) } else { f64::from(elapsed >= 0.0) };
    DVec2::new(walker.position.x, walker.position.z).lerp(to, share)
}

impl Script {
    /// Adds an action at `time` seconds.
    pub fn push(&mut self, time: f64, Action(action): Action) -> Result<()> {
        time.within("time", 0.0..=1e9)?;
        match &action {
            Deed::Apply(brush, _, amount) => brush.validate().and_then(|()| amount.within("amount", 0.0..=1.0))?,
            Deed::Ignite(at, radius, rate) => State::validate_fire(*at, *radius, *rate)?,
            Deed::Weather(weather) => {
                weather.rain.within("rain", 0.0..=1.0).and(weather.snow.within("snow", 0.0..=1.0))?
            }
            Deed::Walk(walker, to, duration) => {
                walker.radius.within("radius", 0.001..=1000.0)?;
                walker.weight.within("amount", 0.0..=1.0)?;
                walker.jitter.within("jitter", 0.0..=1.0)?;
                duration.within("duration", 0.0..=1e5)?;
                require(walker.is_valid(), "at", || {
                    "the walk does not start inside the world; give finite numbers".into()
                })?;
                Brush::stroke(walked(walker, *to, 1.0, 0.0), *to, walker.radius.into()).validate()?;
            }
        }
        let tick = ticks_in(time);
        self.actions.insert(self.actions.partition_point(|(other, _)| *other <= tick), (tick, action));
        Ok(())
    }

    /// When its last action ends, in seconds.
    pub fn duration(&self) -> f64 {
        self.spans().map(|(_, last, _)| seconds_of(last)).fold(0.0, f64::max)
    }

    /// Each action with its first and last tick.
    fn spans(&self) -> impl Iterator<Item = (u64, u64, &Deed)> {
        self.actions.iter().map(|(tick, action)| match action {
            Deed::Walk(_, _, duration) => (*tick, tick + ticks_in(*duration), action),
            _ => (*tick, *tick, action),
        })
    }

    /// Does what is due on the grass's present tick. Call it once on a new world, and not after restoring
    /// a save, which already holds those actions.
    pub fn start(&self, grass: &mut Grass) -> Result<()> {
        let now = grass.state().tick();
        for (first, _, action) in self.spans().filter(|(first, last, _)| (*first..=*last).contains(&now)) {
            match action {
                Deed::Apply(brush, effect, amount) => _ = grass.apply(brush, *effect, *amount)?,
                Deed::Ignite(at, radius, rate) => grass.ignite(*at, *radius, *rate)?,
                Deed::Weather(weather) => grass.set_weather(*weather)?,
                Deed::Walk(walker, to, duration) => {
                    let [from, to] = [-1.0, 0.0].map(|back| {
                        walked(walker, *to, *duration, ((now - first) as f64 + back) / f64::from(TICK_RATE))
                    });
                    let underside = walker.position.y as f32 - walker.depth();
                    if walker.weight > 0.0 && (underside <= 0.1 || underside < grass.standing_height(to)? * 0.5) {
                        grass.apply(&Brush::stroke(from, to, walker.radius.into()), Effect::Trample, walker.weight)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// [Advances](Grass::advance) the grass to `time`, doing what is due after its present tick.
    ///
    /// While a script plays, let this move the clock and give each frame a `dt` of 0: an action on a tick
    /// that an update passes would be skipped.
    pub fn play_until(&self, grass: &mut Grass, time: f64) -> Result<()> {
        time.within("time", 0.0..=1e9)?;
        loop {
            let after = grass.state().tick() + 1;
            let next = self.spans().filter(|(_, last, _)| *last >= after).map(|(first, ..)| first.max(after)).min();
            let Some(tick) = next.filter(|&tick| tick <= tick_at(time)) else {
                return grass.advance((time - grass.time()).max(0.0));
            };
            grass.advance((seconds_of(tick) - grass.time()).max(0.0))?;
            self.start(grass)?;
        }
    }

    /// The walkers that are under way in the `dt` seconds up to the grass's time, for a
    /// [`Frame`](crate::Frame). They are weightless, since playing has already left their tracks.
    pub fn interactors(&self, grass: &Grass, dt: f64) -> Vec<Interactor> {
        let walkers = self.actions.iter().filter_map(|(tick, action)| {
            let Deed::Walk(walker, to, duration) = action else { return None };
            let elapsed = grass.time() - seconds_of(*tick);
            let on_ground = |elapsed: f64| {
                let place = walked(walker, *to, *duration, elapsed);
                let ground = grass.world().ground.height_at(place).ok().flatten().unwrap_or(0.0);
                DVec3::new(place.x, f64::from(ground) + walker.position.y, place.y)
            };
            (elapsed > -1e-6 && elapsed - dt < *duration + 1e-6).then(|| Interactor {
                previous: on_ground(elapsed - dt),
                position: on_ground(elapsed),
                weight: 0.0,
                ..walker.clone()
            })
        });
        walkers.collect()
    }
}
