//! The pictures on cards.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::Color;
use super::tuft_picture;
use crate::base::{Check, Result, require};
use crate::settings::settings;

/// One for each species that a layer can have.
const MOST_TUFTS: usize = 16;

settings! {
    /// The pictures on a layer's cards: a column for each species and a row for each variant.
    #[derive(Clone, PartialEq)]
    #[cfg_attr(
        feature = "serde",
        derive(serde::Serialize, serde::Deserialize),
        serde(into = "stored::StoredAtlas", try_from = "stored::StoredAtlas")
    )]
    #[non_exhaustive]
    pub struct Atlas {
        size: [u32; 2] = size;
        pixels: Arc<[u8]> = pixels;
        /// The image has this many rows of variants, and each plant picks one.
        pub rows: u32 = 1 => key(Plants).within(1.0..=4.0);
        /// Half of the plants show their picture mirrored.
        pub variation: bool = true => key(Plants);
        /// Pixels with less alpha than this are not drawn.
        pub alpha_test: f32 = 0.5 => key(Drawing).within(0.0..=1.0);
        /// Alpha is multiplied by this before it is tested.
        pub alpha_boost: f32 = 1.0 => key(Drawing).within(0.0..=16.0).with_slider(0.0..=4.0);
    }
    fn with_defaults(size: [u32; 2], pixels: Arc<[u8]>);
}

impl Atlas {
    /// The most pixels along an edge.
    pub(crate) const MOST_PIXELS: u32 = 16_384;

    /// An atlas of one row, from sRGB pixels with straight alpha, top row first.
    pub fn new(width: u32, height: u32, rgba: impl Into<Arc<[u8]>>) -> Result<Self> {
        let pixels = rgba.into();
        width.min(height).within("image", 1..=Self::MOST_PIXELS)?;
        width.max(height).within("image", 1..=Self::MOST_PIXELS)?;
        require(pixels.len() == width as usize * height as usize * 4, "image", || {
            format!("{} bytes are not {width}×{height} RGBA pixels", pixels.len())
        })?;
        Ok(Self::with_defaults([width, height], pixels))
    }

    /// What cards show when their layer has no atlas: a pale tuft for each of `species`, from 1 to 16, for their
    /// colours to tint.
    pub fn tufts(species: usize) -> Self {
        let columns = species.clamp(1, MOST_TUFTS);
        Self::with_defaults(
            [(tuft_picture::SIDE * columns) as u32, tuft_picture::SIDE as u32],
            tuft_picture::pixels(columns).into(),
        )
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The RGBA pixels.
    pub fn pixels(&self) -> &Arc<[u8]> {
        &self.pixels
    }

    /// The mean colour of what is opaque in one of `columns` columns, from a grid of samples.
    pub(crate) fn mean_color(&self, column: usize, columns: usize) -> Vec3 {
        const GRID: usize = 32;
        let [width, height] = self.size.map(|pixels| pixels as usize);
        let pixels = self.pixels.as_chunks().0;
        let mut sum = Vec4::ZERO;
        for sample in 0..GRID * GRID {
            let x = (column * GRID + sample % GRID) * width / (columns * GRID);
            let y = sample / GRID * height / GRID;
            let [red, green, blue, alpha] = pixels[y * width + x];
            sum += Color::from_srgb([red, green, blue]).0.extend(1.0) * f32::from(alpha);
        }
        sum.truncate() / sum.w.max(1.0)
    }

    /// The share of such a column that is drawn, at a share of a picture's height.
    pub(crate) fn fill_at(&self, column: usize, columns: usize, height_share: f32) -> f32 {
        const ACROSS: usize = 64;
        let [width, height] = self.size.map(|pixels| pixels as usize);
        let (pixels, rows) = (self.pixels.as_chunks::<4>().0, self.rows as usize);
        let is_drawn = |sample: &usize| {
            let x = (column * ACROSS + sample % ACROSS) * width / (columns * ACROSS);
            let down = ((sample / ACROSS) as f32 + 1.0 - height_share) / rows as f32;
            let [.., alpha] = pixels[((down * height as f32) as usize).min(height - 1) * width + x];
            f32::from(alpha) / f32::from(u8::MAX) * self.alpha_boost >= self.alpha_test
        };
        (0..ACROSS * rows).filter(is_drawn).count() as f32 / (ACROSS * rows) as f32
    }
}

impl std::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Atlas").field("size", &self.size).field("rows", &self.rows).finish_non_exhaustive()
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Serialize};

    use super::Atlas;
    use crate::base::{Error, Result};

    /// An [`Atlas`] whose pixels have not been checked against its size.
    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct StoredAtlas {
        size: [u32; 2],
        pixels: Vec<u8>,
        rows: u32,
        variation: bool,
        alpha_test: f32,
        alpha_boost: f32,
    }

    impl From<Atlas> for StoredAtlas {
        fn from(atlas: Atlas) -> Self {
            let Atlas { rows, variation, alpha_test, alpha_boost, .. } = atlas;
            Self { size: atlas.size(), pixels: atlas.pixels().to_vec(), rows, variation, alpha_test, alpha_boost }
        }
    }

    impl TryFrom<StoredAtlas> for Atlas {
        type Error = Error;

        fn try_from(stored: StoredAtlas) -> Result<Self> {
            let [width, height] = stored.size;
            let mut atlas = Self::new(width, height, stored.pixels)?;
            atlas.rows = stored.rows;
            atlas.variation = stored.variation;
            atlas.alpha_test = stored.alpha_test;
            atlas.alpha_boost = stored.alpha_boost;
            Ok(atlas)
        }
    }
}
