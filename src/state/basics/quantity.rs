//! The numbers that each texel of state holds, and how they recover without being visited.
//!
//! One counter for each quantity says how much has recovered since the world began. A stored value remembers
//! the counter at its last change, so its value now is the stored one less the difference.

/// The stored value that stands for 1. A *step* is one unit of a stored value.
pub(crate) const FULL: u16 = u16::MAX;

/// One number that the state keeps for each texel. It is raised by an action, and falls back to 0 by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Quantity {
    /// The share of the grass's height that is missing.
    Cut,
    /// How soaked it is.
    Wet,
    /// 1 from the moment it catches fire, falling as it regrows.
    Burn,
    /// How much snow lies on it.
    Snow,
    /// How flat it has been trodden.
    Trample,
    /// 1 when it catches fire, and 0 once it has burnt out.
    Heat,
}

impl Quantity {
    pub(crate) const COUNT: usize = 6;
    /// In the order that saves hold them.
    pub(crate) const ALL: [Self; Self::COUNT] =
        [Self::Cut, Self::Wet, Self::Burn, Self::Snow, Self::Trample, Self::Heat];

    /// Its bit in a set of quantities.
    pub(crate) fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// The stored value nearest to a share from 0 to 1.
pub(crate) fn to_stored(share: f32) -> u16 {
    (share * f32::from(FULL) + 0.5) as u16
}

/// A stored value as a share from 0 to 1.
pub(crate) fn to_share(stored: u16) -> f32 {
    f32::from(stored) / f32::from(FULL)
}

/// How much of each quantity has recovered since the world began, in fractions of a step.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct RecoveryCounters {
    pub(crate) quantities: [u64; Quantity::COUNT],
    /// A plane that has a rate of its own counts by this.
    pub(crate) tick: u64,
}

impl RecoveryCounters {
    /// A counter carries this many bits below a step, so that slow recovery adds up.
    pub(crate) const FRACTION_BITS: u32 = 16;
    /// What a counter gains while a value falls from 1 to 0.
    pub(crate) const FULL: u64 = (FULL as u64) << Self::FRACTION_BITS;

    /// Whether none is further on than in `later`.
    pub(crate) fn precede(&self, later: &Self) -> bool {
        self.tick <= later.tick
            && self.quantities.iter().zip(&later.quantities).all(|(earlier, later)| earlier <= later)
    }

    /// The whole steps by which a quantity has recovered.
    #[inline]
    pub(crate) fn steps(&self, quantity: Quantity) -> u64 {
        self.quantities[quantity as usize] >> Self::FRACTION_BITS
    }

    /// The same for a counter that has always gained `rate` in a tick.
    #[inline]
    pub(crate) fn steps_at_rate(&self, rate: u32) -> u64 {
        ((u128::from(self.tick) * u128::from(rate)) >> Self::FRACTION_BITS) as u64
    }
}

/// Burnt grass is fuel again once its `burn` has fallen below this, which is a half, and it has cooled.
pub(crate) const LEAST_BURNT: u16 = FULL / 2 + 1;
