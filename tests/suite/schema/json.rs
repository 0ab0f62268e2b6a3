//! `sward schema`, and the schema that `sward new` writes.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value as Json, json};
use sward::files::{FileKind, kind_of};
use toml_edit::{DocumentMut, Value};

use super::scenes::Scene;

fn sward(words: &[&str], folder: &Path) -> Vec<u8> {
    let output = Command::new(env!("CARGO_BIN_EXE_sward")).args(words).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn to_json(toml: &Value) -> Json {
    match toml {
        Value::Array(items) => items.iter().map(to_json).collect(),
        Value::InlineTable(table) => table.iter().map(|(key, value)| (key, to_json(value))).collect(),
        Value::Float(number) => number.value().clamp(f64::MIN, f64::MAX).into(),
        Value::Integer(whole) => json!(whole.value()),
        Value::Boolean(is_on) => json!(is_on.value()),
        _ => toml.as_str().into(),
    }
}

/// A validator for the keywords that the schema uses. It takes any text for a `pattern`.
struct Validator(Json);

impl Validator {
    fn new() -> Self {
        Self(serde_json::from_slice(&sward(&["schema"], Path::new("."))).unwrap())
    }

    fn accepts(&self, text: &str) -> bool {
        let top = text.parse::<DocumentMut>().unwrap().into_table().into_inline_table();
        self.fits(&to_json(&top.into()), &self.0)
    }

    fn fits(&self, value: &Json, schema: &Json) -> bool {
        let items = value.as_array().map_or(&[][..], Vec::as_slice);
        let entries = value.as_object().into_iter().flatten();
        schema.as_object().unwrap().iter().all(|(keyword, rule)| {
            let mut listed = rule.as_array().into_iter().flatten();
            match keyword.as_str() {
                "$ref" => self.fits(value, self.0.pointer(&rule.as_str().unwrap()[1..]).unwrap()),
                "anyOf" => listed.any(|schema| self.fits(value, schema)),
                "enum" => listed.any(|allowed| allowed == value),
                "required" => value.is_array() || listed.all(|key| value.get(key.as_str().unwrap()).is_some()),
                "type" => listed.chain([rule]).filter_map(Json::as_str).any(|name| has_type(value, name)),
                "minimum" => value.as_f64() >= rule.as_f64(),
                "maximum" => value.as_f64() <= rule.as_f64(),
                "minItems" => Some(items.len() as u64) >= rule.as_u64(),
                "maxItems" => Some(items.len() as u64) <= rule.as_u64(),
                "items" => items.iter().all(|item| self.fits(item, rule)),
                "properties" => entries.clone().all(|(key, own)| rule.get(key).is_none_or(|rule| self.fits(own, rule))),
                "additionalProperties" => entries.clone().all(|(key, _)| schema["properties"].get(key).is_some()),
                "$schema" | "title" | "description" | "default" | "definitions" | "pattern" => true,
                _ => panic!("this validator does not know {keyword}"),
            }
        })
    }
}

fn has_type(value: &Json, name: &str) -> bool {
    match value {
        Json::Bool(_) => name == "boolean",
        Json::Number(number) => name == "number" || (name == "integer" && number.as_f64().unwrap().fract() == 0.0),
        Json::String(_) => name == "string",
        Json::Array(_) => name == "array",
        _ => name == "object",
    }
}

fn worlds_under(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(_) if path.ends_with("target") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| worlds_under(entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|end| end == "toml") && kind_of(&path) == Some(FileKind::World) => {
            vec![path]
        }
        Err(_) => Vec::new(),
    }
}

#[test]
fn the_json_schema_accepts_every_world_in_the_repository() {
    let validator = Validator::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["world", "tests/fixtures", "benches/speed", "integrations/bevy"];
    let worlds: Vec<_> = folders.iter().flat_map(|folder| worlds_under(root.join(folder))).collect();
    assert!(worlds.len() >= 30, "{worlds:?}");
    for path in worlds {
        assert!(validator.accepts(&std::fs::read_to_string(&path).unwrap()), "{}", path.display());
    }
    for scene in Scene::all_with("") {
        assert!(validator.accepts(&scene.text()), "{}", scene.text());
    }
}

#[test]
fn the_json_schema_takes_each_way_to_write_a_value_and_refuses_slips() {
    let validator = Validator::new();
    let accepts = |keys: &str| validator.accepts(&format!("[[layer]]\n{keys}"));
    for keys in [
        "tufts = false\nsubdivision = 2.0\nseed = -1\nslope_fade = 2\naltitude = [-inf, 3]",
        "species = { max_height = 1, min_height = { mean = 1 }, head = false, blossom = false, mesh = ['a.obj'] }",
        "mask = [{ image = 'a.png', ids = 3 }, { image = 'a.exr', ids = [3], channel = 'flow' }]",
    ] {
        assert!(accepts(keys), "{keys}");
    }
    for keys in
        ["densty = 1", "clump = 2", "subdivision = 1.5", "size = [1]", "tufts = true", "avoid = { distance = 1 }"]
    {
        assert!(!accepts(keys), "{keys}");
    }
    assert!(!validator.accepts("seed = 1"));
}

#[test]
fn a_new_world_points_at_a_schema_beside_it_and_replaces_none() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read(folder.path().join(name)).unwrap();
    sward(&["new", "field"], folder.path());
    assert!(read("field/world.toml").starts_with(b"#:schema ./world.schema.json\n\n"));
    assert!(read("field/world.schema.json") == sward(&["schema"], folder.path()));

    std::fs::write(folder.path().join("world.schema.json"), "mine").unwrap();
    sward(&["new", ".", "--preset", "rice"], folder.path());
    assert!(read("world.toml").starts_with(b"#:schema ") && read("world.schema.json") == b"mine");
}
