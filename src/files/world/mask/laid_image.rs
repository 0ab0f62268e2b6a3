//! An image or a set of tiles that is laid on the ground, as a mask or a colour map.

use std::path::Path;
use std::sync::Arc;

use glam::DVec2;

use crate::base::{Area, Error, Result};
use crate::files::image::{Decoding, Grid, Image, is_colour};
use crate::files::paths;
use crate::files::table::Table;
use crate::files::warning::FileWarnings;
use crate::files::world::image_usage::{Findings, Usage};
use crate::files::world::loader::Loader;
use crate::files::world::map_frame::{Location, Warp, rounded};
use crate::files::world::site::Site;
use crate::files::world::tiles::{Numbering, Seams, TileFiles, TileNames};
use crate::settings::{Key, Settings, settings};
use crate::source::{Channel, Channels, Filter, ImageMask, Mask, Raster, Sampling, TiledMask};

/// Edges that differ by no more than this share of the scale are the same.
const SEAM_TOLERANCE: f32 = 0.006;

settings! {
    /// The keys that give an image its area.
    pub(super) struct ImageArea {
        /// The image, or its first tile, has its least X and Z here.
        origin: Option<DVec2> = None
            => key(Sources).by_default("the layer's, or else the terrain's").with_example("[0, 0]");
        /// The image, or one tile, covers this many metres along X and Z. Its pixels tile that area.
        size: Option<DVec2> = None
            => key(Sources).by_default("the layer's, or else the terrain's").with_example("[128, 128]");
    }
    impl Default;
}

/// The keys that say where an image lies.
pub(super) struct Laying {
    area: ImageArea,
    pub(super) sampling: Sampling,
    numbering: Numbering,
}

impl Laying {
    pub(super) fn read(table: &mut Table<'_>) -> Result<Self> {
        Ok(Self { area: table.read()?, sampling: table.read()?, numbering: Numbering::read(table)? })
    }

    /// Where the image lies, or its first tile. What it does not say is the layer's, or else the terrain's. That of a
    /// tiled terrain is one tile, which only suits tiles.
    fn area(&self, is_tiled: bool, site: &Site<'_>) -> Result<Area> {
        let extent = site.terrain.extent.as_ref().filter(|_| is_tiled || !site.terrain.is_tiled());
        let default = site.layer.area.or(extent.map(|extent| extent.area));
        let Some(size) = self.area.size.or(default.map(|area| area.size())) else {
            let message = "the world is endless, so nothing says how large the image is; give it or the layer a size";
            return Err(Error::invalid("image", message));
        };
        let area = Area::new(self.area.origin.or(default.map(|area| area.min)).unwrap_or_default(), size);
        area.validate("size")?;
        Ok(area)
    }
}

/// The image that the `image` key of a table names.
pub(super) struct LaidImage {
    /// As it is written in the world file.
    pub(super) name: String,
    pub(super) laying: Laying,
    pub(super) decoding: Decoding,
    pub(super) usage: Usage,
}

impl LaidImage {
    /// Reads it, notes what it was read as, and warns of what is odd in it.
    pub(super) fn load(
        &self,
        site: &Site<'_>,
        table: &Table<'_>,
        loader: &mut Loader<'_>,
    ) -> Result<(Arc<dyn Mask>, Findings)> {
        let path = loader.path(&self.name);
        let names = TileNames::of(&path);
        let is_tiled = names.is_some();
        if !is_tiled {
            table.refuse_all(Numbering::KEYS, TileNames::ONLY_FOR_TILES)?;
        }
        // A slip in its area is found before the slow part.
        if !site.terrain.is_georeferenced() {
            self.laying.area(is_tiled, site)?;
        }
        let loaded = match names {
            Some(names) => self.load_tiles(names, site, table, loader),
            None => self.load_whole(&path, site, table, loader),
        };
        let (mask, findings) =
            loaded.map_err(|error| if error.key().is_some() { error } else { error.under("image") })?;
        loader.warn_of(&findings.warnings, table, "image");

        // Images that were exported with the terrain's lie as that one does.
        let is_for_tiles = |key: &str| Numbering::KEYS.iter().map(Key::name).any(|name| name == key);
        let applies = |key: &&&str| !table.has(key) && (is_tiled || !is_for_tiles(key));
        for key in site.terrain.laying_keys.iter().filter(applies) {
            let message = format!(
                "the terrain has {key}, which {} does not take from it; give it here too, either way",
                self.name
            );
            loader.warn(&table.path_of("image"), message);
        }
        Ok((mask, findings))
    }

