//! What has been done to the grass: cuts, water, snow, trampling, paint and fire.
//!
//! State belongs to the world, not to the loaded chunks. It lives in sparse tiles of 0.25 m texels and is
//! simulated at [`TICK_RATE`] in integers and exactly rounded floats, so it is the same at any frame rate
//! and on any platform. Change it through [`Grass`](crate::Grass). A [`Feed`] sends it to a client.

mod apply;
mod brush;
mod bucket_queue;
mod burnt;
mod ceiling;
mod changes;
mod condition;
mod container;
mod events;
mod expiries;
mod fingerprint;
mod fire;
mod flame_pool;
mod footstep;
mod format;
mod fuel;
mod moment;
mod page_cache;
mod paths;
mod provisional;
mod quantity;
mod replication;
mod roughness;
mod saving;
mod snapshot;
mod spark_queue;
mod sparks;
mod store;
mod stroke;
mod table;
mod texel_ids;
mod tile;
mod tiles;
mod timeline;

pub use apply::{Effect, Removed};
pub use brush::Brush;
pub use ceiling::Memory;
pub use condition::{Condition, Event, Weather};
pub use container::SIZE_LIMIT;
pub use fingerprint::Mismatch;
pub(crate) use fire::Ignition;
pub(crate) use fuel::{FuelMap, Lookup, PastFuel, Vegetation};
pub use moment::{BURN_SECONDS, TICK_RATE};
pub use quantity::Quantity;
pub use replication::{Feed, FeedOptions, FeedStats, Prediction};
pub use snapshot::{StateSnapshot, StateTile};
pub use store::{Revision, State};
