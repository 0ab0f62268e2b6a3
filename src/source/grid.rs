use glam::DVec2;

use crate::base::{Area, floor_with_fraction};

/// Where a raster's samples lie in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub(crate) area: Area,
    /// Where sample (0, 0) is.
    first: DVec2,
    /// Samples per metre; negative along a flipped axis.
    pub(crate) pitch: DVec2,
    pub(super) size: [usize; 2],
}

fn as_vector([columns, rows]: [usize; 2]) -> DVec2 {
    DVec2::new(columns as f64, rows as f64)
}

impl Grid {
    /// Samples are grid points, the outer ones on the area's edges.
    pub(crate) fn of_points(area: Area, size: [usize; 2]) -> Self {
        Self { area, first: area.min, pitch: (as_vector(size) - 1.0) / area.size(), size }
    }

    /// Samples are the centres of pixels that tile the area.
    pub(crate) fn of_pixels(area: Area, size: [usize; 2], flip: glam::BVec2) -> Self {
        let pitch = as_vector(size) / area.size() * DVec2::select(flip, DVec2::NEG_ONE, DVec2::ONE);
        Self { area, first: DVec2::select(flip, area.max, area.min) + 0.5 / pitch, pitch, size }
    }

    /// The index and place of each sample inside `area`.
    pub(crate) fn samples_in(self, area: Area) -> impl Iterator<Item = (usize, DVec2)> {
        let ends = [area.min, area.max].map(|corner| (corner - self.first) * self.pitch);
        let whole = Area { min: DVec2::ZERO, max: as_vector(self.size) - 1.0 };
        let range = if area.is_empty() { Area::NOWHERE } else { Area::of_points(ends).intersection(whole) };
        Area { min: range.min.ceil(), max: range.max }.squares(1.0).map(move |[column, row]| {
            let place = self.first + DVec2::new(column as f64, row as f64) / self.pitch;
            (row as usize * self.size[0] + column as usize, place)
        })
    }

    /// The ground whose filtered values change with the samples inside `area`.
    pub(crate) fn reach_of(&self, area: Area) -> Area {
        area.grown(self.pitch.abs().recip().max_element()).intersection(self.area)
    }

    /// The column and the row of the cell that holds a point, each with the way across it.
    ///
    /// A point is held just inside the outer samples, so that the cell exists; one that is known to be
    /// [interior](Self::is_interior) need not be.
    #[inline(always)]
    pub(super) fn cell_of<const HELD: bool>(&self, x: f64, z: f64) -> [(u32, f32); 2] {
        #[inline(always)]
        fn locate<const HELD: bool>(along: f64, samples: usize) -> (u32, f32) {
            let last = (samples as f64 - 1.0) * (1.0 - 1e-14);
            let along = if !HELD || along > 1e-9 { along } else { 1e-9 };
            floor_with_fraction(if !HELD || along < last { along } else { last })
        }
        let along = (DVec2::new(x, z) - self.first) * self.pitch;
        [locate::<HELD>(along.x, self.size[0]), locate::<HELD>(along.y, self.size[1])]
    }

    /// Whether all of `area` is well between the outer samples.
    #[inline(always)]
    pub(super) fn is_interior(&self, area: Area) -> bool {
        let inner = Area { min: DVec2::ZERO, max: as_vector(self.size) - 1.0 }.grown(-1e-3);
        inner.contains((area.min - self.first) * self.pitch) && inner.contains((area.max - self.first) * self.pitch)
    }
}
