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
mod geotiff;
mod limits;
mod picture;
mod raw;
mod raw_guess;
mod raw_layout;
mod raw_signs;
mod roughness;
mod tiff;
mod tiff_blocks;
mod tiff_jpeg;
mod tiff_meaning;
mod tiff_tags;

use std::path::Path;

pub(super) use self::exr::NamedChannels;
pub(super) use decoded::{Image, Palette, Spacing, is_colour};
pub(super) use geotiff::FOOT;
use image::ImageFormat;
pub(super) use picture::Picture;
pub(super) use raw_guess::RawReading;
pub(super) use raw_layout::{RawOptions, RawType};
pub(super) use roughness::{Grid, NOISY};

use super::paths;
use crate::base::{Error, ErrorKind, Result};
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
    /// The first and the last of the bits of each sample that are wanted.
    pub(super) bits: Option<[u32; 2]>,
    /// The sample that marks a void, in place of the one that the file names.
    pub(super) no_data: Option<f64>,
    /// The most pixels along an edge, where the image's use sets such a limit.
    pub(super) most_side: Option<usize>,
}

impl Decoding {
    /// For an image that is colours to look at.
    pub(super) fn of_picture() -> Self {
        Self { palette: Some(Palette::Colors), ..Self::default() }
    }

    /// `path` names it in an error, and tells RAW data.
    pub(super) fn decode(&self, bytes: &[u8], path: &Path) -> Result<Image> {
        paths::refuse_lfs_pointer(bytes, path)?;
        let mut image = if self.raw.apply_to(path) {
            // An image may be named as RAW data is, but RAW data can also begin like an image by chance.
            let by_content = signature_of(bytes).and_then(|_| self.decode_by_content(bytes, path).ok());
            by_content.map_or_else(|| self.raw.decode(bytes, path, self.bits.is_some()), Ok)?
        } else {
            self.decode_by_content(bytes, path)?
        };
        limits::check(image.size, self.most_side).map_err(|cause| Self::too_large(path, cause))?;
        if let Some(bits) = self.bits {
            image.pick_bits(bits).map_err(|cause| paths::undecodable(path, cause))?;
        }
        image.no_data = self.no_data.or(image.no_data);
        match &self.channels {
            NamedChannels::One(name) if signature_of(bytes) != Some(ImageFormat::OpenExr) => {
                let cause = format!("it has no channel \"{name}\", since only an EXR names them; use r, g, b or a");
                Err(paths::undecodable(path, cause))
            }
            _ => Ok(image),
        }
    }

    fn too_large(path: &Path, cause: String) -> Error {
        Error::invalid("", format!("{}: {cause}", path.display()))
    }

    /// Whether an error says that an image is sound but of the wrong size, and not that it is missing or damaged.
    pub(super) fn is_too_large(error: &Error) -> bool {
        error.kind() == ErrorKind::Invalid
    }

    fn decode_by_content(&self, bytes: &[u8], path: &Path) -> Result<Image> {
        let format = signature_of(bytes);
        // TGA has no signature, so a header that is not one by its name may be anything.
        let likely_format = format.or((paths::extension_of(path) == "tga").then_some(ImageFormat::Tga));
        if let Some(size) = likely_format.and_then(|format| limits::size_in_header(bytes, format)) {
            limits::check(size, self.most_side).map_err(|cause| Self::too_large(path, cause))?;
        }
        let decoded = match format {
            Some(ImageFormat::Tiff) => tiff::decode(bytes, self.palette, self.bits.is_some()),
            Some(ImageFormat::OpenExr) => exr::decode(bytes, &self.channels, self.bits.is_some()),
            Some(ImageFormat::Dds) => dds::decode(bytes),
            Some(ImageFormat::Png) => common::decode_png(bytes, self.palette),
            Some(format @ (ImageFormat::Jpeg | ImageFormat::Bmp | ImageFormat::WebP)) => common::decode(bytes, format),
            _ if ascii_grid::is_one(bytes) => ascii_grid::decode(bytes),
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
