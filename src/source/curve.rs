//! A line on the ground, through given points.
//!
//! Unless it is straight, it is a centripetal Catmull-Rom spline, which makes no loop or cusp however unevenly the points are spaced. A *span*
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

/// The centre line of a [path](crate::PathMask), or the centre lines of a network of them.
#[derive(Debug)]
pub struct Curve {
    points: Vec<DVec2>,
    /// For each line, where its points end among all, and where its pieces do.
    ends: Vec<[usize; 2]>,
    is_straight: bool,
    pieces: Segments,
    bounds: Area,
}

impl Curve {
    /// A curve through two or more points, each as (X, Z). If the last is the first again, it is a smooth loop.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec2>>) -> Result<Self> {
        Self::of_lines(&[points.into_iter().map(Into::into).collect()], false)
    }

    /// The same with a straight segment from each point to the next.
    pub fn straight(points: impl IntoIterator<Item = impl Into<DVec2>>) -> Result<Self> {
        Self::of_lines(&[points.into_iter().map(Into::into).collect()], true)
    }

    /// Several lines as one, such as the roads of a map. That is much quicker to scatter over than a path for each.
    pub fn of_lines(lines: &[Vec<DVec2>], is_straight: bool) -> Result<Self> {
        let (mut points, mut pieces, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for line in lines {
            add_line(line, is_straight, &mut pieces)?;
            points.extend(line);
            ends.push([points.len(), pieces.len()]);
        }
        require(!lines.is_empty(), "points", || "a path needs at least one line".into())?;
        let bounds = pieces.iter().fold(Area::NOWHERE, |all, piece| all.union(piece.bounds()));
        Ok(Self { points, ends, is_straight, pieces: Segments::new(pieces), bounds })
    }

    /// The points that it was made from.
    pub fn points(&self) -> &[DVec2] {
        &self.points
    }

    /// The same, for each of its lines.
    pub fn lines(&self) -> impl Iterator<Item = &[DVec2]> {
        self.spans().map(|[[start, _], [end, _]]| &self.points[start..end])
    }

    /// Whether it is made of straight segments.
    pub fn is_straight(&self) -> bool {
        self.is_straight
    }

    /// For each line, points along it that are so close that straight segments between them stray by about a centimetre.
    pub fn traces(&self) -> impl Iterator<Item = Vec<DVec2>> {
        self.spans().map(|[[_, first], [end, last]]| {
            self.pieces.list[first..last].iter().map(Segment::start).chain([self.points[end - 1]]).collect()
        })
    }

    fn spans(&self) -> impl Iterator<Item = [[usize; 2]; 2]> {
        [[0; 2]].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| [start, end])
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

fn add_line(points: &[DVec2], is_straight: bool, pieces: &mut Vec<Segment>) -> Result<()> {
    require((2..=MAX_POINTS).contains(&points.len()), "points", || {
        format!("a path needs from 2 to {MAX_POINTS} points, not {}; write them as [[0, 0], [40, 10]]", points.len())
    })?;
    require_in_world(points)?;

    let mut knots = points.to_vec();
    knots.dedup_by(|next, last| next.distance(*last) < LEAST_SPAN);
    if let [only] = knots[..] {
        pieces.push(Segment::new(only, only));
    } else if is_straight {
        for &[from, to] in knots.array_windows() {
            flatten([from, from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0), to], MAX_HALVINGS, pieces);
        }
    } else {
        for &around in with_neighbours(&knots).array_windows() {
            flatten(span_of(around), MAX_HALVINGS, pieces);
        }
    }
    Ok(())
}

pub(super) fn require_in_world(points: &[DVec2]) -> Result<()> {
    require(points.iter().all(|point| is_in_world(point.extend(0.0))), "points", || {
        "a point is NaN or past the world's edge; give finite numbers".into()
    })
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
