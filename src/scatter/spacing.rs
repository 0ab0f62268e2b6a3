//! Keeps a layer's roots a least distance apart, without any candidate looking at another.
//!
//! The ground is cut into *cells* that each hold one candidate. A pattern says where in its cell each one stands, so that
//! no two neighbours are too near. The pattern wraps round, and so tiles the world with no seam. It is made by shaking
//! a lattice: a root only ever moves to a place where it has room.

use std::sync::OnceLock;

use super::candidates::Candidates;
use super::layout::{X, Z};
use super::patch::{GRID_BITS, Patch};
use super::sequence::Sequence;
use crate::base::{hash, padded};

/// The bits of a root's X and Z that say where it is in its cell.
const CELL_BITS: u32 = GRID_BITS - *Sequence::DEPTHS.end();
const CELL_STEPS: i32 = 1 << CELL_BITS;
/// The cells along the pattern's edge. Species, sizes and masks do not repeat with it.
const SIDE: usize = 64;
/// How often each root tries to move. The first few tries are to anywhere in its cell, and the rest to somewhere near.
const SHAKES: u32 = 16;
const WIDE_SHAKES: u32 = 4;

/// For each cell, row by row, where its root is in it.
type Pattern = [[u8; 2]; SIDE * SIDE];

pub(super) struct Spacing {
    pub(super) sequence: Sequence,
    /// The least distance, in steps of a root's grid.
    least: i32,
    /// A worker makes it, since a layer is prepared again at every edit.
    pattern: OnceLock<Box<Pattern>>,
}

impl Spacing {
    /// For a density that leaves room for the spacing.
    pub(super) fn new(spacing: f64, density: f64, seed: u64) -> Self {
        let sequence = Sequence::one_per_square(seed, density.sqrt().recip());
        Self { sequence, least: (spacing / sequence.unit()).ceil() as i32, pattern: OnceLock::new() }
    }

    /// The candidates' words must hold nothing beside X and Z yet.
    #[inline(always)]
    pub(super) fn move_roots(&self, patch: &Patch, candidates: &mut Candidates) {
        const IN_CELL: u32 = CELL_STEPS as u32 - 1;
        let pattern = self.pattern.get_or_init(|| self.shaken_lattice());
        let [first_column, first_row] =
            patch.square.map(|square| (square << (GRID_BITS - CELL_BITS - patch.depth)) as u32);
        for i in 0..padded(candidates.len) {
            let [x, z] = [candidates.words[X.word][i], candidates.words[Z.word][i]];
            let column = first_column.wrapping_add(x >> CELL_BITS) as usize % SIDE;
            let row = first_row.wrapping_add(z >> CELL_BITS) as usize % SIDE;
            let [along_x, along_z] = pattern[row * SIDE + column];
            candidates.words[X.word][i] = x & !IN_CELL | u32::from(along_x);
            candidates.words[Z.word][i] = z & !IN_CELL | u32::from(along_z);
        }
    }

    #[inline(never)]
    fn shaken_lattice(&self) -> Box<Pattern> {
        let mut pattern = Box::new([[CELL_STEPS as u8 / 2; 2]; SIDE * SIDE]);
        for shake in 0..SHAKES {
            let reach = if shake < WIDE_SHAKES { CELL_STEPS } else { CELL_STEPS - self.least };
            for cell in 0..pattern.len() {
                let random = hash::of_grid_point(cell as u32, shake, self.sequence.seed() as u32);
                let moved = [0, 1].map(|axis| {
                    let stride = (i32::from((random >> (16 * axis)) as u16) * (2 * reach + 1)) >> u16::BITS;
                    // Wrapping within the cell favours no part of it.
                    (i32::from(pattern[cell][axis]) + stride - reach).rem_euclid(CELL_STEPS)
                });
                if self.has_room(&pattern, cell, moved) {
                    pattern[cell] = moved.map(|along| along as u8);
                }
            }
        }
        pattern
    }

    fn has_room(&self, pattern: &Pattern, cell: usize, [x, z]: [i32; 2]) -> bool {
        const NEIGHBOURS: [[i32; 2]; 8] = [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, -1], [-1, 1], [1, 1]];
        NEIGHBOURS.iter().all(|&[across, down]| {
            let column = cell.wrapping_add_signed(across as isize) % SIDE;
            let row = (cell / SIDE).wrapping_add_signed(down as isize) % SIDE;
            let [other_x, other_z] = pattern[row * SIDE + column].map(i32::from);
            let [dx, dz] = [other_x + across * CELL_STEPS - x, other_z + down * CELL_STEPS - z];
            dx * dx + dz * dz >= self.least * self.least
        })
    }
}
