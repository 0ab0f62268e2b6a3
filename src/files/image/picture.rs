//! Images that are colours to look at, not data: cards, textures and colour maps.

use glam::Vec3;

use super::decoded::Image;
use crate::base::{Result, SrgbTable};
use crate::files::warning::FileWarning;
use crate::source::{Channel, Channels, Raster, Samples};

/// Linear colours may pass white by this factor before anything is said, since filters overshoot.
const BRIGHTEST: f32 = 1.05;

/// An image in sRGB, with a plain alpha.
pub(crate) struct Picture {
    /// Columns and rows.
    pub(crate) size: [usize; 2],
    pub(crate) pixels: Vec<[u8; 4]>,
    pub(in crate::files) warnings: Vec<FileWarning>,
}

impl Picture {
    /// Floats are taken for linear light, and whole numbers for sRGB. Without an alpha, it is opaque.
    pub(crate) fn new(image: &Image) -> Self {
        let scale = f32::from(u8::MAX) / image.full_scale();
        let srgb = SrgbTable::new();
        let mut brightest = 0f32;
        let pixel_at = |first: usize| {
            let [red, green, blue, alpha] = Channel::ALL.map(|channel| match image.channels.position(channel) {
                Some(position) => image.samples.get(first + position) * scale,
                None => u8::MAX.into(),
            });
            let mut levels = Vec3::new(red, green, blue);
            if image.is_premultiplied && alpha > 0.0 && alpha < u8::MAX.into() {
                levels *= f32::from(u8::MAX) / alpha;
            }
            let [red, green, blue] = if image.has_floats() {
                brightest = brightest.max(red.max(green).max(blue) / f32::from(u8::MAX));
                srgb.encode(levels / f32::from(u8::MAX))
            } else {
                levels.round().to_array().map(|level| level as u8)
            };
            [red, green, blue, alpha.round() as u8]
        };
        let pixels = match (&image.samples, image.channels) {
            // Tiles of paint are these two, and are read by the thousand.
            (Samples::U8(bytes), Channels::Rgba) if !image.is_premultiplied => bytes.as_chunks().0.to_vec(),
            (Samples::U8(bytes), Channels::GreyAlpha) if !image.is_premultiplied => {
                bytes.as_chunks().0.iter().map(|&[grey, alpha]| [grey, grey, grey, alpha]).collect()
            }
            _ => (0..image.samples.len()).step_by(image.channels.count()).map(pixel_at).collect(),
        };

        // Its colours are surely what was meant, whatever other channels it has.
        let mut warnings = image.warnings.clone();
        warnings.retain(|warning| !warning.settled_by.contains(&"channel"));
        if brightest > BRIGHTEST {
            warnings.push(FileWarning::new("has colours brighter than white, which are clamped; scale them to 0..1"));
        }
        Self { size: image.size, pixels, warnings }
    }

    /// Whether any pixel is less than opaque.
    pub(crate) fn has_alpha(&self) -> bool {
        self.pixels.iter().any(|&[_, _, _, alpha]| alpha < u8::MAX)
    }

    /// As [`Self::new`], for a photograph or a map of the ground. It is clear where it has no data.
    pub(crate) fn of_ground(image: &Image) -> Self {
        let mut picture = Self::new(image);
        let colors =
            || [Channel::R, Channel::G, Channel::B].into_iter().filter_map(|channel| image.channels.position(channel));
        for (pixel, [_, _, _, alpha]) in picture.pixels.iter_mut().enumerate() {
            let sample_at = |position: usize| image.samples.get(pixel * image.channels.count() + position);
            let has_no_data =
                image.no_data.is_some_and(|void| colors().all(|position| sample_at(position) == void as f32));
            if has_no_data || image.is_masked_out(pixel) || sample_at(0).is_nan() {
                *alpha = 0;
            } else if image.has_false_alpha {
                *alpha = u8::MAX;
            }
        }
        picture
    }

    /// An opaque white one.
    pub(crate) fn white(size: [usize; 2]) -> Self {
        Self { size, pixels: vec![[u8::MAX; 4]; size[0] * size[1]], warnings: Vec::new() }
    }

    /// Replaces its alpha with an opacity map of any size: that one's first channel, or its alpha if only that varies.
    pub(crate) fn set_opacity(&mut self, map: &Image) {
        self.set_opacity_from(map, None, [0.0, 1.0]);
    }

    /// The same, from a chosen channel if the map has it, and with these opacities for black and for white.
    pub(crate) fn set_opacity_from(&mut self, map: &Image, channel: Option<Channel>, [black, white]: [f32; 2]) {
        let varies = |position: usize| map.channel(position).any(|value| value != map.samples.get(position));
        let likeliest = || map.channels.position(Channel::A).filter(|&alpha| !varies(0) && varies(alpha));
        let position = channel.and_then(|channel| map.channels.position(channel)).or_else(likeliest).unwrap_or(0);
        let [width, height] = self.size;
        let [map_width, map_height] = map.size;
        // The pixel of the map that the centre of each of its own lies in.
        let nearest =
            |place: usize, own: usize, of_map: usize| ((place as f64 + 0.5) / own as f64 * of_map as f64) as usize;
        let (base, scale) = (f32::from(u8::MAX) * black, f32::from(u8::MAX) * (white - black) / map.full_scale());
        for (index, [_, _, _, alpha]) in self.pixels.iter_mut().enumerate() {
            let pixel =
                nearest(index / width, height, map_height) * map_width + nearest(index % width, width, map_width);
            *alpha = (base + map.samples.get(pixel * map.channels.count() + position) * scale).round() as u8;
        }
    }

    pub(crate) fn into_raster(self) -> Result<Raster> {
        let [width, height] = self.size;
        Raster::new(width, height, Channels::Rgba, Samples::U8(self.pixels.into_flattened()))
    }
}
