//! The sparse tiles that hold the state, and the ways to read them.
//!
//! Each square has a *committed* tile, which is certain. It may also have a *provisional* one, which adds strokes that
//! are not committed yet. The game is shown the provisional tile where there is one.

mod condition;
mod expiries;
mod snapshot;
mod store;
mod table;
mod tile;

pub use condition::Condition;
pub use snapshot::{StateSnapshot, StateTile};
pub(crate) use store::TileStore;
pub use table::Revision;
pub(crate) use table::TileTable;
pub(crate) use tile::{CHANNELS, PAINT_BIT, Paint, Plane, Tile};
