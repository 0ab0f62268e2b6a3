//! What has been done to the grass: cuts, water, snow, trampling, paint, fire, lean, sowing and harvests.
//!
//! State belongs to the world, not to the loaded chunks. It lives in sparse tiles of 0.25 m texels and is
//! simulated at [`TICK_RATE`] in integers and exactly rounded floats, so it is the same at any frame rate
//! and on any platform. Change it through [`Grass`](crate::Grass). A [`Feed`] sends it to a client.

// Each part uses only those above it. A part owns its data, and borrows the other parts that it needs as arguments.
//
// basics    Quantities and their recovery, the weather, the clock and the rules, and what grows where.
// tiles     The sparse tiles, their table and their store, and the ways to read them.
// brushes   Shapes, and what a stroke or a footstep does to one tile.
// marks     `Marks`: the tiles together with the memory ceiling, provisional strokes and events.
// fire      `Fire`: the queue of sparks, and how they spread.
// timeline  `Timeline`: the two clocks, and the actions that wait between them. It runs the fire.
// storage   Saves, and packets of changes.
// protocol  The datagrams between a server and a client.
// replica   `Replica`: the client's end, with its predictions.
// api       `State`, which owns all of those.
// feed      `Feed`: the server's end, which reads a `State`.
mod api;
mod basics;
mod brushes;
mod feed;
mod fire;
mod marks;
mod protocol;
mod replica;
mod storage;
mod tiles;
mod timeline;

pub use api::State;
pub use basics::{BURN_SECONDS, Mismatch, Quantity, SIZE_LIMIT, TICK_RATE, Weather};
pub(crate) use basics::{FuelMap, Growing, Lookup, PastFuel, Vegetation};
pub use brushes::{Brush, Effect, Removed, Taken};
pub use feed::{Feed, FeedOptions, FeedStats};
pub(crate) use fire::Ignition;
pub use marks::{Event, Memory};
pub use replica::Prediction;
pub use tiles::{Condition, LayerTile, Revision, StateSnapshot, StateTile};
