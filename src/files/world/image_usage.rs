//! What an image on the ground is used as, and what is found in it on the way.

use std::path::PathBuf;
use std::sync::Arc;

use super::channel_facts::ChannelFacts;
use crate::base::Result;
use crate::files::image::{Decoding, Image, Palette, Picture};
use crate::files::warning::{FileWarning, FileWarnings};
use crate::source::{MASK_FULL_SCALE, Raster, Samples};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    /// Amounts, with the sample that stands for white if the world file names one.
    Levels { full_scale: Option<f32> },
    /// Whole numbers that name classes.
    Ids,
    /// Colours to look at.
    Colors,
}

impl Usage {
    /// The raster that a mask samples. Tiles of ids are all widened to 16 bits, since they may differ.
    pub(super) fn convert(self, mut image: Image, is_tile: bool) -> Result<Raster> {
        match self {
            Self::Levels { full_scale: None } => return image.into_mask(),
            Self::Levels { full_scale: Some(full_scale) } => {
                image.samples = Samples::F32(image.samples.iter().map(|value| value / full_scale).collect());
            }
            Self::Ids if matches!(image.samples, Samples::U8(_)) && !is_tile => {}
            Self::Ids => {
                // What is no id of 16 bits, such as a void, becomes the last of them.
                let id_of = |value: f32| if value >= 0.0 { value.round() as u16 } else { u16::MAX };
                image.samples = Samples::U16(image.samples.iter().map(id_of).collect());
            }
            Self::Colors => return Picture::new(&image).into_raster(),
        }
        image.into_raster()
    }
}

/// An image as it has been read. Layers that read it alike share it.
#[derive(Clone)]
pub(super) struct SharedRaster {
    pub(super) source: (PathBuf, Decoding, Usage),
    pub(super) raster: Arc<Raster>,
    pub(super) findings: Findings,
}

/// What has been seen in an image, or in the tiles of one.
#[derive(Clone, Default)]
pub(super) struct Findings {
    /// On a mask's scale, or for ids as they are. Nothing is known of a colour map's.
    pub(super) channels: ChannelFacts,
    /// Whether there are tiles that have not been seen.
    pub(super) is_partial: bool,
    /// Whether it is one pixel, and so is surely meant to be even.
    pub(super) is_one_pixel: bool,
    /// Whether its raster is of 8 bits.
    pub(super) is_8_bit: bool,
    pub(super) palette: Option<Palette>,
    pub(super) warnings: FileWarnings,
}

impl Findings {
    /// Looks at an image, and [converts](Usage::convert) it.
    pub(super) fn add(&mut self, usage: Usage, image: Image, name: &str, is_tile: bool) -> Result<Raster> {
        self.is_one_pixel = image.size == [1, 1];
        self.palette = self.palette.or(image.palette);
        let scale = match usage {
            Usage::Levels { full_scale } => MASK_FULL_SCALE / full_scale.unwrap_or(image.full_scale()),
            Usage::Ids => 1.0,
            Usage::Colors => {
                let picture = Picture::new(&image);
                self.warnings.add(name, picture.warnings.iter().cloned().chain(image.orientation_warning()));
                return picture.into_raster();
            }
        };
        self.channels.merge(&ChannelFacts::of_image(&image, scale));
        self.warnings.add(name, image.warnings_on_ground());
        if usage == Usage::Ids && image.is_lossy {
            self.warnings
                .add(name, [FileWarning::new("has a compression that blurs ids into others; save it as a PNG")]);
        } else if usage == Usage::Ids && ["BMP", "TGA"].contains(&&*image.format) && !image.is_grey() {
            let text = "is read as its colours; for the indices of a palette, save it as a PNG or TIFF";
            self.warnings.add(name, [FileWarning::new(text).unless(&["channel"])]);
        }
        let is_void = |value: f32| value > 0.0 && image.no_data.is_some_and(|void| value == void as f32);
        if usage != Usage::Ids && image.no_data.is_some() && image.samples.iter().any(is_void) {
            let text = "has no-data pixels, which count as their value; leave that out with range";
            self.warnings.add(name, [FileWarning::new(text).unless(&["range"])]);
        }
        let raster = usage.convert(image, is_tile)?;
        self.is_8_bit = matches!(raster.planes()[0], Samples::U8(_));
        Ok(raster)
    }
}
