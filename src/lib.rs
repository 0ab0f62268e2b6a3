//! Streaming, interactive grass for open worlds.
//!
//! Describe a [`World`], make a [`Grass`] of it, and give that a [`Frame`] once a frame:
//!
//! ```
//! use sward::glam::DVec3;
//! use sward::state::{Brush, Effect};
//! use sward::{Frame, Grass, View, World};
//!
//! let mut grass = Grass::new(World::default())?;
//! let views = [View::looking_at(DVec3::new(0.0, 1.7, 0.0), DVec3::X * 10.0, 60.0, 16.0 / 9.0)];
//! grass.load(&Frame::new(0.0, &views))?; // blocks, for a loading screen
//! grass.update(&Frame::new(1.0 / 60.0, &views)); // never blocks
//! assert!(grass.draw_lists()[0].blades() > 10_000);
//!
//! grass.apply(&Brush::circle([4.0, 0.0], 2.0), Effect::Cut, 0.5)?;
//! assert!(grass.standing_height([4.0, 0.0])? < grass.standing_height([9.0, 0.0])?);
//! # Ok::<(), sward::Error>(())
//! ```
//!
//! Lengths are metres, times seconds and angles degrees. Space is right-handed with Y up, and a 2D vector
//! is (X, Z) on the ground.
//!
//! | Feature | Adds |
//! |---|---|
//! | none | Streaming, culling and state, with no GPU, window or file code |
//! | `record` | The `record` module, which gives each frame as plain commands for any graphics API |
//! | `translate` | `record`, with its shaders in SPIR-V, GLSL, HLSL and MSL, and as functions for a host's materials |
//! | `render` | `record`, and the `render` module, which draws with wgpu 29 |
//! | `render-wgpu30`, `render-wgpu31` | The same for later versions of wgpu, as `wgpu30::render` and `wgpu31::render` |
//! | `presets` | The `files` and `schema` modules, for presets and world files that name no other file |
//! | `files` | `presets`, with the images and meshes that a world file names |
//! | `edit` | `files`, and the `edit` module: strokes, paths, undo and safe saving for your own editor, with no window |
//! | `meshopt` | Coarser detail levels for [mesh plants](plants). It needs a C++ compiler |
//! | `projections` | `files`, and `georeferenced` terrains, with masks in other projections |
//! | `cli`, the default | `render`, `translate`, `edit`, `meshopt`, `projections`, and the `sward` command, with its editor |
//! | `serde` | `Serialize` and `Deserialize` for the settings: layers, species, wind, look, fields and options |
//! | `mint` | Conversions between [`glam`]'s types and mint's, for hosts with another maths library |
//! | `tracy` | Sends the command's spans to Tracy |

/// Keeps the code for the version of wgpu that a renderer is compiled for. `wgpu31` shadows it with the other choice.
#[cfg(any(feature = "render", feature = "render-wgpu30"))]
macro_rules! by_wgpu_version {
    (before_31: $before:expr, from_31: $from:expr $(,)?) => {
        $before
    };
}

mod base;
mod cull;
#[cfg(feature = "edit")]
pub mod edit;
mod field;
#[cfg(feature = "presets")]
pub mod files;
pub mod flight;
mod governor;
mod grass;
mod individuals;
pub mod plants;
#[cfg(feature = "record")]
pub mod record;
/// Draws a [`Grass`] with wgpu 29. The host owns the device, the targets and the submit.
///
/// ```no_run
/// # use sward::{Frame, Grass, View, World, wgpu};
/// use sward::render::{Renderer, RendererOptions, Target};
/// # fn frame(adapter: &wgpu::Adapter, device: &wgpu::Device, queue: &wgpu::Queue, mut encoder: wgpu::CommandEncoder,
/// #     mut pass: wgpu::RenderPass<'_>, view: View, dt: f64) -> sward::Result<()> {
///
/// let mut grass = Grass::new(World::default())?;
/// let target = Target::color(wgpu::TextureFormat::Rgba16Float, wgpu::TextureFormat::Depth32Float).reverse_z();
/// let mut renderer = Renderer::new(device, &RendererOptions::for_adapter(adapter), target)?;
///
/// // Each frame:
/// grass.update(&Frame::new(dt, &[view]));
/// renderer.prepare(device, queue, &mut encoder, &grass);
/// renderer.draw(&mut pass, 0);
/// # Ok(()) }
/// ```
#[cfg(feature = "render")]
pub mod render;
mod scatter;
#[cfg(feature = "presets")]
pub mod schema;
mod settings;
pub mod snapshot;
pub mod source;
pub mod state;
mod stream;
mod view;
#[cfg(feature = "render-wgpu30")]
pub mod wgpu30;
#[cfg(feature = "render-wgpu31")]
pub mod wgpu31;

pub use base::{Area, Error, ErrorKind, Kernel, Result, WORLD_EDGE};
pub use cull::{Draw, DrawList};
pub use field::{
    Along, Appearance, Atlas, Avoid, Color, ColorMap, Combine, Field, FieldKind, FieldShape, Growth, Head, HeadShape,
    Interactor, InteractorShape, Layer, LayerMask, LifeCycle, Look, Maturity, MeshMask, MeshMaskMode, Orientation,
    OutlineMask, Paint, PathMask, Phase, PlacedPlant, Recovery, Region, Rows, ShadowCasting, Shape, SharedShape,
    Species, Spread, StreamSettings, Tufts, Variant, Wind, World, Year,
};
pub use glam;
pub use governor::Governor;
pub use grass::{
    Action, Frame, Grass, IndividualEvent, IndividualWatch, Options, RayHit, Reading, Save, Script, Stand, Stands,
    Stats,
};
pub use individuals::{Fate, Individual, IndividualId};
pub use noise;
pub use scatter::{Blade, MapColor, Patch, Placement, Scatter, SpeciesCoding, Variety};
pub use snapshot::Snapshot;
pub use stream::{Chunk, ChunkEvent, ChunkId, Fault, Helper};
pub use view::{Axes, ClipSpace, Conventions, Frustum, Lens, Projection, StereoPair, Thinning, View};
#[cfg(feature = "render")]
pub use wgpu;

/// Compiles and runs the README's snippet.
#[cfg(all(doctest, feature = "render"))]
#[doc = include_str!("../README.md")]
struct Readme;
