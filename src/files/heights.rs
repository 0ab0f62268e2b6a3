//! From a file's bytes to heights: RAW data, voids, and the mistakes that people make with them.

use std::path::Path;

use super::image::{self, Image};
use super::paths;
use crate::base::{Error, Result};
use crate::source::{Channels, Raster, Samples};

/// The heights of an integer image that has no `height_range`.
const DEFAULT_RANGE: [f32; 2] = [0.0, 60.0];
/// What survey data marks voids with.
const VOID: f32 = -32_768.0;

/// The keys that say how to read a heightmap.
#[derive(Clone, Copy, Default)]
pub(super) struct HeightFormat {
    pub(super) height_range: Option<[f32; 2]>,
    pub(super) raw_size: Option<[u32; 2]>,
    pub(super) big_endian: bool,
    pub(super) no_data: Option<f64>,
}

pub(super) struct Heights {
    image: Image,
    /// `None` if the samples are metres.
    pub(super) range: Option<[f32; 2]>,
    /// If it is RAW data that would be much smoother with its bytes the other way round.
    looks_swapped: bool,
}

impl HeightFormat {
    pub(super) fn decode(&self, bytes: &[u8], path: &Path) -> Result<Heights> {
        let width = match paths::extension_of(path).as_str() {
            "r16" | "raw" => Some(2),
            "r32" => Some(4),
            _ => None,
        };
        let signed = image::has_signature(bytes);
        let (image, looks_swapped) = match (width, (signed || width.is_none()).then(|| image::decode(bytes, path))) {
            (_, Some(Ok(image))) => (image, false),
            // RAW data can begin like an image by chance.
            (Some(width), _) => self.decode_raw(bytes, width, path)?,
            (None, failure) => {
                return Err(failure
                    .and_then(Result::err)
                    .unwrap_or_else(|| paths::undecodable(path, "it is no image")));
            }
        };
        let range = self.height_range.or((!matches!(image.samples, Samples::F32(_))).then_some(DEFAULT_RANGE));
        Ok(Heights { image: Image { no_data: self.no_data.or(image.no_data), ..image }, range, looks_swapped })
    }

    fn decode_raw(&self, bytes: &[u8], width: usize, path: &Path) -> Result<(Image, bool)> {
        let (count, name) = (bytes.len() / width, path.display());
        let size = self.raw_size.map_or([count.isqrt(); 2], |size| size.map(|samples| samples as usize));
        if size[0].checked_mul(size[1]).and_then(|samples| samples.checked_mul(width)) != Some(bytes.len())
            || count == 0
        {
            let found = format!(
                "{name} has {} bytes, which is {} samples of {} bits",
                bytes.len(),
                bytes.len() as f64 / width as f64,
                width * 8
            );
            return Err(Error::invalid(
                "",
                match self.raw_size {
                    Some([columns, rows]) => format!("{found}, not {columns}×{rows}; correct raw_size"),
                    None => format!("{found} and fits no square; give raw_size = [columns, rows]"),
                },
            ));
        }
        let read = |big: bool| match width {
            2 => Samples::U16(
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&pair| if big { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) })
                    .collect(),
            ),
            _ => Samples::F32(
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&four| if big { f32::from_be_bytes(four) } else { f32::from_le_bytes(four) })
                    .collect(),
            ),
        };
        let samples = read(self.big_endian);
        let looks_swapped = roughness(&samples) > 4.0 * roughness(&read(!self.big_endian)) + 0.02;
        Ok((Image::new(size, Channels::Grey, samples, "RAW"), looks_swapped))
    }
}

/// The mean step between neighbours, as a share of all the heights. Nonsense counts as the largest step.
fn roughness(samples: &Samples) -> f32 {
    let count = samples.len().min(1 << 20);
    let plausible =
        |index: usize| Some(samples.get(index)).filter(|value| *value == 0.0 || (1e-12..1e6).contains(&value.abs()));
    let (low, high) = (0..count)
        .filter_map(plausible)
        .fold((f32::MAX, f32::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let step = |index: usize| {
        plausible(index).zip(plausible(index - 1)).map_or(1.0, |(a, b)| (a - b).abs() / (high - low).max(1e-9))
    };
    (1..count).map(step).sum::<f32>() / count as f32
}

impl Heights {
    fn first_channel(&self) -> impl Iterator<Item = f32> + '_ {
        (0..self.image.samples.len()).step_by(self.image.channels.count()).map(|index| self.image.samples.get(index))
    }

    fn is_tagged(&self, value: f32) -> bool {
        // Tags are often a float's decimal digits cut short.
        self.image
            .no_data
            .is_some_and(|void| (f64::from(value) - void).abs() <= void.abs() * 1e-6 || (void < -1e30 && value < -1e30))
    }

    pub(super) fn describe(&self) -> String {
        self.image.describe()
    }

    pub(super) fn looks_swapped(&self) -> bool {
        self.looks_swapped
    }

    /// What is probably a mistake, with its cure.
    pub(super) fn warnings(&self, format: &HeightFormat) -> Vec<String> {
        let is_float = matches!(self.image.samples, Samples::F32(_));
        let heights =
            || self.first_channel().filter(|&value| !self.is_tagged(value) && value != VOID && value.is_finite());
        let (low, high) = heights().fold((f32::MAX, f32::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let voids = self.first_channel().filter(|&value| value == VOID && !self.is_tagged(value)).count();
        let other_order = if format.big_endian { "little" } else { "big" };
        let findings = [
            (
                self.range.is_none() && low < high && low >= -0.01 && high <= 1.01,
                "holds floats from 0 to 1, which are read as metres and come out flat; give height_range = [low, high]"
                    .into(),
            ),
            (
                !is_float && format.height_range.is_none(),
                format!("holds integers and has no height_range, so {DEFAULT_RANGE:?} is used; give your own"),
            ),
            (
                matches!(self.image.samples, Samples::U8(_)),
                "has only 8 bits, so slopes will be terraced; export it with 16 bits or as floats".into(),
            ),
            (
                voids > 0,
                format!("has {voids} samples of -32768, which are taken for voids; say so with no_data = -32768"),
            ),
            (
                !is_float
                    && format
                        .no_data
                        .is_some_and(|void| !(0.0..=self.image.samples.full_scale().into()).contains(&void)),
                format!(
                    "holds whole numbers from 0 to {}, so no_data matches nothing; give one of those",
                    self.image.samples.full_scale()
                ),
            ),
            (
                self.looks_swapped,
                format!("is rough as noise and smooth with its bytes swapped; set byte_order = \"{other_order}\""),
            ),
        ];
        let doubts = self.image.warnings.iter().map(|&doubt| doubt.into());
        findings.into_iter().filter_map(|(found, message)| found.then_some(message)).chain(doubts).collect()
    }

    /// The first channel, with NaN for voids.
    pub(super) fn into_raster(mut self) -> Result<Raster> {
        let is_void = |value: f32| self.is_tagged(value) || value == VOID || value.is_infinite();
        if self.first_channel().any(is_void) {
            let scale = self.image.samples.full_scale();
            let values =
                self.first_channel().map(|value| if is_void(value) { f32::NAN } else { value / scale }).collect();
            (self.image.samples, self.image.channels) = (Samples::F32(values), Channels::Grey);
        }
        if self.range.is_some() {
            self.image.normalise();
        }
        self.image.into_raster()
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
