//! The `[[layer]]` and `[[layer.species]]` tables.

use glam::DVec2;
use unicode_normalization::UnicodeNormalization;

use super::image;
use super::loader::Loader;
use super::mask;
use super::table::Table;
use crate::base::{Area, Error, Result, require};
use crate::field::{Atlas, Color, Head, HeadShape, Layer, Orientation, Shape, Species};
use crate::source::Channel;

/// The first of its kind is "grass", and later ones "grass2" and so on.
fn name_of(table: &mut Table<'_>, index: usize) -> Result<String> {
    // A layer's seed comes from its name, so an editor that stores accents another way must not change it.
    let name = table.get::<String>("name")?.map(|name| name.nfc().collect());
    Ok(name.unwrap_or_else(|| if index == 0 { "grass".into() } else { format!("grass{}", index + 1) }))
}

pub(super) fn read(index: usize, table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Layer> {
    let mut layer = Layer::new(name_of(table, index)?);
    let shapes =
        [("blade", Shape::Blade), ("cross", Shape::Cross), ("card", Shape::Card), ("billboard", Shape::Billboard)];
    layer.shape = table.choice("shape", &shapes)?.unwrap_or_default();
    layer.orientation =
        table.choice("orientation", &[("up", Orientation::Up), ("ground", Orientation::Ground)])?.unwrap_or_default();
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
    let (origin, size) = (table.get::<DVec2>("origin")?, table.get::<DVec2>("size")?);
    table.expect_later(&["atlas", "mask", "mesh_mask", "species"]);
    table.refuse_unknown()?;

    require(size.is_some() || origin.is_none(), "origin", || {
        "an origin alone bounds nothing; add size = [x, z], or remove it".into()
    })?;
    layer.area = size.map(|size| Area::new(origin.unwrap_or_default(), size));
    layer.area.map_or(Ok(()), |area| area.validate("size"))?;
    layer.atlas = table.table("atlas", |atlas| read_atlas(atlas, loader))?;
    if layer.atlas.is_some() && layer.shape == Shape::Blade {
        loader.warn(&table.path_of("atlas"), "blades show no picture; set shape to cross, card or billboard".into());
    }
    let species = table.tables("species", read_species)?;
    if !species.is_empty() {
        layer.species = species;
    }
    layer.mask = table.table("mask", |table| mask::read(table, &layer, loader))?;
    layer.mesh_masks = table.tables("mesh_mask", |_, table| mask::read_mesh(table, loader))?;
    if layer.shape != Shape::Blade && layer.species.iter().any(|species| species.aspect == Species::default().aspect) {
        loader.warn(
            &table.path_of("shape"),
            "a card with the default aspect is as narrow as a blade; give its species an aspect near 1".into(),
        );
    }
    Ok(layer)
}

fn read_atlas(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Atlas> {
    let name = table.get::<String>("image")?;
    let (rows, variation, test, boost) =
        (table.get("rows")?, table.get("variation")?, table.get("alpha_test")?, table.get("alpha_boost")?);
    table.refuse_unknown()?;
    let name = name.ok_or_else(|| Error::invalid("", "an atlas needs an image; add image = \"tufts.png\""))?;
    let path = loader.path(&name);
    let image =
        loader.read(&path).and_then(|bytes| image::decode(&bytes, &path)).map_err(|error| error.under("image"))?;
    loader.note(&table.path_of("image"), format!("{name}: {}", image.describe()));
    if image.channels.position(Channel::A).is_none() {
        loader.warn(
            &table.path_of("image"),
            format!("{name} has no alpha, so each card is a solid rectangle; save it with transparency"),
        );
    }
    let mut atlas = Atlas::new(image.size[0] as u32, image.size[1] as u32, image.to_rgba8())?;
    loader.bytes += atlas.pixels().len();
    (atlas.rows, atlas.variation) = (rows.unwrap_or(atlas.rows), variation.unwrap_or(atlas.variation));
    (atlas.alpha_test, atlas.alpha_boost) = (test.unwrap_or(atlas.alpha_test), boost.unwrap_or(atlas.alpha_boost));
    Ok(atlas)
}

fn read_species(index: usize, table: &mut Table<'_>) -> Result<Species> {
    let mut species = Species::new(name_of(table, index)?);
    species.channel =
        table.choice("channel", &[("r", Channel::R), ("g", Channel::G), ("b", Channel::B), ("a", Channel::A)])?;
    table.set("probability", &mut species.probability)?;
    table.set_spread("min_height", &mut species.min_height)?;
    table.set_spread("max_height", &mut species.max_height)?;
    table.set_spread("min_bend", &mut species.min_bend)?;
    table.set_spread("max_bend", &mut species.max_bend)?;
    table.set_spread("aspect", &mut species.aspect)?;
    table.set_spread("offset", &mut species.offset)?;
    table.set_spread("rotation", &mut species.rotation)?;
    table.set("stiffness", &mut species.stiffness)?;
    (species.base_color, species.tip_color) = (table.get("base_color")?, table.get("tip_color")?);
    species.head = table.table("head", |head| {
        let shape = head
            .choice("shape", &[("flower", HeadShape::Flower), ("plume", HeadShape::Plume)])?
            .unwrap_or(HeadShape::Flower);
        let size = head.get("size")?.unwrap_or(if shape == HeadShape::Flower { 0.06 } else { 0.25 });
        Ok(Head::new(shape, size, head.get("color")?.unwrap_or(Color::hex(0xf5f0e0))))
    })?;
    Ok(species)
}
