//! World files, presets, scripts, images, meshes and saves on disk. `docs/world-file.md` lists every key.

mod document;
mod empty_layer;
mod heights;
mod image;
mod layer;
mod loader;
mod mask;
mod mesh;
mod named;
mod noise;
mod paths;
mod placed_mesh;
mod plant_mesh;
mod preset;
mod raw;
mod remark;
mod save;
mod script;
mod species;
mod table;
mod terrain;
mod text;
mod tile_files;
mod tile_names;
mod value;
mod world;

pub use image::load_raster;
pub use mesh::load_mesh;
pub use named::files_named_by;
pub use plant_mesh::{LoadedPlant, PlantFiles};
pub use preset::Preset;
pub use remark::Remark;
pub use save::{load_state, save_state};
pub use script::load_script;
pub use world::{WorldFile, load_world, load_world_with};
