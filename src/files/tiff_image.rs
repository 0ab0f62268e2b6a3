//! TIFF and GeoTIFF, with the sample types that elevation data comes in.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use super::image::{Image, channels_of, zeros};
use super::tiff_blocks::Coding;
use crate::source::Samples;

const GDAL_METADATA: Tag = Tag::Unknown(42_112);
const JPEG: u64 = 7;

type Reader<'a> = Decoder<Cursor<&'a [u8]>>;

fn numbers(reader: &mut Reader<'_>, tag: Tag) -> Result<Vec<u64>, String> {
    reader.find_tag_unsigned_vec(tag).map(Option::unwrap_or_default).map_err(|error| error.to_string())
}

/// A tag that is one number, or the same number for each channel.
fn number(reader: &mut Reader<'_>, tag: Tag, default: u64) -> Result<u64, String> {
    match numbers(reader, tag)?[..] {
        [] => Ok(default),
        [first, ref rest @ ..] if rest.iter().all(|&other| other == first) => Ok(first),
        _ => Err(format!("its channels differ in {tag:?}")),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Unsigned,
    /// Unsigned, with 0 for white.
    Negative,
    Signed,
    Float,
}

impl Kind {
    fn value(self, sample: u64, bits: u32) -> f32 {
        let unused = 64 - bits;
        match (self, bits) {
            (Self::Unsigned, _) => (sample << unused >> unused) as f32,
            (Self::Negative, _) => (!sample << unused >> unused) as f32,
            (Self::Signed, _) => ((sample << unused) as i64 >> unused) as f32,
            (Self::Float, 16) => exr::prelude::f16::from_bits(sample as u16).to_f32(),
            (Self::Float, 32) => f32::from_bits(sample as u32),
            (Self::Float, _) => f64::from_bits(sample) as f32,
        }
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    let reader = &mut Decoder::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let (bits, model) = (number(reader, Tag::BitsPerSample, 1)?, number(reader, Tag::PhotometricInterpretation, 1)?);
    let kind = match (number(reader, Tag::SampleFormat, 1)?, bits, model) {
        (1 | 4, 8 | 16 | 32 | 64, 0) => Kind::Negative,
        (1 | 4, 8 | 16 | 32 | 64, 1 | 2) => Kind::Unsigned,
        (2, 8 | 16 | 32 | 64, 0..=2) => Kind::Signed,
        (3, 16 | 32 | 64, 0..=2) => Kind::Float,
        _ => return Err("its pixels are not grey or RGB of 8, 16, 32 or 64 bits".into()),
    };
    let (width, height) = reader.dimensions().map_err(|error| error.to_string())?;
    let channels = channels_of(number(reader, Tag::SamplesPerPixel, 1)? as usize);
    let shape = [width as usize, height as usize, channels.count()];
    let (samples, integer_scale) = match (kind, bits) {
        (Kind::Unsigned | Kind::Negative, 8) => (Samples::U8(zeros(shape)?), None),
        (Kind::Unsigned | Kind::Negative, 16) => (Samples::U16(zeros(shape)?), None),
        (Kind::Float, _) => (Samples::F32(zeros(shape)?), None),
        _ => (Samples::F32(zeros(shape)?), Some((u64::MAX >> (64 - bits + u64::from(kind == Kind::Signed))) as f32)),
    };
    let mut image = Image { integer_scale, ..Image::new([shape[0], shape[1]], channels, samples, "TIFF") };
    image.no_data =
        reader.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim_matches(['\0', ' ']).parse().ok());
    image.doubts = doubts(reader);
    if number(reader, Tag::Compression, 1)? != JPEG {
        read_blocks(reader, bytes, kind, bits as u32, &mut image)?;
    } else if number(reader, Tag::PlanarConfiguration, 1)? == 1
        && let Ok(DecodingResult::U8(values)) = reader.read_image()
        && values.len() == image.samples.len()
    {
        image.samples = Samples::U8(values);
    } else {
        return Err("its JPEG data cannot be read".into());
    }
    Ok(image)
}

fn read_blocks(reader: &mut Reader<'_>, bytes: &[u8], kind: Kind, bits: u32, image: &mut Image) -> Result<(), String> {
    let ([width, height], kept) = (image.size, image.channels.count());
    let is_tiled = !numbers(reader, Tag::TileOffsets)?.is_empty();
    let [offsets, lengths, rows] = if is_tiled {
        [Tag::TileOffsets, Tag::TileByteCounts, Tag::TileLength]
    } else {
        [Tag::StripOffsets, Tag::StripByteCounts, Tag::RowsPerStrip]
    };
    let block_width = if is_tiled { number(reader, Tag::TileWidth, 0)? as usize } else { width }.max(1);
    let block_height = (number(reader, rows, u32::MAX.into())? as usize).max(1);
    let (stored, is_planar) =
        (number(reader, Tag::SamplesPerPixel, 1)? as usize, number(reader, Tag::PlanarConfiguration, 1)? == 2);
    let coding = Coding {
        compression: number(reader, Tag::Compression, 1)?,
        predictor: number(reader, Tag::Predictor, 1)?,
        big_endian: bytes.starts_with(b"MM"),
        sample_bytes: bits as usize / 8,
        stride: if is_planar { 1 } else { stored.max(1) },
    };
    let mut blocks = numbers(reader, offsets)?.into_iter().zip(numbers(reader, lengths)?);
    let (row_bytes, mut samples) = (block_width.saturating_mul(coding.stride * coding.sample_bytes), Vec::new());
    let corners =
        (0..height).step_by(block_height).flat_map(|top| (0..width).step_by(block_width).map(move |left| (left, top)));
    for (plane, (left, top)) in
        (0..if is_planar { kept } else { 1 }).flat_map(|plane| corners.clone().map(move |corner| (plane, corner)))
    {
        let (offset, length) = blocks.next().ok_or("some of its strips or tiles are missing")?;
        let (columns, rows) = (block_width.min(width - left), block_height.min(height - top));
        let size = Some(row_bytes.saturating_mul(rows))
            .filter(|&size| size <= super::image::MOST_BYTES)
            .ok_or("its tiles are too large")?;
        let packed = bytes.get(offset as usize..).unwrap_or_default();
        // A sparse GeoTIFF leaves out the blocks that hold no data.
        let mut block =
            if length == 0 { Vec::new() } else { coding.unpack(&packed[..packed.len().min(length as usize)], size)? };
        let mut lines = block.chunks_exact_mut(row_bytes);
        for row in top..top + rows {
            samples.clear();
            lines.next().into_iter().for_each(|line| coding.read_row(line, &mut samples));
            for (column, channel) in
                (0..columns).flat_map(|column| (0..coding.stride.min(kept)).map(move |channel| (column, channel)))
            {
                let value = samples.get(column * coding.stride + channel).map(|&sample| kind.value(sample, bits));
                let value = value.unwrap_or(image.no_data.unwrap_or(0.0) as f32);
                image.samples.set((row * width + left + column) * kept + plane + channel, value);
            }
        }
    }
    Ok(())
}

/// The tags that some programs apply and others, like this one, do not.
fn doubts(reader: &mut Reader<'_>) -> Vec<&'static str> {
    let metadata = reader.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let differs = |role: &str, plain: f64| {
        let mut values =
            metadata.split(role).skip(1).filter_map(|rest| rest.split(['>', '<']).nth(1)?.trim().parse::<f64>().ok());
        values.any(|value| value != plain)
    };
    let findings = [
        (
            number(reader, Tag::Orientation, 1).is_ok_and(|orientation| orientation > 1),
            "has an orientation tag, which is ignored; save it with its rows in order",
        ),
        (
            differs("role=\"scale\"", 1.0) || differs("role=\"offset\"", 0.0),
            "has a GDAL scale or offset, which is ignored; apply it with `gdal_translate -unscale -ot Float32`",
        ),
    ];
    findings.into_iter().filter_map(|(found, doubt)| found.then_some(doubt)).collect()
}
