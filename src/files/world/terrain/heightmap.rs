//! A terrain from a heightmap, whole or in tiles.

use std::path::Path;
use std::sync::Arc;

use glam::DVec2;

use super::height_checks;
use super::heights::{Encoding, HeightFormat, Heights};
use crate::base::{Area, Error, Result, require};
use crate::files::geo::HAS_PROJECTIONS;
use crate::files::image::{Decoding, Image, NamedChannels, Palette, RawReading, Spacing};
use crate::files::paths;
use crate::files::table::Table;
use crate::files::warning::FileWarnings;
use crate::files::world::image_keys;
use crate::files::world::loader::Loader;
use crate::files::world::map_frame::{MapFrame, rounded};
use crate::files::world::site::{Extent, Terrain};
use crate::files::world::tiles::{Numbering, Seams, TileFiles, TileNames};
use crate::settings::{Choice, Settings, settings};
use crate::source::{Channel, Ground, HEIGHT_LIMIT, Heightmap, TileCache, TiledHeightmap};

/// Edges that differ by no more than this many metres, or this many of their samples' least steps, are the same.
const SEAM_METRES: f32 = 0.02;
const SEAM_STEPS: f32 = 1.5;

settings! {
    /// The keys of a heightmap, beside those of RAW data and of numbering.
    pub(super) struct HeightmapKeys {
        /// The heightmap, or its first tile, has its least X and Z here.
        origin: DVec2 = DVec2::ZERO => key(Sources);
        /// The heightmap, or one tile, covers this many metres along X and Z. Its outer samples lie on the edges.
        size: Option<DVec2> = None => key(Sources).by_default("a metre for each step").with_example("[128, 128]");
        /// The heightmap's own coordinates give its size, which way it lies and the unit of its heights. Masks and colour
        /// maps that have coordinates then lie where those say.
        georeferenced: bool = false => key(Sources);
        /// These are the heights of a sample of 0 and of one at full scale, which is 1.0 for floats. Float tiles may
        /// overshoot by a quarter.
        height_range: Option<[f32; 2]> = None => key(Sources)
            .by_default("`[0, 60]` for unsigned integers of 8 or 16 bits; other samples are metres")
            .with_example("[0, 60]");
        /// A sample of this value is a hole. NaN and −32768 always are.
        no_data: Option<f64> = None => key(Sources).by_default("from the TIFF's tag").with_example("-9999");
        /// The heights are in this channel. It is a letter, or the name of an EXR's channel or layer.
        channel: Option<String> = None
            => key(Sources).suggesting(Channel::WORDS).by_default("an EXR's `height`, or else r");
        /// The heights are metres that are packed into red, green and blue in this way.
        encoding: Option<Encoding> = None => key(Sources);
        /// A pixel with an alpha under a half is a hole.
        alpha_holes: bool = false => key(Sources);
        /// Column 0 of the heightmap is the greatest X. Tiles are each flipped in their own place.
        flip_x: bool = false => key(Sources);
        /// Row 0 of the heightmap is the greatest Z. Tiles are each flipped in their own place.
        flip_z: bool = false => key(Sources);
        /// Neighbouring tiles repeat the samples along their common edge.
        shared_edges: bool = true => key(Sources);
    }
    impl Default;
}

/// Where a heightmap lies and how to read it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct HeightmapOptions {
    origin: DVec2,
    size: Option<DVec2>,
    decoding: Decoding,
    format: HeightFormat,
    numbering: Numbering,
    shared_edges: bool,
}

impl HeightmapOptions {
    pub(super) fn read(table: &mut Table<'_>) -> Result<Self> {
        let keys: HeightmapKeys = table.read()?;
        let HeightmapKeys { origin, size, height_range, no_data, encoding, alpha_holes, shared_edges, .. } = keys;
        let (decoding, channel) = image_keys::read(table, keys.channel.as_deref(), NamedChannels::HeightOrColors)?;
        let flip = [keys.flip_x, keys.flip_z];
        let format = HeightFormat {
            channel,
            encoding,
            height_range,
            no_data,
            alpha_holes,
            flip,
            is_georeferenced: keys.georeferenced,
        };
        if keys.georeferenced {
            require(HAS_PROJECTIONS, "georeferenced", || {
                "this needs Sward's `projections` feature; turn that on".into()
            })?;
            for key in ["size", "flip_x", "flip_z"] {
                table.refuse(key, "with georeferenced, the file says this; remove one of the two")?;
            }
        }
        if format.encoding.is_some() {
            table.refuse("channel", "an encoding reads red, green and blue; remove one of the two")?;
        }
        Ok(Self {
            origin,
            size,
            decoding: Decoding { palette: format.encoding.map(|_| Palette::Colors), ..decoding },
            format,
            numbering: Numbering::read(table)?,
            shared_edges,
        })
    }

