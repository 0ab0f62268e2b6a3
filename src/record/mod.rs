//! The frame as data: all of the renderer, as plain commands for any graphics API.
//!
//! A [`Recorder`] turns a [`Snapshot`](crate::Snapshot) into a [`Recording`], which is a list of [`Command`]s over
//! numbered buffers, textures and pipelines. A *player* carries them out. The renderer on wgpu is one, and
//! `docs/back-ends.md` says how to write another.
//!
//! ```
//! use sward::glam::DVec3;
//! use sward::record::{ColorFormat, Command, Device, Recorder, Recording, RendererOptions, Target};
//! use sward::{Frame, Grass, View, World};
//!
//! let mut grass = Grass::new(World::default())?;
//! let mut recorder = Recorder::new(Device::default(), &RendererOptions::default())?;
//! let target = recorder.add_target(Target::color(ColorFormat::Srgb))?;
//! let mut recording = Recording::default();
//!
//! // Each frame. Play the recording after each call, and clear it: first outside your passes, and then inside one.
//! grass.load(&Frame::new(0.0, &[View::looking_at(DVec3::Y, DVec3::X, 60.0, 1.5)]))?;
//! recorder.record(&grass.snapshot(), &mut recording);
//! recorder.record_draws(0, target, &mut recording);
//! assert!(matches!(recording.commands().last(), Some(Command::Draw { .. })));
//! # Ok::<(), sward::Error>(())
//! ```

// It reads only what `sward` exports.

// What is recorded, and for what.
mod command;
mod device;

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
mod diagnostic;
mod fog;
mod options;
mod target;
mod view_setup;

// The frame.
mod batch;
mod batch_set;
mod batching;
mod counting;
mod frame;
mod limits;
mod mirror;
mod pipelines;
mod plant_counts;
mod prepared_view;
mod recorder;
mod sharing;
mod stats;

// Other languages.
#[cfg(feature = "translate")]
mod translate;

#[cfg(test)]
mod tests;

pub use command::{
    BindGroupId, BindGroups, BindingKind, Blend, BoundResource, BufferId, BufferUsage, Command, Compare, Data,
    DrawCall, Format, HostTexture, IndexFormat, Layout, LayoutEntry, Pipeline, PipelineId, Program, Raster, Readback,
    Recording, Resource, Sampler, Stages, TargetId, Texels, TextureDescriptor, TextureId, TextureUsage,
    VertexAttribute, VertexBuffer, Workgroups,
};
pub use device::Device;
pub use diagnostic::Diagnostic;
pub use draw::{DrawKind, FarField, Windows, far_field_wgsl};
pub use fog::Fog;
pub use options::RendererOptions;
pub use recorder::Recorder;
pub use stats::RenderStats;
pub use target::{ColorFormat, Target};
#[cfg(feature = "translate")]
pub use translate::{Language, MaterialFunctions, Shader, ShaderBinding, Varying};
pub use view_setup::{Occluders, OccludersOf, Shadows, ShadowsOf, ViewSetup, ViewSetupOf};
