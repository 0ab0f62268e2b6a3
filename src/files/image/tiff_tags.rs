//! Reads a TIFF's tags, and names the numbers that the format gives to their values.

use std::io::Cursor;

use tiff::decoder::Decoder;
use tiff::tags::Tag;

pub(super) type Reader<'a> = Decoder<Cursor<&'a [u8]>>;

/// A tag's numbers; none if the file lacks it.
pub(super) fn numbers(reader: &mut Reader<'_>, tag: Tag) -> Result<Vec<u64>, String> {
    reader.find_tag_unsigned_vec(tag).map(Option::unwrap_or_default).map_err(|error| error.to_string())
}

/// A tag that is one number, or the same number for each channel.
pub(super) fn number(reader: &mut Reader<'_>, tag: Tag, default: u64) -> Result<u64, String> {
    match numbers(reader, tag)?[..] {
        [] => Ok(default),
        [first, ref rest @ ..] if rest.iter().all(|&other| other == first) => Ok(first),
        _ => Err(format!("its channels differ in {tag:?}")),
    }
}

/// `Compression`: how a block's bytes are packed.
pub(super) mod compression {
    pub(crate) const NONE: u64 = 1;
    pub(crate) const LZW: u64 = 5;
    pub(crate) const JPEG: u64 = 7;
    pub(crate) const DEFLATE: u64 = 8;
    pub(crate) const OLD_DEFLATE: u64 = 32_946;
    pub(crate) const PACK_BITS: u64 = 32_773;
    pub(crate) const ZSTD: u64 = 50_000;

    /// What one that is not read is called.
    pub(crate) fn name_of(number: u64) -> String {
        match number {
            2..=4 => "CCITT fax".into(),
            6 => "old-style JPEG".into(),
            34_712 => "JPEG 2000".into(),
            34_887 => "LERC".into(),
            34_925 => "LZMA".into(),
            50_001 => "WebP".into(),
            50_002 | 52_546 => "JPEG XL".into(),
            other => format!("number {other}"),
        }
    }
}

/// `Predictor`: what was done to each row so that it would pack better.
pub(super) mod predictor {
    pub(crate) const NONE: u64 = 1;
    /// Each sample is stored as its difference from the pixel before.
    pub(crate) const HORIZONTAL: u64 = 2;
    /// The highest bytes of all the samples come first, and each byte is stored as a difference.
    pub(crate) const FLOATING_POINT: u64 = 3;
}

/// `SampleFormat`: the type of number that a sample is.
pub(super) mod sample_format {
    pub(crate) const UNSIGNED: u64 = 1;
    pub(crate) const SIGNED: u64 = 2;
    pub(crate) const FLOAT: u64 = 3;
    pub(crate) const UNDEFINED: u64 = 4;
}

/// `PhotometricInterpretation`: the colour model.
pub(super) mod photometric {
    pub(crate) const WHITE_IS_ZERO: u64 = 0;
    pub(crate) const BLACK_IS_ZERO: u64 = 1;
    pub(crate) const RGB: u64 = 2;
    pub(crate) const PALETTE: u64 = 3;
    pub(crate) const MASK: u64 = 4;
    pub(crate) const YCBCR: u64 = 6;
}

/// `PlanarConfiguration`: how the channels are arranged.
pub(super) mod planar_configuration {
    /// A block holds every channel of its pixels.
    pub(crate) const INTERLEAVED: u64 = 1;
    /// Each channel has blocks of its own.
    pub(crate) const PLANAR: u64 = 2;
}

/// `Orientation`: which corner the first pixel is.
pub(super) mod orientation {
    pub(crate) const TOP_LEFT: u64 = 1;
}

/// `ExtraSamples`: what a channel past the colours is.
pub(super) mod extra_samples {
    /// Anything but an alpha.
    pub(crate) const UNSPECIFIED: u64 = 0;
    /// An alpha that the colours have been multiplied by.
    pub(crate) const ASSOCIATED_ALPHA: u64 = 1;
}

/// The bits of `NewSubfileType`: what a page is for.
pub(super) mod subfile_type {
    /// A smaller copy of another page.
    pub(crate) const OVERVIEW: u64 = 1;
    /// It is 0 where another page has no data.
    pub(crate) const MASK: u64 = 4;
}

/// `FillOrder`: which end of a byte its first bit is at.
pub(super) mod fill_order {
    pub(crate) const LOWEST_FIRST: u64 = 2;
}
