//! Brushes, and what one use of a brush does to a tile.

mod brush;
mod choice;
mod effect;
mod extra_operation;
mod footstep;
mod stroke;

pub use brush::Brush;
pub(crate) use brush::{TouchedTexel, TouchedTexels};
pub(crate) use choice::{Choice, Layers};
pub use effect::{Effect, Removed, Taken};
pub(crate) use extra_operation::{Change, ExtraOperation, Site};
pub(crate) use footstep::Footstep;
pub(crate) use stroke::Stroke;
