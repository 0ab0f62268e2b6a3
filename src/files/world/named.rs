//! What can be told of a world file without loading it: that it is one, and which files it names.

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::tiles::TileNames;
use crate::files::document::Document;
use crate::files::paths;
use crate::files::text::PATH_KEYS;

/// What a TOML file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// It has layers.
    World,
    /// It has events.
    Script,
}

/// What the file at `path` is; `None` if it cannot be read, or is neither.
pub fn kind_of(path: impl AsRef<Path>) -> Option<FileKind> {
    let path = path.as_ref();
    let document = Document::read(path, &paths::read_from_disk).ok()?;
    let table = document.parse().ok()?;
    let kinds = [("layer", FileKind::World), ("event", FileKind::Script)];
    kinds.into_iter().find_map(|(key, kind)| table.contains_key(key).then_some(kind))
}

/// The images and meshes that the world file at `path`, with these bytes, names. It reads none of them.
///
/// Tiles, and the files that a mesh names in turn, are left out. A file that cannot be parsed names none.
pub fn files_named_by(path: &Path, bytes: &[u8]) -> Vec<PathBuf> {
    let mut names = Vec::new();
    if let Ok(document) = Document::new(bytes, path)
        && let Ok(table) = document.parse()
    {
        collect_table(&table, &mut names);
    }
    let mut files: Vec<_> = names.iter().map(|name| paths::beside(path, name)).collect();
    // A shape may be a word rather than a file.
    files.retain(|file| file.extension().is_some() && TileNames::of(file).is_none());
    files.sort();
    files.dedup();
    files
}

fn collect_table(table: &DeTable<'_>, names: &mut Vec<String>) {
    for (key, value) in table {
        collect(key.get_ref(), value.get_ref(), names);
    }
}

fn collect(key: &str, value: &DeValue<'_>, names: &mut Vec<String>) {
    match value {
        DeValue::String(name) if PATH_KEYS.contains(&key) => names.push(name.to_string()),
        DeValue::Table(table) => collect_table(table, names),
        DeValue::Array(values) => values.iter().for_each(|value| collect(key, value.get_ref(), names)),
        _ => {}
    }
}
