//! Images as data. The content decides the format, not the name.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageFormat};

use super::{paths, tiff_image};
use crate::base::Result;
use crate::source::{Channels, Raster, Samples};

/// The most memory that one decoded image may take. Larger worlds use tiles.
pub(super) const MOST_BYTES: usize = 2 << 30;

pub(super) struct Image {
    pub(super) size: [usize; 2],
    pub(super) channels: Channels,
    pub(super) samples: Samples,
    pub(super) format: String,
    /// For wide or signed integers, which are held as floats: their full scale.
    pub(super) integer_scale: Option<f32>,
    pub(super) no_data: Option<f64>,
}

impl Image {
    pub(super) fn new(size: [usize; 2], channels: Channels, samples: Samples, format: &str) -> Self {
        Self { size, channels, samples, format: format.into(), integer_scale: None, no_data: None }
    }

    pub(super) fn decode(bytes: &[u8], path: &Path) -> Result<Self> {
        let decoded = match (image::guess_format(bytes), bytes) {
            (Ok(ImageFormat::Tiff), _) | (_, [b'I', b'I', 43, 0, ..] | [b'M', b'M', 0, 43, ..]) => {
                tiff_image::decode(bytes)
            }
            (Ok(ImageFormat::OpenExr), _) => decode_exr(bytes),
            (Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Bmp)), _) => decode_common(bytes, format),
            _ if bytes.starts_with(b"version https://git-lfs") => {
                return Err(paths::undecodable(path, "it is a Git LFS pointer; run `git lfs pull`"));
            }
            // TGA has no signature.
            _ => decode_common(bytes, ImageFormat::Tga)
                .map_err(|_| "it is no PNG, JPEG, TIFF, EXR, BMP or TGA image".into()),
        };
        decoded.map_err(|cause| paths::undecodable(path, format!("{cause}; save it again as a PNG, TIFF or EXR")))
    }

    /// What it was read as, with the range of each channel.
    pub(super) fn describe(&self) -> String {
        let depth = match (&self.samples, self.integer_scale) {
            (Samples::U8(_), _) => "8-bit",
            (Samples::U16(_), _) => "16-bit",
            (_, Some(_)) => "integer",
            _ => "float",
        };
        let names: &[_] = if self.channels.count() < 3 { &["grey", "a"] } else { &["r", "g", "b", "a"] };
        let ranges = names.iter().take(self.channels.count()).enumerate().map(|(channel, name)| {
            let values =
                || (channel..self.samples.len()).step_by(self.channels.count()).map(|index| self.samples.get(index));
            format!("{name} {}..{}", values().fold(f32::INFINITY, f32::min), values().fold(f32::NEG_INFINITY, f32::max))
        });
        format!(
            "{}, {}×{}, {depth}, {}",
            self.format,
            self.size[0],
            self.size[1],
            ranges.collect::<Vec<_>>().join(", ")
        )
    }

    /// Makes full scale 1 in integers that are held as floats.
    pub(super) fn normalise(&mut self) {
        if let (Samples::F32(values), Some(scale)) = (&mut self.samples, self.integer_scale.take()) {
            values.iter_mut().for_each(|value| *value /= scale);
        }
    }

    pub(super) fn into_raster(self) -> Result<Raster> {
        Raster::new(self.size[0], self.size[1], self.channels, self.samples)
    }

    pub(super) fn into_mask(mut self) -> Result<Raster> {
        self.normalise();
        self.into_raster()
    }

    pub(super) fn to_rgba8(&self) -> Vec<u8> {
        use crate::source::Channel;
        let (stride, scale) = (self.channels.count(), 255.0 / self.integer_scale.unwrap_or(self.samples.full_scale()));
        let pixel = |first: usize| {
            Channel::ALL.map(|channel| {
                self.channels.position(channel).map_or(255, |at| (self.samples.get(first + at) * scale).round() as u8)
            })
        };
        (0..self.samples.len()).step_by(stride).flat_map(pixel).collect()
    }
}

pub(super) fn channels_of(count: usize) -> Channels {
    [Channels::Grey, Channels::GreyAlpha, Channels::Rgb, Channels::Rgba][count.clamp(1, 4) - 1]
}

fn decode_common(bytes: &[u8], format: ImageFormat) -> Result<Image, String> {
    let mut reader = image::ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MOST_BYTES as u64);
    reader.limits(limits);
    let decoded: DynamicImage = reader.decode().map_err(|error| error.to_string())?;
    let (size, channels) =
        ([decoded.width() as usize, decoded.height() as usize], channels_of(decoded.color().channel_count().into()));
    let samples = match decoded.as_flat_samples_u16() {
        Some(wide) => Samples::U16(wide.samples.to_vec()),
        None => Samples::U8(decoded.into_bytes()),
    };
    Ok(Image::new(size, channels, samples, &format!("{format:?}").to_uppercase()))
}

fn decode_exr(bytes: &[u8]) -> Result<Image, String> {
    use exr::prelude::{MetaData, ReadChannels, ReadLayers};
    let headers = MetaData::read_from_buffered(Cursor::new(bytes), false).map_err(|error| error.to_string())?.headers;
    if headers.iter().any(|header| {
        header.layer_size.0.saturating_mul(header.layer_size.1).saturating_mul(header.channels.list.len() * 4)
            > MOST_BYTES
    }) {
        return Err("it is too large for one image".into());
    }
    let reader = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes();
    let layer = reader.from_buffered(Cursor::new(bytes)).map_err(|error| error.to_string())?.layer_data;
    let list = &layer.channel_data.list;
    let named = |name: &str| {
        list.iter().find(|channel| {
            channel.name.to_string().rsplit('.').next().is_some_and(|last| last.eq_ignore_ascii_case(name))
        })
    };
    let mut chosen: Vec<_> = ["R", "G", "B"].into_iter().filter_map(named).collect();
    if chosen.len() < 3 {
        chosen = named("Y").or(named("R")).or(list.last()).into_iter().collect();
    }
    chosen.extend(named("A").filter(|_| list.len() > 1));
    let pixels = layer.size.area();
    if chosen.is_empty() || chosen.iter().any(|channel| channel.sample_data.len() != pixels) {
        return Err("its channels are missing or subsampled".into());
    }
    let values = (0..pixels)
        .flat_map(|pixel| chosen.iter().map(move |channel| channel.sample_data.value_by_flat_index(pixel).to_f32()));
    Ok(Image::new([layer.size.0, layer.size.1], channels_of(chosen.len()), Samples::F32(values.collect()), "EXR"))
}

/// Reads a PNG, JPEG, TIFF, EXR, BMP or TGA image, at its full precision.
pub fn load_raster(path: impl AsRef<Path>) -> Result<Raster> {
    let path = path.as_ref();
    Image::decode(&paths::read_from_disk(path).map_err(|error| paths::unreadable(path, &error))?, path)?.into_mask()
}
