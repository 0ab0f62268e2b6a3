//! World files, scripts, images, meshes and saves on disk. `docs/world-file.md` lists every key.

mod document;
mod heights;
mod image;
mod layer;
mod loader;
mod mask;
mod mesh;
mod paths;
mod save;
mod script;
mod table;
mod terrain;
mod text;
mod value;
mod world;

pub use image::load_raster;
pub use loader::Remark;
pub use mesh::load_mesh;
pub use save::{load_state, save_state};
pub use script::load_script;
pub use world::{WorldFile, load_world, load_world_with};
