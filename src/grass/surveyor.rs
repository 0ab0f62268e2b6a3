//! Fuel for the simulation, from surveys.

use glam::{DVec3, Vec3Swizzles};

use super::spacers::Spacers;
use crate::base::page::{PAGE_TEXELS, PageKey};
use crate::field::{Field, LayerRules};
use crate::scatter::Survey;
use crate::state::{FuelMap, Growing, Lookup, Vegetation};
use crate::stream::{PreparedWorld, SurveyState, Surveys};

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

/// A surveyed page of level 0, with the spacers that may reach it.
#[derive(Clone, Copy)]
pub(super) struct SurveyedPage<'a> {
    pub(super) key: PageKey,
    pub(super) survey: &'a Survey,
    spacers: &'a [Field],
}

impl SurveyedPage<'_> {
    pub(super) fn has_spacers(&self) -> bool {
        !self.spacers.is_empty()
    }

    /// Whether a spacer hides a texel from the layers of all these `field_masks`.
    #[inline]
    pub(super) fn hides(&self, index: usize, field_masks: &[u32]) -> bool {
        self.spacers.iter().any(|field| {
            let place = self.key.centre_of(index);
            (place - field.position.xz()).abs().max_element() <= field.reach().x.into()
                && field_masks.iter().all(|mask| mask & field.mask != 0)
                && field.weight_at(DVec3::new(place.x, self.survey.ground[index].into(), place.y)) > HIDING_WEIGHT
        })
    }

    /// The species on a texel that no spacer hides, without individuals.
    #[inline]
    pub(super) fn species<'w>(&self, index: usize, world: &'w PreparedWorld) -> impl Iterator<Item = Growing<'w>> {
        self.survey.species.iter().filter_map(move |cover| {
            let (layer, species, plants) = (cover.layer(), cover.species(), cover.plants(index));
            let scatter = world.layers.get(layer).filter(|scatter| species < scatter.layer().species.len())?;
            let counts =
                plants > 0.0 && !scatter.layer().individual && !self.hides(index, &[scatter.layer().field_mask]);
            counts.then(|| Growing { scatter, layer, species, plants, height: cover.height(index) })
        })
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

    #[inline]
    pub(super) fn page(&mut self, key: PageKey) -> Lookup<SurveyedPage<'_>> {
        match self.on_miss.survey(self.surveys, key) {
            SurveyState::Ready(survey) => Lookup::Found(SurveyedPage { key, survey, spacers: self.spacers.near(key) }),
            SurveyState::Coming => Lookup::Coming,
            SurveyState::Unavailable => Lookup::Unavailable,
        }
    }

    /// `read` gets the texel's survey, its index there, and whether a spacer hides all that grows on it.
    #[inline]
    fn look_up<T>(&mut self, texel: [i64; 2], read: impl FnOnce(&Survey, usize, bool) -> T) -> Lookup<T> {
        let (key, index) = PageKey::of_texel(0, texel);
        self.page(key).map(|page| read(page.survey, index, page.hides(index, &page.survey.field_masks)))
    }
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

    fn species(&mut self, texel: [i64; 2], visit: impl FnMut(Growing<'_>)) -> Lookup<()> {
        let world = self.surveys.world().clone();
        let (key, index) = PageKey::of_texel(0, texel);
        self.page(key).map(|page| page.species(index, &world).for_each(visit))
    }

    #[inline]
    fn layers_with_own_cuts(&self) -> &[LayerRules] {
        &self.surveys.world().with_own_cuts
    }

    fn prefetch(&mut self, texel: [i64; 2]) {
        if self.on_miss == OnMiss::Defer {
            let (key, _) = PageKey::of_texel(0, texel);
            self.surveys.want(key);
        }
    }
}
