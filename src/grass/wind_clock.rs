use glam::{DVec2, Vec2};

use crate::field::Wind;

/// The seconds in which the wind does most of a change.
const EASING: f64 = 0.7;

/// The wind as it is now. It eases toward the settings and adds up how far the gusts have blown, so that
/// a change of direction or speed makes no jump.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WindClock {
    pub(crate) force: Vec2,
    pub(crate) vertical: f32,
    pub(crate) gust_size: f64,
    pub(crate) travelled: DVec2,
    pub(crate) time: f64,
    velocity: DVec2,
}

impl WindClock {
    /// As if this wind had blown for `time` seconds.
    pub(super) fn settled(wind: &Wind, time: f64) -> Self {
        let velocity = (wind.direction.normalize_or_zero() * wind.speed).as_dvec2();
        let (force, vertical, gust_size) = (wind.force(), wind.vertical_strength, wind.gust_size.into());
        Self { force, vertical, gust_size, travelled: velocity * time, time, velocity }
    }

    pub(super) fn advance(&mut self, wind: &Wind, dt: f64) {
        let (target, done) = (Self::settled(wind, 0.0), 1.0 - (-dt / EASING).exp());
        self.travelled += target.velocity * dt + (self.velocity - target.velocity) * EASING * done;
        self.velocity += (target.velocity - self.velocity) * done;
        self.force += (target.force - self.force) * done as f32;
        self.vertical += (target.vertical - self.vertical) * done as f32;
        self.gust_size = target.gust_size;
        self.time += dt;
    }
}
