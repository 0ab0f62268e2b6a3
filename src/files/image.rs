//! Images as data. The content decides the format, not the name.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageFormat};

use super::{exr_image, paths, tiff_image};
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
    /// What the file says that is not acted on, each with its cure.
    pub(super) doubts: Vec<&'static str>,
}

impl Image {
    pub(super) fn new(size: [usize; 2], channels: Channels, samples: Samples, format: &str) -> Self {
        Self { size, channels, samples, format: format.into(), integer_scale: None, no_data: None, doubts: Vec::new() }
    }

    pub(super) fn decode(bytes: &[u8], path: &Path) -> Result<Self> {
        paths::refuse_pointer(bytes, path)?;
        let decoded = match (image::guess_format(bytes), bytes) {
            (Ok(ImageFormat::Tiff), _) | (_, [b'I', b'I', 43, 0, ..] | [b'M', b'M', 0, 43, ..]) => {
                tiff_image::decode(bytes)
            }
            (Ok(ImageFormat::OpenExr), _) => exr_image::decode(bytes),
            (Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Bmp)), _) => decode_common(bytes, format),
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

    /// What is probably a mistake in a mask, with its cure.
    pub(super) fn mask_warnings(&self) -> impl Iterator<Item = &'static str> {
        let grows_on_voids =
            self.no_data.is_some_and(|void| void > 0.0 && self.samples.iter().any(|value| value == void as f32));
        let voids =
            grows_on_voids.then_some("has no-data pixels, which count as their value; leave that out with range");
        self.doubts.iter().copied().chain(voids)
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

/// Room for the samples of so many columns, rows and channels, if that is not too much.
pub(super) fn zeros<T: bytemuck::Zeroable>(shape: [usize; 3]) -> Result<Vec<T>, String> {
    let count = shape.into_iter().fold(1, usize::saturating_mul);
    let fits = (1..=MOST_BYTES / size_of::<T>()).contains(&count);
    let room = fits.then(|| bytemuck::allocation::try_zeroed_vec(count).ok()).flatten();
    room.ok_or_else(|| format!("{}×{} pixels cannot be one image", shape[0], shape[1]))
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

/// Reads a PNG, JPEG, TIFF, EXR, BMP or TGA image, at its full precision.
pub fn load_raster(path: impl AsRef<Path>) -> Result<Raster> {
    let path = path.as_ref();
    Image::decode(&paths::read_from_disk(path).map_err(|error| paths::unreadable(path, &error))?, path)?.into_mask()
}
