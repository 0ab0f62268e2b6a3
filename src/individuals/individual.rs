//! One plant, as a game sees it.

use glam::{DVec3, Quat, Vec3};

use super::id::IndividualId;

/// What has become of an [`Individual`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Fate {
    /// It is whole.
    #[default]
    Standing,
    /// A stump is left of a living mesh, and nothing of any other plant.
    Felled,
    /// Nothing is left of it. One that a game added is forgotten, and its id with it.
    Picked,
    /// It is not drawn, since the game has put an object of its own there.
    Hidden,
}

impl Fate {
    /// All of them. A fate's place here is its number in saves and in the C API.
    pub const ALL: &[Self] = &[Self::Standing, Self::Felled, Self::Picked, Self::Hidden];

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standing => "standing",
            Self::Felled => "felled",
            Self::Picked => "picked",
            Self::Hidden => "hidden",
        }
    }
}

/// One plant of a layer that is marked [`individual`](crate::Layer::individual).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Individual {
    /// Its lasting name.
    pub id: IndividualId,
    /// The index of its layer.
    pub layer: usize,
    /// The index of its species in that.
    pub species: usize,
    /// The index of its [variant](crate::Species::variants) in that; 0 if there are none.
    pub variant: usize,
    /// Its root.
    pub position: DVec3,
    /// The way that it grows, before any bend or wind.
    pub up: Vec3,
    /// Its facing, in degrees about Y from +Z.
    pub yaw: f32,
    /// Its height in metres, when it is whole.
    pub height: f32,
    /// Its width in metres, crown and all.
    pub width: f32,
    /// The radius of its trunk, or of the whole of a stone, in metres. It is 0 for a plant that is all leaves.
    pub trunk_radius: f32,
    /// What has become of it.
    pub fate: Fate,
    /// The height of what is drawn of it: all, a stump's, or 0. A collider of this height and of the
    /// [`trunk_radius`](Self::trunk_radius) fits it.
    pub drawn_height: f32,
}

impl Individual {
    /// A stump is this share of its plant's height.
    pub const STUMP_SHARE: f32 = 0.05;

    /// Turns a model that stands along Y and faces +Z to stand as this plant does.
    pub fn rotation(&self) -> Quat {
        Quat::from_rotation_arc(Vec3::Y, self.up) * Quat::from_rotation_y(self.yaw.to_radians())
    }
}
