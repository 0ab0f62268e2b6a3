use glam::{DVec2, DVec3, Vec2};

use super::Land;
use super::fire::Fire;
use super::tiles::{FRACTION_BITS, FULL, Quantity, Tiles};
use crate::base::Area;
use crate::base::page::{PageKey, TEXEL, texel_at};
use crate::field::{Color, Recovery};

/// The simulation's ticks in a second.
pub const TICK_RATE: u32 = 30;
/// The clock stops here, after 18,000 years, far enough from overflow that no sum can reach it.
pub(super) const LAST_TICK: u64 = 1 << 44;
/// How long a blade glows before it is gone.
const BURN_SECONDS: f64 = 3.0;
/// The most events kept between two updates.
const MOST_EVENTS: usize = 4096;

/// The state of the grass at one point. Each number runs from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// The share of its height that is missing.
    pub cut: f32,
    /// Includes rain.
    pub wet: f32,
    /// 1 from the moment it catches fire, falling as it regrows.
    pub burn: f32,
    /// Includes snowfall.
    pub snow: f32,
    /// How flat it has been trodden.
    pub trample: f32,
    /// 1 when it catches fire, and 0 a few seconds later when it has burnt out.
    pub heat: f32,
    /// How much paint covers it.
    pub paint: f32,
    /// The colour of that paint.
    pub paint_color: Color,
}

impl Condition {
    /// The share of its full height that still stands.
    pub fn standing_share(&self) -> f32 {
        (1.0 - self.cut.max(self.burn * (1.0 - self.heat))) * (1.0 - 0.85 * self.trample)
    }
}

/// Water and snow over the whole world, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Weather {
    /// Everything is at least this wet.
    pub rain: f32,
    /// Everything has at least this much snow.
    pub snow: f32,
}

impl Weather {
    /// These levels of rain and snow.
    pub fn new(rain: f32, snow: f32) -> Self {
        Self { rain, snow }
    }
}

/// A place for particles and sound. There is at most one on each square metre for a cut or a fire.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Grass was cut.
    #[non_exhaustive]
    Cut {
        /// Where the clippings fall from.
        position: DVec3,
    },
    /// Grass caught fire.
    #[non_exhaustive]
    Burn {
        /// On the ground.
        position: DVec3,
    },
}

/// A moment in the state's history of changes. The default is before all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Revision(pub u64);

/// A level for the whole world, which follows a rise at once and a fall by drying or melting.
#[derive(Clone, Copy, Default)]
pub(super) struct Blanket {
    pub(super) falling: u16,
    pub(super) lying: u16,
}

/// Everything that has been done to a world's grass.
#[derive(Default)]
pub struct State {
    pub(crate) tiles: Tiles,
    pub(super) tick: u64,
    /// Rain, then snow.
    pub(super) blankets: [Blanket; 2],
    pub(super) fire: Fire,
    pub(crate) events: Vec<Event>,
    /// What each counter gains in a tick.
    rates: [u64; 6],
}

pub(super) fn to_level(share: f32) -> u16 {
    (share * f32::from(FULL) + 0.5) as u16
}

pub(super) fn centre_of([x, z]: [i64; 2]) -> DVec2 {
    (DVec2::new(x as f64, z as f64) + 0.5) * TEXEL
}

impl State {
    /// The ticks simulated since the world began.
    pub fn tick(&self) -> u64 {
        self.tick
    }

    /// The same in seconds.
    pub fn time(&self) -> f64 {
        self.tick as f64 / f64::from(TICK_RATE)
    }

    /// The state at a point, whether or not anything grows there.
    pub fn at(&self, point: impl Into<DVec2>) -> Condition {
        let texel = texel_at(point.into());
        let [cut, wet, burn, snow, trample, heat] = self.tiles.levels(texel, Quantity::ALL);
        let (page, index) = PageKey::of_texel(0, texel);
        let [r, g, b, paint] =
            self.tiles.tile(page.square).and_then(|tile| tile.paint.as_ref()).map_or([0; 4], |paint| paint[index]);
        let lying = self.lying();
        let (wet, snow, paint) = (wet.max(lying.rain), snow.max(lying.snow), f32::from(paint) / 255.0);
        Condition { cut, wet, burn, snow, trample, heat, paint, paint_color: Color::from_srgb([r, g, b]) }
    }

