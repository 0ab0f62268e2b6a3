//! What a ground has to answer.

use std::ops::RangeInclusive;

use glam::{DVec2, Vec4};

use super::error::SourceError;
use super::points::Points;
use crate::base::{Area, BATCH, Lanes};

/// How far above or below zero the ground may be, in metres.
pub const HEIGHT_LIMIT: f32 = 16_000.0;
/// The range of a key that is a height.
pub(crate) const HEIGHTS: RangeInclusive<f64> = -HEIGHT_LIMIT as f64..=HEIGHT_LIMIT as f64;

/// The ground at a batch of [`Points`].
#[derive(Clone, Debug)]
pub struct GroundSamples {
    pub(crate) height: Lanes<f32>,
    pub(crate) slope_x: Lanes<f32>,
    pub(crate) slope_z: Lanes<f32>,
    /// Where this is set, the other values mean nothing.
    pub(crate) hole: Lanes<bool>,
}

impl Default for GroundSamples {
    fn default() -> Self {
        let zeros = Lanes::splat(0.0);
        Self { height: zeros, slope_x: zeros, slope_z: zeros, hole: Lanes::splat(true) }
    }
}

impl GroundSamples {
    /// Answers for point `index`: its height, and the rise per metre along X and along Z.
    #[inline(always)]
    pub fn set(&mut self, index: usize, height: f32, [slope_x, slope_z]: [f32; 2]) {
        if index < BATCH {
            self.height[index] = height;
            self.slope_x[index] = slope_x;
            self.slope_z[index] = slope_z;
            self.hole[index] = false;
        }
    }

    /// The height and slopes at point `index`, or `None` where there is no ground.
    pub fn get(&self, index: usize) -> Option<(f32, [f32; 2])> {
        let is_hole = *self.hole.get(index)?;
        (!is_hole).then(|| (self.height[index], [self.slope_x[index], self.slope_z[index]]))
    }

    /// Forgets every answer, ready for another batch.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.hole = Lanes::splat(true);
    }
}

/// The surface that blades are rooted in.
pub trait Ground: Send + Sync {
    /// Calls [`GroundSamples::set`] for each point that has ground; `out` arrives cleared, so the rest
    /// are holes. A height that is NaN or beyond [`HEIGHT_LIMIT`] is reported as a fault.
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError>;

    /// An area outside which there is no ground.
    fn bounds(&self) -> Area {
        Area::EVERYWHERE
    }

    /// Heights that the ground stays between. With a tight range, a camera high above loads less.
    fn height_range(&self) -> RangeInclusive<f32> {
        -HEIGHT_LIMIT..=HEIGHT_LIMIT
    }

    /// Its one height, if it is level and has no holes inside its bounds. Blades then grow without sampling it.
    fn level(&self) -> Option<f32> {
        None
    }

    /// The red, green, blue and alpha that its vertices give to a point, from 0 to 1, if they have colours.
    /// [`VertexColors`](super::VertexColors) asks for it.
    fn vertex_color_at(&self, point: DVec2) -> Option<Vec4> {
        _ = point;
        None
    }

    /// The height at one point, or `None` over a hole.
    fn height_at(&self, point: DVec2) -> Result<Option<f32>, SourceError> {
        let mut out = GroundSamples::default();
        self.sample(&Points::new(&[point.x], &[point.y]), &mut out)?;
        Ok(out.get(0).map(|(height, _)| height))
    }
}

impl std::fmt::Debug for dyn Ground {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Ground").finish_non_exhaustive()
    }
}
