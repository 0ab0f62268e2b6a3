//! Images as data. The content decides the format, not the name; only RAW data has nothing but its name to go by.
//!
//! Each format's reader gives an [`Image`], or the cause of its failure as text. [`Decoding::decode`] adds the file and
//! the cure.

mod ascii_grid;
mod common;
mod dds;
mod decoded;
mod exr;
mod foreign;
mod picture;
mod raw;
mod raw_guess;
mod raw_layout;
mod raw_signs;
mod roughness;
mod tiff;
mod tiff_blocks;
mod tiff_meaning;
mod tiff_tags;

use std::path::Path;

pub(super) use self::exr::NamedChannels;
pub(super) use decoded::{Image, Palette, Spacing, is_colour};
use image::ImageFormat;
pub(super) use picture::Picture;
pub(super) use raw_guess::RawReading;
pub(super) use raw_layout::{RawOptions, RawType};
pub(super) use roughness::{Grid, NOISY};

use super::paths;
use crate::base::Result;
use crate::source::Raster;

/// How a BigTIFF begins, in each byte order. The `image` crate does not recognise them.
const BIG_TIFF_SIGNATURES: [&[u8]; 2] = [b"II\x2b\0", b"MM\0\x2b"];

/// Reads a PNG, JPEG, TIFF, EXR, WebP, DDS, BMP or TGA image, an ESRI grid or square RAW data, at its full precision.
pub fn load_raster(path: impl AsRef<Path>) -> Result<Raster> {
    let path = path.as_ref();
    Decoding::default().decode(&paths::read_file(path)?, path)?.into_mask()
}

/// What a world file says about how to decode an image.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Decoding {
    pub(super) raw: RawOptions,
    pub(super) channels: NamedChannels,
    /// Without it, a PNG's palette gives colours, and a TIFF's gives indices unless it is grey.
    pub(super) palette: Option<Palette>,
}

impl Decoding {
    /// For an image that is colours to look at.
    pub(super) fn of_picture() -> Self {
        Self { palette: Some(Palette::Colors), ..Self::default() }
    }

    /// `path` names it in an error, and tells RAW data.
    pub(super) fn decode(&self, bytes: &[u8], path: &Path) -> Result<Image> {
        paths::refuse_lfs_pointer(bytes, path)?;
        let image = if self.raw.apply_to(path) {
            // An image may be named as RAW data is, but RAW data can also begin like an image by chance.
            let by_content = signature_of(bytes).and_then(|_| self.decode_by_content(bytes, path).ok());
            by_content.map_or_else(|| self.raw.decode(bytes, path), Ok)?
        } else {
            self.decode_by_content(bytes, path)?
        };
        match &self.channels {
            NamedChannels::One(name) if signature_of(bytes) != Some(ImageFormat::OpenExr) => {
                let cause = format!("it has no channel \"{name}\", since only an EXR names them; use r, g, b or a");
                Err(paths::undecodable(path, cause))
            }
            _ => Ok(image),
        }
    }

    fn decode_by_content(&self, bytes: &[u8], path: &Path) -> Result<Image> {
        let decoded = match signature_of(bytes) {
            Some(ImageFormat::Tiff) => tiff::decode(bytes, self.palette),
            Some(ImageFormat::OpenExr) => exr::decode(bytes, &self.channels),
            Some(ImageFormat::Dds) => dds::decode(bytes),
            Some(ImageFormat::Png) => common::decode_png(bytes, self.palette),
            Some(format @ (ImageFormat::Jpeg | ImageFormat::Bmp | ImageFormat::WebP)) => common::decode(bytes, format),
            _ if ascii_grid::is_one(bytes) => ascii_grid::decode(bytes),
            // TGA has no signature.
            _ => {
                let unknown = |_| paths::undecodable(path, foreign::describe(bytes, path));
                return common::decode(bytes, ImageFormat::Tga).map_err(unknown);
            }
        };
        decoded.map_err(|cause| {
            let has_cure = cause.contains(';');
            paths::undecodable(path, if has_cure { cause } else { cause + "; save it again as a PNG, TIFF or EXR" })
        })
    }
}

fn signature_of(bytes: &[u8]) -> Option<ImageFormat> {
    let is_big_tiff = BIG_TIFF_SIGNATURES.iter().any(|signature| bytes.starts_with(signature));
    if is_big_tiff { Some(ImageFormat::Tiff) } else { image::guess_format(bytes).ok() }
}
