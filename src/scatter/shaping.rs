//! From candidates to blades: each step adds its bits to the four words of every candidate.
//!
//! Every loop here runs over whole arrays with no early exit, so that it becomes vector code. There is
//! no fused multiply-add and no trigonometry, so the bits are the same on every processor.

use super::SpeciesCoding;
use super::blade::{BEND_STEPS, HEIGHT_STEPS, Y_STEPS_PER_METRE, Y_ZERO};
use super::sequence::Candidates;
use crate::base::{Lanes, hash, padded, round_to_bits};
use crate::field::{Layer, Spread};
use crate::source::GroundSamples;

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

impl Recipe {
    /// A candidate's height as bits of word 0, and its bend as bits of word 3.
    #[inline(always)]
    fn bits(&self, amount: f32, rolls: &Rolls, i: usize) -> [u32; 2] {
        let height = round_to_bits(self.height.at(amount, rolls.height[i]), HEIGHT_STEPS);
        [height << 20, round_to_bits(self.bend.at(amount, rolls.bend[i]), BEND_STEPS) << 13]
    }
}

/// Each candidate's rolls in 0..1 that its species turns into a form.
#[derive(Default)]
pub(super) struct Rolls {
    pub(super) height: Lanes<f32>,
    pub(super) species: Lanes<f32>,
    bend: Lanes<f32>,
}

pub(super) struct Shaper {
    recipes: Vec<Recipe>,
    rows: u32,
    flip_bit: u32,
}

impl Shaper {
    pub(super) fn new(layer: &Layer, codings: &[SpeciesCoding; 4]) -> Self {
        let recipes = layer.species.iter().zip(codings).map(|(species, coding)| Recipe {
            probability: species.probability,
            height: Ramp::new(species.min_height, species.max_height, coding.height, HEIGHT_STEPS),
            bend: Ramp::new(species.min_bend, species.max_bend, coding.bend, BEND_STEPS),
        });
        Self {
            recipes: recipes.collect(),
            rows: layer.atlas.as_ref().map_or(1, |atlas| atlas.rows),
            flip_bit: u32::from(layer.atlas.as_ref().is_some_and(|atlas| atlas.variation)) << 31,
        }
    }

    /// Adds the yaw, aspect, tint, slot and flip, and rolls for the rest.
    #[inline(always)]
    pub(super) fn roll(&self, candidates: &mut Candidates, rolls: &mut Rolls) {
        let Self { rows, flip_bit, .. } = *self;
        for i in 0..padded(candidates.len) {
            let form = hash::mix32(candidates.dice[i] ^ 0x68e3_1da4);
            let kind = hash::mix32(candidates.dice[i] ^ 0xb529_7a4d);
            rolls.height[i] = hash::unit(form, 0, 10);
            rolls.bend[i] = hash::unit(form, 24, 8);
            rolls.species[i] = hash::unit(kind, 5, 16);
            let slot = ((kind >> 21) & 1023).wrapping_mul(rows) >> 10;
            candidates.words[2][i] = form >> 10 << 24;
            candidates.words[3][i] |= form & 31 << 19 | (kind & 31) << 24 | slot << 29 | kind & flip_bit;
        }
    }

    /// Adds the species, and the height and bend that it has at the mask's `m`.
    #[inline(always)]
    pub(super) fn choose_species(&self, candidates: &mut Candidates, amounts: &[Lanes<f32>; 4], rolls: &Rolls) {
        let len = padded(candidates.len);
        let [first, _, _, last] = &mut candidates.words;
        if let [recipe] = self.recipes[..] {
            for i in 0..len {
                let [height, bend] = recipe.bits(amounts[0][i], rolls, i);
                (first[i], last[i]) = (first[i] | height, last[i] | bend);
            }
            return;
        }
        // Starts as a roll along the summed weights. Each species takes the candidates that still have
        // some left, and spends its own weight.
        let mut left = <Lanes<_>>::splat(0.0);
        for (recipe, amounts) in self.recipes.iter().zip(amounts) {
            for i in 0..len {
                left[i] += recipe.probability * amounts[i] * rolls.species[i];
            }
        }
        for (index, (&recipe, amounts)) in self.recipes.iter().zip(amounts).enumerate() {
            for i in 0..len {
                let (weight, [height, bend]) = (recipe.probability * amounts[i], recipe.bits(amounts[i], rolls, i));
                let taken = (left[i] >= 0.0) & (weight > 0.0);
                first[i] = if taken { first[i] & 0xf_ffff | (index as u32) << 30 | height } else { first[i] };
                last[i] = if taken { last[i] & !(63 << 13) | bend } else { last[i] };
                left[i] -= weight;
            }
        }
    }
}

/// The bits of words 1 and 2 for a root on this ground.
#[inline(always)]
fn ground_bits(height: f32, slope_x: f32, slope_z: f32) -> [u32; 2] {
    let lean = -31.0 / (1.0 + slope_x * slope_x + slope_z * slope_z).sqrt();
    let normal = round_to_bits(slope_x * lean + 31.0, 62) | round_to_bits(slope_z * lean + 31.0, 62) << 6;
    let steps = round_to_bits(height.abs() * Y_STEPS_PER_METRE, Y_ZERO - 1);
    [normal << 20, if height < 0.0 { Y_ZERO.wrapping_sub(steps) } else { Y_ZERO | steps }]
}

/// Adds the height and the normal of the ground, which is either one level or sampled.
#[inline(always)]
pub(super) fn root(candidates: &mut Candidates, level: Option<f32>, ground: &GroundSamples) {
    let (len, [_, second, third, _]) = (padded(candidates.len), &mut candidates.words);
    if let Some(height) = level {
        let [normal, y] = ground_bits(height, 0.0, 0.0);
        for i in 0..len {
            (second[i], third[i]) = (second[i] | normal, third[i] | y);
        }
    } else {
        for i in 0..len {
            let [normal, y] = ground_bits(ground.height[i], ground.slope_x[i], ground.slope_z[i]);
            (second[i], third[i]) = (second[i] | normal, third[i] | y);
        }
    }
}
