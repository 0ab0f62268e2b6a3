//! What tiled heightmaps and masks share: finding, loading and caching the tile under each point.

use std::sync::Arc;

use glam::DVec2;

use super::error::SourceError;
use super::points::Points;
use super::raster::Raster;
use super::tile_cache::TileCache;
use crate::base::{Area, BATCH, Result};

/// Gives the tile with this index along X and Z, or `None` if it is missing.
type LoadTile = Box<dyn Fn([i64; 2]) -> Result<Option<Raster>, SourceError> + Send + Sync>;

/// Says which tile an error is about.
pub(super) fn in_tile<E: std::fmt::Display>(index: [i64; 2]) -> impl Fn(E) -> SourceError {
    move |error| SourceError::Failed(format!("tile {index:?}: {error}"))
}

/// A grid of images that are loaded on demand.
pub(super) struct TileSet {
    cache: TileCache,
    /// Tells its tiles from those of other sets in the cache.
    id: usize,
    /// The area of tile (0, 0).
    pub(super) home: Area,
    load: LoadTile,
}

impl TileSet {
    pub(super) fn new(cache: &TileCache, home: Area, load: LoadTile) -> Result<Self> {
        home.validate("size")?;
        Ok(Self { cache: cache.clone(), id: cache.new_set(), home, load })
    }

    /// The tile that a point lies in.
    pub(super) fn index_of(&self, point: DVec2) -> [i64; 2] {
        ((point - self.home.min) / self.home.size()).floor().as_i64vec2().into()
    }

    fn area_of(&self, [x, z]: [i64; 2]) -> Area {
        let index = DVec2::new(x as f64, z as f64);
        let origin = self.home.min;
        Area { min: origin + index * self.home.size(), max: origin + (index + 1.0) * self.home.size() }
    }

    /// A tile, or `None` if it is missing. Unless it is cached, `build` makes it and gives its size in bytes.
    pub(super) fn tile<T: Send + Sync + 'static>(
        &self,
        index: [i64; 2],
        build: impl FnOnce(Raster, Area) -> Result<(T, usize)>,
    ) -> Result<Option<Arc<T>>, SourceError> {
        self.cache.get((self.id, index), || {
            let Some(raster) = (self.load)(index)? else { return Ok(None) };
            build(raster, self.area_of(index)).map(Some).map_err(in_tile(index))
        })
    }

    /// Calls `visit` once for each tile that holds points, with those points and their places in the batch.
    pub(super) fn for_each_tile(
        &self,
        points: &Points<'_>,
        mut visit: impl FnMut([i64; 2], &Points<'_>, &[usize]) -> Result<(), SourceError>,
    ) -> Result<(), SourceError> {
        let mut places: [usize; BATCH] = std::array::from_fn(|place| place);
        let places = &mut places[..points.len()];

        // Most batches lie in one tile.
        let first = self.index_of(points.area().min);
        if first == self.index_of(points.area().max) {
            return visit(first, points, places);
        }

        // Sort the others by tile, and make a batch of each group.
        let mut tiles = [[0; 2]; BATCH];
        for (tile, point) in tiles.iter_mut().zip(points.iter()) {
            *tile = self.index_of(point);
        }
        places.sort_unstable_by_key(|&place| tiles[place]);
        let mut x = [0.0; BATCH];
        let mut z = [0.0; BATCH];
        for group in places.chunk_by(|&a, &b| tiles[a] == tiles[b]) {
            for (slot, &place) in group.iter().enumerate() {
                x[slot] = points.x()[place];
                z[slot] = points.z()[place];
            }
            let batch = Points::inside(points.area(), &x[..group.len()], &z[..group.len()], points.kernel);
            visit(tiles[group[0]], &batch, group)?;
        }
        Ok(())
    }
}
