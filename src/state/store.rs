//! [`State`] itself, and the questions that it answers.

use glam::DVec2;

use super::condition::{Condition, Event, Weather};
use super::quantity::{Quantity, to_share, to_stored};
use super::sparks::SparkQueue;
use super::tiles::Tiles;
use crate::base::Area;
use crate::base::page::PageKey;

/// The simulation's ticks in a second.
pub const TICK_RATE: u32 = 30;
/// The clock stops here, after 18,000 years, far enough from overflow that no sum can reach it.
pub(super) const LAST_TICK: u64 = 1 << 44;
/// The most events kept between two updates.
const MOST_EVENTS: usize = 4096;

/// A moment in the state's history of changes. The default is before all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Revision(pub u64);

/// Rain or snow over the whole world, as stored values.
#[derive(Clone, Copy, Default)]
pub(super) struct Precipitation {
    /// What the weather was set to.
    pub(super) falling: u16,
    /// What is on the grass. It follows a rise at once, and a fall by drying or melting.
    pub(super) lying: u16,
}

impl Precipitation {
    fn set(&mut self, share: f32) {
        self.falling = to_stored(share);
        self.lying = self.lying.max(self.falling);
    }
}

/// Everything that has been done to a world's grass.
#[derive(Default)]
pub struct State {
    pub(super) tiles: Tiles,
    pub(super) tick: u64,
    pub(super) rain: Precipitation,
    pub(super) snow: Precipitation,
    pub(super) sparks: SparkQueue,
    /// What each recovery counter gains in a tick.
    pub(super) recovery_rates: [u64; Quantity::COUNT],
    pub(super) fire_roughness: f32,
    events: Vec<Event>,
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
        self.tiles.table.condition_at(point.into(), &self.tiles.counters, self.lying())
    }

    /// The rain and snow that were last set.
    pub fn weather(&self) -> Weather {
        Weather::new(to_share(self.rain.falling), to_share(self.snow.falling))
    }

    /// The water and snow that lie everywhere, which outlast the weather.
    pub fn lying(&self) -> Weather {
        Weather::new(to_share(self.rain.lying), to_share(self.snow.lying))
    }

    /// Whether any fire is still spreading.
    pub fn is_burning(&self) -> bool {
        self.sparks.next_tick().is_some()
    }

    /// The 8 m tiles that are held. A tile is freed once it has fully recovered, unless erasing or
    /// restoring cleared it: that leaves a blank one, to tell replicas.
    pub fn tile_count(&self) -> usize {
        self.tiles.table.len()
    }

    /// The present moment, to ask later what has changed since.
    pub fn revision(&self) -> Revision {
        Revision(self.tiles.table.revision)
    }

    /// The tiles that were changed after `since`, newest first. Recovery is no change.
    pub fn changed_tiles(&self, since: Revision) -> impl Iterator<Item = Area> + '_ {
        self.tiles.table.changed_since(since.0).map(|square| PageKey { level: 0, square }.area())
    }

    pub(crate) fn set_weather(&mut self, weather: Weather) {
        self.rain.set(weather.rain);
        self.snow.set(weather.snow);
    }

    pub(super) fn report(&mut self, event: Event) {
        if self.events.len() < MOST_EVENTS {
            self.events.push(event);
        }
    }

    /// Ends an update: replaces `events` with those since the last one.
    pub(crate) fn publish(&mut self, events: &mut Vec<Event>) {
        events.clear();
        events.append(&mut self.events);
        self.tiles.table.tidy();
    }
}

impl std::fmt::Debug for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("State").field("tick", &self.tick).field("tiles", &self.tile_count()).finish_non_exhaustive()
    }
}
