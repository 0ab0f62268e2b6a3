//! Questions for many agents at once, which never wait for the ground.

use glam::DVec2;

use super::Grass;
use super::surveyor::{OnMiss, Surveyor};
use crate::base::Area;
use crate::base::page::texel_at;
use crate::state::{Condition, FuelMap, Lookup};

/// The ground is asked for this many texels to each side of a point, so that it is known before an agent walks there.
const AHEAD_TEXELS: i64 = 8;

/// What [`Grass::probe`] found at one point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// As [`State::at`](crate::state::State::at). It is always known.
    pub condition: Condition,
    /// As [`Grass::standing_height`]. It is `None` until the ground there has been surveyed, and where that fails.
    pub standing_height: Option<f32>,
}

impl Grass {
    /// Replaces `readings` with one for each point. It never calls the ground or a mask.
    ///
    /// Ground that is not surveyed yet, or not since an edit, is left to the workers. It is known a few updates or
    /// advances later, and for as long as it is asked about at least once in 90 of those.
    pub fn probe(&mut self, points: impl IntoIterator<Item = impl Into<DVec2>>, readings: &mut Vec<Reading>) {
        let mut surveyor = Surveyor::new(&mut self.surveys, &mut self.fuel.latest_spacers, OnMiss::Defer);
        readings.clear();
        readings.extend(points.into_iter().map(Into::into).map(|point| {
            if !Area::EVERYWHERE.contains(point) {
                return Reading { standing_height: Some(0.0), ..Reading::default() };
            }
            let condition = self.state.at(point);
            let Lookup::Found(vegetation) = surveyor.vegetation(texel_at(point)) else {
                return Reading { condition, standing_height: None };
            };
            surveyor.prefetch_around(texel_at(point), AHEAD_TEXELS);
            Reading { condition, standing_height: Some(vegetation.height * condition.standing_share()) }
        }));
    }
}
