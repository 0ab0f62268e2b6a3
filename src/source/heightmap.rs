use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use glam::DVec2;

use super::corners::Corners;
use super::grid::Grid;
use super::{Ground, GroundSamples, HEIGHT_LIMIT, Points, Raster, Samples, SourceError};
use crate::base::{Area, Check, Result, require};

/// Ground from a grid of heights, bilinear between them. The outer samples lie on the edges.
#[derive(Debug)]
pub struct Heightmap {
    raster: Raster,
    grid: Grid,
    /// A height is `base + sample × step`.
    base: f32,
    step: f32,
    extremes: Mutex<[f32; 2]>,
}

impl Heightmap {
    /// The `height_range` that reads float samples as metres.
    pub(crate) const METRES: [f32; 2] = [0.0, 1.0];

    /// Stretches the raster's first channel over `area`.
    ///
    /// `height_range` gives the heights of sample 0 and of full scale, so `[0.0, 1.0]` reads float
    /// samples as metres.
    pub fn new(raster: Raster, area: Area, height_range: [f32; 2]) -> Result<Self> {
        area.validate("size")?;
        for height in height_range {
            height.within("height_range", -HEIGHT_LIMIT..=HEIGHT_LIMIT)?;
        }
        let [base, top] = height_range;
        require(base != top, "height_range", || format!("both ends are {base}; give two different heights"))?;
        raster.edit(|planes| planes.truncate(1));
        let step = (top - base) / raster.planes()[0].full_scale();
        let none = [f32::INFINITY, f32::NEG_INFINITY];
        let extremes = raster.planes()[0].iter().fold(none, |range, sample| widen(range, base + sample * step));
        require(extremes[0] >= -HEIGHT_LIMIT && extremes[1] <= HEIGHT_LIMIT, "heightmap", || {
            let [low, high] = extremes;
            format!(
                "heights run from {low} to {high} m, past ±{HEIGHT_LIMIT} m; set no_data for voids, or height_range"
            )
        })?;
        let grid = Grid::of_points(area, raster.size());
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
            let (base, step) = (self.base, self.step);
            for (index, place) in self.grid.samples_in(area) {
                let height = change(place, base + plane.get(index) * step).clamp(-HEIGHT_LIMIT, HEIGHT_LIMIT);
                plane.set(index, (height - base) / step);
                extremes = widen(extremes, height);
            }
        });
        let mut shared = self.extremes.lock().unwrap_or_else(PoisonError::into_inner);
        *shared = [shared[0].min(extremes[0]), shared[1].max(extremes[1])];
        self.grid.reach_of(area)
    }

    /// The least and greatest height; the wrong way round if all is holes.
    pub(super) fn extremes(&self) -> [f32; 2] {
        *self.extremes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The memory that its heights take.
    pub fn bytes(&self) -> usize {
        self.raster.bytes()
    }
}

fn widen([low, high]: [f32; 2], height: f32) -> [f32; 2] {
    [low.min(height), high.max(height)]
}

impl Ground for Heightmap {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        let planes = self.raster.planes();
        let (base, step) = (self.base, self.step);
        let rise = self.grid.pitch.as_vec2() * step;
        points.kernel.run(
            #[inline(always)]
            || {
                planes[0].corners(
                    &self.grid,
                    points,
                    #[inline(always)]
                    |i, Corners { values: [a, b, c, d], u, v, inside }| {
                        let (near, far) = (a + (b - a) * u, c + (d - c) * u);
                        let height = base + (near + (far - near) * v) * step;
                        out.height[i] = height;
                        out.slope_x[i] = ((b - a) + ((d - c) - (b - a)) * v) * rise.x;
                        out.slope_z[i] = (far - near) * rise.y;
                        out.hole[i] = !inside | height.is_nan();
                    },
                );
            },
        );
        out.hole[points.len()..].fill(true);
        Ok(())
    }

    fn bounds(&self) -> Area {
        self.grid.area
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        let [low, high] = self.extremes();
        if low <= high { low..=high } else { 0.0..=0.0 }
    }
}
