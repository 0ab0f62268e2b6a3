use std::ops::Range;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::triangle::Triangle;
use super::{Mesh, Points};
use crate::base::{Area, BATCH, floor_with_fraction};

/// The ground that a mesh covers, seen from above, with exact edges.
///
/// It is a tree of 8×8 grids that is split only along the rim of the covered ground, so most points are
/// settled by a bit or two, and only those beside the rim are tested against triangles.
#[derive(Debug)]
pub struct Outline {
    triangles: Vec<Triangle>,
    bounds: Area,
    /// The edge of a square in the lowest grids.
    finest: f64,
    levels: u32,
    nodes: Vec<Node>,
    members: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// One bit for each square that is covered throughout.
    covered: u64,
    /// One bit for each square that the rim crosses.
    mixed: u64,
    /// The nodes of the mixed squares, in order; in the lowest grids, the members that reach this one.
    below: Range<u32>,
}

impl Node {
    #[inline(always)]
    fn child(&self, square: u32) -> u32 {
        self.below.start + (self.mixed & ((1 << square) - 1)).count_ones()
    }
}

#[inline(always)]
fn square_at(column: u32, row: u32, level: u32) -> u32 {
    ((row >> (3 * level)) & 7) << 3 | ((column >> (3 * level)) & 7)
}

/// The edges with more triangles on one side than on the other, as segments, in a fixed order.
fn rim(triangles: &[Triangle]) -> Vec<Triangle> {
    let mut balance = FxHashMap::<_, i32>::default();
    for edge in triangles.iter().flat_map(Triangle::edges) {
        let [from, to] = edge.map(|corner| (corner + 0.0).to_array().map(f64::to_bits));
        *balance.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
    }
    let mut edges: Vec<_> = balance.into_iter().filter(|(_, balance)| *balance != 0).map(|(edge, _)| edge).collect();
    edges.sort_unstable();
    edges.iter().map(|[from, to]| Triangle([from, to, to].map(|corner| corner.map(f64::from_bits).into()))).collect()
}

impl Outline {
    /// Indexes the mesh, which is in world coordinates. Winding does not matter.
    pub fn new(mesh: &Mesh) -> Self {
        const MOST_RIM_SQUARES: f64 = 2e6;
        let triangles: Vec<_> = mesh.corners().filter_map(Triangle::from_above).collect();
        let bounds = Area::of_points(triangles.iter().flat_map(|triangle| triangle.0));
        let rim = rim(&triangles);
        let rim_length: f64 = rim.iter().map(|edge| edge.0[0].distance(edge.0[1])).sum();
        let extent = bounds.size().max_element().max(0.0);
        let (mut finest, mut levels) = (0.125, 1);
        while finest * MOST_RIM_SQUARES < rim_length || finest * 1e9 < extent {
            finest *= 2.0;
        }
        while finest * f64::from(1 << (3 * levels)) <= extent {
            levels += 1;
        }
        let all: Vec<_> = (0..triangles.len() as u32).collect();
        let mut outline = Self { triangles, bounds, finest, levels, nodes: vec![Node::default()], members: Vec::new() };
        outline.build(0, bounds.min, levels - 1, &all, &rim);
        outline
    }

    fn build(&mut self, node: usize, origin: DVec2, level: u32, members: &[u32], rim: &[Triangle]) {
        let size = self.finest * f64::from(1 << (3 * level));
        let corner = |square: usize| origin + DVec2::new((square % 8) as f64, (square / 8) as f64) * size;
        let reach = |shape: Triangle| shape.squares(origin, size, [8, 8]).fold(0u64, |bits, square| bits | 1 << square);
        let rim_reach: Vec<_> = rim.iter().map(|&edge| reach(edge)).collect();
        let mixed = rim_reach.iter().fold(0, |all, bits| all | bits);
        let member_reach: Vec<_> = match level {
            0 => vec![u64::MAX; members.len()],
            _ => members.iter().map(|&member| reach(self.triangles[member as usize])).collect(),
        };
        let mut covered = 0;
        for (&member, &bits) in members.iter().zip(&member_reach) {
            for square in ones(bits & !mixed & !covered) {
                covered |= u64::from(self.triangles[member as usize].contains(corner(square) + size * 0.5)) << square;
            }
        }
        if level == 0 {
            let first = self.members.len() as u32;
            self.members.extend(members);
            self.nodes[node] = Node { covered, mixed, below: first..self.members.len() as u32 };
            return;
        }
        let first = self.nodes.len();
        self.nodes.resize(first + mixed.count_ones() as usize, Node::default());
        self.nodes[node] = Node { covered, mixed, below: first as u32..self.nodes.len() as u32 };
        for (child, square) in ones(mixed).enumerate() {
            let (members, rim) = (reaching(members, &member_reach, square), reaching(rim, &rim_reach, square));
            self.build(first + child, corner(square), level - 1, &members, &rim);
        }
    }

