//! What an artist has painted of a species.

use crate::base::Result;
use crate::source::Canvas;

/// Brush strokes that lie over a layer's masks and its colour map, for one species.
///
/// Both pictures are transparent where nothing is painted, and there the layer is exactly as it would be without them.
/// [`Grass::edit`](crate::Grass::edit) finds the pixels that have changed, and regrows only those.
///
/// ```
/// use std::sync::Arc;
/// use sward::{Paint, World};
///
/// let mut paint = Paint::new("grass", 0.25)?;
/// let bare = [0, 0, 0, 255];
/// paint.density.set_tile([0, 0], Arc::new([bare; _]))?; // 32 m by 32 m
/// let mut world = World::default();
/// world.layers[0].paint.push(paint);
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Paint {
    /// The species' name, or [`Self::EVERY_SPECIES`]. Paint for one that the layer lacks does nothing.
    pub species: String,
    /// Its red is the species' amount, and its alpha how far that takes the place of what the masks give.
    pub density: Canvas,
    /// In sRGB, as a [`ColorMap`](super::ColorMap) is.
    pub color: Canvas,
}

impl Paint {
    /// Paint with this in place of a name is for each species that has none of its own.
    pub const EVERY_SPECIES: &str = "*";

    /// Blank, with pixels of so many metres.
    pub fn new(species: impl Into<String>, pixel_size: f64) -> Result<Self> {
        let blank = Canvas::new(pixel_size)?;
        Ok(Self { species: species.into(), density: blank.clone(), color: blank })
    }
}
