use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use glam::DVec2;

use super::{Channels, Points};
use crate::base::{Area, BATCH, Result, floor_with_fraction, require};

/// The numbers in an image, row by row from the least Z.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Samples {
    /// Full scale is 255.
    U8(Vec<u8>),
    /// Full scale is 65,535.
    U16(Vec<u16>),
    /// Full scale is 1. NaN is a hole.
    F32(Vec<f32>),
}

macro_rules! with_values {
    ($samples:expr, $values:ident => $body:expr) => {
        match $samples {
            Samples::U8($values) => $body,
            Samples::U16($values) => $body,
            Samples::F32($values) => $body,
        }
    };
}

impl Samples {
    pub(crate) fn len(&self) -> usize {
        with_values!(self, values => values.len())
    }

    pub(crate) fn full_scale(&self) -> f32 {
        match self {
            Self::U8(_) => 255.0,
            Self::U16(_) => 65_535.0,
            Self::F32(_) => 1.0,
        }
    }

    pub(crate) fn get(&self, index: usize) -> f32 {
        fn widen(value: impl Into<f32>) -> f32 {
            value.into()
        }
        with_values!(self, values => widen(values[index]))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = f32> + '_ {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Integer samples round to their nearest step.
    pub(crate) fn set(&mut self, index: usize, value: f32) {
        match self {
            Self::U8(values) => values[index] = value.round() as u8,
            Self::U16(values) => values[index] = value.round() as u16,
            Self::F32(values) => values[index] = value,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        with_values!(self, values => size_of_val(values.as_slice()))
    }

    pub(crate) fn pick(&self, indices: impl Iterator<Item = usize>) -> Self {
        match self {
            Self::U8(values) => Self::U8(indices.map(|index| values[index]).collect()),
            Self::U16(values) => Self::U16(indices.map(|index| values[index]).collect()),
            Self::F32(values) => Self::F32(indices.map(|index| values[index]).collect()),
        }
    }

    #[inline(always)]
    pub(crate) fn corners(&self, grid: &Grid, points: &Points<'_>, each: impl FnMut(usize, Corners)) {
        with_values!(self, values => grid.fetch(values, points, each));
    }
}

/// An image that is data: no gamma, colour profile or premultiplied alpha applies to it.
#[derive(Debug)]
pub struct Raster {
    size: [usize; 2],
    channels: Channels,
    planes: RwLock<Vec<Samples>>,
}

impl Raster {
    /// An image from pixels whose channels are interleaved.
    pub fn new(width: usize, height: usize, channels: Channels, samples: Samples) -> Result<Self> {
        let stride = channels.count();
        let pixels = width.saturating_mul(height);
        require((1..=1 << 30).contains(&pixels), "size", || {
            format!("{width}×{height} pixels cannot be used; give from 1 to 2³⁰, or split the image into tiles")
        })?;
        require(pixels.checked_mul(stride) == Some(samples.len()), "samples", || {
            format!("{} values do not fill {width}×{height} pixels of {stride} channels", samples.len())
        })?;
        // Filtering reads two by two, so a single row or column is stored twice.
        let size = [width.max(2), height.max(2)];
        let planes = if stride == 1 && size == [width, height] {
            vec![samples]
        } else {
            let rows = || (0..size[1]).map(|row| row.min(height - 1) * width);
            let pixels = || rows().flat_map(|row| (0..size[0]).map(move |column| row + column.min(width - 1)));
            (0..stride).map(|plane| samples.pick(pixels().map(|pixel| pixel * stride + plane))).collect()
        };
        Ok(Self { size, channels, planes: RwLock::new(planes) })
    }

    /// Columns and rows; at least two of each.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// The channels it has.
    pub fn channels(&self) -> Channels {
        self.channels
    }

    /// The memory that its pixels take.
    pub fn bytes(&self) -> usize {
        self.planes().iter().map(Samples::bytes).sum()
    }

    // A panic in an editing callback leaves some pixels changed and all of them valid.
    pub(crate) fn planes(&self) -> RwLockReadGuard<'_, Vec<Samples>> {
        self.planes.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn edit<T>(&self, change: impl FnOnce(&mut Vec<Samples>) -> T) -> T {
        change(&mut self.planes.write().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Where a raster's samples lie in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub(crate) area: Area,
    /// Where sample (0, 0) is.
    first: DVec2,
    /// Samples per metre; negative along a flipped axis.
    pub(crate) pitch: DVec2,
    size: [usize; 2],
}

/// The four samples around a point, row by row, and its place between them.
#[derive(Clone, Copy)]
pub(crate) struct Corners {
    pub(crate) values: [f32; 4],
    pub(crate) u: f32,
    pub(crate) v: f32,
    pub(crate) inside: bool,
}

fn as_vector([columns, rows]: [usize; 2]) -> DVec2 {
    DVec2::new(columns as f64, rows as f64)
}

impl Grid {
    /// Samples are grid points, the outer ones on the area's edges.
    pub(crate) fn of_points(area: Area, size: [usize; 2]) -> Self {
        Self { area, first: area.min, pitch: (as_vector(size) - 1.0) / area.size(), size }
    }

    /// Samples are the centres of pixels that tile the area.
    pub(crate) fn of_pixels(area: Area, size: [usize; 2], flip: glam::BVec2) -> Self {
        let pitch = as_vector(size) / area.size() * DVec2::select(flip, DVec2::NEG_ONE, DVec2::ONE);
        Self { area, first: DVec2::select(flip, area.max, area.min) + 0.5 / pitch, pitch, size }
    }

    /// The index and place of each sample inside `area`.
    pub(crate) fn samples_in(self, area: Area) -> impl Iterator<Item = (usize, DVec2)> {
        let ends = [area.min, area.max].map(|corner| (corner - self.first) * self.pitch);
        let whole = Area { min: DVec2::ZERO, max: as_vector(self.size) - 1.0 };
        let range = if area.is_empty() { Area::NOWHERE } else { Area::of_points(ends).intersection(whole) };
        Area { min: range.min.ceil(), max: range.max }.squares(1.0).map(move |[column, row]| {
            let place = self.first + DVec2::new(column as f64, row as f64) / self.pitch;
            (row as usize * self.size[0] + column as usize, place)
        })
    }

    /// The ground whose filtered values change with the samples inside `area`.
    pub(crate) fn reach_of(&self, area: Area) -> Area {
        area.grown(self.pitch.abs().recip().max_element()).intersection(self.area)
    }

    #[inline(always)]
    fn fetch<T: Copy + Default + Into<f32>>(
        &self,
        values: &[T],
        points: &Points<'_>,
        mut each: impl FnMut(usize, Corners),
    ) {
        #[inline(always)]
        fn locate(along: f64, last: f64) -> (u32, f32) {
            // Kept just inside, so that the pair of samples always exists.
            let along = if along > 1e-9 { along } else { 1e-9 };
            floor_with_fraction(if along < last { along } else { last })
        }
        let Self { area, first, pitch, size } = *self;
        let (len, last) = (points.len().min(BATCH), (as_vector(size) - 1.0) * (1.0 - 1e-14));
        let (x, z) = (&points.x()[..len], &points.z()[..len]);
        let cell_of =
            |x: f64, z: f64| (locate((x - first.x) * pitch.x, last.x), locate((z - first.y) * pitch.y, last.y));
        let quad_at = |column: u32, row: u32| {
            let start = row as usize * size[0] + column as usize;
            [values[start], values[start + 1], values[start + size[0]], values[start + size[0] + 1]]
        };
        let (mut columns, mut rows, mut u, mut v) = ([0; BATCH], [0; BATCH], [0.0; BATCH], [0.0; BATCH]);
        for i in 0..len {
            ((columns[i], u[i]), (rows[i], v[i])) = cell_of(x[i], z[i]);
        }
        let mut inside = [true; BATCH];
        if points.area().union(area) != area {
            for i in 0..len {
                inside[i] = (x[i] >= area.min.x) & (x[i] <= area.max.x) & (z[i] >= area.min.y) & (z[i] <= area.max.y);
            }
        }
        // Fetching is the slowest step. A dense batch lies on a few cells, so their corners are first put
        // side by side, and each point then takes one load instead of four.
        let [one, two] = [points.area().min, points.area().max].map(|corner| cell_of(corner.x, corner.y));
        let (least, span) =
            ([one.0.0.min(two.0.0), one.1.0.min(two.1.0)], [one.0.0.abs_diff(two.0.0), one.1.0.abs_diff(two.1.0)]);
        let mut quads = [[T::default(); 4]; BATCH];
        if span[0].max(span[1]) < 16 && (span[0] + 1) * (span[1] + 1) < len as u32 {
            let (mut table, mut slots) = ([[T::default(); 4]; 256], [0u8; BATCH]);
            for row in 0..=span[1] {
                for column in 0..=span[0] {
                    table[(row * 16 + column) as usize] = quad_at(least[0] + column, least[1] + row);
                }
            }
            for i in 0..len {
                slots[i] = (rows[i].wrapping_sub(least[1]) << 4 | columns[i].wrapping_sub(least[0])) as u8;
            }
            for i in 0..len {
                quads[i] = table[usize::from(slots[i])];
            }
        } else {
            for i in 0..len {
                quads[i] = quad_at(columns[i], rows[i]);
            }
        }
        for i in 0..len {
            let values = [quads[i][0].into(), quads[i][1].into(), quads[i][2].into(), quads[i][3].into()];
            each(i, Corners { values, u: u[i], v: v[i], inside: inside[i] });
        }
    }
}
