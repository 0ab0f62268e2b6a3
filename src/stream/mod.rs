//! Which chunks are wanted, who grows them, and what they may cost.
//!
//! [`Streamer::step`] is one round of it, and reads as the list of its stages.

mod amendments;
mod band;
mod cache;
mod chunk;
mod cull_table;
mod density;
mod fault;
mod focus;
mod footprint;
mod grown;
mod helper;
mod layer_stream;
mod message;
mod prepared_world;
mod progress;
mod request;
mod resident;
mod schedule;
mod step;
mod streamer;
mod surveys;
mod task;
mod view_volume;
mod workers;

pub use chunk::{Chunk, ChunkEvent, ChunkId};
pub(crate) use cull_table::CullTable;
pub use fault::Fault;
pub use helper::Helper;
pub(crate) use helper::HelpersJobs;
pub(crate) use prepared_world::PreparedWorld;
pub(crate) use request::{HasTime, Pace};
pub(crate) use resident::{ChunkTable, ResidentChunks};
pub(crate) use schedule::MOST_IN_FLIGHT;
pub(crate) use streamer::Streamer;
pub use surveys::SurveyPage;
pub(crate) use surveys::{SurveyState, SurveyTable, Surveys};
pub(crate) use workers::Workers;
