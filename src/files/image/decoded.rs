//! A decoded image, as every format's reader gives it.

use glam::DVec2;

use super::limits::{MAX_IMAGE_BYTES, too_large};
use super::raw_guess::RawReading;
use super::raw_layout::{RawLayout, RawType};
use crate::base::Result;
use crate::files::geo::Georeference;
use crate::files::warning::FileWarning;
use crate::settings::choices;
use crate::source::{Channels, Raster, Samples};

/// What the pixels of an image with a palette are read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Palette {
    Colors,
    /// Their places in the palette, as grey. That is how a map of classes keeps its ids.
    Indices,
}

choices!(Palette { Colors = "colors", Indices = "indices" });

/// What a file says of the distance between its samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spacing {
    Unknown,
    /// So many metres, which are used.
    Metres(DVec2),
    /// So many, which are not: worlds have been placed without them.
    IgnoredMetres(DVec2),
    /// It is an angle, so the metres depend on the latitude.
    Degrees,
}

impl Spacing {
    /// From a cell's size in a unit that the file does not name.
    pub(super) fn of_cells(size: DVec2, is_used: bool) -> Self {
        /// No survey has cells of fewer metres, or of more degrees.
        const BOUNDARY: f64 = 0.02;
        match size {
            _ if !size.is_finite() || size.min_element() <= 0.0 => Self::Unknown,
            _ if size.max_element() < BOUNDARY => Self::Degrees,
            _ if is_used => Self::Metres(size),
            _ => Self::IgnoredMetres(size),
        }
    }
}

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
    /// Whether each pixel is a void, if the file has a mask that says so.
    pub(crate) masked_out: Option<Vec<bool>>,
    pub(crate) spacing: Spacing,
    pub(crate) georeference: Option<Georeference>,
    /// A sample stands for itself times the first of these, plus the second.
    pub(crate) scale_and_offset: [f64; 2],
    /// The metres in one of those, if the file says.
    pub(crate) height_unit: Option<f64>,
    /// Whether what is in the place of its alpha is something else, such as infrared.
    pub(crate) has_false_alpha: bool,
    /// `None` if it has none.
    pub(crate) palette: Option<Palette>,
    /// Whether it has a tag that says to show it turned or mirrored. That is not applied.
    pub(crate) is_turned: bool,
    /// Whether its colours are meant as multiplied by its alpha.
    pub(crate) is_premultiplied: bool,
    /// Whether its compression leaves errors, which differ between the channels of a grey.
    pub(crate) is_lossy: bool,
    /// For RAW data.
    pub(crate) raw: Option<RawReading>,
    /// What else the file says that is not acted on.
    pub(in crate::files) warnings: Vec<FileWarning>,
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
            masked_out: None,
            spacing: Spacing::Unknown,
            georeference: None,
            scale_and_offset: [1.0, 0.0],
            height_unit: None,
            has_false_alpha: false,
            palette: None,
            is_turned: false,
            is_premultiplied: false,
            is_lossy: false,
            raw: None,
            warnings: Vec::new(),
        }
    }

    /// From bare samples. `data` has the layout's length.
    pub(super) fn of_raw(layout: &RawLayout, data: &[u8]) -> Result<Self, String> {
        fn filled<T: bytemuck::Zeroable>(layout: &RawLayout, at: impl Fn(usize) -> T) -> Result<Vec<T>, String> {
            let mut values = zeroed_samples(layout.size, channels_of(layout.channels))?;
            values.iter_mut().enumerate().for_each(|(index, value)| *value = at(index));
            Ok(values)
        }
        let samples = match layout.sample_type {
            RawType::U8 => Samples::U8(filled(layout, |index| data[index])?),
            RawType::U16 => Samples::U16(filled(layout, |index| layout.sample(data, index) as u16)?),
            _ => Samples::F32(filled(layout, |index| layout.sample(data, index))?),
        };
        let format = format!("RAW {}", layout.sample_type.name());
        let mut image = Self::new(layout.size, channels_of(layout.channels), samples, &format);
        if layout.channels == 2 {
            image.take_pair_for_red_and_green();
        }
        Ok(Self { integer_scale: layout.sample_type.integer_scale(), ..image })
    }

    /// The sample that stands for white.
    pub(crate) fn full_scale(&self) -> f32 {
        self.integer_scale.unwrap_or(self.samples.full_scale())
    }

    /// Whether its file holds floats.
    pub(crate) fn has_floats(&self) -> bool {
        matches!(self.samples, Samples::F32(_)) && self.integer_scale.is_none()
    }

    /// Whether its red, green and blue are alike, but for the errors of its compression.
    pub(crate) fn is_grey(&self) -> bool {
        /// As shares of full scale.
        const ROUNDING: f32 = 0.005;
        const COMPRESSION: f32 = 0.1;
        let tolerance = self.full_scale() * if self.is_lossy { COMPRESSION } else { ROUNDING };
        let differs =
            |other: usize| self.channel(0).zip(self.channel(other)).any(|(red, other)| (red - other).abs() > tolerance);
        !(is_colour(self.channels) && (differs(1) || differs(2)))
    }

    /// For a texture of two channels, which are not grey and alpha. It gets a blue of 0.
    pub(super) fn take_pair_for_red_and_green(&mut self) {
        let pixels = self.samples.len() / 2;
        self.samples = self.samples.pick((0..pixels).flat_map(|pixel| [2 * pixel, 2 * pixel + 1, 0]));
        (0..pixels).for_each(|pixel| self.samples.set(3 * pixel + 2, 0.0));
        self.channels = Channels::Rgb;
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
        let depth = if self.palette == Some(Palette::Indices) { "palette indices" } else { depth };
        let mut description = format!("{}, {width}×{height}, {depth}", self.format);
        let names: &[_] = if is_colour(self.channels) { &["r", "g", "b", "a"] } else { &["grey", "a"] };
        for (position, name) in names.iter().take(self.channels.count()).enumerate() {
            let low = self.channel(position).fold(f32::INFINITY, f32::min);
            let high = self.channel(position).fold(f32::NEG_INFINITY, f32::max);
            description += &format!(", {name} {low}..{high}");
        }
        description
    }

    /// Its warnings, as something that is laid on the ground.
    pub(in crate::files) fn warnings_on_ground(&self) -> Vec<FileWarning> {
        self.warnings.iter().cloned().chain(self.orientation_warning()).collect()
    }

    /// Says so if its coordinates run the other way than Sward lays an image. `other_cure` ends the sentence.
    pub(in crate::files) fn warnings_of_flips(&self, other_cure: &str) -> Vec<FileWarning> {
        const AXES: [(&str, &[&str]); 2] =
            [("columns from the east", &["flip_x"]), ("rows from the south", &["flip_z"])];
        let flips = self.georeference.as_ref().map_or([false; 2], Georeference::flips);
        let flipped = AXES.into_iter().zip(flips).filter_map(|(axis, is_flipped)| is_flipped.then_some(axis));
        let warning_of = |(order, keys): (&str, &'static [&str])| {
            FileWarning::new(format!("has its {order}, and so is mirrored; set {} = true{other_cure}", keys[0]))
                .unless(keys)
        };
        flipped.map(warning_of).collect()
    }

    pub(in crate::files) fn orientation_warning(&self) -> Option<FileWarning> {
        const TURNED: &str = "has an orientation tag, which is ignored; save it with its rows in order, or say how it \
                              lies with flip_x and flip_z";
        self.is_turned.then(|| FileWarning::new(TURNED).unless(&["flip_x", "flip_z"]))
    }

    /// Whether the file's own mask leaves out the pixel with this index.
    pub(crate) fn is_masked_out(&self, pixel: usize) -> bool {
        self.masked_out.as_ref().is_some_and(|pixels| pixels[pixel])
    }

    /// Makes NaN of the samples that have no data. A void of 0 stays, since drawing programs mean "none" by it.
    pub(crate) fn blank_voids(&mut self) {
        let void = self.no_data.take().filter(|&void| void != 0.0).map(|void| void as f32);
        let is_void =
            |index: usize| Some(self.samples.get(index)) == void || self.is_masked_out(index / self.channels.count());
        if (0..self.samples.len()).any(is_void) {
            let values =
                self.samples.iter().enumerate().map(|(index, value)| if is_void(index) { f32::NAN } else { value });
            let samples = Samples::F32(values.collect());
            self.integer_scale = (!self.has_floats()).then(|| self.full_scale());
            self.samples = samples;
        }
    }

    /// Replaces each sample with the number in its bits from `first` to `last`, which are at most 16.
    pub(super) fn pick_bits(&mut self, [first, last]: [u32; 2]) -> Result<(), String> {
        let width = (self.samples.bytes() / self.samples.len()) as u32 * u8::BITS;
        if self.is_lossy || self.integer_scale.is_some() {
            return Err(
                "it does not keep every bit of its samples; save it as an EXR, a TIFF or a PNG, or remove bits".into(),
            );
        }
        if last >= width {
            return Err(format!(
                "its samples have {width} bits, so there is no bit {last}; count them from 0, the lowest"
            ));
        }
        let picked = |sample: u32| (sample << (u32::BITS - 1 - last) >> (u32::BITS - 1 - last + first)) as u16;
        self.samples = Samples::U16(match &self.samples {
            Samples::F32(floats) => floats.iter().map(|float| picked(float.to_bits())).collect(),
            whole => whole.iter().map(|value| picked(value as u32)).collect(),
        });
        self.no_data = None;
        Ok(())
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
    let refusal = || too_large([width, height]);
    let count = width.saturating_mul(height).saturating_mul(channels.count());
    if count == 0 || count > MAX_IMAGE_BYTES / size_of::<T>() {
        return Err(refusal());
    }
    bytemuck::allocation::try_zeroed_vec(count).map_err(|()| refusal())
}

/// The samples of 1, 2, 4 or 8 bits in a row of bytes, each of which is filled from its highest bit.
pub(super) fn packed_samples(row: &[u8], bits: u32) -> impl Iterator<Item = u8> + '_ {
    row.iter().flat_map(move |&byte| (0..u8::BITS / bits).map(move |place| byte << (place * bits) >> (u8::BITS - bits)))
}
