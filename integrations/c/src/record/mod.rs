//! The frame as commands.

mod commands;
mod flatten;
mod pipelines;
mod recorder;
mod settings;

pub use commands::*;
pub use pipelines::*;
pub use recorder::*;
pub use settings::*;
