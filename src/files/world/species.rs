//! The `[[layer.species]]` tables.

use unicode_normalization::UnicodeNormalization;

use super::loader::{Loader, require_readers};
use super::plant_keys::{self, FileKeys};
use crate::base::{Color, Result, require};
use crate::field::{Head, Phase, Shape, Species, Spread};
use crate::files::table::{Table, likely_meant};
use crate::plants::{Form, PlantMesh};
use crate::settings::Invalidates::Drawing;
use crate::settings::{Key, Kind, Schema, Setting, Settings, settings};

settings! {
    /// The key that finds a preset's species, or names a new one.
    struct Identity {
        /// Each species of a layer needs its own name. A table with the name of a preset's species changes that one.
        name: Option<String> = None
            => key(Plants).by_default("`\"grass\"`, `\"grass2\"` and so on").with_example("\"grass\"");
    }
    impl Default;
}

settings! {
    /// The keys that give a species a generated mesh.
    struct FormKeys {
        /// The plant is this generated one, and needs no file.
        form: Option<Form> = None => key(Sources).with_example("\"fern\"").main();
        /// The form bears flowers of this colour.
        blossom: Option<Option<Color>> = None => key(Sources).or_false().with_example("\"#f6f1e6\"");
    }
    impl Default;
}

pub(super) static TABLE: Schema = Schema::new(&[
    Identity::KEYS,
    FileKeys::KEYS,
    plant_keys::PARTS,
    FormKeys::KEYS,
    Species::KEYS,
    &[
        Key::table("head", &HEAD, Drawing, "Each blade carries a flower or a seed head on its tip.")
            .with_example("{ shape = \"flower\" }")
            .or_false()
            .main(),
        Key::tables(
            "stage",
            &PHASE,
            Drawing,
            "Each of these says how it looks at one age, in a layer that has `growth`.",
        )
        .with_example("{ at = 2, height = 0.7 }"),
        Key::tables(
            "season",
            &PHASE,
            Drawing,
            "Each of these says how it looks at one time of year, in place of `year`.",
        )
        .with_example("{ at = 1, height = 0.7 }"),
    ],
]);
static PHASE: Schema = Schema::new(&[Phase::KEYS]);
static HEAD: Schema = Schema::new(&[Head::KEYS]);

/// A name with its accents composed. A layer's seed comes from its name, so an editor that stores accents another way
/// must not change it.
pub(super) fn composed(name: &str) -> Result<String> {
    if name.is_ascii() {
        return Ok(name.into());
    }
    // Unicode's tables would be a tenth of a program that has no readers.
    require_readers()?;
    Ok(name.nfc().collect())
}

