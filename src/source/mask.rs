//! What a mask has to answer, and the channels that it may have.

use super::error::SourceError;
use super::ground::Ground;
use super::points::Points;
use crate::base::Area;
use crate::settings::choices;

/// The top of the scale that masks answer on, whatever the precision of their data.
pub(crate) const MASK_FULL_SCALE: f32 = 255.0;

/// One channel of a mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub enum Channel {
    /// Red, or grey.
    R,
    /// Green.
    G,
    /// Blue.
    B,
    /// Alpha.
    A,
}

choices!(Channel { R = "r", G = "g", B = "b", A = "a" });

impl Channel {
    /// The four, in order.
    pub const ALL: [Self; 4] = [Self::R, Self::G, Self::B, Self::A];
}

/// The channels that an image or a mask has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    /// One value, which serves every species.
    Grey,
    /// Grey, and an alpha for species that name it.
    GreyAlpha,
    /// Red, green and blue.
    Rgb,
    /// Red, green, blue and alpha.
    Rgba,
}

impl Channels {
    /// The number of values in a pixel.
    pub fn count(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba => 4,
        }
    }

    /// Where in a pixel `channel` is. Grey stands for every colour, but not for alpha.
    pub(crate) fn position(self, channel: Channel) -> Option<usize> {
        match (self, channel) {
            (Self::Grey | Self::Rgb, Channel::A) => None,
            (Self::GreyAlpha, Channel::A) => Some(1),
            (Self::Grey | Self::GreyAlpha, _) => Some(0),
            _ => Some(channel as usize),
        }
    }
}

/// A value for each place that says how much grows there.
pub trait Mask: Send + Sync {
    /// Writes one value from 0 to 255 for each point. NaN marks a point outside the mask, where nothing
    /// grows even if the layer inverts it.
    fn sample(&self, points: &Points<'_>, channel: Channel, out: &mut [f32]) -> Result<(), SourceError>;

    /// What Sward calls, with the ground that the layer stands on. Only a mask that is worked out from that ground
    /// needs more than [`Self::sample`].
    fn sample_over(
        &self,
        ground: &dyn Ground,
        points: &Points<'_>,
        channel: Channel,
        out: &mut [f32],
    ) -> Result<(), SourceError> {
        _ = ground;
        self.sample(points, channel, out)
    }

    /// The metres around a point within which [`Self::sample_over`] looks at the ground. An edit regrows so much more.
    fn ground_reach(&self) -> f32 {
        0.0
    }

    /// The channels it has. A grey mask is asked for [`Channel::R`].
    fn channels(&self) -> Channels {
        Channels::Grey
    }

    /// An area that the mask does not reach beyond.
    fn bounds(&self) -> Area {
        Area::EVERYWHERE
    }
}
