use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::base::Area;

/// A triangle seen from above, wound so that its inside is left of each edge. Two equal corners make it
/// a line segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle(pub(super) [DVec2; 3]);

impl Triangle {
    /// `None` for a wall, which covers no ground.
    pub(super) fn from_above(corners: [DVec3; 3]) -> Option<Self> {
        let [a, b, c] = corners.map(|corner| corner.xz());
        let area = (b - a).perp_dot(c - a);
        (area.abs() > 1e-12).then_some(Self(if area > 0.0 { [a, b, c] } else { [a, c, b] }))
    }

    pub(super) fn edges(&self) -> [[DVec2; 2]; 3] {
        let [a, b, c] = self.0;
        [[a, b], [b, c], [c, a]]
    }

    pub(super) fn bounds(&self) -> Area {
        Area::of_points(self.0)
    }

    /// Includes the edges. Neighbours get exactly opposite products for the edge they share, so no point
    /// falls between them.
    #[inline(always)]
    pub(super) fn contains(&self, point: DVec2) -> bool {
        let [a, b, c] = [self.0[0] - point, self.0[1] - point, self.0[2] - point];
        (a.perp_dot(b) >= 0.0) & (b.perp_dot(c) >= 0.0) & (c.perp_dot(a) >= 0.0)
    }

    /// For a rectangle that its bounds touch: whether no edge has the whole rectangle outside it.
    pub(super) fn reaches(&self, area: Area) -> bool {
        let (centre, half) = (area.centre(), area.size() * 0.5 + 1e-6);
        self.edges().iter().all(|&[from, to]| {
            let inward = (to - from).perp();
            inward.dot(centre - from) + inward.abs().dot(half) >= 0.0
        })
    }

    /// The squares that it reaches in a grid of `count` squares of edge `size` from `origin`, as indices.
    pub(super) fn squares(self, origin: DVec2, size: f64, count: [usize; 2]) -> impl Iterator<Item = usize> {
        let bounds = self.bounds().grown(1e-6);
        let whole = Area { min: DVec2::ZERO, max: (DVec2::new(count[0] as f64, count[1] as f64) - 0.5) * size };
        let local = Area { min: (bounds.min - origin).min(whole.max), max: bounds.max - origin }.intersection(whole);
        local.squares(size).filter_map(move |square| {
            let area = Area::new(origin + Area::square(square, size).min, DVec2::splat(size));
            self.reaches(area).then_some(square[1] as usize * count[0] + square[0] as usize)
        })
    }
}
