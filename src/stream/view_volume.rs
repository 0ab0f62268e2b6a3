//! The ground that a magnifying view sees. It wants more blades than a walker does, so they are grown only there.

use std::ops::RangeInclusive;

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::view::{View, forward_of, is_orthographic};

/// The picture is taken to be this many times as wide and as high, so that the view can turn a little.
const WIDENING: f64 = 1.25;
/// The corners of a picture, in order around it.
const CORNERS: [DVec2; 4] = [DVec2::NEG_ONE, DVec2::new(1.0, -1.0), DVec2::ONE, DVec2::new(-1.0, 1.0)];
/// A frustum has twelve edges, and each has two ends.
const MOST_POINTS: usize = 24;

/// One of the four lines through the corners of a picture, relative to the focus.
#[derive(Clone, Copy, Debug, PartialEq)]
struct CornerRay {
    start: DVec3,
    /// For each metre of depth.
    step: DVec3,
}

/// A view's frustum, a little widened.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ViewVolume {
    rays: [CornerRay; 4],
    /// The focus's depth along the rays, and the least depth that is seen.
    focus_depth: f64,
    least_depth: f64,
}

impl ViewVolume {
    pub(super) fn new(view: &View) -> Self {
        let (eye, matrix) = view.culling_camera();
        let eye_from_clip = matrix.as_dmat4().inverse();
        let forward = forward_of(matrix).as_dvec3();
        let eye = eye - view.focus();
        let is_orthographic = is_orthographic(matrix);
        let rays = CORNERS.map(|corner| {
            let point = eye_from_clip.project_point3((corner * WIDENING).extend(0.5));
            if is_orthographic {
                CornerRay { start: eye + point.reject_from_normalized(forward), step: forward }
            } else {
                CornerRay { start: eye, step: point / point.dot(forward) }
            }
        });
        let least_depth = if is_orthographic { f64::NEG_INFINITY } else { 0.0 };
        Self { rays, focus_depth: -eye.dot(forward), least_depth }
    }

    /// The near and the far corners of the part that may be within `reach` of the focus.
    fn corners(&self, reach: f64) -> [[DVec3; 4]; 2] {
        [self.focus_depth - reach, self.focus_depth + reach]
            .map(|depth| self.rays.map(|ray| ray.start + ray.step * depth.max(self.least_depth)))
    }

    /// The furthest that any of those corners is from the other's.
    pub(super) fn distance_from(&self, other: &Self, reach: f64) -> f64 {
        let [own, others] = [self, other].map(|volume| volume.corners(reach));
        let pairs = own.as_flattened().iter().zip(others.as_flattened());
        pairs.map(|(own, other)| own.distance(*other)).fold(0.0, f64::max)
    }

    /// The ground that it sees within `reach`, if that lies between these heights above the focus.
    pub(super) fn outline(&self, reach: f64, heights: RangeInclusive<f64>) -> Outline {
        let [near, far] = self.corners(reach);
        let mut points = Outline::default();
        for (corner, next) in (0..4).map(|corner| (corner, (corner + 1) % 4)) {
            for (from, to) in [(near[corner], near[next]), (far[corner], far[next]), (near[corner], far[corner])] {
                for end in part_between(from, to, &heights).into_iter().flatten() {
                    points.push(end.xz());
                }
            }
        }
        points.convex_hull()
    }
}

/// The ends of the part of a line that is between two heights.
fn part_between(from: DVec3, to: DVec3, heights: &RangeInclusive<f64>) -> Option<[DVec3; 2]> {
    let rise = to.y - from.y;
    if rise == 0.0 {
        return heights.contains(&from.y).then_some([from, to]);
    }
    let [low, high] = [heights.start(), heights.end()].map(|height| (height - from.y) / rise);
    let enters = low.min(high).max(0.0);
    let leaves = low.max(high).min(1.0);
    (enters <= leaves).then(|| [from.lerp(to, enters), from.lerp(to, leaves)])
}

/// The corners of a polygon on the ground. It allocates nothing, since it is made in every update.
#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    /// While a hull is being closed, its first corner is there twice.
    points: [DVec2; MOST_POINTS + 2],
    len: usize,
}

impl Outline {
    fn corners(&self) -> &[DVec2] {
        &self.points[..self.len]
    }

    /// Each corner with the next.
    pub(super) fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> {
        (0..self.len).map(|index| [self.points[index], self.points[(index + 1) % self.len]])
    }

    pub(super) fn area(&self) -> f64 {
        self.edges().map(|[from, to]| from.perp_dot(to)).sum::<f64>().abs() / 2.0
    }

    pub(super) fn perimeter(&self) -> f64 {
        self.edges().map(|[from, to]| from.distance(to)).sum()
    }

    fn push(&mut self, point: DVec2) {
        if let Some(slot) = self.points.get_mut(self.len) {
            *slot = point;
            self.len += 1;
        }
    }

    /// By the monotone chain: along one side from the least X to the greatest, and back along the other.
    fn convex_hull(mut self) -> Self {
        let sorted = &mut self.points[..self.len];
        sorted.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mut hull = Self::default();
        for _ in 0..2 {
            let first = hull.len;
            for &point in sorted.iter() {
                while let [.., before, last] = hull.corners()[first..]
                    && (last - before).perp_dot(point - last) <= 0.0
                {
                    hull.len -= 1;
                }
                hull.push(point);
            }
            // The other side begins where this one ends.
            hull.len = hull.len.saturating_sub(1);
            sorted.reverse();
        }
        hull
    }
}
