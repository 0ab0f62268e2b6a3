//! What a mesh mask needs of an [`Outline`] for its feather and its clearance. Each index is built at its first use.

use glam::{DVec2, Vec2};

use super::box_index::{BoxIndex, Search};
use super::ground::GroundSamples;
use super::outline::{Outline, rim_of};
use super::points::Points;
use super::segments::{Segment, Segments};
use super::triangle::Triangle;
use crate::base::{Area, BATCH, Lanes};

/// The rim is tested in stretches of this many metres, or longer ones if it would come to more than [`MAX_STRETCHES`].
const STRETCH_LENGTH: f64 = 0.25;
const MAX_STRETCHES: f64 = 5e5;
/// A stretch is tested this many metres to either side, so a narrower crack is no edge.
const SIDE_STEP: f64 = 2e-3;

impl Outline {
    /// The metres from each point to the edge of the covered ground, negative under the mesh, and infinite from
    /// `reach` on.
    pub(crate) fn signed_distances(&self, points: &Points<'_>, reach: f32) -> Lanes<f32> {
        let mut under = [false; BATCH];
        self.mark(points, &mut under);
        let edge = (reach > 0.0).then(|| self.edge.get_or_init(|| self.find_edge()));
        let mut distances = edge.and_then(|edge| edge.distances(points, reach)).unwrap_or(Lanes::splat(f32::INFINITY));
        for (distance, under) in distances.iter_mut().zip(under) {
            *distance = if under { -*distance } else { *distance };
        }
        distances
    }

    /// Whether it is sure to cover all of an area.
    pub(crate) fn covers(&self, area: Area) -> bool {
        self.contains(area.centre()) && !self.edge.get_or_init(|| self.find_edge()).may_touch(area)
    }

    /// The parts of the rim that have open ground beside them. Where pieces of a mesh overlap or abut, the rim also
    /// runs through the covered ground.
    fn find_edge(&self) -> Segments {
        let rim: Vec<_> = rim_of(&self.triangles).iter().map(|edge| [edge.corners[0], edge.corners[1]]).collect();
        let rim_length: f64 = rim.iter().map(|[from, to]| from.distance(*to)).sum();
        let stretch_length = STRETCH_LENGTH.max(rim_length / MAX_STRETCHES);
        let mut edge = Vec::new();
        for [from, to] in rim {
            let stretches = (from.distance(to) / stretch_length).ceil().max(1.0);
            let at = |stretch: f64| from.lerp(to, stretch / stretches);
            let aside = (to - from).perp().normalize_or_zero() * SIDE_STEP;
            let is_open = |middle: DVec2| !(self.contains(middle + aside) && self.contains(middle - aside));
            let open: Vec<_> = (0..stretches as u32).map(|stretch| is_open(at(f64::from(stretch) + 0.5))).collect();

            let mut start = 0.0;
            for run in open.chunk_by(|a, b| a == b) {
                let end = start + run.len() as f64;
                if run[0] {
                    edge.push(Segment::new(at(start), at(end)));
                }
                start = end;
            }
        }
        Segments::new(edge)
    }

    /// The metres from each point to the nearest part of the mesh that is within `clearance` of the ground: negative
    /// infinity under such a part, and infinite from `reach` on. The ground is taken to slope on as it does at the point.
    pub(crate) fn distances_to_low_parts(
        &self,
        points: &Points<'_>,
        ground: &GroundSamples,
        clearance: f32,
        reach: f32,
    ) -> Lanes<f32> {
        let faces = self.faces.get_or_init(|| BoxIndex::new(self.triangles.iter().map(Triangle::bounds)));
        let mut distances = <Lanes<_>>::splat(f32::INFINITY);
        let mut search = Search::default();
        if faces.near(points.area(), reach, &mut search).next().is_none() {
            return distances;
        }
        for (i, point) in points.iter().enumerate() {
            let Some((height, slope)) = ground.get(i) else { continue };
            let slope = Vec2::from(slope).as_dvec2();
            for face in faces.near(Area::around(point, 0.0), reach, &mut search) {
                let triangle = &self.triangles[face];
                let corners = [0, 1, 2].map(|corner| {
                    let offset = triangle.corners[corner] - point;
                    Corner { offset, gap: f64::from(self.heights[face][corner] - height) - slope.dot(offset) }
                });
                if triangle.contains(point) && gap_at_origin(corners).abs() <= clearance.into() {
                    distances[i] = f32::NEG_INFINITY;
                    break;
                }
                if reach > 0.0 {
                    let distance = distance_to_low_part(corners, clearance.into()) as f32;
                    distances[i] = if distance < reach { distances[i].min(distance) } else { distances[i] };
                }
            }
        }
        distances
    }
}

/// A corner of a face, as seen from a point on the ground.
#[derive(Clone, Copy)]
struct Corner {
    offset: DVec2,
    /// Its height above the ground.
    gap: f64,
}

fn gap_at_origin([a, b, c]: [Corner; 3]) -> f64 {
    let weights = [b.offset.perp_dot(c.offset), c.offset.perp_dot(a.offset), a.offset.perp_dot(b.offset)];
    (a.gap * weights[0] + b.gap * weights[1] + c.gap * weights[2]) / (weights[0] + weights[1] + weights[2])
}

/// From the origin to the border of that part of a face whose gap is within `clearance`; infinite if there is none.
fn distance_to_low_part([a, b, c]: [Corner; 3], clearance: f64) -> f64 {
    // Cut each side down to its low part. Going round, the ends of those are the corners of the face's low part.
    let low_part = |(from, to): (Corner, Corner)| {
        let rise = to.gap - from.gap;
        if rise == 0.0 {
            return (from.gap.abs() <= clearance).then_some([from.offset, to.offset]);
        }
        let [under, over] = [-clearance, clearance].map(|limit| (limit - from.gap) / rise);
        let start = under.min(over).max(0.0);
        let end = under.max(over).min(1.0);
        (start <= end).then(|| [start, end].map(|share| from.offset.lerp(to.offset, share)))
    };
    let sides = [(a, b), (b, c), (c, a)].map(low_part);
    let corners = sides.iter().flatten().flatten();
    let border = corners.clone().zip(corners.cycle().skip(1));
    border.map(|(&from, &to)| Segment::new(from, to).distance_squared(0.0, 0.0)).fold(f64::INFINITY, f64::min).sqrt()
}
