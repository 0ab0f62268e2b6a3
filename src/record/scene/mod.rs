//! The bind group that holds what one view knows of the world: its camera, wind, light, state and cover.

mod bindings;
mod canopy_params;
mod detail_noise;
pub(crate) mod shaders;
pub(crate) mod uniform;
pub(crate) mod wrap;

pub(crate) use bindings::{SceneBindGroups, SceneLayout, scene_layout};
pub(crate) use canopy_params::{CanopyParams, FieldTexels, main_layer};
pub(crate) use uniform::{GROUND_STEPS_PER_METRE, MapWindow, MapWindows, SceneInputs};

use super::{command, fog, gpu, resident, view_setup};
