//! How far each of many points is from the nearest of some roots.
//!
//! All places are whole numbers of steps, so a distance has the same bits wherever they are measured from.

use glam::{Vec2, Vec4};

use super::ramps::lesser;
use crate::base::{Lanes, padded};

/// Up to this many roots are each measured against every point, which is vector code.
const MOST_UNSORTED: usize = 12;
/// A grid has a cell for so many points, unless it needs more for its roots.
const POINTS_PER_CELL: usize = 16;
/// But a cell is at least about this share of the reach, or each root would be in very many.
const LEAST_CELL_SHARE: f32 = 0.75;
/// Where the places of a bucket are that hold no root.
const FAR: f32 = 1e18;

/// Up to four of the roots that reach a cell.
#[derive(Clone, Copy)]
struct Bucket {
    x: [f32; 4],
    z: [f32; 4],
    count: u32,
    /// The index of the bucket that has more of them, or 0.
    next: u32,
}

const EMPTY: Bucket = Bucket { x: [FAR; 4], z: [FAR; 4], count: 0, next: 0 };

/// Some roots, sorted for the points of one square.
#[derive(Default)]
pub(super) struct Nearest {
    pub(super) roots: Vec<Vec2>,
    /// One for each cell, row by row, and then those that they lead to. There are none for a few roots.
    buckets: Vec<Bucket>,
    /// The bits of a place that say where it is in its cell, and the cells along the grid's edge.
    cell_bits: u32,
    side: u32,
}

impl Nearest {
    /// Gets ready for about so many points, whose places run from 0 to `extent`. Only distances up to `reach` count.
    pub(super) fn sort(&mut self, extent: u32, reach: f32, points: usize) {
        self.buckets.clear();
        if self.roots.len() <= MOST_UNSORTED {
            return;
        }
        let cells = self.roots.len().max(points / POINTS_PER_CELL);
        self.cell_bits = (extent / cells.isqrt() as u32).max((reach * LEAST_CELL_SHARE) as u32).max(1).ilog2();
        self.side = ((extent - 1) >> self.cell_bits) + 1;
        self.buckets.resize((self.side * self.side) as usize, EMPTY);
        for index in 0..self.roots.len() {
            let root = self.roots[index];
            let cell_at = |along: f32| (along as u32 >> self.cell_bits).min(self.side - 1);
            let (columns, rows) = (
                cell_at(root.x - reach)..cell_at(root.x + reach) + 1,
                cell_at(root.y - reach)..cell_at(root.y + reach) + 1,
            );
            for row in rows {
                columns.clone().for_each(|column| self.add((row * self.side + column) as usize, root));
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, cell: usize, root: Vec2) {
        if self.buckets[cell].count as usize == EMPTY.x.len() {
            let full = std::mem::replace(&mut self.buckets[cell], EMPTY);
            self.buckets[cell].next = self.buckets.len() as u32;
            self.buckets.push(full);
        }
        let bucket = &mut self.buckets[cell];
        let place = bucket.count as usize % EMPTY.x.len();
        (bucket.x[place], bucket.z[place]) = (root.x, root.y);
        bucket.count += 1;
    }

    /// The square of the distance from each of `len` points. Beyond the reach it may be anything that is beyond that too.
    #[inline(always)]
    pub(super) fn squared_distances(&self, [x, z]: [&Lanes<u32>; 2], len: usize, out: &mut Lanes<f32>) {
        // Signed integers convert to floats in vector code, and unsigned ones do not.
        let float = |steps: u32| steps as i32 as f32;
        out[..padded(len)].fill(f32::MAX);
        if self.buckets.is_empty() {
            for root in &self.roots {
                for i in 0..padded(len) {
                    let [dx, dz] = [root.x - float(x[i]), root.y - float(z[i])];
                    out[i] = lesser(dx * dx + dz * dz, out[i]);
                }
            }
            return;
        }
        for i in 0..len {
            let mut next = (z[i] >> self.cell_bits) * self.side + (x[i] >> self.cell_bits);
            let mut least = Vec4::MAX;
            while let Some(bucket) = self.buckets.get(next as usize) {
                let [dx, dz] = [Vec4::from(bucket.x) - float(x[i]), Vec4::from(bucket.z) - float(z[i])];
                least = least.min(dx * dx + dz * dz);
                next = if bucket.next == 0 { u32::MAX } else { bucket.next };
            }
            out[i] = least.min_element();
        }
    }
}
