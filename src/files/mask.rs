//! The `[layer.mask]` and `[[layer.mesh_mask]]` tables.

use std::path::Path;
use std::sync::Arc;

use glam::DVec2;

use super::image::{self, Image, is_colour};
use super::loader::Loader;
use super::placed_mesh::MeshPlacement;
use super::table::Table;
use super::tile_files::TileFiles;
use super::tile_names::TileNames;
use super::{noise, paths};
use crate::base::{Area, Error, Result};
use crate::field::{Layer, LayerMask, MeshMask, MeshMaskMode};
use crate::source::{Channel, Channels, Filter, ImageMask, Mask, Raster, Sampling, TiledMask};

/// Reads `[layer.mask]`. `layer` must already have its area and species.
pub(super) fn read(table: &mut Table<'_>, layer: &Layer, loader: &mut Loader<'_>) -> Result<LayerMask> {
    let noise = table.table("noise", |table| noise::read_mask(table, loader.seed))?;
    let image: Option<String> = table.get("image")?;
    let origin = table.get("origin")?;
    let size = table.get("size")?;
    let sampling = Sampling {
        flip_x: table.get("flip_x")?.unwrap_or(false),
        flip_z: table.get("flip_z")?.unwrap_or(false),
        filter: table
            .choice("filter", &[("linear", Filter::Linear), ("nearest", Filter::Nearest)])?
            .unwrap_or_default(),
    };
    let invert: Option<bool> = table.get("invert")?;
    let range: Option<[f32; 2]> = table.get("range")?;
    let threshold = table.get("threshold")?;
    table.refuse_unknown()?;

    let source: Arc<dyn Mask> = match (image, noise) {
        (Some(name), None) => {
            let tile_names = TileNames::of(&loader.path(&name));
            let area = image_area(origin, size, default_area(layer, tile_names.is_some(), loader))?;
            let file = MaskFile { name, key: table.path_of("image"), area, sampling };
            let zero_is_bare = invert != Some(true) && range.is_none_or(|[_, high]| high > 0.0);
            let loaded = match tile_names {
                Some(names) => file.load_tiles(names, layer, loader),
                None => file.load_whole(layer, zero_is_bare, loader),
            };
            loaded.map_err(|error| error.under("image"))?
        }
        (None, Some(noise)) => Arc::new(noise),
        _ => return Err(Error::invalid("", "a mask is made of either image or noise; give exactly one")),
    };
    let defaults = LayerMask::new(source);
    Ok(LayerMask {
        invert: invert.unwrap_or(defaults.invert),
        range: range.unwrap_or(defaults.range),
        threshold: threshold.unwrap_or(defaults.threshold),
        ..defaults
    })
}

