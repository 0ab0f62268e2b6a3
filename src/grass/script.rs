//! Timed events, played the same way at any frame rate.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::Grass;
use super::edit::MOST_YEARS;
use super::schedule::Schedule;
use super::simulate::{LONGEST_TIME, TICK_MARGIN, tick_at};
use crate::base::{Check, Result, require};
use crate::field::Interactor;
use crate::state::{Brush, Effect, Ignition, TICK_RATE, Weather};

/// A walker whose underside is this near the ground treads on whatever is there, in metres.
const FOOTING: f32 = 0.1;
/// In seconds. An action is played on each tick of its duration.
const LONGEST_DURATION: f64 = 1e5;
/// In seconds. It keeps rounding from hiding a walker in its first or its last frame.
const TIME_MARGIN: f64 = 1e-6;

/// One thing that a [`Script`] does.
#[derive(Clone, Debug)]
pub struct Action(ActionKind);

#[derive(Clone, Debug)]
enum ActionKind {
    Apply { brush: Brush, effect: Effect, amount: f32 },
    Fell { brush: Brush, layers: Vec<String> },
    Ignite(Ignition),
    Weather(Weather),
    Season(SeasonChange),
    Walk(Walk),
}

impl Action {
    /// [`Grass::apply`].
    pub fn apply(brush: Brush, effect: Effect, amount: f32) -> Self {
        Self(ActionKind::Apply { brush, effect, amount })
    }

    /// [Fells](Grass::set_fate) the individuals under a brush, in the layers of these names, or in all if there are none.
    /// In a name `*` stands for any letters, and `!` in front leaves those layers out.
    pub fn fell(brush: Brush, layers: Vec<String>) -> Self {
        Self(ActionKind::Fell { brush, layers })
    }

    /// [`Grass::ignite`].
    pub fn ignite(at: impl Into<DVec2>, radius: f32, rate: f32) -> Self {
        Self(ActionKind::Ignite(Ignition { at: at.into(), radius, rate }))
    }

    /// [`Grass::set_weather`].
    pub fn weather(weather: Weather) -> Self {
        Self(ActionKind::Weather(weather))
    }

    /// Moves [the season](Grass::set_season) steadily from one value to another. The second may be years on.
    pub fn season(from: f32, to: f32, seconds: f64) -> Self {
        Self(ActionKind::Season(SeasonChange { from, to, duration: seconds }))
    }

    /// Makes it act only on the layers of these names, as [`Brush::on_layers`] does. That matters to a brush, a felling
    /// and the track of a walk.
    #[must_use]
    pub fn on_layers(self, names: Vec<String>) -> Self {
        Self(match self.0 {
            ActionKind::Apply { brush, effect, amount } => {
                ActionKind::Apply { brush: brush.on_layers(names), effect, amount }
            }
            ActionKind::Fell { brush, .. } => ActionKind::Fell { brush, layers: names },
            ActionKind::Walk(walk) => ActionKind::Walk(Walk { layers: names, ..walk }),
            other => other,
        })
    }

    /// Moves an interactor from its position. Its Y is a height above the ground, its weight is the trample that it
    /// leaves, and it lays plants down along its way as far as it says.
    pub fn walk(walker: Interactor, to: impl Into<DVec2>, seconds: f64) -> Self {
        Self(ActionKind::Walk(Walk { walker, to: to.into(), duration: seconds, layers: Vec::new() }))
    }
}

impl ActionKind {
    fn validate(&self) -> Result<()> {
        match self {
            Self::Apply { brush, effect, amount } => {
                brush.validate()?;
                amount.within(if *effect == Effect::Lay { "lay" } else { "amount" }, 0.0..=effect.most_amount())
            }
            Self::Fell { brush, .. } => brush.validate(),
            Self::Ignite(ignition) => ignition.validate(),
            Self::Weather(weather) => weather.validate(),
            Self::Season(change) => change.validate(),
            Self::Walk(walk) => walk.validate(),
        }
    }

