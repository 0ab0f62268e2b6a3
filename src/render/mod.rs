// This folder is compiled once for each version of wgpu, so nothing in it names the crate `wgpu` or the module
// `crate::render`: each file takes `wgpu` and its other neighbours from its parent. It reads only what `sward` exports.

// The stages, each of which uses only those before it.
mod gpu;

mod resident;

mod scene;

mod interaction;

mod plant;

mod visibility;

mod overlay;

mod draw;

// What the host describes.
mod options;
mod shading;
mod target;
mod view_setup;

// The frame.
mod batch;
mod batch_set;
mod batching;
mod limits;
mod mirror;
mod pipelines;
mod prepared_view;
mod readback;
mod renderer;
mod sharing;
mod stats;

#[cfg(test)]
mod tests;

pub use draw::{DrawKind, FarFieldCopy, PipelineRecipe, far_field_wgsl};
pub use options::RendererOptions;
pub use renderer::Renderer;
pub use shading::{ShaderParts, Shading};
pub use stats::RenderStats;
pub use target::{Diagnostic, Target, TargetId, needs_srgb_encoding};
pub use view_setup::{Fog, Occluders, Shadows, ViewSetup};

use super::wgpu;
