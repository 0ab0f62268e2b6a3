//! The brush that paints a world.

use std::ops::RangeInclusive;

use crate::base::{Check, Color, Result};

/// Metres.
const BRUSH_SIZES: RangeInclusive<f64> = 0.01..=1000.0;

/// What a [`Brush`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BrushMode {
    /// Makes plants grow, whatever the masks say.
    Add,
    /// Thins plants out, or clears them.
    Erase,
    /// Softens the edges of paint and of masks.
    Smooth,
    /// Gives plants the brush's colour.
    Color,
    /// Takes paint off, so that the masks and the species' own colours show again.
    Restore,
}

/// A round brush that paints where species grow, and their colours.
///
/// Its paint is part of the world. The marks that a game leaves are made with [`state::Brush`](crate::state::Brush).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Brush {
    /// What it does.
    pub mode: BrushMode,
    /// From edge to edge, from 0.01 to 1,000 metres. It covers at least one pixel of paint, and at most 512 across.
    pub size: f64,
    /// How far one stroke goes toward its effect, from 0 to 1.
    pub strength: f32,
    /// The share of the radius over which it fades out, from 0 to 1.
    pub falloff: f32,
    /// For [`BrushMode::Color`]. Paint keeps it as sRGB bytes.
    pub color: Color,
}

impl Brush {
    /// A brush of 4 m at full strength, which fades over half its radius. Its colour is that of straw.
    pub fn new(mode: BrushMode) -> Self {
        Self { mode, size: 4.0, strength: 1.0, falloff: 0.5, color: Color::hex(0xbfa24e) }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.size.within("size", BRUSH_SIZES)?;
        self.strength.within("strength", 0.0..=1.0)?;
        self.color.validate("color")?;
        self.falloff.within("falloff", 0.0..=1.0)
    }

    /// What it gives at this share of its radius from its centre.
    pub(super) fn weight_at(&self, share: f32) -> f32 {
        let inward = ((1.0 - share) / self.falloff.max(f32::EPSILON)).clamp(0.0, 1.0);
        self.strength * inward * inward * (3.0 - 2.0 * inward)
    }
}
