//! Opening a world, and the two that the command carries.

use std::io::Write;
use std::path::Path;

use sward::World;
use sward::files::{WorldFile, load_world, load_world_with};
use sward::glam::DVec2;

use crate::failure::{Failure, Result};
use crate::output;

const MEADOW: &[u8] = include_bytes!("../../../world/meadow.toml");
const STARTER: [(&str, &[u8]); 4] = [
    ("world.toml", include_bytes!("../../../world/starter/world.toml")),
    ("mask.png", include_bytes!("../../../world/starter/mask.png")),
    ("road.obj", include_bytes!("../../../world/starter/road.obj")),
    ("script.toml", include_bytes!("../../../world/starter/script.toml")),
];

/// Loads the file, or else the meadow, and prints its warnings.
pub fn open(path: Option<&Path>) -> Result<WorldFile> {
    let file = match path {
        Some(path) if path.is_dir() => load_world(path.join(STARTER[0].0))?,
        Some(path) => load_world(path)?,
        None => load_world_with("meadow", |_| Ok(MEADOW.into()))?,
    };
    for warning in &file.warnings {
        output::say(format_args!("warning: {}, {warning}", path.unwrap_or(Path::new("meadow")).display()));
    }
    Ok(file)
}

/// The origin, unless the grass is bounded: then its middle.
pub fn start_of(file: &WorldFile) -> DVec2 {
    let extents = (0..file.world.layers.len())
        .filter_map(|layer| sward::Scatter::new(&file.world, layer).ok())
        .map(|scatter| scatter.extent());
    let tiles = file.tile_areas.iter().copied().reduce(|all, tile| all.union(tile));
    let area = tiles.or(extents.reduce(|all, extent| all.union(extent))).filter(|area| !area.is_empty());
    area.map_or(DVec2::ZERO, |area| area.centre())
}

/// The height of the ground, or of a layer that floats, or 0.
pub fn height_at(world: &World, place: DVec2) -> f64 {
    let floating =
        world.layers.iter().all(|layer| !layer.intersection).then(|| world.layers.first().map(|layer| layer.elevation));
    floating.unwrap_or_else(|| world.ground.height_at(place).ok().flatten()).unwrap_or(0.0).into()
}

pub fn write_starter(folder: &Path) -> Result<()> {
    if let Some((name, _)) = STARTER.iter().find(|(name, _)| folder.join(name).exists()) {
        return Err(Failure::Input(format!("{} exists already; give another folder", folder.join(name).display())));
    }
    STARTER.iter().try_for_each(|(name, bytes)| output::write(&folder.join(name), bytes))?;
    let world = folder.join(STARTER[0].0);
    Ok(writeln!(
        std::io::stdout(),
        "Wrote {0}. Open it with `sward view {0}`, and edit it while it runs.",
        world.display()
    )?)
}
