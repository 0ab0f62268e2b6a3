//! Puts a file that is dropped on the window to use.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{ColorType, ImageDecoder, ImageReader};
use sward::edit::{Address, Document, Project, Value};
use sward::glam::DVec2;
use sward::{Area, World};

use crate::failure::{Failure, Result};
use crate::worlds::{has_extension, is_archive};

const MESH_EXTENSIONS: [&str; 3] = ["glb", "gltf", "obj"];
/// Files that only a mesh has a use for.
const COMPANION_EXTENSIONS: [&str; 2] = ["bin", "mtl"];
/// In an endless world, an image is laid around the player, this many metres wide.
const IMAGE_METRES: f64 = 128.0;
/// Plants on a square metre.
const CARD_DENSITY: f64 = 8.0;
const MESH_DENSITY: f64 = 0.2;

/// What a file can be used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Heightmap,
    Mask,
    ColorMap,
    Card,
    Plant,
    Terrain,
    MeshMask,
}

/// Words in a file's name that tell its role.
const TELLING_WORDS: [(Role, &[&str]); 6] = [
    (Role::Mask, &["mask", "splat", "weight", "density"]),
    (Role::Heightmap, &["height", "elevation", "terrain"]),
    (Role::Card, &["card", "atlas", "tuft", "leaf"]),
    (Role::ColorMap, &["color", "colour", "albedo", "tint"]),
    (Role::Terrain, &["terrain", "ground", "landscape"]),
    (Role::MeshMask, &["road", "path", "house", "building", "floor", "mask"]),
];

impl Role {
    const OF_IMAGES: &[Self] = &[Self::Heightmap, Self::Mask, Self::ColorMap, Self::Card];
    const OF_MESHES: &[Self] = &[Self::Plant, Self::Terrain, Self::MeshMask];

    pub fn label(self) -> &'static str {
        match self {
            Self::Heightmap => "heightmap",
            Self::Mask => "mask",
            Self::ColorMap => "colour map",
            Self::Card => "card",
            Self::Plant => "plant",
            Self::Terrain => "terrain",
            Self::MeshMask => "mesh mask",
        }
    }

    /// Those that a file with this role could have instead, and this one.
    pub fn alternatives(self) -> &'static [Self] {
        if Self::OF_MESHES.contains(&self) { Self::OF_MESHES } else { Self::OF_IMAGES }
    }

    /// The likeliest, by a file's name and else by its pixels.
    fn of(path: &Path, bytes: &[u8]) -> Self {
        let is_mesh = is_mesh(path);
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let possible = if is_mesh { Self::OF_MESHES } else { Self::OF_IMAGES };
        let is_told =
            |(role, words): &&(Self, &[&str])| possible.contains(role) && words.iter().any(|word| name.contains(word));
        if let Some(&(role, _)) = TELLING_WORDS.iter().find(is_told) {
            return role;
        }
        let color =
            || Some(ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?.into_decoder().ok()?.color_type());
        match color() {
            _ if is_mesh => Self::Plant,
            Some(ColorType::Rgba8) => Self::Card,
            Some(ColorType::L8 | ColorType::La8 | ColorType::Rgb8) => Self::Mask,
            // Deep pixels, and the formats of terrain tools.
            _ => Self::Heightmap,
        }
    }
}

fn is_mesh(path: &Path) -> bool {
    MESH_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

fn is_companion(path: &Path) -> bool {
    COMPANION_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// Whether a file is a world to open, and not something to use in one.
pub fn is_world(path: &Path) -> bool {
    has_extension(path, "toml") || is_archive(path) || path.is_dir()
}

/// A file that the world can name.
#[derive(Clone, Debug)]
pub struct Dropped {
    pub name: String,
    pub role: Role,
}

/// Takes in files that were dropped together. If one is a mesh, the others count as its textures and buffers.
pub fn take_files(project: &mut Project, files: Vec<(PathBuf, Vec<u8>)>) -> Vec<Dropped> {
    let has_mesh = files.iter().any(|(path, _)| is_mesh(path));
    let is_usable = |path: &Path| is_mesh(path) || !(has_mesh || is_companion(path));
    let roles: Vec<_> = files.iter().map(|(path, bytes)| is_usable(path).then(|| Role::of(path, bytes))).collect();
    let names = project.add_files(files);
    names.into_iter().zip(roles).filter_map(|(name, role)| Some(Dropped { name, role: role? })).collect()
}

/// Takes in a file from the disk. There is nothing to use if only a mesh has a use for it.
pub fn take_path(project: &mut Project, path: &Path) -> Result<Vec<Dropped>> {
    let name = project.add_file_at(path)?;
    if is_companion(path) {
        return Ok(Vec::new());
    }
    let unreadable = |error| Failure::Input(format!("cannot read {}: {error}; check the name", path.display()));
    let bytes = sward::files::read_from_disk(path).map_err(unreadable)?;
    Ok(vec![Dropped { name, role: Role::of(path, &bytes) }])
}

impl Dropped {
    /// Has the world use it. Masks go to this layer, plants get one of their own, and the player stands at `place`.
    pub fn apply(&self, document: &mut Document, world: &World, layer: usize, place: DVec2) {
        let name = self.name.as_str();
        let address = Address::layer(layer);
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        let laid_image = || {
            let mut keys = vec![("image", name.into())];
            let settings = &world.layers[layer];
            if settings.area.is_none() && world.ground_of(settings).bounds() == Area::EVERYWHERE {
                keys.push(("origin", Value::list((place - IMAGE_METRES / 2.0).round().to_array())));
                keys.push(("size", Value::list([IMAGE_METRES; 2])));
            }
            Value::table(keys)
        };
        match self.role {
            Role::Heightmap => set_terrain(document, "heightmap", name, &["origin", "size", "height_range"]),
            Role::Terrain => set_terrain(document, "mesh", name, &[]),
            Role::Mask => drop(document.push(&address, "mask", laid_image())),
            Role::MeshMask => drop(document.push(&address, "mesh_mask", Value::table([("mesh", name.into())]))),
            Role::ColorMap => {
                document.unset(&address, "color_map");
                document.set(&address, "color_map", laid_image());
            }
            Role::Card => {
                let atlas = Value::table([("image", name.into())]);
                let keys = [("shape", "cross".into()), ("density", CARD_DENSITY.into()), ("atlas", atlas)];
                let layer = document.add_layer(world, &stem, Value::table(keys));
                document.push(&layer, "species", Value::table([("aspect", 1.into())]));
            }
            Role::Plant => {
                let keys = [("shape", "mesh".into()), ("density", MESH_DENSITY.into())];
                let layer = document.add_layer(world, &stem, Value::table(keys));
                document.push(&layer, "species", Value::table([("mesh", name.into())]));
            }
        }
    }
}

/// Replaces the terrain. If it was of the same kind, the keys in `kept` stay.
fn set_terrain(document: &mut Document, kind: &str, name: &str, kept: &[&str]) {
    let terrain = Address::TOP.child("terrain");
    let is_same_kind = document.has(&terrain, kind);
    let stays = |key: &str| key == kind || (is_same_kind && kept.contains(&key));
    let old = document.get(&Address::TOP, "terrain");
    for (key, _) in old.iter().flat_map(Value::entries).filter(|(key, _)| !stays(key)) {
        document.unset(&terrain, key);
    }
    document.set(&terrain, kind, name);
}
