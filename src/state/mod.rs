//! What has been done to the grass: cuts, water, snow, trampling, paint and fire.
//!
//! State belongs to the world, not to the loaded chunks. It lives in sparse tiles of 0.25 m texels and is
//! simulated at [`TICK_RATE`] in integers and exactly rounded floats, so it is the same at any frame rate
//! and on any platform. Change it through [`Grass`](crate::Grass).

mod brush;
mod container;
mod fire;
mod format;
mod land;
mod store;
mod tiles;

pub use brush::{Brush, Effect, Removed};
pub use container::SIZE_LIMIT;
pub(crate) use land::{Land, Lookup, Stand};
pub use store::{Condition, Event, Revision, State, TICK_RATE, Weather};
#[cfg(feature = "render")]
pub(crate) use tiles::{FULL, Quantity};
