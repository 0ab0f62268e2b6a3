//! The wind's settings.

use glam::Vec2;

use crate::base::{Check, Result, require};

/// The wind over the whole world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Wind {
    /// Where it blows toward, as (X, Z) of any length.
    pub direction: Vec2,
    /// 0 is still air and 1 a gale.
    pub strength: f32,
    /// How fast gusts travel, in metres a second.
    pub speed: f32,
    /// The width of a gust, in metres.
    pub gust_size: f32,
    /// How much gusts also press blades down and let them rise.
    pub vertical_strength: f32,
}

impl Default for Wind {
    fn default() -> Self {
        Self { direction: Vec2::X, strength: 0.4, speed: 5.0, gust_size: 9.0, vertical_strength: 0.3 }
    }
}

impl Wind {
    /// The direction, with the strength as its length.
    pub(crate) fn force(&self) -> Vec2 {
        self.direction.normalize_or_zero() * self.strength
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.strength.within("strength", 0.0..=4.0)?;
        let points_somewhere = self.direction.try_normalize().is_some();
        require(points_somewhere || (self.strength == 0.0 && self.direction.is_finite()), "direction", || {
            format!("{} points nowhere; give one such as [1, 0], or set strength = 0", self.direction)
        })?;
        self.speed.within("speed", 0.0..=200.0)?;
        self.gust_size.within("gust_size", 0.1..=10_000.0)?;
        self.vertical_strength.within("vertical_strength", 0.0..=4.0)
    }
}
