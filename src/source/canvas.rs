//! A picture on the ground that is endless, and holds only the tiles that have been painted.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{DVec2, I64Vec2, Vec4};
use rustc_hash::FxHashMap;

use crate::base::{Area, Check, Result, WORLD_EDGE, require};

const EDGE: i64 = Canvas::TILE_PIXELS as i64;
const OPAQUE: f32 = u8::MAX as f32;

/// The pixels of one tile of a [`Canvas`], row by row from the least Z. Each is red, green, blue and a plain alpha.
pub type CanvasTile = [[u8; 4]; Canvas::TILE_PIXELS * Canvas::TILE_PIXELS];

/// An endless picture that is transparent wherever it has no tile. Clones share their tiles.
///
/// Tile `[0, 0]` has its least corner at the origin. Pixels are blended linearly, across the tiles' borders too.
#[derive(Clone)]
pub struct Canvas {
    pixel_size: f64,
    tiles: Arc<FxHashMap<[i64; 2], Arc<CanvasTile>>>,
}

impl Canvas {
    pub(crate) const PIXEL_SIZES: RangeInclusive<f64> = 0.01..=100.0;
    /// The pixels along a tile's edge.
    pub const TILE_PIXELS: usize = 128;

    /// A blank one, whose pixels are so many metres wide.
    pub fn new(pixel_size: f64) -> Result<Self> {
        pixel_size.within("pixel_size", Self::PIXEL_SIZES)?;
        Ok(Self { pixel_size, tiles: Arc::default() })
    }

    /// A pixel's edge, in metres.
    pub fn pixel_size(&self) -> f64 {
        self.pixel_size
    }

    /// Whether it has no tile.
    pub fn is_blank(&self) -> bool {
        self.tiles.is_empty()
    }

    /// Its tiles, each with its index along X and Z, in no order.
    pub fn tiles(&self) -> impl Iterator<Item = ([i64; 2], &Arc<CanvasTile>)> {
        self.tiles.iter().map(|(&index, tile)| (index, tile))
    }

    /// The tile with this index, if it has one.
    pub fn tile(&self, index: [i64; 2]) -> Option<&Arc<CanvasTile>> {
        self.tiles.get(&index)
    }

    /// Puts a tile in. One that is transparent all over is taken out instead.
    pub fn set_tile(&mut self, index: [i64; 2], tile: Arc<CanvasTile>) -> Result<()> {
        let furthest = WORLD_EDGE / (self.pixel_size * EDGE as f64) + 1.0;
        require(index.iter().all(|&along| (along as f64).abs() <= furthest), "tile", || {
            format!("{index:?} is past the world's edge; use numbers within ±{furthest:.0}")
        })?;
        let tiles = Arc::make_mut(&mut self.tiles);
        if tile.iter().all(|&[_, _, _, alpha]| alpha == 0) {
            tiles.remove(&index);
        } else {
            tiles.insert(index, tile);
        }
        Ok(())
    }

    /// An area outside which it is transparent.
    pub fn bounds(&self) -> Area {
        let areas = self.tiles.keys().map(|&index| self.reach_of(index, I64Vec2::ZERO, I64Vec2::splat(EDGE - 1)));
        areas.fold(Area::NOWHERE, |all, area| all.union(area))
    }

    /// The ground on which a rectangle of a tile's pixels shows: as far as the centres of the next ones.
    fn reach_of(&self, index: [i64; 2], first: I64Vec2, last: I64Vec2) -> Area {
        let centre_of = |pixel: I64Vec2| ((I64Vec2::from(index) * EDGE + pixel).as_dvec2() + 0.5) * self.pixel_size;
        Area { min: centre_of(first - 1), max: centre_of(last + 1) }
    }

    /// The colour at a point, multiplied by its alpha, and that alpha. All four run from 0 to 1.
    pub(crate) fn at(&self, point: DVec2) -> Vec4 {
        let in_pixels = point / self.pixel_size - 0.5;
        let first = in_pixels.floor();
        let between = (in_pixels - first).as_vec2();
        let first = first.as_i64vec2();
        let steps = [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE];

        // Nearly always, all four pixels are in one tile.
        let tile_of = |pixel: I64Vec2| self.tile(pixel.div_euclid(I64Vec2::splat(EDGE)).into());
        let is_inside_one = first.rem_euclid(I64Vec2::splat(EDGE)).max_element() < EDGE - 1;
        let own = tile_of(first);
        if is_inside_one && own.is_none() {
            return Vec4::ZERO;
        }
        let [a, b, c, d] = steps.map(|step| {
            let pixel = first.saturating_add(step);
            let tile = if is_inside_one { own } else { tile_of(pixel) };
            let I64Vec2 { x: column, y: row } = pixel.rem_euclid(I64Vec2::splat(EDGE));
            tile.map_or(Vec4::ZERO, |tile| premultiplied(tile[(row * EDGE + column) as usize]))
        });
        // In this form, four equal pixels give exactly their value.
        let near = a + (b - a) * between.x;
        let far = c + (d - c) * between.x;
        near + (far - near) * between.y
    }

    /// Areas that hold all that is painted: one for each tile.
    pub(crate) fn painted_areas(&self) -> Vec<Area> {
        self.differences(&Self { tiles: Arc::default(), ..*self })
    }

    /// Areas that hold all the ground on which the two differ: one for each tile that does.
    pub(crate) fn differences(&self, other: &Self) -> Vec<Area> {
        if self.pixel_size != other.pixel_size {
            return [self.painted_areas(), other.painted_areas()].concat();
        }
        if Arc::ptr_eq(&self.tiles, &other.tiles) {
            return Vec::new();
        }
        let only_in_other = other.tiles.keys().filter(|index| !self.tiles.contains_key(*index));
        let differences = self.tiles.keys().chain(only_in_other).filter_map(|&index| {
            let [first, last] = differing_pixels(self.tile(index), other.tile(index))?;
            Some(self.reach_of(index, first, last))
        });
        differences.collect()
    }
}

fn premultiplied(pixel: [u8; 4]) -> Vec4 {
    let shares = Vec4::from(pixel.map(f32::from)) / OPAQUE;
    shares.with_w(1.0) * shares.w
}

/// The least and the greatest corner of the rectangle in which two tiles differ; `None` if they are alike.
fn differing_pixels(one: Option<&Arc<CanvasTile>>, other: Option<&Arc<CanvasTile>>) -> Option<[I64Vec2; 2]> {
    static BLANK: CanvasTile = [[0; 4]; _];
    let [one, other] = [one, other].map(|tile| tile.map_or(&BLANK, |tile| &**tile));
    if std::ptr::eq(one, other) || one == other {
        return None;
    }
    let places = (0..).zip(one.iter().zip(other)).filter(|(_, (a, b))| a != b);
    let corners = places.map(|(place, _)| [I64Vec2::new(place % EDGE, place / EDGE); 2]);
    corners.reduce(|[first, last], [pixel, _]| [first.min(pixel), last.max(pixel)])
}

impl std::fmt::Debug for Canvas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Canvas").field("pixel_size", &self.pixel_size).field("tiles", &self.tiles.len()).finish()
    }
}
