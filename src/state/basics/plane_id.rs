//! Names the *extra* planes: those that a tile may hold beside the six quantities, which all layers share.

use super::moment::{Moment, rate_of};
use super::quantity::Quantity;
use crate::field::{Growth, LayerRules};

/// What an extra plane holds. Saves have these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PlaneKind {
    /// How far plants are laid down. A texel's tag is the way that they lie.
    Lean,
    // These five are as the quantities of their names.
    Cut,
    Wet,
    Burn,
    Snow,
    Trample,
    /// The amount of paint. A texel's tag is its colour.
    Paint,
    /// The age at which plants will stop. It is 0 where the game has given them none.
    FinalAge,
    /// How much younger they are than that. It falls to 0 as they grow, so that growing takes no work.
    Youth,
    /// As in [`Maturity::Stubble`](crate::Maturity::Stubble).
    Stubble,
}

impl PlaneKind {
    pub(crate) const ALL: [Self; 10] = [
        Self::Lean,
        Self::Cut,
        Self::Wet,
        Self::Burn,
        Self::Snow,
        Self::Trample,
        Self::Paint,
        Self::FinalAge,
        Self::Youth,
        Self::Stubble,
    ];

    /// The kind that holds one layer's part of a quantity. Heat is always shared.
    #[inline]
    pub(crate) fn of(quantity: Quantity) -> Option<Self> {
        match quantity {
            Quantity::Cut => Some(Self::Cut),
            Quantity::Wet => Some(Self::Wet),
            Quantity::Burn => Some(Self::Burn),
            Quantity::Snow => Some(Self::Snow),
            Quantity::Trample => Some(Self::Trample),
            Quantity::Heat => None,
        }
    }

    /// The quantity that it is most like.
    pub(crate) fn quantity(self) -> Quantity {
        match self {
            Self::Wet => Quantity::Wet,
            Self::Burn => Quantity::Burn,
            Self::Snow => Quantity::Snow,
            Self::Trample | Self::Lean => Quantity::Trample,
            Self::Cut | Self::Paint | Self::FinalAge | Self::Youth | Self::Stubble => Quantity::Cut,
        }
    }

    /// Whether each texel has a *tag*, which does not change as its value falls.
    pub(crate) fn has_tags(self) -> bool {
        matches!(self, Self::Lean | Self::Paint)
    }

    /// The arrays of texels in a plane: its values, and any tags.
    pub(crate) fn arrays(self) -> usize {
        1 + usize::from(self.has_tags())
    }

    /// How fast it recovers in a layer, or with `None` for all layers, under a moment's rules.
    pub(crate) fn rate(self, layer: Option<&LayerRules>, moment: &Moment) -> u32 {
        let shared = moment.rates[self.quantity() as usize] as u32;
        match self {
            Self::Lean => moment.straightening,
            Self::Cut | Self::Burn | Self::Stubble => layer.and_then(|layer| layer.regrow).map_or(shared, rate_of),
            Self::Wet | Self::Snow | Self::Trample => shared,
            Self::Paint | Self::FinalAge => 0,
            Self::Youth => {
                let growth = layer.and_then(|layer| layer.growth);
                growth.map_or(0, |growth| rate_of(growth.seconds * f64::from(Growth::WITHERED)))
            }
        }
    }
}

/// Names an extra plane in its tile. A tile holds them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PlaneId {
    /// The [key](LayerRules::key) of its layer; `None` for the lean that all layers share.
    pub(crate) layer: Option<u32>,
    pub(crate) kind: PlaneKind,
}

impl PlaneId {
    pub(crate) const SHARED_LEAN: Self = Self { layer: None, kind: PlaneKind::Lean };

    /// As saves and datagrams hold it: 0 for the shared lean, and otherwise 1 more than its kind.
    pub(crate) fn code(self) -> u8 {
        self.layer.map_or(0, |_| self.kind as u8 + 1)
    }

    /// The kind of a [code](Self::code) that is not 0.
    pub(crate) fn kind_of(code: u8) -> Option<PlaneKind> {
        PlaneKind::ALL.get(usize::from(code).checked_sub(1)?).copied()
    }
}

/// The stored value of an age of 1.
const AGE_STEPS: f32 = (u16::MAX / 2) as f32;

pub(crate) fn to_stored_age(age: f32) -> u16 {
    (age * AGE_STEPS + 0.5) as u16
}

pub(crate) fn to_age(stored: u16) -> f32 {
    (f32::from(stored) / AGE_STEPS).min(Growth::WITHERED)
}
