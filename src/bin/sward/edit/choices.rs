//! The other ways to read a plant's files, which the window offers as buttons.

use std::path::Path;

use sward::Grass;
use sward::edit::{Address, Project, Reload, Value};
use sward::files::Remark;

use super::role::Role;
use super::wording;
use crate::failure::{Failure, Result};

/// A key that could be set, and what its button says.
#[derive(Clone, Debug)]
pub struct Choice {
    pub label: String,
    species: Address,
    key: &'static str,
    value: Value,
}

impl Choice {
    /// Sets the key as one step, unless the world would then not load.
    pub fn apply(&self, project: &mut Project, grass: &mut Grass) -> Result<Reload> {
        let Self { label, species, key, value } = self;
        project.end_step();
        let step = format!("the change of {key}");
        let outcome = project.try_edit(&step, grass, |document, _| document.set(species, key, value.clone()));
        project.end_step();
        outcome.map_err(|error| {
            let reason = wording::without_folder(error.message(), project);
            Failure::Input(format!("\"{label}\" does not work here, so nothing has changed: {reason}"))
        })
    }
}

/// The table of a layer's last species that is read from a file.
pub fn plant_of(project: &Project, layer: usize) -> Option<Address> {
    let (document, layer) = (project.document()?, Address::layer(layer));
    let mut tables = (0..document.count(&layer, "species")).map(|index| layer.item("species", index));
    tables.rfind(|table| document.has(table, "mesh"))
}

fn note_on<'a>(project: &'a Project, species: &Address) -> Option<&'a Remark> {
    project.notes().iter().find(|note| !note.suggestions.is_empty() && Address::around(&note.key) == *species)
}

/// What the loader suggests for the species with this table.
pub fn of_species(project: &Project, species: &Address) -> Vec<Choice> {
    let suggestions = note_on(project, species).into_iter().flat_map(|note| &note.suggestions);
    let choices = suggestions.filter_map(|suggestion| {
        let value = suggestion.value.parse().ok()?;
        Some(Choice { label: suggestion.label.clone(), species: species.clone(), key: suggestion.key, value })
    });
    choices.collect()
}

/// The uses for those of `images` that the world does not read yet.
pub fn of_images(project: &Project, species: &Address, images: &[String]) -> Vec<Choice> {
    let unused = images.iter().filter(|name| project.files().all(|path| !path.ends_with(name)));
    let choices = unused.filter_map(|name| {
        let role = Role::Card.after_plant(name);
        let label = format!("{} as the {}", Path::new(name).file_name()?.display(), role.label());
        Some(Choice { label, species: species.clone(), key: role.key_of_plant()?, value: name.as_str().into() })
    });
    choices.collect()
}

/// The names of a species' parts, if it has several.
pub fn parts_of(project: &Project, species: &Address) -> Vec<String> {
    let suggested = of_species(project, species).into_iter().find(|choice| choice.key == "parts");
    let list = suggested.map(|choice| choice.value).or_else(|| project.document()?.get(species, "parts"));
    let tables = list.iter().flat_map(Value::items);
    let name_of =
        |table: &Value| if let Some(Value::Text(name)) = table.get("name") { Some(name.clone()) } else { None };
    tables.filter_map(name_of).collect()
}
