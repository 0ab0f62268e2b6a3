//! What every other module stands on: errors, rectangles, hashes, noise and vector dispatch.

mod area;
mod error;
pub(crate) mod hash;
mod kernel;
pub(crate) mod noise;

pub use area::{Area, WORLD_EDGE};
pub(crate) use error::{Check, require};
pub use error::{Error, ErrorKind, Result};
pub use kernel::Kernel;
pub(crate) use kernel::{BATCH, floor_with_fraction, round_to_bits};