/// The same for names by which one table finds others.
pub(super) fn compose_all(names: &mut [String]) -> Result<()> {
    names.iter_mut().try_for_each(|name| composed(name).map(|composed| *name = composed))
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
        let name = table.read::<Identity>()?.name.as_deref().map(composed).transpose()?;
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

        let form: FormKeys = table.read()?;
        if form.form.is_some() {
            table.refuse("mesh", "a species has a mesh or a form, not both; remove one")?;
            table.refuse("variants", "a species has variants or a form, not both; remove one")?;
        }
        let plant = plant_keys::read(table, loader)?;
        let file = plant.as_ref().map(|plant| plant.first.clone());
        let mut species = with_mesh(&form, file, place.map(|place| all[place].clone()), table, loader);
        species.variants = plant.as_ref().map(|plant| plant.variants.clone()).unwrap_or_default();
        let before = species.clone();
        match &plant {
            Some(plant) if table.has_word("max_height", Species::AS_MODELLED) => {
                species.max_height = plant.height.into()
            }
            Some(plant) if place.is_none() => plant_keys::warn_of_default_height(plant, table, loader),
            _ => {}
        }
        table.fill(&mut species)?;
        table.change("head", &mut species.head, read_head)?;
        read_life_cycle(table, &mut species)?;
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
fn with_mesh(
    &FormKeys { form, blossom }: &FormKeys,
    file: Option<PlantMesh>,
    inherited: Option<Species>,
    table: &Table<'_>,
    loader: &mut Loader<'_>,
) -> Species {
    let inherited_form =
        inherited.as_ref().and_then(|species| species.mesh.as_ref()?.form()).filter(|_| file.is_none());
    let regenerated = form.or(inherited_form.filter(|_| blossom.is_some()).map(|(form, _)| form));
    if blossom.flatten().is_some() && !regenerated.is_some_and(Form::can_blossom) {
        let flowering: Vec<_> = Form::ALL.iter().filter(|form| form.can_blossom()).map(|form| form.name()).collect();
        loader.warn(&table.path_of("blossom"), format!("only the forms {} blossom; remove it", flowering.join(", ")));
    }
    let generated = regenerated.map(|form| (PlantMesh::of_form(form, blossom.flatten()), form));
    let fresh = match (generated, file) {
        (Some((mesh, form)), _) => Species::of_generated(mesh, form),
        (None, Some(mesh)) => Species::of_mesh(Species::default().name, mesh),
        (None, None) => return inherited.unwrap_or_default(),
    };
    let Some(old) = inherited else { return fresh };
    match regenerated {
        Some(form) if inherited_form.is_some_and(|(old_form, _)| old_form == form) => {
            Species { mesh: fresh.mesh, ..old }
        }
        Some(_) => Species { name: old.name, channel: old.channel, probability: old.probability, ..fresh },
        // An artist's mesh takes the place of the preset's, at its size. The old colours would darken its own.
        None if fresh.mesh.as_ref().is_some_and(PlantMesh::is_colored) => {
            Species { mesh: fresh.mesh, base_color: None, tip_color: None, ..old }
        }
        None => Species { mesh: fresh.mesh, ..old },
    }
}

/// Where a table gives only a mean, a preset's species keeps its spread. That of a size keeps its share of the mean.
fn keep_spreads(table: &Table<'_>, before: &Species, species: &mut Species) {
    let spreads = Species::fields().filter(|(key, _)| matches!(key.kind(), Kind::Spread));
    for (key, field) in spreads.filter(|(key, _)| table.lacks_spread(key.name())) {
        let spread_in = |species| (field.get)(species).and_then(Spread::from_value).unwrap_or_default();
        let (old, mean) = (spread_in(before), spread_in(species).mean);
        let is_size = key.range().is_some_and(|range| *range.start() == 0.0);
        let spread = match is_size {
            true if old.mean > 0.0 => old.spread * mean / old.mean,
            true => 0.0,
            false => old.spread,
        };
        if let Some(value) = Spread::new(mean, spread).to_value() {
            (field.set)(species, value);
        }
    }
}

/// A `min_height` that nobody wrote follows the `max_height`, or plants under a faint mask could be the taller.
fn keep_height_ratio(table: &Table<'_>, before: &Species, species: &mut Species) {
    if table.has("max_height") && !table.has("min_height") && before.max_height.mean > 0.0 {
        let ratio = before.min_height.mean / before.max_height.mean;
        species.min_height = Spread::new(species.max_height.mean * ratio, species.max_height.spread * ratio);
    }
}

/// Stages or seasons replace all of a preset's, and so does a `year`.
fn read_life_cycle(table: &mut Table<'_>, species: &mut Species) -> Result<()> {
    if table.has("year") {
        species.seasons.clear();
    }
    for (key, phases) in [("stage", &mut species.stages), ("season", &mut species.seasons)] {
        let written = table.tables(key, |_, table| table.read())?;
        if table.has(key) {
            *phases = written;
        }
    }
    Ok(())
}

/// A head of another shape than before starts from that shape's usual size and colour.
fn read_head(table: &mut Table<'_>, old: Option<Head>) -> Result<Head> {
    let written = table.overrides::<Head>()?;
    let shape = written.over(old.unwrap_or(Head::usual(Head::DEFAULT_SHAPE))).shape;
    Ok(written.over(old.filter(|old| old.shape == shape).unwrap_or(Head::usual(shape))))
}

fn warn_of_unused_keys(table: &Table<'_>, shape: Shape, loader: &mut Loader<'_>) {
    let unused = match shape {
        Shape::Mesh => vec![
            ("aspect", "a mesh keeps its own proportions; use stretch to make it wider or narrower"),
            ("head", "a mesh carries no head; give a form a blossom instead"),
        ],
        _ => ([FileKeys::KEYS, plant_keys::PARTS, FormKeys::KEYS]
            .into_iter()
            .flatten()
            .map(Key::name)
            .chain(Species::ONLY_FOR_MESHES))
        .map(|key| (key, "only meshes use this; put the species in a layer that has shape = \"mesh\""))
        .collect(),
    };
    for (key, message) in unused.into_iter().filter(|(key, _)| table.has(key)) {
        loader.warn(&table.path_of(key), message.into());
    }
}
