//! The state at one point, as a game reads it.

use glam::Vec2;

use crate::field::{Color, Maturity};
use crate::state::basics::{Quantity, Weather, to_share};

/// The share of its height that grass loses when it is trodden or laid flat.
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
    /// The way, in X and Z, that plants have been [laid down](crate::state::Effect::Lay). Its length is how far.
    pub lean: Vec2,
    /// How far they have grown. Only [one layer's condition](crate::state::State::of_layer_at) says.
    pub maturity: Maturity,
}

impl Condition {
    /// From the stored quantities, under the water and snow that lie everywhere.
    #[inline]
    pub(super) fn new(values: [u16; Quantity::COUNT], lying: Weather) -> Self {
        let [cut, wet, burn, snow, trample, heat] = values.map(to_share);
        Self { cut, wet: wet.max(lying.rain), burn, snow: snow.max(lying.snow), trample, heat, ..Self::default() }
    }

    /// With this paint, which is sRGB with the amount in alpha.
    #[inline]
    pub(super) fn painted(self, paint: [u8; 4]) -> Self {
        match paint {
            [0, 0, 0, 0] => self,
            [color @ .., amount] => {
                Self { paint: f32::from(amount) / 255.0, paint_color: Color::from_srgb(color), ..self }
            }
        }
    }

    /// That of ground which nothing has been done to, under the water and snow that lie everywhere.
    pub(crate) fn under(lying: Weather) -> Self {
        Self { wet: lying.rain, snow: lying.snow, ..Self::default() }
    }

    /// The share of its full height that still stands, whatever its age.
    pub fn standing_share(&self) -> f32 {
        self.kept_share() * (1.0 - TRAMPLED_LOSS * self.trample.max(self.lean.length()))
    }

    /// The share of its length that cuts and fire have left.
    #[inline]
    pub(crate) fn kept_share(&self) -> f32 {
        let burnt_away = self.burn * (1.0 - self.heat);
        1.0 - self.cut.max(burnt_away)
    }
}
