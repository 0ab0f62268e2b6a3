//! Turns a finished stroke into images, and into the `[[layer.paint]]` tables that name them.

use std::collections::{BTreeSet, HashMap};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use super::address::Address;
use super::document::Document;
use super::sheet::{Kind, Sheet, tile_of};
use super::store::{PAINT_FOLDER_ENDING, Store, tile_name_ending};
use super::stroke::LayerStroke;
use super::value::Value;
use super::{layers, paint_tables};
use crate::base::Result;
use crate::field::Paint;
use crate::source::{Canvas, CanvasTile};

/// A tile that a stroke has changed, with the name of its new image; `None` if it is now blank.
type NewTile = ([i64; 2], Option<String>);

/// The tiles that a stroke has changed in one layer.
pub(super) struct NewTiles<'a> {
    stroke: &'a LayerStroke,
    /// Only the sheets that have any.
    sheets: Vec<(&'a Sheet, Vec<NewTile>)>,
}

impl<'a> NewTiles<'a> {
    /// Adds their images to the store.
    pub(super) fn add(stroke: &'a LayerStroke, store: &mut Store) -> Result<Self> {
        let sheets = stroke.sheets.iter().map(|sheet| Ok((sheet, add_images(sheet, store)?)));
        let mut sheets = sheets.collect::<Result<Vec<_>>>()?;
        sheets.retain(|(_, tiles)| !tiles.is_empty());
        Ok(Self { stroke, sheets })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sheets.is_empty()
    }

    /// Has the world file name them.
    pub(super) fn list_in(self, document: &mut Document) {
        if !self.is_empty() {
            layers::write_species_names(document, self.stroke.layer, self.stroke.scatter.layer());
        }
        let layer = Address::layer(self.stroke.layer);
        let is_restored = |(_, tiles): &(_, Vec<NewTile>)| tiles.iter().any(|(_, image)| image.is_none());
        let has_lost_tiles = self.sheets.iter().any(is_restored);
        for (sheet, tiles) in self.sheets {
            list_tiles(document, &layer, sheet, tiles);
        }
        if has_lost_tiles {
            paint_tables::remove_empty(document, &layer);
        }
    }
}

fn add_images(sheet: &Sheet, store: &mut Store) -> Result<Vec<NewTile>> {
    let folder = format!("{}{PAINT_FOLDER_ENDING}", store.world.file_stem().unwrap_or_default().display());
    let mut tiles = Vec::new();
    for index @ [x, z] in BTreeSet::from_iter(sheet.touched_tiles()) {
        let now = tile_of(&sheet.now, index)?;
        if now != tile_of(&sheet.before, index)? {
            let png = now.map(|tile| encode(&tile, sheet.kind));
            tiles.push((
                index,
                png.map(|png| store.add(&format!("{folder}/{x}_{z}{}", tile_name_ending(&png)), png.into())),
            ));
        }
    }
    Ok(tiles)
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
    // A species that is painted alone for the first time starts from what all have.
    let shared = paint_tables::find(document, layer, Paint::EVERY_SPECIES);
    let place = paint_tables::find(document, layer, &sheet.name).unwrap_or_else(|| match shared {
        Some(shared) if sheet.name != Paint::EVERY_SPECIES => paint_tables::copy(document, layer, shared, &sheet.name),
        _ => {
            let keys = [("species", sheet.name.as_str().into()), ("pixel_size", sheet.now.pixel_size().into())];
            document.push(layer, "paint", Value::table(keys));
            document.count(layer, "paint").saturating_sub(1)
        }
    });

    let paint = layer.item("paint", place);
    let entries: HashMap<_, _> =
        paint_tables::tiles_in(document, &paint, key).into_iter().map(|(tile, _)| tile).zip(0..).collect();
    let mut blank_entries = BTreeSet::new();
    for (index, image) in tiles {
        match (entries.get(&index), image) {
            (Some(&entry), Some(image)) => document.set(&paint.item(key, entry), "image", image),
            (Some(&entry), None) => _ = blank_entries.insert(entry),
            (None, Some(image)) => {
                document.push(&paint, key, Value::table([("tile", Value::list(index)), ("image", image.into())]));
            }
            (None, None) => {}
        }
    }
    blank_entries.into_iter().rev().for_each(|entry| document.remove(&paint, key, entry));
}
