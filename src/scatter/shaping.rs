//! From candidates to blades: which survive, of which species and form, packed.
//!
//! Every loop here runs over whole arrays with no early exit, so that it becomes vector code. There is
//! no fused multiply-add and no trigonometry, so the bits are the same on every processor.

use super::blade::{BEND_STEPS, HEIGHT_STEPS, RANK_STEPS, Y_STEPS_PER_METRE, Y_ZERO};
use super::habitat::Conditions;
use super::sequence::Candidates;
use super::{Blade, SpeciesCoding};
use crate::base::{BATCH, hash, round_to_bits};
use crate::field::{Layer, Spread};

/// A stored code as a function of the mask's `m` and a roll in 0..1.
#[derive(Clone, Copy, Default)]
struct Ramp {
    least: [f32; 2],
    width: [f32; 2],
}

impl Ramp {
    fn new(faint: Spread, full: Spread, [low, high]: [f32; 2], steps: u32) -> Self {
        let scale = if high > low { steps as f32 / (high - low) } else { 0.0 };
        let [faint_least, full_least] = [faint, full].map(|value| (value.ends()[0] - low) * scale);
        let [faint_width, full_width] = [faint, full].map(|value| 2.0 * value.spread * scale);
        Self { least: [faint_least, full_least - faint_least], width: [faint_width, full_width - faint_width] }
    }

    #[inline(always)]
    fn at(&self, amount: f32, roll: f32) -> f32 {
        self.least[0] + self.least[1] * amount + (self.width[0] + self.width[1] * amount) * roll
    }
}

#[derive(Clone, Copy)]
struct Recipe {
    probability: f32,
    height: Ramp,
    bend: Ramp,
}

/// Each candidate's rolls in 0..1 for what clumps can share, and the bits for the rest.
pub(super) struct Traits {
    pub(super) height: [f32; BATCH],
    pub(super) yaw: [f32; BATCH],
    pub(super) tint: [f32; BATCH],
    pub(super) species: [f32; BATCH],
    form_dice: [u32; BATCH],
    kind_dice: [u32; BATCH],
}

impl Traits {
    pub(super) fn new() -> Self {
        let zeros = [0.0; BATCH];
        Self { height: zeros, yaw: zeros, tint: zeros, species: zeros, form_dice: [0; BATCH], kind_dice: [0; BATCH] }
    }

    #[inline(always)]
    pub(super) fn roll(&mut self, candidates: &Candidates, len: usize) {
        for i in 0..len.min(BATCH) {
            let form = hash::mix32(candidates.dice[i] ^ 0x68e3_1da4);
            let kind = hash::mix32(candidates.dice[i] ^ 0xb529_7a4d);
            self.height[i] = hash::unit(form, 0, 10);
            self.yaw[i] = hash::unit(form, 10, 8);
            self.tint[i] = hash::unit(kind, 0, 5);
            self.species[i] = hash::unit(kind, 5, 16);
            (self.form_dice[i], self.kind_dice[i]) = (form, kind);
        }
    }
}

pub(super) struct Shaper {
    recipes: Vec<Recipe>,
    rows: u32,
    flip_bit: u32,
    per_number: f32,
}

impl Shaper {
    pub(super) fn new(layer: &Layer, codings: &[SpeciesCoding; 4], candidates: u32) -> Self {
        let recipes = layer.species.iter().zip(codings).map(|(species, coding)| Recipe {
            probability: species.probability,
            height: Ramp::new(species.min_height, species.max_height, coding.height, HEIGHT_STEPS),
            bend: Ramp::new(species.min_bend, species.max_bend, coding.bend, BEND_STEPS),
        });
        Self {
            recipes: recipes.collect(),
            rows: layer.atlas.as_ref().map_or(1, |atlas| atlas.rows),
            flip_bit: u32::from(layer.atlas.as_ref().is_some_and(|atlas| atlas.variation)) << 31,
            per_number: 1.0 / candidates.max(1) as f32,
        }
    }

