//! The interaction maps, which follow the players and hold how interactors have pushed the grass.

pub(crate) mod maps;
pub(crate) mod pipelines;
pub(crate) mod stamp_meshes;
pub(crate) mod stamps;

pub(crate) use maps::InteractionMaps;
pub(crate) use pipelines::MapPipelines;

use super::{command, gpu, options, resident, scene};
