//! Fetches the four samples around each point of a batch, which is the slowest step of growing blades.
//!
//! A dense batch lies on a few cells. Their samples are first copied into a table, from which a point takes
//! one load instead of four, or with AVX-512 none.

use super::Points;
use super::grid::Grid;
use crate::base::{BATCH, Lanes};

/// The points that are fetched at a time. Arrays for a whole batch would take longer to clear than to use.
const RUN: usize = 64;
/// The most cells in a table in memory.
const TABLE: usize = 128;

type Run<T> = Lanes<T, RUN>;

/// The four samples around a point, row by row, and its place between them.
#[derive(Clone, Copy)]
pub(crate) struct Corners {
    pub(crate) values: [f32; 4],
    pub(crate) u: f32,
    pub(crate) v: f32,
    pub(crate) inside: bool,
}

/// The cells that a batch lies on.
#[derive(Clone, Copy)]
struct Window {
    least: [u32; 2],
    cells: [u32; 2],
}

impl Window {
    #[inline(always)]
    fn new(grid: &Grid, points: &Points<'_>) -> Self {
        let (min, max) = (points.area().min, points.area().max);
        let ([(left, _), (near, _)], [(right, _), (far, _)]) =
            (grid.cell_of::<true>(min.x, min.y), grid.cell_of::<true>(max.x, max.y));
        Self { least: [left.min(right), near.min(far)], cells: [left.abs_diff(right) + 1, near.abs_diff(far) + 1] }
    }

    /// The places in a table, whose rows have room for the samples on the far edge.
    #[inline(always)]
    fn slots(self) -> u64 {
        u64::from(self.cells[0] + 1) * u64::from(self.cells[1])
    }

    #[inline(always)]
    fn slot(self, column: u32, row: u32) -> u32 {
        let row = row.wrapping_sub(self.least[1]).wrapping_mul(self.cells[0] + 1);
        row.wrapping_add(column).wrapping_sub(self.least[0])
    }
}

/// Calls `each` for every point, and perhaps with nonsense for places in the batch past the last.
#[inline(always)]
pub(super) fn fetch<T: Copy + Default + Into<f32>>(
    grid: &Grid,
    values: &[T],
    points: &Points<'_>,
    mut each: impl FnMut(usize, Corners),
) {
    let (window, interior, area) = (Window::new(grid, points), grid.is_interior(points.area()), grid.area);
    let quad_at = |column: u32, row: u32| {
        let start = row as usize * grid.size[0] + column as usize;
        let (near, far) = (&values[start..][..2], &values[start + grid.size[0]..][..2]);
        [near[0], near[1], far[0], far[1]]
    };
    let dense = window.slots() <= points.len().min(TABLE) as u64;
    let registers = if dense { registers::Table::new(points.kernel, grid, values, window) } else { None };
    let mut memory = None;
    if dense && registers.is_none() {
        let table = memory.insert([[T::default(); 4]; TABLE]);
        for row in window.least[1]..window.least[1] + window.cells[1] {
            for column in window.least[0]..window.least[0] + window.cells[0] {
                table[window.slot(column, row) as usize % TABLE] = quad_at(column, row);
            }
        }
    }

    let ([mut columns, mut rows], [mut u, mut v]) = ([Run::splat(0); 2], [Run::splat(0.0); 2]);
    let (mut corners, mut inside) = ([Run::splat(0.0); 4], Run::splat(true));
    for (run, (x, z)) in (0..BATCH / RUN).zip(points.x().chunks(RUN).zip(points.z().chunks(RUN))) {
        let len = x.len().min(z.len()).min(RUN);
        if interior {
            for i in 0..len {
                [(columns[i], u[i]), (rows[i], v[i])] = grid.cell_of::<false>(x[i], z[i]);
            }
        } else {
            for i in 0..len {
                [(columns[i], u[i]), (rows[i], v[i])] = grid.cell_of::<true>(x[i], z[i]);
                inside[i] = (x[i] >= area.min.x) & (x[i] <= area.max.x) & (z[i] >= area.min.y) & (z[i] <= area.max.y);
            }
        }
        let slots = &mut columns;
        for i in 0..if dense { RUN } else { 0 } {
            slots[i] = window.slot(slots[i], rows[i]);
        }
        if let Some(registers) = &registers {
            registers.look_up(slots, &mut corners);
        } else {
            let mut quads = Run::splat([T::default(); 4]);
            if let Some(table) = &memory {
                for i in 0..RUN {
                    quads[i] = table[slots[i] as usize % TABLE];
                }
            } else {
                for i in 0..len {
                    quads[i] = quad_at(columns[i], rows[i]);
                }
            }
            let [a, b, c, d] = &mut corners;
            for (i, quad) in quads.iter().enumerate() {
                [a[i], b[i], c[i], d[i]] = [quad[0].into(), quad[1].into(), quad[2].into(), quad[3].into()];
            }
        }
        let [a, b, c, d] = &corners;
        for i in 0..RUN {
            each(run * RUN + i, Corners { values: [a[i], b[i], c[i], d[i]], u: u[i], v: v[i], inside: inside[i] });
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod registers {
    use bytemuck::{cast, pod_read_unaligned};

    use super::{Grid, Run, Window};
    use crate::base::Kernel;

    /// The most slots that four registers hold.
    const SLOTS: usize = 64;

    /// A window's samples, row by row. Each corner reads them from another start.
    pub(super) struct Table {
        simd: pulp::x86::V4,
        samples: [f32; 2 * SLOTS + 1],
        stride: usize,
    }

    impl Table {
        #[inline(always)]
        pub(super) fn new<T: Copy + Into<f32>>(
            kernel: Kernel,
            grid: &Grid,
            values: &[T],
            window: Window,
        ) -> Option<Self> {
            let simd = kernel.avx512().filter(|_| window.slots() <= SLOTS as u64)?;
            let (mut samples, stride) = ([0.0; _], window.cells[0] as usize + 1);
            for row in 0..=window.cells[1] as usize {
                let start = (window.least[1] as usize + row) * grid.size[0] + window.least[0] as usize;
                for (sample, &value) in samples[row * stride..].iter_mut().zip(&values[start..][..stride]) {
                    *sample = value.into();
                }
            }
            Some(Self { simd, samples, stride })
        }

        #[inline(always)]
        pub(super) fn look_up(&self, slots: &Run<u32>, corners: &mut [Run<f32>; 4]) {
            let avx = self.simd.avx512f;
            for (corner, start) in corners.iter_mut().zip([0, 1, self.stride, self.stride + 1]) {
                let [a, b, c, d]: [_; 4] = pod_read_unaligned(bytemuck::cast_slice(&self.samples[start..][..SLOTS]));
                for (values, &slots) in corner.as_chunks_mut::<16>().0.iter_mut().zip(slots.as_chunks::<16>().0) {
                    let (slots, upper) = (cast(slots), cast([SLOTS as u32 / 2; 16]));
                    let halves = [avx._mm512_permutex2var_ps(a, slots, b), avx._mm512_permutex2var_ps(c, slots, d)];
                    *values =
                        cast(avx._mm512_mask_blend_ps(avx._mm512_test_epi32_mask(slots, upper), halves[0], halves[1]));
                }
            }
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod registers {
    use super::{Grid, Run, Window};

    pub(super) enum Table {}

    impl Table {
        pub(super) fn new<T>(_: crate::base::Kernel, _: &Grid, _: &[T], _: Window) -> Option<Self> {
            None
        }

        pub(super) fn look_up(&self, _: &Run<u32>, _: &mut [Run<f32>; 4]) {
            match *self {}
        }
    }
}
