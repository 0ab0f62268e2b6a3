//! Loads a world file: its top table, and the small tables in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::empty_layer::{self, Diagnosis};
use super::layer::{self, Surroundings};
use super::loader::Loader;
use super::preset::Preset;
use super::site::{Site, Terrain};
use super::terrain::{self, Terrains};
use super::{overlaps, region, shapes};
use crate::base::{Area, Result, require};
use crate::field::{Field, Layer, Look, Recovery, StreamSettings, Wind, World};
use crate::files::document::Document;
use crate::files::paths;
use crate::files::remark::Remark;
use crate::files::sources::{self, Decoded};
use crate::files::table::{self, FORMAT, Table};
use crate::plants::PlantMesh;
use crate::settings::Invalidates::{Drawing, Nothing, Plants, Sources, Streaming};
use crate::settings::{Key, Schema, Settings, settings};

settings! {
    /// The top table's own keys.
    struct WorldKeys {
        /// This is the version of the file's format.
        format: u32 = FORMAT => key(Nothing).within(1.0..=FORMAT as f64).checked_apart();
        /// Another seed moves every root, and changes all noise.
        seed: u64 = 0 => key(Plants);
    }
    impl Default;
}

pub(crate) static TABLE: Schema = Schema::new(&[
    WorldKeys::KEYS,
    &[
        Key::table("terrain", &terrain::TABLE, Sources, "This is the ground that plants grow on."),
        Key::table("wind", &WIND, Drawing, "This wind blows over the whole world.").main(),
        Key::table("look", &LOOK, Drawing, "This sets the light, the fog and the broad colour of the fields.").main(),
        Key::tables(
            "field",
            &FIELD,
            Drawing,
            "Each field is a volume that hides grass, or gives it a wind of its own.",
        )
        .with_example("{ position = [0, 0, 0] }"),
        Key::table("stream", &STREAM, Streaming, "Streaming keeps to these budgets."),
        Key::table("state", &STATE, Nothing, "This says how grass burns, and how it recovers from marks."),
    ],
    &shapes::SHARED_KEYS,
    &[
        Key::tables(
            "region",
            &region::TABLE,
            Plants,
            "Each region is a named part of the world, which layers grow in.",
        )
        .with_example("{ name = \"marsh\" }"),
        Key::tables("layer", &layer::TABLE, Plants, "Each layer is one scatter of plants.").required(),
    ],
]);
static WIND: Schema = Schema::new(&[Wind::KEYS]);
static LOOK: Schema = Schema::new(&[Look::KEYS]);
static FIELD: Schema = Schema::new(&[Field::KEYS]);
static STREAM: Schema = Schema::new(&[StreamSettings::KEYS]);
static STATE: Schema = Schema::new(&[Recovery::KEYS, World::KEYS]);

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
    let sources = sources::Sources::new(Arc::new(paths::read_from_disk), Arc::default());
    Ok(load_from(path.as_ref(), sources, true)?.0)
}

/// As [`load_world`], from an archive or an asset system: `read` gives the bytes of any path.
///
/// It is kept for reading tiles on the workers, where `NotFound` means a missing tile, and `WouldBlock` one that is on
/// its way and is to be asked for again.
pub fn load_world_with(
    path: impl AsRef<Path>,
    read: impl Fn(&Path) -> std::io::Result<Vec<u8>> + Send + Sync + 'static,
) -> Result<WorldFile> {
    Ok(load_from(path.as_ref(), sources::Sources::new(Arc::new(read), Arc::default()), false)?.0)
}

impl Preset {
    /// An endless world of it, with soil and light that suit it.
    pub fn world(self) -> World {
        let file = load_world_with(self.name(), move |_| Ok(self.text().into()));
        file.expect("a test loads every preset").world
    }

    /// Its layer alone.
    pub fn layer(self) -> Layer {
        self.world().layers.remove(0)
    }
}

/// It also gives what has been decoded, for a later load to use again.
pub(crate) fn load_from(
    path: &Path,
    sources: sources::Sources,
    reads_every_tile: bool,
) -> Result<(WorldFile, Decoded)> {
    let _span = tracing::info_span!("load world").entered();
    let document = Document::read(path, &*sources.reader)?;
    let mut loader = Loader::new(path, sources, reads_every_tile);
    let mut world = table::read_document(&document, Some(&TABLE), |table| read_world(table, &mut loader))?;
    let meshes = world.share_meshes(&loader.sources.earlier.meshes);
    loader.source_bytes +=
        meshes.as_slice().iter().filter(|mesh| mesh.form().is_none()).map(PlantMesh::bytes).sum::<usize>();
    loader.sources.decoded.meshes = meshes;

    world.validate().map_err(|error| document.locate(error))?;
    loader.check_tile_memory(&world.stream).map_err(|error| document.locate(error))?;
    world.tiles.suggest_limit(world.stream.tile_bytes());
    // Empty layers matter most, and come first. Searching a tiled world for plants would load its tiles.
    let others = std::mem::take(&mut loader.warnings);
    if !world.tiles.is_used() {
        warn_of_empty_layers(&world, &mut loader);
        overlaps::warn(&world, &mut loader);
    }
    loader.warnings.extend(others);
    for (_, key, message) in std::mem::take(&mut loader.unread_colors) {
        loader.warn(&key, message);
    }

    let Loader { mut warnings, mut notes, sources, tile_areas, source_bytes, .. } = loader;
    for remark in warnings.iter_mut().chain(&mut notes) {
        remark.line = document.line_of(&remark.key);
    }
    Ok((WorldFile { world, warnings, notes, sources: sources.paths, tile_areas, source_bytes }, sources.decoded))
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
    world.seed = table.read::<WorldKeys>()?.seed;
    loader.seed = world.seed;
    table.table("stream", |table| table.fill(&mut world.stream))?;
    table.table("wind", |table| table.fill(&mut world.wind))?;
    table.table("state", |table| read_state(table, &mut world))?;
    table.table("look", |table| table.fill(&mut world.look))?;
    world.fields = table.tables("field", |_, table| read_field(table))?;
    table.refuse_unknown()?;

    // The terrain comes before the layers, whose masks may take their area from it.
    let terrains = &mut Terrains::default();
    let terrain = table.table("terrain", |table| terrains.read(table, loader))?;
    let terrain = terrain.unwrap_or_else(|| Terrain::new(world.ground.clone(), None));
    world.ground = terrain.ground.clone();
    let whole_world = Site { layer: &Layer::default(), terrain: &terrain };
    shapes::read_shared(table, &mut world, &whole_world, loader)?;
    world.regions = table.tables("region", |_, table| region::read(table, &whole_world, loader))?;
    table.tables("layer", |_, table| {
        let around = Surroundings { earlier: &world.layers, terrain: &terrain, terrains, layer_of: Preset::layer };
        layer::read(table, around, loader).map(|layer| world.layers.push(layer))
    })?;
    require(!world.layers.is_empty(), "", || "the world has no layer; add a line that says [[layer]]".into())?;
    shapes::warn_of_unknown_layers(&world, loader);
    Ok(world)
}

fn read_state(table: &mut Table<'_>, world: &mut World) -> Result<()> {
    table.fill(&mut world.recovery)?;
    table.fill(world)
}

fn read_field(table: &mut Table<'_>) -> Result<Field> {
    let mut field = Field::default();
    table.fill(&mut field)?;
    Ok(field)
}
