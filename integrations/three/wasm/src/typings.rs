//! The world file's keys, as TypeScript. The package's build asks for them.

use sward::files::Preset;
use sward::schema::{self, Key, Kind, Table};
use wasm_bindgen::prelude::*;

/// The source of `generated/world.ts`.
#[wasm_bindgen(js_name = worldTypings)]
pub fn world_typings() -> String {
    let mut interfaces = Interfaces::default();
    interfaces.name_of("World", "A world, with the keys of a world file.", schema::world_file());
    let presets: Vec<_> = Preset::ALL.iter().map(|preset| preset.name()).collect();
    format!("/** The name of a built-in look. */\nexport type Preset = {};\n{}", one_of(&presets), interfaces.text)
}

#[derive(Default)]
struct Interfaces {
    names: Vec<(&'static Table, String)>,
    text: String,
}

impl Interfaces {
    /// A table is named by the first path that leads to it, such as `LayerSpeciesTable`.
    fn name_of(&mut self, path: &str, help: &str, table: &'static Table) -> String {
        if let Some((_, name)) = self.names.iter().find(|(known, _)| std::ptr::eq(*known, table)) {
            return name.clone();
        }
        let name = format!("{path}Table");
        self.names.push((table, name.clone()));
        let prefix = if path == "World" { "" } else { path };
        let members: String = table.keys().map(|key| self.member(prefix, key)).collect();
        self.text += &format!("\n/** {help} */\nexport interface {name} {{\n{members}}}\n");
        name
    }

    fn member(&mut self, prefix: &str, key: &Key) -> String {
        let help = key.help().replace("*/", "*\\/");
        let path = prefix.to_owned() + &in_pascal_case(key.name());
        let mut accepted = match key.kind() {
            Kind::Table(table) => self.name_of(&path, &help, table),
            Kind::Tables(table) => format!("{0} | readonly {0}[]", self.name_of(&path, &help, table)),
            kind => type_of(kind),
        };
        accepted.extend(key.can_be_false().then_some(" | false"));
        accepted.extend(key.word().map(|word| format!(" | {word:?}")));
        accepted.extend(key.other_kind().map(|kind| format!(" | {}", type_of(kind))));
        let default =
            key.default_in_words().map(String::from).or(key.default_value().map(|value| format!("`{value}`")));
        let default = default.map(|default| format!(" Default: {default}.")).unwrap_or_default();
        let optional = if key.is_required() { "" } else { "?" };
        format!("  /** {help}{default} */\n  {}{optional}: {accepted};\n", key.name())
    }
}

fn type_of(kind: Kind) -> String {
    match kind {
        Kind::Bool => "boolean".into(),
        Kind::Integer { .. } | Kind::Number => "number".into(),
        Kind::Spread => "number | { mean?: number; spread?: number }".into(),
        Kind::Choice(words) => one_of(words),
        // The intersection keeps an editor offering the words.
        Kind::OpenChoice(words) => format!("{} | (string & {{}})", one_of(words)),
        Kind::List { item, length, or_one, .. } => {
            let item = type_of(*item);
            let list = match length {
                Some(length) => format!("readonly [{}]", vec![item.as_str(); length].join(", ")),
                None => format!("ReadonlyArray<{item}>"),
            };
            if or_one { format!("{item} | {list}") } else { list }
        }
        Kind::Map => "Readonly<Record<string, string | number | boolean | ReadonlyArray<string | number>>>".into(),
        _ => "string".into(),
    }
}

fn one_of(words: &[&str]) -> String {
    words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(" | ")
}

fn in_pascal_case(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}
