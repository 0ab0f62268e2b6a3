//! What culling and drawing both know of a layer: its settings, its bindings and how to read its blades.

pub(crate) mod bindings;
mod bucket;
mod features;
pub(crate) mod head;
mod lod_kind;
mod merging;
pub(crate) mod mesh_uniform;
pub(crate) mod shaders;
mod simplification;
pub(crate) mod uniform;

pub(crate) use bucket::Bucket;
pub(crate) use features::{ColorMapping, LayerFeatures};
pub(crate) use lod_kind::LodKind;
pub(crate) use merging::{MERGING_CONSTANTS, Merging};
pub(crate) use mesh_uniform::MeshSpecies;
pub(crate) use simplification::{Sharpness, Simplification};
pub(crate) use uniform::{LayerLife, LayerUniform};

use super::{gpu, resident, scene, view_setup};
