//! Gradient noise. It is written here because stored worlds need the same bits on every platform and
//! in every release, with no period, and because it has to become vector code.

use std::ops::RangeInclusive;

use super::error::{Check, Result};
use super::hash;
use super::kernel::floor_with_fraction;
use super::lanes::{BATCH, Lanes};

pub(crate) const WAVELENGTHS: RangeInclusive<f64> = 0.01..=1e7;
pub(crate) const OCTAVE_COUNTS: RangeInclusive<f64> = 1.0..=12.0;

/// The limits on every kind of noise.
pub(crate) fn check_scales(wavelength: f64, octaves: u32) -> Result<()> {
    wavelength.within("wavelength", WAVELENGTHS)?;
    f64::from(octaves).within("octaves", OCTAVE_COUNTS)
}

/// The value, roughly in -1..1, and its derivatives along X and Z.
#[inline(always)]
pub(crate) fn gradient(x: f64, z: f64, seed: u32) -> [f32; 3] {
    let (column, u) = floor_with_fraction(x);
    let (row, v) = floor_with_fraction(z);
    in_cell(corner_slopes(column, row, seed), u, v)
}

/// The random slope at each corner of a cell of the lattice: the two of the nearer row, then the two of the next.
#[inline(always)]
fn corner_slopes(column: u32, row: u32, seed: u32) -> [[f32; 2]; 4] {
    #[inline(always)]
    fn slope(column: u32, row: u32, seed: u32) -> [f32; 2] {
        let bits = hash::of_grid_point(column, row, seed);
        [(hash::unit(bits, 0, 16) - 0.5) * 2.0 * PEAK, (hash::unit(bits, 16, 16) - 0.5) * 2.0 * PEAK]
    }
    let next_column = column.wrapping_add(1);
    let next_row = row.wrapping_add(1);
    [
        slope(column, row, seed),
        slope(next_column, row, seed),
        slope(column, next_row, seed),
        slope(next_column, next_row, seed),
    ]
}

/// As [`gradient`], at a place in a cell.
#[inline(always)]
fn in_cell(slopes: [[f32; 2]; 4], u: f32, v: f32) -> [f32; 3] {
    // Each corner's plane, blended along X and then along Z.
    let near_left = plane(slopes[0], u, v);
    let near_right = plane(slopes[1], u - 1.0, v);
    let far_left = plane(slopes[2], u, v - 1.0);
    let far_right = plane(slopes[3], u - 1.0, v - 1.0);
    let (eased_u, eased_u_slope) = ease(u);
    let (eased_v, eased_v_slope) = ease(v);
    let near = blend(near_left, near_right, eased_u);
    let far = blend(far_left, far_right, eased_u);
    let [value, along_x, along_z] = blend(near, far, eased_v);

    // The blend's own change adds to the derivatives.
    let near_rise = near_right[0] - near_left[0];
    let far_rise = far_right[0] - far_left[0];
    let rise_x = near_rise + (far_rise - near_rise) * eased_v;
    let rise_z = far[0] - near[0];
    [value, along_x + rise_x * eased_u_slope, along_z + rise_z * eased_v_slope]
}

/// No value of [`gradient`] is further from 0.
pub(crate) const PEAK: f32 = 1.5;

/// The plane through a lattice point with this slope: its value at `u`, `v` from there, and that slope.
#[inline(always)]
fn plane([x, z]: [f32; 2], u: f32, v: f32) -> [f32; 3] {
    [x * u + z * v, x, z]
}

/// The quintic step from 0 to 1, and its derivative.
#[inline(always)]
fn ease(t: f32) -> (f32, f32) {
    (t * t * t * (t * (t * 6.0 - 15.0) + 10.0), 30.0 * t * t * (t * (t - 2.0) + 1.0))
}

#[inline(always)]
fn blend(a: [f32; 3], b: [f32; 3], t: f32) -> [f32; 3] {
    [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t]
}

/// One of a series of ever finer, ever weaker, turned copies of the noise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Octave {
    /// Its turn, times its frequency.
    cos: f64,
    sin: f64,
    weight: f32,
    seed: u32,
}

impl Octave {
    /// `count` octaves whose weights add up to `amplitude`.
    pub(crate) fn series(amplitude: f32, wavelength: f64, count: u32, seed: u64) -> Vec<Self> {
        const GAIN: f32 = 0.42;
        let mut octaves = Vec::new();
        // The first is turned off the axes by 16°. Each next is twice as fine, and turned by 37° more.
        let (mut cos, mut sin) = (0.96 / wavelength, 0.28 / wavelength);
        let mut weight = 1.0;
        for index in 0..count {
            octaves.push(Self { cos, sin, weight, seed: hash::combine(seed, index.into()) as u32 });
            (cos, sin) = (1.6 * cos - 1.2 * sin, 1.2 * cos + 1.6 * sin);
            weight *= GAIN;
        }
        let total: f32 = octaves.iter().map(|octave| octave.weight).sum();
        for octave in &mut octaves {
            octave.weight *= amplitude / total;
        }
        octaves
    }

    /// Calls `each` with the index of every point, and the weighted value there with its derivatives per metre.
    #[inline(always)]
    pub(crate) fn sample(&self, x: &[f64], z: &[f64], cells: &mut Cells, mut each: impl FnMut(usize, [f32; 3])) {
        // The work in `f64` has a loop of its own, so that the rest gets vectors of twice as many lanes.
        let len = x.len().min(z.len()).min(BATCH);
        let Cells { columns, rows, u, v } = cells;
        for i in 0..len {
            // Gradient noise is 0 on its grid; the shift keeps the octaves from all being 0 at the origin.
            (columns[i], u[i]) = floor_with_fraction(x[i] * self.cos - z[i] * self.sin + 0.37);
            (rows[i], v[i]) = floor_with_fraction(x[i] * self.sin + z[i] * self.cos + 0.71);
        }

        // A dense batch often lies in one cell, whose corners then need hashing only once.
        let spread = (0..len).fold(0, |bits, i| bits | (columns[i] ^ columns[0]) | (rows[i] ^ rows[0]));
        if spread == 0 {
            let slopes = corner_slopes(columns[0], rows[0], self.seed);
            for i in 0..len {
                each(i, self.weighted(in_cell(slopes, u[i], v[i])));
            }
        } else {
            for i in 0..len {
                each(i, self.weighted(in_cell(corner_slopes(columns[i], rows[i], self.seed), u[i], v[i])));
            }
        }
    }

    #[inline(always)]
    fn weighted(&self, [value, du, dv]: [f32; 3]) -> [f32; 3] {
        let (cos, sin) = (self.cos as f32 * self.weight, self.sin as f32 * self.weight);
        [value * self.weight, du * cos + dv * sin, dv * cos - du * sin]
    }
}

/// The cell of a lattice that each point of a batch is in, and its place there.
#[derive(Default)]
pub(crate) struct Cells {
    columns: Lanes<u32>,
    rows: Lanes<u32>,
    u: Lanes<f32>,
    v: Lanes<f32>,
}
