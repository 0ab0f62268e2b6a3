//! A smooth line on the ground, through given points.
//!
//! It is a centripetal Catmull-Rom spline, which makes no loop or cusp however unevenly the points are spaced. A *span*
//! is the part between two points, and depends on those and one more at each end.

use glam::DVec2;
use rustc_hash::FxHashSet;

use super::points::Points;
use super::segments::{Segment, Segments};
use crate::base::{Area, Lanes, Result, is_in_world, require};

/// The straight pieces that stand for a span stray from it by about this many metres at most.
const TOLERANCE: f64 = 0.01;
/// A piece is no longer than this many metres, so that its bounds hold little else.
const LONGEST_PIECE: f64 = 32.0;
/// A span is halved no more often than this.
const MAX_HALVINGS: u32 = 8;
/// A point that is nearer than this many metres to the one before is passed over.
const LEAST_SPAN: f64 = 1e-3;
const MAX_POINTS: usize = 20_000;

/// The centre line of a [path](crate::PathMask).
#[derive(Debug)]
pub struct Curve {
    points: Vec<DVec2>,
    pieces: Segments,
    bounds: Area,
}

impl Curve {
    /// A curve through two or more points, each as (X, Z). If the last is the first again, it is a smooth loop.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec2>>) -> Result<Self> {
        let points: Vec<DVec2> = points.into_iter().map(Into::into).collect();
        require((2..=MAX_POINTS).contains(&points.len()), "points", || {
            format!(
                "a path needs from 2 to {MAX_POINTS} points, not {}; write them as [[0, 0], [40, 10]]",
                points.len()
            )
        })?;
        require(points.iter().all(|point| is_in_world(point.extend(0.0))), "points", || {
            "a point is NaN or past the world's edge; give finite numbers".into()
        })?;

        let mut knots = points.clone();
        knots.dedup_by(|next, last| next.distance(*last) < LEAST_SPAN);
        let mut pieces = Vec::new();
        if let [only] = knots[..] {
            pieces.push(Segment::new(only, only));
        } else {
            for &around in with_neighbours(&knots).array_windows() {
                flatten(span_of(around), MAX_HALVINGS, &mut pieces);
            }
        }
        let bounds = pieces.iter().fold(Area::NOWHERE, |all, piece| all.union(piece.bounds()));
        Ok(Self { points, pieces: Segments::new(pieces), bounds })
    }

    /// The points that it was made from.
    pub fn points(&self) -> &[DVec2] {
        &self.points
    }

    /// An area that it does not reach beyond.
    pub fn bounds(&self) -> Area {
        self.bounds
    }

    /// The metres from each point to the curve, or infinity from `reach` on; `None` if that is all of them.
    pub(crate) fn distances(&self, points: &Points<'_>, reach: f32) -> Option<Lanes<f32>> {
        self.pieces.distances(points, reach)
    }

    /// The bounds of each of its straight pieces that `other` does not have too.
    pub(crate) fn pieces_not_in(&self, other: Option<&Self>) -> impl Iterator<Item = Area> {
        let shared: FxHashSet<_> = other.iter().flat_map(|other| &other.pieces.list).map(Segment::bits).collect();
        self.pieces.list.iter().filter(move |piece| !shared.contains(&piece.bits())).map(Segment::bounds)
    }
}

/// Two or more points, with one more at each end: those of a loop, or else straight on.
fn with_neighbours(knots: &[DVec2]) -> Vec<DVec2> {
    let last = knots.len() - 1;
    let is_loop = last > 2 && knots[0] == knots[last];
    let before = if is_loop { knots[last - 1] } else { knots[0] * 2.0 - knots[1] };
    let after = if is_loop { knots[1] } else { knots[last] * 2.0 - knots[last - 1] };
    [&[before], knots, &[after]].concat()
}

/// The span between the middle two of four points, as a cubic Bézier curve.
fn span_of([before, from, to, after]: [DVec2; 4]) -> [DVec2; 4] {
    // The handle that leaves `end` toward `other`. Each span takes the square root of its length to travel.
    let handle = |outer: DVec2, end: DVec2, other: DVec2| {
        let outer_time = outer.distance(end).sqrt();
        let time = end.distance(other).sqrt();
        let velocity = (end - outer) / outer_time - (other - outer) / (outer_time + time) + (other - end) / time;
        end + velocity * (time / 3.0)
    };
    [from, handle(before, from, to), handle(after, to, from), to]
}

/// Halves a Bézier curve until its handles lie by its chord.
fn flatten([a, b, c, d]: [DVec2; 4], halvings: u32, pieces: &mut Vec<Segment>) {
    let chord = Segment::new(a, d);
    let is_near = |handle: DVec2| chord.distance_squared(handle.x, handle.y) <= TOLERANCE * TOLERANCE;
    if halvings == 0 || (is_near(b) && is_near(c) && a.distance(d) <= LONGEST_PIECE) {
        return pieces.push(chord);
    }
    let [ab, bc, cd] = [a.midpoint(b), b.midpoint(c), c.midpoint(d)];
    let [abc, bcd] = [ab.midpoint(bc), bc.midpoint(cd)];
    let middle = abc.midpoint(bcd);
    flatten([a, ab, abc, middle], halvings - 1, pieces);
    flatten([middle, bcd, cd, d], halvings - 1, pieces);
}