    /// Reads the file or the tiles that `name` stands for.
    pub(super) fn load(&self, name: &str, table: &Table<'_>, loader: &mut Loader<'_>) -> Result<Terrain> {
        let path = loader.path(name);
        let mut terrain = match TileNames::of(&path) {
            Some(names) => self.load_tiles(names, name, table, loader)?,
            None => {
                table.refuse_all(Numbering::KEYS, TileNames::ONLY_FOR_TILES)?;
                table.refuse("shared_edges", TileNames::ONLY_FOR_TILES)?;
                self.load_whole(&path, name, table, loader)?
            }
        };
        let flips =
            ["flip_x", "flip_z"].into_iter().zip(self.format.flip).filter_map(|(key, flips)| flips.then_some(key));
        terrain.laying_keys = flips.chain(self.numbering.keys_in_use()).collect();
        Ok(terrain)
    }

    fn load_whole(&self, path: &Path, name: &str, table: &Table<'_>, loader: &mut Loader<'_>) -> Result<Terrain> {
        let (heightmap, findings) =
            loader.sources.keep(format!("heightmap {path:?} {name:?} {self:?}"), |sources| {
                let image =
                    sources.read(path).and_then(|bytes| self.decoding.decode(&bytes, path)).map_err(in_heightmap)?;
                let mut findings = Findings::default();
                Ok((Arc::new(findings.add(self, image, [0; 2], name, path, |_| {})?), findings))
            })?;
        let frame = findings.frame.clone();
        findings.report(name, true, table, loader);
        loader.source_bytes += heightmap.bytes();
        let extent = Extent { area: heightmap.bounds(), tiles: None };
        Ok(Terrain { frame, ..Terrain::new(heightmap, Some(extent)) })
    }

    fn load_tiles(&self, names: TileNames, name: &str, table: &Table<'_>, loader: &mut Loader<'_>) -> Result<Terrain> {
        let key = table.path_of("heightmap");
        let files =
            TileFiles::open(names, self.numbering, self.decoding.clone(), &key, loader).map_err(in_heightmap)?;
        let mut findings = Findings::default();
        let mut seams = Seams::default();
        let inspected = files.inspect(&key, loader, |tile| {
            let tile_name = tile.name();
            let add_edges = |heights: &Heights| seams.add(tile.index, tile_name.clone(), &heights.grid());
            let heightmap = findings.add(self, tile.image, tile.index, &tile_name, tile.path, add_edges)?;
            let range = findings.first.as_ref().and_then(|first| first.range);
            TiledHeightmap::check_tile(&heightmap, range).map_err(|error| paths::undecodable(tile.path, error))
        });
        let has_seen_all =
            inspected.map_err(|error| if error.key().is_some() { error } else { in_heightmap(error) })?;

        // The first tile gives the size and the height range of them all.
        let First { area: home, range, bytes, step, .. } = *findings.first.as_ref().expect("a tile has been inspected");
        let frame = findings.frame.clone();
        findings.report(name, has_seen_all, table, loader);
        let tolerance = SEAM_METRES.max(step * SEAM_STEPS);
        if let Some(fault) = seams.fault_in_heights(self.numbering, self.shared_edges, tolerance) {
            loader.warn(&key, fault);
        }
        // If neighbours share their edge samples, a point only ever needs one tile.
        files.record(home, bytes, if self.shared_edges { 1 } else { 4 }, loader);
        let extent = Extent { area: home, tiles: Some(files.areas(home)) };

        let format = HeightFormat { height_range: range, ..self.format };
        let load = files.into_load_fn(move |image, path| {
            let heights = format.heights_of(image, path)?;
            require_same_range(&heights, range, path)?;
            heights.into_raster()
        });
        let tiles = TiledHeightmap::new(&loader.tile_cache, home, range, load)?;
        if !self.shared_edges {
            return Ok(Terrain { frame, ..Terrain::new(Arc::new(tiles.without_shared_edges()), Some(extent)) });
        }
        let terrain = Terrain { frame, ..Terrain::new(Arc::new(tiles), Some(extent)) };
        terrain.neighbour_bytes.set(3 * TileCache::cost(bytes));
        Ok(terrain)
    }
}

fn require_same_range(heights: &Heights, range: Option<[f32; 2]>, path: &Path) -> Result<()> {
    let cause = "it holds integers, and other tiles metres; export all alike";
    if heights.range == range { Ok(()) } else { Err(paths::undecodable(path, cause)) }
}

fn in_heightmap(error: Error) -> Error {
    error.under("heightmap")
}

/// What the first image of a heightmap was read as.
#[derive(Clone)]
struct First {
    description: String,
    area: Area,
    range: Option<[f32; 2]>,
    bytes: usize,
    /// The metres between one whole sample and the next; 0 for floats.
    step: f32,
    raw: Option<RawReading>,
}

/// What has been seen in a heightmap's images.
#[derive(Clone, Default)]
struct Findings {
    first: Option<First>,
    frame: Option<MapFrame>,
    /// The least and the greatest height; `None` while all is void.
    extremes: Option<[f32; 2]>,
    count: usize,
    samples: usize,
    warnings: FileWarnings,
}

