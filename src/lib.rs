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
//! | `render` | The `render` module, which draws with wgpu |
//! | `files` | The `files` module: world files, scripts, images, meshes and saves |
//! | `cli`, the default | Both, and the `sward` command |
//! | `tracy` | Sends the command's spans to Tracy |

mod base;
mod cull;
mod field;
#[cfg(feature = "files")]
pub mod files;
pub mod flight;
mod governor;
mod grass;
#[cfg(feature = "render")]
pub mod render;
mod scatter;
pub mod source;
pub mod state;
mod stream;
mod view;

pub use base::{Area, Error, ErrorKind, Kernel, Result, WORLD_EDGE};
pub use cull::{Draw, DrawList};
pub use field::{
    Atlas, Color, Field, FieldKind, FieldShape, Head, HeadShape, Layer, LayerMask, Look, MeshMask, MeshMaskMode,
    Orientation, Recovery, Shape, Species, Spread, StreamSettings, Wind, World,
};
pub use glam;
pub use governor::Governor;
pub use grass::{Action, Frame, Grass, Interactor, InteractorShape, Options, Script, Stats};
pub use scatter::{Blade, Patch, Placement, Scatter, SpeciesCoding};
pub use stream::{Chunk, ChunkEvent, ChunkId, Fault};
pub use view::{Thinning, View};
#[cfg(feature = "render")]
pub use wgpu;

/// Compiles and runs the README's snippet.
#[cfg(all(doctest, feature = "render"))]
#[doc = include_str!("../README.md")]
struct Readme;
