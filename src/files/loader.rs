//! What the parts of a world file share while it is read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::mesh;
use super::paths::{self, Reader, TileNames};
use crate::base::{Area, Error, ErrorKind, Result, require};
use crate::field::StreamSettings;
use crate::source::{Mesh, Raster, TileCache};

/// Something worth saying about a file that loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// The key that it is about, such as `terrain.heightmap`.
    pub key: String,
    /// That key's line in the world file.
    pub line: Option<usize>,
    /// What there is to say.
    pub message: String,
}

impl std::fmt::Display for Remark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.line.map_or(Ok(()), |line| write!(f, "line {line}: "))?;
        write!(f, "{}: {}", self.key, self.message)
    }
}

pub(super) struct Loader<'a> {
    file: &'a Path,
    pub(super) reader: Reader,
    pub(super) seed: u64,
    pub(super) tiles: TileCache,
    /// The terrain's area, or that of its tile (0, 0) if it has `true`.
    pub(super) terrain: Option<(Area, bool)>,
    /// So that layers which name one image share its memory.
    pub(super) rasters: FxHashMap<PathBuf, Arc<Raster>>,
    pub(super) warnings: Vec<Remark>,
    pub(super) notes: Vec<Remark>,
    pub(super) sources: Vec<PathBuf>,
    pub(super) tile_areas: Vec<Area>,
    pub(super) bytes: usize,
    /// What the tiles at one spot take: anywhere, and where four meet.
    tile_bytes: [usize; 2],
}

impl<'a> Loader<'a> {
    pub(super) fn new(file: &'a Path, reader: Reader) -> Self {
        Self {
            file,
            reader,
            seed: 0,
            tiles: TileCache::default(),
            terrain: None,
            rasters: FxHashMap::default(),
            warnings: Vec::new(),
            notes: Vec::new(),
            sources: Vec::new(),
            tile_areas: Vec::new(),
            bytes: 0,
            tile_bytes: [0; 2],
        }
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        paths::beside(self.file, name)
    }

    pub(super) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.sources.push(paths::on_disk(path));
        (self.reader)(path).map_err(|error| paths::unreadable(path, &error))
    }

    pub(super) fn warn(&mut self, key: &str, message: String) {
        self.warnings.push(Remark { key: key.into(), line: None, message });
    }

    pub(super) fn note(&mut self, key: &str, message: String) {
        self.notes.push(Remark { key: key.into(), line: None, message });
    }

    /// The first tile that decodes, to learn what the set is like. Only if none does is that an error.
    pub(super) fn first_tile<T>(
        &mut self,
        names: &TileNames,
        key: &str,
        decode: impl Fn(&[u8], &Path) -> Result<T>,
    ) -> Result<T> {
        let mut failure = None;
        let listed = names.listed();
        for path in listed.iter().map(|&index| paths::on_disk(&names.path(index))) {
            if !path.exists() {
                let message = format!(
                    "a tile that would be {} is spelt another way; number tiles without padding",
                    path.display()
                );
                return Err(Error::new(ErrorKind::Io, message));
            }
            self.sources.push(path);
        }
        self.note(key, format!("{} tiles on disk, loaded on demand", listed.len()));
        // A reader that is not the disk cannot be listed, so the tiles around the origin are tried too.
        for index in listed.into_iter().chain([[0, 0]]).chain(Area::around([0.0; 2], 2.0).squares(1.0)) {
            match names
                .read(index, &self.reader)
                .and_then(|bytes| bytes.map(|bytes| decode(&bytes, &names.path(index))).transpose())
            {
                Ok(Some(tile)) => {
                    failure.iter().for_each(|error: &Error| self.warn(key, error.to_string()));
                    return Ok(tile);
                }
                Ok(None) => {}
                Err(error) => _ = failure.get_or_insert(error),
            }
        }
        failure.map_or(Ok(()), Err)?;
        let example = names.path([0, 0]);
        Err(Error::new(
            ErrorKind::Io,
            format!("no tile has a name like {}; check it, and number tiles without padding", example.display()),
        ))
    }

    /// Records where a set's tiles lie, given the area of tile (0, 0), and what one takes.
    ///
    /// A `blended` set is read across its borders, and so needs four tiles at a corner.
    pub(super) fn place_tiles(&mut self, names: &TileNames, home: Area, bytes: usize, blended: bool) {
        let listed = names.listed();
        self.tile_bytes[0] += TileCache::cost(bytes);
        self.tile_bytes[1] += TileCache::cost(bytes) * listed.len().clamp(1, if blended { 4 } else { 1 });
        let area_of =
            |[x, z]: [i64; 2]| Area::new(home.min + home.size() * glam::DVec2::new(x as f64, z as f64), home.size());
        self.tile_areas.extend(listed.into_iter().map(area_of));
    }

    /// Tiles that are needed together and do not fit together would be decoded again and again.
    pub(super) fn fit_tiles(&mut self, settings: &StreamSettings) -> Result<()> {
        const KEY: &str = "stream.memory_mb";
        let ([anywhere, at_corners], room) = (self.tile_bytes, settings.tile_bytes());
        let cure = format!("raise it to {} or more, or use smaller tiles", (2 * at_corners).div_ceil(1 << 20));
        require(anywhere <= room, KEY, || format!("half of it does not hold one tile of each set; {cure}"))?;
        if at_corners > room {
            self.warn(
                KEY,
                format!("half of it does not hold the tiles that meet at a corner, which will be slow; {cure}"),
            );
        }
        self.tiles.set_limit(room);
        Ok(())
    }

    /// Reads a mesh, and warns if it looks as if it was exported with Z up.
    pub(super) fn mesh(&mut self, name: &str, key: &str) -> Result<Mesh> {
        let path = self.path(name);
        let mesh = mesh::read(&path, &mut |path| self.read(path))?;
        let (low, high) = mesh
            .corners()
            .flatten()
            .fold((glam::DVec3::MAX, glam::DVec3::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let (size, facing) =
            (high - low, mesh.corners().map(|[a, b, c]| (b - a).cross(c - a).abs()).sum::<glam::DVec3>());
        self.note(
            key,
            format!("{name}: {} triangles, {:.2} × {:.2} × {:.2} m", mesh.triangles().len(), size.x, size.y, size.z),
        );
        if facing.z > 2.0 * facing.y.max(facing.x) && size.y > 2.0 * size.z {
            self.warn(key, format!("{name} stands upright, as if Z were up; export it with Y up"));
        }
        Ok(mesh)
    }
}