impl Findings {
    /// Makes a heightmap of an image, which is the tile with this index, and shows its heights to `look` on the way.
    fn add(
        &mut self,
        options: &HeightmapOptions,
        image: Image,
        tile: [i64; 2],
        name: &str,
        path: &Path,
        look: impl FnOnce(&Heights),
    ) -> Result<Heightmap> {
        let warnings = height_checks::of_image(&options.format, &image);
        let description = self.first.is_none().then(|| image.describe());
        let raw = image.raw;
        let fault =
            raw.and_then(|reading| reading.fault()).or_else(|| height_checks::untagged_void(&options.format, &image));
        let steps = DVec2::from(image.size.map(|samples| (samples.max(2) - usize::from(options.shared_edges)) as f64));
        let (spacing, own_size) = match (&image.georeference, image.spacing) {
            (Some(place), _) if options.format.is_georeferenced => {
                (place.cell_metres(), rounded(steps * place.cell_metres()))
            }
            (None, _) if options.format.is_georeferenced => {
                let cure = "use a GeoTIFF, an ESRI grid or an SRTM tile with its own name, or give size instead";
                return Err(Error::invalid("georeferenced", format!("{name} has no coordinates; {cure}")));
            }
            (_, Spacing::Metres(spacing)) => (spacing, steps * spacing),
            _ => (DVec2::ONE, steps),
        };
        let area = Area::new(options.origin, options.size.unwrap_or(own_size));
        if let Some(place) = image.georeference.as_ref().filter(|_| self.first.is_none()) {
            let first = area.min + area.size() * DVec2::from(tile.map(|index| index as f64));
            let flips = options.format.flips_of(&image);
            self.frame = Some(MapFrame::new(place, first, area.size() / steps, flips, options.format.is_georeferenced));
        }
        let samples = image.size[0] * image.size[1];
        let whole_steps = (!image.has_floats()).then(|| image.full_scale());

        let format = HeightFormat {
            height_range: self.first.as_ref().map_or(options.format.height_range, |first| first.range),
            ..options.format
        };
        let heights = format.heights_of(image, path).map_err(in_heightmap)?;
        let range = heights.range;
        self.first.as_ref().map_or(Ok(()), |first| require_same_range(&heights, first.range, path))?;
        let implausible = height_checks::of_heights(&heights, spacing).filter(|_| fault.is_none());
        look(&heights);
        let heightmap = Heightmap::new(heights.into_raster()?, area, range.unwrap_or(Heightmap::METRES));
        let heightmap = heightmap.map_err(|error| explained(error, &options.format, name, fault, raw.is_some()))?;

        self.count += 1;
        self.samples += samples;
        self.warnings.add(name, warnings.into_iter().chain(implausible));
        if let Some([low, high]) = heightmap.height_extremes() {
            self.extremes = Some(self.extremes.map_or([low, high], |[least, most]| [least.min(low), most.max(high)]));
        }
        if let Some(description) = description {
            let step = range.zip(whole_steps).map_or(0.0, |([base, top], steps)| (top - base).abs() / steps);
            self.first = Some(First { description, area, range, bytes: heightmap.bytes(), step, raw });
        }
        Ok(heightmap)
    }

    /// Notes what was read, and warns of what is odd in it. Some things are odd only if they hold in all tiles.
    fn report(mut self, name: &str, has_seen_all: bool, table: &Table<'_>, loader: &mut Loader<'_>) {
        let Some(First { description, area, range, raw, .. }) = self.first else { return };
        let extremes @ [low, high] = self.extremes.unwrap_or([f32::INFINITY, f32::NEG_INFINITY]);
        if has_seen_all || low < high {
            self.warnings.add(name, height_checks::of_extremes(extremes, self.samples, range.is_none()));
        }
        if let (Some(raw), Some([base, top]), true) = (raw, range, has_seen_all) {
            self.warnings.add(name, raw.warning_of_extremes(extremes.map(|height| (height - base) / (top - base))));
        }
        loader.warn_of(&self.warnings, table, "heightmap");

        let [width, depth] = area.size().to_array();
        let heights = if low <= high { format!("heights {low:.2} to {high:.2} m") } else { "no heights".into() };
        let among = if has_seen_all { String::new() } else { format!(" in the first {} tiles", self.count) };
        loader
            .note(&table.path_of("heightmap"), format!("{name}: {description}; {width} × {depth} m, {heights}{among}"));
    }
}

/// Adds the likely reason to an error about heights that are out of range.
fn explained(error: Error, format: &HeightFormat, name: &str, fault: Option<String>, is_raw: bool) -> Error {
    if error.key() != Some("heightmap") {
        return error;
    }
    let reason = match (fault, format.encoding, format.height_range) {
        (Some(fault), ..) => format!("holds no heights as it is read, and {fault}"),
        (_, Some(_), _) => "holds no heights in this encoding; try the other, or alpha_holes if it has voids".into(),
        (_, _, Some([_, top])) if top <= HEIGHT_LIMIT => {
            format!("is out of range; if it holds metres, remove height_range ({})", error.message())
        }
        _ => format!("is out of range: {}", error.message()),
    };
    let of_raw = if is_raw { "; check raw_type and byte_order too" } else { "" };
    Error::invalid("heightmap", format!("{name} {reason}{of_raw}"))
}
