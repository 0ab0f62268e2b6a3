//! A mask from one image.

use std::sync::Arc;

use glam::{BVec2, DVec2};

use super::corners::{Corners, bilinear};
use super::error::SourceError;
use super::grid::Grid;
use super::mask::{Channel, Channels, MASK_FULL_SCALE, Mask};
use super::points::Points;
use super::raster::Raster;
use crate::base::{Area, Lanes, Result};
use crate::settings::{choices, settings};

/// How a mask is read between the centres of its pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Filter {
    /// A blend of the four nearest pixels.
    #[default]
    Linear,
    /// The pixel that covers the point. Use it for id maps.
    Nearest,
}

choices!(Filter { Linear = "linear", Nearest = "nearest" });

settings! {
    /// How an image is laid on the ground.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Sampling {
        /// Column 0 is the greatest X rather than the least. Tiles are each flipped in their own place.
        pub flip_x: bool = false => key(Sources);
        /// Row 0 is the greatest Z rather than the least. Tiles are each flipped in their own place.
        pub flip_z: bool = false => key(Sources);
        /// A point reads a blend of the pixels around it, or only the nearest one.
        pub filter: Filter = Filter::Linear => key(Sources);
        /// The outer pixels are centred on the area's edges, as a heightmap's are, so neighbouring tiles repeat them.
        pub shared_edges: bool = false => key(Sources);
    }
    impl Default;
}

/// A mask from an image whose pixels tile an area. Several masks can share one raster.
#[derive(Clone, Debug)]
pub struct ImageMask {
    pub(super) raster: Arc<Raster>,
    pub(super) grid: Grid,
    pub(super) filter: Filter,
}

impl ImageMask {
    /// Stretches the raster over `area`.
    pub fn new(raster: impl Into<Arc<Raster>>, area: Area, sampling: Sampling) -> Result<Self> {
        area.validate("size")?;
        let raster = raster.into();
        let lay_out = if sampling.shared_edges { Grid::of_points } else { Grid::of_pixels };
        let grid = lay_out(area, raster.size(), BVec2::new(sampling.flip_x, sampling.flip_z));
        Ok(Self { raster, grid, filter: sampling.filter })
    }

    /// Replaces each pixel whose centre is inside `area` with `change(centre, value)`, on the scale
    /// from 0 to 255.
    ///
    /// Returns the area to pass to [`Grass::invalidate`](crate::Grass::invalidate).
    pub fn paint(&self, area: Area, channel: Channel, mut change: impl FnMut(DVec2, f32) -> f32) -> Area {
        let Some(position) = self.raster.channels().position(channel) else { return Area::NOWHERE };
        self.raster.edit(|planes| {
            let plane = &mut planes[position];
            let per_level = plane.full_scale() / MASK_FULL_SCALE;
            for (index, place) in self.grid.samples_in(area) {
                let level = change(place, plane.get(index) / per_level);
                plane.set(index, level * per_level);
            }
        });
        self.grid.reach_of(area)
    }
}

impl Mask for ImageMask {
    fn sample(&self, points: &Points<'_>, channel: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        let Some(position) = self.raster.channels().position(channel) else {
            return Err(SourceError::Failed("the mask image has no alpha channel; add one, or name another".into()));
        };
        let plane = &self.raster.planes()[position];
        // A level is one step of the scale to 255. Dividing keeps whole levels exact, which id maps rely on.
        let per_level = plane.full_scale() / MASK_FULL_SCALE;
        let nearest = self.filter == Filter::Nearest;
        let mut samples = <Lanes<_>>::splat(0.0);
        points.kernel.run(
            #[inline(always)]
            || {
                plane.corners(
                    &self.grid,
                    points,
                    #[inline(always)]
                    |i, Corners { values, u, v, inside }| {
                        let (u, v) = if nearest { (f32::from(u >= 0.5), f32::from(v >= 0.5)) } else { (u, v) };
                        samples[i] = bilinear(values, u, v) + if inside { 0.0 } else { f32::NAN };
                    },
                );
                for (level, &sample) in out.iter_mut().zip(&samples[..points.len()]) {
                    *level = if per_level == 1.0 { sample } else { sample / per_level }.clamp(0.0, MASK_FULL_SCALE);
                }
            },
        );
        Ok(())
    }

    fn channels(&self) -> Channels {
        self.raster.channels()
    }

    fn bounds(&self) -> Area {
        self.grid.area
    }
}
