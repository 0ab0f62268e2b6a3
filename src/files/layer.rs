//! The `[[layer]]` and `[[layer.species]]` tables.

use glam::DVec2;
use unicode_normalization::UnicodeNormalization;

use super::image;
use super::loader::Loader;
use super::mask;
use super::table::Table;
use crate::base::{Area, Error, Result, require};
use crate::field::{Atlas, Color, Head, HeadShape, Layer, Orientation, ShadowCasting, Shape, Species};
use crate::source::Channel;

const SHAPES: [(&str, Shape); 4] =
    [("blade", Shape::Blade), ("cross", Shape::Cross), ("card", Shape::Card), ("billboard", Shape::Billboard)];
const ORIENTATIONS: [(&str, Orientation); 2] = [("up", Orientation::Up), ("ground", Orientation::Ground)];
const SHADOWS: [(&str, ShadowCasting); 3] =
    [("off", ShadowCasting::Off), ("near", ShadowCasting::Near), ("full", ShadowCasting::Full)];
const CHANNELS: [(&str, Channel); 4] = [("r", Channel::R), ("g", Channel::G), ("b", Channel::B), ("a", Channel::A)];
const HEAD_SHAPES: [(&str, HeadShape); 2] = [("flower", HeadShape::Flower), ("plume", HeadShape::Plume)];

const DEFAULT_FLOWER_SIZE: f32 = 0.06;
const DEFAULT_PLUME_SIZE: f32 = 0.25;
const DEFAULT_HEAD_COLOR: u32 = 0xf5f0e0;

/// Reads the `[[layer]]` with this index, and the files that it names.
pub(super) fn read(index: usize, table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Layer> {
    // The layer's own keys.
    let mut layer = Layer::new(read_name(table, index)?);
    layer.shape = table.choice("shape", &SHAPES)?.unwrap_or_default();
    layer.orientation = table.choice("orientation", &ORIENTATIONS)?.unwrap_or_default();
    layer.shadows = table.choice("shadows", &SHADOWS)?.unwrap_or_default();
    layer.seed = table.get("seed")?;
    table.set("step", &mut layer.step)?;
    table.set("subdivision", &mut layer.subdivision)?;
    table.set("density", &mut layer.density)?;
    table.set("min_distance", &mut layer.min_distance)?;
    table.set("max_distance", &mut layer.max_distance)?;
    table.set("fade", &mut layer.fade)?;
    table.set("thinning", &mut layer.thinning)?;
    table.set("full_density_distance", &mut layer.full_density_distance)?;
    table.set("max_slope", &mut layer.max_slope)?;
    table.set("intersection", &mut layer.intersection)?;
    table.set("elevation", &mut layer.elevation)?;
    table.set("field_mask", &mut layer.field_mask)?;
    table.set("clump", &mut layer.clump)?;
    table.set("clump_size", &mut layer.clump_size)?;
    let origin = table.get("origin")?;
    let size = table.get("size")?;
    table.expect_later(&["atlas", "mask", "mesh_mask", "species"]);
    table.refuse_unknown()?;
    layer.area = bounded_area(origin, size)?;

    // The tables in it. The mask comes after the species, whose channels it checks.
    layer.atlas = table.table("atlas", |table| read_atlas(table, loader))?;
    if layer.atlas.is_some() && !layer.shape.is_textured() {
        loader.warn(&table.path_of("atlas"), "blades show no picture; set shape to cross, card or billboard".into());
    }
    let species = table.tables("species", read_species)?;
    if !species.is_empty() {
        layer.species = species;
    }
    layer.mask = table.table("mask", |table| mask::read(table, &layer, loader))?;
    layer.mesh_masks = table.tables("mesh_mask", |_, table| mask::read_mesh_mask(table, loader))?;

    let has_default_aspect = layer.species.iter().any(|species| species.aspect == Species::default().aspect);
    if layer.shape.is_textured() && has_default_aspect {
        let message = "a card with the default aspect is as narrow as a blade; give its species an aspect near 1";
        loader.warn(&table.path_of("shape"), message.into());
    }
    Ok(layer)
}

/// The name of a layer or a species. Without one, the first is "grass", and later ones "grass2" and so on.
fn read_name(table: &mut Table<'_>, index: usize) -> Result<String> {
    Ok(match table.get::<String>("name")? {
        // A layer's seed comes from its name, so an editor that stores accents another way must not change it.
        Some(name) => name.nfc().collect(),
        None if index == 0 => "grass".into(),
        None => format!("grass{}", index + 1),
    })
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

fn read_species(index: usize, table: &mut Table<'_>) -> Result<Species> {
    let mut species = Species::new(read_name(table, index)?);
    species.channel = table.choice("channel", &CHANNELS)?;
    table.set("probability", &mut species.probability)?;
    table.set_spread("min_height", &mut species.min_height)?;
    table.set_spread("max_height", &mut species.max_height)?;
    table.set_spread("min_bend", &mut species.min_bend)?;
    table.set_spread("max_bend", &mut species.max_bend)?;
    table.set_spread("aspect", &mut species.aspect)?;
    table.set_spread("offset", &mut species.offset)?;
    table.set_spread("rotation", &mut species.rotation)?;
    table.set("stiffness", &mut species.stiffness)?;
    species.base_color = table.get("base_color")?;
    species.tip_color = table.get("tip_color")?;
    species.head = table.table("head", read_head)?;
    Ok(species)
}

fn read_head(table: &mut Table<'_>) -> Result<Head> {
    let shape = table.choice("shape", &HEAD_SHAPES)?.unwrap_or(HeadShape::Flower);
    let default_size = if shape == HeadShape::Flower { DEFAULT_FLOWER_SIZE } else { DEFAULT_PLUME_SIZE };
    let size = table.get("size")?.unwrap_or(default_size);
    let color = table.get("color")?.unwrap_or(Color::hex(DEFAULT_HEAD_COLOR));
    Ok(Head::new(shape, size, color))
}
