//! Fuel for the simulation, from surveys.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::base::page::PageKey;
use crate::field::{Field, FieldKind};
use crate::scatter::Survey;
use crate::state::{FuelMap, Lookup, Stand};
use crate::stream::{SurveyState, Surveys};

/// A texel counts as bare where a spacer's weight is above this.
const HIDING_WEIGHT: f32 = 0.5;

/// Who takes a survey that is missing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnMiss {
    /// The caller's thread, at once.
    Block,
    /// The workers, for a later update.
    Defer,
}

/// Answers the simulation's questions about the ground from surveys, less what spacers hide.
pub(super) struct Surveyor<'a> {
    surveys: &'a mut Surveys,
    fields: &'a [Field],
    on_miss: OnMiss,
}

impl<'a> Surveyor<'a> {
    pub(super) fn new(surveys: &'a mut Surveys, fields: &'a [Field], on_miss: OnMiss) -> Self {
        surveys.begin_round();
        Self::within_round(surveys, fields, on_miss)
    }

    /// One that does not ask again for the pages that were not loaded earlier in this round.
    pub(super) fn within_round(surveys: &'a mut Surveys, fields: &'a [Field], on_miss: OnMiss) -> Self {
        Self { surveys, fields, on_miss }
    }
}

/// Whether a field hides all that grows at a place on a surveyed page.
fn hides(field: &Field, survey: &Survey, place: DVec2, ground: f32) -> bool {
    field.kind == FieldKind::Spacer
        && (place - field.position.xz()).abs().max_element() <= field.reach().x.into()
        && survey.field_masks.iter().all(|mask| mask & field.mask != 0)
        && field.weight_at(DVec3::new(place.x, ground.into(), place.y)) > HIDING_WEIGHT
}

impl FuelMap for Surveyor<'_> {
    #[inline]
    fn stand(&mut self, texel: [i64; 2]) -> Lookup {
        let (key, index) = PageKey::of_texel(0, texel);
        let state = match self.on_miss {
            OnMiss::Block => self.surveys.fetch(key),
            OnMiss::Defer => self.surveys.want(key),
        };
        let survey = match state {
            SurveyState::Ready(survey) => survey,
            SurveyState::Coming => return Lookup::Coming,
            SurveyState::Unavailable => return Lookup::Unavailable,
        };
        let ground = survey.ground[index];
        let is_hidden = self.fields.iter().any(|field| hides(field, survey, key.centre_of(index), ground));
        let height = if is_hidden { 0.0 } else { survey.standing[index] };
        Lookup::Found(Stand { ground, height, plants: survey.plants[index] })
    }

    fn prefetch(&mut self, texel: [i64; 2]) {
        if self.on_miss == OnMiss::Defer {
            let (key, _) = PageKey::of_texel(0, texel);
            self.surveys.want(key);
        }
    }
}
