use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DVec2;

use super::{
    Channel, Channels, Filter, Ground, GroundSamples, HEIGHT_LIMIT, Heightmap, ImageMask, Mask, Points, Raster,
    Sampling, SourceError, TileCache,
};
use crate::base::{Area, BATCH, Result, require};

type Loader = Box<dyn Fn([i64; 2]) -> Result<Option<Raster>, SourceError> + Send + Sync>;

fn in_tile<E: std::fmt::Display>(index: [i64; 2]) -> impl Fn(E) -> SourceError {
    move |error| SourceError::Failed(format!("tile {index:?}: {error}"))
}

/// A grid of images that are loaded on demand.
struct TileSet {
    cache: TileCache,
    id: usize,
    /// The area of tile (0, 0).
    home: Area,
    load: Loader,
}

impl TileSet {
    fn new(cache: &TileCache, home: Area, load: Loader) -> Result<Self> {
        home.validate("size")?;
        Ok(Self { cache: cache.clone(), id: cache.new_set(), home, load })
    }

    fn index_of(&self, point: DVec2) -> [i64; 2] {
        ((point - self.home.min) / self.home.size()).floor().as_i64vec2().into()
    }

    fn tile<T: Send + Sync + 'static>(
        &self,
        index: [i64; 2],
        build: impl FnOnce(Raster, Area) -> Result<(usize, T)>,
    ) -> Result<Option<Arc<T>>, SourceError> {
        self.cache.get((self.id, index), || {
            let Some(raster) = (self.load)(index)? else { return Ok(None) };
            let corner = DVec2::new(index[0] as f64, index[1] as f64);
            let [min, max] = [corner, corner + 1.0].map(|corner| self.home.min + corner * self.home.size());
            let (bytes, tile) = build(raster, Area { min, max }).map_err(in_tile(index))?;
            Ok(Some((tile, bytes)))
        })
    }

    /// Calls `visit` once for each tile that holds points, with those points and their places in the batch.
    fn split(
        &self,
        points: &Points<'_>,
        mut visit: impl FnMut([i64; 2], &Points<'_>, &[usize]) -> Result<(), SourceError>,
    ) -> Result<(), SourceError> {
        let mut order: [usize; BATCH] = std::array::from_fn(|index| index);
        let order = &mut order[..points.len()];
        let first = self.index_of(points.area().min);
        if first == self.index_of(points.area().max) {
            return visit(first, points, order);
        }
        let mut tiles = [[0; 2]; BATCH];
        tiles.iter_mut().zip(points.iter()).for_each(|(tile, point)| *tile = self.index_of(point));
        order.sort_unstable_by_key(|&index| tiles[index]);
        let (mut x, mut z) = ([0.0; BATCH], [0.0; BATCH]);
        for group in order.chunk_by(|&a, &b| tiles[a] == tiles[b]) {
            for (slot, &index) in group.iter().enumerate() {
                (x[slot], z[slot]) = (points.x()[index], points.z()[index]);
            }
            visit(tiles[group[0]], &Points::inside(points.area(), &x[..group.len()], &z, points.kernel), group)?;
        }
        Ok(())
    }
}

/// Ground from a grid of heightmaps, which may be larger than memory. Neighbours share their edge samples.
pub struct TiledHeightmap {
    tiles: TileSet,
    height_range: Option<[f32; 2]>,
}

impl TiledHeightmap {
    /// `home` is the area of tile (0, 0). `load` runs on the workers and gives `None` for a missing tile.
    ///
    /// `height_range` is as in [`Heightmap::new`]; without it, full scale is one metre. Float samples may
    /// overshoot it by a quarter.
    /// `cache` is the world's [`tiles`](crate::World::tiles).
    pub fn new(
        cache: &TileCache,
        home: Area,
        height_range: Option<[f32; 2]>,
        load: impl Fn([i64; 2]) -> Result<Option<Raster>, SourceError> + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self { tiles: TileSet::new(cache, home, Box::new(load))?, height_range })
    }
}

