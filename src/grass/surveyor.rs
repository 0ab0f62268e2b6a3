//! Fuel for the simulation, from surveys.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::spacers::Spacers;
use crate::base::page::{PAGE_TEXELS, PageKey};
use crate::field::Field;
use crate::scatter::Survey;
use crate::state::{FuelMap, Lookup, Vegetation};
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

impl OnMiss {
    #[inline]
    fn survey(self, surveys: &mut Surveys, key: PageKey) -> SurveyState<'_> {
        match self {
            Self::Block => surveys.fetch(key),
            Self::Defer => surveys.want(key),
        }
    }
}

/// Answers the simulation's questions about the ground from surveys, less what spacers hide.
pub(super) struct Surveyor<'a> {
    surveys: &'a mut Surveys,
    spacers: &'a mut Spacers,
    on_miss: OnMiss,
}

impl<'a> Surveyor<'a> {
    pub(super) fn new(surveys: &'a mut Surveys, spacers: &'a mut Spacers, on_miss: OnMiss) -> Self {
        surveys.begin_round();
        Self::within_round(surveys, spacers, on_miss)
    }

    /// As [`Self::new`], but it does not ask again for the pages that were not loaded earlier in this round.
    pub(super) fn within_round(surveys: &'a mut Surveys, spacers: &'a mut Spacers, on_miss: OnMiss) -> Self {
        Self { surveys, spacers, on_miss }
    }

    /// `read` gets the texel's survey, its index there, and whether a spacer hides it.
    #[inline]
    fn look_up<T>(&mut self, texel: [i64; 2], read: impl FnOnce(&Survey, usize, bool) -> T) -> Lookup<T> {
        let (key, index) = PageKey::of_texel(0, texel);
        match self.on_miss.survey(self.surveys, key) {
            SurveyState::Ready(survey) => {
                let is_hidden =
                    self.spacers.near(key).iter().any(|field| hides(field, survey, key.centre_of(index), index));
                Lookup::Found(read(survey, index, is_hidden))
            }
            SurveyState::Coming => Lookup::Coming,
            SurveyState::Unavailable => Lookup::Unavailable,
        }
    }
}

/// Whether a spacer hides all that grows at a place on a surveyed page, which has this index there.
fn hides(field: &Field, survey: &Survey, place: DVec2, index: usize) -> bool {
    (place - field.position.xz()).abs().max_element() <= field.reach().x.into()
        && survey.field_masks.iter().all(|mask| mask & field.mask != 0)
        && field.weight_at(DVec3::new(place.x, survey.ground[index].into(), place.y)) > HIDING_WEIGHT
}

impl FuelMap for Surveyor<'_> {
    #[inline]
    fn vegetation(&mut self, texel: [i64; 2]) -> Lookup {
        self.look_up(texel, |survey, index, is_hidden| Vegetation {
            ground: survey.ground[index],
            height: if is_hidden { 0.0 } else { survey.standing[index] },
            plants: survey.plants[index],
        })
    }

    #[inline]
    fn has_fuel(&mut self, texel: [i64; 2]) -> Lookup<bool> {
        self.look_up(texel, |survey, index, is_hidden| {
            !is_hidden && survey.grown[index / PAGE_TEXELS] >> (index % PAGE_TEXELS) & 1 == 1
        })
    }

    fn known_fuel(&mut self, square: [i64; 2]) -> [u32; PAGE_TEXELS] {
        let key = PageKey { level: 0, square };
        match self.on_miss.survey(self.surveys, key) {
            SurveyState::Ready(survey) if self.spacers.near(key).is_empty() => survey.grown,
            _ => [0; PAGE_TEXELS],
        }
    }

    fn prefetch(&mut self, texel: [i64; 2]) {
        if self.on_miss == OnMiss::Defer {
            let (key, _) = PageKey::of_texel(0, texel);
            self.surveys.want(key);
        }
    }
}
