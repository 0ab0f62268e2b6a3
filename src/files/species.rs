//! The `[[layer.species]]` tables.

use unicode_normalization::UnicodeNormalization;

use super::image_keys::CHANNELS;
use super::loader::Loader;
use super::plant_mesh::{LoadedPlant, PlantFiles};
use super::table::{Table, likely_meant};
use super::value::{Names, OptionalColor};
use crate::base::{Color, Result, require};
use crate::field::{Head, HeadShape, Shape, Species, Spread};
use crate::plants::{Form, PlantMesh};

const MESH_KEYS: [&str; 8] = ["mesh", "form", "texture", "opacity", "z_up", "blossom", "stretch", "inert"];

/// The name of a layer or a species, if it has one.
pub(super) fn read_name(table: &mut Table<'_>) -> Result<Option<String>> {
    // A layer's seed comes from its name, so an editor that stores accents another way must not change it.
    Ok(table.get::<String>("name")?.map(|name| name.nfc().collect()))
}

/// The first is "grass", say, and later ones "grass2" and so on.
pub(super) fn default_name(stem: &str, index: usize) -> String {
    if index == 0 { stem.into() } else { format!("{stem}{}", index + 1) }
}

/// Reads a layer's species over those that it has from a preset. A table changes the one of its name, or with no name
/// the one in its place. Any other is added.
pub(super) fn read_all(
    layer: &mut Table<'_>,
    mut all: Vec<Species>,
    shape: Shape,
    loader: &mut Loader<'_>,
) -> Result<Vec<Species>> {
    let inherited = all.len();
    let mut changed = Vec::new();
    layer.tables("species", |index, table| {
        let name = read_name(table)?;
        let place = match &name {
            Some(name) => all[..inherited].iter().position(|species| species.name == *name),
            None => (index < inherited).then_some(index),
        };
        require(place.is_none_or(|place| !changed.contains(&place)), "", || {
            "an earlier table has changed the same species of the preset; give each table its own name".into()
        })?;
        changed.extend(place);
        let names: Vec<_> = all[..inherited].iter().map(|species| &*species.name).collect();
        if let Some(meant) = name.as_ref().filter(|_| place.is_none()).and_then(|name| likely_meant(name, &names)) {
            let message = format!("the preset has no such species, so it is added; did you mean \"{meant}\"?");
            loader.warn(&table.path_of("name"), message);
        }

        let mut species = with_mesh(table, place.map(|place| all[place].clone()), loader)?;
        let before = species.clone();
        read_settings(table, &mut species)?;
        if place.is_some() {
            keep_spreads(table, &before, &mut species);
        }
        if place.is_some() || shape == Shape::Mesh {
            keep_height_ratio(table, &before, &mut species);
        }
        warn_of_unused_keys(table, shape, loader);
        match place {
            Some(place) => all[place] = species,
            None => all.push(Species { name: name.unwrap_or_else(|| default_name(&species.name, index)), ..species }),
        }
        Ok(())
    })?;
    Ok(all)
}

/// The species to start from, with the mesh that the table gives it. A mesh or a form brings defaults of its own.
fn with_mesh(table: &mut Table<'_>, inherited: Option<Species>, loader: &mut Loader<'_>) -> Result<Species> {
    let forms: Vec<_> = Form::ALL.iter().map(|&form| (form.name(), form)).collect();
    let form = table.choice("form", &forms)?;
    let blossom = table.get::<OptionalColor>("blossom")?.map(|OptionalColor(color)| color);
    if form.is_some() {
        table.refuse("mesh", "a species has a mesh or a form, not both; remove one")?;
    }
    let file = read_file(table, loader)?;

    let inherited_form =
        inherited.as_ref().and_then(|species| species.mesh.as_ref()?.form()).filter(|_| file.is_none());
    let regenerated = form.or(inherited_form.filter(|_| blossom.is_some()).map(|(form, _)| form));
    if blossom.flatten().is_some() && !regenerated.is_some_and(Form::can_blossom) {
        let flowering: Vec<_> = forms.iter().filter(|(_, form)| form.can_blossom()).map(|&(name, _)| name).collect();
        loader.warn(&table.path_of("blossom"), format!("only the forms {} blossom; remove it", flowering.join(", ")));
    }
    let generated = regenerated.map(|form| (PlantMesh::of_form(form, blossom.flatten()), form));
    let fresh = match (generated, file) {
        (Some((mesh, form)), _) => Species::of_generated(mesh, form),
        (None, Some(mesh)) => Species::of_mesh(Species::default().name, mesh),
        (None, None) => return Ok(inherited.unwrap_or_default()),
    };
    let Some(old) = inherited else { return Ok(fresh) };
    Ok(match regenerated {
        Some(form) if inherited_form.is_some_and(|(old_form, _)| old_form == form) => {
            Species { mesh: fresh.mesh, ..old }
        }
        Some(_) => Species { name: old.name, channel: old.channel, probability: old.probability, ..fresh },
        // An artist's mesh takes the place of the preset's, at its size. The old colours would darken its own.
        None if fresh.mesh.as_ref().is_some_and(PlantMesh::is_colored) => {
            Species { mesh: fresh.mesh, base_color: None, tip_color: None, ..old }
        }
        None => Species { mesh: fresh.mesh, ..old },
    })
}

