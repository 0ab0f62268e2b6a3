//! Ground that is computed rather than stored: a level, and a function.

use std::ops::RangeInclusive;

use super::error::SourceError;
use super::ground::{Ground, GroundSamples};
use super::points::Points;

/// Endless level ground at this height.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flat(pub f32);

impl Ground for Flat {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        let len = points.len();
        out.height[..len].fill(self.0);
        out.slope_x[..len].fill(0.0);
        out.slope_z[..len].fill(0.0);
        out.hole[..len].fill(false);
        Ok(())
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        self.0..=self.0
    }

    fn level(&self) -> Option<f32> {
        Some(self.0)
    }
}

/// Ground from a function of X and Z that gives the height and the rise per metre along each, or `None`
/// for a hole. [`HeightFn`](super::HeightFn) needs no slopes. Implement [`Ground`] yourself to answer in batches,
/// or to say "not loaded yet".
#[derive(Clone, Copy, Debug)]
pub struct FnGround<F: Fn(f64, f64) -> Option<(f32, [f32; 2])>>(pub F);

impl<F: Fn(f64, f64) -> Option<(f32, [f32; 2])> + Send + Sync> Ground for FnGround<F> {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        for (index, point) in points.iter().enumerate() {
            if let Some((height, slope)) = self.0(point.x, point.y) {
                out.set(index, height, slope);
            }
        }
        Ok(())
    }
}
