//! Works out how a species looks from its age and the season.

use super::growth::{Growth, Maturity};
use super::layer::{Layer, Shape};
use super::phase::{Appearance, Phase};
use super::species::Species;
use super::usual_year::usual_bloom;
use super::year::{USUAL_STAGES, Year};
use crate::plants::PlantMesh;

/// Heads open, and fade, over this share of a year.
const BLOOM_FADE: f32 = 0.06;
/// The seasons in which a crop that nobody tends comes up, is ripe, has withered, and has rotted away.
const CROP_SOWN: f32 = 0.94;
const CROP_RIPE: f32 = 0.36;
const CROP_WITHERED: f32 = 0.7;
const CROP_GONE: f32 = 0.88;
/// It is this old by the start of spring.
const WINTERED_AGE: f32 = 0.15;
/// The picture of a form's leaves is this much darker than its species' colours.
const FORM_LEAF_SHADE: f32 = 0.6;

/// One species of one layer, through its growth and its year.
#[derive(Clone, Copy, Debug)]
pub struct LifeCycle<'a> {
    layer: &'a Layer,
    species: &'a Species,
}

impl Layer {
    /// That of one of its species.
    pub fn life_cycle<'a>(&'a self, species: &'a Species) -> LifeCycle<'a> {
        LifeCycle { layer: self, species }
    }

    /// Whether its untouched plants are as their species say, while there is no season.
    pub fn is_plain_when_untouched(&self) -> bool {
        let is_plain = |species| self.life_cycle(species).by_age(Maturity::Untouched, None) == Appearance::PLAIN;
        self.growth.is_none() || (!self.is_sown() && self.species.iter().all(is_plain))
    }

    /// The share of their width that its plants have with an appearance. A short blade is broader for its length.
    pub fn width_share(&self, appearance: &Appearance) -> f32 {
        match self.shape {
            Shape::Mesh => appearance.height,
            Shape::Blade => appearance.height.sqrt() * appearance.leaves,
            _ => appearance.height * appearance.leaves,
        }
    }

    /// The same for their leaf area.
    pub fn leaf_area_share(&self, appearance: &Appearance) -> f32 {
        let leaves = if self.shape == Shape::Mesh { appearance.leaves } else { 1.0 };
        appearance.height * self.width_share(appearance) * leaves
    }
}

impl<'a> LifeCycle<'a> {
    /// How it looks at a maturity and in a [season](super::Look::season). A stone is always the same.
    pub fn appearance(self, maturity: Maturity, season: Option<f32>) -> Appearance {
        self.by_age(maturity, season).then(self.by_season(season))
    }

    /// The part of that which comes from its stages. The season counts only for an untouched [`Year::Crop`].
    pub fn by_age(self, maturity: Maturity, season: Option<f32>) -> Appearance {
        match (maturity, self.crop_season(season)) {
            _ if self.layer.is_inert(self.species) => Appearance::PLAIN,
            (Maturity::Bare, _) => Appearance::ABSENT,
            (Maturity::Aged(age), _) => self.at_age(age),
            (Maturity::Stubble(share), _) => {
                self.at_age(Growth::RIPE).then(Appearance { height: share, ..Appearance::ABSENT })
            }
            (Maturity::Untouched, Some(season)) => {
                let rotted = share_between([CROP_GONE - BLOOM_FADE, CROP_GONE], season).filter(|_| season < CROP_SOWN);
                self.at_age(crop_age(season)).then(Appearance::PLAIN.lerp(Appearance::ABSENT, rotted.unwrap_or(0.0)))
            }
            (Maturity::Untouched, None) => {
                self.layer.growth.map_or(Appearance::PLAIN, |growth| self.at_age(growth.age))
            }
        }
    }

    /// The part that comes from its year.
    pub fn by_season(self, season: Option<f32>) -> Appearance {
        let Some(season) = season.filter(|_| !self.layer.is_inert(self.species)) else { return Appearance::PLAIN };
        let has_own_heads = !self.species.seasons.is_empty() || self.year() == Year::Crop;
        let bloom = self.species.bloom.or_else(|| (!has_own_heads).then(|| usual_bloom(self.species)));
        let mut appearance = Appearance::in_year(self.seasons(), season);
        appearance.heads *= bloom.map_or(1.0, |bloom| share_in_bloom(bloom, season));
        appearance
    }

    /// An appearance as it changes the species' mean colour. A form's includes its blossom, which may not be showing.
    pub fn in_bulk(self, appearance: Appearance) -> Appearance {
        let blossoms =
            self.layer.mesh_of(self.species).and_then(PlantMesh::form).is_some_and(|(_, color)| color.is_some());
        let [base, tip] = self.layer.colors_of(self.species);
        let faded = if blossoms { 1.0 - appearance.heads } else { 0.0 };
        Appearance { color: (base.midpoint(tip) * FORM_LEAF_SHADE).extend(1.0) * faded, ..Appearance::PLAIN }
            .then(appearance)
    }

    /// Its age. `None` where it is bare or stubble, and for a species that has no age.
    pub fn age(self, maturity: Maturity, season: Option<f32>) -> Option<f32> {
        match maturity {
            Maturity::Aged(age) => Some(age),
            Maturity::Untouched => {
                self.crop_season(season).map(crop_age).or(self.layer.growth.map(|growth| growth.age))
            }
            Maturity::Bare | Maturity::Stubble(_) => None,
        }
    }

    fn year(self) -> Year {
        self.species.year.unwrap_or_else(|| Year::usual(self.species, self.layer.shape == Shape::Mesh))
    }

    /// The season, if its stages follow that.
    fn crop_season(self, season: Option<f32>) -> Option<f32> {
        season.filter(|_| self.species.year == Some(Year::Crop) && self.species.seasons.is_empty())
    }

    fn at_age(self, age: f32) -> Appearance {
        Appearance::among(if self.species.stages.is_empty() { &*USUAL_STAGES } else { &self.species.stages }, age)
    }

    fn seasons(self) -> &'a [Phase] {
        if self.species.seasons.is_empty() { self.year().phases() } else { &self.species.seasons }
    }
}

/// How far a value is from the start of a range to its end, up to 1. `None` before the start.
fn share_between([start, end]: [f32; 2], value: f32) -> Option<f32> {
    (value >= start).then(|| ((value - start) / (end - start)).min(1.0))
}

/// The age of a crop that nobody tends.
fn crop_age(season: f32) -> f32 {
    let through = |seasons, [young, old]: [f32; 2]| Some(young + (old - young) * share_between(seasons, season)?);
    through([CROP_SOWN, 1.0], [0.0, WINTERED_AGE])
        .or(through([CROP_RIPE, CROP_WITHERED], [Growth::RIPE, Growth::WITHERED]))
        .or(through([0.0, CROP_RIPE], [WINTERED_AGE, Growth::RIPE]))
        .unwrap_or(WINTERED_AGE)
}

/// The share of their size that heads have. A bloom whose end is before its start runs over the new year.
fn share_in_bloom([start, end]: [f32; 2], season: f32) -> f32 {
    if end - start >= 1.0 {
        return 1.0;
    }
    let length = (end - start).rem_euclid(1.0);
    let since = (season - start).rem_euclid(1.0);
    let fade = BLOOM_FADE.min(length / 2.0).max(f32::MIN_POSITIVE);
    (since.min(length - since) / fade).clamp(0.0, 1.0)
}
