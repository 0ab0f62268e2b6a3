//! From an image to heights: which of its numbers they are, their range, and their voids.
//!
//! A void is a sample with no data, which becomes a hole in the ground.

use std::path::Path;

use crate::base::Result;
use crate::files::geo::Georeference;
use crate::files::image::{Grid, Image, is_colour};
use crate::files::paths;
use crate::settings::choices;
use crate::source::{Channel, Channels, Heightmap, Raster, Samples};

/// The heights of an integer image that has no `height_range`.
pub(super) const DEFAULT_RANGE: [f32; 2] = [0.0, 60.0];
/// What survey data marks voids with, often without saying so.
pub(super) const SURVEY_VOID: f32 = -32_768.0;
/// The share by which a sample may differ from `no_data`, which is often a float's decimal digits cut short.
const NO_DATA_TOLERANCE: f64 = 1e-6;
/// Everything below this stands for the lowest float, which programs write in many ways.
const HUGE_NEGATIVE: f64 = -1e30;

/// A way of packing metres into red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Encoding {
    /// Mapbox's: tenths of a metre from 10 km down.
    TerrainRgb,
    /// Mapzen's: 256ths of a metre from 32,768 m down.
    Terrarium,
}

choices!(Encoding { TerrainRgb = "terrain-rgb", Terrarium = "terrarium" });

impl Encoding {
    fn metres(self, [red, green, blue]: [u8; 3]) -> f32 {
        let code = f64::from(u32::from_be_bytes([0, red, green, blue]));
        match self {
            Self::TerrainRgb => (code / 10.0 - 10_000.0) as f32,
            Self::Terrarium => (code / 256.0 - 32_768.0) as f32,
        }
    }
}

/// The keys that say what a heightmap's samples mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct HeightFormat {
    pub(super) channel: Option<Channel>,
    pub(super) encoding: Option<Encoding>,
    pub(super) height_range: Option<[f32; 2]>,
    pub(super) no_data: Option<f64>,
    /// Whether a sample that is more transparent than not is a void.
    pub(super) alpha_holes: bool,
    /// Along X and along Z.
    pub(super) flip: [bool; 2],
    /// Whether the image's own coordinates and units are followed.
    pub(super) is_georeferenced: bool,
}

/// Heights as they lie in the world, with NaN for voids.
pub(super) struct Heights {
    size: [usize; 2],
    samples: Samples,
    /// The heights of 0 and of full scale; `None` if the samples are metres.
    pub(super) range: Option<[f32; 2]>,
}

impl HeightFormat {
    /// Where in a pixel the height is.
    pub(super) fn position_in(&self, image: &Image) -> Option<usize> {
        image.channels.position(self.channel.unwrap_or(Channel::R))
    }

    /// Whether the sample is the one that the world file or the image names as `no_data`.
    pub(super) fn is_no_data(&self, image: &Image, value: f32) -> bool {
        let Some(no_data) = self.no_data.or(image.no_data) else { return false };
        let is_close = (f64::from(value) - no_data).abs() <= no_data.abs() * NO_DATA_TOLERANCE;
        let both_are_huge = no_data < HUGE_NEGATIVE && value < HUGE_NEGATIVE as f32;
        is_close || both_are_huge
    }

    /// Whether the samples are heights in the image's own unit, whatever their type.
    pub(super) fn follows_file_unit(&self) -> bool {
        self.is_georeferenced && self.height_range.is_none() && self.encoding.is_none()
    }

    /// Whether the image's columns and its rows are reversed.
    pub(super) fn flips_of(&self, image: &Image) -> [bool; 2] {
        image.georeference.as_ref().filter(|_| self.is_georeferenced).map_or(self.flip, Georeference::flips)
    }

    /// `path` is for naming the image in an error.
    pub(super) fn heights_of(&self, mut image: Image, path: &Path) -> Result<Heights> {
        let alpha = image.channels.position(Channel::A).filter(|_| self.alpha_holes);
        let half_alpha = image.full_scale() / 2.0;
        let is_clear: Vec<_> =
            alpha.into_iter().flat_map(|alpha| image.channel(alpha)).map(|alpha| alpha < half_alpha).collect();
        self.keep_heights(&mut image).map_err(|cause| paths::undecodable(path, cause))?;
        let is_metres = self.follows_file_unit() || matches!(image.samples, Samples::F32(_));
        let default_range = if is_metres { None } else { Some(DEFAULT_RANGE) };
        let range = self.height_range.filter(|_| self.encoding.is_none()).or(default_range);

        // Only floats can hold NaN.
        let is_void = |&(index, value): &(usize, f32)| {
            self.is_no_data(&image, value)
                || value == SURVEY_VOID
                || value.is_infinite()
                || is_clear.get(index) == Some(&true)
                || image.is_masked_out(index)
        };
        if self.follows_file_unit() || image.samples.iter().enumerate().any(|sample| is_void(&sample)) {
            let full_scale = image.samples.full_scale();
            let ([scale, offset], unit) = (image.scale_and_offset, image.height_unit.unwrap_or(1.0));
            let height_of = |sample: (usize, f32)| match sample {
                _ if is_void(&sample) => f32::NAN,
                (_, value) if self.follows_file_unit() => ((f64::from(value) * scale + offset) * unit) as f32,
                (_, value) => value / full_scale,
            };
            image.samples = Samples::F32(image.samples.iter().enumerate().map(height_of).collect());
        }
        if range.is_some() {
            image.normalise();
        }

        let flip = self.flips_of(&image);
        let Image { size, mut samples, .. } = image;
        if flip != [false; 2] {
            let along = |axis: usize| (0..size[axis]).map(move |at| if flip[axis] { size[axis] - 1 - at } else { at });
            samples = samples.pick(along(1).flat_map(|row| along(0).map(move |column| row * size[0] + column)));
        }
        Ok(Heights { size, samples, range })
    }

    /// Leaves the image with one channel, of heights.
    fn keep_heights(&self, image: &mut Image) -> Result<(), &'static str> {
        let stride = image.channels.count();
        match (self.encoding, &image.samples) {
            (Some(encoding), Samples::U8(bytes)) => {
                // Some programs save a tile as grey if it happens to be.
                let color_of = |pixel: &[u8]| {
                    if is_colour(image.channels) { [pixel[0], pixel[1], pixel[2]] } else { [pixel[0]; 3] }
                };
                image.samples =
                    Samples::F32(bytes.chunks_exact(stride).map(|pixel| encoding.metres(color_of(pixel))).collect());
            }
            (Some(_), _) => return Err("it is not of 8 bits, as an encoding needs; remove that"),
            (None, samples) => {
                let position = self.position_in(image).ok_or("it has no alpha; name channel r, g or b")?;
                if stride > 1 {
                    image.samples = samples.pick((position..samples.len()).step_by(stride));
                }
            }
        }
        image.channels = Channels::Grey;
        Ok(())
    }
}

impl Heights {
    /// Its heights in metres.
    pub(super) fn grid(&self) -> Grid<impl Fn(usize, usize) -> Option<f32>> {
        let [base, top] = self.range.unwrap_or(Heightmap::METRES);
        let step = (top - base) / self.samples.full_scale();
        let at = move |column, row| {
            Some(base + self.samples.get(row * self.size[0] + column) * step).filter(|height| !height.is_nan())
        };
        Grid { size: self.size, at }
    }

    pub(super) fn into_raster(self) -> Result<Raster> {
        Raster::new(self.size[0], self.size[1], Channels::Grey, self.samples)
    }
}
