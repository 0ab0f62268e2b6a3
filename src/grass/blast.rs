//! The ring of bending that an explosion sends out.

use glam::DVec3;

use crate::field::{Interactor, InteractorShape};

/// How hard a ring pushes as it starts, and how much it shakes the grass.
const STRENGTH: f32 = 1.3;
const JITTER: f32 = 0.2;
const LEAST_RADIUS: f32 = 0.01;

/// A ring that grows and weakens by itself.
pub(super) struct Blast {
    pub(super) centre: DVec3,
    /// How far it gets, and in how long.
    pub(super) radius: f32,
    pub(super) seconds: f64,
    pub(super) age: f64,
}

impl Blast {
    /// Whether it will have ended in this many more seconds.
    pub(super) fn is_over_after(&self, seconds: f64) -> bool {
        self.age + seconds >= self.seconds
    }

    /// Moves it on by a frame, and gives the ring as it then is. It starts fast, and slows as it fades.
    pub(super) fn advance(&mut self, dt: f64) -> Interactor {
        self.age = (self.age + dt).max(0.0);
        let life_left = (1.0 - self.age / self.seconds).max(0.0) as f32;
        let radius = (self.radius * (1.0 - life_left * life_left)).max(LEAST_RADIUS);
        let ring = Interactor::new(InteractorShape::Ring, self.centre, radius);
        Interactor { strength: STRENGTH * life_left.sqrt(), jitter: JITTER, ..ring }
    }
}
