//! Any noise of the `noise` crate, made quick enough to ask for every blade.
//!
//! The noise is evaluated only at the *nodes* of a square lattice. A point's value is a quadratic B-spline of the nine
//! nodes around it, so it has a slope everywhere and stays within their range.

use std::ops::RangeInclusive;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use glam::{DVec2, I64Vec2, UVec2};
use noise::NoiseFn;

use super::error::SourceError;
use super::points::Points;
use super::tile_cache::TileCache;
use crate::base::{Area, Check, Lanes, Result, WORLD_EDGE, floor_with_fraction, padded, require};

const SPACINGS: RangeInclusive<f64> = 0.001..=1e7;
/// The nodes along the edge of a point's neighbourhood.
const SUPPORT: usize = 3;
/// A tile holds every neighbourhood that begins in a square of this many nodes.
const TILE_CELLS: usize = 32;
const TILE_NODES: usize = TILE_CELLS + SUPPORT - 1;
/// A batch that spans more tiles than this along an axis is too sparse to pay for filling them.
const MOST_TILES_ACROSS: usize = 8;
const CACHE_BYTES: usize = 4 << 20;

type Tile = [[f32; TILE_NODES]; TILE_NODES];
type MakeNoise = dyn Fn() -> Box<dyn NoiseFn<f64, 2>> + Send + Sync;

/// A [`noise::NoiseFn`] of X and Z in metres, for a [`NoiseGround`](super::NoiseGround) or a
/// [`NoiseMask`](super::NoiseMask).
///
/// It is sampled on a lattice and smoothed between, and up to 4 MB of the samples are kept. Clones share those.
///
/// ```
/// use sward::noise::{Fbm, MultiFractal, OpenSimplex};
/// use sward::source::{NoiseGround, NoiseLattice};
///
/// let dunes = NoiseLattice::new(2.0, || Fbm::<OpenSimplex>::new(7).set_octaves(3).set_frequency(1.0 / 80.0))?;
/// let ground = NoiseGround::from_lattice(dunes, 12.0)?;
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Clone)]
pub struct NoiseLattice {
    /// A panic in it leaves nothing half changed here.
    make: Arc<AssertUnwindSafe<Box<MakeNoise>>>,
    spacing: f64,
    range: Option<RangeInclusive<f32>>,
    tiles: TileCache,
}

/// The value at each point of a batch, and its rise per metre.
#[derive(Default)]
pub(super) struct NoiseSamples {
    pub(super) value: Lanes<f32>,
    pub(super) slope_x: Lanes<f32>,
    pub(super) slope_z: Lanes<f32>,
}

/// Where the points of a batch lie along one axis.
#[derive(Default)]
struct Axis {
    /// The first node of each neighbourhood, modulo 2³².
    first: Lanes<u32>,
    /// From 0 to 1 as the point moves on toward the next neighbourhood.
    between: Lanes<f32>,
}

/// The nodes around each point, by row and column.
type Neighbourhoods = [[Lanes<f32>; SUPPORT]; SUPPORT];

