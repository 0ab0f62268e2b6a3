//! Reads a world file's tables, and the images and meshes that they name. Each table's file declares its keys.
//!
//! Each module uses only those in the rows above it, or before it in its own row.
//!
//! | Modules | Job |
//! |---|---|
//! | `channel_facts`, `image_usage`, `map_frame`, `site`, `loader` | What the tables share while a file is read |
//! | `image_keys`, `noise`, `placed_mesh`, `tiles`, `features` | Keys that several tables have |
//! | `terrain` | The ground |
//! | `atlas`, `mask`, `plant_keys`, `species`, `paint` | The tables in a layer |
//! | `mesh_mask`, `path`, `outline`, `shapes`, `region` | Shapes, and the regions that they make |
//! | `preset`, `layer_checks`, `layer`, `empty_layer`, `overlaps` | A layer, and its warnings |
//! | `top` | The top table, and loading as a whole |
//! | `named` | What can be told of a file without loading it |

mod atlas;
mod channel_facts;
mod empty_layer;
mod features;
mod image_keys;
mod image_usage;
mod layer;
mod layer_checks;
mod loader;
mod map_frame;
mod mask;
mod mesh_mask;
mod named;
mod noise;
mod outline;
mod overlaps;
mod paint;
mod path;
mod placed_mesh;
mod plant_keys;
mod preset;
mod region;
mod shapes;
mod site;
mod species;
mod terrain;
mod tiles;
mod top;

pub use named::{FileKind, files_named_by, kind_of};
pub use preset::Preset;
pub(crate) use top::TABLE;
#[cfg(feature = "edit")]
pub(crate) use top::load_from;
pub use top::{WorldFile, check_world, load_world, load_world_with};
