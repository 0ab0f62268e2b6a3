//! A small rasteriser, so that impostors are baked with no GPU.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::part::{Part, Vertex};

/// What is nearest at one sample.
#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    pub(super) part: &'a Part,
    pub(super) corners: [&'a Vertex; 3],
    /// Each corner's share.
    pub(super) weights: Vec3,
    /// Greater is nearer.
    pub(super) depth: f32,
    /// The texture's sRGB colour.
    pub(super) texel: [u8; 3],
}

impl Hit<'_> {
    pub(super) fn blend(&self, value_of: impl Fn(&Vertex) -> Vec3) -> Vec3 {
        glam::Mat3::from_cols(value_of(self.corners[0]), value_of(self.corners[1]), value_of(self.corners[2]))
            * self.weights
    }
}

/// A square of samples, row by row.
pub(super) struct Raster<'a> {
    side: usize,
    pub(super) hits: Vec<Option<Hit<'a>>>,
}

impl<'a> Raster<'a> {
    pub(super) fn new(side: usize) -> Self {
        Self { side, hits: vec![None; side * side] }
    }

    /// Starts afresh, and draws what is above the ground. `project` gives a place in the unit square, and a depth.
    pub(super) fn draw(&mut self, parts: &'a [Part], project: impl Fn(Vec3) -> Vec3) {
        self.hits.fill(None);
        let scale = Vec3::new(self.side as f32, self.side as f32, 1.0);
        for part in parts {
            let projected: Vec<_> = part.vertices.iter().map(|vertex| project(vertex.position) * scale).collect();
            for (triangle, corners) in part.triangles.iter().zip(part.corners()) {
                self.draw_triangle(part, corners, triangle.map(|index| projected[index as usize]));
            }
        }
    }

    fn draw_triangle(&mut self, part: &'a Part, corners: [&'a Vertex; 3], [a, b, c]: [Vec3; 3]) {
        let doubled_area = (b - a).xy().perp_dot((c - a).xy());
        if !doubled_area.is_normal() {
            return;
        }
        // The weights are linear in the place.
        let per_x = Vec3::new(b.y - c.y, c.y - a.y, a.y - b.y) / doubled_area;
        let per_y = Vec3::new(c.x - b.x, a.x - c.x, b.x - a.x) / doubled_area;
        let depths = Vec3::new(a.z, b.z, c.z);
        let heights = Vec3::from(corners.map(|corner| corner.position.y));

        let first = (a.min(b).min(c).xy() - 0.5).ceil().max(Vec2::ZERO).as_usizevec2();
        let end = (a.max(b).max(c).xy() + 0.5).min(Vec2::splat(self.side as f32)).as_usizevec2();
        for y in first.y..end.y {
            let at_row = Vec3::X + per_y * (y as f32 + 0.5 - a.y);
            for x in first.x..end.x {
                let weights = at_row + per_x * (x as f32 + 0.5 - a.x);
                if weights.min_element() < 0.0 {
                    continue;
                }
                let depth = weights.dot(depths);
                let hit = &mut self.hits[y * self.side + x];
                if hit.as_ref().is_some_and(|nearest| nearest.depth >= depth) || weights.dot(heights) < 0.0 {
                    continue;
                }
                let uv = corners[0].uv * weights.x + corners[1].uv * weights.y + corners[2].uv * weights.z;
                if let Some(texel) = part.material.texel_at(uv) {
                    *hit = Some(Hit { part, corners, weights, depth, texel });
                }
            }
        }
    }
}
