//! A set of tiles on disk: a few are read at once to learn what they are like, and the rest on demand.

mod names;
mod numbering;
mod probing;
mod seams;

use std::io;
use std::path::{Path, PathBuf};

use glam::DVec2;
use names::Numbers;
pub(super) use names::TileNames;
use numbering::Axis;
pub(super) use numbering::Numbering;
use probing::{ends_of_runs, none_found, probe};
use rustc_hash::FxHashMap;
pub(super) use seams::Seams;

use super::loader::Loader;
use crate::base::{Area, Result, require};
use crate::files::image::{Decoding, Image};
use crate::files::paths::{self, Reader};
use crate::source::{Raster, SourceError};

/// Loading looks at tiles until they come to this many bytes, or this many tiles. A check looks at all.
const SAMPLED_BYTES: usize = 8 << 20;
const SAMPLED_TILES: usize = 16;

/// A tile that has been read while loading.
pub(super) struct Tile<'a> {
    pub(super) index: [i64; 2],
    pub(super) path: &'a Path,
    pub(super) image: Image,
}

impl Tile<'_> {
    /// What messages call it.
    pub(super) fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().display().to_string()
    }
}

/// The files of a tiled heightmap or mask.
pub(super) struct TileFiles {
    names: TileNames,
    reader: Reader,
    decoding: Decoding,
    /// The numbers of those on disk, nearest the origin first; or else of those that a probe found.
    known: Vec<[i64; 2]>,
    is_listed: bool,
    /// That of each of those, and of any other.
    paddings: FxHashMap<[i64; 2], [usize; 2]>,
    usual_padding: [usize; 2],
    axes: [Axis; 2],
}

impl TileFiles {
    /// Finds the tiles, and records them as sources of the world. `key` is the one that names them.
    pub(super) fn open(
        names: TileNames,
        numbering: Numbering,
        decoding: Decoding,
        key: &str,
        loader: &mut Loader<'_>,
    ) -> Result<Self> {
        require(!names.has_zoom, "", || {
            "{y} and {z} both stand for the row; write a web map's zoom level as a number".into()
        })?;
        let listed = names.list(loader.sources.listing.as_deref());
        loader
            .sources
            .paths
            .extend(listed.iter().filter_map(|&tile| names.path(tile)).map(|path| paths::on_disk(&path)));
        loader.note(key, format!("{} tiles on disk, loaded on demand", listed.len()));
        let is_listed = !listed.is_empty();
        let found = if is_listed { listed } else { probe(&names, numbering, &decoding, &loader.sources.reader)? };
        let along = |axis: usize| found.iter().map(move |tile| tile.values[axis]);
        let mut least = [0, 1].map(|axis| along(axis).min().unwrap_or(0));
        let mut greatest = [0, 1].map(|axis| along(axis).max().unwrap_or(0));
        if !is_listed && numbering.last.is_none() && numbering.reversed() != [false; 2] {
            [least, greatest] = ends_of_runs(&names, found[found.len() - 1], numbering, &loader.sources.reader)?;
            let message = format!(
                "the tiles cannot be listed here, so their end is sought along one row or column; say where it is with \
                 last_tile, which seems to be {greatest:?}"
            );
            loader.warn(key, message);
        }
        let mut files = Self {
            names,
            reader: loader.sources.reader.clone(),
            decoding,
            known: found.iter().map(|tile| tile.values).collect(),
            is_listed,
            paddings: found.iter().map(|tile| (tile.values, tile.padding)).collect(),
            usual_padding: [0, 1].map(|axis| found.iter().map(|tile| tile.padding[axis]).max().unwrap_or(0)),
            axes: numbering.of_set(least, greatest),
        };
        if least == [1, 1] && numbering.first.is_none() {
            let message = "the tiles are numbered from 1, so they begin a tile away from origin; set first_tile = [1, 1], \
                           or [0, 0] if that is meant";
            loader.warn(key, message.into());
        }
        files.settle_raw_layout();
        Ok(files)
    }

