//! Light, fog and the broad colour of the fields.

use glam::Vec3;

use super::Color;
use crate::base::{Check, Result, require};
use crate::source::HEIGHT_LIMIT;

/// The light that the built-in shading uses, and the broad colour of the fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Look {
    /// Toward the sun, of any length.
    pub sun_direction: Vec3,
    /// The sun's colour.
    pub sun_color: Color,
    /// How bright a white surface that faces the sun is.
    pub sun_intensity: f32,
    /// The colour of the light from the sky.
    pub sky_color: Color,
    /// How bright a white surface under the open sky is.
    pub sky_intensity: f32,
    /// The colour of bare ground.
    pub soil_color: Color,
    /// The colour that distance fades to.
    pub fog_color: Color,
    /// The share of light that fog takes per metre.
    pub fog_density: f32,
    /// Multiplies the result.
    pub exposure: f32,
    /// How much blades glow when lit from behind.
    pub translucency: f32,
    /// How strongly blades reflect the sun.
    pub sheen: f32,
    /// Shades in flat bands.
    pub toon: bool,
    /// The colour that dry patches lean toward.
    pub dry_color: Color,
    /// How marked dry patches are, from 0 to 1.
    pub dryness: f32,
    /// The width of a lush or dry patch, in metres.
    pub patch_size: f32,
    /// How far from the edge of bare ground plants look trodden, in metres; 0 for a crisp edge. It needs a far field.
    pub verge: f32,
    /// Asks the host to let grass cast shadows. The `sward` command obeys it.
    pub shadows: bool,
    /// Asks the host for still water up to this height. The `sward` command draws it; plants take no notice of it.
    pub water_level: Option<f32>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            sun_direction: Vec3::new(0.55, 0.46, -0.7),
            sun_color: Color::hex(0xfff1d8),
            sun_intensity: 2.2,
            sky_color: Color::hex(0xa8c8f0),
            sky_intensity: 0.8,
            soil_color: Color::hex(0x86735a),
            fog_color: Color::hex(0xcde2f6),
            fog_density: 0.0004,
            exposure: 1.0,
            translucency: 0.6,
            sheen: 0.5,
            toon: false,
            dry_color: Color::hex(0xc2b25e),
            dryness: 0.4,
            patch_size: 60.0,
            verge: 0.8,
            shadows: false,
            water_level: None,
        }
    }
}

impl Look {
    /// Checks every value, as a world does.
    pub fn validate(&self) -> Result<()> {
        require(self.sun_direction.try_normalize().is_some(), "sun_direction", || {
            format!("{} points nowhere; give one such as [1, 1, 0]", self.sun_direction)
        })?;
        self.sun_color.validate("sun_color")?;
        self.sky_color.validate("sky_color")?;
        self.soil_color.validate("soil_color")?;
        self.fog_color.validate("fog_color")?;
        self.dry_color.validate("dry_color")?;
        self.sun_intensity.within("sun_intensity", 0.0..=1e9)?;
        self.sky_intensity.within("sky_intensity", 0.0..=1e9)?;
        self.fog_density.within("fog_density", 0.0..=10.0)?;
        self.exposure.within("exposure", 0.0..=1e9)?;
        self.translucency.within("translucency", 0.0..=4.0)?;
        self.sheen.within("sheen", 0.0..=4.0)?;
        self.dryness.within("dryness", 0.0..=1.0)?;
        self.water_level.map_or(Ok(()), |level| level.within("water_level", -HEIGHT_LIMIT..=HEIGHT_LIMIT))?;
        self.verge.within("verge", 0.0..=10.0)?;
        self.patch_size.within("patch_size", 0.1..=10_000.0)
    }
}
