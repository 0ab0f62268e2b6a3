//! A pure function from a layer, a square of ground and a band of ranks to packed blades.
//!
//! A *candidate* is a place where a plant may grow. They go through these steps in batches:
//!
//! 1. `sequence` lists those of a `patch`, in order of rank. `planting` may move them into tufts or rows.
//! 2. `growth_rules` works out how much may grow at each, from `masking`, `painting`, `shape_rules`,
//!    `region_rules` and `ground_rules`.
//! 3. `shaping` and `clump` give each a species and a form, in the bits that `layout` names.
//! 4. `compaction` keeps those that grow, and `tinting` reads a colour map and painted colours for them.
//!
//! `layer_scatter` runs the steps. `survey` uses only the second, to tell what grows without growing it, and
//! `foliage` says what that comes to in bulk.

mod blade;
mod candidates;
mod clump;
mod coding;
mod compaction;
mod covers;
mod foliage;
mod ground_rules;
mod growth_rules;
mod layer_scatter;
mod layout;
mod masking;
mod mixture;
mod painting;
mod patch;
mod planting;
mod ramps;
mod region_rules;
mod sequence;
mod shape_rules;
mod shaping;
mod spots;
mod survey;
mod tinting;
mod variety;

pub use blade::{Blade, Placement};
pub use coding::SpeciesCoding;
pub use foliage::Foliage;
pub use layer_scatter::Scatter;
pub use patch::Patch;
pub(crate) use survey::Survey;
pub use tinting::MapColor;
pub(crate) use variety::Bank;
pub use variety::Variety;
