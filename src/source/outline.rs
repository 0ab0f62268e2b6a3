//! Whether points lie under a mesh, for mesh masks and brushes.
//!
//! The *rim* is the boundary of the covered ground. A square that the rim does not cross is covered either throughout
//! or not at all; one that it crosses is *mixed*. Levels of the tree count up from 0 at the finest grids.

use std::ops::Range;
use std::sync::OnceLock;

use glam::{DVec2, DVec3, UVec2};
use rustc_hash::FxHashMap;

use super::box_index::BoxIndex;
use super::mesh::Mesh;
use super::points::Points;
use super::segments::Segments;
use super::triangle::Triangle;
use crate::base::{Area, BATCH, floor_with_fraction, set_bits};

/// The bits of a column or a row that each level of the tree decides.
const LEVEL_BITS: u32 = 3;
/// The squares along a side of a node's grid, so that a `u64` has a bit for each square.
const SIDE: usize = 1 << LEVEL_BITS;
/// The metres along the finest squares, unless one of the next two limits makes them larger.
const FINEST_SIZE: f64 = 0.125;
/// The most finest squares along the rim, which bounds the memory.
const MAX_RIM_SQUARES: f64 = 2e6;
/// The most finest squares across the bounds, which keeps columns and rows within 30 bits.
const MAX_SQUARES_ACROSS: f64 = 1e9;

/// The ground that a mesh covers, seen from above, with exact edges.
///
/// It is a tree of 8×8 grids that is split only along the rim of the covered ground, so most points are
/// settled by a bit or two, and only those beside the rim are tested against triangles.
#[derive(Debug)]
pub struct Outline {
    pub(super) triangles: Vec<Triangle>,
    /// Of each triangle's corners.
    pub(super) heights: Vec<[f32; 3]>,
    /// The edge of the covered ground, for a feather.
    pub(super) edge: OnceLock<Segments>,
    /// The triangles, for a clearance.
    pub(super) faces: OnceLock<BoxIndex>,
    bounds: Area,
    /// The edge of a square at level 0.
    finest: f64,
    levels: u32,
    /// The root comes first.
    nodes: Vec<Node>,
    /// For each node at level 0 in turn, the indices of the triangles that reach it.
    leaf_triangles: Vec<u32>,
}

/// One grid, whose squares are numbered row by row.
#[derive(Clone, Debug, Default)]
struct Node {
    /// One bit for each square that is covered throughout.
    covered: u64,
    /// One bit for each square that the rim crosses.
    mixed: u64,
    /// The nodes of the mixed squares, in order; at level 0, its part of `leaf_triangles`.
    below: Range<u32>,
}

impl Node {
    #[inline(always)]
    fn is_covered(&self, square: u32) -> bool {
        self.covered >> square & 1 != 0
    }

    #[inline(always)]
    fn is_mixed(&self, square: u32) -> bool {
        self.mixed >> square & 1 != 0
    }

    /// The node of a mixed square.
    #[inline(always)]
    fn child(&self, square: u32) -> u32 {
        let mixed_before = self.mixed & ((1 << square) - 1);
        self.below.start + mixed_before.count_ones()
    }
}

/// Which square of its node at `level` holds the finest square with this column and row.
#[inline(always)]
fn square_at(column: u32, row: u32, level: u32) -> u32 {
    const MASK: u32 = SIDE as u32 - 1;
    let shift = LEVEL_BITS * level;
    ((row >> shift) & MASK) << LEVEL_BITS | ((column >> shift) & MASK)
}

/// The edge of a square at `level`.
fn square_size(finest: f64, level: u32) -> f64 {
    finest * f64::from(1 << (LEVEL_BITS * level))
}

/// The edges with more triangles on one side than on the other, as segments, in a fixed order.
pub(super) fn rim_of(triangles: &[Triangle]) -> Vec<Triangle> {
    // All triangles are wound alike, so two neighbours run along their shared edge in opposite directions.
    let mut balances = FxHashMap::<_, i32>::default();
    for edge in triangles.iter().flat_map(Triangle::edges) {
        // Adding 0 turns -0 into 0, so that equal corners have equal bits.
        let [from, to] = edge.map(|corner| (corner + 0.0).to_array().map(f64::to_bits));
        let direction = if from < to { 1 } else { -1 };
        *balances.entry([from.min(to), from.max(to)]).or_default() += direction;
    }
    let mut edges: Vec<_> = balances.into_iter().filter(|&(_, balance)| balance != 0).map(|(edge, _)| edge).collect();
    edges.sort_unstable();
    let corner_of = |bits: [u64; 2]| DVec2::from(bits.map(f64::from_bits));
    edges.into_iter().map(|[from, to]| Triangle::segment(corner_of(from), corner_of(to))).collect()
}

