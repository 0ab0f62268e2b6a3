//! RAW heightmaps: bare samples, with no header to give their size or byte order.

use std::path::Path;

use super::image::Image;
use super::paths;
use crate::base::{Error, Result};
use crate::source::{Channels, Samples};

/// The samples whose roughness is measured. More would only take longer.
const MEASURED_SAMPLES: usize = 1 << 20;
/// The magnitudes that a height other than 0 may have. Swapping a float's bytes tends to leave them.
const PLAUSIBLE_MAGNITUDES: std::ops::Range<f32> = 1e-12..1e6;
/// Bytes look swapped if that makes the data this many times rougher, and [`ROUGHNESS_MARGIN`] more.
const ROUGHNESS_FACTOR: f32 = 4.0;
const ROUGHNESS_MARGIN: f32 = 0.02;

/// The type of a RAW file's samples.
#[derive(Clone, Copy)]
pub(super) enum RawType {
    U16,
    F32,
}

/// RAW data, decoded.
pub(super) struct RawImage {
    pub(super) image: Image,
    /// Whether it would be much smoother with its bytes the other way round.
    pub(super) looks_swapped: bool,
}

impl RawType {
    /// `None` if the extension is not one of RAW data.
    pub(super) fn of(path: &Path) -> Option<Self> {
        match paths::extension_of(path).as_str() {
            "r16" | "raw" => Some(Self::U16),
            "r32" => Some(Self::F32),
            _ => None,
        }
    }

    /// `size` is the columns and rows; without it, the data must be square.
    pub(super) fn decode(
        self,
        bytes: &[u8],
        size: Option<[u32; 2]>,
        big_endian: bool,
        path: &Path,
    ) -> Result<RawImage> {
        let size = self.fit_size(bytes.len(), size, path)?;
        let samples = self.samples(bytes, big_endian);
        let other_roughness = roughness(&self.samples(bytes, !big_endian));
        let looks_swapped = roughness(&samples) > ROUGHNESS_FACTOR * other_roughness + ROUGHNESS_MARGIN;
        Ok(RawImage { image: Image::new(size, Channels::Grey, samples, "RAW"), looks_swapped })
    }

    fn sample_bytes(self) -> usize {
        match self {
            Self::U16 => size_of::<u16>(),
            Self::F32 => size_of::<f32>(),
        }
    }

    /// The given size or a square, if a file of `length` bytes fills it exactly.
    fn fit_size(self, length: usize, given: Option<[u32; 2]>, path: &Path) -> Result<[usize; 2]> {
        let count = length / self.sample_bytes();
        let [columns, rows] = given.map_or([count.isqrt(); 2], |size| size.map(|samples| samples as usize));
        let needed = columns.checked_mul(rows).and_then(|samples| samples.checked_mul(self.sample_bytes()));
        if count > 0 && needed == Some(length) {
            return Ok([columns, rows]);
        }
        let samples = length as f64 / self.sample_bytes() as f64;
        let bits = self.sample_bytes() * 8;
        let found = format!("{} has {length} bytes, which is {samples} samples of {bits} bits", path.display());
        let message = match given {
            Some(_) => format!("{found}, not {columns}×{rows}; correct raw_size"),
            None => format!("{found} and fits no square; give raw_size = [columns, rows]"),
        };
        Err(Error::invalid("", message))
    }

    fn samples(self, bytes: &[u8], big_endian: bool) -> Samples {
        fn convert<T, const N: usize>(bytes: &[u8], from_bytes: impl Fn([u8; N]) -> T) -> Vec<T> {
            bytes.as_chunks().0.iter().copied().map(from_bytes).collect()
        }
        match self {
            Self::U16 if big_endian => Samples::U16(convert(bytes, u16::from_be_bytes)),
            Self::U16 => Samples::U16(convert(bytes, u16::from_le_bytes)),
            Self::F32 if big_endian => Samples::F32(convert(bytes, f32::from_be_bytes)),
            Self::F32 => Samples::F32(convert(bytes, f32::from_le_bytes)),
        }
    }
}

/// The mean step between neighbours, as a share of all the heights. Nonsense counts as the largest step.
fn roughness(samples: &Samples) -> f32 {
    let count = samples.len().min(MEASURED_SAMPLES);
    let plausible_at = |index: usize| {
        let value = samples.get(index);
        (value == 0.0 || PLAUSIBLE_MAGNITUDES.contains(&value.abs())).then_some(value)
    };
    let low = (0..count).filter_map(plausible_at).fold(f32::MAX, f32::min);
    let high = (0..count).filter_map(plausible_at).fold(f32::MIN, f32::max);
    let span = (high - low).max(1e-9);
    let step_to = |index: usize| match (plausible_at(index - 1), plausible_at(index)) {
        (Some(before), Some(here)) => (here - before).abs() / span,
        _ => 1.0,
    };
    (1..count).map(step_to).sum::<f32>() / count as f32
}
