//! The `[[layer.mask]]` tables, and a layer's `color_map`.

mod checks;
mod laid_image;
mod usage;

use std::sync::Arc;

use checks::Reading;
pub(super) use laid_image::SharedRaster;
use laid_image::{LaidImage, Laying};
use usage::{Findings, Usage};

use super::caveat::Caveats;
use super::image::{Decoding, NamedChannels, Palette, RawKeys};
use super::layer::Site;
use super::loader::Loader;
use super::table::Table;
use super::tiles::Numbering;
use super::value::Ids;
use super::{image_keys, noise};
use crate::base::{Check, Error, Result, require};
use crate::field::{ColorMap, Combine, LayerMask};
use crate::source::{Channel, Curvature, Filter, IdMask, Mask, VertexColors};

const COMBINES: [(&str, Combine); 5] = [
    ("multiply", Combine::Multiply),
    ("min", Combine::Min),
    ("max", Combine::Max),
    ("add", Combine::Add),
    ("subtract", Combine::Subtract),
];
/// The keys that only an image has a use for, beside those of its laying, of RAW data and of numbering.
const IMAGE_KEYS: [&str; 3] = ["ids", "palette", "full_scale"];
/// Of hollows and ridges: the metres around a point that it is compared with, and by how many it has to differ.
const CURVATURE_RADIUS: f32 = 10.0;
const CURVATURE_RISE: f32 = 0.5;

/// The keys that say what a mask's values come to.
struct Shaping {
    invert: Option<bool>,
    range: Option<[f32; 2]>,
    threshold: Option<f32>,
    combine: Option<Combine>,
    channel: Option<Channel>,
}

impl Shaping {
    fn of(&self, source: Arc<dyn Mask>) -> LayerMask {
        let defaults = LayerMask::new(source);
        LayerMask {
            invert: self.invert.unwrap_or(defaults.invert),
            range: self.range.unwrap_or(defaults.range),
            threshold: self.threshold.unwrap_or(defaults.threshold),
            combine: self.combine.unwrap_or(defaults.combine),
            channel: self.channel,
            ..defaults
        }
    }
}

/// Reads one mask. The site's layer must already have its area and species.
pub(super) fn read(table: &mut Table<'_>, site: &Site<'_>, loader: &mut Loader<'_>) -> Result<LayerMask> {
    // Read the keys of every kind of mask.
    let noise = table.table("noise", |table| noise::read_mask(table, loader.seed))?;
    let hollows = table.table("hollows", |table| read_curvature(table, "depth", Curvature::hollows))?;
    let ridges = table.table("ridges", |table| read_curvature(table, "height", Curvature::ridges))?;
    let vertex_colors = table.get("vertex_colors")?.unwrap_or(false);
    let name: Option<String> = table.get("image")?;
    let laying = Laying::read(table)?;
    let (decoding, channel) = image_keys::read(table, NamedChannels::Colors)?;
    let decoding = Decoding { palette: image_keys::read_palette(table)?, ..decoding };
    let ids = table.get("ids")?.map(|Ids(ids)| ids);
    let full_scale: Option<f32> = table.get("full_scale")?;
    let shaping = Shaping {
        invert: table.get("invert")?,
        range: table.get("range")?,
        threshold: table.get("threshold")?,
        combine: table.choice("combine", &COMBINES)?,
        channel,
    };
    table.refuse_unknown()?;

    let kinds = [name.is_some(), noise.is_some(), vertex_colors, hollows.is_some(), ridges.is_some()];
    require(kinds.into_iter().filter(|&is_given| is_given).count() == 1, "", || {
        "a mask is made of either image or noise, or of vertex_colors, hollows or ridges; give exactly one".into()
    })?;
    if let Some(name) = name {
        full_scale.map_or(Ok(()), |scale| scale.within("full_scale", f32::MIN_POSITIVE..=f32::MAX))?;
        let image = LaidImage { name, laying, decoding, usage: Usage::Levels { full_scale } };
        return match ids {
            Some(ids) => load_ids(image, &ids, &shaping, site, table, loader),
            None => load_levels(&image, &shaping, site, table, loader),
        };
    }

    let image_keys = [&IMAGE_KEYS[..], &Laying::KEYS, &RawKeys::KEYS, &Numbering::KEYS].concat();
    for key in image_keys.into_iter().filter(|key| table.has(key)) {
        loader.warn(&table.path_of(key), "only an image has a use for this; remove it".into());
    }
    require(decoding.channels == NamedChannels::Colors, "channel", || {
        "only an EXR names its channels; use r, g, b or a".into()
    })?;
    match (noise, hollows.or(ridges)) {
        (Some(noise), _) => Ok(shaping.of(Arc::new(noise))),
        (_, Some(curvature)) => {
            loader.tile_memory.add_neighbours(site.terrain.neighbour_bytes.take());
            Ok(shaping.of(Arc::new(curvature)))
        }
        (None, None) => of_vertex_colors(&shaping, site, table, loader),
    }
}