impl Outline {
    /// Whether the two were made of the same triangles.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.triangles == other.triangles && self.heights == other.heights)
    }

    /// Indexes the mesh, which is in world coordinates. Winding does not matter.
    pub fn new(mesh: &Mesh) -> Self {
        Self::of_faces(&mut mesh.corners())
    }

    pub(super) fn of_faces(faces: &mut dyn Iterator<Item = [DVec3; 3]>) -> Self {
        let (triangles, heights): (Vec<_>, _) = faces.filter_map(Triangle::with_heights).unzip();
        let bounds = Area::of_points(triangles.iter().flat_map(|triangle| triangle.corners));
        let rim = rim_of(&triangles);

        // Choose the finest squares that the limits allow, and enough levels for the root to span the bounds.
        let rim_length: f64 = rim.iter().map(|edge| edge.corners[0].distance(edge.corners[1])).sum();
        let extent = bounds.size().max_element().max(0.0);
        let mut finest = FINEST_SIZE;
        while finest * MAX_RIM_SQUARES < rim_length || finest * MAX_SQUARES_ACROSS < extent {
            finest *= 2.0;
        }
        let mut levels = 1;
        while square_size(finest, levels) <= extent {
            levels += 1;
        }

        let all: Vec<_> = (0..triangles.len() as u32).collect();
        let mut outline = Self {
            triangles,
            heights,
            edge: OnceLock::new(),
            faces: OnceLock::new(),
            bounds,
            finest,
            levels,
            nodes: vec![Node::default()],
            leaf_triangles: Vec::new(),
        };
        outline.build(0, bounds.min, levels - 1, &all, &rim);
        outline
    }

    /// Fills in a node and all below it, from the triangles and the pieces of rim that reach it.
    fn build(&mut self, node: usize, origin: DVec2, level: u32, triangles: &[u32], rim: &[Triangle]) {
        let size = square_size(self.finest, level);
        let corner_of = |square: usize| origin + DVec2::new((square % SIDE) as f64, (square / SIDE) as f64) * size;

        // A shape's reach has a bit for each square that it touches. At level 0 the triangles are not sorted further.
        let reach_of =
            |shape: Triangle| shape.squares(origin, size, [SIDE; 2]).fold(0u64, |bits, square| bits | 1 << square);
        let rim_reach: Vec<_> = rim.iter().map(|&edge| reach_of(edge)).collect();
        let triangle_reach: Vec<_> = match level {
            0 => vec![u64::MAX; triangles.len()],
            _ => triangles.iter().map(|&triangle| reach_of(self.triangles[triangle as usize])).collect(),
        };

        // A square that is not mixed is covered if its centre is.
        let mixed = rim_reach.iter().fold(0, |all, bits| all | bits);
        let mut covered = 0;
        for (&triangle, &reach) in triangles.iter().zip(&triangle_reach) {
            for square in set_bits(reach & !mixed & !covered) {
                let centre = corner_of(square) + size * 0.5;
                covered |= u64::from(self.triangles[triangle as usize].contains(centre)) << square;
            }
        }

        // A leaf lists its triangles. Any other node has a child for each mixed square.
        if level == 0 {
            let first = self.leaf_triangles.len() as u32;
            self.leaf_triangles.extend(triangles);
            self.nodes[node] = Node { covered, mixed, below: first..self.leaf_triangles.len() as u32 };
            return;
        }
        let first = self.nodes.len();
        self.nodes.resize(first + mixed.count_ones() as usize, Node::default());
        self.nodes[node] = Node { covered, mixed, below: first as u32..self.nodes.len() as u32 };
        for (child, square) in set_bits(mixed).enumerate() {
            let triangles = reaching(triangles, &triangle_reach, square);
            let rim = reaching(rim, &rim_reach, square);
            self.build(first + child, corner_of(square), level - 1, &triangles, &rim);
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
        let faces = size_of_val(&*self.triangles) + size_of_val(&*self.heights);
        faces + size_of_val(&*self.nodes) + size_of_val(&*self.leaf_triangles)
    }

    /// The column and row of the finest square that holds a point.
    #[inline(always)]
    fn locate(&self, x: f64, z: f64) -> UVec2 {
        /// Exactly on a border, the floor could fall to either side.
        const NUDGE: f64 = 1e-9;
        let per_metre = 1.0 / self.finest;
        let along = |metres: f64| floor_with_fraction(metres * per_metre + NUDGE).0;
        UVec2::new(along(x - self.bounds.min.x), along(z - self.bounds.min.y))
    }

    /// Sets the flag of each covered point, and leaves the others alone.
    pub(crate) fn mark(&self, points: &Points<'_>, covered: &mut [bool; BATCH]) {
        if !self.bounds.touches(points.area()) {
            return;
        }
        let area = points.area().intersection(self.bounds);
        let low = self.locate(area.min.x, area.min.y);
        let high = self.locate(area.max.x, area.max.y);

        // The batch goes down together for as long as it lies in one mixed square.
        let mut node = 0;
        let mut level = self.levels - 1;
        while level > 0 && square_at(low.x, low.y, level) == square_at(high.x, high.y, level) {
            let here = &self.nodes[node as usize];
            let square = square_at(low.x, low.y, level);
            if here.is_mixed(square) {
                node = here.child(square);
                level -= 1;
            } else if here.is_covered(square) {
                break;
            } else {
                return;
            }
        }
        if self.is_clear(node, level, low, high) {
            return;
        }
        points.kernel.run(
            #[inline(always)]
            || self.descend(points, node, level, covered),
        );
    }

    /// Whether nothing is covered in `node`, from the finest square `low` to `high` inclusive.
    fn is_clear(&self, node: u32, level: u32, low: UVec2, high: UVec2) -> bool {
        let here = &self.nodes[node as usize];
        let shift = LEVEL_BITS * level;
        for row in low.y >> shift..=high.y >> shift {
            for column in low.x >> shift..=high.x >> shift {
                let first = UVec2::new(column << shift, row << shift);
                let last = first + ((1 << shift) - 1);
                let square = square_at(first.x, first.y, level);
                let is_clear = if here.is_mixed(square) {
                    level > 0 && self.is_clear(here.child(square), level - 1, low.max(first), high.min(last))
                } else {
                    !here.is_covered(square)
                };
                if !is_clear {
                    return false;
                }
            }
        }
        true
    }

    /// Takes all unsettled points down from `node` one level at a time, with no branch that depends on a point.
    ///
    /// Lists are compacted by writing every item and only counting those that stay. `% BATCH` and `min(BATCH)` change
    /// nothing, but let the compiler drop its bounds checks.
    #[inline(always)]
    fn descend(&self, points: &Points<'_>, node: u32, top_level: u32, covered: &mut [bool; BATCH]) {
        // Find each point's finest square.
        let len = points.len().min(BATCH);
        let x = &points.x()[..len];
        let z = &points.z()[..len];
        let mut columns = [0; BATCH];
        let mut rows = [0; BATCH];
        let mut in_bounds = [false; BATCH];
        for i in 0..len {
            UVec2 { x: columns[i], y: rows[i] } = self.locate(x[i], z[i]);
            in_bounds[i] = self.bounds.contains(DVec2::new(x[i], z[i]));
        }

        // List the points that are in bounds, each with the node that it has come to.
        let mut unsettled = [0u8; BATCH];
        let mut nodes = [node; BATCH];
        let mut count = 0;
        for (i, &in_bounds) in in_bounds[..len].iter().enumerate() {
            unsettled[count % BATCH] = i as u8;
            count += usize::from(in_bounds);
        }

        // At each level, only the points in mixed squares stay on the list.
        for level in (0..=top_level).rev() {
            let mut kept = 0;
            for slot in 0..count.min(BATCH) {
                let i = usize::from(unsettled[slot]);
                let node = nodes[slot];
                let here = &self.nodes[node as usize];
                let square = square_at(columns[i], rows[i], level);
                covered[i] |= here.is_covered(square);
                unsettled[kept % BATCH] = i as u8;
                nodes[kept % BATCH] = if level > 0 { here.child(square) } else { node };
                kept += usize::from(here.is_mixed(square));
            }
            count = kept;
        }

        // Those that are left lie beside the rim, and are tested against their leaf's triangles.
        for (&i, &leaf) in unsettled.iter().zip(&nodes).take(count) {
            let i = usize::from(i);
            let Range { start, end } = self.nodes[leaf as usize].below;
            for &triangle in &self.leaf_triangles[start as usize..end as usize] {
                covered[i] |= self.triangles[triangle as usize].contains(DVec2::new(x[i], z[i]));
            }
        }
    }
}

/// The items whose reach includes this square.
fn reaching<T: Copy>(items: &[T], reach: &[u64], square: usize) -> Vec<T> {
    items.iter().zip(reach).filter(|(_, bits)| *bits >> square & 1 != 0).map(|(&item, _)| item).collect()
}
