//! The state at one point, as a game reads it.

use glam::DVec2;

use super::table::TileTable;
use crate::base::page::{PageKey, texel_at};
use crate::field::Color;
use crate::state::basics::{Quantity, RecoveryCounters, Weather, to_share};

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
    pub(crate) fn at(point: DVec2, tiles: &TileTable, counters: &RecoveryCounters, lying: Weather) -> Self {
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
