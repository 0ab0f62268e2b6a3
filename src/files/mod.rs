//! World files, presets, scripts, images, meshes and saves on disk. `docs/world-file.md` lists every key.

// Each module uses only those in the rows above it, or before it in its own row.
//
// 1. `paths`, `sources`, `text`, `remark` and `warning` find and decode files, and word what is odd in them.
// 2. `document`, `value` and `table` read TOML, and give each error its key and its line.
// 3. `geo`, `image`, `mesh` and `plant` decode images and meshes. They know nothing of TOML.
// 4. `world` reads world files, `script` reads scripts, and `save` and `saver` keep the state on disk.

mod document;
mod geo;
mod image;
mod mesh;
mod paths;
mod plant;
mod remark;
mod save;
mod saver;
mod script;
mod sources;
mod table;
mod text;
mod value;
mod warning;
mod world;

pub use image::load_raster;
pub use mesh::{load_mesh, load_mesh_objects};
pub use paths::read_from_disk;
pub use plant::{LoadedPlant, PartLook, Pivot, PlantFiles};
pub use remark::{Remark, Suggestion};
pub use save::{load_state, load_state_within, replace_file, save_state, write_save};
pub use saver::Saver;
pub use script::{ScriptFile, load_script};
#[cfg(feature = "edit")]
pub(crate) use sources::{Decoded, Fingerprint, Sources};
pub use text::text_of;
pub(crate) use world::TABLE as WORLD_TABLE;
#[cfg(feature = "edit")]
pub(crate) use world::load_from;
pub use world::{FileKind, Preset, WorldFile, check_world, files_named_by, kind_of, load_world, load_world_with};
