//! Turns a finished stroke into images, and into the `[[layer.paint]]` tables that name them.

use std::collections::BTreeSet;
use std::path::Path;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use sward::Grass;
use sward::source::{Canvas, CanvasTile};

use super::address::Address;
use super::document::Document;
use super::layers;
use super::project::Project;
use super::stroke::{Kind, Sheet, Stroke};
use super::values::{number, numbers, numbers_in, table};
use crate::failure::Result;

/// Tiles go in a folder that is named for the world file, with this ending.
const FOLDER_ENDING: &str = "-paint";

/// A tile that a stroke has changed, with the name of its new image; `None` if it is now blank.
type NewTile = ([i64; 2], Option<String>);

impl Project {
    /// Makes a stroke part of the world, as one step. Returns whether it has changed anything.
    pub fn commit(&mut self, stroke: &Stroke, grass: &mut Grass) -> Result<bool> {
        let new_tiles: Vec<_> = stroke.sheets.iter().map(|sheet| self.add_images(sheet)).collect();
        let has_painted = new_tiles.iter().any(|tiles| !tiles.is_empty());
        let layer = grass.world().layers[stroke.layer].clone();
        let write = |document: &mut Document| {
            if has_painted {
                layers::write_species_names(document, stroke.layer, &layer);
            }
            for (sheet, tiles) in stroke.sheets.iter().zip(new_tiles).filter(|(_, tiles)| !tiles.is_empty()) {
                list_tiles(document, &Address::layer(stroke.layer), sheet, tiles);
            }
        };
        self.draft.end_step();
        self.edit_both("the stroke", grass, |world| stroke.apply(world), write)?;
        self.draft.end_step();
        Ok(has_painted)
    }

    fn add_images(&mut self, sheet: &Sheet) -> Vec<NewTile> {
        let indices: BTreeSet<_> = sheet.before.tiles().chain(sheet.now.tiles()).map(|(index, _)| index).collect();
        let changed = indices.into_iter().filter(|&index| sheet.before.tile(index) != sheet.now.tile(index));
        let folder = format!("{}{FOLDER_ENDING}", self.store.world.file_stem().unwrap_or_default().display());
        let mut add = |[x, z]: [i64; 2], tile: &CanvasTile| {
            let png = encode(tile, sheet.kind);
            self.store.add(&format!("{folder}/{x}_{z}{}", name_ending(&png)), png.into())
        };
        changed.map(|index| (index, sheet.now.tile(index).map(|tile| add(index, tile)))).collect()
    }
}

/// A tile's name ends in a checksum of its bytes. New paint then gets a new name, and the same paint shares a file.
fn name_ending(png: &[u8]) -> String {
    format!("_{:08x}.png", crc32fast::hash(png))
}

pub(super) fn is_in_paint_folder(path: &Path) -> bool {
    path.parent().is_some_and(|folder| folder.to_string_lossy().ends_with(FOLDER_ENDING))
}

/// Whether a file is a tile as the editor wrote it, so that removing it loses nobody's work.
pub(super) fn is_own_tile(path: &Path, bytes: &[u8]) -> bool {
    path.to_string_lossy().ends_with(&name_ending(bytes))
}

fn encode(tile: &CanvasTile, kind: Kind) -> Vec<u8> {
    const EDGE: u32 = Canvas::TILE_PIXELS as u32;
    let is_grey = kind == Kind::Density && tile.iter().all(|[red, green, blue, _]| red == green && green == blue);
    let (bytes, color) = match is_grey {
        true => (tile.iter().flat_map(|&[grey, _, _, alpha]| [grey, alpha]).collect(), ExtendedColorType::La8),
        false => (tile.as_flattened().to_vec(), ExtendedColorType::Rgba8),
    };
    let mut png = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive);
    encoder.write_image(&bytes, EDGE, EDGE, color).expect("a tile has the pixels for its size");
    png
}

fn list_tiles(document: &mut Document, layer: &Address, sheet: &Sheet, tiles: Vec<NewTile>) {
    let key = if sheet.kind == Kind::Density { "density" } else { "color" };
    let place = layers::paint_table(document, layer, &sheet.name).unwrap_or_else(|| {
        let keys = table([("species", (&sheet.name).into()), ("pixel_size", number(sheet.now.pixel_size()))]);
        document.push(layer, "paint", keys);
        document.count(layer, "paint") - 1
    });

    let paint = layer.item("paint", place);
    for (index, image) in tiles {
        let is_listed = |&entry: &usize| {
            let listed = document.value(&paint.item(key, entry), "tile").and_then(|tile| numbers_in(&tile));
            listed.is_some_and(|listed| listed == index.map(|along| along as f64))
        };
        match ((0..document.count(&paint, key)).find(is_listed), image) {
            (Some(entry), Some(image)) => document.set(&paint.item(key, entry), "image", image),
            (Some(entry), None) => document.remove(&paint, key, entry),
            (None, Some(image)) => {
                document.push(&paint, key, table([("tile", numbers(index)), ("image", image.into())]));
            }
            (None, None) => {}
        }
    }
    if document.count(&paint, "density") + document.count(&paint, "color") == 0 {
        document.remove(layer, "paint", place);
    }
}
