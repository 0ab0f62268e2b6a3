//! The `[[layer.paint]]` tables, which have to follow the species as those come and go.

use std::collections::HashMap;

use super::address::Address;
use super::document::Document;
use super::value::Value;
use crate::field::{Layer, Paint};

/// The keys of a table that list its tiles.
pub(super) const TILE_LISTS: [&str; 2] = ["density", "color"];

/// The index of the table for the species of this name.
pub(super) fn find(document: &Document, layer: &Address, species: &str) -> Option<usize> {
    (0..document.count(layer, "paint"))
        .find(|&paint| document.text_at(&layer.item("paint", paint), "species") == Some(species))
}

/// Adds a table for a species that is a copy of the one with this index, and returns its own index.
pub(super) fn copy(document: &mut Document, layer: &Address, from: usize, species: &str) -> usize {
    let index = document.count(layer, "paint");
    let copy = document.push(layer, "paint", Value::table([("species", species.into())]));
    for key in ["pixel_size"].into_iter().chain(TILE_LISTS) {
        document.copy_key(&layer.item("paint", from), &copy, key);
    }
    index
}

/// Gives a layer whose species are each painted a table for every species, from the tiles that they all have.
///
/// Species that are added later then keep to its clearings and beds. Of a tile that differs, it takes the commonest.
pub(super) fn share(document: &mut Document, address: &Address, layer: &Layer) {
    let tables: Option<Vec<_>> = layer.species.iter().map(|species| find(document, address, &species.name)).collect();
    let Some(tables) = tables.filter(|_| find(document, address, Paint::EVERY_SPECIES).is_none()) else { return };
    let Some(&first) = tables.first() else { return };
    let shared = address.item("paint", copy(document, address, first, Paint::EVERY_SPECIES));
    for key in TILE_LISTS {
        let lists: Vec<_> =
            tables.iter().map(|&table| tiles_in(document, &address.item("paint", table), key)).collect();
        let images_by_tile: Vec<HashMap<_, _>> = lists.iter().map(|list| list.iter().cloned().collect()).collect();
        for (entry, (tile, own)) in lists[0].iter().enumerate().rev() {
            let images: Option<Vec<_>> = images_by_tile.iter().map(|images| images.get(tile)).collect();
            let commonest = images
                .as_ref()
                .and_then(|all| all.iter().rev().max_by_key(|&one| all.iter().filter(|&other| other == one).count()));
            match commonest {
                Some(&image) if image == own => {}
                Some(&image) => document.set(&shared.item(key, entry), "image", image.as_str()),
                None => document.remove(&shared, key, entry),
            }
        }
    }
}

/// Removes the tables that have no tiles. While all species share some paint, such a table keeps one from it, and stays.
pub(super) fn remove_empty(document: &mut Document, layer: &Address) {
    let is_empty = |document: &Document, table: usize| {
        TILE_LISTS.iter().all(|key| document.count(&layer.item("paint", table), key) == 0)
    };
    if find(document, layer, Paint::EVERY_SPECIES).is_some_and(|shared| !is_empty(document, shared)) {
        return;
    }
    for table in (0..document.count(layer, "paint")).rev() {
        if is_empty(document, table) {
            document.remove(layer, "paint", table);
        }
    }
}

/// Each tile of a list, with its image.
pub(super) fn tiles_in(document: &Document, table: &Address, key: &str) -> Vec<([i64; 2], String)> {
    let tile_at = |entry: usize| {
        let address = table.item(key, entry);
        let index = document.get(&address, "tile");
        let along = |axis: usize| {
            index.as_ref().and_then(|index| index.items().get(axis)?.as_f64()).map_or(i64::MAX, |along| along as i64)
        };
        ([along(0), along(1)], document.text_at(&address, "image").unwrap_or_default().into())
    };
    (0..document.count(table, key)).map(tile_at).collect()
}

/// Hands the paint of each species that a layer loses to a new species, in their order.
pub(super) fn hand_on(document: &mut Document, layer: &Address, old_names: &[&str], new_names: &[&str]) {
    let is_unpainted = |name: &&&str| !old_names.contains(name) && find(document, layer, name).is_none();
    let mut heirs: Vec<_> = new_names.iter().filter(is_unpainted).collect();
    for (place, old) in old_names.iter().enumerate().filter(|(_, name)| !new_names.contains(name)) {
        let Some(table) = find(document, layer, old).filter(|_| !heirs.is_empty()) else { continue };
        let heir = heirs.remove(heirs.iter().position(|&heir| new_names.get(place) == Some(heir)).unwrap_or(0));
        document.set(&layer.item("paint", table), "species", *heir);
    }
}