/// Reads one `[[layer.mesh_mask]]`.
pub(super) fn read_mesh_mask(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<MeshMask> {
    let name: Option<String> = table.get("mesh")?;
    let placement = MeshPlacement::read(table)?;
    let mode = table.choice("mode", &[("exclude", MeshMaskMode::Exclude), ("include", MeshMaskMode::Include)])?;
    table.refuse_unknown()?;

    let name = name.ok_or_else(|| Error::invalid("", "a mesh mask needs a mesh; add mesh = \"road.obj\""))?;
    let mesh = placement.load(&name, table, loader)?;
    let mask = MeshMask::new(&mesh, mode.unwrap_or_default());
    loader.source_bytes += mask.outline.bytes();
    Ok(mask)
}

/// The layer's area, or else the terrain's. That of a tiled terrain is one tile, which only suits a tiled mask.
fn default_area(layer: &Layer, is_tiled: bool, loader: &Loader<'_>) -> Option<Area> {
    let terrain = loader.terrain.filter(|terrain| is_tiled || !terrain.is_tiled);
    layer.area.or(terrain.map(|terrain| terrain.area))
}

/// Where an image lies, with whatever the mask does not say taken from `default`.
fn image_area(origin: Option<DVec2>, size: Option<DVec2>, default: Option<Area>) -> Result<Area> {
    let Some(size) = size.or(default.map(|area| area.size())) else {
        let message = "the world is endless, so nothing says how large the image is; give the mask or the layer a size";
        return Err(Error::invalid("image", message));
    };
    let origin = origin.or(default.map(|area| area.min)).unwrap_or_default();
    let area = Area::new(origin, size);
    area.validate("size")?;
    Ok(area)
}

/// A mask's image or set of tiles, and how it is laid on the ground.
struct MaskFile {
    /// As it is written in the world file.
    name: String,
    /// The key that remarks about it are filed under.
    key: String,
    /// That of tile (0, 0), if it is tiled.
    area: Area,
    sampling: Sampling,
}

impl MaskFile {
    fn load_whole(&self, layer: &Layer, zero_is_bare: bool, loader: &mut Loader<'_>) -> Result<Arc<dyn Mask>> {
        let path = loader.path(&self.name);
        if !loader.rasters.contains_key(&path) {
            let image = image::decode(&loader.read(&path)?, &path)?;
            self.report(&image, loader);
            let raster = image.into_mask()?;
            loader.source_bytes += raster.bytes();
            loader.rasters.insert(path.clone(), Arc::new(raster));
        }
        let raster = loader.rasters[&path].clone();
        // With one species a blank channel leaves the whole layer empty, which has a warning of its own.
        if zero_is_bare && layer.species.len() > 1 {
            self.warn_of_blank_channels(&raster, layer, loader);
        }
        Ok(Arc::new(ImageMask::new(raster, self.area, self.sampling)?))
    }

    fn load_tiles(&self, names: TileNames, layer: &Layer, loader: &mut Loader<'_>) -> Result<Arc<dyn Mask>> {
        let files = TileFiles::open(names, &self.key, loader)?;
        let first = files.first_tile(&self.key, loader, image::decode)?;
        self.report(&first, loader);
        // Linear filtering reads across borders, and so needs all four tiles at a corner.
        let read_together = if self.sampling.filter == Filter::Linear { 4 } else { 1 };
        files.record(self.area, first.samples.bytes(), read_together, loader);

        // Some programs save a tile as grey if it happens to be, and a grey tile answers for any colour. A fourth
        // species is the exception, since in a colour image it reads alpha.
        let has_fourth_species = layer.species.len() >= Channel::ALL.len();
        let channels = match first.channels {
            Channels::Grey if !has_fourth_species => Channels::Rgb,
            Channels::GreyAlpha if !has_fourth_species => Channels::Rgba,
            channels => channels,
        };
        let load = files.into_load_fn(move |bytes: &[u8], path: &Path| {
            let image = image::decode(bytes, path)?;
            if is_colour(image.channels) && !is_colour(channels) {
                return Err(paths::undecodable(path, "it is in colour, and other tiles grey; save all alike"));
            }
            image.into_mask()
        });
        Ok(Arc::new(TiledMask::new(&loader.tile_cache, self.area, channels, self.sampling, load)?))
    }

    /// Notes what the image was read as, and warns of what is odd in it.
    fn report(&self, image: &Image, loader: &mut Loader<'_>) {
        let Self { name, key, .. } = self;
        loader.note(key, format!("{name}: {}", image.describe()));
        for warning in image.mask_warnings() {
            loader.warn(key, format!("{name} {warning}"));
        }
    }

    fn warn_of_blank_channels(&self, raster: &Raster, layer: &Layer, loader: &mut Loader<'_>) {
        // The layer is not validated yet, and may have more species than there are channels.
        for (index, species) in layer.species.iter().enumerate().take(Channel::ALL.len()) {
            let channel = species.channel.unwrap_or(Channel::ALL[index]);
            if species.probability > 0.0
                && let Some(plane) = raster.channels().position(channel)
                && raster.planes()[plane].iter().all(|value| value == 0.0)
            {
                let channel = format!("{channel:?}").to_lowercase();
                let message = format!(
                    "species \"{}\" reads channel {channel} of {}, which is all 0; paint it, or set its channel",
                    species.name, self.name
                );
                loader.warn(&self.key, message);
            }
        }
    }
}
