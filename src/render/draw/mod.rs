//! Draws posed plants into a host's pass, and gives its terrain the far field.

mod far_field;
mod layout;
mod pipelines;
pub(crate) mod shaders;
mod strip;

pub use far_field::far_field_wgsl;
pub(crate) use layout::DrawLayout;
pub(crate) use pipelines::DrawPipelines;
pub(crate) use shaders::DrawKey;
pub(crate) use strip::Strip;

use super::{gpu, options, plant, resident, scene, shading, target, visibility, wgpu};
