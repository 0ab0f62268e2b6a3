//! ESRI's ASCII grid: a few named numbers, and then every sample as text, row by row from the north.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::decoded::{Image, Spacing, zeroed_samples};
use crate::files::geo::{Crs, Georeference};
use crate::files::text;
use crate::source::{Channels, Samples};

/// What marks a void if the header does not say.
const USUAL_NO_DATA: f64 = -9999.0;
/// The greatest longitude and latitude.
const GLOBE: DVec2 = DVec2::new(360.0, 90.0);
/// Enough for the first word, in any encoding.
const SNIFFED_BYTES: usize = 64;

pub(super) fn is_one(bytes: &[u8]) -> bool {
    let start = text::decode_lossy(&bytes[..bytes.len().min(SNIFFED_BYTES)]).to_lowercase();
    matches!(start.split_whitespace().next(), Some("ncols" | "nrows"))
}

/// Some programs write a comma in decimals.
fn parse(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(',', ".").parse()).ok()
}

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    let text = text::decode_lossy(bytes);
    let mut words = text.split_whitespace().peekable();
    let mut header = FxHashMap::default();
    while let Some(name) = words.next_if(|word| parse(word).is_none()) {
        let value = words.next().and_then(parse).ok_or_else(|| format!("`{name:.20}` is not followed by a number"))?;
        header.insert(name.to_lowercase(), value);
    }
    let number = |name: &str| header.get(name).copied();
    let count = |name: &str| number(name).map(|count| count as usize).ok_or(format!("its header has no {name}"));
    let size @ [columns, rows] = [count("ncols")?, count("nrows")?];

    // Count before allocating, since the header may claim any size.
    let found = words.clone().count();
    if columns.checked_mul(rows) != Some(found) {
        return Err(format!("it has {found} samples, and its header says {columns}×{rows}; export it again"));
    }
    let mut values = zeroed_samples(size, Channels::Grey)?;
    for (value, word) in values.iter_mut().zip(words) {
        *value = parse(word).ok_or_else(|| format!("its sample `{word:.20}` is no number; export it again"))? as f32;
    }

    let mut image = Image::new(size, Channels::Grey, Samples::F32(values), "ESRI grid");
    image.no_data = Some(number("nodata_value").unwrap_or(USUAL_NO_DATA));
    let cell = |axis: &str| number(axis).or(number("cellsize"));
    if let Some((x, z)) = cell("dx").zip(cell("dy")) {
        // Small cells at a corner that could be a longitude and a latitude are taken for degrees.
        let corner =
            |axis: &str| number(&format!("{axis}llcorner")).or(number(&format!("{axis}llcenter"))).unwrap_or(0.0);
        let corner = DVec2::new(corner("x"), corner("y"));
        let is_on_globe = corner != DVec2::ZERO && corner.abs().cmple(GLOBE).all();
        image.spacing =
            if is_on_globe && x < 1.0 { Spacing::Degrees } else { Spacing::of_cells(DVec2::new(x, z), true) };

        let cell = DVec2::new(x, z);
        let south_west = if number("xllcenter").is_some() { corner - cell / 2.0 } else { corner };
        let crs = if image.spacing == Spacing::Degrees { Crs::LONGITUDE_LATITUDE } else { Crs::LOCAL };
        image.georeference = Georeference::north_up(south_west + DVec2::Y * z * rows as f64, cell, crs, size);
    }
    Ok(image)
}