    /// Where the image lies, or the tile at its origin. It warns if that is not where the image's coordinates say.
    fn place(
        &self,
        findings: &Findings,
        is_tiled: bool,
        site: &Site<'_>,
        table: &Table<'_>,
        loader: &mut Loader<'_>,
    ) -> Result<(Area, Option<Warp>)> {
        let (name, key) = (&self.name, table.path_of("image"));
        let is_placed_by_hand = self.laying.area.origin.is_some() || self.laying.area.size.is_some();
        let both = site.terrain.frame.as_ref().zip(findings.place.as_ref());
        let shifted = |area: Area, tile: [i64; 2], way: f64| {
            Area::new(area.min + area.size() * DVec2::from(tile.map(|index| index as f64 * way)), area.size())
        };

        if let Some((frame, (place, tile))) = both.filter(|(frame, _)| frame.is_followed && !is_placed_by_hand) {
            for key in ["flip_x", "flip_z"] {
                table.refuse(key, "on a georeferenced terrain, the file says this; remove it")?;
            }
            let Location { area, warp, cover } = frame.locate(place).map_err(|cause| {
                let cure = "reproject it to the terrain's with `gdalwarp`, or give it an origin and a size";
                Error::invalid("", format!("{name} cannot be laid on the terrain, since its {cause}; {cure}"))
            })?;
            if cover == 0.0 && !is_tiled && !site.terrain.is_tiled() && warp.is_some() {
                loader.warn(
                    &key,
                    format!("{name} lies off the terrain, by its coordinates; check that both are of one place"),
                );
            }
            // Its outer pixels are centred on the edges of the area that such a mask is given.
            let half_pixel = area.size() / (place.middle * 4.0) * f64::from(self.laying.sampling.shared_edges);
            let area = Area { min: area.min + half_pixel, max: area.max - half_pixel };
            loader.located_areas.extend((cover > 0.0).then_some(area));
            return Ok((shifted(area, *tile, -1.0), warp));
        }

        let area = self.laying.area(is_tiled, site)?;
        loader.warn_of(&FileWarnings::of(name, findings.flip_warnings.clone()), table, "image");
        if let Some((frame, (place, tile))) = both.filter(|(frame, (place, _))| frame.is_comparable(place))
            && let Ok(location) = frame.locate(place)
        {
            let Sampling { flip_x, flip_z, .. } = self.laying.sampling;
            let error = frame.error_of(&location, shifted(area, *tile, 1.0), [flip_x, flip_z]);
            if error <= (location.area.size() / place.middle / 2.0).length().max(frame.step) {
                loader.located_areas.push(area);
            } else if !is_placed_by_hand {
                let right = shifted(location.area, *tile, -1.0);
                let by_hand = match location.warp {
                    Some(_) => String::new(),
                    None => {
                        format!(", or give it origin = {} and size = {}", rounded(right.min), rounded(right.size()))
                    }
                };
                let fault = format!("{name} lies up to {error:.0} m from where its coordinates put it on the terrain");
                loader.warn(&key, format!("{fault}; set georeferenced = true in the terrain{by_hand}"));
            }
        }
        Ok((area, None))
    }

    fn load_whole(
        &self,
        path: &Path,
        site: &Site<'_>,
        table: &Table<'_>,
        loader: &mut Loader<'_>,
    ) -> Result<(Arc<dyn Mask>, Findings)> {
        let Self { name, decoding, usage, .. } = self;
        let key = format!("mask {path:?} {name:?} {decoding:?} {usage:?}");
        let is_first_use = !loader.sources.has(&key);
        let (raster, findings, description) = loader.sources.keep(key, |sources| {
            let image = decoding.decode(&sources.read(path)?, path)?;
            let description = image.describe();
            let mut findings = Findings::default();
            Ok((Arc::new(findings.add(*usage, image, name, None)?), findings, description))
        })?;
        if is_first_use {
            loader.note(&table.path_of("image"), format!("{name}: {description}"));
            loader.source_bytes += raster.bytes();
        }
        let (area, warp) = self.place(&findings, false, site, table, loader)?;
        Ok((warped(ImageMask::new(raster, area, self.laying.sampling)?, warp), findings))
    }

