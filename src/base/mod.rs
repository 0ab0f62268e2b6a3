//! What every other module stands on: errors, colours, rectangles, hashes, noise, the texel grid, vector dispatch
//! and sharing with snapshots.

mod area;
mod bits;
mod color;
mod error;
pub(crate) mod hash;
mod kernel;
mod lanes;
pub(crate) mod noise;
pub(crate) mod page;
mod shared;
#[cfg(target_arch = "x86_64")]
pub(crate) mod transpose;

pub(crate) use area::is_in_world;
pub use area::{Area, WORLD_EDGE};
pub(crate) use bits::set_bits;
pub use color::Color;
pub(crate) use color::SrgbTable;
pub(crate) use error::{Check, as_f32, require};
pub use error::{Error, ErrorKind, Result};
pub use kernel::Kernel;
pub(crate) use kernel::{floor_with_fraction, round_to_bits};
pub(crate) use lanes::{BATCH, Lanes, padded};
pub(crate) use shared::{Recycled, SharedTable, Table};
