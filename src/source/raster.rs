//! Images in memory, which heightmaps and masks sample and edit.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use super::corners::{self, Corners};
use super::grid::Grid;
use super::mask::Channels;
use super::points::Points;
use crate::base::{Result, require};

/// The most pixels in one raster.
pub(crate) const MAX_PIXELS: usize = 1 << 30;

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

/// Evaluates `$body` with `$values` bound to the vector, whatever its type.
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

    /// The sample that stands for white, or for the top of a height range.
    pub(crate) fn full_scale(&self) -> f32 {
        match self {
            Self::U8(_) => u8::MAX.into(),
            Self::U16(_) => u16::MAX.into(),
            Self::F32(_) => 1.0,
        }
    }

    /// A sample as it is stored, not scaled.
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

    /// The samples at these indices.
    pub(crate) fn pick(&self, indices: impl Iterator<Item = usize>) -> Self {
        match self {
            Self::U8(values) => Self::U8(indices.map(|index| values[index]).collect()),
            Self::U16(values) => Self::U16(indices.map(|index| values[index]).collect()),
            Self::F32(values) => Self::F32(indices.map(|index| values[index]).collect()),
        }
    }

    /// Calls `each` with the four samples around every point; see [`corners::fetch`].
    #[inline(always)]
    pub(super) fn corners(&self, grid: &Grid, points: &Points<'_>, each: impl FnMut(usize, Corners)) {
        with_values!(self, values => corners::fetch(grid, values, points, each));
    }
}

/// An image that is data: no gamma, colour profile or premultiplied alpha applies to it.
#[derive(Debug)]
pub struct Raster {
    size: [usize; 2],
    channels: Channels,
    /// The samples of each channel. Workers read them while the host may edit.
    planes: RwLock<Vec<Samples>>,
}

impl Raster {
    /// An image from pixels whose channels are interleaved.
    pub fn new(width: usize, height: usize, channels: Channels, samples: Samples) -> Result<Self> {
        let stride = channels.count();
        let pixels = width.saturating_mul(height);
        require((1..=MAX_PIXELS).contains(&pixels), "size", || {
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
            let row_starts = || (0..size[1]).map(|row| row.min(height - 1) * width);
            let pixels =
                || row_starts().flat_map(|start| (0..size[0]).map(move |column| start + column.min(width - 1)));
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

    /// Poisoning is ignored: a panic in an editing callback leaves some pixels changed and all of them valid.
    pub(crate) fn planes(&self) -> RwLockReadGuard<'_, Vec<Samples>> {
        self.planes.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `change` on the planes, while no worker reads them.
    pub(super) fn edit<T>(&self, change: impl FnOnce(&mut Vec<Samples>) -> T) -> T {
        change(&mut self.planes.write().unwrap_or_else(PoisonError::into_inner))
    }
}
