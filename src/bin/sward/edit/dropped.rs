//! Puts a file that is dropped on the window to use. One that cannot be used changes nothing.

use std::path::{Path, PathBuf};

use sward::edit::{Address, Document, Project, Reload, Value};
use sward::glam::DVec2;
use sward::{Area, Grass, World};

use super::role::{Role, is_mesh};
use super::{choices, terrain, wording};
use crate::failure::{Failure, Result};
use crate::worlds::{has_extension, is_archive};

/// What the step is called, for undo.
pub(super) const LABEL: &str = "the dropped file";
/// Files that only a mesh has a use for.
const COMPANION_EXTENSIONS: [&str; 2] = ["bin", "mtl"];
/// In an endless world, an image is laid around the player, this many metres wide.
const IMAGE_METRES: f64 = 128.0;
/// Plants on a square metre.
const CARD_DENSITY: f64 = 8.0;
const MESH_DENSITY: f64 = 0.2;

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
    /// What the user calls it, and what the world file does. They differ if another file had the name.
    pub own_name: String,
    pub name: String,
    pub role: Role,
    /// The part of a plant that a texture or a cut-out is for; `None` for the whole.
    pub part: Option<String>,
    /// The images that came with a mesh, by their names in the world file.
    pub images: Vec<String>,
}

/// Takes in files that were dropped together. If one is a mesh, the others count as its textures and buffers.
pub fn take_files(project: &mut Project, files: Vec<(PathBuf, Vec<u8>)>) -> Vec<Dropped> {
    let kinds: Vec<_> = files.iter().map(|(path, bytes)| (path.clone(), Role::of(path, bytes))).collect();
    let named = kinds.into_iter().zip(project.add_files(files)).filter(|((path, _), _)| !is_companion(path));
    let all = named.map(|((path, role), name)| Dropped::new(&path, name, role));
    let (meshes, images): (Vec<_>, Vec<_>) = all.partition(|file| is_mesh(Path::new(&file.name)));
    if meshes.is_empty() {
        return images;
    }
    let images: Vec<_> = images.into_iter().map(|image| image.name).collect();
    meshes.into_iter().map(|mesh| Dropped { images: images.clone(), ..mesh }).collect()
}

/// Takes in a file from the disk. There is nothing to use if only a mesh has a use for it.
pub fn take_path(project: &mut Project, path: &Path) -> Result<Vec<Dropped>> {
    let name = project.add_file_at(path)?;
    if is_companion(path) {
        return Ok(Vec::new());
    }
    let unreadable = |error| Failure::Input(format!("cannot read {}: {error}; check the name", path.display()));
    let bytes = sward::files::read_from_disk(path).map_err(unreadable)?;
    Ok(vec![Dropped::new(path, name, Role::of(path, &bytes))])
}

impl Dropped {
    fn new(path: &Path, name: String, role: Role) -> Self {
        let own_name = path.file_name().unwrap_or_default().display().to_string();
        Self { own_name, name, role, part: None, images: Vec::new() }
    }

    /// Has the world use it, as one step. Masks and textures go to this layer, plants get one of their own, and the
    /// player stands at `place`.
    pub fn apply(&self, project: &mut Project, grass: &mut Grass, layer: usize, place: DVec2) -> Result<Reload> {
        project.end_step();
        let outcome = self.try_using(project, grass, layer, place);
        project.end_step();
        outcome.map_err(|error| Failure::Input(wording::refusal(self, project, &error)))
    }

