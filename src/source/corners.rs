//! Fetches the four samples around each point of a batch, which is the slowest step of growing blades.
//!
//! A dense batch lies on a few cells. Their samples are first copied into a table, from which a point takes
//! one load instead of four, or with AVX-512 none.

use super::grid::{CellPoint, Grid};
use super::points::Points;
use crate::base::{BATCH, Kernel, Lanes};

/// The points that are fetched at a time. Arrays for a whole batch would take longer to clear than to use.
const RUN: usize = 64;
/// The most slots of a table in memory.
const MEMORY_SLOTS: usize = 128;

/// A value for each point of a run.
type Run<T> = Lanes<T, RUN>;

/// For each slot of a window, its sample and the one in the next row. So a cell's four are side by side.
type MemoryTable = [[f32; 2]; MEMORY_SLOTS + 1];

/// The four samples around a point, and its place between them.
#[derive(Clone, Copy)]
pub(super) struct Corners {
    /// The two of the nearer row, then the two of the next.
    pub(super) values: [f32; 4],
    /// The way along a row, from 0 to 1.
    pub(super) u: f32,
    /// The way to the next row.
    pub(super) v: f32,
    /// Whether the point is in the raster's area. If not, it has the values at the edge.
    pub(super) inside: bool,
}

/// Blends values that are ordered as in [`Corners`].
#[inline(always)]
pub(super) fn bilinear([a, b, c, d]: [f32; 4], u: f32, v: f32) -> f32 {
    let near = a + (b - a) * u;
    let far = c + (d - c) * u;
    near + (far - near) * v
}

/// The rectangle of cells that a batch lies on.
#[derive(Clone, Copy)]
struct Window {
    first_column: u32,
    first_row: u32,
    columns: u32,
    rows: u32,
}

impl Window {
    #[inline(always)]
    fn new(grid: &Grid, points: &Points<'_>) -> Self {
        // On a flipped grid, either corner may be the first.
        let area = points.area();
        let from = grid.cell_of::<true>(area.min.x, area.min.y);
        let to = grid.cell_of::<true>(area.max.x, area.max.y);
        Self {
            first_column: from.column.min(to.column),
            first_row: from.row.min(to.row),
            columns: from.column.abs_diff(to.column) + 1,
            rows: from.row.abs_diff(to.row) + 1,
        }
    }

    /// The slots in a row of its table, which has room for the sample on the far edge.
    #[inline(always)]
    fn stride(self) -> u32 {
        self.columns + 1
    }

    /// The slots that its table needs.
    #[inline(always)]
    fn slots(self) -> u64 {
        u64::from(self.stride()) * u64::from(self.rows)
    }

    /// A cell's slot in the table. It wraps, since the places past the last point hold any cell.
    #[inline(always)]
    fn slot(self, column: u32, row: u32) -> u32 {
        let row_start = row.wrapping_sub(self.first_row).wrapping_mul(self.stride());
        row_start.wrapping_add(column).wrapping_sub(self.first_column)
    }
}

/// Calls `each` with the index of every point, and perhaps with nonsense for places in the batch past the last.
#[inline(always)]
pub(super) fn fetch<T: Copy + Default + Into<f32>>(
    grid: &Grid,
    values: &[T],
    points: &Points<'_>,
    mut each: impl FnMut(usize, Corners),
) {
    let window = Window::new(grid, points);
    let is_interior = grid.is_interior(points.area());
    let area = grid.area;
    let quad_at = |column: u32, row: u32| {
        let start = row as usize * grid.size[0] + column as usize;
        let near = &values[start..][..2];
        let far = &values[start + grid.size[0]..][..2];
        [near[0], near[1], far[0], far[1]]
    };

    // A table pays if it has no more slots than there are points. Keep it in registers, or else in memory.
    let is_dense = window.slots() <= points.len().min(MEMORY_SLOTS) as u64;
    let register_table = if is_dense { registers::Table::new(points.kernel, grid, values, window) } else { None };
    let mut memory_table = None;
    if is_dense && register_table.is_none() {
        fill(memory_table.insert([[0.0; 2]; _]), grid, values, window);
    }

    let mut columns = Run::splat(0);
    let mut rows = Run::splat(0);
    let mut u = Run::splat(0.0);
    let mut v = Run::splat(0.0);
    let mut corners = [Run::splat(0.0); 4];
    let mut inside = Run::splat(true);
    for (run, (x, z)) in (0..BATCH / RUN).zip(points.x().chunks(RUN).zip(points.z().chunks(RUN))) {
        // Find each point's cell.
        let len = x.len().min(z.len()).min(RUN);
        if is_interior {
            for i in 0..len {
                CellPoint { column: columns[i], row: rows[i], u: u[i], v: v[i] } = grid.cell_of::<false>(x[i], z[i]);
            }
        } else {
            for i in 0..len {
                CellPoint { column: columns[i], row: rows[i], u: u[i], v: v[i] } = grid.cell_of::<true>(x[i], z[i]);
                inside[i] = (x[i] >= area.min.x) & (x[i] <= area.max.x) & (z[i] >= area.min.y) & (z[i] <= area.max.y);
            }
        }

        // With a table the columns are not needed again, so the slots take their place.
        let slots = &mut columns;
        for i in 0..if is_dense { RUN } else { 0 } {
            slots[i] = window.slot(slots[i], rows[i]);
        }

        // Fetch the samples into one array for each corner.
        if let Some(table) = &register_table {
            table.look_up(slots, &mut corners);
        } else if let Some(table) = &memory_table {
            look_up(points.kernel, table, slots, &mut corners);
        } else {
            let mut quads = Run::splat([T::default(); 4]);
            for i in 0..len {
                quads[i] = quad_at(columns[i], rows[i]);
            }
            let [a, b, c, d] = &mut corners;
            for (i, quad) in quads.iter().enumerate() {
                [a[i], b[i], c[i], d[i]] = [quad[0].into(), quad[1].into(), quad[2].into(), quad[3].into()];
            }
        }

        // A whole run at a time, so that `each` becomes vector code with no remainder.
        let [a, b, c, d] = &corners;
        for i in 0..RUN {
            each(run * RUN + i, Corners { values: [a[i], b[i], c[i], d[i]], u: u[i], v: v[i], inside: inside[i] });
        }
    }
}

