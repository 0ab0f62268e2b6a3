//! What the user describes: the world, its layers and species, wind, light, local fields and interactors.

mod atlas;
mod avoid;
mod avoid_chains;
mod bodies;
mod color_map;
mod growth;
mod head;
mod interactor;
mod layer;
mod layer_validation;
mod life_cycle;
mod local;
mod look;
mod mask;
pub(crate) mod names;
mod paint;
mod phase;
mod placing;
mod planting;
mod region;
mod shape_masks;
mod shapes;
mod species;
mod species_defaults;
#[cfg(feature = "serde")]
mod stored;
mod tuft_picture;
mod wind;
mod world;
mod year;

pub use atlas::Atlas;
pub use avoid::Avoid;
pub use color_map::ColorMap;
pub(crate) use growth::LayerRules;
pub use growth::{Growth, Maturity};
pub use head::{Head, HeadShape};
pub use interactor::{Interactor, InteractorShape};
pub use layer::{Layer, Orientation, ShadowCasting, Shape};
pub use life_cycle::LifeCycle;
pub use local::{Field, FieldKind, FieldShape};
pub use look::Look;
pub use mask::{Combine, LayerMask};
pub use paint::Paint;
pub use phase::{Appearance, Phase};
pub use placing::{Along, PlacedPlant};
pub use planting::{Rows, Tufts};
pub use region::Region;
pub use shape_masks::{MeshMask, MeshMaskMode, OutlineMask, PathMask};
pub(crate) use shapes::Shapes;
pub use shapes::SharedShape;
pub use species::{Species, Spread, Variant};
pub use wind::Wind;
pub use world::{Recovery, StreamSettings, World};
pub use year::Year;

pub use crate::base::Color;
