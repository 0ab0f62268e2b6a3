//! Plants that are placed one by one, by an artist or a game.

use glam::DVec2;

use super::blade::Blade;
use super::growth_rules::sample_ground;
use super::layout::{ASPECT, BEND, BitField, HEIGHT, SPECIES, TINT, X, YAW, Z};
use super::lining::random_at;
use super::shaping::{packed_ground, packed_normal};
use super::variety::{BANK_SIZE, Varieties};
use crate::base::{hash, round_to_bits};
use crate::field::{Layer, PlacedPlant, Spread};
use crate::source::{Ground, GroundSamples, Points, SourceError};

/// A placed plant, with all that was left to chance decided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sapling {
    pub(crate) place: DVec2,
    /// Its index among its layer's varieties.
    pub(crate) variety: usize,
    pub(crate) height: f32,
    pub(crate) yaw: f32,
}

/// The ground under one root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Footing {
    pub(crate) height: f32,
    pub(crate) slope: [f32; 2],
}

impl Footing {
    /// `None` over a hole.
    pub(crate) fn at(place: DVec2, ground: &dyn Ground) -> Result<Option<Self>, SourceError> {
        let mut samples = GroundSamples::default();
        sample_ground(ground, &Points::new(&[place.x], &[place.y]), &mut samples)?;
        Ok(samples.get(0).filter(|_| ground.bounds().contains(place)).map(|(height, slope)| Self { height, slope }))
    }
}

/// The value that eight random bits pick.
fn roll(spread: Spread, random: u32, shift: u32) -> f32 {
    spread.mean + spread.spread * (2.0 * hash::unit(random, shift, 8) - 1.0)
}

/// From 0 to 1, how far a value is through a range.
fn share_of(value: f32, [low, high]: [f32; 2]) -> f32 {
    if high > low { (value - low) / (high - low) } else { 0.0 }
}

impl Sapling {
    /// For a valid plant.
    pub(super) fn new(plant: &PlacedPlant, layer: &Layer, varieties: &Varieties, seed: u64) -> Self {
        let index = plant.species_among(&layer.species).unwrap_or(0);
        let species = &layer.species[index];
        let random = random_at(plant.at, seed);
        let chosen = plant.variant.and_then(|variant| varieties.index_of(index, variant as usize));
        let variety = chosen.unwrap_or(varieties.pick(index, random) as usize);
        let scale = species.variants.get(varieties.all[variety].variant).map_or(1.0, |variant| variant.scale);
        Self {
            place: plant.at,
            variety,
            height: plant.height.unwrap_or(roll(species.max_height, random, 0).max(0.0) * scale),
            yaw: plant.rotation.unwrap_or(roll(species.rotation, random, 8)),
        }
    }

    /// A hash of all but its place.
    pub(crate) fn looks(&self) -> u64 {
        [self.height, self.yaw]
            .map(|number| number.to_bits().into())
            .into_iter()
            .fold(self.variety as u64, hash::combine)
    }

    pub(crate) fn bank(&self) -> u32 {
        (self.variety / BANK_SIZE) as u32
    }

    /// With this stored X and Z. It has the lowest rank, so nothing thins it.
    pub(super) fn blade(&self, [x, z]: [u32; 2], footing: Footing, layer: &Layer, varieties: &Varieties) -> Blade {
        let variety = &varieties.all[self.variety];
        let (species, coding) = (&layer.species[variety.species], &variety.coding);
        let random = hash::mix32(random_at(self.place, 0));
        let code = |field: BitField, value, range| {
            field.pack(round_to_bits(share_of(value, range) * field.max_code() as f32, field.max_code()))
        };
        let yaw = share_of(species.facing_like(self.yaw).unwrap_or(self.yaw), coding.yaw) * YAW.codes() as f32 - 0.5;
        Blade([
            X.pack(x) | code(HEIGHT, self.height, coding.height) | SPECIES.pack((self.variety % BANK_SIZE) as u32),
            Z.pack(z) | packed_normal(footing.slope[0], footing.slope[1]),
            packed_ground(footing.height) | YAW.pack(round_to_bits(yaw, YAW.max_code())),
            code(BEND, roll(species.max_bend, random, 0), coding.bend) | random & (ASPECT.mask() | TINT.mask()),
        ])
    }
}
