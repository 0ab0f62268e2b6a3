//! What a brush does, and what a cut takes.

use super::stroke::Operation;
use crate::field::Color;
use crate::state::basics::Quantity;

/// What a [`Brush`](super::Brush) does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Effect {
    /// Takes that share of the height off.
    Cut,
    /// Soaks it.
    Wet,
    /// Covers it with snow.
    Snow,
    /// Treads it flat.
    Trample,
    /// Colours it, for good.
    Paint(Color),
}

impl Effect {
    /// The operation that raises the effect to an amount. With no amount, it erases the effect.
    pub(crate) fn operation(self, amount: Option<f32>) -> Operation {
        let quantity = match self {
            Self::Cut => Quantity::Cut,
            Self::Wet => Quantity::Wet,
            Self::Snow => Quantity::Snow,
            Self::Trample => Quantity::Trample,
            Self::Paint(color) => {
                return amount.map_or(Operation::ErasePaint, |amount| Operation::Paint(color.to_srgb(), amount));
            }
        };
        amount.map_or(Operation::Erase(quantity), |amount| Operation::Raise(quantity, amount))
    }
}

/// What a cut took. Grass that was already as short, and bare ground, add nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Removed {
    /// The square metres on which grass was shortened.
    pub area: f64,
    /// The clippings, counted in whole blades.
    pub blades: f64,
    /// The square metres that were cut where it was not known what grows, and so are in neither of the others.
    pub uncounted_area: f64,
}
