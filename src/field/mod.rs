//! What the user describes: the world, its layers and species, wind, light, local fields and interactors.

mod atlas;
mod head;
mod interactor;
mod layer;
mod local;
mod look;
mod planting;
mod species;
mod species_defaults;
#[cfg(feature = "serde")]
mod stored;
mod tuft_picture;
mod wind;
mod world;

pub use atlas::Atlas;
pub use head::{Head, HeadShape};
pub use interactor::{Interactor, InteractorShape};
pub use layer::{Layer, LayerMask, MeshMask, MeshMaskMode, Orientation, ShadowCasting, Shape};
pub use local::{Field, FieldKind, FieldShape};
pub use look::Look;
pub use planting::{Rows, Tufts};
pub use species::{Species, Spread};
pub use wind::Wind;
pub use world::{Recovery, StreamSettings, World};

pub use crate::base::Color;
