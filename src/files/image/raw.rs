//! RAW data: bare samples, with no header to give their size, type or byte order.

use std::path::Path;

use glam::DVec2;

use super::decoded::{Image, Spacing};
use super::raw_guess::{self, RawReading};
use super::raw_layout::{RawLayout, RawOptions, RawType};
use crate::base::{Error, Result};
use crate::files::geo::{Crs, Georeference};
use crate::files::paths;

/// The extensions of RAW data, each with the type that it means, if it means one.
const EXTENSIONS: [(&str, Option<RawType>); 6] = [
    ("raw", None),
    ("r8", Some(RawType::U8)),
    ("r16", Some(RawType::U16)),
    ("r32", Some(RawType::F32)),
    ("f32", Some(RawType::F32)),
    (SRTM, Some(RawType::I16)),
];
/// The shuttle's survey: big-endian metres over a degree of latitude and longitude.
const SRTM: &str = "hgt";

impl RawOptions {
    /// Whether the file is RAW data, unless its content says otherwise.
    pub(crate) fn apply_to(&self, path: &Path) -> bool {
        self.sample_type.is_some() || EXTENSIONS.iter().any(|(extension, _)| paths::extension_of(path) == *extension)
    }

    /// The same, with the type and channels of this image, so that other tiles are read as it was.
    pub(crate) fn like(self, image: &Image) -> Self {
        let Some(RawReading { layout, .. }) = image.raw else { return self };
        Self { sample_type: Some(layout.sample_type), channels: Some(layout.channels), ..self }
    }

    /// The same, for a companion of the file that they describe.
    pub(crate) fn for_other_channels(self) -> Self {
        Self { channels: None, ..self }
    }

    /// With `keeps_bits`, each sample has the bits of the stored number, not its value.
    pub(super) fn decode(&self, data: &[u8], path: &Path, keeps_bits: bool) -> Result<Image> {
        let extension = paths::extension_of(path);
        let by_extension = EXTENSIONS.iter().find(|(name, _)| *name == extension).and_then(|&(_, meant)| meant);
        let big_endian = self.big_endian.unwrap_or(extension == SRTM);
        let known = Self { sample_type: self.sample_type.or(by_extension), big_endian: Some(big_endian), ..*self };
        let Some(reading) = raw_guess::choose(&known, data) else { return Err(known.misfit(data, path)) };

        let sample_type = match reading.layout.sample_type {
            RawType::I16 | RawType::F16 if keeps_bits => RawType::U16,
            RawType::U32 | RawType::I32 if keeps_bits => RawType::F32,
            stored => stored,
        };
        let layout = RawLayout { sample_type, ..reading.layout };
        let mut image = Image::of_raw(&layout, data).map_err(|cause| paths::undecodable(path, cause))?;
        image.raw = Some(reading);
        // Packed bits never look smooth.
        image.warnings = if keeps_bits { Vec::new() } else { reading.warnings() };
        if extension == SRTM {
            image.no_data = Some(i16::MIN.into());
            image.spacing = Spacing::Degrees;
            image.georeference = srtm_place(path, image.size);
        }
        Ok(image)
    }

    fn misfit(&self, data: &[u8], path: &Path) -> Error {
        let length = data.len();
        let sample_type = self.sample_type.unwrap_or(RawType::U16);
        let samples = length as f64 / sample_type.bytes() as f64;
        let bits = sample_type.bytes() * 8;
        let found = format!("{} has {length} bytes, which is {samples} samples of {bits} bits", path.display());
        let cure = match self.size {
            Some([columns, rows]) => format!(", not {columns}×{rows}; correct raw_size, raw_type or raw_channels"),
            None => " and fits no square; give raw_size = [columns, rows], and raw_type if it is another".into(),
        };
        let hint = raw_guess::likely_oblong(self, data).map(|RawLayout { size, sample_type, .. }| {
            format!(". It looks like raw_size = {size:?} and raw_type = \"{}\"", sample_type.name())
        });
        Error::invalid("", found + &cure + &hint.unwrap_or_default())
    }
}

/// A tile is named for its corner in the south-west, as in `N37W114.hgt`. Its outer samples lie on whole degrees.
fn srtm_place(path: &Path, size: [usize; 2]) -> Option<Georeference> {
    let name = path.file_name()?.to_str()?.to_uppercase();
    let degrees = |text: &str, positive: char, negative: char| -> Option<f64> {
        let parse = |digits: &str| digits.parse::<u8>().ok().map(f64::from);
        text.strip_prefix(positive).and_then(parse).or_else(|| Some(-parse(text.strip_prefix(negative)?)?))
    };
    let (latitude, longitude) = name.get(.."N37W114".len())?.split_at_checked("N37".len())?;
    let north_west = DVec2::new(degrees(longitude, 'E', 'W')?, degrees(latitude, 'N', 'S')? + 1.0);
    let cell = DVec2::from(size.map(|samples| (samples as f64 - 1.0).recip()));
    Georeference::north_up(north_west + cell * DVec2::new(-0.5, 0.5), cell, Crs::LONGITUDE_LATITUDE, size)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::settings::Choice;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_bytes_give_an_image_of_the_right_size_or_an_error(
            bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(0xff), Just(0x7f)], 0..300),
            size in prop::option::of([prop_oneof![0..12u32, Just(u32::MAX)], prop_oneof![0..12u32, Just(1 << 31)]]),
            sample_type in prop::sample::select(RawType::VARIANTS),
            channels in 1..=4usize,
            big_endian: Option<bool>,
        ) {
            let pixel_bytes = sample_type.bytes() * channels;
            let count = bytes.len() / pixel_bytes;
            let [columns, rows] = size.map_or([count.isqrt() as u128; 2], |size| size.map(u128::from));
            let fits = count > 0 && columns * rows * pixel_bytes as u128 == bytes.len() as u128;
            let keys = RawOptions { sample_type: Some(sample_type), channels: Some(channels), size, big_endian };
            let decoded = keys.decode(&bytes, Path::new("a.raw"), false).ok().map(|image| image.size);
            prop_assert_eq!(decoded, fits.then_some([columns as usize, rows as usize]));

            let untyped = RawOptions { size, big_endian, ..RawOptions::default() };
            if let Ok(guessed) = untyped.decode(&bytes, Path::new("a.raw"), false) {
                prop_assert_eq!(guessed.raw.unwrap().layout.bytes(), Some(bytes.len()));
            }
        }
    }
}
