//! A plant's mesh from its files, as artists ship them: in packs, with levels and colliders, and anywhere in the scene.
//!
//! Each module uses only those before it: `files`, `names`, `stance`, `model`, `textures`, `materials`, `level` and
//! `reader`.

mod files;
mod level;
mod materials;
mod model;
mod names;
mod reader;
mod stance;
mod textures;

pub use files::{LoadedPlant, PartLook, Pivot, PlantFiles};
pub(super) use reader::Reading;
