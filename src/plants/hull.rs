//! The ellipsoid around a plant.

use glam::{Vec3, Vec3Swizzles};

use super::part::{Part, vertices_of};

/// No axis of a hull is shorter than this share of the longest, so that a flat plant has a hull too.
const FLATTEST: f32 = 0.05;

/// An upright ellipsoid, round from above, that holds the part of a [`PlantMesh`](super::PlantMesh) that is above the
/// ground. In *hull space* it is the ball of radius 1 around the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hull {
    /// Its middle.
    pub centre: Vec3,
    /// Its radii.
    pub radii: Vec3,
    /// In hull space, the plant also lies inside an upright cylinder of this radius and this half height.
    pub fill: f32,
}

impl Hull {
    pub(super) fn around(parts: &[Part]) -> Self {
        let points = vertices_of(parts).map(|vertex| vertex.position.with_y(vertex.position.y.max(0.0)));
        let low = points.clone().fold(Vec3::MAX, Vec3::min);
        let high = points.clone().fold(Vec3::MIN, Vec3::max);
        let centre = low.midpoint(high);
        let radius = points.clone().map(|point| point.xz().distance(centre.xz())).fold(0.0, f32::max);

        // Start from the cylinder, and grow the ellipsoid inside it until it holds every point.
        let cylinder = Vec3::new(radius, high.y - centre.y, radius);
        let cylinder = cylinder.max(Vec3::splat(cylinder.max_element().max(FLATTEST) * FLATTEST));
        let growth = points.map(|point| ((point - centre) / cylinder).length()).fold(1.0, f32::max);
        Self { centre, radii: cylinder * growth, fill: growth.recip() }
    }

    /// A point of the mesh in hull space.
    pub fn space_of(&self, point: Vec3) -> Vec3 {
        (point - self.centre) / self.radii
    }

    pub(super) fn diameter(&self) -> f32 {
        2.0 * self.radii.max_element()
    }
}