    fn try_using(&self, project: &mut Project, grass: &mut Grass, layer: usize, place: DVec2) -> sward::Result<Reload> {
        let name = self.name.as_str();
        let address = Address::layer(layer);
        match self.role {
            Role::Heightmap => terrain::use_heightmap(name, project, grass, place),
            Role::Terrain => terrain::use_mesh(name, project, grass),
            Role::Plant => {
                // A plant that lies far from its origin, or flat on its side, is refused without these.
                let [foot, z_up] = [("pivot", Value::from("foot")), ("z_up", true.into())];
                let attempts = [vec![], vec![foot.clone()], vec![z_up.clone()], vec![foot, z_up]];
                first_that_loads(project, grass, attempts, |document, world, keys| {
                    self.add_plant(document, world, keys)
                })
            }
            Role::Texture | Role::Opacity => {
                let (Some(key), Some(species)) = (self.role.key_of_plant(), choices::plant_of(project, layer)) else {
                    return Err(sward::Error::invalid("", "the chosen layer has no plant from a file; drop one first"));
                };
                let parts = choices::parts_of(project, &species);
                project.try_edit(LABEL, grass, |document, _| {
                    let Some(part) = &self.part else { return document.set(&species, key, name) };
                    // Each part gets a table, so that the next image can be offered to any of them.
                    parts.iter().for_each(|other| _ = part_table(document, &species, other));
                    let table = part_table(document, &species, part);
                    document.set(&table, key, name);
                })
            }
            Role::Card => project.try_edit(LABEL, grass, |document, world| self.add_card(document, world)),
            Role::Mask => project.try_edit(LABEL, grass, |document, world| {
                document.push(&address, "mask", self.laid_image(world, layer, place));
            }),
            Role::MeshMask => project.try_edit(LABEL, grass, |document, _| {
                document.push(&address, "mesh_mask", Value::table([("mesh", name.into())]));
            }),
            Role::ColorMap => project.try_edit(LABEL, grass, |document, world| {
                document.unset(&address, "color_map");
                document.set(&address, "color_map", self.laid_image(world, layer, place));
            }),
        }
    }

    fn laid_image(&self, world: &World, layer: usize, place: DVec2) -> Value {
        let mut keys = vec![("image", self.name.as_str().into())];
        let settings = &world.layers[layer];
        if settings.area.is_none() && world.ground_of(settings).bounds() == Area::EVERYWHERE {
            keys.push(("origin", Value::list((place - IMAGE_METRES / 2.0).round().to_array())));
            keys.push(("size", Value::list([IMAGE_METRES; 2])));
        }
        Value::table(keys)
    }

    fn add_layer(&self, document: &mut Document, world: &World, keys: Value) -> Address {
        document.add_layer(world, &Path::new(&self.own_name).file_stem().unwrap_or_default().to_string_lossy(), keys)
    }

    fn add_card(&self, document: &mut Document, world: &World) {
        let atlas = Value::table([("image", self.name.as_str().into())]);
        let keys = [("shape", "cross".into()), ("density", CARD_DENSITY.into()), ("atlas", atlas)];
        let layer = self.add_layer(document, world, Value::table(keys));
        document.push(&layer, "species", Value::table([("aspect", 1.into())]));
    }

    fn add_plant(&self, document: &mut Document, world: &World, other_keys: Vec<(&str, Value)>) {
        let keys = [("shape", "mesh".into()), ("density", MESH_DENSITY.into())];
        let layer = self.add_layer(document, world, Value::table(keys));
        let mesh = ("mesh", self.name.as_str().into());
        document.push(&layer, "species", Value::table([mesh].into_iter().chain(other_keys)));
    }
}

/// Makes the change with each of `attempts` until the world loads. If it never does, the error is the first one's.
pub(super) fn first_that_loads<T>(
    project: &mut Project,
    grass: &mut Grass,
    attempts: impl IntoIterator<Item = T>,
    change: impl Fn(&mut Document, &World, T),
) -> sward::Result<Reload> {
    let mut first_error = None;
    for attempt in attempts {
        match project.try_edit(LABEL, grass, |document, world| change(document, world, attempt)) {
            Ok(reload) => return Ok(reload),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    first_error.map_or_else(|| Ok(Reload::default()), Err)
}

/// The table of the part with this name, which is added if the species has none.
fn part_table(document: &mut Document, species: &Address, part: &str) -> Address {
    let mut tables = (0..document.count(species, "parts")).map(|index| species.item("parts", index));
    let found = tables.find(|table| document.get(table, "name") == Some(part.into()));
    found.unwrap_or_else(|| document.push(species, "parts", Value::table([("name", part.into())])))
}
