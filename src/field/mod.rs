//! What the user describes: the world, its layers and species, wind, light and local fields.

mod atlas;
mod color;
mod layer;
mod local;
mod look;
mod species;
mod wind;
mod world;

pub use atlas::Atlas;
pub use color::Color;
pub use layer::{Layer, LayerMask, MeshMask, MeshMaskMode, Orientation, Shape};
pub use local::{Field, FieldKind, FieldShape};
pub use look::Look;
pub use species::{Head, HeadShape, Species, Spread};
pub use wind::Wind;
pub use world::{Recovery, StreamSettings, World};
