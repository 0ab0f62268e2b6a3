//! TIFF and GeoTIFF, with the sample types that elevation data comes in.

use std::io::Cursor;

use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::image::{Image, MOST_BYTES, channels_of};
use crate::source::Samples;

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    let describe = |error: tiff::TiffError| error.to_string();
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (MOST_BYTES, MOST_BYTES);
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(describe)?.with_limits(limits);
    let (width, height) = decoder.dimensions().map_err(describe)?;
    let stored = match decoder.colortype().map_err(describe)? {
        ColorType::Gray(8 | 16 | 32 | 64) => 1,
        ColorType::GrayA(8 | 16 | 32 | 64) => 2,
        ColorType::RGB(8 | 16 | 32 | 64) => 3,
        ColorType::RGBA(8 | 16 | 32 | 64) => 4,
        ColorType::Multiband { bit_depth: 8 | 16 | 32 | 64, num_samples: count @ 1.. } => usize::from(count),
        other => return Err(format!("its pixels are {other:?}, not grey or RGB of 8 bits or more")),
    };
    let mut buffer = DecodingResult::U8(Vec::new());
    let planar = decoder.read_image_to_buffer(&mut buffer).map_err(describe)?.planes > 1;
    fn floats<T>(values: Vec<T>, convert: impl Fn(T) -> f32) -> Samples {
        Samples::F32(values.into_iter().map(convert).collect())
    }
    let (mut samples, integer_scale) = match buffer {
        DecodingResult::U8(values) => (Samples::U8(values), None),
        DecodingResult::U16(values) => (Samples::U16(values), None),
        DecodingResult::F32(values) => (Samples::F32(values), None),
        DecodingResult::F16(values) => (floats(values, f32::from), None),
        DecodingResult::F64(values) => (floats(values, |value| value as f32), None),
        DecodingResult::I8(values) => (floats(values, f32::from), Some(i8::MAX.into())),
        DecodingResult::I16(values) => (floats(values, f32::from), Some(i16::MAX.into())),
        DecodingResult::I32(values) => (floats(values, |value| value as f32), Some(i32::MAX as f32)),
        DecodingResult::U32(values) => (floats(values, |value| value as f32), Some(u32::MAX as f32)),
        DecodingResult::I64(values) => (floats(values, |value| value as f32), Some(i64::MAX as f32)),
        DecodingResult::U64(values) => (floats(values, |value| value as f32), Some(u64::MAX as f32)),
    };
    let (pixels, channels) = (width as usize * height as usize, channels_of(stored));
    if samples.len() != pixels * stored {
        return Err("its pixels do not fill it".into());
    } else if planar || stored > 4 {
        let [per_pixel, per_channel] = if planar { [1, pixels] } else { [stored, 1] };
        samples = samples.pick(
            (0..pixels)
                .flat_map(|pixel| (0..channels.count()).map(move |channel| pixel * per_pixel + channel * per_channel)),
        );
    }
    let no_data =
        decoder.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim_matches(['\0', ' ']).parse().ok());
    Ok(Image { integer_scale, no_data, ..Image::new([width as usize, height as usize], channels, samples, "TIFF") })
}
