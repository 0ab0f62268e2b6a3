//! What has been done to the grass: cuts, water, snow, trampling, paint and fire.
//!
//! State belongs to the world, not to the loaded chunks. It lives in sparse tiles of 0.25 m texels and is
//! simulated at [`TICK_RATE`] in integers and exactly rounded floats, so it is the same at any frame rate
//! and on any platform. Change it through [`Grass`](crate::Grass). A [`Feed`] sends it to a client.

mod apply;
mod brush;
mod burnt;
mod ceiling;
mod changes;
mod clock;
mod condition;
mod container;
mod events;
mod expiries;
mod fire;
mod flames;
mod footstep;
mod format;
mod fuel;
mod hops;
mod previews;
mod quantity;
mod replication;
mod roughness;
mod saving;
mod sites;
mod slots;
mod snapshot;
mod spark_queue;
mod sparks;
mod store;
mod stroke;
mod table;
mod tile;
mod tiles;
mod timeline;
mod visits;
mod world_print;

pub use apply::{Effect, Removed};
pub use brush::Brush;
pub use ceiling::Memory;
pub use clock::{BURN_SECONDS, TICK_RATE};
pub use condition::{Condition, Event, Weather};
pub use container::SIZE_LIMIT;
pub(crate) use fire::Ignition;
pub(crate) use fuel::{FuelMap, Lookup, PastFuel, Stand};
pub use quantity::Quantity;
pub use replication::{Feed, FeedOptions, FeedStats, Prediction};
pub use snapshot::{StateSnapshot, StateTile};
pub use store::{Revision, State};
pub use world_print::Mismatch;
