//! The `[[layer]]` tables.

use glam::DVec2;

use super::loader::Loader;
use super::preset::Preset;
use super::site::{Site, Terrain};
use super::species::{self, compose_all, composed, default_name};
use super::terrain::{self, Terrains};
use super::{atlas, layer_checks, mask, paint, shapes};
use crate::base::{Area, Result, require};
use crate::field::{Along, Avoid, Growth, Layer, MeshMaskMode, Orientation, PlacedPlant, Rows, Shape, Shapes, Tufts};
use crate::files::table::Table;
use crate::settings::Invalidates::{Drawing, Plants, Sources};
use crate::settings::{Key, Schema, Settings, settings};

/// Without its own key, a crown's radius or a row's width is this share of their spacing.
const CROWN_SHARE: f64 = 0.12;
const ROW_SHARE: f64 = 0.2;

settings! {
    /// The keys that say what a layer starts from.
    struct Identity {
        /// Each layer needs its own name. Without a `seed`, another name gives other roots.
        name: Option<String> = None
            => key(Plants).by_default("`\"grass\"`, `\"grass2\"` and so on").with_example("\"grass\"").main();
        /// The layer starts as this built-in one, whose values take the place of the defaults.
        preset: Option<String> = None => key(Plants).suggesting(Preset::NAMES).with_example("\"meadow\"");
    }
    impl Default;
}

settings! {
    /// The keys that become a layer's area.
    struct Bounds {
        /// A bounded layer has its least X and Z here.
        origin: Option<DVec2> = None => key(Plants).by_default("`[0, 0]`").with_example("[0, 0]");
        /// The layer is bounded to this many metres along X and Z.
        size: Option<DVec2> = None => key(Plants).by_default("endless").with_example("[128, 128]");
    }
    impl Default;
}

pub(super) static TABLE: Schema = Schema::new(&[
    Identity::KEYS,
    Layer::KEYS,
    Bounds::KEYS,
    &[
        Key::table("tufts", &TUFTS, Plants, "Plants are gathered into tufts, each of which fans out from one crown.")
            .with_example("{ spacing = 0.5 }")
            .or_false()
            .main(),
        Key::table("rows", &ROWS, Plants, "Plants, or their tufts, are sown in straight rows.")
            .with_example("{ spacing = 0.5 }")
            .or_false()
            .main(),
        Key::table("growth", &GROWTH, Drawing, "Plants have an age, so that a game can sow and harvest them.")
            .with_example("{ seconds = 600 }")
            .or_false()
            .main(),
        Key::table("along", &ALONG, Plants, "Plants stand at even steps along a path, and are not scattered.")
            .with_example("{ path = \"road\", every = 10 }"),
        Key::tables("avoid", &AVOID, Plants, "Plants keep away from those of these other layers.")
            .with_example("{ layer = \"rocks\", distance = 2 }"),
        Key::table("atlas", &atlas::TABLE, Sources, "Cards show these pictures. Without it they show a built-in tuft.")
            .with_example("{ image = \"card.png\" }"),
        Key::table("color_map", &mask::COLOR_MAP_TABLE, Sources, "An image on the ground colours the plants over it.")
            .with_example("{ image = \"colors.png\" }"),
        Key::table("terrain", &terrain::TABLE, Sources, "The layer grows on this ground, instead of the world's.")
            .with_example("{ height = 0 }"),
        Key::tables("mask", &mask::TABLE, Sources, "Masks say how much grows where. They are combined in their order.")
            .with_example("{ noise = { wavelength = 30, contrast = 4 } }"),
    ],
    &shapes::OWN_KEYS,
    &[
        Key::tables("species", &species::TABLE, Plants, "The layer mixes up to 16 species."),
        Key::tables("plant", &PLANT, Plants, "Each of these is one plant, placed by hand.")
            .with_example("{ at = [0, 0] }"),
        Key::tables("paint", &paint::TABLE, Plants, "Each of these holds what has been painted of one species.")
            .with_example("{ species = \"grass\" }"),
    ],
]);
static TUFTS: Schema = Schema::new(&[Tufts::KEYS]);
static GROWTH: Schema = Schema::new(&[Growth::KEYS]);
static ALONG: Schema = Schema::new(&[Along::KEYS]);
static AVOID: Schema = Schema::new(&[Avoid::KEYS]);
static PLANT: Schema = Schema::new(&[PlacedPlant::KEYS]);
static ROWS: Schema = Schema::new(&[Rows::KEYS]);

/// What a layer is read among.
pub(super) struct Surroundings<'a> {
    /// The layers before it.
    pub(super) earlier: &'a [Layer],
    /// The world's.
    pub(super) terrain: &'a Terrain,
    pub(super) terrains: &'a mut Terrains,
    /// Loads a preset, which is itself a world file.
    pub(super) layer_of: fn(Preset) -> Layer,
}