    /// A flat tile of RAW data fits several layouts, so all are read as the first that leaves no doubt.
    fn settle_raw_layout(&mut self) {
        let paths = self.known.iter().take(SAMPLED_TILES).filter_map(|&numbers| self.path_of(numbers));
        let mut images =
            paths.filter(|path| self.decoding.raw.apply_to(path)).filter_map(|path| self.read(&path).ok()?);
        if let Some(image) = images.find(|image| image.raw.is_none_or(|reading| !reading.is_unsure)) {
            self.decoding.raw = self.decoding.raw.like(&image);
        }
    }

    fn path_of(&self, values: [i64; 2]) -> Option<PathBuf> {
        self.names.path(Numbers { values, padding: self.paddings.get(&values).copied().unwrap_or(self.usual_padding) })
    }

    /// `None` if there is no such file.
    fn read(&self, path: &Path) -> Result<Option<Image>> {
        self.decode((self.reader)(path), path)
    }

    fn decode(&self, read: io::Result<Vec<u8>>, path: &Path) -> Result<Option<Image>> {
        match read {
            Ok(bytes) => self.decoding.decode(&bytes, path).map(Some),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(paths::unreadable(path, &error)),
        }
    }

    /// Shows the first tiles to `visit`, or for a check all of them. Returns whether that was all.
    ///
    /// In a check any failure is an error. Otherwise it is one only if no tile is sound, since the rest can stream on.
    pub(super) fn inspect(
        &self,
        key: &str,
        loader: &mut Loader<'_>,
        mut visit: impl FnMut(Tile<'_>) -> Result<()>,
    ) -> Result<bool> {
        let mut first_failure = None;
        let [mut tried, mut seen, mut bytes] = [0; 3];
        for (numbers, path) in self.known.iter().filter_map(|&numbers| Some((numbers, self.path_of(numbers)?))) {
            if !loader.reads_every_tile && seen > 0 && (tried >= SAMPLED_TILES || bytes >= SAMPLED_BYTES) {
                break;
            }
            let Some(image) = self.read(&path).transpose() else { continue };
            tried += 1;
            let index = [0, 1].map(|axis| self.axes[axis].index_of(numbers[axis]));
            let visited = image.and_then(|image| {
                bytes += image.samples.bytes();
                visit(Tile { index, path: &path, image })
            });
            match visited {
                Ok(()) => seen += 1,
                Err(error) if loader.reads_every_tile => return Err(error),
                Err(error) => first_failure = first_failure.or(Some(error)),
            }
        }
        match first_failure {
            failure if seen == 0 => return Err(failure.unwrap_or_else(|| none_found(&self.names))),
            Some(failure) => loader.warn(key, failure.to_string()),
            None => {}
        }
        Ok(self.is_listed && seen == self.known.len())
    }

    /// Where the tiles on disk lie, given the area of the one at the origin.
    pub(super) fn areas(&self, home: Area) -> Vec<Area> {
        let area_of = |numbers: &[i64; 2]| {
            let index = DVec2::from([0, 1].map(|axis| self.axes[axis].index_of(numbers[axis]) as f64));
            Area::new(home.min + home.size() * index, home.size())
        };
        self.known.iter().filter(|_| self.is_listed).map(area_of).collect()
    }

    /// Records where the tiles lie, and the memory that they need. `read_together` is the most tiles that one point is
    /// read from.
    pub(super) fn record(&self, home: Area, tile_bytes: usize, read_together: usize, loader: &mut Loader<'_>) {
        loader.tile_memory.add_set(tile_bytes, self.known.len().clamp(1, read_together));
        loader.tile_areas.extend(self.areas(home));
    }

    /// The function with which a tiled heightmap or mask loads its tiles on the workers.
    pub(super) fn into_load_fn(
        self,
        convert: impl Fn(Image, &Path) -> Result<Raster> + Send + Sync + 'static,
    ) -> impl Fn([i64; 2]) -> Result<Option<Raster>, SourceError> + Send + Sync + 'static {
        move |index| {
            let Some(path) = self.path_of([0, 1].map(|axis| self.axes[axis].number_of(index[axis]))) else {
                return Ok(None);
            };
            let image = match (self.reader)(&path) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Err(SourceError::NotLoaded),
                read => self.decode(read, &path),
            };
            let raster = image.and_then(|image| image.map(|image| convert(image, &path)).transpose());
            raster.map_err(|error| SourceError::Failed(error.to_string()))
        }
    }
}
