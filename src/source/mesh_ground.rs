//! Ground from a triangle mesh.

use std::ops::RangeInclusive;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::error::SourceError;
use super::face_index::FaceIndex;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::mesh::Mesh;
use super::points::Points;
use super::triangle::Triangle;
use crate::base::{Area, Check, Result, require};

/// Ground from triangles: the topmost surface, and a hole where there is none.
#[derive(Debug)]
pub struct MeshGround {
    faces: Vec<Face>,
    bounds: Area,
    heights: RangeInclusive<f32>,
    index: FaceIndex,
}

/// A triangle, as its outline from above and the plane that it lies in.
#[derive(Debug)]
struct Face {
    outline: Triangle,
    /// The height at the outline's first corner.
    height: f64,
    /// The rise per metre along X and Z.
    slope: DVec2,
}

impl Face {
    /// `None` for a wall.
    fn new([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let outline = Triangle::from_above([a, b, c])?;
        let normal = (b - a).cross(c - a);
        Some(Self { outline, height: a.y, slope: -normal.xz() / normal.y })
    }

    fn height_at(&self, point: DVec2) -> f64 {
        self.height + self.slope.dot(point - self.outline.corners[0])
    }
}

impl MeshGround {
    /// Indexes the mesh, which is in world coordinates.
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let faces: Vec<_> = mesh.corners().filter_map(Face::new).collect();
        require(!faces.is_empty(), "", || "the mesh covers no ground from above; export it with Y up".into())?;
        let heights = || mesh.corners().flatten().map(|corner| corner.y as f32);
        heights().try_for_each(|height| height.within("", -HEIGHT_LIMIT..=HEIGHT_LIMIT))?;
        let low = heights().fold(f32::MAX, f32::min);
        let high = heights().fold(f32::MIN, f32::max);

        let bounds = mesh.bounds();
        let outlines: Vec<_> = faces.iter().map(|face| face.outline).collect();
        Ok(Self { faces, bounds, heights: low..=high, index: FaceIndex::new(&outlines, bounds) })
    }

    /// The highest face over a point, and its height there.
    fn topmost(&self, point: DVec2) -> Option<(&Face, f64)> {
        let near = self.index.near(point).iter().map(|&face| &self.faces[face as usize]);
        let over = near.filter(|face| face.outline.contains(point));
        over.map(|face| (face, face.height_at(point))).max_by(|(_, a), (_, b)| a.total_cmp(b))
    }
}

impl Ground for MeshGround {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        for (index, point) in points.iter().enumerate() {
            // Unlike `Area::contains`, this includes the far edges.
            let is_in_bounds = self.bounds.distance_squared(point) == 0.0;
            if is_in_bounds && let Some((face, height)) = self.topmost(point) {
                out.set(index, height as f32, face.slope.as_vec2().into());
            }
        }
        Ok(())
    }

    fn bounds(&self) -> Area {
        self.bounds
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        self.heights.clone()
    }
}