/// Reads a `[[layer]]`, and the files that it names.
pub(super) fn read(table: &mut Table<'_>, around: Surroundings<'_>, loader: &mut Loader<'_>) -> Result<Layer> {
    let Surroundings { earlier, terrain: world_terrain, terrains, layer_of } = around;

    // The layer's own keys, over those of its preset.
    let Identity { name, preset } = table.read()?;
    let preset = preset.map(|name| Preset::named(&name)).transpose()?;
    let mut layer = preset.map_or_else(Layer::default, layer_of);
    let is_taken = || earlier.iter().any(|other| other.name == layer.name);
    layer.name = match (name.as_deref().map(composed).transpose()?, preset) {
        (Some(name), _) => name,
        (None, Some(_)) if !is_taken() => layer.name,
        (None, _) => default_name(&layer.name, earlier.len()),
    };
    read_settings(table, &mut layer)?;
    table.change("tufts", &mut layer.tufts, read_tufts)?;
    table.change("rows", &mut layer.rows, read_rows)?;
    table.change("growth", &mut layer.growth, read_growth)?;
    layer.along = table.table("along", read_along)?;
    layer.avoid = table.tables("avoid", |_, table| read_avoid(table))?;
    layer.plants = table.tables("plant", |_, table| read_plant(table))?;
    let Bounds { origin, size } = table.read()?;
    table.refuse_unknown()?;
    layer.area = bounded_area(origin, size)?;

    // The tables in it. Masks come after the species, whose channels they check, and the terrain that they lie on.
    layer.atlas = table.table("atlas", |table| atlas::read(table, loader))?;
    let inherited = if preset.is_some() { std::mem::take(&mut layer.species) } else { Vec::new() };
    let species = species::read_all(table, inherited, layer.shape, loader)?;
    if !species.is_empty() {
        layer.species = species;
    }
    if layer.shape == Shape::Mesh && preset.is_none() {
        layer.fit_distances_to_meshes();
        read_settings(table, &mut layer)?;
    }
    let own_terrain = table.table("terrain", |table| terrains.read(table, loader))?;
    let terrain = own_terrain.as_ref().unwrap_or(world_terrain);
    layer.ground = own_terrain.as_ref().map(|own| own.ground.clone());
    compose_all(&mut layer.regions)?;
    let site = Site { layer: &layer, terrain };
    let masks = table.one_or_more_tables("mask", |table| mask::read(table, &site, loader))?;
    let Shapes { mesh_masks, paths, outlines } = shapes::read_own(table, MeshMaskMode::Exclude, &site, loader)?;
    layer.color_map = table.table("color_map", |table| mask::read_color_map(table, &site, loader))?;
    (layer.mesh_masks, layer.paths, layer.outlines) = (mesh_masks, paths, outlines);
    layer.paint = table.tables("paint", |_, table| paint::read(table, &layer, loader))?;
    masks.into_iter().for_each(|mask| layer.add_mask(mask));

    layer_checks::warn(table, &Site { layer: &layer, terrain }, loader);
    Ok(layer)
}

/// A range that is shortened from a preset's or a mesh's has its fade shortened with it.
fn read_settings(table: &mut Table<'_>, layer: &mut Layer) -> Result<()> {
    let fade_share = layer.fade / layer.max_distance;
    table.fill(layer)?;
    if let Some(share) = table.other_value("orientation") {
        (layer.orientation, layer.ground_share) = (Orientation::Ground, share);
    }
    if table.has("max_distance") && !table.has("fade") && (table.has("preset") || layer.shape == Shape::Mesh) {
        layer.fade = layer.max_distance * fade_share;
    }
    Ok(())
}

fn read_tufts(table: &mut Table<'_>, old: Option<Tufts>) -> Result<Tufts> {
    let mut tufts = old.unwrap_or_default();
    table.fill(&mut tufts)?;
    if !table.has("radius") {
        tufts.radius = old.map_or(tufts.spacing * CROWN_SHARE, |old| old.radius.min(tufts.spacing / 2.0));
    }
    Ok(tufts)
}

fn read_rows(table: &mut Table<'_>, old: Option<Rows>) -> Result<Rows> {
    let mut rows = old.unwrap_or_default();
    table.fill(&mut rows)?;
    if !table.has("width") {
        rows.width = old.map_or(rows.spacing * ROW_SHARE, |old| old.width.min(rows.spacing));
    }
    Ok(rows)
}

fn read_growth(table: &mut Table<'_>, old: Option<Growth>) -> Result<Growth> {
    let mut growth = old.unwrap_or_default();
    table.fill(&mut growth)?;
    Ok(growth)
}

fn read_along(table: &mut Table<'_>) -> Result<Along> {
    let along: Along = table.read()?;
    table.refuse_unknown()?;
    require(table.has("path"), "", || "this needs the name of a path; add path = \"road\"".into())?;
    Ok(Along { path: composed(&along.path)?, ..along })
}

fn read_avoid(table: &mut Table<'_>) -> Result<Avoid> {
    let avoid: Avoid = table.read()?;
    table.refuse_unknown()?;
    require(table.has("layer"), "", || "this needs the name of a layer; add layer = \"rocks\"".into())?;
    Ok(Avoid { layer: composed(&avoid.layer)?, ..avoid })
}

fn read_plant(table: &mut Table<'_>) -> Result<PlacedPlant> {
    let plant: PlacedPlant = table.read()?;
    table.refuse_unknown()?;
    require(table.has("at"), "", || "a plant needs a place; add at = [x, z]".into())?;
    Ok(PlacedPlant { species: plant.species.as_deref().map(composed).transpose()?, ..plant })
}

/// `None` for an endless layer.
fn bounded_area(origin: Option<DVec2>, size: Option<DVec2>) -> Result<Option<Area>> {
    let Some(size) = size else {
        require(origin.is_none(), "origin", || {
            "an origin alone bounds nothing; add size = [x, z], or remove it".into()
        })?;
        return Ok(None);
    };
    let area = Area::new(origin.unwrap_or_default(), size);
    area.validate("size")?;
    Ok(Some(area))
}
