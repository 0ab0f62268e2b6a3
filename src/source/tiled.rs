//! Ground and masks from grids of images that are loaded on demand.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DVec2;

use super::corners::bilinear;
use super::error::SourceError;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::heightmap::Heightmap;
use super::image_mask::{Filter, ImageMask, Sampling};
use super::mask::{Channel, Channels, Mask};
use super::points::Points;
use super::raster::Raster;
use super::tile_cache::TileCache;
use super::tile_set::{TileSet, in_tile};
use crate::base::{Area, BATCH, Result, require};

/// The share of a `height_range` by which float tiles may pass either of its ends.
const OVERSHOOT: f32 = 0.25;

/// Ground from a grid of heightmaps, which may be larger than memory. Neighbours share their edge samples,
/// unless it is [told otherwise](Self::without_shared_edges).
pub struct TiledHeightmap {
    tiles: TileSet,
    height_range: Option<[f32; 2]>,
    shares_edges: bool,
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
        Ok(Self { tiles: TileSet::new(cache, home, Box::new(load))?, height_range, shares_edges: true })
    }

    /// For tiles that are cut from one image with no sample repeated. Each then ends a step short of its far edges, and
    /// the ground in between blends into the next one.
    #[must_use]
    pub fn without_shared_edges(self) -> Self {
        Self { shares_edges: false, ..self }
    }

    /// The height and slopes at a point past the last samples of its tile. Those stand in for a missing neighbour's.
    fn across_border(&self, own: &Heightmap, point: DVec2) -> Result<Option<(f32, [f32; 2])>, SourceError> {
        let height_near =
            |tile: &Heightmap, place: DVec2| tile.height_at(place.clamp(tile.bounds().min, tile.bounds().max));
        let spacing = own.spacing();
        let in_steps = (point - own.bounds().min) / spacing;
        let mut corners = [0.0; 4];
        for (corner, step) in corners.iter_mut().zip([DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]) {
            let place = own.bounds().min + (in_steps.floor() + step) * spacing;
            let holder = self.tile(self.tiles.index_of(place + spacing * 0.5))?;
            let Some(height) = height_near(holder.as_deref().unwrap_or(own), place)? else { return Ok(None) };
            *corner = height;
        }
        let [u, v] = in_steps.fract_gl().as_vec2().to_array();
        let rise_x = bilinear(corners, 1.0, v) - bilinear(corners, 0.0, v);
        let rise_z = bilinear(corners, u, 1.0) - bilinear(corners, u, 0.0);
        Ok(Some((bilinear(corners, u, v), [rise_x / spacing.x as f32, rise_z / spacing.y as f32])))
    }

    /// Streaming relies on the range that was promised before any tile was loaded.
    pub(crate) fn check_tile(tile: &Heightmap, height_range: Option<[f32; 2]>) -> Result<()> {
        let Some([low, high]) = tile.height_extremes() else { return Ok(()) };
        let promised = promised_heights(height_range);
        require(promised.contains(&low) && promised.contains(&high), "", || {
            format!("its heights run from {low} to {high} m, far outside height_range; correct or remove that")
        })
    }

    fn tile(&self, index: [i64; 2]) -> Result<Option<Arc<Heightmap>>, SourceError> {
        self.tiles.tile(index, |raster, mut area| {
            if !self.shares_edges {
                area.max -= area.size() / DVec2::from(raster.size().map(|samples| samples as f64));
            }
            let tile = Heightmap::new(raster, area, self.height_range.unwrap_or(Heightmap::METRES))?;
            Self::check_tile(&tile, self.height_range)?;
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
            for (slot, (&place, point)) in places.iter().zip(group.iter()).enumerate() {
                let is_in_gap = !self.shares_edges && !point.cmple(tile.bounds().max).all();
                let sample = if is_in_gap { self.across_border(&tile, point)? } else { found.get(slot) };
                if let Some((height, slope)) = sample {
                    out.set(place, height, slope);
                }
            }
            Ok(())
        })
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        promised_heights(self.height_range)
    }
}

/// The heights that tiles with this `height_range` have to stay between.
fn promised_heights(height_range: Option<[f32; 2]>) -> RangeInclusive<f32> {
    height_range.map_or(-HEIGHT_LIMIT..=HEIGHT_LIMIT, |[a, b]| {
        let overshoot = (a - b).abs() * OVERSHOOT;
        (a.min(b) - overshoot).max(-HEIGHT_LIMIT)..=(a.max(b) + overshoot).min(HEIGHT_LIMIT)
    })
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
                if tile.filter == Filter::Linear && !self.sampling.shared_edges && !interior.contains(point) {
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
