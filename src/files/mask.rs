//! The `[layer.mask]` and `[[layer.mesh_mask]]` tables.

use std::sync::Arc;

use glam::DVec2;

use super::image::{self, Image};
use super::loader::Loader;
use super::paths::{self, TileNames};
use super::table::Table;
use super::terrain::Placing;
use crate::base::{Area, Error, Result, hash};
use crate::field::{Layer, LayerMask, MeshMask, MeshMaskMode};
use crate::source::{Channels, Filter, ImageMask, Mask, NoiseMask, Sampling, SourceError, TiledMask};

/// `layer` has its area and species.
pub(super) fn read(table: &mut Table<'_>, layer: &Layer, loader: &mut Loader<'_>) -> Result<LayerMask> {
    let noise = table.table("noise", |noise| {
        // Salted, so that a mask does not follow hills of the same seed.
        let seed = hash::combine(!loader.seed, noise.get("seed")?.unwrap_or(0));
        let mask = NoiseMask::new(noise.get("wavelength")?.unwrap_or(50.0), noise.get("octaves")?.unwrap_or(3), seed)?;
        let mask = mask.with_contrast(noise.get("contrast")?.unwrap_or(1.0))?;
        Ok(if noise.get("ridged")?.unwrap_or(false) { mask.ridged() } else { mask })
    })?;
    let (image, origin, size) =
        (table.get::<String>("image")?, table.get::<DVec2>("origin")?, table.get::<DVec2>("size")?);
    let sampling = Sampling {
        flip_x: table.get("flip_x")?.unwrap_or(false),
        flip_z: table.get("flip_z")?.unwrap_or(false),
        filter: table
            .choice("filter", &[("linear", Filter::Linear), ("nearest", Filter::Nearest)])?
            .unwrap_or_default(),
    };
    let (invert, range, threshold) = (table.get("invert")?, table.get("range")?, table.get("threshold")?);
    table.refuse_unknown()?;
    let source: Arc<dyn Mask> = match (image, noise) {
        (Some(name), None) => {
            let tiled = TileNames::of(&loader.path(&name)).is_some();
            let terrain = loader.terrain.filter(|&(_, terrain_tiled)| tiled || !terrain_tiled).map(|(area, _)| area);
            let default = layer.area.or(terrain);
            let size = size.or(default.map(|area| area.size())).ok_or_else(|| {
                Error::invalid(
                    "image",
                    "the world is endless, so nothing says how large the image is; give the mask or the layer a size",
                )
            })?;
            let area = Area::new(origin.or(default.map(|area| area.min)).unwrap_or_default(), size);
            area.validate("size")?;
            let key = table.path_of("image");
            let source =
                read_image(&name, area, sampling, layer, &key, loader).map_err(|error| error.under("image"))?;
            if invert != Some(true) && range.is_none_or(|[_, high]: [f32; 2]| high > 0.0) {
                doubt_blank_channels(&name, layer, &key, loader);
            }
            source
        }
        (None, Some(noise)) => Arc::new(noise),
        _ => return Err(Error::invalid("", "a mask is made of either image or noise; give exactly one")),
    };
    let plain = LayerMask::new(source);
    Ok(LayerMask {
        invert: invert.unwrap_or(plain.invert),
        range: range.unwrap_or(plain.range),
        threshold: threshold.unwrap_or(plain.threshold),
        ..plain
    })
}

/// A layer in which nothing at all grows has a warning of its own.
fn doubt_blank_channels(name: &str, layer: &Layer, key: &str, loader: &mut Loader<'_>) {
    let Some(raster) = loader.rasters.get(&loader.path(name)).cloned().filter(|_| layer.species.len() > 1) else {
        return;
    };
    for (index, species) in layer.species.iter().enumerate().take(4).filter(|(_, species)| species.probability > 0.0) {
        let channel = layer.channel_of(index, raster.channels());
        if raster
            .channels()
            .position(channel)
            .is_some_and(|plane| raster.planes()[plane].iter().all(|value| value == 0.0))
        {
            let (species, channel) = (&species.name, format!("{channel:?}").to_lowercase());
            loader.warn(key, format!("species \"{species}\" reads channel {channel} of {name}, which is all 0; paint it, or set its channel"));
        }
    }
}

fn describe(image: &Image, name: &str, key: &str, loader: &mut Loader<'_>) {
    loader.note(key, format!("{name}: {}", image.describe()));
    image.mask_warnings().iter().for_each(|warning| loader.warn(key, format!("{name} {warning}")));
}

fn read_image(
    name: &str,
    area: Area,
    sampling: Sampling,
    layer: &Layer,
    key: &str,
    loader: &mut Loader<'_>,
) -> Result<Arc<dyn Mask>> {
    let path = loader.path(name);
    if let Some(names) = TileNames::of(&path) {
        let first = loader.first_tile(&names, key, image::decode)?;
        describe(&first, name, key, loader);
        loader.place_tiles(&names, area, first.samples.bytes(), sampling.filter == Filter::Linear);
        // Some programs save a tile as grey if it happens to be, and a grey tile answers for any colour. A fourth
        // species is the exception, since in a colour image it reads alpha.
        let channels = match first.channels {
            Channels::Grey if layer.species.len() < 4 => Channels::Rgb,
            Channels::GreyAlpha if layer.species.len() < 4 => Channels::Rgba,
            channels => channels,
        };
        let reader = loader.reader.clone();
        return Ok(Arc::new(TiledMask::new(&loader.tiles, area, channels, sampling, move |index| {
            let decode = |bytes: Vec<u8>| match image::decode(&bytes, &names.path(index))? {
                image if !image::is_colour(image.channels) || image::is_colour(channels) => image.into_mask(),
                _ => {
                    Err(paths::undecodable(&names.path(index), "it is in colour, and other tiles grey; save all alike"))
                }
            };
            names
                .read(index, &reader)
                .and_then(|bytes| bytes.map(decode).transpose())
                .map_err(|error| SourceError::Failed(error.to_string()))
        })?));
    }
    if !loader.rasters.contains_key(&path) {
        let image = image::decode(&loader.read(&path)?, &path)?;
        describe(&image, name, key, loader);
        let raster = image.into_mask()?;
        loader.bytes += raster.bytes();
        loader.rasters.insert(path.clone(), Arc::new(raster));
    }
    Ok(Arc::new(ImageMask::new(loader.rasters[&path].clone(), area, sampling)?))
}

pub(super) fn read_mesh(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<MeshMask> {
    let (name, placing) = (table.get::<String>("mesh")?, Placing::read(table)?);
    let mode = table.choice("mode", &[("exclude", MeshMaskMode::Exclude), ("include", MeshMaskMode::Include)])?;
    table.refuse_unknown()?;
    let name = name.ok_or_else(|| Error::invalid("", "a mesh mask needs a mesh; add mesh = \"road.obj\""))?;
    let mesh = loader.mesh(&name, &table.path_of("mesh")).map_err(|error| error.under("mesh"))?;
    let mask = MeshMask::new(&placing.apply(&mesh)?, mode.unwrap_or_default());
    loader.bytes += mask.outline.bytes();
    Ok(mask)
}
