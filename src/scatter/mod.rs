//! A pure function from a layer, a square of ground and a band of ranks to packed blades.
//!
//! A *candidate* is a place where a plant may grow. They go through these steps in batches:
//!
//! 1. `sequence` lists those of a `patch`, in order of rank. `planting` may move them into tufts or rows.
//! 2. `habitat` works out how much the masks and the ground allow at each.
//! 3. `shaping` and `clump` give each a species and a form, in the bits that `layout` names.
//! 4. `compaction` keeps those that grow.
//!
//! `layer_scatter` runs the steps. `survey` uses only the second, to tell what grows without growing it, and
//! `foliage` says what that comes to in bulk.

mod blade;
mod candidates;
mod clump;
mod compaction;
mod foliage;
mod habitat;
mod layer_scatter;
mod layout;
mod patch;
mod planting;
mod sequence;
mod shaping;
mod survey;

pub use blade::{Blade, Placement, SpeciesCoding};
pub use foliage::Foliage;
pub use layer_scatter::Scatter;
pub use patch::Patch;
pub(crate) use sequence::Sequence;
pub(crate) use survey::Survey;
