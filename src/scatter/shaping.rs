//! From candidates to blades: each step adds its bits to the four words of every candidate.
//!
//! Every loop here runs over whole arrays with no early exit, so that it becomes vector code. There is
//! no fused multiply-add and no trigonometry, so the bits are the same on every processor.
//!
//! A *roll* is a random number in 0..1. An *amount* is how much the mask allows of a species, from 0 to 1.

use std::ops::Range;

use super::candidates::Candidates;
use super::coding::SpeciesCoding;
use super::layout::{
    ASPECT, BEND, BitField, FLIP, GROUND, GROUND_STEPS_PER_METRE, GROUND_ZERO, HEIGHT, NORMAL_X, NORMAL_Z, NORMAL_ZERO,
    SLOT, SPECIES, TINT, X, YAW,
};
use crate::base::{Lanes, hash, padded, round_to_bits};
use crate::field::{Layer, Spread};
use crate::source::GroundSamples;

/// Two arbitrary numbers, to make two unrelated hashes of a candidate's random bits.
const FORM_SALT: u32 = 0x68e3_1da4;
const KIND_SALT: u32 = 0xb529_7a4d;

/// A field's code as a function of the amount and a roll. The roll picks from an interval that moves with the amount.
#[derive(Clone, Copy)]
struct Ramp {
    /// Where the interval starts at amount 0.
    start: f32,
    /// What an amount of 1 adds to that.
    start_gain: f32,
    /// Its width at amount 0.
    width: f32,
    width_gain: f32,
}

impl Ramp {
    /// From the values at amounts of 0 and of 1, and those that the field's least and greatest codes stand for.
    fn new(faint: Spread, full: Spread, [low, high]: [f32; 2], field: BitField) -> Self {
        let codes_per_unit = if high > low { field.max_code() as f32 / (high - low) } else { 0.0 };
        let start_of = |value: Spread| (value.ends()[0] - low) * codes_per_unit;
        let width_of = |value: Spread| 2.0 * value.spread * codes_per_unit;
        Self {
            start: start_of(faint),
            start_gain: start_of(full) - start_of(faint),
            width: width_of(faint),
            width_gain: width_of(full) - width_of(faint),
        }
    }

    #[inline(always)]
    fn at(&self, amount: f32, roll: f32) -> f32 {
        self.start + self.start_gain * amount + (self.width + self.width_gain * amount) * roll
    }
}

/// What shaping needs of one species.
#[derive(Clone, Copy)]
struct SpeciesShape {
    probability: f32,
    height: Ramp,
    bend: Ramp,
}

impl SpeciesShape {
    #[inline(always)]
    fn height_code(&self, amount: f32, roll: f32) -> u32 {
        round_to_bits(self.height.at(amount, roll), HEIGHT.max_code())
    }

    #[inline(always)]
    fn bend_code(&self, amount: f32, roll: f32) -> u32 {
        round_to_bits(self.bend.at(amount, roll), BEND.max_code())
    }
}

/// The rolls that cannot become codes until a candidate's species is known. Clumps change them first.
#[derive(Default)]
pub(super) struct Rolls {
    pub(super) height: Lanes<f32>,
    pub(super) species: Lanes<f32>,
    pub(super) bend: Lanes<f32>,
    /// The index of the species that each roll has picked. A blade has room for only two bits of it.
    pub(super) picked: Lanes<u32>,
}

/// Gives one layer's candidates their species and form.
pub(super) struct Shaper {
    species: Vec<SpeciesShape>,
    atlas_rows: u32,
    /// The bit of [`FLIP`] if pictures may be mirrored, or else 0.
    flip_mask: u32,
    /// Whether it fills in [`Rolls::picked`].
    notes_picks: bool,
}

impl Shaper {
    pub(super) fn new(layer: &Layer, codings: &[SpeciesCoding], notes_picks: bool) -> Self {
        let species = layer.species.iter().zip(codings).map(|(species, coding)| SpeciesShape {
            probability: species.probability,
            height: Ramp::new(species.min_height, species.max_height, coding.height, HEIGHT),
            bend: Ramp::new(species.min_bend, species.max_bend, coding.bend, BEND),
        });
        let may_flip = layer.atlas.as_ref().is_some_and(|atlas| atlas.variation);
        Self {
            species: species.collect(),
            // The slot of an individual mesh says whether it is a stump.
            atlas_rows: layer.atlas.as_ref().filter(|_| !layer.has_individual_meshes()).map_or(1, |atlas| atlas.rows),
            flip_mask: FLIP.pack(may_flip.into()),
            notes_picks,
        }
    }

