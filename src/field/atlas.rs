//! The pictures on cards.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::Color;
use super::tuft_picture;
use crate::base::{Check, Result, require};

/// The pictures on a layer's cards: a column for each species and a row for each variant.
#[derive(Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "super::stored::StoredAtlas", try_from = "super::stored::StoredAtlas")
)]
#[non_exhaustive]
pub struct Atlas {
    size: [u32; 2],
    pixels: Arc<[u8]>,
    /// The number of variants, from 1 to 4. Each plant picks one.
    pub rows: u32,
    /// Mirrors half of the plants.
    pub variation: bool,
    /// Pixels with less alpha are not drawn.
    pub alpha_test: f32,
    /// Multiplies alpha before the test.
    pub alpha_boost: f32,
}

impl Atlas {
    /// An atlas of one row, from sRGB pixels with straight alpha, top row first.
    pub fn new(width: u32, height: u32, rgba: impl Into<Arc<[u8]>>) -> Result<Self> {
        let pixels = rgba.into();
        width.min(height).within("image", 1..=16_384)?;
        width.max(height).within("image", 1..=16_384)?;
        require(pixels.len() == width as usize * height as usize * 4, "image", || {
            format!("{} bytes are not {width}×{height} RGBA pixels", pixels.len())
        })?;
        Ok(Self::of_valid([width, height], pixels))
    }

    /// What cards show when their layer has no atlas: a pale tuft for each of `species`, from 1 to 4, for their
    /// colours to tint.
    pub fn tufts(species: usize) -> Self {
        let columns = species.clamp(1, 4);
        Self::of_valid(
            [(tuft_picture::SIDE * columns) as u32, tuft_picture::SIDE as u32],
            tuft_picture::pixels(columns).into(),
        )
    }

    fn of_valid(size: [u32; 2], pixels: Arc<[u8]>) -> Self {
        Self { size, pixels, rows: 1, variation: true, alpha_test: 0.5, alpha_boost: 1.0 }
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

    pub(crate) fn validate(&self) -> Result<()> {
        self.rows.within("rows", 1..=4)?;
        self.alpha_test.within("alpha_test", 0.0..=1.0)?;
        self.alpha_boost.within("alpha_boost", 0.0..=16.0)
    }
}

impl std::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Atlas").field("size", &self.size).field("rows", &self.rows).finish_non_exhaustive()
    }
}
