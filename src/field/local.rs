//! Volumes that hide or stir the grass inside them.

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use crate::base::{Check, Result, require};
use crate::settings::{Settings, choices, settings};

/// The greatest strength of a field's wind.
const STRONGEST_WIND: f64 = 100.0;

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

choices!(FieldKind { Spacer = "spacer", Animation = "animation" });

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

choices!(FieldShape { Box = "box", Ellipsoid = "ellipsoid" });

settings! {
    /// A volume that hides or stirs grass. It can move every frame; nothing is regenerated.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Field {
        /// A spacer hides the grass that is rooted inside it. An animation replaces the wind there.
        pub kind: FieldKind = FieldKind::Spacer => key(Drawing);
        /// The volume is a box, or the ellipsoid inside that box.
        pub shape: FieldShape = FieldShape::Box => key(Drawing);
        /// Its centre is here.
        pub position: DVec3 = DVec3::ZERO => key(Drawing);
        /// These are its full extents along X, Y and Z.
        pub size: Vec3 = Vec3::splat(4.0) => key(Drawing).within(0.001..=1e7);
        /// It is turned by this many degrees about Y.
        pub rotation: f32 = 0.0 => key(Drawing).within(-1e6..=1e6).with_slider(-180.0..=180.0);
        /// It fades in over this share of the way from its surface to its centre.
        pub attenuation: f32 = 0.0 => key(Drawing).within(0.0..=1.0);
        /// It acts on the layers whose `field_mask` shares a bit with this.
        pub mask: u32 = 1 => key(Drawing);
        /// In an animation, this steady wind along X and Z replaces the world's. Its length is its strength.
        pub wind: Vec2 = Vec2::ZERO
            => key(Drawing).within(-STRONGEST_WIND..=STRONGEST_WIND).checked_apart().with_slider(-2.0..=2.0);
        /// In an animation, blades shake this far.
        pub amplitude: f32 = 0.5 => key(Drawing).within(0.0..=100.0).with_slider(0.0..=3.0);
        /// In an animation, blades shake this many times a second.
        pub speed: f32 = 1.5 => key(Drawing).within(0.0..=100.0).with_slider(0.0..=10.0);
    }
    impl Default;
}

impl Field {
    /// A hard-edged box.
    pub fn new(kind: FieldKind, position: DVec3, size: Vec3) -> Self {
        Self { kind, position, size, ..Self::default() }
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
        self.check_ranges()?;
        self.wind.length().within("wind", 0.0..=STRONGEST_WIND as f32)
    }
}
