//! How far points are from a set of line segments: a path's centre line, or the edge of a mesh.

use glam::DVec2;

use super::box_index::{BoxIndex, Search};
use super::points::Points;
use crate::base::{Area, BATCH, Lanes};

/// Up to this many segments near a batch are measured against all of its points. With more, each point has a search.
const MOST_SHARED: usize = 96;

/// A straight line between two places on the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Segment {
    from: DVec2,
    along: DVec2,
    /// One over its squared length, or 0 if it has none.
    inverse_square: f64,
}

impl Segment {
    pub(super) fn new(from: DVec2, to: DVec2) -> Self {
        let along = to - from;
        let inverse_square = along.length_squared().recip();
        Self { from, along, inverse_square: if inverse_square.is_finite() { inverse_square } else { 0.0 } }
    }

    pub(super) fn start(&self) -> DVec2 {
        self.from
    }

    pub(super) fn bounds(&self) -> Area {
        Area::of_points([self.from, self.from + self.along])
    }

    /// Equal segments have equal bits.
    pub(super) fn bits(&self) -> [u64; 4] {
        [self.from.x, self.from.y, self.along.x, self.along.y].map(f64::to_bits)
    }

    #[inline(always)]
    pub(super) fn distance_squared(&self, x: f64, z: f64) -> f64 {
        let dx = x - self.from.x;
        let dz = z - self.from.y;
        // Comparisons become vector code, which `clamp` does not.
        let share = (dx * self.along.x + dz * self.along.y) * self.inverse_square;
        let share = if share > 0.0 { share } else { 0.0 };
        let share = if share < 1.0 { share } else { 1.0 };
        let off_x = dx - self.along.x * share;
        let off_z = dz - self.along.y * share;
        off_x * off_x + off_z * off_z
    }
}

/// Indexed segments.
#[derive(Debug)]
pub(super) struct Segments {
    pub(super) list: Vec<Segment>,
    index: BoxIndex,
}

impl Segments {
    pub(super) fn new(list: Vec<Segment>) -> Self {
        Self { index: BoxIndex::new(list.iter().map(Segment::bounds)), list }
    }

    pub(super) fn may_touch(&self, area: Area) -> bool {
        let radius = area.size().length() / 2.0;
        let is_near =
            |index: usize| self.list[index].distance_squared(area.centre().x, area.centre().y) <= radius * radius;
        self.index.near(area, 0.0, &mut Search::default()).any(is_near)
    }

    /// The metres from each point to the nearest segment, or infinity from `reach` on; `None` if that is all of them.
    ///
    /// A point's result has the same bits in any batch.
    pub(super) fn distances(&self, points: &Points<'_>, reach: f32) -> Option<Lanes<f32>> {
        let mut search = Search::default();
        let mut shared = [0; MOST_SHARED + 1];
        let mut count = 0;
        for (slot, index) in shared.iter_mut().zip(self.index.near(points.area(), reach, &mut search)) {
            *slot = index as u32;
            count += 1;
        }
        if count == 0 {
            return None;
        }

        let len = points.len().min(BATCH);
        let x = &points.x()[..len];
        let z = &points.z()[..len];
        let mut squares = <Lanes<_>>::splat(f64::INFINITY);
        let mut distances = <Lanes<_>>::splat(f32::INFINITY);
        points.kernel.run(
            #[inline(always)]
            || {
                if count <= MOST_SHARED {
                    for &index in &shared[..count] {
                        let segment = self.list[index as usize];
                        for i in 0..len {
                            let square = segment.distance_squared(x[i], z[i]);
                            squares[i] = if square < squares[i] { square } else { squares[i] };
                        }
                    }
                } else {
                    for i in 0..len {
                        for index in self.index.near(Area::around([x[i], z[i]], 0.0), reach, &mut search) {
                            squares[i] = squares[i].min(self.list[index].distance_squared(x[i], z[i]));
                        }
                    }
                }
                for i in 0..len {
                    let distance = (squares[i] as f32).sqrt();
                    distances[i] = if distance < reach { distance } else { f32::INFINITY };
                }
            },
        );
        Some(distances)
    }
}
