//! What has been done to the grass: cuts, water, snow, trampling, paint and fire.
//!
//! State belongs to the world, not to the loaded chunks. It lives in sparse tiles of 0.25 m texels and is
//! simulated at [`TICK_RATE`] in integers and exactly rounded floats, so it is the same at any frame rate
//! and on any platform. Change it through [`Grass`](crate::Grass).

mod apply;
mod brush;
mod clock;
mod condition;
mod container;
mod fire;
mod format;
mod fuel;
mod quantity;
mod roughness;
mod snapshot;
mod sparks;
mod store;
mod tiles;

pub use apply::{Effect, Removed};
pub use brush::Brush;
pub use clock::BURN_SECONDS;
pub use condition::{Condition, Event, Weather};
pub use container::SIZE_LIMIT;
pub(crate) use fuel::{FuelMap, Lookup, Stand};
pub use quantity::Quantity;
pub use snapshot::{StateSnapshot, StateTile};
pub use store::{Revision, State, TICK_RATE};
