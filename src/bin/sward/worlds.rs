//! Opening a world, and finding places in it.

use std::path::{Path, PathBuf};

use sward::edit::Project;
use sward::files::{WorldFile, check_world, load_world, load_world_with};
use sward::glam::{DVec2, DVec3};
use sward::{Area, Scatter, World};

use crate::failure::Result;
use crate::{claims, output};

/// The name of the world file in a folder that is given in its place.
pub const WORLD_FILE: &str = "world.toml";
/// The world that is used when none is given.
pub const MEADOW: &[u8] = include_bytes!("../../../world/meadow.toml");
/// What messages call it.
const MEADOW_NAME: &str = "meadow";

/// The world file that a path on the command line stands for.
pub fn file_at(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(WORLD_FILE) } else { path.into() }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn is_archive(path: &Path) -> bool {
    has_extension(path, "zip")
}

/// Opens the world at `path` for editing, or else the built-in meadow, which is saved in a folder of its name.
pub fn open_project(path: Option<&Path>) -> Result<(Project, WorldFile)> {
    let (project, file) = match path {
        Some(path) => Project::open(path)?,
        None => Project::new(Path::new(MEADOW_NAME).join(WORLD_FILE), MEADOW)?,
    };
    claims::spare(&file.sources)?;
    print_warnings(path, &file);
    Ok((project, file))
}

/// Loads the world at `path`, or else the built-in meadow, and prints its warnings.
pub fn open(path: Option<&Path>) -> Result<WorldFile> {
    open_with(path, load_world, |archive| Ok(Project::open(archive)?.1))
}

/// As [`open`], after a look at every tile.
pub fn check(path: Option<&Path>) -> Result<WorldFile> {
    open_with(path, check_world, Project::check)
}

type Load = fn(PathBuf) -> sward::Result<WorldFile>;

fn open_with(path: Option<&Path>, load: Load, load_archive: Load) -> Result<WorldFile> {
    let file = match path {
        Some(path) if is_archive(path) && !path.is_dir() => load_archive(path.into())?,
        Some(path) => load(file_at(path))?,
        None => load_world_with(MEADOW_NAME, |_| Ok(MEADOW.into()))?,
    };
    claims::spare(&file.sources)?;
    print_warnings(path, &file);
    Ok(file)
}

/// `path` is what the world was opened as.
pub fn print_warnings(path: Option<&Path>, file: &WorldFile) {
    let name = path.unwrap_or(Path::new(MEADOW_NAME)).display();
    for warning in &file.warnings {
        output::warn(format_args!("{name}, {warning}"));
    }
}

/// Where a camera starts: the middle of the world's tiles, or else of its grass, which is the origin if that is endless.
pub fn start_of(file: &WorldFile) -> DVec2 {
    let union = |all: Area, one: Area| all.union(one);
    let tiles = file.tile_areas.iter().copied().reduce(union);
    let grass = Scatter::of_all_layers(&file.world).unwrap_or_default().iter().map(Scatter::extent).reduce(union);
    match tiles.or(grass) {
        Some(area) if !area.is_empty() => area.centre(),
        _ => DVec2::ZERO,
    }
}

/// The point to stand on at `place`: on the world's ground if a layer follows that, and else on the first layer that is
/// there. Over a hole, its Y is 0.
pub fn ground_at(world: &World, place: DVec2) -> DVec3 {
    let (followers, others): (Vec<_>, Vec<_>) =
        world.layers.iter().partition(|layer| layer.intersection && layer.ground.is_none());
    let mut grounds = followers.into_iter().take(1).chain(others).map(|layer| world.ground_of(layer));
    let height = grounds.find_map(|ground| ground.height_at(place).ok().flatten());
    DVec3::new(place.x, height.unwrap_or(0.0).into(), place.y)
}

/// As [`open`], but the built-in meadow's fire is smooth. Scripts and saves that name no world are promised the same
/// future in every release.
pub fn open_for_replay(path: Option<&Path>) -> Result<WorldFile> {
    let mut file = open(path)?;
    if path.is_none() {
        file.world.fire_roughness = 0.0;
    }
    Ok(file)
}
