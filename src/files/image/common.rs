//! PNG, JPEG, WebP, BMP and TGA, which the `image` crate reads.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, ImageResult, Limits};

use super::decoded::{Image, Palette, channels_of, packed_samples, zeroed_samples};
use super::limits::{MAX_IMAGE_BYTES, size_in_header, too_large};
use crate::source::{Channels, Samples};

/// The name of the chunk that holds a WebP's pixels, if they are exact.
const LOSSLESS_WEBP: &[u8] = b"VP8L";

pub(super) fn decode(bytes: &[u8], format: ImageFormat) -> Result<Image, String> {
    let (decoded, orientation) =
        read(bytes, format).map_err(|error| match (&error, size_in_header(bytes, format)) {
            (ImageError::Limits(_), Some(size)) => too_large(size),
            _ => error.to_string(),
        })?;
    let size = [decoded.width() as usize, decoded.height() as usize];
    let channels = channels_of(decoded.color().channel_count().into());
    let samples = match decoded.as_flat_samples_u16() {
        Some(wide) => Samples::U16(wide.samples.to_vec()),
        None => Samples::U8(decoded.into_bytes()),
    };
    let mut image = Image::new(size, channels, samples, &format!("{format:?}").to_uppercase());
    let is_lossless_webp = || bytes.windows(LOSSLESS_WEBP.len()).any(|word| word == LOSSLESS_WEBP);
    image.is_lossy = format == ImageFormat::Jpeg || (format == ImageFormat::WebP && !is_lossless_webp());
    image.is_turned = orientation != Orientation::NoTransforms;
    Ok(image)
}

fn read(bytes: &[u8], format: ImageFormat) -> ImageResult<(DynamicImage, Orientation)> {
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_IMAGE_BYTES as u64);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits.clone());
    let mut decoder = reader.into_decoder()?;
    limits.reserve(decoder.total_bytes())?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    Ok((DynamicImage::from_decoder(decoder)?, orientation))
}

/// The `image` crate only gives a palette's colours, and stretches greys of under 8 bits. Indices need neither.
pub(super) fn decode_png(bytes: &[u8], palette: Option<Palette>) -> Result<Image, String> {
    let decoder = png::Decoder::new_with_limits(Cursor::new(bytes), png::Limits { bytes: MAX_IMAGE_BYTES });
    let mut reader = decoder.read_info().map_err(|error| error.to_string())?;
    let png::Info { width, height, color_type, bit_depth, .. } = *reader.info();
    let has_palette = color_type == png::ColorType::Indexed;
    let bits = bit_depth as u32;
    if palette != Some(Palette::Indices) || !(has_palette || bits < u8::BITS) {
        return Ok(Image { palette: has_palette.then_some(Palette::Colors), ..decode(bytes, ImageFormat::Png)? });
    }

    let size = [width as usize, height as usize];
    let mut indices = zeroed_samples::<u8>(size, Channels::Grey)?;
    let mut packed = indices.clone();
    let frame = reader.next_frame(&mut packed).map_err(|error| error.to_string())?;
    for (row, packed) in indices.chunks_exact_mut(size[0]).zip(packed.chunks(frame.line_size.max(1))) {
        row.iter_mut().zip(packed_samples(packed, bits)).for_each(|(index, stored)| *index = stored);
    }
    Ok(Image { palette: Some(Palette::Indices), ..Image::new(size, Channels::Grey, Samples::U8(indices), "PNG") })
}