    /// Adds the yaw, aspect, tint, slot and flip, and rolls for the rest.
    ///
    /// Each has its own bits of two hashes. Those of the aspect and the flip are already where the word needs them.
    ///
    /// | Hash | Bits |
    /// |---|---|
    /// | `form` | 0–9 height, 10–17 yaw, 19–23 aspect, 24–31 bend |
    /// | `kind` | 0–4 tint, 5–20 species, 21–30 slot, 31 flip |
    #[inline(always)]
    pub(super) fn roll(&self, candidates: &mut Candidates, rolls: &mut Rolls) {
        const SLOT_ROLL_BITS: u32 = 10;
        let Self { atlas_rows, flip_mask, .. } = *self;
        for i in 0..padded(candidates.len) {
            let form = hash::mix32(candidates.random[i] ^ FORM_SALT);
            let kind = hash::mix32(candidates.random[i] ^ KIND_SALT);
            rolls.height[i] = hash::unit(form, 0, 10);
            rolls.bend[i] = hash::unit(form, 24, 8);
            rolls.species[i] = hash::unit(kind, 5, 16);

            let slot_roll = (kind >> 21) & ((1 << SLOT_ROLL_BITS) - 1);
            let slot = SLOT.pack(slot_roll.wrapping_mul(atlas_rows) >> SLOT_ROLL_BITS);
            let aspect = form & ASPECT.mask();
            let tint = TINT.pack(kind & TINT.max_code());
            let flip = kind & flip_mask;
            candidates.words[YAW.word][i] = YAW.pack(form >> 10);
            candidates.words[ASPECT.word][i] |= aspect | tint | slot | flip;
        }
    }

    /// Adds the species, and the height and bend that it has at its amount. Only those of the `wanted` species are
    /// shaped, so the caller has to drop the rest.
    #[inline(always)]
    pub(super) fn choose_species(
        &self,
        wanted: Range<usize>,
        candidates: &mut Candidates,
        amounts: &[Lanes<f32>],
        rolls: &mut Rolls,
    ) {
        let len = padded(candidates.len);
        let words = &mut candidates.words;
        if self.notes_picks {
            rolls.picked[..len].fill(0);
        }
        if let [only] = self.species[..] {
            for i in 0..len {
                let height = only.height_code(amounts[0][i], rolls.height[i]);
                let bend = only.bend_code(amounts[0][i], rolls.bend[i]);
                words[HEIGHT.word][i] |= HEIGHT.pack(height);
                words[BEND.word][i] |= BEND.pack(bend);
            }
            return;
        }

        // Scale each roll to the sum of the species' weights.
        let mut roll_left = <Lanes<_>>::splat(0.0);
        for (species, amounts) in self.species.iter().zip(amounts) {
            for i in 0..len {
                roll_left[i] += species.probability * amounts[i] * rolls.species[i];
            }
        }

        // Each species takes the candidates that still have some left, and spends its own weight. The last to take
        // one keeps it.
        for (index, (&species, amounts)) in self.species.iter().zip(amounts).enumerate() {
            if !wanted.contains(&index) {
                for i in 0..len {
                    let weight = species.probability * amounts[i];
                    let takes = (roll_left[i] >= 0.0) & (weight > 0.0);
                    rolls.picked[i] = if takes { index as u32 } else { rolls.picked[i] };
                    roll_left[i] -= weight;
                }
                continue;
            }
            if self.notes_picks {
                for i in 0..len {
                    let takes = (roll_left[i] >= 0.0) & (species.probability * amounts[i] > 0.0);
                    rolls.picked[i] = if takes { index as u32 } else { rolls.picked[i] };
                }
            }
            for i in 0..len {
                let weight = species.probability * amounts[i];
                let height = species.height_code(amounts[i], rolls.height[i]);
                let bend = species.bend_code(amounts[i], rolls.bend[i]);
                let takes = (roll_left[i] >= 0.0) & (weight > 0.0);

                let word = words[HEIGHT.word][i];
                let taken = word & X.mask() | SPECIES.pack(index as u32) | HEIGHT.pack(height);
                words[HEIGHT.word][i] = if takes { taken } else { word };
                let word = words[BEND.word][i];
                words[BEND.word][i] = if takes { BEND.replace(word, bend) } else { word };
                roll_left[i] -= weight;
            }
        }
    }
}

/// Adds the height and the normal of the ground, which is either one level or sampled.
#[inline(always)]
pub(super) fn set_on_ground(candidates: &mut Candidates, level: Option<f32>, ground: &GroundSamples) {
    let len = padded(candidates.len);
    if let Some(height) = level {
        let normal = packed_normal(0.0, 0.0);
        let height = packed_ground(height);
        for i in 0..len {
            candidates.words[NORMAL_X.word][i] |= normal;
            candidates.words[GROUND.word][i] |= height;
        }
    } else {
        for i in 0..len {
            candidates.words[NORMAL_X.word][i] |= packed_normal(ground.slope_x[i], ground.slope_z[i]);
            candidates.words[GROUND.word][i] |= packed_ground(ground.height[i]);
        }
    }
}

/// The normal of ground with these slopes, which is `(-slope_x, 1, -slope_z)` normalised.
#[inline(always)]
pub(super) fn packed_normal(slope_x: f32, slope_z: f32) -> u32 {
    const ZERO: f32 = NORMAL_ZERO as f32;
    let codes_per_slope = -ZERO / (1.0 + slope_x * slope_x + slope_z * slope_z).sqrt();
    let x = round_to_bits(slope_x * codes_per_slope + ZERO, 2 * NORMAL_ZERO);
    let z = round_to_bits(slope_z * codes_per_slope + ZERO, 2 * NORMAL_ZERO);
    NORMAL_X.pack(x) | NORMAL_Z.pack(z)
}

/// The sign is applied after rounding, which only reaches 23 bits.
#[inline(always)]
pub(super) fn packed_ground(height: f32) -> u32 {
    let steps = round_to_bits(height.abs() * GROUND_STEPS_PER_METRE, GROUND_ZERO - 1);
    GROUND.pack(if height < 0.0 { GROUND_ZERO.wrapping_sub(steps) } else { GROUND_ZERO | steps })
}
