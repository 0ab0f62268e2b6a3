//! A change to a key regrows plants if the schema says so, and only then.

use std::collections::BTreeSet;

use sward::schema::{Invalidates, Key, Kind};
use sward::{Area, ChunkId, Grass, Placement, World};
use toml_edit::Value;

use super::scenes::Scene;
use super::{joined, tables};
use crate::common::{grass, load, plants, square, standing};

/// These keys act on what the scenes lack: RAW data, tiles, voids, palettes, coordinates, packed bits, named parts,
/// vertex colours, textures, flowers and maps. The tests of each format cover them.
const NEED_OTHER_FILES: &str = "raw_size raw_type raw_channels byte_order first_tile last_tile reverse_tile_x \
    reverse_tile_z terrain.shared_edges no_data encoding palette objects vertex_colors texture species.opacity blossom \
    georeferenced bits pivot parts.name parts.opacity parts.leaf species.parts .file .where .degrees path.origin \
    outline.origin row_bearing";

fn loaded(world: &World) -> Grass {
    let mut grass = grass(world.clone(), 0);
    load(&mut grass, standing(0.0, 6.0));
    grass
}

fn ids(grass: &Grass) -> BTreeSet<ChunkId> {
    grass.chunks().map(|chunk| chunk.id()).collect()
}

/// The resident plants and their colours from a map, in a fixed order.
fn grown(grass: &Grass) -> impl PartialEq + use<> {
    let mut chunks: Vec<_> = grass.chunks().collect();
    chunks.sort_by_key(|chunk| chunk.bytes());
    let plants: Vec<Placement> = chunks.iter().flat_map(|chunk| chunk.placements()).collect();
    (plants, chunks.iter().flat_map(|chunk| chunk.map_colors().to_vec()).collect::<Vec<_>>())
}

/// Values to try for a key. Some may be the same as the scene's, or not suit its other keys.
fn other_values(key: &Key, written: Option<Value>) -> Vec<Value> {
    fn changed(value: &Value, change: fn(f64) -> f64) -> Value {
        match value {
            Value::Array(items) => items.iter().map(|item| changed(item, change)).collect(),
            Value::InlineTable(spread) => changed(&spread["mean"], change),
            _ => change(value.as_float().or(value.as_integer().map(|whole| whole as f64)).unwrap()).into(),
        }
    }
    let example: Value = key.example_toml().parse().unwrap();
    let now = written.unwrap_or(example.clone());
    let others: Vec<Value> = match key.kind() {
        Kind::Bool => vec![true.into(), false.into()],
        Kind::Choice(words) => words.iter().map(|&word| word.into()).collect(),
        Kind::OpenChoice(words) => words.iter().take(3).map(|&word| word.into()).collect(),
        Kind::Color => vec!["#123456".into()],
        Kind::Text | Kind::List { item: Kind::Text, .. } => vec!["other".into()],
        Kind::Path | Kind::List { item: Kind::Path, .. } | Kind::Table(_) | Kind::Tables(_) | Kind::Map => Vec::new(),
        _ => vec![changed(&now, |number| number / 2.0), changed(&now, |number| number + 1.0), 0.5.into(), 30.into()],
    };
    [vec![example], others].concat()
}

/// Each scene that has the key's table, with each world that a change to the key makes of it.
fn changes(path: &str, key: &'static Key) -> impl Iterator<Item = (World, World)> {
    Scene::all_with(path).into_iter().flat_map(move |scene| {
        let before = scene.load().unwrap();
        let values = other_values(key, scene.get(path, key.name()));
        values
            .into_iter()
            .filter_map(move |value| Some((before.clone(), scene.with(path, key.name(), value).load().ok()?)))
    })
}

/// Whether an edit that names no area replaces chunks. Either way, it has to leave what a fresh start would grow.
fn edit_regrows(before: &World, after: &World, name: &str) -> bool {
    let mut grass = loaded(before);
    let old_ids = ids(&grass);
    grass.edit(Area::NOWHERE, |world| *world = after.clone()).unwrap();
    load(&mut grass, standing(0.0, 6.0));
    assert!(grown(&grass) == grown(&loaded(after)), "a change to {name} leaves stale plants");
    ids(&grass) != old_ids
}

fn keys_that(invalidate: &[Invalidates]) -> Vec<(String, &'static Key)> {
    let keys = tables().into_iter().flat_map(|(path, table)| table.keys().map(move |key| (path.clone(), key)));
    keys.filter(|(_, key)| invalidate.contains(&key.invalidates())).collect()
}

#[test]
fn a_key_that_says_that_it_regrows_plants_does() {
    let mut idle = Vec::new();
    for (path, key) in keys_that(&[Invalidates::Plants]) {
        let name = joined(&path, key.name());
        let mut changes = changes(&path, key);
        let regrows =
            |(before, after)| edit_regrows(&before, &after, &name) && grown(&loaded(&before)) != grown(&loaded(&after));
        if !changes.any(regrows) {
            idle.push(name);
        }
    }
    assert!(idle.is_empty(), "no change to these regrows plants: {idle:?}");
}

#[test]
fn a_key_that_does_not_say_so_leaves_the_plants_as_they_are() {
    for (path, key) in keys_that(&[Invalidates::Nothing, Invalidates::Drawing, Invalidates::Streaming]) {
        let name = joined(&path, key.name());
        let changes: Vec<_> = changes(&path, key).collect();
        assert!(!changes.is_empty(), "no scene can change {name}");
        for (before, after) in changes {
            assert!(plants(&before, square(12.0)) == plants(&after, square(12.0)), "{name} changes the plants");
            let keeps_chunks = key.invalidates() != Invalidates::Streaming;
            assert!(!(keeps_chunks && edit_regrows(&before, &after, &name)), "{name} regrows plants");
        }
    }
}

#[test]
fn a_key_of_a_source_changes_what_grows() {
    let mut idle = Vec::new();
    for (path, key) in keys_that(&[Invalidates::Sources]) {
        let differ = |(before, after): (World, World)| {
            let pictures = |world: &World| world.layers[0].atlas.clone();
            grown(&loaded(&before)) != grown(&loaded(&after)) || pictures(&before) != pictures(&after)
        };
        let name = joined(&path, key.name());
        let needs_other_files = NEED_OTHER_FILES.split(' ').any(|end| name.ends_with(end));
        if !needs_other_files && !changes(&path, key).any(differ) {
            idle.push(name);
        }
    }
    assert!(idle.is_empty(), "no change to these changes what grows: {idle:?}");
}
