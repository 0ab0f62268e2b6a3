//! Holds a budget by moving the density.

/// Picks a density scale that holds any measure which grows with the blades drawn: their number, or the
/// milliseconds that they take.
///
/// ```
/// # use sward::{Frame, Governor, Grass, World};
/// # let (mut grass, dt, views) = (Grass::new(World::default())?, 1.0 / 60.0, []);
/// let mut governor = Governor::new(50_000.0);
/// // Each frame:
/// let blades = grass.update(&Frame::new(dt, &views)).listed_blades;
/// grass.set_density_scale(governor.update(blades as f64, dt))?;
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Governor {
    budget: f64,
    floor: f64,
    scale: f64,
    /// The logarithm of budget over measure, smoothed so that one slow frame does not show.
    headroom: f64,
}

impl Governor {
    /// The seconds over which measures are averaged.
    const SMOOTHING: f64 = 0.15;
    /// The most that the logarithm of the scale moves in a second.
    const SPEED: f64 = 1.2;

    /// Starts at full density, and never goes below a twentieth.
    pub fn new(budget: f64) -> Self {
        Self { budget, floor: 0.05, scale: 1.0, headroom: 0.0 }
    }

    /// Sets the least scale, from 0.001 to 1.
    #[must_use]
    pub fn with_floor(mut self, floor: f32) -> Self {
        self.floor = if floor > 0.001 { f64::from(floor).min(1.0) } else { 0.001 };
        self
    }

    /// Takes a frame's measure and its length in seconds. Returns the scale for
    /// [`Grass::set_density_scale`](crate::Grass::set_density_scale).
    pub fn update(&mut self, measure: f64, dt: f64) -> f32 {
        let headroom = (self.budget / measure).ln().clamp(-1.0, 1.0);
        if dt > 0.0 && !headroom.is_nan() {
            let dt = dt.min(Self::SMOOTHING);
            self.headroom += (headroom - self.headroom) * dt / Self::SMOOTHING;
            let speed = (self.headroom * 2.0).clamp(-Self::SPEED, Self::SPEED);
            self.scale = (self.scale * (speed * dt).exp()).clamp(self.floor, 1.0);
        }
        self.scale as f32
    }
}
