//! Draws a [`Grass`](crate::Grass) with wgpu. The host owns the device, the targets and the submit.
//!
//! ```no_run
//! # use sward::{Frame, Grass, View, World, wgpu};
//! use sward::render::{Renderer, RendererOptions, Target};
//! # fn frame(adapter: &wgpu::Adapter, device: &wgpu::Device, queue: &wgpu::Queue, mut encoder: wgpu::CommandEncoder,
//! #     mut pass: wgpu::RenderPass<'_>, view: View, dt: f64) -> sward::Result<()> {
//!
//! let mut grass = Grass::new(World::default())?;
//! let target = Target::color(wgpu::TextureFormat::Rgba16Float, wgpu::TextureFormat::Depth32Float).reverse_z();
//! let mut renderer = Renderer::new(device, &RendererOptions::for_adapter(adapter), target)?;
//!
//! // Each frame:
//! grass.update(&Frame::new(dt, &[view]));
//! renderer.prepare(device, queue, &mut encoder, &grass);
//! renderer.draw(&mut pass, 0);
//! # Ok(()) }
//! ```

mod atlas;
mod batch;
mod bending;
mod bindings;
mod counters;
mod gpu;
mod layer_uniform;
mod layouts;
mod mipmaps;
mod occlusion;
mod options;
mod pipelines;
mod pool;
mod renderer;
mod scene_uniform;
mod stamp_meshes;
mod stamps;
mod station;
mod strip;
mod target;
mod torus;
mod tufts;
mod variants;
mod view_setup;
mod viewport;
mod wgsl;
mod work_list;

pub use counters::RenderStats;
pub use options::RendererOptions;
pub use renderer::Renderer;
pub use target::{Diagnostic, Shading, Target, TargetId};
pub use view_setup::{Fog, Occluders, Shadows, ViewSetup};
pub use wgsl::far_field_wgsl;
