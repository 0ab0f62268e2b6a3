//! Light, fog and the broad colour of the fields.

use glam::Vec3;

use super::Color;
use crate::base::{Result, require};
use crate::settings::{Settings, settings};
use crate::source::HEIGHTS;

settings! {
    /// The light that the built-in shading uses, and the broad colour of the fields.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Look {
        /// This points toward the sun, and may have any length.
        pub sun_direction: Vec3 = Vec3::new(0.55, 0.46, -0.7) => key(Drawing).with_slider(-1.0..=1.0).main();
        /// Sunlight has this colour.
        pub sun_color: Color = Color::hex(0xfff1d8) => key(Drawing).main();
        /// A white surface that faces the sun is this bright.
        pub sun_intensity: f32 = 2.2 => key(Drawing).within(0.0..=1e9).with_slider(0.0..=6.0).main();
        /// The ambient light from the sky has this colour.
        pub sky_color: Color = Color::hex(0xa8c8f0) => key(Drawing).main();
        /// A white surface under the open sky is this bright.
        pub sky_intensity: f32 = 0.8 => key(Drawing).within(0.0..=1e9).with_slider(0.0..=3.0);
        /// Bare ground has this colour, and so has the light that it bounces.
        pub soil_color: Color = Color::hex(0x86735a) => key(Drawing).main();
        /// Things fade to this colour with distance.
        pub fog_color: Color = Color::hex(0xcde2f6) => key(Drawing);
        /// Fog takes this share of the light in each metre.
        pub fog_density: f32 = 0.0004 => key(Drawing).within(0.0..=10.0).with_slider(0.00005..=0.05).main();
        /// The brightness of the picture is multiplied by this.
        pub exposure: f32 = 1.0 => key(Drawing).within(0.0..=1e9).with_slider(0.2..=4.0).main();
        /// Blades glow this much when they are lit from behind.
        pub translucency: f32 = 0.6 => key(Drawing).within(0.0..=4.0).with_slider(0.0..=2.0).main();
        /// Blades reflect the sun this strongly, in highlights and in the shine of gusts.
        pub sheen: f32 = 0.5 => key(Drawing).within(0.0..=4.0).with_slider(0.0..=2.0).main();
        /// Light is drawn in flat bands.
        pub toon: bool = false => key(Drawing).main();
        /// Dry patches lean toward this colour.
        pub dry_color: Color = Color::hex(0xc2b25e) => key(Drawing);
        /// Broad dry patches are this marked. It also brings dead blades, dry tips and thatch.
        pub dryness: f32 = 0.4 => key(Drawing).within(0.0..=1.0).main();
        /// This is the time of year: 0 is the start of spring, 0.25 of summer, 0.5 of autumn and 0.75 of winter. Without
        /// it, plants look as their species says.
        ///
        /// Unlike the rest of the look, it is saved and replicated. See [`Grass::set_season`](crate::Grass::set_season).
        pub season: Option<f32> = None => key(Drawing).within(0.0..=1.0).with_example("0.35").main();
        /// A lush or a dry patch is about this many metres wide.
        pub patch_size: f32 = 60.0 => key(Drawing).within(0.1..=10_000.0).with_slider(2.0..=500.0);
        /// Plants look worn and trodden within this many metres of bare ground. With 0, the edge is crisp.
        ///
        /// It needs a far field.
        pub verge: f32 = 0.8 => key(Drawing).within(0.0..=10.0).with_slider(0.0..=3.0);
        /// This asks the host for shadows. The `sward` command then lets the terrain and near grass cast them.
        pub shadows: bool = false => key(Drawing).main();
        /// This asks the host for still water up to a height. The `sward` command draws it, and plants ignore it.
        pub water_level: Option<f32> = None => key(Drawing).within(HEIGHTS).with_example("0");
    }
    impl Default;
}

impl Look {
    /// Checks every value, as a world does.
    pub fn validate(&self) -> Result<()> {
        require(self.sun_direction.try_normalize().is_some(), "sun_direction", || {
            format!("{} points nowhere; give one such as [1, 1, 0]", self.sun_direction)
        })?;
        self.check_ranges()
    }
}
