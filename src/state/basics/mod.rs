//! What every other part speaks of: quantities, weather, the clock, and what grows where.

mod fingerprint;
mod fuel;
mod moment;
mod plane_id;
mod quantity;
mod weather;

pub use fingerprint::Mismatch;
pub(crate) use fingerprint::{Fingerprint, WorldCheck};
pub(crate) use fuel::{FuelMap, Growing, Lookup, PastFuel, Vegetation};
pub use moment::{BURN_SECONDS, TICK_RATE};
pub(crate) use moment::{LAST_TICK, Moment, Setting};
pub(crate) use plane_id::{PlaneId, PlaneKind, to_age, to_stored_age};
pub use quantity::Quantity;
pub(crate) use quantity::{FULL, LEAST_BURNT, RecoveryCounters, to_share, to_stored};
pub(crate) use weather::Precipitation;
pub use weather::Weather;

/// A sensible limit on what a save or a packet of changes may unpack to: about 16 km² of burnt ground.
pub const SIZE_LIMIT: usize = 512 << 20;