fn read_file(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Option<PlantMesh>> {
    let texture = table.get::<String>("texture")?.map(|name| loader.path(&name));
    let opacity = table.get::<String>("opacity")?.map(|name| loader.path(&name));
    if texture.is_none() {
        table.refuse("opacity", "this takes the place of a texture's alpha; add texture, or remove it")?;
    }
    let z_up = table.get("z_up")?.unwrap_or(false);
    let Some(Names(names)) = table.get("mesh")? else {
        for key in ["texture", "z_up"] {
            table.refuse(key, "this is for a mesh from a file; add mesh = \"plant.glb\", or remove it")?;
        }
        return Ok(None);
    };
    let files = PlantFiles { meshes: names.iter().map(|name| loader.path(name)).collect(), texture, opacity, z_up };
    let LoadedPlant { mesh, warnings } = files.read(&mut |path| loader.read(path))?;

    let key = table.path_of("mesh");
    loader.warn_all(&key, warnings);
    let triangles: Vec<_> = mesh.levels().iter().map(|level| level.triangles().to_string()).collect();
    let colors = if mesh.is_colored() { "its own colours" } else { "its species' colours" };
    loader.note(&key, format!("{}: {} triangles and an impostor, in {colors}", names.join(", "), triangles.join(", ")));
    loader.source_bytes += mesh.bytes();
    Ok(Some(mesh))
}

fn read_settings(table: &mut Table<'_>, species: &mut Species) -> Result<()> {
    species.channel = table.choice("channel", &CHANNELS)?.or(species.channel);
    table.set("probability", &mut species.probability)?;
    table.set_spread("min_height", &mut species.min_height)?;
    table.set_spread("max_height", &mut species.max_height)?;
    table.set_spread("min_bend", &mut species.min_bend)?;
    table.set_spread("max_bend", &mut species.max_bend)?;
    table.set_spread("aspect", &mut species.aspect)?;
    table.set_spread("stretch", &mut species.stretch)?;
    table.set_spread("offset", &mut species.offset)?;
    table.set_spread("rotation", &mut species.rotation)?;
    table.set("stiffness", &mut species.stiffness)?;
    table.set("inert", &mut species.inert)?;
    table.set_some("base_color", &mut species.base_color)?;
    table.set_some("tip_color", &mut species.tip_color)?;
    table.change("head", &mut species.head, read_head)
}

/// Where a table gives only a mean, a preset's species keeps its spread. That of a size keeps its share of the mean.
fn keep_spreads(table: &Table<'_>, before: &Species, species: &mut Species) {
    let sizes = [
        ("min_height", before.min_height, &mut species.min_height),
        ("max_height", before.max_height, &mut species.max_height),
        ("aspect", before.aspect, &mut species.aspect),
        ("stretch", before.stretch, &mut species.stretch),
    ];
    for (_, old, new) in sizes.into_iter().filter(|(key, old, _)| table.lacks_spread(key) && old.mean > 0.0) {
        new.spread = old.spread * new.mean / old.mean;
    }
    let others = [
        ("min_bend", before.min_bend, &mut species.min_bend),
        ("max_bend", before.max_bend, &mut species.max_bend),
        ("offset", before.offset, &mut species.offset),
        ("rotation", before.rotation, &mut species.rotation),
    ];
    for (_, old, new) in others.into_iter().filter(|(key, ..)| table.lacks_spread(key)) {
        new.spread = old.spread;
    }
}

/// A `min_height` that nobody wrote follows the `max_height`, or plants under a faint mask could be the taller.
fn keep_height_ratio(table: &Table<'_>, before: &Species, species: &mut Species) {
    if table.has("max_height") && !table.has("min_height") && before.max_height.mean > 0.0 {
        let ratio = before.min_height.mean / before.max_height.mean;
        species.min_height = Spread::new(species.max_height.mean * ratio, species.max_height.spread * ratio);
    }
}

fn usual_color(shape: HeadShape) -> Color {
    Color::hex(match shape {
        HeadShape::Flower | HeadShape::Plume | HeadShape::Globe | HeadShape::Umbel => 0xf5f0e0,
        HeadShape::Cup => 0xd8281c,
        HeadShape::Star | HeadShape::Bell => 0x4a6ad8,
        HeadShape::Spike => 0x8a68cc,
        HeadShape::Ear | HeadShape::Panicle => 0xdcae58,
        HeadShape::Cattail => 0x5a3a22,
    })
}

fn read_head(table: &mut Table<'_>, old: Option<Head>) -> Result<Head> {
    let shapes: Vec<_> = HeadShape::ALL.iter().map(|&shape| (shape.name(), shape)).collect();
    let shape = table.choice("shape", &shapes)?.unwrap_or(old.map_or(HeadShape::Flower, |old| old.shape));
    let usual = Head::new(shape, shape.usual_size(), usual_color(shape));
    let mut head = old.filter(|old| old.shape == shape).unwrap_or(usual);
    table.set("size", &mut head.size)?;
    table.set("color", &mut head.color)?;
    Ok(head)
}

fn warn_of_unused_keys(table: &Table<'_>, shape: Shape, loader: &mut Loader<'_>) {
    let unused = match shape {
        Shape::Mesh => vec![
            ("aspect", "a mesh keeps its own proportions; use stretch to make it wider or narrower"),
            ("head", "a mesh carries no head; give a form a blossom instead"),
        ],
        _ => MESH_KEYS
            .map(|key| (key, "only meshes use this; put the species in a layer that has shape = \"mesh\""))
            .into(),
    };
    for (key, message) in unused.into_iter().filter(|(key, _)| table.has(key)) {
        loader.warn(&table.path_of(key), message.into());
    }
}
