//! A set of tiles on disk: one is read at once to learn what they are like, and the rest on demand.

use std::io;
use std::path::Path;

use glam::DVec2;

use super::loader::Loader;
use super::paths::{self, Reader};
use super::tile_names::TileNames;
use crate::base::{Area, Error, ErrorKind, Result};
use crate::source::{Raster, SourceError};

/// A reader that is not the disk cannot be listed, so tiles this many steps from the origin are tried too.
const PROBE_RADIUS: f64 = 2.0;

/// The files of a tiled heightmap or mask.
pub(super) struct TileFiles {
    names: TileNames,
    reader: Reader,
    /// The indices of those on disk, nearest the origin first.
    listed: Vec<[i64; 2]>,
}

impl TileFiles {
    /// Lists the tiles, and records them as sources of the world. `key` is the one that names them.
    pub(super) fn open(names: TileNames, key: &str, loader: &mut Loader<'_>) -> Result<Self> {
        let listed = names.list();
        for &index in &listed {
            let path = paths::on_disk(&names.path(index));
            if !path.exists() {
                let path = path.display();
                let message = format!("a tile that would be {path} is spelt another way; number tiles without padding");
                return Err(Error::new(ErrorKind::Io, message));
            }
            loader.sources.push(path);
        }
        loader.note(key, format!("{} tiles on disk, loaded on demand", listed.len()));
        Ok(Self { names, reader: loader.reader.clone(), listed })
    }

    /// The first tile that decodes. An earlier failure is a warning, and only if none decodes an error.
    pub(super) fn first_tile<T>(
        &self,
        key: &str,
        loader: &mut Loader<'_>,
        decode: impl Fn(&[u8], &Path) -> Result<T>,
    ) -> Result<T> {
        let near_origin = Area::around(DVec2::ZERO, PROBE_RADIUS).squares(1.0);
        let mut first_failure: Option<Error> = None;
        for index in self.listed.iter().copied().chain([[0, 0]]).chain(near_origin) {
            let path = self.names.path(index);
            match decode_tile((self.reader)(&path), &path, &decode) {
                Ok(Some(tile)) => {
                    if let Some(failure) = first_failure {
                        loader.warn(key, failure.to_string());
                    }
                    return Ok(tile);
                }
                Ok(None) => {}
                Err(error) => first_failure = first_failure.or(Some(error)),
            }
        }
        Err(first_failure.unwrap_or_else(|| {
            let example = self.names.path([0, 0]);
            let message =
                format!("no tile has a name like {}; check it, and number tiles without padding", example.display());
            Error::new(ErrorKind::Io, message)
        }))
    }

    /// Records where the tiles lie, given the area of tile (0, 0), and the memory that they need.
    ///
    /// `read_together` is the most tiles that one point is read from.
    pub(super) fn record(&self, home: Area, tile_bytes: usize, read_together: usize, loader: &mut Loader<'_>) {
        loader.tile_memory.add_set(tile_bytes, self.listed.len().clamp(1, read_together));
        for &[x, z] in &self.listed {
            let origin = home.min + home.size() * DVec2::new(x as f64, z as f64);
            loader.tile_areas.push(Area::new(origin, home.size()));
        }
    }

    /// The function with which a tiled heightmap or mask loads its tiles on the workers.
    pub(super) fn into_load_fn(
        self,
        decode: impl Fn(&[u8], &Path) -> Result<Raster> + Send + Sync + 'static,
    ) -> impl Fn([i64; 2]) -> Result<Option<Raster>, SourceError> + Send + Sync + 'static {
        move |index| {
            let path = self.names.path(index);
            match (self.reader)(&path) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => Err(SourceError::NotLoaded),
                read => decode_tile(read, &path, &decode).map_err(|error| SourceError::Failed(error.to_string())),
            }
        }
    }
}

/// `None` if there is no such file.
fn decode_tile<T>(
    read: io::Result<Vec<u8>>,
    path: &Path,
    decode: impl Fn(&[u8], &Path) -> Result<T>,
) -> Result<Option<T>> {
    match read {
        Ok(bytes) => decode(&bytes, path).map(Some),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(paths::unreadable(path, &error)),
    }
}
