//! Draws posed plants into a host's pass, and gives its terrain the far field.

mod far_field;
mod far_field_copy;
mod layout;
mod lit_vertices;
mod pipelines;
mod recipe;
pub(crate) mod shaders;
mod strip;

pub use far_field::far_field_wgsl;
pub use far_field_copy::FarFieldCopy;
pub(crate) use layout::{DrawLayout, Skin};
pub(crate) use lit_vertices::{LitVertices, MOST_LIT_VERTICES};
pub(crate) use pipelines::DrawPipelines;
pub use recipe::{DrawKind, PipelineRecipe};
pub(crate) use shaders::DrawKey;
pub(crate) use strip::Strip;

use super::{gpu, options, plant, resident, scene, shading, target, visibility, wgpu};
