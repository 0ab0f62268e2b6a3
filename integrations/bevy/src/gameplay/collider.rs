//! Bodies that bend grass. Each is filled with balls, which can lie at any angle and all take one draw.

use bevy::camera::primitives::Aabb;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use sward::Interactor;
use sward::glam::{DAffine3, DVec3};

use crate::GrassOrigin;

/// The form of a [`GrassCollider`], around its entity's origin.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Default)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum GrassColliderShape {
    /// The `Aabb` of the entity, or else those of the meshes among its descendants.
    #[default]
    Aabb,
    /// A box.
    Cuboid { half_size: Vec3 },
    /// A line along Y with a radius. With no length, it is a ball.
    Capsule { radius: f32, half_length: f32 },
}

/// Bends the grass that its entity's body touches. It follows the entity's whole transform.
///
/// Make one from Bevy's `Sphere`, `Capsule3d`, `Cuboid` or `Cylinder`, as physics crates make their colliders. The
/// default takes the entity's `Aabb`.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct GrassCollider {
    /// Its form.
    pub shape: GrassColliderShape,
    /// How hard it pushes; 1 lays grass flat.
    pub strength: f32,
    /// How flat a track it leaves behind, from 0 to 1.
    pub weight: f32,
    /// How far it lays plants down along its way, from 0 to 1.
    #[reflect(default)]
    pub lay: f32,
    /// Where its balls were in the last frame.
    #[reflect(ignore)]
    previous: Vec<DVec3>,
}

impl GrassCollider {
    /// One that leaves no track.
    pub fn new(shape: GrassColliderShape) -> Self {
        Self { shape, strength: 1.0, weight: 0.0, lay: 0.0, previous: Vec::new() }
    }

    /// Sets its [`weight`](Self::weight).
    #[must_use]
    pub fn with_weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    /// Sets its [`lay`](Self::lay).
    #[must_use]
    pub fn with_lay(self, lay: f32) -> Self {
        Self { lay, ..self }
    }

    /// Makes its next move a jump, which bends nothing on the way.
    pub fn teleport(&mut self) {
        self.previous.clear();
    }

    /// Gives this frame's balls their settings, and sweeps each from where it was.
    fn sweep(&mut self, balls: &mut [Interactor]) {
        if self.previous.len() != balls.len() {
            self.previous = balls.iter().map(|ball| ball.position).collect();
        }
        for (ball, previous) in balls.iter_mut().zip(&mut self.previous) {
            ball.previous = std::mem::replace(previous, ball.position);
            ball.strength = self.strength;
            ball.weight = self.weight;
            ball.lay = self.lay;
        }
    }
}

impl Default for GrassCollider {
    fn default() -> Self {
        Self::new(GrassColliderShape::Aabb)
    }
}

impl From<Sphere> for GrassCollider {
    fn from(Sphere { radius }: Sphere) -> Self {
        Capsule3d { radius, half_length: 0.0 }.into()
    }
}

impl From<Capsule3d> for GrassCollider {
    fn from(Capsule3d { radius, half_length }: Capsule3d) -> Self {
        Self::new(GrassColliderShape::Capsule { radius, half_length })
    }
}

impl From<Cuboid> for GrassCollider {
    fn from(Cuboid { half_size }: Cuboid) -> Self {
        Self::new(GrassColliderShape::Cuboid { half_size })
    }
}

impl From<Cylinder> for GrassCollider {
    /// As its box, whose corners the balls round off.
    fn from(Cylinder { radius, half_height }: Cylinder) -> Self {
        Cuboid { half_size: Vec3::new(radius, half_height, radius) }.into()
    }
}

#[derive(SystemParam)]
pub(crate) struct Colliders<'w, 's> {
    colliders: Query<'w, 's, (Entity, &'static mut GrassCollider, &'static GlobalTransform)>,
    boxes: Query<'w, 's, (&'static Aabb, &'static GlobalTransform)>,
    meshes: Query<'w, 's, (), With<Mesh3d>>,
    children: Query<'w, 's, &'static Children>,
}

impl Colliders<'_, '_> {
    pub(super) fn add_interactors(&mut self, origin: &GrassOrigin, balls: &mut Vec<Interactor>) {
        for (entity, mut collider, transform) in &mut self.colliders {
            let first = balls.len();
            match collider.shape {
                GrassColliderShape::Cuboid { half_size } => balls.extend(fill_box(origin.place(transform), half_size)),
                GrassColliderShape::Capsule { radius, half_length } => {
                    balls.extend(Interactor::filling_capsule(
                        origin.place(transform),
                        radius.into(),
                        half_length.into(),
                    ));
                }
                GrassColliderShape::Aabb => {
                    let parts = match self.boxes.contains(entity) {
                        true => vec![entity],
                        false => {
                            self.children.iter_descendants(entity).filter(|&part| self.meshes.contains(part)).collect()
                        }
                    };
                    for (aabb, transform) in parts.into_iter().filter_map(|part| self.boxes.get(part).ok()) {
                        let centred = transform.mul_transform(Transform::from_translation(aabb.center.into()));
                        balls.extend(fill_box(origin.place(&centred), aabb.half_extents.into()));
                    }
                }
            }
            collider.bypass_change_detection().sweep(&mut balls[first..]);
        }
    }
}

fn fill_box(place: DAffine3, half_size: Vec3) -> impl Iterator<Item = Interactor> {
    Interactor::filling_box(place, half_size.as_dvec3().to_array().into())
}
