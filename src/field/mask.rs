//! A layer's masks, and how they are combined.

use std::sync::Arc;

use super::species::Species;
use crate::base::{Result, require};
use crate::settings::{Settings, choices, settings};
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

choices!(Combine { Multiply = "multiply", Min = "min", Max = "max", Add = "add", Subtract = "subtract" });

settings! {
    /// A mask, and how its values become amounts of grass.
    #[derive(Clone)]
    #[non_exhaustive]
    pub struct LayerMask {
        /// Where the values come from.
        pub source: Arc<dyn Mask> = source;
        /// Each value `v` is replaced with `255 − v`, before anything else is done.
        pub invert: bool = false => key(Plants);
        /// Values outside this range give 0. Those inside are rescaled to run from 0 to 1, or give 1 if both ends are
        /// equal.
        pub range: [f32; 2] = [0.0, 255.0] => key(Plants).within(0.0..=255.0);
        /// Rescaled values below this give 0.
        pub threshold: f32 = 0.0 => key(Plants).within(0.0..=1.0);
        /// The mask is combined in this way with the result of the masks before it.
        pub combine: Combine = Combine::Multiply => key(Plants);
        /// The one channel that every species reads. Without it, each reads its own.
        pub channel: Option<Channel> = None;
    }
    fn with_defaults(source: Arc<dyn Mask>);
}

impl LayerMask {
    /// Uses the source's values as they are.
    pub fn new(source: Arc<dyn Mask>) -> Self {
        Self::with_defaults(source)
    }

    /// The channel that it gives to a species, which has this index in its layer.
    pub(crate) fn channel_for(&self, index: usize, species: &Species) -> Channel {
        match (self.channel.or(species.channel), self.source.channels()) {
            (Some(Channel::A), Channels::GreyAlpha) => Channel::A,
            (_, Channels::Grey | Channels::GreyAlpha) => Channel::R,
            (named, _) => named.or(Channel::ALL.get(index).copied()).unwrap_or(Channel::R),
        }
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.source.channels().position(Channel::A).is_some()
    }

    /// An error calls a mask that stands alone by no index.
    pub(super) fn validate_all<'a>(masks: impl Iterator<Item = &'a Self> + Clone) -> Result<()> {
        let key_of = |index| if masks.clone().count() == 1 { "mask".into() } else { format!("mask[{index}]") };
        masks
            .clone()
            .enumerate()
            .try_for_each(|(index, mask)| mask.validate().map_err(|error| error.under(&key_of(index))))
    }

    fn validate(&self) -> Result<()> {
        self.check_ranges()?;
        let [low, high] = self.range;
        require(low <= high, "range", || format!("{low} is above {high}; put the lower end first, and use invert"))?;
        require(self.channel != Some(Channel::A) || self.has_alpha(), "channel", || {
            "the mask has no alpha; name r, g or b, or add one".into()
        })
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