#[inline(always)]
fn fill<T: Copy + Into<f32>>(table: &mut MemoryTable, grid: &Grid, values: &[T], window: Window) {
    let stride = window.stride() as usize;
    for row in 0..window.rows as usize {
        let start = (window.first_row as usize + row) * grid.size[0] + window.first_column as usize;
        let near = &values[start..][..stride];
        let far = &values[start + grid.size[0]..][..stride];
        for (pair, (&near, &far)) in table[row * stride..].iter_mut().zip(near.iter().zip(far)) {
            *pair = [near.into(), far.into()];
        }
    }
}

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables, reason = "only x86-64 needs the kernel"))]
fn look_up(kernel: Kernel, table: &MemoryTable, slots: &Run<u32>, corners: &mut [Run<f32>; 4]) {
    let quad_of = |i: usize| -> [[f32; 2]; 2] {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&table[slots[i] as usize % MEMORY_SLOTS..][..2]))
    };
    let [a, b, c, d] = corners;
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = kernel.avx2() {
        use bytemuck::cast;

        use crate::base::transpose::{AVX2_WIDTH, transpose_halves};
        for block in 0..RUN / AVX2_WIDTH {
            let mut rows = [cast([0.0f32; AVX2_WIDTH]); 4];
            for (i, row) in (block * AVX2_WIDTH..).zip(&mut rows) {
                *row = simd.avx._mm256_set_m128(cast(quad_of(i + AVX2_WIDTH / 2)), cast(quad_of(i)));
            }
            for (corner, values) in [&mut *a, c, b, d].into_iter().zip(transpose_halves(simd, rows)) {
                corner.as_chunks_mut::<AVX2_WIDTH>().0[block] = cast(values);
            }
        }
        return;
    }
    for i in 0..RUN {
        [[a[i], c[i]], [b[i], d[i]]] = quad_of(i);
    }
}

/// A table that fits four AVX-512 registers, and is read by permuting them.
#[cfg(target_arch = "x86_64")]
mod registers {
    use bytemuck::{cast, pod_read_unaligned};

    use super::{Grid, Run, Window};
    use crate::base::Kernel;

    /// The floats in one register.
    const WIDTH: usize = 16;
    /// The most slots that four registers hold.
    const SLOTS: usize = 4 * WIDTH;

    /// A window's samples, row by row. Each corner reads them from another start.
    pub(super) struct Table {
        simd: pulp::x86::V4,
        /// Long enough to read [`SLOTS`] from the last corner's start, which is `stride + 1`.
        samples: [f32; 2 * SLOTS + 1],
        stride: usize,
    }

    impl Table {
        /// `None` without AVX-512, or if the window is too large.
        #[inline(always)]
        pub(super) fn new<T: Copy + Into<f32>>(
            kernel: Kernel,
            grid: &Grid,
            values: &[T],
            window: Window,
        ) -> Option<Self> {
            let simd = kernel.avx512().filter(|_| window.slots() <= SLOTS as u64)?;
            let mut samples = [0.0; _];
            let stride = window.stride() as usize;
            for row in 0..=window.rows as usize {
                let start = (window.first_row as usize + row) * grid.size[0] + window.first_column as usize;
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
                for (values, &slots) in corner.as_chunks_mut::<WIDTH>().0.iter_mut().zip(slots.as_chunks::<WIDTH>().0) {
                    // A permutation picks from two registers, so one more bit of the slot picks between two of those.
                    let slots = cast(slots);
                    let lower = avx._mm512_permutex2var_ps(a, slots, b);
                    let upper = avx._mm512_permutex2var_ps(c, slots, d);
                    let is_upper = avx._mm512_test_epi32_mask(slots, cast([SLOTS as u32 / 2; WIDTH]));
                    *values = cast(avx._mm512_mask_blend_ps(is_upper, lower, upper));
                }
            }
        }
    }
}

/// Other processors never have such a table.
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