    fn duration(&self) -> f64 {
        match self {
            Self::Season(SeasonChange { duration, .. }) | Self::Walk(Walk { duration, .. }) => *duration,
            _ => 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct SeasonChange {
    from: f32,
    to: f32,
    duration: f64,
}

impl SeasonChange {
    fn validate(&self) -> Result<()> {
        self.from.within("season", -MOST_YEARS..=MOST_YEARS)?;
        self.to.within("until", -MOST_YEARS..=MOST_YEARS)?;
        self.duration.within("duration", 0.0..=LONGEST_DURATION)
    }

    fn after(&self, ticks: u64) -> f32 {
        let share = if ticks < ticks_in(self.duration) { seconds_of(ticks) / self.duration } else { 1.0 };
        (f64::from(self.from) * (1.0 - share) + f64::from(self.to) * share) as f32
    }
}

/// An interactor's way along a straight line.
#[derive(Clone, Debug)]
struct Walk {
    walker: Interactor,
    to: DVec2,
    duration: f64,
    layers: Vec<String>,
}

impl Walk {
    fn validate(&self) -> Result<()> {
        let walker = &self.walker;
        walker.radius.within("radius", 0.001..=1000.0)?;
        walker.weight.within("amount", 0.0..=1.0)?;
        walker.jitter.within("jitter", 0.0..=1.0)?;
        walker.lay.within("lay", 0.0..=1.0)?;
        self.duration.within("duration", 0.0..=LONGEST_DURATION)?;
        require(walker.is_valid(), "at", || "the walk does not start inside the world; give finite numbers".into())?;
        Brush::stroke(walker.position.xz(), self.to, walker.radius.into()).validate()
    }

    /// Where it is, `elapsed` seconds into it.
    fn place(&self, elapsed: f64) -> DVec2 {
        let share =
            if self.duration > 0.0 { (elapsed / self.duration).clamp(0.0, 1.0) } else { f64::from(elapsed >= 0.0) };
        self.walker.position.xz().lerp(self.to, share)
    }

    /// Tramples and lays the stretch that ends this many ticks into it.
    fn tread(&self, grass: &mut Grass, ticks: u64) -> Result<()> {
        let from = self.place((ticks as f64 - 1.0) / f64::from(TICK_RATE));
        let to = self.place(seconds_of(ticks));
        let walker = &self.walker;
        let underside = walker.position.y as f32 - walker.depth();
        if !walker.leaves_track() || (underside > FOOTING && underside >= grass.standing_height(to)? * 0.5) {
            return Ok(());
        }
        let brush = Brush::stroke(from, to, walker.radius.into()).on_layers(&self.layers);
        if walker.weight > 0.0 {
            grass.apply(&brush, Effect::Trample, walker.weight)?;
        }
        let way = self.to - walker.position.xz();
        if walker.lay > 0.0 {
            grass.apply(&if way == DVec2::ZERO { brush } else { brush.toward(way) }, Effect::Lay, walker.lay)?;
        }
        Ok(())
    }

    /// The walker on the ground, in the `dt` seconds up to `elapsed`, if it is under way then.
    fn interactor(&self, grass: &Grass, elapsed: f64, dt: f64) -> Option<Interactor> {
        let on_ground = |elapsed: f64| {
            let place = self.place(elapsed);
            let ground = grass.world().ground.height_at(place).ok().flatten().unwrap_or(0.0);
            DVec3::new(place.x, f64::from(ground) + self.walker.position.y, place.y)
        };
        let is_under_way = elapsed > -TIME_MARGIN && elapsed - dt < self.duration + TIME_MARGIN;
        is_under_way.then(|| Interactor {
            previous: on_ground(elapsed - dt),
            position: on_ground(elapsed),
            weight: 0.0,
            lay: 0.0,
            ..self.walker.clone()
        })
    }
}

/// A list of timed actions. Each happens on the first tick at or after its time.
#[derive(Clone, Debug, Default)]
pub struct Script {
    actions: Schedule<ActionKind>,
}

fn seconds_of(tick: u64) -> f64 {
    tick as f64 / f64::from(TICK_RATE)
}

/// Rounded up.
fn ticks_in(seconds: f64) -> u64 {
    (seconds * f64::from(TICK_RATE) - TICK_MARGIN).ceil() as u64
}

impl Script {
    /// Adds an action at `time` seconds.
    pub fn push(&mut self, time: f64, Action(action): Action) -> Result<()> {
        time.within("time", 0.0..=LONGEST_TIME)?;
        action.validate()?;
        let first = ticks_in(time);
        self.actions.add(first, first + ticks_in(action.duration()), action);
        Ok(())
    }

    /// When its last action ends, in seconds.
    pub fn duration(&self) -> f64 {
        seconds_of(self.actions.last_tick())
    }

    /// Does what is due on the grass's present tick. Call it once on a new world, and not after restoring
    /// a save, which already holds those actions.
    pub fn start(&self, grass: &mut Grass) -> Result<()> {
        let now = grass.state.present().tick;
        for (first, action) in self.actions.during(now..=now) {
            match action {
                ActionKind::Apply { brush, effect, amount } => _ = grass.apply(brush, *effect, *amount)?,
                ActionKind::Fell { brush, layers } => grass.fell(brush, layers)?,
                &ActionKind::Ignite(Ignition { at, radius, rate }) => grass.ignite(at, radius, rate)?,
                ActionKind::Weather(weather) => grass.set_weather(*weather)?,
                ActionKind::Season(change) => grass.set_season(change.after(now - first))?,
                ActionKind::Walk(walk) => walk.tread(grass, now - first)?,
            }
        }
        Ok(())
    }

    /// [Advances](Grass::advance) the grass to `time`, doing what is due after its present tick.
    ///
    /// While a script plays, let this move the clock and give each frame a `dt` of 0: an action on a tick
    /// that an update passes would be skipped.
    pub fn play_until(&self, grass: &mut Grass, time: f64) -> Result<()> {
        time.within("time", 0.0..=LONGEST_TIME)?;
        while let Some(tick) = self.actions.next_after(grass.state.present().tick)
            && tick <= tick_at(time)
        {
            grass.advance((seconds_of(tick) - grass.time()).max(0.0))?;
            self.start(grass)?;
        }
        grass.advance((time - grass.time()).max(0.0))
    }

    /// The walkers that are under way in the `dt` seconds up to the grass's time, for a
    /// [`Frame`](crate::Frame). They are weightless, since playing has already left their tracks.
    pub fn interactors(&self, grass: &Grass, dt: f64) -> Vec<Interactor> {
        let ticks = tick_at(grass.time() - dt).saturating_sub(1)..=tick_at(grass.time()).saturating_add(1);
        let walkers = self.actions.during(ticks).into_iter().filter_map(|(first, action)| match action {
            ActionKind::Walk(walk) => walk.interactor(grass, grass.time() - seconds_of(first), dt),
            _ => None,
        });
        walkers.collect()
    }
}
