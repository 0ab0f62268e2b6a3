//! Refuses an image by its header, before its pixels take any memory.

use std::io::Cursor;

use image::{ImageFormat, ImageReader};

use crate::source::MAX_PIXELS;

/// The most memory that one decoded image may take. Larger worlds use tiles.
pub(super) const MAX_IMAGE_BYTES: usize = 2 << 30;

/// Columns and rows; `None` if the header is damaged, which is left to the format's reader.
pub(super) fn size_in_header(bytes: &[u8], format: ImageFormat) -> Option<[usize; 2]> {
    let (width, height) = match format {
        ImageFormat::Tiff => tiff::decoder::Decoder::new(Cursor::new(bytes)).ok()?.dimensions().ok()?,
        ImageFormat::OpenExr => {
            let metadata = exr::meta::MetaData::read_from_buffered(Cursor::new(bytes), false).ok()?;
            let size = metadata.headers.first()?.shared_attributes.display_window.size;
            return Some([size.width(), size.height()]);
        }
        ImageFormat::Dds => {
            /// After the signature come the header's length, its flags, the height and the width.
            const SIZE_AT: usize = 12;
            let [height, width] = *bytes.get(SIZE_AT..)?.as_chunks().0.first_chunk()?;
            (u32::from_le_bytes(width), u32::from_le_bytes(height))
        }
        _ => {
            let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
            reader.no_limits();
            reader.into_dimensions().ok()?
        }
    };
    Some([width as usize, height as usize])
}

/// `most_side` is the most pixels along an edge, where the image's use sets such a limit.
pub(super) fn check([width, height]: [usize; 2], most_side: Option<usize>) -> Result<(), String> {
    match most_side {
        Some(most) if width.max(height) > most => {
            Err(format!("{width}×{height} pixels cannot be used here; scale it to at most {most}×{most}"))
        }
        _ if width.saturating_mul(height) > MAX_PIXELS => Err(too_large([width, height])),
        _ => Ok(()),
    }
}

/// Says that an image is past the limits of any.
pub(super) fn too_large([width, height]: [usize; 2]) -> String {
    let (side, gibibytes) = (MAX_PIXELS.isqrt(), MAX_IMAGE_BYTES >> 30);
    format!(
        "{width}×{height} pixels cannot be one image, which has at most as many as {side}×{side} and takes at most \
         {gibibytes} GiB; split it into tiles"
    )
}
