//! Ground from a function that knows only heights.

use std::ops::RangeInclusive;

use glam::DVec2;

use super::error::SourceError;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::points::Points;

/// Slopes are measured between points this many metres to either side.
const SLOPE_STEP: f64 = 0.125;

/// Ground from a function of X and Z that gives a height, or an `Option` of one that is `None` over a hole.
///
/// It finds the slopes with four more calls for each point. If you know them, [`FnGround`](super::FnGround) is quicker.
///
/// ```
/// # use std::sync::Arc;
/// let mut world = sward::World::default();
/// world.ground = Arc::new(sward::source::HeightFn::new(|x, z| 3.0 * (x / 20.0).sin() * (z / 30.0).cos()));
/// ```
#[derive(Clone, Debug)]
pub struct HeightFn<F> {
    function: F,
    range: RangeInclusive<f32>,
}

impl<F: Fn(f64, f64) -> H, H: Into<Option<f64>>> HeightFn<F> {
    /// The function is called on the workers, and has to give the same answer for the same point.
    pub fn new(function: F) -> Self {
        Self { function, range: -HEIGHT_LIMIT..=HEIGHT_LIMIT }
    }

    /// Promises that the heights stay in this range, so that a camera high above loads less.
    #[must_use]
    pub fn with_height_range(self, range: RangeInclusive<f32>) -> Self {
        Self { range, ..self }
    }

    fn at(&self, point: DVec2) -> Option<f64> {
        (self.function)(point.x, point.y).into()
    }

    /// The rise per metre along an axis. Beside a hole it is measured on the other side alone.
    fn slope(&self, point: DVec2, height: f64, axis: DVec2) -> f64 {
        match (self.at(point - axis * SLOPE_STEP), self.at(point + axis * SLOPE_STEP)) {
            (Some(behind), Some(ahead)) => (ahead - behind) / (2.0 * SLOPE_STEP),
            (Some(behind), None) => (height - behind) / SLOPE_STEP,
            (None, Some(ahead)) => (ahead - height) / SLOPE_STEP,
            (None, None) => 0.0,
        }
    }
}

impl<F: Fn(f64, f64) -> H + Send + Sync, H: Into<Option<f64>>> Ground for HeightFn<F> {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        for (index, point) in points.iter().enumerate() {
            if let Some(height) = self.at(point) {
                out.set(index, height as f32, [DVec2::X, DVec2::Y].map(|axis| self.slope(point, height, axis) as f32));
            }
        }
        Ok(())
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        self.range.clone()
    }
}
