//! A set of tiles on disk: a few are read at once to learn what they are like, and the rest on demand.
//!
//! A tile's *numbers* are those in its name. Its *index* is its place in the world, counted from the one at `origin`.

mod names;
mod seams;

use std::io;
use std::path::{Path, PathBuf};

use glam::DVec2;
use names::Numbers;
pub(super) use names::TileNames;
use rustc_hash::FxHashMap;
pub(super) use seams::Seams;

use super::image::{Decoding, Image};
use super::loader::Loader;
use super::paths::{self, Reader};
use super::table::Table;
use crate::base::{Area, Error, ErrorKind, Result, require};
use crate::source::{Raster, SourceError};

/// A reader that is not the disk cannot be listed, so tiles this many steps from the origin are tried too, and the
/// first two with these paddings.
const PROBE_RADIUS: f64 = 2.0;
const PROBED_PADDINGS: [usize; 3] = [2, 3, 4];
/// Such a reader is asked for no more tiles than this in search of the last of a row.
const MOST_PROBED_IN_ROW: i64 = 1024;
/// Loading looks at tiles until they come to this many bytes, or this many tiles. A check looks at all.
const SAMPLED_BYTES: usize = 8 << 20;
const SAMPLED_TILES: usize = 16;

/// The keys that say how tiles are numbered.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Numbering {
    first: Option<[i32; 2]>,
    /// Along X and along Z.
    reversed: [bool; 2],
}

impl Numbering {
    pub(super) const KEYS: [&str; 3] = ["first_tile", "reverse_tile_x", "reverse_tile_z"];

    pub(super) fn read(table: &mut Table<'_>) -> Result<Self> {
        let reversed = [table.get("reverse_tile_x")?, table.get("reverse_tile_z")?].map(Option::unwrap_or_default);
        Ok(Self { first: table.get("first_tile")?, reversed })
    }

