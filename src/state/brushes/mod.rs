//! Brushes, and what one use of a brush does to a tile.

mod brush;
mod effect;
mod footstep;
mod stroke;

pub use brush::Brush;
pub(crate) use brush::{TouchedTexel, TouchedTexels};
pub use effect::{Effect, Removed};
pub(crate) use footstep::Footstep;
pub(crate) use stroke::Stroke;
