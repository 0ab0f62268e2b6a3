//! Holds the loader, the streamer, the manual and the JSON Schema to the schema, key by key.

mod json;
mod loading;
mod manual;
mod regrowth;
mod scenes;

use sward::schema::{Table, world_file};

/// Each table with the first path that leads to it, such as `layer.mask`. That of the top table is empty.
fn tables() -> Vec<(String, &'static Table)> {
    let mut tables = vec![(String::new(), world_file())];
    let mut next = 0;
    while let Some((path, table)) = tables.get(next).cloned() {
        // A region shares its tables with a layer, under whose path they go.
        for key in table.keys().filter(|_| path != "region") {
            let is_new = |inner: &&Table| tables.iter().all(|(_, known)| !std::ptr::eq(*known, *inner));
            if let Some(inner) = key.kind().table().filter(is_new) {
                tables.push((joined(&path, key.name()), inner));
            }
        }
        next += 1;
    }
    tables
}

fn joined(path: &str, key: &str) -> String {
    if path.is_empty() { key.into() } else { format!("{path}.{key}") }
}
