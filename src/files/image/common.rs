//! PNG, JPEG, BMP and TGA, which the `image` crate reads.

use std::io::Cursor;

use image::{ImageFormat, ImageReader, Limits};

use super::decoded::{Image, MAX_IMAGE_BYTES, channels_of};
use crate::source::Samples;

pub(super) fn decode(bytes: &[u8], format: ImageFormat) -> Result<Image, String> {
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_IMAGE_BYTES as u64);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    let decoded = reader.decode().map_err(|error| error.to_string())?;

    let size = [decoded.width() as usize, decoded.height() as usize];
    let channels = channels_of(decoded.color().channel_count().into());
    let samples = match decoded.as_flat_samples_u16() {
        Some(wide) => Samples::U16(wide.samples.to_vec()),
        None => Samples::U8(decoded.into_bytes()),
    };
    Ok(Image::new(size, channels, samples, &format!("{format:?}").to_uppercase()))
}
