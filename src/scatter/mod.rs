//! A pure function from a layer, a square of ground and a band of ranks to packed blades.

mod blade;
mod clump;
mod habitat;
mod harvest;
mod layer_scatter;
mod sequence;
mod shaping;
mod survey;

pub use blade::{Blade, Placement, SpeciesCoding};
pub use layer_scatter::Scatter;
pub use sequence::Patch;
pub(crate) use sequence::Sequence;
pub(crate) use survey::Survey;
