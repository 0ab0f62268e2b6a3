//! The wind, and the volumes that hide or stir grass.

use bevy::prelude::*;
use sward::{Field, FieldKind, FieldShape};

use crate::space::yaw_of;
use crate::{Grass, GrassOrigin};

/// A box or an ellipsoid around an entity. It moves, scales and turns about Y with it, and stays upright.
#[derive(Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Default)]
#[non_exhaustive]
pub struct GrassVolume {
    /// Its full extents. It acts on the plants that are rooted inside.
    pub size: Vec3,
    /// Whether it is the ellipsoid inside that box.
    pub is_round: bool,
    /// The share of the way from its surface to its centre over which it fades in, from 0 to 1.
    pub softness: f32,
    /// It acts on layers whose `field_mask` shares a bit with this.
    pub mask: u32,
}

impl GrassVolume {
    /// A box with hard edges.
    pub fn cuboid(size: Vec3) -> Self {
        Self { size, is_round: false, softness: 0.0, mask: 1 }
    }

    /// A ball with hard edges.
    pub fn sphere(radius: f32) -> Self {
        Self { is_round: true, ..Self::cuboid(Vec3::splat(2.0 * radius)) }
    }

    /// Sets its [`softness`](Self::softness).
    #[must_use]
    pub fn with_softness(self, softness: f32) -> Self {
        Self { softness, ..self }
    }

    fn field(&self, kind: FieldKind, transform: &GlobalTransform, origin: &GrassOrigin) -> Field {
        let size = self.size * transform.scale().abs();
        let mut field = Field::new(kind, origin.to_world(transform.translation()), size.to_array().into());
        field.shape = if self.is_round { FieldShape::Ellipsoid } else { FieldShape::Box };
        field.rotation = yaw_of(*transform.back());
        field.attenuation = self.softness;
        field.mask = self.mask;
        field
    }
}

impl Default for GrassVolume {
    fn default() -> Self {
        Self::cuboid(Vec3::ONE)
    }
}

/// Hides the grass inside it. It can move in every frame, and nothing is regrown.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct GrassSpacer(pub GrassVolume);

impl GrassSpacer {
    pub(super) fn field(&self, transform: &GlobalTransform, origin: &GrassOrigin) -> Field {
        self.0.field(FieldKind::Spacer, transform, origin)
    }
}

/// Gives the grass inside it a wind of its own, which blows along the entity's forward.
#[derive(Component, Reflect, Clone, Copy, Debug)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct GrassWindZone {
    /// Where it blows.
    pub volume: GrassVolume,
    /// Of the steady wind: 0 is still air, and 1 a gale.
    pub strength: f32,
    /// How far blades shake.
    pub amplitude: f32,
    /// Shakes a second.
    pub speed: f32,
}

impl GrassWindZone {
    /// A steady wind that also shakes the blades.
    pub fn new(volume: GrassVolume, strength: f32) -> Self {
        let Field { amplitude, speed, .. } = Field::default();
        Self { volume, strength, amplitude, speed }
    }

    pub(super) fn field(&self, transform: &GlobalTransform, origin: &GrassOrigin) -> Field {
        let mut field = self.volume.field(FieldKind::Animation, transform, origin);
        field.wind = (transform.forward().xz() * self.strength).to_array().into();
        field.amplitude = self.amplitude;
        field.speed = self.speed;
        field
    }
}

impl Default for GrassWindZone {
    fn default() -> Self {
        Self::new(GrassVolume::default(), 0.0)
    }
}

/// The game's own wind. It is written into every field's world, and stays there if the resource is removed.
///
/// Grass eases into a change.
#[derive(Resource, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct GrassWind {
    /// Where it blows toward, as X and Z.
    pub direction: Vec2,
    /// 0 is still air, and 1 a gale.
    pub strength: f32,
    /// How fast gusts travel, in metres a second.
    pub speed: f32,
    /// How wide they are, in metres.
    pub gust_size: f32,
}

impl GrassWind {
    /// With the default gusts.
    pub fn new(direction: Vec2, strength: f32) -> Self {
        Self { direction, strength, ..default() }
    }
}

impl Default for GrassWind {
    fn default() -> Self {
        let sward::Wind { direction, strength, speed, gust_size, .. } = default();
        Self { direction: direction.to_array().into(), strength, speed, gust_size }
    }
}

pub(super) fn blow(wind: If<Res<GrassWind>>, mut fields: Query<&mut Grass>) {
    for mut grass in &mut fields {
        let mut own = grass.world().wind;
        own.direction = wind.direction.to_array().into();
        own.strength = wind.strength;
        own.speed = wind.speed;
        own.gust_size = wind.gust_size;
        if let Err(error) = grass.set_wind(own) {
            error_once!("GrassWind is ignored: {error}");
        }
    }
}
