//! TIFF and GeoTIFF, with the sample types that elevation data comes in.
//!
//! The pixels are stored in blocks that are packed one by one: strips of whole rows, or tiles.

use std::io::Cursor;

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::decoded::{Image, Palette, channels_of, zeroed_samples};
use super::limits::MAX_IMAGE_BYTES;
use super::tiff_blocks::{BlockCoding, DAMAGED};
use super::tiff_jpeg::JpegBlocks;
use super::tiff_tags::{
    Reader, compression, fill_order, number, numbers, photometric, planar_configuration, predictor, sample_format,
    subfile_type,
};
use super::{geotiff, tiff_meaning};
use crate::files::warning::FileWarning;
use crate::source::Samples;

/// How a big-endian file begins.
const BIG_ENDIAN_MARK: &[u8] = b"MM";
/// No more pages than this are looked at.
const MOST_PAGES: usize = 64;

/// With `keeps_bits`, each sample has the bits of the stored number, not its value.
pub(super) fn decode(bytes: &[u8], palette: Option<Palette>, keeps_bits: bool) -> Result<Image, String> {
    let reader = &mut Decoder::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let sample_type = SampleType::read(reader)?;
    let sample_type = if keeps_bits { sample_type.as_bits()? } else { sample_type };
    let mut image = read_page(reader, bytes, sample_type)?;
    tiff_meaning::apply_palette(reader, &mut image, sample_type.bits, palette)?;
    geotiff::read(reader, &mut image);
    tiff_meaning::note_tags(reader, &mut image);
    read_later_pages(reader, bytes, &mut image);
    Ok(image)
}

fn read_page(reader: &mut Reader<'_>, file: &[u8], sample_type: SampleType) -> Result<Image, String> {
    let mut image = blank_image(reader, sample_type)?;
    if let Ok(text) = reader.get_tag_ascii_string(Tag::GdalNodata) {
        image.no_data = text.trim_matches(['\0', ' ']).parse().ok();
    }
    let blocks = Blocks::locate(reader, file, sample_type, &image)?;
    image.is_lossy = blocks.jpeg.is_some();
    blocks.copy_into(&mut image)?;
    Ok(image)
}

/// Takes the image's voids from its mask, if it has one. Smaller copies are skipped, and any other page is warned of.
fn read_later_pages(reader: &mut Reader<'_>, file: &[u8], image: &mut Image) {
    let mut has_unread_page = false;
    for _ in 0..MOST_PAGES {
        if !reader.more_images() || reader.next_image().is_err() {
            break;
        }
        let kind = number(reader, Tag::NewSubfileType, 0).unwrap_or(0);
        let has_same_size =
            reader.dimensions().is_ok_and(|(width, height)| [width as usize, height as usize] == image.size);
        if kind == subfile_type::MASK && has_same_size {
            let mask = SampleType::read(reader).and_then(|sample_type| read_page(reader, file, sample_type));
            image.masked_out = mask.ok().map(|mask| mask.channel(0).map(|value| value == 0.0).collect());
            has_unread_page |= image.masked_out.is_none();
        } else {
            has_unread_page |= kind & subfile_type::OVERVIEW == 0;
        }
    }
    let text = "has more pages or a mask, and only its first page is read; save each as its own file";
    image.warnings.extend(has_unread_page.then(|| FileWarning::new(text)));
}

/// What number the bits of a sample stand for.
#[derive(Clone, Copy)]
struct SampleType {
    kind: NumberKind,
    bits: u32,
}

#[derive(Clone, Copy)]
enum NumberKind {
    Unsigned,
    /// Unsigned, with 0 for white.
    Inverted,
    Signed,
    Float,
}

