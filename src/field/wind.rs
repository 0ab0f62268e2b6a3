//! The wind's settings.

use glam::Vec2;

use crate::base::{Result, require};
use crate::settings::{Settings, settings};

settings! {
    /// The wind over the whole world.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Wind {
        /// The wind blows toward this direction along X and Z, which may have any length.
        pub direction: Vec2 = Vec2::X => key(Drawing).with_slider(-1.0..=1.0).main();
        /// At 0 the air is still, and 1 is a gale.
        pub strength: f32 = 0.4 => key(Drawing).within(0.0..=4.0).with_slider(0.0..=1.5).main();
        /// Gusts travel this many metres a second.
        pub speed: f32 = 5.0 => key(Drawing).within(0.0..=200.0).with_slider(0.0..=20.0).main();
        /// A gust is this many metres wide.
        pub gust_size: f32 = 9.0 => key(Drawing).within(0.1..=10_000.0).with_slider(1.0..=60.0).main();
        /// Gusts also press blades down, and let them rise, this much.
        pub vertical_strength: f32 = 0.3 => key(Drawing).within(0.0..=4.0).with_slider(0.0..=1.5).main();
    }
    impl Default;
}

impl Wind {
    /// The direction, with the strength as its length.
    pub(crate) fn force(&self) -> Vec2 {
        self.direction.normalize_or_zero() * self.strength
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.check_ranges()?;
        let points_somewhere = self.direction.try_normalize().is_some();
        require(points_somewhere || (self.strength == 0.0 && self.direction.is_finite()), "direction", || {
            format!("{} points nowhere; give one such as [1, 0], or set strength = 0", self.direction)
        })
    }
}
