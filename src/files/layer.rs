//! The `[[layer]]` tables.

use glam::DVec2;

use super::loader::Loader;
use super::preset::Preset;
use super::species::{self, default_name, read_name};
use super::table::Table;
use super::terrain::{self, Terrain};
use super::value::Ends;
use super::{atlas, layer_checks, mask, paint, shape_masks};
use crate::base::{Area, Result, require};
use crate::field::{Layer, Orientation, Rows, ShadowCasting, Shape, Tufts};

const SHAPES: [(&str, Shape); 5] = [
    ("blade", Shape::Blade),
    ("cross", Shape::Cross),
    ("card", Shape::Card),
    ("billboard", Shape::Billboard),
    ("mesh", Shape::Mesh),
];
const ORIENTATIONS: [(&str, Orientation); 2] = [("up", Orientation::Up), ("ground", Orientation::Ground)];
const SHADOWS: [(&str, ShadowCasting); 3] =
    [("off", ShadowCasting::Off), ("near", ShadowCasting::Near), ("full", ShadowCasting::Full)];
/// Without its own key, a crown's radius or a row's width is this share of their spacing.
const CROWN_SHARE: f64 = 0.12;
const ROW_SHARE: f64 = 0.2;

/// A layer that is being read, and the terrain that it stands on.
pub(super) struct Site<'a> {
    pub(super) layer: &'a Layer,
    pub(super) terrain: &'a Terrain,
}

/// Reads a `[[layer]]` that follows the `earlier` ones, and the files that it names.
pub(super) fn read(
    table: &mut Table<'_>,
    earlier: &[Layer],
    world_terrain: &Terrain,
    loader: &mut Loader<'_>,
) -> Result<Layer> {
    // The layer's own keys, over those of its preset.
    let preset = table.get::<String>("preset")?.map(|name| Preset::named(&name)).transpose()?;
    let mut layer = preset.map_or_else(Layer::default, Preset::layer);
    let is_taken = earlier.iter().any(|other| other.name == layer.name);
    layer.name = match (read_name(table)?, preset) {
        (Some(name), _) => name,
        (None, Some(_)) if !is_taken => layer.name,
        (None, _) => default_name(&layer.name, earlier.len()),
    };
    read_settings(table, &mut layer)?;
    read_distances(table, &mut layer)?;
    let origin = table.get("origin")?;
    let size = table.get("size")?;
    table.expect_later(&["atlas", "color_map", "mask", "mesh_mask", "paint", "path", "species", "terrain"]);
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
        read_distances(table, &mut layer)?;
    }
    let own_terrain = table.table("terrain", |table| terrain::read(table, loader))?;
    let terrain = own_terrain.as_ref().unwrap_or(world_terrain);
    layer.ground = own_terrain.as_ref().map(|own| own.ground.clone());
    layer.paths = table.tables("path", |_, table| shape_masks::read_path(table))?;
    let site = Site { layer: &layer, terrain };
    let masks = table.one_or_more_tables("mask", |table| mask::read(table, &site, loader))?;
    let mesh_masks = table.tables("mesh_mask", |_, table| shape_masks::read_mesh_mask(table, &site, loader))?;
    layer.color_map = table.table("color_map", |table| mask::read_color_map(table, &site, loader))?;
    layer.mesh_masks = mesh_masks;
    layer.paint = table.tables("paint", |_, table| paint::read(table, &layer, loader))?;
    masks.into_iter().for_each(|mask| layer.add_mask(mask));

    layer_checks::warn(table, &Site { layer: &layer, terrain }, loader);
    Ok(layer)
}

fn read_settings(table: &mut Table<'_>, layer: &mut Layer) -> Result<()> {
    layer.shape = table.choice("shape", &SHAPES)?.unwrap_or(layer.shape);
    layer.orientation = table.choice("orientation", &ORIENTATIONS)?.unwrap_or(layer.orientation);
    layer.shadows = table.choice("shadows", &SHADOWS)?.unwrap_or(layer.shadows);
    table.set("paint_only", &mut layer.paint_only)?;
    table.set("hidden", &mut layer.hidden)?;
    table.set_some("seed", &mut layer.seed)?;
    table.set("step", &mut layer.step)?;
    table.set("subdivision", &mut layer.subdivision)?;
    table.set("density", &mut layer.density)?;
    table.set("thinning", &mut layer.thinning)?;
    table.set("max_slope", &mut layer.max_slope)?;
    table.set("min_slope", &mut layer.min_slope)?;
    layer.slope_fade = table.get("slope_fade")?.map_or(layer.slope_fade, |Ends(fades)| fades);
    table.set_some("altitude", &mut layer.altitude)?;
    layer.altitude_fade = table.get("altitude_fade")?.map_or(layer.altitude_fade, |Ends(fades)| fades);
    table.set("intersection", &mut layer.intersection)?;
    table.set("elevation", &mut layer.elevation)?;
    table.set("field_mask", &mut layer.field_mask)?;
    table.set("clump", &mut layer.clump)?;
    table.set("clump_size", &mut layer.clump_size)?;
    table.change("tufts", &mut layer.tufts, read_tufts)?;
    table.change("rows", &mut layer.rows, read_rows)
}

/// A range that is shortened from a preset's or a mesh's has its fade shortened with it.
fn read_distances(table: &mut Table<'_>, layer: &mut Layer) -> Result<()> {
    let fade_share = layer.fade / layer.max_distance;
    table.set("min_distance", &mut layer.min_distance)?;
    table.set("max_distance", &mut layer.max_distance)?;
    if table.has("max_distance") && (table.has("preset") || layer.shape == Shape::Mesh) {
        layer.fade = layer.max_distance * fade_share;
    }
    table.set("fade", &mut layer.fade)?;
    table.set("full_density_distance", &mut layer.full_density_distance)
}

fn read_tufts(table: &mut Table<'_>, old: Option<Tufts>) -> Result<Tufts> {
    let spacing = table.get("spacing")?.unwrap_or(old.unwrap_or_default().spacing);
    let radius = table.get("radius")?.unwrap_or(old.map_or(spacing * CROWN_SHARE, |old| old.radius.min(spacing / 2.0)));
    Ok(Tufts::new(spacing, radius))
}

fn read_rows(table: &mut Table<'_>, old: Option<Rows>) -> Result<Rows> {
    let mut rows = old.unwrap_or_default();
    table.set("spacing", &mut rows.spacing)?;
    table.set("rotation", &mut rows.rotation)?;
    rows.width = table.get("width")?.unwrap_or(old.map_or(rows.spacing * ROW_SHARE, |old| old.width.min(rows.spacing)));
    Ok(rows)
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