impl SampleType {
    fn read(reader: &mut Reader<'_>) -> Result<Self, String> {
        use photometric::{BLACK_IS_ZERO, PALETTE, RGB, WHITE_IS_ZERO};
        use sample_format::{FLOAT, SIGNED, UNDEFINED, UNSIGNED};
        let bits = number(reader, Tag::BitsPerSample, 1)?;
        let is_jpeg = number(reader, Tag::Compression, compression::NONE)? == compression::JPEG;
        let colour_model = match number(reader, Tag::PhotometricInterpretation, BLACK_IS_ZERO)? {
            photometric::YCBCR if is_jpeg => RGB,
            photometric::MASK => BLACK_IS_ZERO,
            other => other,
        };
        let format = number(reader, Tag::SampleFormat, UNSIGNED)?;
        let kind = match (format, bits, colour_model) {
            (UNSIGNED | UNDEFINED, 1 | 2 | 4 | 8 | 16, PALETTE) => NumberKind::Unsigned,
            (UNSIGNED | UNDEFINED, 1 | 2 | 4 | 8 | 16 | 32 | 64, WHITE_IS_ZERO) => NumberKind::Inverted,
            (UNSIGNED | UNDEFINED, 1 | 2 | 4 | 8 | 16 | 32 | 64, BLACK_IS_ZERO | RGB) => NumberKind::Unsigned,
            (SIGNED, 8 | 16 | 32 | 64, WHITE_IS_ZERO | BLACK_IS_ZERO | RGB) => NumberKind::Signed,
            (FLOAT, 16 | 32 | 64, WHITE_IS_ZERO | BLACK_IS_ZERO | RGB) => NumberKind::Float,
            (_, _, WHITE_IS_ZERO | BLACK_IS_ZERO | RGB | PALETTE) => {
                return Err(format!(
                    "its samples of {bits} bits are not read; convert it with `magick IN -depth 16 OUT.png`"
                ));
            }
            _ => return Err("it is in CMYK, YCbCr or Lab; convert it with `magick IN -colorspace sRGB OUT.png`".into()),
        };
        Ok(Self { kind, bits: bits as u32 })
    }

    /// The type that holds the same bits unchanged.
    fn as_bits(self) -> Result<Self, String> {
        match self.bits {
            ..=16 => Ok(Self { kind: NumberKind::Unsigned, ..self }),
            32 => Ok(Self { kind: NumberKind::Float, ..self }),
            _ => Err("bits are picked only from samples of up to 32; save it with those".into()),
        }
    }

    /// The greatest value, if it is an integer.
    fn integer_max(self) -> Option<u64> {
        let all_ones = u64::MAX >> (u64::BITS - self.bits);
        match self.kind {
            NumberKind::Unsigned | NumberKind::Inverted => Some(all_ones),
            NumberKind::Signed => Some(all_ones >> 1),
            NumberKind::Float => None,
        }
    }

    /// The number in the low bits of `sample`.
    fn value(self, sample: u64) -> f32 {
        let unused = u64::BITS - self.bits;
        match (self.kind, self.bits) {
            (NumberKind::Unsigned, _) => (sample << unused >> unused) as f32,
            (NumberKind::Inverted, _) => (!sample << unused >> unused) as f32,
            (NumberKind::Signed, _) => ((sample << unused) as i64 >> unused) as f32,
            (NumberKind::Float, 16) => exr::prelude::f16::from_bits(sample as u16).to_f32(),
            (NumberKind::Float, 32) => f32::from_bits(sample as u32),
            (NumberKind::Float, _) => f64::from_bits(sample) as f32,
        }
    }
}

/// An image of zeros, of the file's size and of a type that holds its samples.
fn blank_image(reader: &mut Reader<'_>, sample_type: SampleType) -> Result<Image, String> {
    let (width, height) = reader.dimensions().map_err(|error| error.to_string())?;
    let size = [width as usize, height as usize];
    let channels = channels_of(number(reader, Tag::SamplesPerPixel, 1)? as usize);
    let samples = match (sample_type.kind, sample_type.bits) {
        (NumberKind::Unsigned | NumberKind::Inverted, ..=8) => Samples::U8(zeroed_samples(size, channels)?),
        (NumberKind::Unsigned | NumberKind::Inverted, 16) => Samples::U16(zeroed_samples(size, channels)?),
        _ => Samples::F32(zeroed_samples(size, channels)?),
    };
    let mut image = Image::new(size, channels, samples, "TIFF");
    if matches!(image.samples, Samples::F32(_)) {
        image.integer_scale = sample_type.integer_max().map(|max| max as f32);
    }
    Ok(image)
}

/// A file's strips or tiles. They are listed row by row, and in a planar file one channel after another.
struct Blocks<'a> {
    file: &'a [u8],
    /// Where in the file each block starts.
    offsets: Vec<u64>,
    /// The packed bytes in each.
    lengths: Vec<u64>,
    /// The columns of a whole block. Those at the image's edges may overhang it.
    width: usize,
    /// The rows of a whole block.
    height: usize,
    is_planar: bool,
    coding: BlockCoding,
    jpeg: Option<JpegBlocks>,
    sample_type: SampleType,
}

/// Where in the image a block belongs.
#[derive(Clone, Copy)]
struct BlockOrigin {
    left: usize,
    top: usize,
    first_channel: usize,
}

