//! Writes the tables of `docs/world-file.md`.
//!
//! Each stands between `<!-- keys: PATHS -->` and `<!-- end -->`. With one path it has the keys of that table. With
//! several it has the keys that they all share, and the tables with fewer paths leave those out.

use sward::schema::{Invalidates, Key, Kind, Table, Value, world_file};

use super::tables;

const MANUAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/world-file.md");
const START: &str = "<!-- keys: ";
const END: &str = "<!-- end -->";
/// What a marker calls the table that has no path.
const TOP: &str = "top";

/// The tables that one marker names.
struct Marker(Vec<&'static Table>);

impl Marker {
    fn of(paths: &str) -> Self {
        let table_at = |path| if path == TOP { world_file() } else { world_file().at(path).expect(path) };
        Self(paths.split(", ").map(table_at).collect())
    }

    fn names(&self, table: &Table) -> bool {
        self.0.iter().any(|own| std::ptr::eq(*own, table))
    }

    fn has(&self, key: &Key) -> bool {
        self.0.iter().all(|table| table.key(key.name()).is_some_and(|own| row(own) == row(key)))
    }

    fn markdown(&self, all: &[Self]) -> String {
        let wider: Vec<_> = all.iter().filter(|other| other.0.len() > self.0.len() && other.names(self.0[0])).collect();
        let keys = self.0[0].keys().filter(|key| self.has(key) && !wider.iter().any(|other| other.has(key)));
        String::from("| Key | Takes | Default | Meaning | A change |\n|---|---|---|---|---|\n")
            + &String::from_iter(keys.map(row))
    }
}

fn row(key: &Key) -> String {
    let range = key
        .range()
        .map_or(String::new(), |range| format!(", {} to {}", Value::from(*range.start()), Value::from(*range.end())));
    let or_false = if key.can_be_false() { ", or `false`" } else { "" };
    let or_word = key.word().map_or(String::new(), |word| format!(", or `\"{word}\"`"));
    let or_other = key.other_kind().map_or(String::new(), |kind| format!(", or {}", takes(kind)));
    let default = match (key.default_value(), key.default_in_words()) {
        _ if key.is_required() => "required".into(),
        (Some(value), _) => value_in_brief(&value),
        (None, words) => words.unwrap_or("").into(),
    };
    let change = match key.invalidates() {
        Invalidates::Nothing => "",
        Invalidates::Drawing => "redraws",
        Invalidates::Streaming => "streams",
        Invalidates::Plants => "regrows",
        Invalidates::Sources => "reloads",
        other => panic!("find a word for {other:?}"),
    };
    format!(
        "| `{}` | {}{or_other}{range}{or_false}{or_word} | {default} | {} | {change} |\n",
        key.name(),
        takes(key.kind()),
        key.help()
    )
}

fn value_in_brief(value: &Value) -> String {
    match (value.get("mean"), value.get("spread")) {
        (Some(mean), Some(spread)) => format!("{mean} ± {spread}"),
        _ => format!("`{value}`"),
    }
}

fn takes(kind: Kind) -> String {
    let quoted = |words: &[&str]| words.iter().map(|word| format!("`\"{word}\"`")).collect::<Vec<_>>().join(", ");
    match kind {
        Kind::Bool => "true or false".into(),
        Kind::Integer { .. } => "whole number".into(),
        Kind::Number => "number".into(),
        Kind::Spread => "mean and spread".into(),
        Kind::Text | Kind::OpenChoice(_) => "name".into(),
        Kind::Path => "file".into(),
        Kind::Color => "colour".into(),
        Kind::Choice(words) => quoted(words),
        Kind::List { item: Kind::List { length: None, .. }, .. } => "lists of pairs".into(),
        Kind::List { item: Kind::List { .. }, .. } => "list of pairs".into(),
        Kind::List { item, length, or_one, .. } => match (length, or_one) {
            (Some(length), false) => format!("{length} {}s", takes(*item)),
            (Some(length), true) => format!("1 or {length} {}s", takes(*item)),
            (None, false) => format!("list of {}s", takes(*item)),
            (None, true) => format!("one or more {}s", takes(*item)),
        },
        Kind::Table(_) | Kind::Map => "table".into(),
        Kind::Tables(_) => "tables".into(),
        other => panic!("find words for {other:?}"),
    }
}

#[test]
fn the_tables_of_the_manual_are_those_of_the_schema() {
    let old = std::fs::read_to_string(MANUAL).unwrap().replace("\r\n", "\n");
    let mut pieces = old.split(START);
    let mut new = String::from(pieces.next().unwrap());
    let sections: Vec<_> = pieces.map(|piece| piece.split_once(" -->").unwrap()).collect();
    let markers: Vec<_> = sections.iter().map(|(paths, _)| Marker::of(paths)).collect();
    for ((paths, rest), marker) in sections.iter().zip(&markers) {
        let (_, prose) = rest.split_once(END).unwrap();
        new += &format!("{START}{paths} -->\n\n{}\n{END}{prose}", marker.markdown(&markers));
    }
    for (path, table) in tables() {
        let describes = |marker: &Marker, key| marker.names(table) && marker.has(key);
        let is_described = table.keys().all(|key| markers.iter().any(|marker| describes(marker, key)));
        assert!(is_described, "add a section to docs/world-file.md, with `{START}{path} -->` and `{END}` in it");
    }

    if std::env::var_os("SWARD_UPDATE_DOCS").is_some() {
        std::fs::write(MANUAL, new).unwrap();
    } else {
        assert!(
            new == old,
            "docs/world-file.md is stale; run `SWARD_UPDATE_DOCS=1 scripts/test --test suite schema::manual`"
        );
    }
}
