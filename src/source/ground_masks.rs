//! Masks that are worked out from whichever ground their layer stands on.

use std::ops::RangeInclusive;

use glam::DVec2;

use super::error::SourceError;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::mask::{Channel, Channels, MASK_FULL_SCALE, Mask};
use super::points::Points;
use crate::base::{Area, BATCH, Check, Result, as_f32};

/// Half the corners of a hexagon around the origin. The others are opposite them.
const HEXAGON: [DVec2; 3] = {
    const SIN_60: f64 = 0.866_025_403_784_438_6;
    [DVec2::X, DVec2::new(0.5, SIN_60), DVec2::new(-0.5, SIN_60)]
};

fn no_ground() -> SourceError {
    SourceError::Failed("this mask is worked out from the ground; call sample_over".into())
}

/// The ground's hollows or its ridges: how far a point is below or above the ground around it.
///
/// It is 0 on level ground and on an even slope. It asks the ground seven times for each point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curvature {
    radius: f32,
    /// The metres above its surroundings at which a point's value is full; negative for hollows.
    full_rise: f32,
}

impl Curvature {
    pub(crate) const RADII: RangeInclusive<f64> = 0.01..=1000.0;
    /// Of a depth or a height.
    pub(crate) const RISES: RangeInclusive<f64> = 0.001..=HEIGHT_LIMIT as f64;

    /// A mask that is full where the ground is `depth` metres below its mean height at `radius` metres around.
    pub fn hollows(radius: f32, depth: f32) -> Result<Self> {
        let ridges = Self::new(radius, depth, "depth")?;
        Ok(Self { full_rise: -depth, ..ridges })
    }

    /// The same for ground that is `height` metres above it.
    pub fn ridges(radius: f32, height: f32) -> Result<Self> {
        Self::new(radius, height, "height")
    }

    fn new(radius: f32, full_rise: f32, rise_key: &str) -> Result<Self> {
        radius.within("radius", as_f32(Self::RADII))?;
        full_rise.within(rise_key, as_f32(Self::RISES))?;
        Ok(Self { radius, full_rise })
    }
}

/// The ground at `offset` from each point.
fn ground_beside(ground: &dyn Ground, points: &Points<'_>, offset: DVec2) -> Result<GroundSamples, SourceError> {
    let mut x = [0.0; BATCH];
    let mut z = [0.0; BATCH];
    for (i, point) in points.iter().enumerate() {
        DVec2 { x: x[i], y: z[i] } = point + offset;
    }
    let area = Area { min: points.area().min + offset, max: points.area().max + offset };
    let mut samples = GroundSamples::default();
    ground.sample(&Points::inside(area, &x[..points.len()], &z, points.kernel), &mut samples)?;
    Ok(samples)
}

impl Mask for Curvature {
    fn sample(&self, _: &Points<'_>, _: Channel, _: &mut [f32]) -> Result<(), SourceError> {
        Err(no_ground())
    }

    fn sample_over(
        &self,
        ground: &dyn Ground,
        points: &Points<'_>,
        _: Channel,
        out: &mut [f32],
    ) -> Result<(), SourceError> {
        // Opposite sides count only together, so that a slope beside a hole or an edge still cancels.
        let centre = ground_beside(ground, points, DVec2::ZERO)?;
        let mut rises = [0.0; BATCH];
        let mut pairs = [0.0f32; BATCH];
        for direction in HEXAGON {
            let offset = direction * f64::from(self.radius);
            let ahead = ground_beside(ground, points, offset)?;
            let behind = ground_beside(ground, points, -offset)?;
            for i in 0..BATCH {
                let is_whole = !(ahead.hole[i] | behind.hole[i] | centre.hole[i]);
                let rise = centre.height[i] - (ahead.height[i] + behind.height[i]) * 0.5;
                rises[i] += if is_whole { rise } else { 0.0 };
                pairs[i] += f32::from(is_whole);
            }
        }
        for (level, (rise, pairs)) in out.iter_mut().zip(rises.iter().zip(pairs)) {
            *level = (rise / (pairs.max(1.0) * self.full_rise)).clamp(0.0, 1.0) * MASK_FULL_SCALE;
        }
        Ok(())
    }

    fn ground_reach(&self) -> f32 {
        self.radius
    }
}

/// The [colours](super::Mesh::with_colors) of the vertices of the ground. Nothing grows where it has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VertexColors;

impl Mask for VertexColors {
    fn sample(&self, _: &Points<'_>, _: Channel, _: &mut [f32]) -> Result<(), SourceError> {
        Err(no_ground())
    }

    fn sample_over(
        &self,
        ground: &dyn Ground,
        points: &Points<'_>,
        channel: Channel,
        out: &mut [f32],
    ) -> Result<(), SourceError> {
        for (level, point) in out.iter_mut().zip(points.iter()) {
            let share = ground.vertex_color_at(point).map_or(f32::NAN, |color| color[channel as usize]);
            *level = share.clamp(0.0, 1.0) * MASK_FULL_SCALE;
        }
        Ok(())
    }

    fn channels(&self) -> Channels {
        Channels::Rgba
    }
}
