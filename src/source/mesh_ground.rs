use std::ops::RangeInclusive;

use glam::{DVec2, Vec3Swizzles};

use super::triangle::Triangle;
use super::{Ground, GroundSamples, HEIGHT_LIMIT, Mesh, Points, SourceError};
use crate::base::{Area, Check, Result, require};

/// Ground from triangles: the topmost surface, and a hole where there is none.
#[derive(Debug)]
pub struct MeshGround {
    faces: Vec<Face>,
    bounds: Area,
    heights: RangeInclusive<f32>,
    square: f64,
    count: [usize; 2],
    /// The faces over square `i` are `members[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    members: Vec<u32>,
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
        let square =
            (bounds.size().element_product() / faces.len() as f64).sqrt().max(bounds.size().max_element() / 4096.0);
        let count = (bounds.size() / square).to_array().map(|squares| squares as usize + 1);
        let mut pairs = Vec::new();
        for (index, face) in faces.iter().enumerate() {
            pairs.extend(face.outline.squares(bounds.min, square, count).map(|square| (square as u32, index as u32)));
        }
        pairs.sort_unstable();
        let start_of = |square: usize| pairs.partition_point(|pair| (pair.0 as usize) < square) as u32;
        Ok(Self {
            starts: (0..=count[0] * count[1]).map(start_of).collect(),
            members: pairs.iter().map(|pair| pair.1).collect(),
            heights: heights().fold(f32::MAX, f32::min)..=heights().fold(f32::MIN, f32::max),
            faces,
            bounds,
            square,
            count,
        })
    }
}

impl Ground for MeshGround {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        for (index, point) in points.iter().enumerate().filter(|(_, point)| self.bounds.distance_squared(*point) == 0.0)
        {
            let along = (point - self.bounds.min) / self.square;
            let square = along.y as usize * self.count[0] + along.x as usize;
            let topmost = self.members[self.starts[square] as usize..self.starts[square + 1] as usize]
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
