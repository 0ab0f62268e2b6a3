//! What a mesh hides at each height, as the rasteriser finds it.

use std::f32::consts::PI;

use glam::{Quat, Vec3};

use super::part::Part;
use super::raster::Raster;

/// The samples along each side of a picture, and the pictures that are taken from the side.
const SAMPLES: usize = 2 * Band::COUNT;
const SIDES: usize = 3;

/// One level band of a mesh that is a metre high.
#[derive(Clone, Copy, Default)]
pub(crate) struct Band {
    /// The square metres that it hides from the side, and from above.
    pub(crate) side: f32,
    pub(crate) plan: f32,
}

impl Band {
    pub(crate) const COUNT: usize = 24;

    /// From the foot up, for parts that fit in this width.
    pub(super) fn all_of(parts: &[Part], width: f32) -> [Self; Self::COUNT] {
        let mut bands = [Self::default(); Self::COUNT];
        let band_at = |height: f32| ((height * Self::COUNT as f32) as usize).min(Self::COUNT - 1);
        let sample_area = width / (SAMPLES * SAMPLES) as f32;
        let mut raster = Raster::new(SAMPLES);

        for side in 0..SIDES {
            let turn = Quat::from_rotation_y(PI * side as f32 / SIDES as f32);
            raster.draw(parts, |point| turn * point / Vec3::new(width, 1.0, 1.0) + Vec3::X / 2.0);
            for (row, hits) in raster.hits.chunks(SAMPLES).enumerate() {
                let covered = hits.iter().flatten().count() as f32;
                bands[row * Self::COUNT / SAMPLES].side += covered * sample_area / SIDES as f32;
            }
        }
        raster.draw(parts, |point| Vec3::new(point.x / width + 0.5, point.z / width + 0.5, point.y));
        for hit in raster.hits.iter().flatten() {
            bands[band_at(hit.depth)].plan += sample_area * width;
        }
        bands
    }
}
