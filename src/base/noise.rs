//! Gradient noise. It is written here because stored worlds need the same bits on every platform and
//! in every release, with no period, and because it has to become vector code.

use super::{floor_with_fraction, hash};

/// The value, roughly in -1..1, and its derivatives along X and Z.
#[inline(always)]
pub(crate) fn gradient(x: f64, z: f64, seed: u32) -> [f32; 3] {
    let ((column, u), (row, v)) = (floor_with_fraction(x), floor_with_fraction(z));
    let (next_column, next_row) = (column.wrapping_add(1), row.wrapping_add(1));
    let a = corner(column, row, seed, u, v);
    let b = corner(next_column, row, seed, u - 1.0, v);
    let c = corner(column, next_row, seed, u, v - 1.0);
    let d = corner(next_column, next_row, seed, u - 1.0, v - 1.0);
    let ((s, ds), (t, dt)) = (ease(u), ease(v));
    let (near, far) = (blend(a, b, s), blend(c, d, s));
    let [value, along_x, along_z] = blend(near, far, t);
    let across = (b[0] - a[0]) + ((d[0] - c[0]) - (b[0] - a[0])) * t;
    [value, along_x + across * ds, along_z + (far[0] - near[0]) * dt]
}

/// No value of [`gradient`] is further from 0.
pub(crate) const PEAK: f32 = 1.5;

#[inline(always)]
fn corner(column: u32, row: u32, seed: u32, u: f32, v: f32) -> [f32; 3] {
    let bits = hash::of_grid_point(column, row, seed);
    let (x, z) = ((hash::unit(bits, 0, 16) - 0.5) * 2.0 * PEAK, (hash::unit(bits, 16, 16) - 0.5) * 2.0 * PEAK);
    [x * u + z * v, x, z]
}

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
        let (mut cos, mut sin, mut weight) = (0.96 / wavelength, 0.28 / wavelength, 1.0);
        for index in 0..count {
            octaves.push(Self { cos, sin, weight, seed: hash::combine(seed, index.into()) as u32 });
            (cos, sin, weight) = (1.6 * cos - 1.2 * sin, 1.2 * cos + 1.6 * sin, weight * GAIN);
        }
        let total: f32 = octaves.iter().map(|octave| octave.weight).sum();
        octaves.iter_mut().for_each(|octave| octave.weight *= amplitude / total);
        octaves
    }

    /// The weighted value and its derivatives per metre.
    #[inline(always)]
    pub(crate) fn at(&self, x: f64, z: f64) -> [f32; 3] {
        // Gradient noise is 0 on its grid; the shift keeps the octaves from all being 0 at the origin.
        let (u, v) = (x * self.cos - z * self.sin + 0.37, x * self.sin + z * self.cos + 0.71);
        let [value, du, dv] = gradient(u, v, self.seed);
        let (cos, sin) = (self.cos as f32 * self.weight, self.sin as f32 * self.weight);
        [value * self.weight, du * cos + dv * sin, dv * cos - du * sin]
    }
}
