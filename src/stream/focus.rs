//! The places that grass is wanted around.

use std::ops::RangeInclusive;

use glam::{DVec3, Vec3Swizzles};

use crate::base::Area;
use crate::view::View;

/// How far ahead of a moving camera chunks are fetched, in seconds.
const LEAD_TIME: f64 = 0.15;
/// Anything faster, in metres a second, is a teleport and says nothing about where the camera goes next.
const FASTEST: f64 = 1500.0;

/// A place that grass is wanted around, and where it is about to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Focus {
    pub(super) now: DVec3,
    pub(super) soon: DVec3,
}

impl Focus {
    /// Whether both its places are within `distance` of the other's.
    pub(super) fn is_within(&self, distance: f64, other: &Self) -> bool {
        self.now.distance_squared(other.now).max(self.soon.distance_squared(other.soon)) <= distance * distance
    }

    /// The ground radius that a sphere around it covers at any of these heights, give or take `slack`.
    pub(super) fn ground_radius(&self, radius: f64, heights: &RangeInclusive<f32>, slack: f64) -> Option<f64> {
        let above_ground = self.now.y.min(self.soon.y) - f64::from(*heights.end());
        let below_ground = f64::from(*heights.start()) - self.now.y.max(self.soon.y);
        let gap = (above_ground.max(below_ground) - slack).max(0.0);
        (gap < radius).then(|| (radius * radius - gap * gap).sqrt() + slack)
    }

    /// The box around its way.
    pub(super) fn path(&self) -> Area {
        Area::of_points([self.now.xz(), self.soon.xz()])
    }
}

/// Works out each view's motion from one frame to the next.
#[derive(Default)]
pub(super) struct Foci {
    /// Each view's focus when it was last usable.
    last: Vec<Option<DVec3>>,
    /// One for each distinct place; a shadow view shares its camera's.
    pub(super) distinct: Vec<Focus>,
}

impl Foci {
    pub(super) fn follow(&mut self, views: &[View], dt: f64) {
        self.distinct.clear();
        self.last.resize(views.len(), None);
        for (view, last) in views.iter().zip(&mut self.last).filter(|(view, _)| view.is_valid()) {
            let now = view.focus();
            let measured = last.replace(now).map(|last| (now - last) / dt);
            let velocity = view.velocity().or(measured).filter(|velocity| velocity.length() <= FASTEST);
            let soon = velocity.map_or(now, |velocity| now + velocity * LEAD_TIME);
            if self.distinct.iter().all(|focus| focus.now != now) {
                self.distinct.push(Focus { now, soon });
            }
        }
    }
}