impl NoiseLattice {
    /// Samples the noise that `make` builds at every `spacing` metres. Detail under about four times that is lost.
    ///
    /// It takes a function because some noises cannot be shared between threads. That is called often, on the
    /// workers, and has to build the same noise each time.
    pub fn new<N: NoiseFn<f64, 2> + 'static>(
        spacing: f64,
        make: impl Fn() -> N + Send + Sync + 'static,
    ) -> Result<Self> {
        spacing.within("spacing", SPACINGS)?;
        let tiles = TileCache::with_limit(CACHE_BYTES);
        let make: Box<MakeNoise> = Box::new(move || Box::new(make()));
        Ok(Self { make: Arc::new(AssertUnwindSafe(make)), spacing, range: None, tiles })
    }

    /// Clamps the noise. A ground that knows its range loads less for a camera high above it.
    pub fn with_range(self, range: RangeInclusive<f32>) -> Result<Self> {
        let is_sound = range.start().is_finite() && range.end().is_finite() && !range.is_empty();
        require(is_sound, "range", || format!("{range:?} cannot be used; give two finite numbers, the least first"))?;
        Ok(Self { range: Some(range), tiles: TileCache::with_limit(CACHE_BYTES), ..self })
    }

    pub(super) fn range(&self) -> Option<&RangeInclusive<f32>> {
        self.range.as_ref()
    }

    /// A point that is outside the world, or no number, gets NaN.
    pub(super) fn sample(&self, points: &Points<'_>) -> Result<NoiseSamples, SourceError> {
        let mut axes = [Axis::default(), Axis::default()];
        let mut nodes = Neighbourhoods::default();
        points.kernel.run(
            #[inline(always)]
            || {
                self.locate(points.x(), &mut axes[0]);
                self.locate(points.z(), &mut axes[1]);
            },
        );
        match self.first_tile_of(points.area()) {
            Some(first_tile) => self.gather_from_tiles(first_tile, &axes, points.len(), &mut nodes)?,
            None => self.gather_one_by_one(points, &axes, &mut nodes),
        }
        let mut samples = NoiseSamples::default();
        points.kernel.run(
            #[inline(always)]
            || self.interpolate(&axes, &nodes, points.len(), &mut samples),
        );
        Ok(samples)
    }

    /// A coordinate in nodes, shifted so that its floor is the first node of its neighbourhood.
    #[inline(always)]
    fn in_nodes(&self, metres: f64) -> f64 {
        metres * self.spacing.recip() - 0.5
    }

    #[inline(always)]
    fn locate(&self, coordinates: &[f64], axis: &mut Axis) {
        for ((first, between), &metres) in axis.first.iter_mut().zip(&mut *axis.between).zip(coordinates) {
            (*first, *between) = floor_with_fraction(self.in_nodes(metres));
        }
    }

    /// A node a little before the neighbourhood of this point.
    fn node_before(&self, point: DVec2) -> I64Vec2 {
        point.map(|metres| self.in_nodes(metres)).floor().as_i64vec2() - 1
    }

    /// The least tile that an area needs, or `None` if it needs too many.
    fn first_tile_of(&self, area: Area) -> Option<I64Vec2> {
        let tile_metres = self.spacing * TILE_CELLS as f64;
        // An area can reach into one more tile at each end.
        let is_small = area.size().max_element() <= tile_metres * (MOST_TILES_ACROSS - 2) as f64;
        let is_usable = is_small && is_near_world(area.min) && is_near_world(area.max);
        is_usable.then(|| self.node_before(area.min).div_euclid(I64Vec2::splat(TILE_CELLS as i64)))
    }

    fn gather_from_tiles(
        &self,
        first_tile: I64Vec2,
        [x, z]: &[Axis; 2],
        len: usize,
        nodes: &mut Neighbourhoods,
    ) -> Result<(), SourceError> {
        let origin = (first_tile * TILE_CELLS as i64).as_uvec2();
        let mut tiles: [[Option<Arc<Tile>>; MOST_TILES_ACROSS]; MOST_TILES_ACROSS] = Default::default();
        for point in 0..len {
            let column = x.first[point].wrapping_sub(origin.x) as usize;
            let row = z.first[point].wrapping_sub(origin.y) as usize;
            let across = column / TILE_CELLS % MOST_TILES_ACROSS;
            let down = row / TILE_CELLS % MOST_TILES_ACROSS;
            if tiles[down][across].is_none() {
                tiles[down][across] = self.tile(first_tile + I64Vec2::new(across as i64, down as i64))?;
            }
            let Some(tile) = &tiles[down][across] else { continue };
            for (lanes, tile_row) in nodes.iter_mut().zip(&tile[row % TILE_CELLS..][..SUPPORT]) {
                for (lane, &node) in lanes.iter_mut().zip(&tile_row[column % TILE_CELLS..][..SUPPORT]) {
                    lane[point] = node;
                }
            }
        }
        Ok(())
    }

    fn tile(&self, index: I64Vec2) -> Result<Option<Arc<Tile>>, SourceError> {
        self.tiles.get((0, index.into()), || {
            let noise = (self.make.0)();
            Ok(Some((self.nodes_from(&*noise, index * TILE_CELLS as i64), size_of::<Tile>())))
        })
    }

    /// It finds the very values that the tiles hold.
    fn gather_one_by_one(&self, points: &Points<'_>, [x, z]: &[Axis; 2], nodes: &mut Neighbourhoods) {
        let noise = (self.make.0)();
        for (index, point) in points.iter().enumerate() {
            let mut around = [[f32::NAN; SUPPORT]; SUPPORT];
            if is_near_world(point) {
                let before = self.node_before(point);
                let on = UVec2::new(x.first[index], z.first[index]).wrapping_sub(before.as_uvec2());
                around = self.nodes_from(&*noise, before + on.as_i64vec2());
            }
            for (lane, node) in nodes.as_flattened_mut().iter_mut().zip(around.as_flattened()) {
                lane[index] = *node;
            }
        }
    }

    /// A square of nodes, by row and column.
    fn nodes_from<const N: usize>(&self, noise: &dyn NoiseFn<f64, 2>, first: I64Vec2) -> [[f32; N]; N] {
        let node = |column: usize, row: usize| {
            let place = (first + I64Vec2::new(column as i64, row as i64)).as_dvec2() * self.spacing;
            let value = noise.get(place.into()) as f32;
            self.range.as_ref().map_or(value, |range| value.clamp(*range.start(), *range.end()))
        };
        std::array::from_fn(|row| std::array::from_fn(|column| node(column, row)))
    }

    #[inline(always)]
    fn interpolate(&self, [x, z]: &[Axis; 2], nodes: &Neighbourhoods, len: usize, out: &mut NoiseSamples) {
        let per_metre = self.spacing.recip() as f32;
        for point in 0..padded(len) {
            let mut values = [0.0; SUPPORT];
            let mut slopes = [0.0; SUPPORT];
            for (row, [first, middle, last]) in nodes.iter().enumerate() {
                (values[row], slopes[row]) = spline([first[point], middle[point], last[point]], x.between[point]);
            }
            let (value, slope_z) = spline(values, z.between[point]);
            let (slope_x, _) = spline(slopes, z.between[point]);
            out.value[point] = value;
            out.slope_x[point] = slope_x * per_metre;
            out.slope_z[point] = slope_z * per_metre;
        }
    }
}

/// With a margin, for the chunks that straddle its edge. The crate's noises panic at huge coordinates.
fn is_near_world(point: DVec2) -> bool {
    point.abs().cmple(DVec2::splat(2.0 * WORLD_EDGE)).all()
}

/// The value and the slope of a quadratic B-spline, from halfway between the first two nodes to halfway between the
/// last two.
#[inline(always)]
fn spline([first, middle, last]: [f32; SUPPORT], t: f32) -> (f32, f32) {
    let start = (first + middle) * 0.5;
    let start_slope = middle - first;
    let slope = start_slope + (last - middle - start_slope) * t;
    (start + (start_slope + slope) * (0.5 * t), slope)
}

impl std::fmt::Debug for NoiseLattice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("NoiseLattice")
            .field("spacing", &self.spacing)
            .field("range", &self.range)
            .finish_non_exhaustive()
    }
}
