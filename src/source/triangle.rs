//! Triangles seen from above, and their tests against points and squares.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::base::Area;

/// A triangle that spans no more than this, as twice its square metres, is a wall.
const WALL_AREA: f64 = 1e-12;
/// The metres by which overlap tests err toward a hit, so that rounding loses none.
const MARGIN: f64 = 1e-6;

/// A triangle seen from above, wound so that its inside is left of each edge. Two equal corners make it
/// a line segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Triangle {
    pub(super) corners: [DVec2; 3],
}

impl Triangle {
    /// `None` for a wall, which covers no ground.
    pub(super) fn from_above(corners: [DVec3; 3]) -> Option<Self> {
        Self::with_heights(corners).map(|(triangle, _)| triangle)
    }

    /// The same, with the heights of its corners in their new order.
    pub(super) fn with_heights([a, b, c]: [DVec3; 3]) -> Option<(Self, [f32; 3])> {
        let signed_area = (b.xz() - a.xz()).perp_dot(c.xz() - a.xz());
        let corners = if signed_area > 0.0 { [a, b, c] } else { [a, c, b] };
        let triangle = Self { corners: corners.map(|corner| corner.xz()) };
        (signed_area.abs() > WALL_AREA).then(|| (triangle, corners.map(|corner| corner.y as f32)))
    }

    pub(super) fn segment(from: DVec2, to: DVec2) -> Self {
        Self { corners: [from, to, to] }
    }

    pub(super) fn edges(&self) -> [[DVec2; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }

    pub(super) fn bounds(&self) -> Area {
        Area::of_points(self.corners)
    }

    /// Includes the edges. Neighbours get exactly opposite products for the edge they share, so no point
    /// falls between them.
    #[inline(always)]
    pub(super) fn contains(&self, point: DVec2) -> bool {
        let [a, b, c] = [self.corners[0] - point, self.corners[1] - point, self.corners[2] - point];
        (a.perp_dot(b) >= 0.0) & (b.perp_dot(c) >= 0.0) & (c.perp_dot(a) >= 0.0)
    }

    /// For a rectangle that its bounds touch: whether no edge has the whole rectangle outside it.
    fn reaches(&self, area: Area) -> bool {
        let centre = area.centre();
        let half = area.size() * 0.5 + MARGIN;
        self.edges().iter().all(|&[from, to]| {
            let inward = (to - from).perp();
            inward.dot(centre - from) + inward.abs().dot(half) >= 0.0
        })
    }

    /// The squares that it reaches, numbered row by row, in a grid of squares of edge `size` from `origin`.
    pub(super) fn squares(self, origin: DVec2, size: f64, [columns, rows]: [usize; 2]) -> impl Iterator<Item = usize> {
        // Only those under its bounds are tried. The grid is cut at the middle of its last squares, to stay inside it.
        let bounds = self.bounds().grown(MARGIN);
        let grid = Area { min: DVec2::ZERO, max: (DVec2::new(columns as f64, rows as f64) - 0.5) * size };
        let tried = Area { min: (bounds.min - origin).min(grid.max), max: bounds.max - origin }.intersection(grid);
        tried.squares(size).filter_map(move |[column, row]| {
            let area = Area::new(origin + Area::square([column, row], size).min, DVec2::splat(size));
            self.reaches(area).then_some(row as usize * columns + column as usize)
        })
    }
}
