//! The lasting name of one plant.

use std::fmt;
use std::str::FromStr;

use glam::DVec2;

use crate::base::Error;

/// A root's place is held in steps of which so many make a metre.
const STEPS_PER_METRE: f64 = 1024.0;
/// The bits of X, and of Z. They reach past the world's edge.
const PLACE_BITS: u32 = 42;
const PLACE_ZERO: i64 = 1 << (PLACE_BITS - 1);
const TAG_BITS: u32 = 11;
/// The parts of an id begin at these bits. The lowest says that a game added the plant.
const TAG_SHIFT: u32 = 1;
const Z_SHIFT: u32 = TAG_SHIFT + TAG_BITS;
const X_SHIFT: u32 = Z_SHIFT + PLACE_BITS;
const LAYER_SHIFT: u32 = X_SHIFT + PLACE_BITS;
const HEX_DIGITS: usize = 32;

/// Names one [`Individual`](crate::Individual), on every machine and in every run.
///
/// It follows from the name of the plant's layer and from its root. So it outlasts any edit that leaves those alone.
/// It prints as 32 hexadecimal digits, and is parsed from them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "String", try_from = "String")
)]
pub struct IndividualId(u128);

impl IndividualId {
    /// How many plants can be told apart in one step of a place.
    pub(crate) const TAGS: u64 = 1 << TAG_BITS;
    /// A root is within this many metres of the place in its id.
    pub(crate) const PRECISION: f64 = 0.002;

    /// Of `tag`, only the low bits count.
    pub(crate) fn new(layer_key: u32, place: DVec2, tag: u64, is_added: bool) -> Self {
        let [x, z] = (place * STEPS_PER_METRE).floor().to_array().map(|steps| (steps as i64 + PLACE_ZERO) as u128);
        let tag = u128::from(tag % Self::TAGS);
        Self(
            u128::from(layer_key) << LAYER_SHIFT
                | x << X_SHIFT
                | z << Z_SHIFT
                | tag << TAG_SHIFT
                | u128::from(is_added),
        )
    }

    /// As a number, for storing or passing across a language boundary.
    pub fn to_bits(self) -> u128 {
        self.0
    }

    /// From [`Self::to_bits`].
    pub fn from_bits(bits: u128) -> Self {
        Self(bits)
    }

    /// The X and Z of the plant's root, to a millimetre.
    pub fn place(self) -> DVec2 {
        let along = |shift: u32| ((self.0 >> shift) as i64 & ((1 << PLACE_BITS) - 1)) - PLACE_ZERO;
        (DVec2::new(along(X_SHIFT) as f64, along(Z_SHIFT) as f64) + 0.5) / STEPS_PER_METRE
    }

    /// Whether a game [added](crate::Grass::add_individual) the plant.
    pub fn is_added(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn layer_key(self) -> u32 {
        (self.0 >> LAYER_SHIFT) as u32
    }

    /// Its high and low bits.
    pub(crate) fn halves(self) -> [u64; 2] {
        [(self.0 >> u64::BITS) as u64, self.0 as u64]
    }
}

impl fmt::Display for IndividualId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [high, low] = self.halves();
        write!(f, "{high:016x}{low:016x}")
    }
}

impl fmt::Debug for IndividualId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "IndividualId({self})")
    }
}

impl FromStr for IndividualId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bits = text.chars().try_fold(0u128, |bits, digit| Some(bits << 4 | u128::from(digit.to_digit(16)?)));
        bits.filter(|_| text.len() == HEX_DIGITS).map(Self).ok_or_else(|| {
            Error::invalid(
                "id",
                format!("\"{text}\" is not a plant's id; give the {HEX_DIGITS} digits of one that was listed"),
            )
        })
    }
}

impl From<IndividualId> for String {
    fn from(id: IndividualId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for IndividualId {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}
