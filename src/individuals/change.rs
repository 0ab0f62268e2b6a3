//! What is stored for one plant.

use super::individual::Fate;
use crate::scatter::{Footing, MapColor};

/// All that it takes to draw a plant which a game has added, with no question to the ground or a mask.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Addition {
    /// The key of its species' name, which outlasts a new order of the species.
    pub(crate) species: u32,
    pub(crate) variant: u32,
    pub(crate) height: f32,
    pub(crate) yaw: f32,
    pub(crate) footing: Footing,
    pub(crate) map_color: MapColor,
}

impl Addition {
    pub(crate) const WORDS: usize = 8;

    /// As it is stored.
    pub(crate) fn to_words(self) -> [u32; Self::WORDS] {
        let Footing { height: ground, slope: [slope_x, slope_z] } = self.footing;
        let [height, yaw, ground, slope_x, slope_z] =
            [self.height, self.yaw, ground, slope_x, slope_z].map(f32::to_bits);
        [self.species, self.variant, height, yaw, ground, slope_x, slope_z, u32::from_le_bytes(self.map_color)]
    }

    /// `None` if a number is not finite.
    pub(crate) fn from_words([species, variant, numbers @ .., color]: [u32; Self::WORDS]) -> Option<Self> {
        let numbers @ [height, yaw, ground, slope_x, slope_z] = numbers.map(f32::from_bits);
        let footing = Footing { height: ground, slope: [slope_x, slope_z] };
        let addition = Self { species, variant, height, yaw, footing, map_color: color.to_le_bytes() };
        numbers.iter().all(|number| number.is_finite()).then_some(addition)
    }
}

/// How a plant differs from what its layer grows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Change {
    pub(crate) fate: Fate,
    /// It is there exactly if the plant's id says that it was added.
    pub(crate) addition: Option<Addition>,
}

impl Change {
    /// `None` if that is no different from what the layer grows.
    pub(crate) fn new(fate: Fate, addition: Option<Addition>) -> Option<Self> {
        let as_grown = if addition.is_some() { Fate::Picked } else { Fate::Standing };
        (fate != as_grown).then_some(Self { fate, addition })
    }
}
