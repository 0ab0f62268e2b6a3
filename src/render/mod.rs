// This folder is compiled once for each version of wgpu, so nothing in it names the crate `wgpu` or the module
// `crate::render`: each file takes `wgpu` and its other neighbours from its parent. It reads only what `sward` exports.
// All that decides what the GPU does is in `record`. This only carries it out.

// What the host describes.
mod adapter;
#[allow(clippy::duplicate_mod, reason = "see `twins`")]
#[path = "../record/diagnostic.rs"]
mod diagnostic;
#[allow(clippy::duplicate_mod, reason = "see `twins`")]
#[path = "../record/fog.rs"]
mod fog;
#[allow(clippy::duplicate_mod, reason = "see `twins`")]
#[path = "../record/options.rs"]
mod options;
mod shading;
#[allow(clippy::duplicate_mod, reason = "see `twins`")]
#[path = "../record/stats.rs"]
mod stats;
mod target;
mod twins;

// The recorder's words in wgpu's.
mod convert;
mod create;
mod errors;
mod version;

// The player.
mod host_textures;
mod layouts;
mod player;
mod readback;
mod resources;
mod staging;

// Drawing into the host's passes.
mod draw_pipelines;
mod far_field_copy;
mod recipe;
mod renderer;

pub use diagnostic::Diagnostic;
pub use far_field_copy::FarFieldCopy;
pub use fog::Fog;
pub use options::RendererOptions;
pub use recipe::PipelineRecipe;
pub use renderer::Renderer;
pub use shading::{ShaderParts, Shading};
pub use stats::RenderStats;
pub use target::{Target, needs_srgb_encoding};
pub use twins::{DrawKind, TargetId};

use super::wgpu;
use crate::record;
pub use crate::record::far_field_wgsl;

/// What the host adds to one view. It lasts until it is changed.
pub type ViewSetup = record::ViewSetupOf<wgpu::TextureView, Fog>;
/// The host's shadow map, for grass to receive.
pub type Shadows = record::ShadowsOf<wgpu::TextureView>;
/// The host's depth for this frame, so that grass behind its hills and walls is skipped. Its texture needs the usage
/// `TEXTURE_BINDING`.
pub type Occluders = record::OccludersOf<wgpu::TextureView>;
