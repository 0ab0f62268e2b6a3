//! Which chunks are wanted, who grows them, and what they may cost.

mod band;
mod cache;
mod chunk;
mod density;
mod fault;
mod focus;
mod footprint;
mod layer_stream;
mod pages;
mod scene;
mod schedule;
mod shelf;
mod streamer;
mod workers;

pub(crate) use chunk::Chunks;
pub use chunk::{Chunk, ChunkEvent, ChunkId};
pub use fault::Fault;
pub(crate) use pages::{PageState, Pages};
pub(crate) use scene::Scene;
pub(crate) use schedule::MOST_IN_FLIGHT;
pub(crate) use shelf::Shelf;
pub(crate) use streamer::{Pace, Streamer};
pub(crate) use workers::Workers;
