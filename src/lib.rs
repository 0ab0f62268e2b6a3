//! Streaming, interactive grass for open worlds.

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
