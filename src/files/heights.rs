//! From a file's bytes to heights: their range, their voids, and the mistakes that people make with them.
//!
//! A void is a sample with no data, which becomes a hole in the ground.

use std::path::Path;

use super::image::{self, Image};
use super::raw::{RawImage, RawType};
use crate::base::Result;
use crate::source::{Channels, Raster, Samples};

/// The heights of an integer image that has no `height_range`.
const DEFAULT_RANGE: [f32; 2] = [0.0, 60.0];
/// What survey data marks voids with, often without saying so.
const SURVEY_VOID: f32 = -32_768.0;
/// The share by which a sample may differ from `no_data`, which is often a float's decimal digits cut short.
const NO_DATA_TOLERANCE: f64 = 1e-6;
/// Everything below this stands for the lowest float, which programs write in many ways.
const HUGE_NEGATIVE: f64 = -1e30;
/// Floats that all lie in here were probably meant as shares of a range, not as metres.
const ABOUT_ZERO_TO_ONE: [f32; 2] = [-0.01, 1.01];

/// The keys that say how to read a heightmap.
#[derive(Clone, Copy, Default)]
pub(super) struct HeightFormat {
    pub(super) height_range: Option<[f32; 2]>,
    pub(super) raw_size: Option<[u32; 2]>,
    pub(super) big_endian: bool,
    pub(super) no_data: Option<f64>,
}

/// An image whose first channel is heights.
pub(super) struct Heights {
    image: Image,
    /// The heights of 0 and of full scale; `None` if the samples are metres.
    pub(super) range: Option<[f32; 2]>,
    /// Whether it is RAW data that would be much smoother with its bytes the other way round.
    pub(super) looks_swapped: bool,
}

impl HeightFormat {
    pub(super) fn decode(&self, bytes: &[u8], path: &Path) -> Result<Heights> {
        let Some(raw_type) = RawType::of(path) else {
            return Ok(self.heights_of(image::decode(bytes, path)?));
        };
        // An image may be named as RAW data is, but RAW data can also begin like an image by chance.
        if image::has_signature(bytes)
            && let Ok(image) = image::decode(bytes, path)
        {
            return Ok(self.heights_of(image));
        }
        let RawImage { image, looks_swapped } = raw_type.decode(bytes, self.raw_size, self.big_endian, path)?;
        Ok(Heights { looks_swapped, ..self.heights_of(image) })
    }

    fn heights_of(&self, mut image: Image) -> Heights {
        image.no_data = self.no_data.or(image.no_data);
        let default_range = if matches!(image.samples, Samples::F32(_)) { None } else { Some(DEFAULT_RANGE) };
        Heights { image, range: self.height_range.or(default_range), looks_swapped: false }
    }
}

impl Heights {
    /// What the file was read as.
    pub(super) fn describe(&self) -> String {
        self.image.describe()
    }

    /// What is probably a mistake, with its cure. Each is worded to follow the file's name.
    pub(super) fn warnings(&self, format: &HeightFormat) -> Vec<String> {
        let is_integer = !matches!(self.image.samples, Samples::F32(_));
        let mut warnings = Vec::new();
        if self.range.is_none() && self.looks_normalised() {
            let warning =
                "holds floats from 0 to 1, which are read as metres and come out flat; give height_range = [low, high]";
            warnings.push(warning.into());
        }
        if is_integer && format.height_range.is_none() {
            warnings
                .push(format!("holds integers and has no height_range, so {DEFAULT_RANGE:?} is used; give your own"));
        }
        if matches!(self.image.samples, Samples::U8(_)) {
            warnings.push("has only 8 bits, so slopes will be terraced; export it with 16 bits or as floats".into());
        }
        let voids = self.samples().filter(|&value| value == SURVEY_VOID && !self.is_no_data(value)).count();
        if voids > 0 {
            warnings.push(format!(
                "has {voids} samples of -32768, which are taken for voids; say so with no_data = -32768"
            ));
        }
        let full_scale = self.image.samples.full_scale();
        if is_integer && format.no_data.is_some_and(|void| !(0.0..=f64::from(full_scale)).contains(&void)) {
            warnings.push(format!(
                "holds whole numbers from 0 to {full_scale}, so no_data matches nothing; give one of those"
            ));
        }
        if self.looks_swapped {
            let other_order = if format.big_endian { "little" } else { "big" };
            warnings.push(format!(
                "is rough as noise and smooth with its bytes swapped; set byte_order = \"{other_order}\""
            ));
        }
        warnings.extend(self.image.warnings.iter().map(|&warning| warning.into()));
        warnings
    }

    /// A raster whose first channel is the heights, with NaN for voids.
    pub(super) fn into_raster(mut self) -> Result<Raster> {
        // Only floats can hold NaN.
        if self.samples().any(|value| self.is_void(value)) {
            let full_scale = self.image.samples.full_scale();
            let values = self.samples().map(|value| if self.is_void(value) { f32::NAN } else { value / full_scale });
            self.image.samples = Samples::F32(values.collect());
            self.image.channels = Channels::Grey;
        }
        if self.range.is_some() {
            self.image.normalise();
        }
        self.image.into_raster()
    }

    fn samples(&self) -> impl Iterator<Item = f32> + '_ {
        self.image.channel(0)
    }

    /// Whether the sample is the one that the world file or the image names as `no_data`.
    fn is_no_data(&self, value: f32) -> bool {
        let Some(no_data) = self.image.no_data else { return false };
        let is_close = (f64::from(value) - no_data).abs() <= no_data.abs() * NO_DATA_TOLERANCE;
        let both_are_huge = no_data < HUGE_NEGATIVE && value < HUGE_NEGATIVE as f32;
        is_close || both_are_huge
    }

    /// Whether the sample has to be made NaN.
    fn is_void(&self, value: f32) -> bool {
        self.is_no_data(value) || value == SURVEY_VOID || value.is_infinite()
    }

    /// Whether the heights vary, but only from about 0 to 1.
    fn looks_normalised(&self) -> bool {
        let heights = self.samples().filter(|&value| !self.is_void(value) && !value.is_nan());
        let (low, high) = heights.fold((f32::MAX, f32::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let [least, most] = ABOUT_ZERO_TO_ONE;
        least <= low && low < high && high <= most
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_raw_bytes_give_heights_of_the_right_size_or_an_error(
            bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(0xff), Just(0x7f)], 0..80),
            raw_size in prop::option::of([prop_oneof![0..6u32, Just(u32::MAX)], prop_oneof![0..6u32, Just(1 << 31)]]),
            (name, width) in prop::sample::select(vec![("a.r16", 2), ("a.r32", 4)]),
            big_endian: bool,
        ) {
            let format = HeightFormat { raw_size, big_endian, ..Default::default() };
            let count = bytes.len() / width;
            let [columns, rows] = raw_size.map_or([count.isqrt() as u128; 2], |size| size.map(u128::from));
            let fits = count > 0 && columns * rows * width as u128 == bytes.len() as u128;
            let heights = format.decode(&bytes, Path::new(name));
            prop_assert_eq!(heights.is_ok(), fits);
            if let Ok(heights) = heights {
                heights.warnings(&format);
                prop_assert_eq!(heights.into_raster().unwrap().size(), [columns.max(2) as usize, rows.max(2) as usize]);
            }
        }
    }
}
