//! Rain and snow over the whole world.

use super::quantity::to_stored;
use crate::base::{Check, Result};

/// Water and snow over the whole world, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Weather {
    /// Everything is at least this wet.
    pub rain: f32,
    /// Everything has at least this much snow.
    pub snow: f32,
}

impl Weather {
    /// These levels of rain and snow.
    pub fn new(rain: f32, snow: f32) -> Self {
        Self { rain, snow }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.rain.within("rain", 0.0..=1.0)?;
        self.snow.within("snow", 0.0..=1.0)
    }
}

/// Rain or snow over the whole world, as stored values.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Precipitation {
    /// What the weather was set to.
    pub(crate) falling: u16,
    /// What is on the grass. It follows a rise at once, and a fall by drying or melting.
    pub(crate) lying: u16,
}

impl Precipitation {
    pub(crate) fn set(&mut self, share: f32) {
        self.falling = to_stored(share);
        self.lying = self.lying.max(self.falling);
    }
}