impl Ground for TiledHeightmap {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        self.tiles.split(points, |index, group, places| {
            let tile = self.tiles.tile(index, |raster, area| {
                let tile = Heightmap::new(raster, area, self.height_range.unwrap_or([0.0, 1.0]))?;
                let (found, promised) = (tile.extremes(), self.height_range());
                require(found[0] > found[1] || found.iter().all(|height| promised.contains(height)), "", || {
                    let [low, high] = found;
                    format!("its heights run from {low} to {high} m, far outside height_range; correct or remove that")
                })?;
                Ok((tile.bytes(), tile))
            })?;
            let Some(tile) = tile else { return Ok(()) };
            let mut found = GroundSamples::default();
            tile.sample(group, &mut found)?;
            for (slot, &place) in places.iter().enumerate() {
                if let Some((height, slope)) = found.get(slot) {
                    out.set(place, height, slope);
                }
            }
            Ok(())
        })
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        self.height_range.map_or(-HEIGHT_LIMIT..=HEIGHT_LIMIT, |[a, b]| {
            let overshoot = (a - b).abs() / 4.0;
            a.min(b) - overshoot..=a.max(b) + overshoot
        })
    }
}

/// A mask from a grid of images, which may be larger than memory. It is filtered across their borders.
pub struct TiledMask {
    tiles: TileSet,
    channels: Channels,
    sampling: Sampling,
}

impl TiledMask {
    /// `home` is the area of tile (0, 0). `load` runs on the workers and gives `None` for a missing tile.
    ///
    /// Flips apply inside each tile. `cache` is the world's [`tiles`](crate::World::tiles).
    pub fn new(
        cache: &TileCache,
        home: Area,
        channels: Channels,
        sampling: Sampling,
        load: impl Fn([i64; 2]) -> Result<Option<Raster>, SourceError> + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self { tiles: TileSet::new(cache, home, Box::new(load))?, channels, sampling })
    }

    fn tile(&self, index: [i64; 2]) -> Result<Option<Arc<ImageMask>>, SourceError> {
        self.tiles.tile(index, |raster, area| Ok((raster.bytes(), ImageMask::new(raster, area, self.sampling)?)))
    }

    /// Blends the four pixels around a point near its tile's border. `own` stands in for missing ones.
    fn across_border(&self, point: DVec2, pixel: DVec2, channel: Channel, own: f32) -> Result<f32, SourceError> {
        let along = (point - self.tiles.home.min) / pixel - 0.5;
        let (first, between) = (along.floor(), (along - along.floor()).as_vec2());
        let mut values = [own; 4];
        for (value, step) in values.iter_mut().zip([DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]) {
            let centre = self.tiles.home.min + (first + step + 0.5) * pixel;
            if let Some(tile) = self.tile(self.tiles.index_of(centre))? {
                let exact = ImageMask { filter: Filter::Nearest, ..ImageMask::clone(&tile) };
                let found = exact.sample(&Points::new(&[centre.x], &[centre.y]), channel, std::slice::from_mut(value));
                found.map_err(in_tile(self.tiles.index_of(centre)))?;
            }
        }
        let [a, b, c, d] = values;
        let (near, far) = (a + (b - a) * between.x, c + (d - c) * between.x);
        Ok(near + (far - near) * between.y)
    }
}

impl Mask for TiledMask {
    fn sample(&self, points: &Points<'_>, channel: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        out.fill(f32::NAN);
        self.tiles.split(points, |index, group, places| {
            let Some(tile) = self.tile(index)? else { return Ok(()) };
            let mut values = [0.0; BATCH];
            tile.sample(group, channel, &mut values).map_err(in_tile(index))?;
            let pixel = tile.grid.pitch.abs().recip();
            let interior = Area { min: tile.grid.area.min + pixel * 0.5, max: tile.grid.area.max - pixel * 0.5 };
            for ((&place, point), mut value) in places.iter().zip(group.iter()).zip(values) {
                if tile.filter == Filter::Linear && !interior.contains(point) {
                    value = self.across_border(point, pixel, channel, value)?;
                }
                if let Some(slot) = out.get_mut(place) {
                    *slot = value;
                }
            }
            Ok(())
        })
    }

    fn channels(&self) -> Channels {
        self.channels
    }
}
