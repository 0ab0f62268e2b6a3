//! The mapping between places in the world and the samples of a raster.

use glam::{BVec2, DVec2};

use crate::base::{Area, floor_with_fraction};

/// Where a raster's samples lie in the world.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The ground that the raster is stretched over.
    pub(super) area: Area,
    /// Where sample (0, 0) is.
    first: DVec2,
    /// Negative along a flipped axis.
    pub(super) samples_per_metre: DVec2,
    /// Columns and rows of samples.
    pub(super) size: [usize; 2],
}

/// A point's place in a cell, which is the square between four samples.
#[derive(Clone, Copy)]
pub(super) struct CellPoint {
    /// Of the cell's first sample.
    pub(super) column: u32,
    pub(super) row: u32,
    /// The way to the next column, from 0 to 1.
    pub(super) u: f32,
    /// The way to the next row.
    pub(super) v: f32,
}

fn as_vector([columns, rows]: [usize; 2]) -> DVec2 {
    DVec2::new(columns as f64, rows as f64)
}

impl Grid {
    /// Samples are grid points, the outer ones on the area's edges.
    pub(super) fn of_points(area: Area, size: [usize; 2], flip: BVec2) -> Self {
        let samples_per_metre = (as_vector(size) - 1.0) / area.size() * DVec2::select(flip, DVec2::NEG_ONE, DVec2::ONE);
        Self { area, first: DVec2::select(flip, area.max, area.min), samples_per_metre, size }
    }

    /// Samples are the centres of pixels that tile the area.
    pub(super) fn of_pixels(area: Area, size: [usize; 2], flip: BVec2) -> Self {
        let samples_per_metre = as_vector(size) / area.size() * DVec2::select(flip, DVec2::NEG_ONE, DVec2::ONE);
        let first = DVec2::select(flip, area.max, area.min) + 0.5 / samples_per_metre;
        Self { area, first, samples_per_metre, size }
    }

    /// The metres between neighbouring samples.
    pub(super) fn spacing(&self) -> DVec2 {
        self.samples_per_metre.abs().recip()
    }

    /// The index and place of each sample inside `area`.
    pub(super) fn samples_in(self, area: Area) -> impl Iterator<Item = (usize, DVec2)> {
        let ends = [area.min, area.max].map(|corner| self.coordinates_of(corner));
        let range =
            if area.is_empty() { Area::NOWHERE } else { Area::of_points(ends).intersection(self.coordinate_range()) };
        Area { min: range.min.ceil(), max: range.max }.squares(1.0).map(move |[column, row]| {
            let place = self.first + DVec2::new(column as f64, row as f64) / self.samples_per_metre;
            (row as usize * self.size[0] + column as usize, place)
        })
    }

    /// The ground whose filtered values change with the samples inside `area`.
    pub(super) fn reach_of(&self, area: Area) -> Area {
        area.grown(self.spacing().max_element()).intersection(self.area)
    }

    /// The cell that holds a point.
    ///
    /// `CLAMP` moves the point just inside the outer samples, so that the cell exists. One that is known to be
    /// [interior](Self::is_interior) does not need that.
    #[inline(always)]
    pub(super) fn cell_of<const CLAMP: bool>(&self, x: f64, z: f64) -> CellPoint {
        #[inline(always)]
        fn locate<const CLAMP: bool>(along: f64, samples: usize) -> (u32, f32) {
            // Exactly on a sample, the floor may fall to either side.
            const JUST_OVER_ZERO: f64 = 1e-9;
            const JUST_UNDER_ONE: f64 = 1.0 - 1e-14;
            let last = (samples as f64 - 1.0) * JUST_UNDER_ONE;
            let along = if !CLAMP || along > JUST_OVER_ZERO { along } else { JUST_OVER_ZERO };
            floor_with_fraction(if !CLAMP || along < last { along } else { last })
        }
        let along = self.coordinates_of(DVec2::new(x, z));
        let (column, u) = locate::<CLAMP>(along.x, self.size[0]);
        let (row, v) = locate::<CLAMP>(along.y, self.size[1]);
        CellPoint { column, row, u, v }
    }

    /// Whether all of `area` is well between the outer samples.
    #[inline(always)]
    pub(super) fn is_interior(&self, area: Area) -> bool {
        /// In cells; far more than any rounding.
        const MARGIN: f64 = 1e-3;
        let inner = self.coordinate_range().grown(-MARGIN);
        inner.contains(self.coordinates_of(area.min)) && inner.contains(self.coordinates_of(area.max))
    }

    /// A place as a column and a row, with fractions.
    #[inline(always)]
    fn coordinates_of(&self, place: DVec2) -> DVec2 {
        (place - self.first) * self.samples_per_metre
    }

    /// From the first sample's coordinates to the last's.
    #[inline(always)]
    fn coordinate_range(&self) -> Area {
        Area { min: DVec2::ZERO, max: as_vector(self.size) - 1.0 }
    }
}
