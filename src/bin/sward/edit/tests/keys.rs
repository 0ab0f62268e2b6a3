use std::collections::BTreeSet;

use sward::edit::{Address, Document, Value};
use sward::files::{Preset, load_world_with};

use super::Desk;
use crate::edit::keys::{Keys, Kind, LAYER, SPECIES, WORLD};
use crate::edit::{help, values};

fn error_of(document: &Document) -> String {
    let text = document.to_string();
    let read = move |path: &std::path::Path| match path.to_str() {
        Some("world") => Ok(text.clone().into_bytes()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    load_world_with("world", read).err().map(|error| error.to_string()).unwrap_or_default()
}

/// Checks the table at `address`, which `document` has, and all that can be in it. Returns how many tables that is.
fn check(document: &Document, address: &Address, keys: &Keys) -> usize {
    // The loader's complaint about an unknown key lists those that it knows.
    let mut wrong = document.clone();
    wrong.set(address, "zzzzzz", 1);
    let error = error_of(&wrong);
    let (_, known) = error.split_once("this one has ").expect(&error);
    assert_eq!(keys.iter().map(|key| key.name).collect::<BTreeSet<_>>(), known.split(", ").collect(), "{address:?}");

    let mut count = 1;
    for key in keys.iter().filter(|key| !matches!(key.kind, Kind::Elsewhere)) {
        let choices = match key.kind {
            Kind::OneOf(choices) => choices.to_vec(),
            Kind::Listed(choices) => choices()[..1].into(),
            _ => Vec::new(),
        };
        for value in choices.into_iter().map(Value::from).chain([key.first_value()]) {
            let mut with = document.clone();
            with.set(address, key.name, value);
            let error = error_of(&with);
            assert!(!["does not fit", "is none of", "out of range"].iter().any(|bad| error.contains(bad)), "{error}");
        }
        let mut with = document.clone();
        with.set(address, key.name, key.first_value());
        if let Kind::Table(inner) | Kind::List(inner) = key.kind {
            count += check(&with, &address.child(key.name), inner);
        }
    }
    count
}

#[test]
fn the_forms_have_every_key_that_the_loader_reads_and_no_other() {
    let document = "[[layer]]\ndensity = 0\n[[layer.species]]\n".parse().unwrap();
    let layer = Address::layer(0);
    let tables = [(Address::TOP, &WORLD), (layer.item("species", 0), &SPECIES), (layer, &LAYER)];
    assert_eq!(tables.map(|(address, keys)| check(&document, &address, keys)), [8, 2, 13]);
}

#[test]
fn writing_out_what_a_form_shows_moves_no_plant() {
    for preset in ["wheat", "pampas", "forest_floor"].map(|name| Preset::named(name).unwrap()) {
        let mut desk = Desk::new(format!("[[layer]]\npreset = '{}'\n", preset.name()));
        let before = desk.plants();
        desk.edit(|document, world| {
            let layer = &world.layers[0];
            let address = Address::layer(0);
            values::of_layer(layer).entries().for_each(|(key, value)| document.set(&address, key, value.clone()));
            for species in &layer.species {
                document.push(&address, "species", values::of_species(layer, species));
            }
            document.set(&Address::TOP, "wind", values::of_wind(&world.wind));
            document.set(&Address::TOP, "look", values::of_look(&world.look));
        });
        assert!(!before.is_empty() && desk.plants() == before, "{}", desk.text());
    }
}

#[test]
fn keys_are_explained_in_the_manuals_words() {
    assert_eq!(help::of(&SPECIES, "aspect").unwrap(), "Width as a share of height");
    assert_eq!(help::of(&LAYER, "preset").unwrap(), "A built-in layer, whose values replace the defaults below");
    assert_eq!(help::of(&LAYER, "no_such_key"), None);
}