    fn load_tiles(
        &self,
        names: TileNames,
        site: &Site<'_>,
        table: &Table<'_>,
        loader: &mut Loader<'_>,
    ) -> Result<(Arc<dyn Mask>, Findings)> {
        let Self { usage, laying: Laying { sampling, numbering, .. }, .. } = *self;
        let key = table.path_of("image");
        let files = TileFiles::open(names, numbering, self.decoding.clone(), &key, loader)?;
        let mut findings = Findings::default();
        let mut seams = Seams::default();
        let mut first = None;
        let has_seen_all = files.inspect(&key, loader, |tile| {
            let name = tile.name();
            seams.add(tile.index, name.clone(), &brightness_of(&tile.image, sampling));
            let description = first.is_none().then(|| tile.image.describe());
            let raster = findings.add(usage, tile.image, &name, Some(tile.index))?;
            if let Some(description) = description {
                first = Some((description, channels_of_set(raster.channels(), site), raster.bytes()));
            }
            first.as_ref().map_or(Ok(()), |&(_, channels, _)| refuse_colour_among_grey(&raster, channels, tile.path))
        })?;
        findings.is_partial = !has_seen_all;
        let (home, warp) = self.place(&findings, true, site, table, loader)?;

        let (description, channels, bytes) = first.expect("a tile has been inspected");
        loader.note(&key, format!("{}: {description}", self.name));
        if let Some(fault) = seams.fault_in_image(numbering, sampling.shared_edges, SEAM_TOLERANCE) {
            loader.warn(&key, fault);
        }
        let is_located = site.terrain.is_georeferenced() && findings.place.is_some();
        let others = files.areas(home).iter().filter(|&&area| area != home).count();
        if others > 0 && self.laying.area.size.is_none() && site.layer.area.is_some() && !is_located {
            let message = format!(
                "each tile of {} takes the layer's size, so one is stretched over it and the other {others} lie outside \
                 it; give it the size of one tile",
                self.name
            );
            loader.warn(&key, message);
        }
        // Linear filtering reads across borders, and so needs all four tiles at a corner.
        let read_together = if sampling.filter == Filter::Linear && !sampling.shared_edges { 4 } else { 1 };
        files.record(home, bytes, read_together, loader);

        let load = files.into_load_fn(move |image, path| {
            let raster = usage.convert(image, true)?;
            refuse_colour_among_grey(&raster, channels, path).map(|()| raster)
        });
        Ok((warped(TiledMask::new(&loader.tile_cache, home, channels, sampling, load)?, warp), findings))
    }
}

fn warped(mask: impl Mask + 'static, warp: Option<Warp>) -> Arc<dyn Mask> {
    let mask = Arc::new(mask);
    match warp {
        Some(warp) => warp.of(mask),
        None => mask,
    }
}

/// Some programs save a tile as grey if it happens to be, and a grey tile answers for any colour. A fourth species is
/// the exception, since in a colour image it reads alpha.
fn channels_of_set(of_first_tile: Channels, site: &Site<'_>) -> Channels {
    let has_fourth_species = site.layer.species.len() >= Channel::ALL.len();
    match of_first_tile {
        Channels::Grey if !has_fourth_species => Channels::Rgb,
        Channels::GreyAlpha if !has_fourth_species => Channels::Rgba,
        channels => channels,
    }
}

fn refuse_colour_among_grey(tile: &Raster, of_set: Channels, path: &Path) -> Result<()> {
    if is_colour(tile.channels()) && !is_colour(of_set) {
        return Err(paths::undecodable(path, "it is in colour, and other tiles grey; save all alike"));
    }
    Ok(())
}

/// The sum of an image's channels but alpha, as shares of their scale, and as it lies on the ground.
fn brightness_of(image: &Image, sampling: Sampling) -> Grid<impl Fn(usize, usize) -> Option<f32>> {
    let [columns, rows] = image.size;
    let at = move |column: usize, row: usize| {
        let column = if sampling.flip_x { columns - 1 - column } else { column };
        let row = if sampling.flip_z { rows - 1 - row } else { row };
        let first = (row * columns + column) * image.channels.count();
        let positions =
            [Channel::R, Channel::G, Channel::B].into_iter().filter_map(|channel| image.channels.position(channel));
        Some(positions.map(|position| image.samples.get(first + position)).sum::<f32>() / image.full_scale())
    };
    Grid { size: image.size, at }
}
