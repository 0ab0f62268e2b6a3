//! What a brush does, and what a cut takes.

use super::extra_operation::{Change, Tending};
use super::stroke::Operation;
use crate::field::{Color, Growth};
use crate::state::basics::{PlaneKind, Quantity};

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
    /// Lays it down that far, in [the brush's direction](super::Brush::toward). What lies lower already stays as it is.
    Lay,
    /// Starts plants at an [age](Growth) of 0, whatever the amount. A crop that has been sown there already grows on.
    ///
    /// This and the next three act only on layers that have [growth](crate::Layer::growth). Erasing any of them puts
    /// such a layer back as the world has it.
    Sow,
    /// Gives what stands there the amount as its age, from 0 to 2.
    Age,
    /// Adds the amount to its age, up to where it would have stopped.
    Hasten,
    /// Takes it, whatever the amount, and leaves stubble. [`Grass::taken`](crate::Grass::taken) has the yield.
    Harvest,
}

impl Effect {
    /// The greatest amount that it takes.
    pub(crate) fn most_amount(self) -> f32 {
        if matches!(self, Self::Age | Self::Hasten) { Growth::WITHERED } else { 1.0 }
    }

    /// Whether it acts only on layers that have growth.
    pub(crate) fn needs_growth(self) -> bool {
        matches!(self, Self::Sow | Self::Age | Self::Hasten | Self::Harvest)
    }

    fn quantity(self) -> Option<Quantity> {
        match self {
            Self::Cut => Some(Quantity::Cut),
            Self::Wet => Some(Quantity::Wet),
            Self::Snow => Some(Quantity::Snow),
            Self::Trample => Some(Quantity::Trample),
            _ => None,
        }
    }

    /// What it does to the planes that all layers share, for an amount. With no amount, it erases the effect.
    pub(super) fn shared_operation(self, amount: Option<f32>) -> Option<Operation> {
        if let Self::Paint(color) = self {
            return Some(amount.map_or(Operation::ErasePaint, |amount| Operation::Paint(color.to_srgb(), amount)));
        }
        let quantity = self.quantity()?;
        Some(amount.map_or(Operation::Erase(quantity), |amount| Operation::Raise(quantity, amount)))
    }

    /// The same for one layer's own.
    pub(super) fn own_change(self, amount: Option<f32>) -> Change {
        let plain = |kind| amount.map_or(Change::Erase(kind), |amount| Change::Raise(kind, amount));
        match (self, amount) {
            (Self::Cut, _) => plain(PlaneKind::Cut),
            (Self::Wet, _) => plain(PlaneKind::Wet),
            (Self::Snow, _) => plain(PlaneKind::Snow),
            (Self::Trample, _) => plain(PlaneKind::Trample),
            (Self::Paint(color), Some(amount)) => Change::Paint(color.to_srgb(), amount),
            (Self::Paint(_), None) => Change::Erase(PlaneKind::Paint),
            (Self::Lay, Some(amount)) => Change::Lay(amount),
            (Self::Lay, None) => Change::Erase(PlaneKind::Lean),
            (Self::Sow, Some(_)) => Change::Tend(Tending::Sow),
            (Self::Age, Some(age)) => Change::Tend(Tending::SetAge(age)),
            (Self::Hasten, Some(by)) => Change::Tend(Tending::Hasten(by)),
            (Self::Harvest, Some(_)) => Change::Tend(Tending::Harvest),
            (Self::Sow | Self::Age | Self::Hasten | Self::Harvest, None) => Change::Tend(Tending::Undo),
        }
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

/// What a cut or a harvest took of one species.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Taken {
    /// The index of its layer in the world.
    pub layer: usize,
    /// Its own index in that layer.
    pub species: usize,
    /// The clippings, counted in whole plants.
    pub plants: f64,
    /// The yield: those plants, each weighed by its [ripeness](crate::Growth::ripeness).
    pub ripe: f64,
}