    /// Each candidate's species and height as bits of word 0, and its bend as bits of word 3.
    #[inline(always)]
    fn choose_species(&self, conditions: &Conditions, traits: &Traits, len: usize) -> [[u32; BATCH]; 2] {
        // Starts as a roll along the summed weights. Each species takes the candidates that still have
        // some left, and spends its own weight.
        let mut left = [0.0; BATCH];
        if self.recipes.len() > 1 {
            for (recipe, amounts) in self.recipes.iter().zip(&conditions.amounts) {
                for i in 0..len {
                    left[i] += recipe.probability * amounts[i] * traits.species[i];
                }
            }
        }
        let (mut first, mut last) = ([0; BATCH], [0; BATCH]);
        for (index, (&recipe, amounts)) in self.recipes.iter().zip(&conditions.amounts).enumerate() {
            for i in 0..len {
                let weight = recipe.probability * amounts[i];
                let height = round_to_bits(recipe.height.at(amounts[i], traits.height[i]), HEIGHT_STEPS);
                let bend =
                    round_to_bits(recipe.bend.at(amounts[i], hash::unit(traits.form_dice[i], 24, 8)), BEND_STEPS);
                let taken = (left[i] >= 0.0) & (weight > 0.0);
                first[i] = if taken { (index as u32) << 30 | height << 20 } else { first[i] };
                last[i] = if taken { bend << 13 } else { last[i] };
                left[i] -= weight;
            }
        }
        [first, last]
    }

    /// Appends the surviving candidates to `out`, in order.
    #[inline(always)]
    pub(super) fn pack(
        &self,
        candidates: &Candidates,
        conditions: &Conditions,
        traits: &Traits,
        len: usize,
        out: &mut Vec<Blade>,
    ) {
        let len = len.min(BATCH);
        let [first, last] = self.choose_species(conditions, traits, len);
        let (ground, &Self { rows, flip_bit, per_number, .. }) = (&conditions.ground, self);
        let (mut blades, mut kept, mut survivors) = ([Blade::default(); BATCH], [0u32; BATCH], 0u32);
        for i in 0..len {
            let (slope_x, slope_z) = (ground.slope_x[i], ground.slope_z[i]);
            let lean = -31.0 / (1.0 + slope_x * slope_x + slope_z * slope_z).sqrt();
            let normal = round_to_bits(slope_x * lean + 31.0, 62) | round_to_bits(slope_z * lean + 31.0, 62) << 6;
            let steps = round_to_bits(ground.height[i].abs() * Y_STEPS_PER_METRE, Y_ZERO - 1);
            let y = if ground.height[i] < 0.0 { Y_ZERO.wrapping_sub(steps) } else { Y_ZERO | steps };
            let yaw = round_to_bits(traits.yaw[i] * 256.0 - 0.5, 1023) & 255;
            let root_rank = (candidates.number[i] as i32 as f32 * per_number).sqrt();
            let rank = round_to_bits(root_rank * RANK_STEPS as f32 - 0.5, RANK_STEPS - 1);
            let (aspect, tint) = (traits.form_dice[i] & 31 << 19, round_to_bits(traits.tint[i] * 32.0 - 0.5, 31));
            let slot = ((traits.kind_dice[i] >> 21) & 1023).wrapping_mul(rows) >> 10;
            blades[i] = Blade([
                candidates.column[i] | first[i],
                candidates.row[i] | normal << 20,
                y | yaw << 24,
                rank | last[i] | aspect | tint << 24 | slot << 29 | traits.kind_dice[i] & flip_bit,
            ]);
            kept[i] = u32::from(hash::unit(candidates.dice[i], 12, 20) < conditions.cover[i]);
            survivors = survivors.wrapping_add(kept[i]);
        }
        let start = out.len();
        out.extend_from_slice(&blades[..len]);
        if (survivors as usize) < len {
            // Every blade is written, and only survivors move the place on, so nothing is mispredicted.
            let (packed, mut next) = (&mut out[start..start + len], 0);
            for i in 0..len {
                packed[next.min(i)] = blades[i];
                next += kept[i] as usize;
            }
            out.truncate(start + next);
        }
    }
}