impl<'a> Blocks<'a> {
    fn locate(reader: &mut Reader<'_>, file: &'a [u8], sample_type: SampleType, image: &Image) -> Result<Self, String> {
        let is_tiled = !numbers(reader, Tag::TileOffsets)?.is_empty();
        let [offsets_tag, lengths_tag, height_tag] = if is_tiled {
            [Tag::TileOffsets, Tag::TileByteCounts, Tag::TileLength]
        } else {
            [Tag::StripOffsets, Tag::StripByteCounts, Tag::RowsPerStrip]
        };
        let width = if is_tiled { number(reader, Tag::TileWidth, 0)? as usize } else { image.size[0] };
        let height = number(reader, height_tag, u32::MAX.into())? as usize;
        let stored_channels = number(reader, Tag::SamplesPerPixel, 1)? as usize;
        let arrangement = number(reader, Tag::PlanarConfiguration, planar_configuration::INTERLEAVED)?;
        let is_planar = arrangement == planar_configuration::PLANAR;
        let coding = BlockCoding {
            compression: number(reader, Tag::Compression, compression::NONE)?,
            predictor: number(reader, Tag::Predictor, predictor::NONE)?,
            big_endian: file.starts_with(BIG_ENDIAN_MARK),
            has_reversed_bits: number(reader, Tag::FillOrder, 0).is_ok_and(|order| order == fill_order::LOWEST_FIRST),
            sample_bits: sample_type.bits,
            channels: if is_planar { 1 } else { stored_channels.max(1) },
        };
        let jpeg = (coding.compression == compression::JPEG).then(|| JpegBlocks {
            tables: reader.get_tag_u8_vec(Tag::JPEGTables).unwrap_or_default(),
            is_ycbcr: !is_planar && number(reader, Tag::PhotometricInterpretation, 0) == Ok(photometric::YCBCR),
        });
        Ok(Self {
            jpeg,
            file,
            offsets: numbers(reader, offsets_tag)?,
            lengths: numbers(reader, lengths_tag)?,
            width: width.max(1),
            height: height.max(1),
            is_planar,
            coding,
            sample_type,
        })
    }

    fn copy_into(&self, image: &mut Image) -> Result<(), String> {
        let [width, height] = image.size;
        let planes = if self.is_planar { image.channels.count() } else { 1 };
        let mut extents = self.offsets.iter().zip(&self.lengths);
        for first_channel in 0..planes {
            for top in (0..height).step_by(self.height) {
                for left in (0..width).step_by(self.width) {
                    let (&offset, &length) = extents.next().ok_or("some of its strips or tiles are missing")?;
                    self.copy_block(offset as usize, length as usize, BlockOrigin { left, top, first_channel }, image)?;
                }
            }
        }
        Ok(())
    }

    fn copy_block(&self, offset: usize, length: usize, origin: BlockOrigin, image: &mut Image) -> Result<(), String> {
        let BlockOrigin { left, top, first_channel } = origin;
        let [width, height] = image.size;
        let columns = self.width.min(width - left);
        let rows = self.height.min(height - top);

        // Unpack the rows that are inside the image. A sparse GeoTIFF leaves out the blocks that hold no data.
        let pixel_bits = self.coding.channels * self.coding.sample_bits as usize;
        let row_bytes = self.width.saturating_mul(pixel_bits).div_ceil(u8::BITS as usize);
        let size = row_bytes.saturating_mul(rows);
        if size > MAX_IMAGE_BYTES {
            return Err("its tiles are too large".into());
        }
        let rest = self.file.get(offset..).unwrap_or_default();
        let packed = &rest[..rest.len().min(length)];
        let mut unpacked = match &self.jpeg {
            _ if length == 0 => Vec::new(),
            Some(jpeg) => {
                let most_rows = self.height.min(MAX_IMAGE_BYTES / row_bytes);
                let samples = jpeg.unpack(packed, [self.width, most_rows], self.coding.channels);
                samples.filter(|samples| samples.len() >= size).ok_or(DAMAGED)?
            }
            None => self.coding.unpack(packed, size)?,
        };

        // Copy the channels that the image keeps. A block that was left out has no samples, and is all void.
        let kept_channels = image.channels.count();
        let void = image.no_data.unwrap_or(0.0) as f32;
        let mut unpacked_rows = unpacked.chunks_exact_mut(row_bytes);
        let mut samples = Vec::new();
        for row in top..top + rows {
            if let Some(bytes) = unpacked_rows.next() {
                self.coding.read_row(bytes, &mut samples);
            }
            for column in 0..columns {
                let pixel = row * width + left + column;
                for channel in 0..self.coding.channels.min(kept_channels) {
                    let sample = samples.get(column * self.coding.channels + channel);
                    let value = sample.map_or(void, |&sample| self.sample_type.value(sample));
                    image.samples.set(pixel * kept_channels + first_channel + channel, value);
                }
            }
        }
        Ok(())
    }
}
