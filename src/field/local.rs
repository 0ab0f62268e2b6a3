//! Volumes that hide or stir the grass inside them.

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use crate::base::{Check, Result, require};

/// What a [`Field`] does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum FieldKind {
    /// Hides the grass that is rooted inside it.
    #[default]
    Spacer,
    /// Gives the grass inside it a wind of its own.
    Animation,
}

/// The form of a [`Field`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum FieldShape {
    /// A box.
    #[default]
    Box,
    /// The ellipsoid inside that box.
    Ellipsoid,
}

/// A volume that hides or stirs grass. It can move every frame; nothing is regenerated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Field {
    /// What it does.
    pub kind: FieldKind,
    /// Its form.
    pub shape: FieldShape,
    /// Its centre.
    pub position: DVec3,
    /// Its full extents.
    pub size: Vec3,
    /// Degrees about Y.
    pub rotation: f32,
    /// The share of the way from its surface to its centre over which it fades in, from 0 to 1.
    pub attenuation: f32,
    /// It acts on layers whose `field_mask` shares a bit with this.
    pub mask: u32,
    /// Animation: a steady wind as (X, Z), with the strength as its length. It replaces the world's.
    pub wind: Vec2,
    /// Animation: how far blades shake.
    pub amplitude: f32,
    /// Animation: shakes a second.
    pub speed: f32,
}

impl Field {
    /// A hard-edged box.
    pub fn new(kind: FieldKind, position: DVec3, size: Vec3) -> Self {
        Self {
            kind,
            shape: FieldShape::Box,
            position,
            size,
            rotation: 0.0,
            attenuation: 0.0,
            mask: 1,
            wind: Vec2::ZERO,
            amplitude: 0.5,
            speed: 1.5,
        }
    }

    /// How strongly it acts on a blade rooted at `point`, from 0 to 1.
    pub fn weight_at(&self, point: DVec3) -> f32 {
        let (sin, cos) = libm::sincosf(self.rotation.to_radians());
        let offset = (point - self.position).as_vec3();
        let turned = Vec3::new(offset.x * cos - offset.z * sin, offset.y, offset.x * sin + offset.z * cos);
        let local = turned * 2.0 / self.size;
        let depth = 1.0 - if self.shape == FieldShape::Box { local.abs().max_element() } else { local.length() };
        (depth / self.attenuation.max(1e-6)).clamp(0.0, 1.0)
    }

    /// The half extents of an upright box that holds it at any rotation.
    pub fn reach(&self) -> Vec3 {
        let radius = self.size.xz().length();
        Vec3::new(radius, self.size.y, radius) * 0.5
    }

    pub(crate) fn validate(&self) -> Result<()> {
        require(self.position.is_finite(), "position", || {
            format!("{} is not a place; give three numbers", self.position)
        })?;
        for extent in self.size.to_array() {
            extent.within("size", 0.001..=1e7)?;
        }
        self.rotation.within("rotation", -1e6..=1e6)?;
        self.attenuation.within("attenuation", 0.0..=1.0)?;
        self.wind.length().within("wind", 0.0..=100.0)?;
        self.amplitude.within("amplitude", 0.0..=100.0)?;
        self.speed.within("speed", 0.0..=100.0)
    }
}

impl Default for Field {
    fn default() -> Self {
        Self::new(FieldKind::Spacer, DVec3::ZERO, Vec3::splat(4.0))
    }
}