fn read_curvature(
    table: &mut Table<'_>,
    rise_key: &'static str,
    new: fn(f32, f32) -> Result<Curvature>,
) -> Result<Curvature> {
    new(table.get("radius")?.unwrap_or(CURVATURE_RADIUS), table.get(rise_key)?.unwrap_or(CURVATURE_RISE))
}

fn load_levels(
    image: &LaidImage,
    shaping: &Shaping,
    site: &Site<'_>,
    table: &Table<'_>,
    loader: &mut Loader<'_>,
) -> Result<LayerMask> {
    let (source, findings) = image.load(site, table, loader)?;
    let mask = shaping.of(source);
    let reading = Reading::new(&findings, &mask, site.layer, table);
    let picks_one_value = mask.range[0] == mask.range[1];
    loader.warn_all(&table.path_of("image"), reading.of_channels(&image.name));
    loader.warn_of(&Caveats::of(&image.name, reading.of_levels(picks_one_value)), table, "image");
    Ok(mask)
}

fn load_ids(
    mut image: LaidImage,
    ids: &[u16],
    shaping: &Shaping,
    site: &Site<'_>,
    table: &Table<'_>,
    loader: &mut Loader<'_>,
) -> Result<LayerMask> {
    table.refuse_all(&["range", "full_scale"], "ids picks the values already; remove one of the two")?;
    require(!ids.is_empty(), "ids", || "the list is empty; name at least one id".into())?;
    if image.laying.sampling.filter != Filter::Nearest {
        table.refuse("filter", "a blend of two ids is a third, so they are never filtered; remove it")?;
    }
    image.laying.sampling.filter = Filter::Nearest;
    image.decoding.palette.get_or_insert(Palette::Indices);
    image.usage = Usage::Ids;

    let (map, findings) = image.load(site, table, loader)?;
    let narrow_ids: Vec<u8> = ids.iter().filter_map(|&id| id.try_into().ok()).collect();
    let picked = if findings.is_8_bit { IdMask::of_8_bits(map, &narrow_ids) } else { IdMask::of_16_bits(map, ids) };
    let mask = shaping.of(Arc::new(picked));
    let reading = Reading::new(&findings, &mask, site.layer, table);
    loader.warn_all(&table.path_of("image"), reading.of_channels(&image.name));
    loader.warn_of(&Caveats::of(&image.name, reading.of_ids(ids)), table, "ids");
    Ok(mask)
}

fn of_vertex_colors(
    shaping: &Shaping,
    site: &Site<'_>,
    table: &Table<'_>,
    loader: &mut Loader<'_>,
) -> Result<LayerMask> {
    let Some(channels) = site.terrain.colors.clone().filter(|_| site.layer.intersection) else {
        let message = "the terrain has no vertex colours; make it a mesh, and export that with its colours";
        return Err(Error::invalid("vertex_colors", message));
    };
    loader.unread_colors.retain(|(ground, ..)| !Arc::ptr_eq(ground, &site.terrain.ground));
    let mask = shaping.of(Arc::new(VertexColors));
    let findings = Findings { channels, ..Findings::default() };
    let warnings = Reading::new(&findings, &mask, site.layer, table).of_channels("the terrain's colour");
    loader.warn_all(&table.path_of("vertex_colors"), warnings);
    Ok(mask)
}

/// Reads a layer's `color_map`.
pub(super) fn read_color_map(table: &mut Table<'_>, site: &Site<'_>, loader: &mut Loader<'_>) -> Result<ColorMap> {
    let name: Option<String> = table.get("image")?;
    let laying = Laying::read(table)?;
    let decoding = image_keys::read_for_picture(table)?;
    let amount = table.get("amount")?;
    table.refuse_unknown()?;

    let name = name.ok_or_else(|| Error::invalid("", "a colour map needs an image; add image = \"ground.png\""))?;
    let (source, _) = LaidImage { name, laying, decoding, usage: Usage::Colors }.load(site, table, loader)?;
    let full = ColorMap::new(source);
    Ok(ColorMap { amount: amount.unwrap_or(full.amount), ..full })
}
