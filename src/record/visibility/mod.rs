//! Finds the plants that a view shows, and poses them: work lists, occluders, and the compute pass.

pub(crate) mod culling;
mod mesh_selection;
pub(crate) mod occlusion;
mod pipelines;
pub(crate) mod posed;
mod settings;
pub(crate) mod shaders;
pub(crate) mod work_list;

pub(crate) use culling::{Counts, Culling};
pub(crate) use occlusion::OccluderPyramid;
pub(crate) use pipelines::CullPipelines;
pub(crate) use settings::{BatchSettings, CullView};
pub(crate) use shaders::{CullKey, Step};
pub(crate) use work_list::{Drawn, Listed, WorkList, WorkSource, WorkTexture};

use super::{command, device, gpu, options, plant, resident, scene, view_setup};
