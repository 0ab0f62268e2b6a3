use std::ops::RangeInclusive;

use glam::{DVec2, Vec3Swizzles};

use super::face_index::FaceIndex;
use super::triangle::Triangle;
use super::{Ground, GroundSamples, HEIGHT_LIMIT, Mesh, Points, SourceError};
use crate::base::{Area, Check, Result, require};

/// Ground from triangles: the topmost surface, and a hole where there is none.
#[derive(Debug)]
pub struct MeshGround {
    faces: Vec<Face>,
    bounds: Area,
    heights: RangeInclusive<f32>,
    index: FaceIndex,
}

#[derive(Debug)]
struct Face {
    outline: Triangle,
    /// The height at the outline's first corner.
    height: f64,
    slope: DVec2,
}

impl MeshGround {
    /// Indexes the mesh, which is in world coordinates.
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let faces: Vec<_> = mesh
            .corners()
            .filter_map(|[a, b, c]| {
                let normal = (b - a).cross(c - a);
                Some(Face { outline: Triangle::from_above([a, b, c])?, height: a.y, slope: -normal.xz() / normal.y })
            })
            .collect();
        require(!faces.is_empty(), "", || "the mesh covers no ground from above; export it with Y up".into())?;
        let heights = || mesh.corners().flatten().map(|corner| corner.y as f32);
        heights().try_for_each(|height| height.within("", -HEIGHT_LIMIT..=HEIGHT_LIMIT))?;
        let bounds = mesh.bounds();
        Ok(Self {
            index: FaceIndex::of(&Vec::from_iter(faces.iter().map(|face| face.outline)), bounds),
            heights: heights().fold(f32::MAX, f32::min)..=heights().fold(f32::MIN, f32::max),
            faces,
            bounds,
        })
    }
}

impl Ground for MeshGround {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        for (index, point) in points.iter().enumerate().filter(|(_, point)| self.bounds.distance_squared(*point) == 0.0)
        {
            let topmost = self
                .index
                .near(point)
                .iter()
                .map(|&member| &self.faces[member as usize])
                .filter(|face| face.outline.contains(point))
                .map(|face| (face.height + face.slope.dot(point - face.outline.0[0]), face.slope))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((height, slope)) = topmost {
                out.set(index, height as f32, slope.as_vec2().into());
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
