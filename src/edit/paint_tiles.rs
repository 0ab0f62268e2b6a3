//! Turns a finished stroke into images, and into the `[[layer.paint]]` tables that name them.

use std::collections::BTreeSet;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use super::address::Address;
use super::document::Document;
use super::layers;
use super::store::{PAINT_FOLDER_ENDING, Store, tile_name_ending};
use super::stroke::{Kind, Sheet, Stroke};
use super::value::Value;
use crate::source::{Canvas, CanvasTile};

/// A tile that a stroke has changed, with the name of its new image; `None` if it is now blank.
type NewTile = ([i64; 2], Option<String>);

/// The tiles that a stroke has changed.
pub(super) struct NewTiles<'a> {
    stroke: &'a Stroke,
    /// Only the sheets that have any.
    sheets: Vec<(&'a Sheet, Vec<NewTile>)>,
}

impl<'a> NewTiles<'a> {
    /// Adds their images to the store.
    pub(super) fn add(stroke: &'a Stroke, store: &mut Store) -> Self {
        let sheets = stroke.sheets.iter().map(|sheet| (sheet, add_images(sheet, store)));
        Self { stroke, sheets: sheets.filter(|(_, tiles)| !tiles.is_empty()).collect() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sheets.is_empty()
    }

    /// Has the world file name them.
    pub(super) fn list_in(self, document: &mut Document) {
        if !self.is_empty() {
            layers::write_species_names(document, self.stroke.layer, self.stroke.scatter.layer());
        }
        for (sheet, tiles) in self.sheets {
            list_tiles(document, &Address::layer(self.stroke.layer), sheet, tiles);
        }
    }
}

fn add_images(sheet: &Sheet, store: &mut Store) -> Vec<NewTile> {
    let indices: BTreeSet<_> = sheet.before.tiles().chain(sheet.now.tiles()).map(|(index, _)| index).collect();
    let changed = indices.into_iter().filter(|&index| sheet.before.tile(index) != sheet.now.tile(index));
    let folder = format!("{}{PAINT_FOLDER_ENDING}", store.world.file_stem().unwrap_or_default().display());
    let mut add = |[x, z]: [i64; 2], tile: &CanvasTile| {
        let png = encode(tile, sheet.kind);
        store.add(&format!("{folder}/{x}_{z}{}", tile_name_ending(&png)), png.into())
    };
    changed.map(|index| (index, sheet.now.tile(index).map(|tile| add(index, tile)))).collect()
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
        let keys =
            Value::table([("species", sheet.name.as_str().into()), ("pixel_size", sheet.now.pixel_size().into())]);
        document.push(layer, "paint", keys);
        document.count(layer, "paint").saturating_sub(1)
    });

    let paint = layer.item("paint", place);
    for (index, image) in tiles {
        let is_listed = |&entry: &usize| match document.get(&paint.item(key, entry), "tile") {
            Some(Value::List(listed)) => listed.iter().map(Value::as_f64).eq(index.map(|along| Some(along as f64))),
            _ => false,
        };
        match ((0..document.count(&paint, key)).find(is_listed), image) {
            (Some(entry), Some(image)) => document.set(&paint.item(key, entry), "image", image),
            (Some(entry), None) => document.remove(&paint, key, entry),
            (None, Some(image)) => {
                document.push(&paint, key, Value::table([("tile", Value::list(index)), ("image", image.into())]));
            }
            (None, None) => {}
        }
    }
    if document.count(&paint, "density") + document.count(&paint, "color") == 0 {
        document.remove(layer, "paint", place);
    }
}
