//! A layer's masks, and how they are combined.

use std::sync::Arc;

use super::species::Species;
use crate::base::{Check, Result, require};
use crate::source::{Channel, Channels, Mask};

/// How a mask's amount, from 0 to 1, changes the result of the masks before it.
///
/// The first mask starts from 0 for [`Self::Max`] and [`Self::Add`], and from 1 for the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Combine {
    /// Their product.
    #[default]
    Multiply,
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// Their sum, up to 1.
    Add,
    /// The result less the amount, down to 0.
    Subtract,
}

/// A mask, and how its values become amounts of grass.
#[derive(Clone)]
#[non_exhaustive]
pub struct LayerMask {
    /// Where the values come from.
    pub source: Arc<dyn Mask>,
    /// Replaces each value `v` with `255 − v`, first of all.
    pub invert: bool,
    /// Values outside it give 0; inside they are rescaled to 0..1, or give 1 if both ends are equal.
    pub range: [f32; 2],
    /// Rescaled values below it give 0.
    pub threshold: f32,
    /// What it does to the result of the masks before it.
    pub combine: Combine,
    /// The one channel that every species reads. Without it, each reads its own.
    pub channel: Option<Channel>,
}

impl LayerMask {
    /// Uses the source's values as they are.
    pub fn new(source: Arc<dyn Mask>) -> Self {
        Self { source, invert: false, range: [0.0, 255.0], threshold: 0.0, combine: Combine::Multiply, channel: None }
    }

    /// The channel that it gives to a species, which has this index in its layer.
    pub(crate) fn channel_for(&self, index: usize, species: &Species) -> Channel {
        match (self.channel.or(species.channel), self.source.channels()) {
            (Some(Channel::A), Channels::GreyAlpha) => Channel::A,
            (_, Channels::Grey | Channels::GreyAlpha) => Channel::R,
            (named, _) => named.unwrap_or(Channel::ALL[index]),
        }
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.source.channels().position(Channel::A).is_some()
    }

    /// All of it but its source.
    pub(crate) fn settings(&self) -> impl PartialEq + use<> {
        (self.invert, self.range, self.threshold, self.combine, self.channel)
    }

    pub(super) fn validate(&self) -> Result<()> {
        let [low, high] = self.range;
        low.within("range", 0.0..=255.0)?;
        high.within("range", 0.0..=255.0)?;
        require(low <= high, "range", || format!("{low} is above {high}; put the lower end first, and use invert"))?;
        require(self.channel != Some(Channel::A) || self.has_alpha(), "channel", || {
            "the mask has no alpha; name r, g or b, or add one".into()
        })?;
        self.threshold.within("threshold", 0.0..=1.0)
    }
}

impl std::fmt::Debug for LayerMask {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { invert, range, threshold, combine, channel, .. } = self;
        f.debug_struct("LayerMask")
            .field("invert", invert)
            .field("range", range)
            .field("threshold", threshold)
            .field("combine", combine)
            .field("channel", channel)
            .finish_non_exhaustive()
    }
}
