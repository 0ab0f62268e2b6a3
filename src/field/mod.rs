//! What the user describes: the world, its layers and species, wind, light, local fields and interactors.

mod atlas;
mod color;
mod interactor;
mod layer;
mod local;
mod look;
mod species;
#[cfg(feature = "serde")]
mod stored;
mod tufts;
mod wind;
mod world;

pub use atlas::Atlas;
pub use color::Color;
pub use interactor::{Interactor, InteractorShape};
pub use layer::{Layer, LayerMask, MeshMask, MeshMaskMode, Orientation, ShadowCasting, Shape};
pub use local::{Field, FieldKind, FieldShape};
pub use look::Look;
pub use species::{Head, HeadShape, Species, Spread};
pub use wind::Wind;
pub use world::{Recovery, StreamSettings, World};