    /// The rain and snow that were last set.
    pub fn weather(&self) -> Weather {
        let [rain, snow] = self.blankets.map(|blanket| f32::from(blanket.falling) / f32::from(FULL));
        Weather { rain, snow }
    }

    /// The water and snow that lie everywhere, which outlast the weather.
    pub fn lying(&self) -> Weather {
        let [rain, snow] = self.blankets.map(|blanket| f32::from(blanket.lying) / f32::from(FULL));
        Weather { rain, snow }
    }

    /// Whether any fire is still spreading.
    pub fn is_burning(&self) -> bool {
        self.fire.next_tick().is_some()
    }

    /// The 8 m tiles that are held. A tile is freed once it has fully recovered, unless erasing or
    /// restoring cleared it: that leaves a blank one, to tell replicas.
    pub fn tile_count(&self) -> usize {
        self.tiles.by_change.len()
    }

    /// The present moment, to ask later what has changed since.
    pub fn revision(&self) -> Revision {
        Revision(self.tiles.revision)
    }

    /// The tiles that were changed after `since`, newest first. Recovery is no change.
    pub fn changed_tiles(&self, since: Revision) -> impl Iterator<Item = Area> + '_ {
        self.tiles.changed_since(since.0).map(|square| PageKey { level: 0, square }.area())
    }

    pub(crate) fn set_recovery(&mut self, recovery: &Recovery) {
        let Recovery { regrow, dry, melt, recover } = *recovery;
        let full = (u64::from(FULL) << FRACTION_BITS) as f64;
        let rate = |seconds: f64| {
            if seconds > 0.0 { (full / (seconds * f64::from(TICK_RATE)).max(1.0)).ceil() as u64 } else { 0 }
        };
        self.rates = [regrow, dry, regrow, melt, recover, BURN_SECONDS].map(rate);
    }

    pub(crate) fn set_weather(&mut self, weather: Weather) {
        for (blanket, share) in self.blankets.iter_mut().zip([weather.rain, weather.snow]) {
            *blanket = Blanket { falling: to_level(share), lying: blanket.lying.max(to_level(share)) };
        }
    }

    pub(super) fn report(&mut self, event: Event) {
        if self.events.len() < MOST_EVENTS {
            self.events.push(event);
        }
    }

    /// Simulates up to `tick`, or until `land` has to be waited for. Ticks without fire cost nothing.
    pub(crate) fn run_until(&mut self, tick: u64, wind: Vec2, land: &mut impl Land) {
        let tick = tick.min(LAST_TICK);
        while self.tick < tick {
            match self.fire.next_tick() {
                Some(next) if next <= self.tick && !self.spread_fire(tick, wind, land) => break,
                Some(next) => self.pass(next.clamp(self.tick + 1, tick) - self.tick),
                None => self.pass(tick - self.tick),
            }
        }
        self.tiles.expire();
    }

    fn pass(&mut self, ticks: u64) {
        let quantities = [Quantity::Wet, Quantity::Snow];
        let before = quantities.map(|quantity| self.tiles.mark(quantity));
        self.tick += ticks;
        for (counter, rate) in self.tiles.recovered.iter_mut().zip(self.rates) {
            *counter = counter.saturating_add(rate.saturating_mul(ticks));
        }
        for ((blanket, quantity), before) in self.blankets.iter_mut().zip(quantities).zip(before) {
            let loss = (self.tiles.mark(quantity) - before).min(FULL.into()) as u16;
            blanket.lying = blanket.lying.saturating_sub(loss).max(blanket.falling);
        }
    }
}

impl std::fmt::Debug for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("State").field("tick", &self.tick).field("tiles", &self.tile_count()).finish_non_exhaustive()
    }
}
