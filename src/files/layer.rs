//! The `[[layer]]` tables.

use glam::DVec2;

use super::loader::Loader;
use super::preset::Preset;
use super::species::{self, default_name, read_name};
use super::table::Table;
use super::{image, mask};
use crate::base::{Area, Error, Result, require};
use crate::field::{Atlas, Layer, Orientation, Rows, ShadowCasting, Shape, Species, Tufts};
use crate::source::Channel;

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
/// More meshes than this over one spot are not meant.
const MOST_OVERLAP: f32 = 100.0;

/// Reads a `[[layer]]` that follows the `earlier` ones, and the files that it names.
pub(super) fn read(table: &mut Table<'_>, earlier: &[Layer], loader: &mut Loader<'_>) -> Result<Layer> {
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
    table.expect_later(&["atlas", "mask", "mesh_mask", "species"]);
    table.refuse_unknown()?;
    layer.area = bounded_area(origin, size)?;

    // The tables in it. The mask comes after the species, whose channels it checks.
    layer.atlas = table.table("atlas", |table| read_atlas(table, loader))?;
    let inherited = if preset.is_some() { std::mem::take(&mut layer.species) } else { Vec::new() };
    let species = species::read_all(table, inherited, layer.shape, loader)?;
    if !species.is_empty() {
        layer.species = species;
    }
    if layer.shape == Shape::Mesh && preset.is_none() {
        layer.fit_distances_to_meshes();
        read_distances(table, &mut layer)?;
    }
    layer.mask = table.table("mask", |table| mask::read(table, &layer, loader))?;
    layer.mesh_masks = table.tables("mesh_mask", |_, table| mask::read_mesh_mask(table, loader))?;

    warn_of_unused_keys(table, &layer, loader);
    Ok(layer)
}

fn read_settings(table: &mut Table<'_>, layer: &mut Layer) -> Result<()> {
    layer.shape = table.choice("shape", &SHAPES)?.unwrap_or(layer.shape);
    layer.orientation = table.choice("orientation", &ORIENTATIONS)?.unwrap_or(layer.orientation);
    layer.shadows = table.choice("shadows", &SHADOWS)?.unwrap_or(layer.shadows);
    table.set_some("seed", &mut layer.seed)?;
    table.set("step", &mut layer.step)?;
    table.set("subdivision", &mut layer.subdivision)?;
    table.set("density", &mut layer.density)?;
    table.set("thinning", &mut layer.thinning)?;
    table.set("max_slope", &mut layer.max_slope)?;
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

fn warn_of_unused_keys(table: &Table<'_>, layer: &Layer, loader: &mut Loader<'_>) {
    if layer.atlas.is_some() && !layer.shape.is_textured() {
        let message = match layer.shape {
            Shape::Mesh => "meshes show no atlas; give each species a texture instead",
            _ => "blades show no picture; set shape to cross, card or billboard",
        };
        loader.warn(&table.path_of("atlas"), message.into());
    }
    for key in ["step", "subdivision"].into_iter().filter(|key| table.has(key)) {
        if layer.tufts.is_some() || layer.rows.is_some() {
            loader.warn(&table.path_of(key), "the spacing of tufts or rows takes its place; remove it".into());
        }
    }
    let footprint = layer.species.iter().map(|species| layer.footprint_of(species)).fold(0.0, f32::max);
    if !table.has("density") && !table.has("preset") && layer.density as f32 * footprint > MOST_OVERLAP {
        let suitable = footprint.recip();
        let message =
            format!("the default density suits blades, and would heap these meshes up; try density = {suitable:.3}");
        loader.warn(&table.path_of("shape"), message);
    }
    let has_default_aspect = layer.species.iter().any(|species| species.aspect == Species::default().aspect);
    if layer.shape.is_textured() && has_default_aspect {
        let message = "a card with the default aspect is as narrow as a blade; give its species an aspect near 1";
        loader.warn(&table.path_of("shape"), message.into());
    }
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

fn read_atlas(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Atlas> {
    let name: Option<String> = table.get("image")?;
    let rows = table.get("rows")?;
    let variation = table.get("variation")?;
    let alpha_test = table.get("alpha_test")?;
    let alpha_boost = table.get("alpha_boost")?;
    table.refuse_unknown()?;

    let name = name.ok_or_else(|| Error::invalid("", "an atlas needs an image; add image = \"tufts.png\""))?;
    let path = loader.path(&name);
    let image =
        loader.read(&path).and_then(|bytes| image::decode(&bytes, &path)).map_err(|error| error.under("image"))?;
    let key = table.path_of("image");
    loader.note(&key, format!("{name}: {}", image.describe()));
    if image.channels.position(Channel::A).is_none() {
        loader.warn(&key, format!("{name} has no alpha, so each card is a solid rectangle; save it with transparency"));
    }

    let [width, height] = image.size;
    let mut atlas = Atlas::new(width as u32, height as u32, image.to_rgba8())?;
    atlas.rows = rows.unwrap_or(atlas.rows);
    atlas.variation = variation.unwrap_or(atlas.variation);
    atlas.alpha_test = alpha_test.unwrap_or(atlas.alpha_test);
    atlas.alpha_boost = alpha_boost.unwrap_or(atlas.alpha_boost);
    loader.source_bytes += atlas.pixels().len();
    Ok(atlas)
}
