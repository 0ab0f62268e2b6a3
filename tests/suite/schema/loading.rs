//! The loader takes what the schema allows, and refuses what it does not.

use sward::schema::{Key, Kind, Value, values_of, world_file};

use super::scenes::Scene;
use super::{joined, tables};
use crate::common::{plants, square, world};

fn every_key() -> impl Iterator<Item = (String, &'static Key)> {
    tables().into_iter().flat_map(|(path, table)| table.keys().map(move |key| (path.clone(), key)))
}

#[test]
fn every_key_has_help_in_whole_sentences_and_a_name_of_its_own() {
    for (path, table) in tables() {
        for key in table.keys() {
            let (name, help) = (joined(&path, key.name()), key.help());
            assert!(help.starts_with(char::is_uppercase) && help.ends_with('.'), "{name}: {help}");
            assert!(!help.contains('|') && !help.contains("]("), "{name}: help is plain text, but for backticks");
            assert_eq!(table.keys().filter(|other| other.name() == key.name()).count(), 1, "{name}");
        }
    }
}

#[test]
fn every_example_and_choice_is_of_its_keys_kind() {
    for (path, key) in every_key() {
        let choices = if let Kind::Choice(words) = key.kind() { words } else { &[] };
        let values = choices.iter().map(|&word| word.into()).chain([key.example_toml().parse().unwrap()]);
        // The last scene is the smallest.
        let scene = Scene::all_with(&path).pop().unwrap();
        // The loader may still refuse it beside the scene's other keys.
        for error in values.filter_map(|value| scene.with(&path, key.name(), value).load().err()) {
            let faults = ["does not fit", "is none of", "is out of range; use", "no such key"];
            assert!(!faults.iter().any(|fault| error.to_string().contains(fault)), "{error}");
        }
    }
}

#[test]
fn a_number_outside_its_range_is_refused_by_its_key_and_line() {
    for (path, key) in every_key() {
        let Some(range) = key.range() else { continue };
        let scene = Scene::all_with(&path).remove(0);
        for number in [range.start() - 1.0, range.end() * 1.01 + 1.0].into_iter().filter(|number| number.is_finite()) {
            let value = match key.kind() {
                Kind::List { length, .. } => vec![number; length.unwrap_or(1)].into_iter().collect(),
                Kind::Integer { .. } => number.floor().into(),
                _ => number.into(),
            };
            let scene = scene.with(&path, key.name(), value);
            let error = scene.load().err().unwrap_or_else(|| panic!("this loads: {}", scene.text()));
            assert_eq!(error.key().unwrap().replace("[0]", ""), joined(&path, key.name()), "{error}");
            let text = scene.text();
            assert!(text.lines().nth(error.line().unwrap() - 1).unwrap().contains(key.name()), "{error}");
        }
    }
}

#[test]
fn a_required_key_cannot_be_left_out() {
    for (path, key) in every_key().filter(|(_, key)| key.is_required()) {
        assert!(Scene::all_with(&path)[0].without(&path, key.name()).load().is_err(), "{path}.{}", key.name());
    }
}

#[test]
fn a_key_that_is_left_out_has_its_default() {
    let values = values_of(&world("[[field]]\n[[layer]]\ntufts = {}\nrows = {}\nspecies = { head = {} }"));
    let mut compared = 0;
    for (path, key) in every_key() {
        let whole = joined(&path, key.name());
        let found = whole.split('.').try_fold(&values, |table, name| table.items().first().unwrap_or(table).get(name));
        if let (Some(found), Some(default)) = (found, key.default_value()) {
            assert_eq!(*found, default, "{whole}");
            compared += 1;
        }
    }
    assert!(compared > 70, "{compared}");
    assert_eq!(world_file().at("look").unwrap().key("translucency").unwrap().default_value(), Some(Value::Float(0.6)));
}

#[test]
fn writing_out_the_values_of_a_preset_moves_no_plant() {
    for name in ["wheat", "pampas", "forest_floor"] {
        let before = world(&format!("[[layer]]\npreset = '{name}'"));
        let values = values_of(&before);
        let layer = values.get("layer").unwrap().items()[0].entries().map(|(key, value)| format!("{key} = {value}\n"));
        let [wind, look] = ["wind", "look"].map(|key| values.get(key).unwrap());
        let text = format!("wind = {wind}\nlook = {look}\n[[layer]]\npreset = '{name}'\n{}", String::from_iter(layer));
        let after = world(&text);
        assert_eq!((after.wind, after.look), (before.wind, before.look));
        let found = plants(&after, square(8.0));
        assert!(!found.is_empty() && found == plants(&before, square(8.0)), "{text}");
    }
}
