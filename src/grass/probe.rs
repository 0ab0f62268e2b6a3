//! Questions for many agents at once, which never wait for the ground.

use glam::DVec2;

use super::Grass;
use super::surveyor::OnMiss;
use crate::base::Area;
use crate::state::Condition;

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
        let mut inquiry = self.inquiry(OnMiss::Defer);
        readings.clear();
        readings.extend(points.into_iter().map(Into::into).map(|point| {
            if !Area::EVERYWHERE.contains(point) {
                return Reading { standing_height: Some(0.0), ..Reading::default() };
            }
            let condition = inquiry.state.at(point);
            Reading { condition, standing_height: inquiry.standing_height(point, Some(&condition)) }
        }));
    }
}
