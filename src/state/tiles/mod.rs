//! The sparse tiles that hold the state, and the ways to read them.
//!
//! Each square has a *committed* tile, which is certain. It may also have a *provisional* one, which adds strokes that
//! are not committed yet. The game is shown the provisional tile where there is one.

mod condition;
mod expiries;
mod extras;
mod layer_tile;
mod plane;
mod snapshot;
mod store;
mod table;
mod tags;
mod tile;

pub use condition::Condition;
pub(crate) use extras::{ExtraPlane, Extras, Mark};
pub use layer_tile::LayerTile;
pub(crate) use plane::Plane;
pub use snapshot::{StateSnapshot, StateTile};
pub(crate) use store::TileStore;
pub use table::Revision;
pub(crate) use table::TileTable;
pub(crate) use tags::{mark_of_paint, paint_of, tag_of_way};
pub(crate) use tile::{CHANNELS, EXTRAS_BIT, PAINT_BIT, Paint, Tile, paint_over};
