//! A world file's top table, and the small tables in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::Document;
use super::empty_layer::{self, Diagnosis};
use super::loader::Loader;
use super::remark::Remark;
use super::table::{self, Table};
use super::terrain::{self, Terrain};
use super::{layer, paths};
use crate::base::{Area, Result, require};
use crate::field::{Field, FieldKind, FieldShape, Look, StreamSettings, Wind, World};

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

/// As [`load_world`], and it reads every tile and compares every seam. Loading looks only at the first few tiles.
///
/// A tile that cannot be used is an error.
pub fn check_world(path: impl AsRef<Path>) -> Result<WorldFile> {
    load(path.as_ref(), Arc::new(paths::read_from_disk), true)
}

/// As [`load_world`], from an archive or an asset system: `read` gives the bytes of any path.
///
/// It is kept for reading tiles on the workers, where `NotFound` means a missing tile, and `WouldBlock` one that is on
/// its way and is to be asked for again.
pub fn load_world_with(
    path: impl AsRef<Path>,
    read: impl Fn(&Path) -> std::io::Result<Vec<u8>> + Send + Sync + 'static,
) -> Result<WorldFile> {
    load(path.as_ref(), Arc::new(read), false)
}

fn load(path: &Path, read: paths::Reader, reads_every_tile: bool) -> Result<WorldFile> {
    let _span = tracing::info_span!("load world").entered();
    let bytes = read(path).map_err(|error| paths::unreadable(path, &error))?;
    let document = Document::new(&bytes, path)?;
    let mut loader = Loader::new(path, read, reads_every_tile);
    let world = table::read_document(&document, |table| read_world(table, &mut loader))?;

    world.validate().map_err(|error| document.locate(error))?;
    loader.check_tile_memory(&world.stream).map_err(|error| document.locate(error))?;
    world.tiles.suggest_limit(world.stream.tile_bytes());
    // Empty layers matter most, and come first. Searching a tiled world for plants would load its tiles.
    let others = std::mem::take(&mut loader.warnings);
    if !world.tiles.is_used() {
        warn_of_empty_layers(&world, &mut loader);
    }
    loader.warnings.extend(others);
    for (_, key, message) in std::mem::take(&mut loader.unread_colors) {
        loader.warn(&key, message);
    }

    let Loader { mut warnings, mut notes, sources, tile_areas, source_bytes, .. } = loader;
    for remark in warnings.iter_mut().chain(&mut notes) {
        remark.line = document.line_of(&remark.key);
    }
    Ok(WorldFile { world, warnings, notes, sources, tile_areas, source_bytes })
}

fn warn_of_empty_layers(world: &World, loader: &mut Loader<'_>) {
    for (index, layer) in world.layers.iter().enumerate() {
        if let Some(Diagnosis { key_suffix, advice }) = empty_layer::diagnose(world, layer) {
            let key = format!("layer[{index}]{key_suffix}");
            loader.warn(&key, format!("layer \"{}\" is left empty: {advice}", layer.name));
        }
    }
}

fn read_world(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<World> {
    table.refuse("event", "this is a script, where a world file was expected; `sward play` takes the world first")?;
    let mut world = World { tiles: loader.tile_cache.clone(), ..World::new([]) };

    // The tables that name no files come first, so that a slip in them is found before anything slow is loaded.
    table.set("seed", &mut world.seed)?;
    loader.seed = world.seed;
    table.table("stream", |table| read_stream(table, &mut world.stream))?;
    table.table("wind", |table| read_wind(table, &mut world.wind))?;
    table.table("state", |table| read_state(table, &mut world))?;
    table.table("look", |table| read_look(table, &mut world.look))?;
    world.fields = table.tables("field", |_, table| read_field(table))?;
    table.expect_later(&["terrain", "layer"]);
    table.refuse_unknown()?;

    // The terrain comes before the layers, whose masks may take their area from it.
    let terrain = table.table("terrain", |table| terrain::read(table, loader))?;
    let terrain = terrain.unwrap_or_else(|| Terrain::new(world.ground.clone(), None));
    world.ground = terrain.ground.clone();
    table.tables("layer", |_, table| {
        layer::read(table, &world.layers, &terrain, loader).map(|layer| world.layers.push(layer))
    })?;
    require(!world.layers.is_empty(), "", || "the world has no layer; add a line that says [[layer]]".into())?;
    Ok(world)
}

fn read_stream(table: &mut Table<'_>, stream: &mut StreamSettings) -> Result<()> {
    table.set("spawn_rate", &mut stream.spawn_rate)?;
    table.set("upload_mb", &mut stream.upload_mb)?;
    table.set("memory_mb", &mut stream.memory_mb)
}

fn read_wind(table: &mut Table<'_>, wind: &mut Wind) -> Result<()> {
    table.set("direction", &mut wind.direction)?;
    table.set("strength", &mut wind.strength)?;
    table.set("speed", &mut wind.speed)?;
    table.set("gust_size", &mut wind.gust_size)?;
    table.set("vertical_strength", &mut wind.vertical_strength)
}

fn read_state(table: &mut Table<'_>, world: &mut World) -> Result<()> {
    let recovery = &mut world.recovery;
    table.set("regrow", &mut recovery.regrow)?;
    table.set("dry", &mut recovery.dry)?;
    table.set("melt", &mut recovery.melt)?;
    table.set("recover", &mut recovery.recover)?;
    table.set("memory_mb", &mut world.state_memory_mb)?;
    table.set("fire_roughness", &mut world.fire_roughness)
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
    table.set("verge", &mut look.verge)?;
    table.set_some("water_level", &mut look.water_level)?;
    table.set("shadows", &mut look.shadows)
}

fn read_field(table: &mut Table<'_>) -> Result<Field> {
    let kind = table.choice("kind", &[("spacer", FieldKind::Spacer), ("animation", FieldKind::Animation)])?;
    let shape = table.choice("shape", &[("box", FieldShape::Box), ("ellipsoid", FieldShape::Ellipsoid)])?;
    let mut field = Field { kind: kind.unwrap_or_default(), shape: shape.unwrap_or_default(), ..Field::default() };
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
