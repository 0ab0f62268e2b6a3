//! What an image on the ground is used as, and what is found in it on the way.

use super::channel_facts::ChannelFacts;
use crate::base::Result;
use crate::files::geo::Georeference;
use crate::files::image::{Image, Palette, Picture};
use crate::files::warning::{FileWarning, FileWarnings};
use crate::source::{MASK_FULL_SCALE, Raster, Samples};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Usage {
    /// Amounts, with the sample that stands for white if the world file names one. Voids are bare, or else count
    /// as their value.
    Levels { full_scale: Option<f32>, has_bare_voids: bool },
    /// Whole numbers that name classes.
    Ids,
    /// Colours to look at.
    Colors,
}

impl Usage {
    /// The raster that a mask samples. Tiles of ids are all widened to 16 bits, since they may differ.
    pub(super) fn convert(self, mut image: Image, is_tile: bool) -> Result<Raster> {
        self.apply_voids(&mut image);
        match self {
            Self::Levels { full_scale: None, .. } => return image.into_mask(),
            Self::Levels { full_scale: Some(full_scale), .. } => {
                image.samples = Samples::F32(image.samples.iter().map(|value| value / full_scale).collect());
            }
            Self::Ids if matches!(image.samples, Samples::U8(_)) && !is_tile => {}
            Self::Ids => {
                // What is no id of 16 bits, such as a void, becomes the last of them.
                let id_of = |value: f32| if value >= 0.0 { value.round() as u16 } else { u16::MAX };
                image.samples = Samples::U16(image.samples.iter().map(id_of).collect());
            }
            Self::Colors => return Picture::of_ground(&image).into_raster(),
        }
        image.into_raster()
    }

    fn apply_voids(self, image: &mut Image) {
        if matches!(self, Self::Levels { has_bare_voids: true, .. }) {
            image.blank_voids();
        }
    }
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
    /// Whether any pixel is a void, and so bare.
    pub(super) has_voids: bool,
    /// Whether its raster is of 8 bits.
    pub(super) is_8_bit: bool,
    pub(super) palette: Option<Palette>,
    /// Of the first image that has coordinates, with its index as a tile.
    pub(super) place: Option<(Georeference, [i64; 2])>,
    /// Those that hold only if it is not laid by its coordinates.
    pub(super) flip_warnings: Vec<FileWarning>,
    pub(super) warnings: FileWarnings,
}

impl Findings {
    /// Looks at an image, and [converts](Usage::convert) it. `tile` is its index, if it is one.
    pub(super) fn add(&mut self, usage: Usage, mut image: Image, name: &str, tile: Option<[i64; 2]>) -> Result<Raster> {
        if self.place.is_none() {
            self.place = image.georeference.clone().map(|place| (place, tile.unwrap_or_default()));
            self.flip_warnings = image.warnings_of_flips("");
        }
        usage.apply_voids(&mut image);
        self.has_voids |= matches!(&image.samples, Samples::F32(values) if values.iter().any(|value| value.is_nan()));
        self.is_one_pixel = image.size == [1, 1];
        self.palette = self.palette.or(image.palette);
        let scale = match usage {
            Usage::Levels { full_scale, .. } => MASK_FULL_SCALE / full_scale.unwrap_or(image.full_scale()),
            Usage::Ids => 1.0,
            Usage::Colors => {
                let picture = Picture::of_ground(&image);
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
        let is_no_id = |value: f32| {
            !value.is_nan()
                && Some(value) != image.no_data.map(|void| void as f32)
                && (value.fract() != 0.0 || value > u16::MAX.into())
        };
        if usage == Usage::Ids && matches!(image.samples, Samples::F32(_)) && image.samples.iter().any(is_no_id) {
            let text = "holds numbers that are no ids; if the ids are packed into some of their bits, pick those, as \
                        bits = [27, 31] does in a control map of Terrain3D";
            self.warnings.add(name, [FileWarning::new(text)]);
        }
        let is_void = |value: f32| value > 0.0 && image.no_data.is_some_and(|void| value == void as f32);
        if usage != Usage::Ids && image.no_data.is_some() && image.samples.iter().any(is_void) {
            let text = "has no-data pixels, which count as their value; leave them bare with no_data, or leave \
                        that out with range";
            self.warnings.add(name, [FileWarning::new(text).unless(&["range"])]);
        }
        let raster = usage.convert(image, tile.is_some())?;
        self.is_8_bit = matches!(raster.planes()[0], Samples::U8(_));
        Ok(raster)
    }
}
