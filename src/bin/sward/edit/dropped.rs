//! Puts a file that is dropped on the window to use.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{ColorType, ImageDecoder, ImageReader};
use sward::glam::DVec2;
use sward::{Area, World};

use super::address::Address;
use super::archive::{self, Files, has_extension};
use super::document::Document;
use super::layers;
use super::project::Project;
use super::values::{number, numbers, table};
use crate::failure::{Failure, Result};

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

/// Whether a file is a world to open, and not something to use in one.
pub fn is_world(path: &Path) -> bool {
    has_extension(path, "toml") || archive::is_archive(path) || path.is_dir()
}

/// A file that the world can name.
#[derive(Clone, Debug)]
pub struct Dropped {
    pub name: String,
    pub role: Role,
}

impl Project {
    /// Takes in files that were dropped together. If one is a mesh, the others count as its textures and buffers.
    pub fn take_files(&mut self, files: Files) -> Vec<Dropped> {
        let has_mesh = files.iter().any(|(path, _)| is_mesh(path));
        // A mesh finds its companions by their names, so those cannot be changed to make them free.
        let is_free = |folder: &String| {
            files.iter().all(|(path, bytes)| {
                let other =
                    self.store.read(&self.store.folder().join(folder).join(path.file_name().unwrap_or_default()));
                !has_mesh || other.ok().is_none_or(|other| other == *bytes)
            })
        };
        let mut folders = [String::new()].into_iter().chain((2..).map(|number| format!("meshes-{number}/")));
        let folder = folders.find(is_free).expect("there are endless numbers");

        let mut dropped = Vec::new();
        for (path, bytes) in files {
            let role = Role::of(&path, &bytes);
            let name =
                self.store.add(&format!("{folder}{}", path.file_name().unwrap_or_default().display()), bytes.into());
            let is_companion = has_mesh || COMPANION_EXTENSIONS.iter().any(|extension| has_extension(&path, extension));
            if is_mesh(&path) || !is_companion {
                dropped.push(Dropped { name, role });
            }
        }
        dropped
    }

    /// Takes in a file from the disk. One in the world's folder stays where it is, and so does a mesh that may name other
    /// files. Any other is copied beside the world when that is saved.
    pub fn take_path(&mut self, path: &Path) -> Result<Vec<Dropped>> {
        let bytes = archive::read(path)?;
        let full = |path: &Path| Path::new(".").join(path).canonicalize().ok();
        let inside = full(path)
            .zip(full(self.store.folder()))
            .and_then(|(file, folder)| file.strip_prefix(folder).ok().map(PathBuf::from));
        let names_others = is_mesh(path) && !has_extension(path, "glb");
        let Some(name) = inside.or(full(path).filter(|_| names_others)).filter(|_| self.store.is_on_disk) else {
            return Ok(self.take_files(vec![(path.into(), bytes)]));
        };
        let name =
            name.to_str().ok_or_else(|| Failure::Input(format!("{} is no Unicode; rename it", path.display())))?;
        Ok(vec![Dropped { name: name.trim_start_matches(r"\\?\").replace('\\', "/"), role: Role::of(path, &bytes) }])
    }
}

impl Dropped {
    /// Has the world use it. Masks go to this layer, plants get one of their own, and the player stands at `place`.
    pub fn apply(&self, document: &mut Document, world: &World, layer: usize, place: DVec2) {
        let Self { name, role } = self;
        let address = Address::layer(layer);
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        let laid_image = || {
            let mut keys = table([("image", name.into())]);
            let settings = &world.layers[layer];
            if settings.area.is_none() && world.ground_of(settings).bounds() == Area::EVERYWHERE {
                keys.insert("origin", numbers((place - IMAGE_METRES / 2.0).round().to_array()));
                keys.insert("size", numbers([IMAGE_METRES; 2]));
            }
            keys
        };
        match role {
            Role::Heightmap => set_terrain(document, "heightmap", name, &["origin", "size", "height_range"]),
            Role::Terrain => set_terrain(document, "mesh", name, &[]),
            Role::Mask => drop(document.push(&address, "mask", laid_image())),
            Role::MeshMask => drop(document.push(&address, "mesh_mask", table([("mesh", name.into())]))),
            Role::ColorMap => {
                document.unset(&address, "color_map");
                document.set(&address, "color_map", laid_image());
            }
            Role::Card => {
                let atlas = table([("image", name.into())]).into();
                let keys = table([("shape", "cross".into()), ("density", number(CARD_DENSITY)), ("atlas", atlas)]);
                let layer = layers::add(document, world, &stem, keys);
                document.push(&layer, "species", table([("aspect", 1.into())]));
            }
            Role::Plant => {
                let keys = table([("shape", "mesh".into()), ("density", number(MESH_DENSITY))]);
                let layer = layers::add(document, world, &stem, keys);
                document.push(&layer, "species", table([("mesh", name.into())]));
            }
        }
    }
}

/// Replaces the terrain. If it was of the same kind, the keys in `kept` stay.
fn set_terrain(document: &mut Document, kind: &str, name: &str, kept: &[&str]) {
    let terrain = Address::TOP.child("terrain");
    let old = document.value(&Address::TOP, "terrain").and_then(|old| old.as_inline_table().cloned());
    let old = old.unwrap_or_default();
    for (key, _) in old.iter().filter(|&(key, _)| key != kind && !(old.contains_key(kind) && kept.contains(&key))) {
        document.unset(&terrain, key);
    }
    document.set(&terrain, kind, name);
}
