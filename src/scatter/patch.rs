//! The unit of scattering: one band of ranks in one square of ground.

use std::ops::Range;

use glam::DVec2;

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
}

impl Patch {
    /// The ground that it covers.
    pub fn area(&self) -> Area {
        Area::square(self.square, self.size)
    }

    /// The metres in one step of a blade's stored X and Z.
    pub fn unit(&self) -> f64 {
        self.size / f64::from(1u32 << (GRID_BITS - self.depth))
    }

    /// The most blades that it can hold.
    pub fn capacity(&self) -> usize {
        let squares_in_top = 1 << (2 * self.depth);
        self.numbers.len().div_ceil(squares_in_top)
    }

    /// Where a stored X and Z lie. The bits are the same whichever patch a blade is grown in.
    #[inline(always)]
    pub(crate) fn locator(&self) -> impl Fn(u32, u32) -> DVec2 + Copy + use<> {
        let first = self.square.map(|square| (square << (GRID_BITS - self.depth)) as f64 + 0.5);
        let unit = self.unit();
        // Signed integers convert to floats in vector code, and unsigned ones do not.
        #[inline(always)]
        move |x, z| DVec2::new((first[0] + f64::from(x as i32)) * unit, (first[1] + f64::from(z as i32)) * unit)
    }
}
