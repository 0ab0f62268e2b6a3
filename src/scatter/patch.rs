//! The unit of scattering: one band of ranks in one square of ground.

use std::ops::Range;

use glam::{DVec2, I64Vec2};

use crate::base::Area;

/// Roots lie on a grid with this many bits along each side of a top square.
pub(super) const GRID_BITS: u32 = 22;

/// The candidates of one band of ranks in one square of ground: what a chunk is grown from.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    /// How many times a top square of the sequence is quartered to give its square.
    pub(crate) depth: u32,
    /// The column and row of that square, among all of its size.
    pub(crate) square: [i64; 2],
    /// The band, as numbers of the top square's candidates. Only some of those lie in this square.
    pub(crate) numbers: Range<u32>,
    /// The edge of the square in metres.
    pub(crate) size: f64,
    /// Only the plants of this [bank](crate::Chunk::bank) are in it.
    pub(crate) bank: u32,
    /// The bits that its roots' grid has beyond [`GRID_BITS`].
    pub(crate) fine_bits: u32,
    /// The blades that it may hold beside its own candidates: listed plants, and those that turned rows bring in.
    pub(crate) extra: usize,
}

impl Patch {
    /// The ground that it covers.
    pub fn area(&self) -> Area {
        Area::square(self.square, self.size)
    }

    /// The metres in one step of a blade's stored X and Z.
    pub fn unit(&self) -> f64 {
        self.size / (1u64 << self.step_bits()) as f64
    }

    /// The most blades that it can hold.
    pub fn capacity(&self) -> usize {
        let squares_in_top = 1 << (2 * self.depth);
        self.numbers.len().div_ceil(squares_in_top) + self.extra
    }

    /// Whether it is of the band that is drawn furthest, which also has the plants that are not scattered.
    pub(crate) fn has_first_ranks(&self) -> bool {
        self.numbers.start == 0
    }

    /// The bits of a stored X or Z.
    #[inline(always)]
    pub(super) fn step_bits(&self) -> u32 {
        GRID_BITS + self.fine_bits - self.depth
    }

    /// The column and row of its first step, on the grid of its layer's roots.
    #[inline(always)]
    pub(super) fn first_step(&self) -> [i64; 2] {
        self.square.map(|square| square << self.step_bits())
    }

    /// The stored X and Z of a root at a place; `None` if that is in another square. Exactly one patch of a band has it.
    #[inline(always)]
    pub(crate) fn codes_at(&self, place: DVec2) -> Option<[u32; 2]> {
        let codes = (place / self.unit()).floor().as_i64vec2() - I64Vec2::from(self.first_step());
        ((codes.x | codes.y) >> self.step_bits() == 0).then_some([codes.x as u32, codes.y as u32])
    }

    /// Where a stored X and Z lie. The bits are the same whichever patch a blade is grown in.
    #[inline(always)]
    pub(crate) fn locator(&self) -> impl Fn(u32, u32) -> DVec2 + Copy + use<> {
        let first = self.first_step().map(|step| step as f64 + 0.5);
        let unit = self.unit();
        // Signed integers convert to floats in vector code, and unsigned ones do not.
        #[inline(always)]
        move |x, z| DVec2::new((first[0] + f64::from(x as i32)) * unit, (first[1] + f64::from(z as i32)) * unit)
    }
}
