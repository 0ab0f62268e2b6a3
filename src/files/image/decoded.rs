//! A decoded image, as every format's reader gives it.

use crate::base::Result;
use crate::source::{Channel, Channels, Raster, Samples};

/// The most memory that one decoded image may take. Larger worlds use tiles.
pub(super) const MAX_IMAGE_BYTES: usize = 2 << 30;

/// Pixels, and what their file says about them.
pub(crate) struct Image {
    /// Columns and rows.
    pub(crate) size: [usize; 2],
    pub(crate) channels: Channels,
    /// Row by row, with the channels interleaved.
    pub(crate) samples: Samples,
    /// The format's name, to tell the user.
    pub(crate) format: String,
    /// For wide or signed integers, which are held as floats: their full scale.
    pub(crate) integer_scale: Option<f32>,
    /// The sample value that marks a void: a pixel with no data.
    pub(crate) no_data: Option<f64>,
    /// What the file says that is not acted on, each with its cure.
    pub(crate) warnings: Vec<&'static str>,
}

impl Image {
    pub(crate) fn new(size: [usize; 2], channels: Channels, samples: Samples, format: &str) -> Self {
        Self {
            size,
            channels,
            samples,
            format: format.into(),
            integer_scale: None,
            no_data: None,
            warnings: Vec::new(),
        }
    }

    /// Every pixel's value in the channel at this position.
    pub(crate) fn channel(&self, position: usize) -> impl Iterator<Item = f32> + '_ {
        (position..self.samples.len()).step_by(self.channels.count()).map(|index| self.samples.get(index))
    }

    /// What it was read as, with the range of each channel.
    pub(crate) fn describe(&self) -> String {
        let [width, height] = self.size;
        let depth = match self.samples {
            Samples::U8(_) => "8-bit",
            Samples::U16(_) => "16-bit",
            Samples::F32(_) if self.integer_scale.is_some() => "integer",
            Samples::F32(_) => "float",
        };
        let mut description = format!("{}, {width}×{height}, {depth}", self.format);
        let names: &[_] = if is_colour(self.channels) { &["r", "g", "b", "a"] } else { &["grey", "a"] };
        for (position, name) in names.iter().take(self.channels.count()).enumerate() {
            let low = self.channel(position).fold(f32::INFINITY, f32::min);
            let high = self.channel(position).fold(f32::NEG_INFINITY, f32::max);
            description += &format!(", {name} {low}..{high}");
        }
        description
    }

    /// What is probably a mistake in a mask, with its cure.
    pub(crate) fn mask_warnings(&self) -> Vec<&'static str> {
        let mut warnings = self.warnings.clone();
        let grows_on_voids =
            self.no_data.is_some_and(|void| void > 0.0 && self.samples.iter().any(|value| value == void as f32));
        if grows_on_voids {
            warnings.push("has no-data pixels, which count as their value; leave that out with range");
        }
        warnings
    }

    /// Makes full scale 1 in integers that are held as floats.
    pub(crate) fn normalise(&mut self) {
        if let Some(scale) = self.integer_scale.take()
            && let Samples::F32(values) = &mut self.samples
        {
            for value in values {
                *value /= scale;
            }
        }
    }

    /// Its samples as they are.
    pub(crate) fn into_raster(self) -> Result<Raster> {
        let [width, height] = self.size;
        Raster::new(width, height, self.channels, self.samples)
    }

    /// Its samples as shares of full scale, which is how a mask reads them.
    pub(crate) fn into_mask(mut self) -> Result<Raster> {
        self.normalise();
        self.into_raster()
    }

    /// Four bytes a pixel; opaque if it has no alpha.
    pub(crate) fn to_rgba8(&self) -> Vec<u8> {
        let full_scale = self.integer_scale.unwrap_or(self.samples.full_scale());
        let scale = f32::from(u8::MAX) / full_scale;
        let pixel_at = |first: usize| {
            Channel::ALL.map(|channel| match self.channels.position(channel) {
                Some(position) => (self.samples.get(first + position) * scale).round() as u8,
                None => u8::MAX,
            })
        };
        (0..self.samples.len()).step_by(self.channels.count()).flat_map(pixel_at).collect()
    }
}

/// Whether there are red, green and blue, rather than one grey.
pub(crate) fn is_colour(channels: Channels) -> bool {
    matches!(channels, Channels::Rgb | Channels::Rgba)
}

/// What so many values in a pixel are taken to mean. Any past the fourth are dropped.
pub(super) fn channels_of(count: usize) -> Channels {
    match count {
        0 | 1 => Channels::Grey,
        2 => Channels::GreyAlpha,
        3 => Channels::Rgb,
        _ => Channels::Rgba,
    }
}

/// Room for an image's samples. The size comes from a file, so too much is an error rather than an abort.
pub(super) fn zeroed_samples<T: bytemuck::Zeroable>(
    [width, height]: [usize; 2],
    channels: Channels,
) -> Result<Vec<T>, String> {
    let refusal = || format!("{width}×{height} pixels cannot be one image");
    let count = width.saturating_mul(height).saturating_mul(channels.count());
    if count == 0 || count > MAX_IMAGE_BYTES / size_of::<T>() {
        return Err(refusal());
    }
    bytemuck::allocation::try_zeroed_vec(count).map_err(|()| refusal())
}
