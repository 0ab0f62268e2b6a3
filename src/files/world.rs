//! A world file's top table, and the small tables in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::Document;
use super::loader::Loader;
use super::table::{self, Table};
use super::{Remark, layer, paths, terrain};
use crate::base::{Area, Result, require};
use crate::field::{Field, FieldKind, FieldShape, Layer, Look, World};
use crate::scatter::Scatter;

/// A world as it was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorldFile {
    /// The world, which is valid.
    pub world: World,
    /// What is probably a mistake, each with its cure.
    pub warnings: Vec<Remark>,
    /// What each image and mesh was read as.
    pub notes: Vec<Remark>,
    /// The other files that it is made of, to watch for changes.
    pub sources: Vec<PathBuf>,
    /// Where each tile on disk lies. Tiles are only read on demand.
    pub tile_areas: Vec<Area>,
    /// About how much memory its untiled images and meshes take.
    pub source_bytes: usize,
}

/// Reads a world file, and the images and meshes that it names.
pub fn load_world(path: impl AsRef<Path>) -> Result<WorldFile> {
    load_world_with(path, paths::read_from_disk)
}

/// As [`load_world`], from an archive or an asset system: `read` gives the bytes of any path.
///
/// It is kept for reading tiles on the workers, where `NotFound` means a missing tile.
pub fn load_world_with(
    path: impl AsRef<Path>,
    read: impl Fn(&Path) -> std::io::Result<Vec<u8>> + Send + Sync + 'static,
) -> Result<WorldFile> {
    let path = path.as_ref();
    let _span = tracing::info_span!("load world").entered();
    let document = Document::new(&read(path).map_err(|error| paths::unreadable(path, &error))?, path)?;
    let mut loader = Loader::new(path, Arc::new(read));
    let world = table::read_document(&document, |table| read_world(table, &mut loader))?;
    world.validate().map_err(|error| document.locate(error))?;
    loader.fit_tiles(&world.stream).map_err(|error| document.locate(error))?;
    for (index, layer) in world.layers.iter().enumerate().filter(|_| !world.tiles.is_used()) {
        if let Some((key, cause)) = why_empty(&world, layer) {
            loader.warn(&format!("layer[{index}]{key}"), format!("layer \"{}\" is left empty: {cause}", layer.name));
        }
    }
    let Loader { mut warnings, mut notes, sources, tile_areas, bytes, .. } = loader;
    warnings.iter_mut().chain(&mut notes).for_each(|remark| remark.line = document.line_of(&remark.key));
    Ok(WorldFile { world, warnings, notes, sources, tile_areas, source_bytes: bytes })
}

/// The key to blame and the cure, if nothing grows.
fn why_empty(world: &World, layer: &Layer) -> Option<(&'static str, &'static str)> {
    let is_empty = |layer: &Layer| {
        let scatter = Scatter::of_valid(world, layer);
        let endless = scatter.extent().size().max_element() > 1e6;
        scatter.seems_empty(if endless { Area::around(scatter.extent().centre(), 2000.0) } else { Area::EVERYWHERE })
    };
    if layer.density == 0.0 || !is_empty(layer) {
        None
    } else if layer.mask.is_some() && !is_empty(&Layer { mask: None, ..layer.clone() }) {
        Some((
            ".mask",
            "its mask allows nothing; check range, threshold, invert, origin, size and each species' channel",
        ))
    } else if !layer.mesh_masks.is_empty() && !is_empty(&Layer { mesh_masks: Vec::new(), ..layer.clone() }) {
        Some((".mesh_mask", "its mesh masks allow nothing; check their mode, position and scale"))
    } else {
        Some(("", "check its density, probabilities and max_slope, and that it lies on the terrain"))
    }
}

fn read_world(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<World> {
    let mut world = World { tiles: loader.tiles.clone(), ..World::new([]) };
    table.refuse("event", "this is a script, where a world file was expected; `sward play` takes the world first")?;
    table.set("seed", &mut world.seed)?;
    loader.seed = world.seed;
    table.table("stream", |stream| {
        stream.set("spawn_rate", &mut world.stream.spawn_rate)?;
        stream.set("upload_mb", &mut world.stream.upload_mb)?;
        stream.set("memory_mb", &mut world.stream.memory_mb)
    })?;
    table.table("wind", |wind| {
        wind.set("direction", &mut world.wind.direction)?;
        wind.set("strength", &mut world.wind.strength)?;
        wind.set("speed", &mut world.wind.speed)?;
        wind.set("gust_size", &mut world.wind.gust_size)?;
        wind.set("vertical_strength", &mut world.wind.vertical_strength)
    })?;
    table.table("state", |state| {
        state.set("regrow", &mut world.recovery.regrow)?;
        state.set("dry", &mut world.recovery.dry)?;
        state.set("melt", &mut world.recovery.melt)?;
        state.set("recover", &mut world.recovery.recover)
    })?;
    table.table("look", |look| read_look(look, &mut world.look))?;
    world.fields = table.tables("field", |_, field| read_field(field))?;
    table.expect_later(&["terrain", "layer"]);
    table.refuse_unknown()?;
    if let Some(ground) = table.table("terrain", |terrain| terrain::read(terrain, loader))? {
        world.ground = ground;
    }
    world.layers = table.tables("layer", |index, table| layer::read(index, table, loader))?;
    require(!world.layers.is_empty(), "", || "the world has no layer; add a line that says [[layer]]".into())?;
    Ok(world)
}

fn read_look(table: &mut Table<'_>, look: &mut Look) -> Result<()> {
    table.set("sun_direction", &mut look.sun_direction)?;
    table.set("sun_color", &mut look.sun_color)?;
    table.set("sun_intensity", &mut look.sun_intensity)?;
    table.set("sky_color", &mut look.sky_color)?;
    table.set("sky_intensity", &mut look.sky_intensity)?;
    table.set("soil_color", &mut look.soil_color)?;
    table.set("fog_color", &mut look.fog_color)?;
    table.set("fog_density", &mut look.fog_density)?;
    table.set("exposure", &mut look.exposure)?;
    table.set("translucency", &mut look.translucency)?;
    table.set("sheen", &mut look.sheen)?;
    table.set("toon", &mut look.toon)?;
    table.set("dry_color", &mut look.dry_color)?;
    table.set("dryness", &mut look.dryness)?;
    table.set("patch_size", &mut look.patch_size)?;
    table.set("shadows", &mut look.shadows)
}

fn read_field(table: &mut Table<'_>) -> Result<Field> {
    let mut field = Field {
        kind: table
            .choice("kind", &[("spacer", FieldKind::Spacer), ("animation", FieldKind::Animation)])?
            .unwrap_or_default(),
        shape: table
            .choice("shape", &[("box", FieldShape::Box), ("ellipsoid", FieldShape::Ellipsoid)])?
            .unwrap_or_default(),
        ..Field::default()
    };
    table.set("position", &mut field.position)?;
    table.set("size", &mut field.size)?;
    table.set("rotation", &mut field.rotation)?;
    table.set("attenuation", &mut field.attenuation)?;
    table.set("mask", &mut field.mask)?;
    table.set("wind", &mut field.wind)?;
    table.set("amplitude", &mut field.amplitude)?;
    table.set("speed", &mut field.speed)?;
    Ok(field)
}
