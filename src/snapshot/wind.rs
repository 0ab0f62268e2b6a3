//! The wind from moment to moment.

use glam::{DVec2, Vec2};

use crate::field::Wind;

/// The seconds in which the wind does most of a change.
const EASING: f64 = 0.7;

/// The wind as it is now. It eases toward the world's [`Wind`] and adds up how far the gusts have blown, so that
/// a change of direction or speed makes no jump.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WindState {
    /// Where it blows toward, as (X, Z), with the strength as its length.
    pub force: Vec2,
    /// How much gusts also press blades down and let them rise.
    pub vertical_strength: f32,
    /// The width of a gust, in metres.
    pub gust_size: f64,
    /// How far the gusts have moved since the world began, in metres. Wrap it before it becomes an `f32`.
    pub travelled: DVec2,
    /// Seconds, for animation. Unlike the state's clock, it does not jump when a replica takes a packet.
    pub time: f64,
    /// The gusts', in metres a second.
    velocity: DVec2,
}

impl WindState {
    /// As if this wind had blown for `time` seconds.
    pub(crate) fn settled(wind: &Wind, time: f64) -> Self {
        let velocity = (wind.direction.normalize_or_zero() * wind.speed).as_dvec2();
        Self {
            force: wind.force(),
            vertical_strength: wind.vertical_strength,
            gust_size: wind.gust_size.into(),
            travelled: velocity * time,
            time,
            velocity,
        }
    }

    /// Each step is the exact solution, so any frame rate gives one course.
    pub(crate) fn advance(&mut self, wind: &Wind, dt: f64) {
        let target = Self::settled(wind, 0.0);
        let eased = 1.0 - (-dt / EASING).exp();
        self.travelled += target.velocity * dt + (self.velocity - target.velocity) * EASING * eased;
        self.velocity += (target.velocity - self.velocity) * eased;
        self.force += (target.force - self.force) * eased as f32;
        self.vertical_strength += (target.vertical_strength - self.vertical_strength) * eased as f32;
        self.gust_size = target.gust_size;
        self.time += dt;
    }
}
