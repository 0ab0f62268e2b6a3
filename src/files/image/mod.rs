//! Images as data. The content decides the format, not the name.
//!
//! Each format's reader gives an [`Image`], or the cause of its failure as text. [`decode`] adds the file and the cure.

mod common;
mod decoded;
mod exr;
mod tiff;
mod tiff_blocks;
mod tiff_tags;

use std::path::Path;

pub(super) use decoded::{Image, is_colour};
use image::ImageFormat;

use super::paths;
use crate::base::Result;
use crate::source::Raster;

/// How a BigTIFF begins, in each byte order. The `image` crate does not recognise them.
const BIG_TIFF_SIGNATURES: [&[u8]; 2] = [b"II\x2b\0", b"MM\0\x2b"];

/// Reads a PNG, JPEG, TIFF, EXR, BMP or TGA image, at its full precision.
pub fn load_raster(path: impl AsRef<Path>) -> Result<Raster> {
    let path = path.as_ref();
    decode(&paths::read_file(path)?, path)?.into_mask()
}

/// Whether the bytes begin as some format of image does.
pub(super) fn has_signature(bytes: &[u8]) -> bool {
    image::guess_format(bytes).is_ok()
}

/// Decodes an image of any supported format. `path` is only for naming it in an error.
pub(super) fn decode(bytes: &[u8], path: &Path) -> Result<Image> {
    paths::refuse_lfs_pointer(bytes, path)?;
    let is_big_tiff = BIG_TIFF_SIGNATURES.iter().any(|signature| bytes.starts_with(signature));
    let format = if is_big_tiff { Some(ImageFormat::Tiff) } else { image::guess_format(bytes).ok() };
    let decoded = match format {
        Some(ImageFormat::Tiff) => tiff::decode(bytes),
        Some(ImageFormat::OpenExr) => exr::decode(bytes),
        Some(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Bmp)) => common::decode(bytes, format),
        // TGA has no signature.
        _ => common::decode(bytes, ImageFormat::Tga)
            .map_err(|_| "it is no PNG, JPEG, TIFF, EXR, BMP or TGA image".into()),
    };
    decoded.map_err(|cause| paths::undecodable(path, format!("{cause}; save it again as a PNG, TIFF or EXR")))
}
