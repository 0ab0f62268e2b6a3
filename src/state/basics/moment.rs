//! The clock, the weather and the rules, which are the same all over the world.

use glam::Vec2;

use super::fingerprint::Fingerprint;
use super::quantity::{FULL, Quantity, RecoveryCounters, to_share};
use super::weather::{Precipitation, Weather};
use crate::field::{Recovery, Wind, World};

/// The simulation's ticks in a second.
pub const TICK_RATE: u32 = 30;
/// The clock stops here, after 18,000 years, far enough from overflow that no sum can reach it.
pub(crate) const LAST_TICK: u64 = 1 << 44;
/// The seconds for which grass burns: its heat falls from 1 to 0 in this time.
pub const BURN_SECONDS: f64 = 3.0;

/// The seconds in which a quantity falls from 1 to 0, or 0 if it never does.
fn seconds_to_recover(quantity: Quantity, recovery: &Recovery) -> f64 {
    match quantity {
        Quantity::Cut | Quantity::Burn => recovery.regrow,
        Quantity::Wet => recovery.dry,
        Quantity::Snow => recovery.melt,
        Quantity::Trample => recovery.recover,
        Quantity::Heat => BURN_SECONDS,
    }
}

/// What a recovery counter gains in a tick, if a value falls from 1 to 0 in so many seconds. For 0 it never falls.
pub(crate) fn rate_of(seconds: f64) -> u32 {
    let ticks = seconds * f64::from(TICK_RATE);
    if ticks > 0.0 { (RecoveryCounters::FULL as f64 / ticks.max(1.0)).ceil() as u32 } else { 0 }
}

/// The world that a state belongs to, and the wind that steers its fires. Saves and packets carry it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Setting {
    pub(crate) world: Fingerprint,
    pub(crate) wind_direction: Vec2,
    pub(crate) wind_strength: f32,
}

impl Setting {
    /// Gives `wind` this direction and this strength.
    pub(crate) fn steer(&self, wind: Wind) -> Wind {
        Wind { direction: self.wind_direction, strength: self.wind_strength, ..wind }
    }
}

/// The clock, the weather and the rules at one tick.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Moment {
    pub(crate) tick: u64,
    pub(crate) counters: RecoveryCounters,
    pub(crate) rain: Precipitation,
    pub(crate) snow: Precipitation,
    /// What each recovery counter gains in a tick.
    pub(crate) rates: [u64; Quantity::COUNT],
    /// The same for plants that have been laid down.
    pub(crate) straightening: u32,
    pub(crate) fire_roughness: f32,
    /// The most bytes that tiles may take.
    pub(crate) ceiling: Option<usize>,
    /// `None` in a state that no world has had.
    pub(crate) setting: Option<Setting>,
}

impl Moment {
    /// Takes over a world's rules and its wind.
    pub(crate) fn configure(&mut self, world: &World, fingerprint: Fingerprint) {
        self.rates = Quantity::ALL.map(|quantity| rate_of(seconds_to_recover(quantity, &world.recovery)).into());
        self.straightening = rate_of(world.recovery.straighten);
        self.fire_roughness = world.fire_roughness;
        self.ceiling = world.state_bytes();
        let Wind { direction, strength, .. } = world.wind;
        self.setting = Some(Setting { world: fingerprint, wind_direction: direction, wind_strength: strength });
    }

    pub(crate) fn set_wind(&mut self, wind: &Wind) {
        if let Some(setting) = &mut self.setting {
            setting.wind_direction = wind.direction;
            setting.wind_strength = wind.strength;
        }
    }

    pub(crate) fn set_weather(&mut self, weather: Weather) {
        self.rain.set(weather.rain);
        self.snow.set(weather.snow);
    }

    /// Moves on to a later tick. One long step gives the same result as many short ones.
    pub(crate) fn advance_to(&mut self, tick: u64) {
        let ticks = tick.saturating_sub(self.tick);
        if ticks == 0 {
            return;
        }
        let before = self.counters;
        self.tick = tick;
        self.counters.tick = tick;
        for (counter, rate) in self.counters.quantities.iter_mut().zip(self.rates) {
            *counter = counter.saturating_add(rate.saturating_mul(ticks));
        }
        for (precipitation, quantity) in [(&mut self.rain, Quantity::Wet), (&mut self.snow, Quantity::Snow)] {
            let recovered = self.counters.steps(quantity) - before.steps(quantity);
            let loss = recovered.min(FULL.into()) as u16;
            precipitation.lying = precipitation.lying.saturating_sub(loss).max(precipitation.falling);
        }
    }

    /// The moment at a later tick, if nothing is changed.
    pub(crate) fn at(mut self, tick: u64) -> Self {
        self.advance_to(tick);
        self
    }

    /// The rain and snow that were last set.
    pub(crate) fn weather(&self) -> Weather {
        Weather::new(to_share(self.rain.falling), to_share(self.snow.falling))
    }

    /// The water and snow that lie everywhere.
    pub(crate) fn lying(&self) -> Weather {
        Weather::new(to_share(self.rain.lying), to_share(self.snow.lying))
    }

    /// The wind's direction, with its strength as the length.
    pub(crate) fn wind_force(&self) -> Vec2 {
        self.setting.map_or(Vec2::ZERO, |setting| setting.steer(Wind::default()).force())
    }
}
