//! The ground that grass stands on and the masks that say where it grows.
//!
//! An engine supplies its own by implementing [`Ground`] and [`Mask`]. Both are asked in batches, on
//! the worker threads, and must give the same answer for the same point until the host calls
//! [`Grass::invalidate`](crate::Grass::invalidate).

mod box_index;
mod canvas;
mod canvas_tile;
mod corners;
mod curve;
mod error;
mod face_index;
mod grid;
mod ground;
mod ground_masks;
mod height_fn;
mod heightmap;
mod id_mask;
mod image_mask;
mod mask;
mod mesh;
mod mesh_ground;
mod noise_kind;
mod noise_lattice;
mod noise_sources;
mod outline;
mod outline_margins;
mod points;
mod polygon;
mod procedural;
mod raster;
mod segments;
mod tile_cache;
mod tile_set;
mod tiled;
mod topmost;
mod triangle;

pub(crate) use box_index::{BoxIndex, Search};
pub use canvas::Canvas;
pub(crate) use canvas::CanvasSampler;
pub use canvas_tile::CanvasTile;
pub use curve::Curve;
pub use error::SourceError;
pub(crate) use error::source_failure;
pub(crate) use ground::HEIGHTS;
pub use ground::{Ground, GroundSamples, HEIGHT_LIMIT};
pub use ground_masks::{Curvature, VertexColors};
pub use height_fn::HeightFn;
pub use heightmap::Heightmap;
pub use id_mask::IdMask;
pub use image_mask::{Filter, ImageMask, Sampling};
pub(crate) use mask::MASK_FULL_SCALE;
pub use mask::{Channel, Channels, Mask};
#[cfg(feature = "presets")]
pub(crate) use mesh::MAX_ROTATION;
pub use mesh::Mesh;
pub use mesh_ground::MeshGround;
pub use noise_kind::NoiseKind;
pub use noise_lattice::NoiseLattice;
pub use noise_sources::{NoiseGround, NoiseMask};
pub use outline::Outline;
pub use points::Points;
#[cfg(feature = "presets")]
pub(crate) use polygon::MOST_ROW_ROTATION;
pub use polygon::{Polygon, Polygons};
pub use procedural::{Flat, FnGround};
#[cfg(feature = "presets")]
pub(crate) use raster::MAX_PIXELS;
pub use raster::{Raster, Samples};
pub use tile_cache::TileCache;
pub use tiled::{TiledHeightmap, TiledMask};
pub use topmost::TopmostGround;
