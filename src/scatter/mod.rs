//! A pure function from a layer, a square of ground and a band of ranks to packed blades.
//!
//! A *candidate* is a place where a plant may grow. They go through these steps in batches:
//!
//! 1. An `arrangement` lists those of a `patch`, in order of rank. They come from the `sequence`, or from a `lining`.
//!    `planting` may move them into tufts or rows, `turning` turn those, and `spacing` move them apart.
//! 2. `growth_rules` works out how much may grow at each, from `masking`, `painting`, `shape_rules`,
//!    `region_rules` and `ground_rules`. `avoidance` lowers that near other plants.
//! 3. `shaping` and `clump` give each a species and a form, in the bits that `layout` names.
//! 4. `compaction` keeps those that grow, and `tinting` reads a colour map and painted colours for them.
//!
//! `grower` runs the steps, and adds the `placed` plants. `survey` uses only the second, to tell what grows without growing it, and
//! keeps a `species_cover` of each species. `foliage` says what that comes to in bulk, and `silhouette` what it hides.

mod arrangement;
mod avoidance;
mod blade;
mod candidates;
mod clump;
mod coding;
mod compaction;
mod covers;
mod foliage;
mod ground_rules;
mod grower;
mod growth_rules;
mod layer_scatter;
mod layout;
mod lining;
mod masking;
mod mixture;
mod nearest;
mod painting;
mod patch;
mod placed;
mod planting;
mod ramps;
mod region_rules;
mod sapling;
mod sequence;
mod shape_rules;
mod shaping;
mod silhouette;
mod sites;
mod spacing;
mod species_cover;
mod spots;
mod survey;
mod tinting;
mod turning;
mod variety;

pub use blade::{Blade, Placement};
pub use coding::SpeciesCoding;
pub use foliage::Foliage;
pub(crate) use foliage::{LEAST_PLANTS, is_sparse_meshes};
pub use layer_scatter::Scatter;
pub use patch::Patch;
pub(crate) use sapling::{Footing, Sapling};
pub(crate) use silhouette::{Posture, Silhouette};
pub use species_cover::SpeciesCover;
pub(crate) use survey::Survey;
pub use tinting::MapColor;
pub(crate) use variety::Bank;
pub use variety::Variety;
