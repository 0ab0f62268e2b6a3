//! The `[[layer.paint]]` tables.

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::image::{Decoding, Picture};
use super::loader::Loader;
use super::table::Table;
use crate::base::{Error, Result, require};
use crate::field::{Layer, Paint};
use crate::source::{Canvas, CanvasTile};

/// Metres.
const PIXEL_SIZE: f64 = 0.25;

/// Reads one table. The layer must already have its species.
pub(super) fn read(table: &mut Table<'_>, layer: &Layer, loader: &mut Loader<'_>) -> Result<Paint> {
    let species: Option<String> = table.get("species")?;
    let pixel_size = table.get("pixel_size")?.unwrap_or(PIXEL_SIZE);
    table.expect_later(&["density", "color"]);
    table.refuse_unknown()?;

    let species = species.ok_or_else(|| Error::invalid("", "paint is for one species; add species = \"grass\""))?;
    let mut paint = Paint::new(species.nfc().collect::<String>(), pixel_size)?;
    if layer.species.iter().all(|known| known.name != paint.species) {
        let names: Vec<_> = layer.species.iter().map(|known| &known.name).collect();
        let message = format!("the layer has no species \"{species}\", so this does nothing; name one of {names:?}");
        loader.warn(&table.path_of("species"), message);
    }
    for (key, canvas) in [("density", &mut paint.density), ("color", &mut paint.color)] {
        table.tables(key, |_, table| read_tile(table, canvas, loader))?;
    }
    Ok(paint)
}

fn read_tile(table: &mut Table<'_>, canvas: &mut Canvas, loader: &mut Loader<'_>) -> Result<()> {
    let index: Option<[i64; 2]> = table.get("tile")?;
    let name: Option<String> = table.get("image")?;
    table.refuse_unknown()?;

    let (Some(index), Some(name)) = (index, name) else {
        return Err(Error::invalid("", "a tile needs both keys; write { tile = [0, 0], image = \"paint.png\" }"));
    };
    require(canvas.tile(index).is_none(), "tile", || format!("{index:?} is listed twice; remove one"))?;
    let tile = load(&name, table, loader).map_err(|error| error.under("image"))?;
    loader.source_bytes += size_of::<CanvasTile>();
    canvas.set_tile(index, tile)
}

fn load(name: &str, table: &Table<'_>, loader: &mut Loader<'_>) -> Result<Arc<CanvasTile>> {
    const EDGE: usize = Canvas::TILE_PIXELS;
    let path = loader.path(name);
    let image = Decoding::of_picture().decode(&loader.read(&path)?, &path)?;
    let [columns, rows] = image.size;
    let wrong_size = || Error::invalid("", format!("{name} is {columns} × {rows} pixels; scale it to {EDGE} × {EDGE}"));
    if columns != rows {
        return Err(wrong_size());
    }
    if image.full_scale() != f32::from(u8::MAX) {
        loader.warn(&table.path_of("image"), format!("{name} is rounded to the 8 bits that paint has; save it with 8"));
    }
    Arc::<[_]>::from(Picture::new(&image).pixels).try_into().map_err(|_| wrong_size())
}