    /// An area that it does not reach beyond.
    pub fn bounds(&self) -> Area {
        self.bounds
    }

    /// Whether the mesh is over or under the point.
    pub fn contains(&self, point: DVec2) -> bool {
        let mut covered = [false; BATCH];
        self.mark(&Points::new(&[point.x], &[point.y]), &mut covered);
        covered[0]
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.triangles) + size_of_val(&*self.nodes) + size_of_val(&*self.members)
    }

    #[inline(always)]
    fn locate(&self, x: f64, z: f64) -> (u32, u32) {
        let per_metre = 1.0 / self.finest;
        let along = |metres: f64| floor_with_fraction(metres * per_metre + 1e-9).0;
        (along(x - self.bounds.min.x), along(z - self.bounds.min.y))
    }

    /// Sets the flag of each covered point, and leaves the others alone.
    pub(crate) fn mark(&self, points: &Points<'_>, covered: &mut [bool; BATCH]) {
        if !self.bounds.touches(points.area()) {
            return;
        }
        let area = points.area().intersection(self.bounds);
        let (low, high) = (self.locate(area.min.x, area.min.y), self.locate(area.max.x, area.max.y));
        let (mut node, mut level) = (0, self.levels - 1);
        // The batch goes down together for as long as it lies in one mixed square.
        while level > 0 && square_at(low.0, low.1, level) == square_at(high.0, high.1, level) {
            let (here, square) = (&self.nodes[node as usize], square_at(low.0, low.1, level));
            if (here.mixed | here.covered) >> square & 1 == 0 {
                return;
            } else if here.mixed >> square & 1 == 0 {
                break;
            }
            (node, level) = (here.child(square), level - 1);
        }
        if self.is_clear(node, level, low, high) {
            return;
        }
        points.kernel.run(
            #[inline(always)]
            || self.descend(points, node, level, covered),
        );
    }

    /// Whether nothing is covered in the squares of `node` from one corner to the other.
    fn is_clear(&self, node: u32, level: u32, low: (u32, u32), high: (u32, u32)) -> bool {
        let (here, shift) = (&self.nodes[node as usize], 3 * level);
        let squares = (low.1 >> shift..=high.1 >> shift)
            .flat_map(|row| (low.0 >> shift..=high.0 >> shift).map(move |column| (column, row)));
        squares.into_iter().all(|(column, row)| {
            let (square, first) = (square_at(column, row, 0), (column << shift, row << shift));
            let (from, to) = (
                (low.0.max(first.0), low.1.max(first.1)),
                (high.0.min(first.0 + (1 << shift) - 1), high.1.min(first.1 + (1 << shift) - 1)),
            );
            here.covered >> square & 1 == 0
                && (here.mixed >> square & 1 == 0
                    || (level > 0 && self.is_clear(here.child(square), level - 1, from, to)))
        })
    }

    /// Takes all unsettled points down one level at a time, with no branch that depends on a point.
    #[inline(always)]
    fn descend(&self, points: &Points<'_>, node: u32, top: u32, covered: &mut [bool; BATCH]) {
        let len = points.len().min(BATCH);
        let (x, z) = (&points.x()[..len], &points.z()[..len]);
        let (mut columns, mut rows, mut near) = ([0; BATCH], [0; BATCH], [false; BATCH]);
        for i in 0..len {
            (columns[i], rows[i]) = self.locate(x[i], z[i]);
            near[i] = self.bounds.contains(DVec2::new(x[i], z[i]));
        }
        let (mut open, mut nodes, mut count) = ([0u8; BATCH], [node; BATCH], 0);
        for (i, &near) in near[..len].iter().enumerate() {
            open[count % BATCH] = i as u8;
            count += usize::from(near);
        }
        for level in (0..=top).rev() {
            let mut kept = 0;
            for slot in 0..count.min(BATCH) {
                let (i, index) = (usize::from(open[slot]), nodes[slot]);
                let (here, square) = (&self.nodes[index as usize], square_at(columns[i], rows[i], level));
                covered[i] |= here.covered >> square & 1 != 0;
                open[kept % BATCH] = i as u8;
                nodes[kept % BATCH] = if level > 0 { here.child(square) } else { index };
                kept += (here.mixed >> square & 1) as usize;
            }
            count = kept;
        }
        for (&i, &node) in open.iter().zip(&nodes).take(count) {
            let (i, Range { start, end }) = (usize::from(i), self.nodes[node as usize].below.clone());
            for &member in &self.members[start as usize..end as usize] {
                covered[i] |= self.triangles[member as usize].contains(DVec2::new(x[i], z[i]));
            }
        }
    }
}

fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

fn reaching<T: Copy>(items: &[T], reach: &[u64], square: usize) -> Vec<T> {
    items.iter().zip(reach).filter(|(_, bits)| *bits >> square & 1 != 0).map(|(&item, _)| item).collect()
}
