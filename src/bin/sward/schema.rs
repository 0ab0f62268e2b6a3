//! `sward schema`: prints the JSON Schema of a world file.
//!
//! It is written in draft 7, which Taplo and Tombi both read. It accepts whatever the loader does. The loader refuses
//! more, since a rule that involves several keys is left out.

use std::io::Write;
use std::ops::RangeInclusive;

use serde_json::{Map, Value as Json, json};
use sward::schema::{self, Key, Kind, Table, Value};

use crate::failure::Result;

const COLOR_PATTERN: &str = r"^\s*#*([0-9a-fA-F]{3}){1,2}\s*$";
/// Validators hold numbers as doubles, which are exact only up to this.
const WIDEST_EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Runs the command.
pub fn run() -> Result<()> {
    Ok(std::io::stdout().write_all(json_text().as_bytes())?)
}

/// The whole schema.
pub fn json_text() -> String {
    let mut definitions = Definitions::default();
    let world = definitions.of_table("", schema::world_file());
    let header = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "A Sward world file" });
    let whole = merged(merged(header, world), json!({ "definitions": definitions.by_path }));
    format!("{whole:#}\n")
}

/// The schemas of the tables so far. Each is named by the first path that led to it, such as `layer.mask`.
#[derive(Default)]
struct Definitions {
    paths: Vec<(&'static Table, String)>,
    by_path: Map<String, Json>,
}

impl Definitions {
    /// `prefix` is its path with a dot at the end, or nothing for the top table.
    fn of_table(&mut self, prefix: &str, table: &Table) -> Json {
        let properties: Map<_, _> = table.keys().map(|key| (key.name().into(), self.of_key(prefix, key))).collect();
        let required: Vec<_> = table.keys().filter(|key| key.is_required()).map(Key::name).collect();
        let object = json!({ "type": "object", "properties": properties, "additionalProperties": false });
        if required.is_empty() { object } else { merged(object, json!({ "required": required })) }
    }

    fn of_key(&mut self, prefix: &str, key: &Key) -> Json {
        let path = format!("{prefix}{}", key.name());
        let mut accepted = match key.kind() {
            Kind::Table(table) => self.reference(path, table),
            // With `anyOf`, Taplo would mark the whole list for one slip in it. So this has the keywords of both an
            // array and an object, each of which a validator applies only to its own type.
            Kind::Tables(table) => {
                let alone = self.of_table(&format!("{path}."), table);
                merged(alone, json!({ "type": ["array", "object"], "items": self.reference(path, table) }))
            }
            kind => of_value(kind, key.range()),
        };
        if key.can_be_false() {
            accepted = json!({ "anyOf": [accepted, { "type": "boolean", "enum": [false] }] });
        }
        if let Some(word) = key.word() {
            accepted = json!({ "anyOf": [accepted, { "type": "string", "enum": [word] }] });
        }
        if let Some(kind) = key.other_kind() {
            accepted = json!({ "anyOf": [accepted, of_value(kind, key.range())] });
        }
        let of_default = key.default_in_words().map(|words| format!(" Default: {words}."));
        let mut about = json!({ "description": key.help() + &of_default.unwrap_or_default() });
        if let Some(default) = key.default_value().as_ref().and_then(to_json) {
            about["default"] = default;
        }
        merged(about, accepted)
    }

    fn reference(&mut self, path: String, table: &'static Table) -> Json {
        let known = self.paths.iter().find(|(known, _)| std::ptr::eq(*known, table));
        let path = known.map(|(_, path)| path.clone()).unwrap_or_else(|| {
            self.paths.push((table, path.clone()));
            let definition = self.of_table(&format!("{path}."), table);
            self.by_path.insert(path.clone(), definition);
            path
        });
        json!({ "$ref": format!("#/definitions/{path}") })
    }
}

fn of_value(kind: Kind, range: Option<RangeInclusive<f64>>) -> Json {
    match kind {
        Kind::Bool => json!({ "type": "boolean" }),
        Kind::Integer { least, most, .. } => bounded("integer", range.or(Some(least as f64..=most as f64))),
        Kind::Number => bounded("number", range),
        Kind::Spread => {
            let spread = bounded("number", range.as_ref().map(|means| 0.0..=*means.end()));
            let mean = bounded("number", range);
            let properties = json!({
                "mean": merged(json!({ "description": "Values lie around this one." }), mean.clone()),
                "spread": merged(json!({ "description": "A value is at most this far from the mean." }), spread),
            });
            json!({ "anyOf": [mean, { "type": "object", "properties": properties, "additionalProperties": false }] })
        }
        Kind::Text | Kind::Path => json!({ "type": "string" }),
        Kind::Color => json!({ "type": "string", "pattern": COLOR_PATTERN }),
        // The first alternative is what a text editor offers, and the second is what else the loader takes.
        Kind::Choice(words) => {
            let others = json!({ "type": "string", "pattern": in_any_case(words) });
            json!({ "anyOf": [{ "type": "string", "enum": words }, others] })
        }
        Kind::OpenChoice(words) => json!({ "anyOf": [{ "type": "string", "enum": words }, { "type": "string" }] }),
        Kind::List { item, length, or_one, .. } => {
            let one = of_value(*item, range);
            let limits = length.map_or(json!({}), |length| json!({ "minItems": length, "maxItems": length }));
            let list = merged(json!({ "type": "array", "items": one }), limits);
            if or_one { json!({ "anyOf": [list, one] }) } else { list }
        }
        Kind::Map => json!({ "type": "object" }),
        _ => json!({}),
    }
}

fn bounded(json_type: &str, range: Option<RangeInclusive<f64>>) -> Json {
    let mut number = json!({ "type": json_type });
    let ends = range.into_iter().flat_map(|range| [("minimum", *range.start()), ("maximum", *range.end())]);
    for (name, end) in ends.filter(|(_, end)| end.abs() < WIDEST_EXACT) {
        number[name] = to_json(&end.into()).into();
    }
    number
}

/// A pattern for any of the words. JSON Schema has no flag that ignores case.
fn in_any_case(words: &[&str]) -> String {
    let of_letter = |letter: char| match letter.is_ascii_alphabetic() {
        true => format!("[{letter}{}]", letter.to_ascii_uppercase()),
        false => letter.into(),
    };
    let words: Vec<String> = words.iter().map(|word| word.chars().map(of_letter).collect()).collect();
    format!(r"^\s*({})\s*$", words.join("|"))
}

/// `None` for infinity, which JSON lacks.
fn to_json(value: &Value) -> Option<Json> {
    match value {
        Value::Bool(is_on) => Some((*is_on).into()),
        Value::Integer(whole) => Some((*whole).into()),
        Value::Float(number) => number.is_finite().then(|| (*number).into()),
        Value::Text(text) => Some(text.as_str().into()),
        Value::List(items) => items.iter().map(to_json).collect(),
        _ => value.entries().map(|(key, value)| Some((key, to_json(value)?))).collect(),
    }
}

/// The entries of two objects.
fn merged(mut first: Json, second: Json) -> Json {
    if let (Json::Object(first), Json::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}
