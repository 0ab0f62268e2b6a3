//! Ground from one image of heights.

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use glam::{BVec2, DVec2};

use super::corners::Corners;
use super::error::SourceError;
use super::grid::Grid;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::points::Points;
use super::raster::{Raster, Samples};
use crate::base::{Area, Check, Result, require};

/// The ends of a `height_range` may be this far from 0, since the samples need not reach them.
const WIDEST_RANGE: f32 = 1e10;

/// Ground from a grid of heights, bilinear between them. The outer samples lie on the edges.
#[derive(Debug)]
pub struct Heightmap {
    raster: Raster,
    grid: Grid,
    /// A height is `base + sample × step`.
    base: f32,
    step: f32,
    extremes: Mutex<Extremes>,
}

/// The least and greatest of some heights.
#[derive(Clone, Copy, Debug)]
struct Extremes {
    low: f32,
    high: f32,
}

impl Extremes {
    const EMPTY: Self = Self { low: f32::INFINITY, high: f32::NEG_INFINITY };

    fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// A hole changes nothing.
    fn including(self, height: f32) -> Self {
        self.union(Self { low: height, high: height })
    }
}

impl Heightmap {
    /// The `height_range` that reads float samples as metres.
    pub(crate) const METRES: [f32; 2] = [0.0, 1.0];

    /// Stretches the raster's first channel over `area`.
    ///
    /// `height_range` gives the heights of sample 0 and of full scale, so `[0.0, 1.0]` reads float
    /// samples as metres, and `[0.0, 65535.0]` those of 16 bits.
    pub fn new(raster: Raster, area: Area, height_range: [f32; 2]) -> Result<Self> {
        area.validate("size")?;
        for height in height_range {
            height.within("height_range", -WIDEST_RANGE..=WIDEST_RANGE)?;
        }
        let [base, top] = height_range;
        require(base != top, "height_range", || format!("both ends are {base}; give two different heights"))?;

        raster.edit(|planes| planes.truncate(1));
        let step = (top - base) / raster.planes()[0].full_scale();
        let extremes =
            raster.planes()[0].iter().map(|sample| base + sample * step).fold(Extremes::EMPTY, Extremes::including);
        let Extremes { low, high } = extremes;
        require(low >= -HEIGHT_LIMIT && high <= HEIGHT_LIMIT, "heightmap", || {
            format!(
                "heights run from {low} to {high} m, past ±{HEIGHT_LIMIT} m; set no_data for voids, or height_range"
            )
        })?;
        let grid = Grid::of_points(area, raster.size(), BVec2::FALSE);
        Ok(Self { raster, grid, base, step, extremes: Mutex::new(extremes) })
    }

    /// Replaces each height inside `area` with `change(place, height)`; NaN makes a hole.
    ///
    /// Returns the area to pass to [`Grass::invalidate`](crate::Grass::invalidate).
    pub fn sculpt(&self, area: Area, mut change: impl FnMut(DVec2, f32) -> f32) -> Area {
        let mut extremes = self.extremes();
        self.raster.edit(|planes| {
            let plane = &mut planes[0];
            if !matches!(plane, Samples::F32(_)) {
                // Integers can neither leave their range nor hold a hole. The values stay the same, so
                // the ground outside the area keeps its exact heights.
                *plane = Samples::F32(plane.iter().collect());
            }
            let Self { base, step, .. } = *self;
            for (index, place) in self.grid.samples_in(area) {
                let height = change(place, base + plane.get(index) * step).clamp(-HEIGHT_LIMIT, HEIGHT_LIMIT);
                plane.set(index, (height - base) / step);
                extremes = extremes.including(height);
            }
        });
        let mut shared = self.extremes.lock().unwrap_or_else(PoisonError::into_inner);
        *shared = shared.union(extremes);
        self.grid.reach_of(area)
    }

    /// The metres between neighbouring samples.
    pub(super) fn spacing(&self) -> DVec2 {
        self.grid.spacing()
    }

    /// Of every height that it has had, since sculpting only widens them.
    fn extremes(&self) -> Extremes {
        *self.extremes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The least and the greatest of those; `None` if all is holes.
    pub(crate) fn height_extremes(&self) -> Option<[f32; 2]> {
        let extremes = self.extremes();
        (extremes.low <= extremes.high).then_some([extremes.low, extremes.high])
    }

    /// The memory that its heights take.
    pub fn bytes(&self) -> usize {
        self.raster.bytes()
    }
}

impl Ground for Heightmap {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        let planes = self.raster.planes();
        let Self { base, step, .. } = *self;
        // The slope of a difference of 1 between neighbouring samples.
        let unit_slope = self.grid.samples_per_metre.as_vec2() * step;
        points.kernel.run(
            #[inline(always)]
            || {
                planes[0].corners(
                    &self.grid,
                    points,
                    #[inline(always)]
                    |i, Corners { values: [a, b, c, d], u, v, inside }| {
                        let near = a + (b - a) * u;
                        let far = c + (d - c) * u;
                        let height = base + (near + (far - near) * v) * step;
                        out.height[i] = height;
                        out.slope_x[i] = ((b - a) + ((d - c) - (b - a)) * v) * unit_slope.x;
                        out.slope_z[i] = (far - near) * unit_slope.y;
                        out.hole[i] = !inside | height.is_nan();
                    },
                );
            },
        );
        // Places past the last point may have been filled with nonsense.
        out.hole[points.len()..].fill(true);
        Ok(())
    }

    fn bounds(&self) -> Area {
        self.grid.area
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        self.height_extremes().map_or(0.0..=0.0, |[low, high]| low..=high)
    }
}
