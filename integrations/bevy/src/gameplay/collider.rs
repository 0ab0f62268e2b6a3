//! Bodies that bend grass. Each is filled with balls, which can lie at any angle and all take one draw.

use bevy::camera::primitives::Aabb;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use sward::Interactor;
use sward::glam::{DAffine3, DVec3};

use crate::GrassOrigin;
use crate::space::scale_of;

/// The most balls along a box's longest side, and along a capsule.
const MOST_BALLS_ACROSS: f64 = 5.0;
const MOST_BALLS_ALONG: f64 = 8.0;
/// A box's balls are this many times as wide as their spacing, which closes the gaps between them.
const OVERLAP: f64 = std::f64::consts::SQRT_2;

/// Usual capsules are a whole number of radii long, which the rounding of a turn must not tip into one more ball.
const ROUNDING: f64 = 1e-3;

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
    /// Where its balls were in the last frame.
    #[reflect(ignore)]
    previous: Vec<DVec3>,
}

impl GrassCollider {
    /// One that leaves no track.
    pub fn new(shape: GrassColliderShape) -> Self {
        Self { shape, strength: 1.0, weight: 0.0, previous: Vec::new() }
    }

    /// Sets its [`weight`](Self::weight).
    #[must_use]
    pub fn with_weight(self, weight: f32) -> Self {
        Self { weight, ..self }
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
                GrassColliderShape::Cuboid { half_size } => fill_box(origin.place(transform), half_size, balls),
                GrassColliderShape::Capsule { radius, half_length } => {
                    fill_capsule(origin.place(transform), radius.into(), half_length.into(), balls);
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
                        fill_box(origin.place(&centred), aabb.half_extents.into(), balls);
                    }
                }
            }
            collider.bypass_change_detection().sweep(&mut balls[first..]);
        }
    }
}

/// The middles of `count` equal steps from -1 to 1.
fn middles(count: f64) -> impl Iterator<Item = f64> {
    (0..count as u32).map(move |index| (2.0 * f64::from(index) + 1.0) / count - 1.0)
}

fn fill_box(place: DAffine3, half_size: Vec3, balls: &mut Vec<Interactor>) {
    let half_size = DVec3::from(half_size.as_dvec3().to_array());
    let size = 2.0 * half_size * scale_of(place);
    // Two across the thinnest side reach into the corners.
    let wanted_spacing = (size.min_element() / 2.0).max(size.max_element() / MOST_BALLS_ACROSS);
    let counts = (size / wanted_spacing).round().clamp(DVec3::ONE, DVec3::splat(MOST_BALLS_ACROSS));
    let radius = (size / counts).max_element() * OVERLAP / 2.0;
    for x in middles(counts.x) {
        for y in middles(counts.y) {
            for z in middles(counts.z) {
                balls.push(Interactor::sphere(place.transform_point3(DVec3::new(x, y, z) * half_size), radius as f32));
            }
        }
    }
}

fn fill_capsule(place: DAffine3, radius: f64, half_length: f64, balls: &mut Vec<Interactor>) {
    let scale = scale_of(place);
    let radius = radius * scale.x.max(scale.z);
    let gaps = (2.0 * half_length * scale.y / radius - ROUNDING).ceil().clamp(0.0, MOST_BALLS_ALONG - 1.0);
    for index in 0..=gaps as u32 {
        let along = if gaps > 0.0 { 2.0 * f64::from(index) / gaps - 1.0 } else { 0.0 };
        balls.push(Interactor::sphere(place.transform_point3(DVec3::Y * along * half_length), radius as f32));
    }
}
