//! What the state tells a game: the condition of a place, the weather, and events.

use glam::{DVec2, DVec3};

use super::quantity::{Quantity, RecoveryCounters, to_share};
use super::table::TileTable;
use crate::base::page::{PageKey, texel_at};
use crate::base::{Area, Check, Result};
use crate::field::Color;

/// The share of its height that fully trampled grass loses.
const TRAMPLED_LOSS: f32 = 0.85;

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
    /// Everything at one point, under the water and snow that lie everywhere.
    pub(super) fn at(point: DVec2, tiles: &TileTable, counters: &RecoveryCounters, lying: Weather) -> Self {
        let (page, index) = PageKey::of_texel(0, texel_at(point));
        let tile = tiles.shown(page.square);
        let [cut, wet, burn, snow, trample, heat] =
            Quantity::ALL.map(|quantity| to_share(tile.read(quantity, index, counters)));
        let [red, green, blue, amount] = tile.paint.as_ref().map_or([0; 4], |paint| paint[index]);
        Self {
            cut,
            wet: wet.max(lying.rain),
            burn,
            snow: snow.max(lying.snow),
            trample,
            heat,
            paint: f32::from(amount) / 255.0,
            paint_color: Color::from_srgb([red, green, blue]),
        }
    }

    /// The share of its full height that still stands.
    pub fn standing_share(&self) -> f32 {
        let burnt_away = self.burn * (1.0 - self.heat);
        (1.0 - self.cut.max(burnt_away)) * (1.0 - TRAMPLED_LOSS * self.trample)
    }
}

/// Water and snow over the whole world, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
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

    pub(crate) fn validate(&self) -> Result<()> {
        self.rain.within("rain", 0.0..=1.0)?;
        self.snow.within("snow", 0.0..=1.0)
    }
}

/// Something that happened to the grass. A cut or a fire gives at most one on each square metre, for particles and sound.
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
    /// A mark was made to recover early, to keep under [`World::state_memory_mb`](crate::World::state_memory_mb).
    #[non_exhaustive]
    Recovered {
        /// Its tile.
        area: Area,
        /// What was there.
        quantity: Quantity,
    },
}