    /// Those of its keys that change anything.
    pub(super) fn keys_in_use(&self) -> impl Iterator<Item = &'static str> {
        let in_use = [self.first.is_some_and(|first| first != [0; 2]), self.reversed[0], self.reversed[1]];
        Self::KEYS.into_iter().zip(in_use).filter_map(|(key, is_used)| is_used.then_some(key))
    }
}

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
    pub(super) numbering: Numbering,
    /// The numbers of those on disk, nearest the origin first; or else of those that a probe found.
    known: Vec<[i64; 2]>,
    is_listed: bool,
    /// That of each of those, and of any other.
    paddings: FxHashMap<[i64; 2], [usize; 2]>,
    usual_padding: [usize; 2],
    /// The sum of the least and the greatest number along each axis, which reversing mirrors them in.
    mirror: [i64; 2],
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
        let listed = names.list();
        loader.sources.extend(listed.iter().filter_map(|&tile| names.path(tile)).map(|path| paths::on_disk(&path)));
        loader.note(key, format!("{} tiles on disk, loaded on demand", listed.len()));
        let is_listed = !listed.is_empty();
        let found = if is_listed { listed } else { probe(&names, &decoding, &loader.reader)? };
        let along = |axis: usize| found.iter().map(move |tile| tile.values[axis]);
        let [least, greatest] =
            [i64::min, i64::max].map(|pick| [0, 1].map(|axis| along(axis).reduce(pick).unwrap_or(0)));
        let mut files = Self {
            names,
            reader: loader.reader.clone(),
            decoding,
            numbering,
            known: found.iter().map(|tile| tile.values).collect(),
            is_listed,
            paddings: found.iter().map(|tile| (tile.values, tile.padding)).collect(),
            usual_padding: [0, 1].map(|axis| found.iter().map(|tile| tile.padding[axis]).max().unwrap_or(0)),
            mirror: [0, 1].map(|axis| least[axis] + greatest[axis]),
        };
        for axis in (0..2).filter(|&axis| numbering.reversed[axis] && !is_listed) {
            let sound = found[found.len() - 1].values;
            files.mirror[axis] =
                2 * sound[axis] + files.tiles_beyond(sound, axis, 1) - files.tiles_beyond(sound, axis, -1);
        }
        if least == [1, 1] && numbering.first.is_none() {
            let message = "the tiles are numbered from 1, so they begin a tile away from origin; set first_tile = [1, 1], \
                           or [0, 0] if that is meant";
            loader.warn(key, message.into());
        }
        files.settle_raw_layout();
        Ok(files)
    }

    /// How many tiles follow one along an axis, without a gap.
    fn tiles_beyond(&self, numbers: [i64; 2], axis: usize, direction: i64) -> i64 {
        let is_there = |steps: &i64| {
            let mut other = numbers;
            other[axis] += steps * direction;
            self.path_of(other).is_some_and(|path| (self.reader)(&path).is_ok())
        };
        (1..=MOST_PROBED_IN_ROW).take_while(is_there).count() as i64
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

    fn first(&self, axis: usize) -> i64 {
        self.numbering.first.map_or(0, |first| first[axis].into())
    }

    fn mirrored(&self, number: i64, axis: usize) -> i64 {
        if self.numbering.reversed[axis] { self.mirror[axis].saturating_sub(number) } else { number }
    }

    fn index_of(&self, numbers: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|axis| self.mirrored(numbers[axis], axis) - self.first(axis))
    }

    fn numbers_of(&self, index: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|axis| self.mirrored(index[axis].saturating_add(self.first(axis)), axis))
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
        let [mut seen, mut bytes] = [0; 2];
        for (numbers, path) in self.known.iter().filter_map(|&numbers| Some((numbers, self.path_of(numbers)?))) {
            if !loader.reads_every_tile && (seen >= SAMPLED_TILES || bytes >= SAMPLED_BYTES) {
                break;
            }
            let Some(image) = self.read(&path).transpose() else { continue };
            let visited = image.and_then(|image| {
                let size = image.samples.bytes();
                visit(Tile { index: self.index_of(numbers), path: &path, image }).map(|()| size)
            });
            match visited {
                Ok(size) => {
                    seen += 1;
                    bytes += size;
                }
                Err(error) if loader.reads_every_tile => return Err(error),
                Err(error) if seen == 0 => first_failure = first_failure.or(Some(error)),
                Err(_) => {}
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
        let indices = self.known.iter().filter(|_| self.is_listed).map(|&numbers| self.index_of(numbers));
        indices.map(|[x, z]| Area::new(home.min + home.size() * DVec2::new(x as f64, z as f64), home.size())).collect()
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
            let Some(path) = self.path_of(self.numbers_of(index)) else { return Ok(None) };
            let image = match (self.reader)(&path) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Err(SourceError::NotLoaded),
                read => self.decode(read, &path),
            };
            let raster = image.and_then(|image| image.map(|image| convert(image, &path)).transpose());
            raster.map_err(|error| SourceError::Failed(error.to_string()))
        }
    }
}

/// The first tiles of a set that cannot be listed, up to one that is sound.
fn probe(names: &TileNames, decoding: &Decoding, reader: &Reader) -> Result<Vec<Numbers>> {
    const FIRST_TWO: [[i64; 2]; 2] = [[0, 0], [1, 1]];
    let others = Area::around(DVec2::ZERO, PROBE_RADIUS).squares(1.0).filter(|values| !FIRST_TWO.contains(values));
    let near_origin = FIRST_TWO.into_iter().chain(others);
    let plain = near_origin.map(|values| Numbers { values, padding: [0; 2] });
    let padded =
        PROBED_PADDINGS.into_iter().flat_map(|digits| FIRST_TWO.map(|values| Numbers { values, padding: [digits; 2] }));
    let mut found = Vec::new();
    for (numbers, path) in plain.chain(padded).filter_map(|numbers| Some((numbers, names.path(numbers)?))) {
        let read = reader(&path);
        if !read.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
            found.push(numbers);
        }
        if read.is_ok_and(|bytes| decoding.decode(&bytes, &path).is_ok()) {
            break;
        }
    }
    if found.is_empty() { Err(none_found(names)) } else { Ok(found) }
}

fn none_found(names: &TileNames) -> Error {
    let example = names.path(Numbers { values: [0; 2], padding: [0; 2] }).unwrap_or_default();
    Error::new(ErrorKind::Io, format!("no tile has a name like {}; check it", example.display()))
}
