//! Flowers and seed heads.

use super::Color;

/// The form of a [`Head`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum HeadShape {
    /// Petals around a centre.
    Flower,
    /// A feathery spindle that carries on from the stem.
    Plume,
    /// Four broad petals around a dark heart, like a poppy's.
    Cup,
    /// Narrow, pointed petals, like a cornflower's.
    Star,
    /// A ball of florets, like a clover's or a thistle's.
    Globe,
    /// A flat cluster of tiny flowers, like a yarrow's.
    Umbel,
    /// A bell that hangs from the stem.
    Bell,
    /// Whorls of florets along the stem, like lavender's.
    Spike,
    /// An ear of wheat, with its awns.
    Ear,
    /// Grains that hang in a spray, like those of rice or oats.
    Panicle,
    /// A reed's velvet cylinder, with a spike on top.
    Cattail,
}

impl HeadShape {
    /// Every shape.
    pub const ALL: &[Self] = &[
        Self::Flower,
        Self::Plume,
        Self::Cup,
        Self::Star,
        Self::Globe,
        Self::Umbel,
        Self::Bell,
        Self::Spike,
        Self::Ear,
        Self::Panicle,
        Self::Cattail,
    ];

    /// Its name in a world file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Flower => "flower",
            Self::Plume => "plume",
            Self::Cup => "cup",
            Self::Star => "star",
            Self::Globe => "globe",
            Self::Umbel => "umbel",
            Self::Bell => "bell",
            Self::Spike => "spike",
            Self::Ear => "ear",
            Self::Panicle => "panicle",
            Self::Cattail => "cattail",
        }
    }

    /// The [`Head::size`] that a world file gives it by default.
    pub fn usual_size(self) -> f32 {
        match self {
            Self::Globe | Self::Bell => 0.04,
            Self::Flower | Self::Star => 0.06,
            Self::Cup => 0.08,
            Self::Umbel | Self::Spike => 0.1,
            Self::Ear => 0.16,
            Self::Plume | Self::Panicle => 0.25,
            Self::Cattail => 0.35,
        }
    }
}

/// A flower or a seed head on the tip of each blade of a species.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Head {
    /// Its form.
    pub shape: HeadShape,
    /// Its diameter if it is round, or else its length, in metres.
    pub size: f32,
    /// Its colour.
    pub color: Color,
}

impl Head {
    /// A head of this form, size and colour.
    pub fn new(shape: HeadShape, size: f32, color: Color) -> Self {
        Self { shape, size, color }
    }
}
