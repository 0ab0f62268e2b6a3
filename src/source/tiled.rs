//! Ground and masks from grids of images that are loaded on demand.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DVec2;

use super::corners::bilinear;
use super::error::SourceError;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::heightmap::{Extremes, Heightmap};
use super::image_mask::{Filter, ImageMask, Sampling};
use super::mask::{Channel, Channels, Mask};
use super::points::Points;
use super::raster::Raster;
use super::tile_cache::TileCache;
use super::tile_set::{TileSet, in_tile};
use crate::base::{Area, BATCH, Result, require};

/// The share of a `height_range` by which float tiles may pass either of its ends.
const OVERSHOOT: f32 = 0.25;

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

    fn tile(&self, index: [i64; 2]) -> Result<Option<Arc<Heightmap>>, SourceError> {
        self.tiles.tile(index, |raster, area| {
            let tile = Heightmap::new(raster, area, self.height_range.unwrap_or(Heightmap::METRES))?;
            // Streaming relies on the range that was promised before any tile was loaded.
            let promised = self.height_range();
            let found @ Extremes { low, high } = tile.extremes();
            require(found.is_empty() || (promised.contains(&low) && promised.contains(&high)), "", || {
                format!("its heights run from {low} to {high} m, far outside height_range; correct or remove that")
            })?;
            let bytes = tile.bytes();
            Ok((tile, bytes))
        })
    }
}

impl Ground for TiledHeightmap {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        self.tiles.for_each_tile(points, |index, group, places| {
            let Some(tile) = self.tile(index)? else { return Ok(()) };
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
            let overshoot = (a - b).abs() * OVERSHOOT;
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
        self.tiles.tile(index, |raster, area| {
            let bytes = raster.bytes();
            Ok((ImageMask::new(raster, area, self.sampling)?, bytes))
        })
    }

    /// Blends the four pixels around a point near its tile's border. `own` stands in for missing ones.
    fn across_border(&self, point: DVec2, pixel_size: DVec2, channel: Channel, own: f32) -> Result<f32, SourceError> {
        let origin = self.tiles.home.min;
        let in_pixels = (point - origin) / pixel_size - 0.5;
        let first_pixel = in_pixels.floor();
        let mut values = [own; 4];
        for (value, step) in values.iter_mut().zip([DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]) {
            let centre = origin + (first_pixel + step + 0.5) * pixel_size;
            let index = self.tiles.index_of(centre);
            if let Some(tile) = self.tile(index)? {
                let unfiltered = ImageMask { filter: Filter::Nearest, ..ImageMask::clone(&tile) };
                let out = std::slice::from_mut(value);
                unfiltered.sample(&Points::new(&[centre.x], &[centre.y]), channel, out).map_err(in_tile(index))?;
            }
        }
        let between = (in_pixels - first_pixel).as_vec2();
        Ok(bilinear(values, between.x, between.y))
    }
}

impl Mask for TiledMask {
    fn sample(&self, points: &Points<'_>, channel: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        out.fill(f32::NAN);
        self.tiles.for_each_tile(points, |index, group, places| {
            let Some(tile) = self.tile(index)? else { return Ok(()) };
            let mut values = [0.0; BATCH];
            tile.sample(group, channel, &mut values).map_err(in_tile(index))?;
            // Within half a pixel of the border, a blend needs pixels of the next tile.
            let pixel_size = tile.grid.spacing();
            let interior =
                Area { min: tile.grid.area.min + pixel_size * 0.5, max: tile.grid.area.max - pixel_size * 0.5 };
            for ((&place, point), mut value) in places.iter().zip(group.iter()).zip(values) {
                if tile.filter == Filter::Linear && !interior.contains(point) {
                    value = self.across_border(point, pixel_size, channel, value)?;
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
