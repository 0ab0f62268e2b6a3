//! Shares one layer's plants out among its species, for a batch of a survey's texels. Each is taken at its mean size.
//!
//! Every loop runs over the whole batch, so that it becomes vector code.

use glam::FloatExt;

use super::clump::Looks;
use super::covers::Covers;
use super::growth_rules::Conditions;
use super::layer_scatter::Scatter;
use super::species_cover::{LayerBatch, TINT_EFFECT, map_color_of, texel_of};
use super::tinting::{self, MapColor};
use crate::base::page::PageKey;
use crate::base::{BATCH, Color, Lanes};
use crate::field::Species;
use crate::source::{Points, SourceError};

/// Clumps show in a page's colour if they are at least this many texels wide.
const LEAST_CLUMP_TEXELS: f64 = 2.0;
/// Plants on a ground of their own are on another storey if it is this many metres above or below the others'.
const STOREY: f32 = 2.0;

/// What a layer's living plants come to. Stones do not stand, and are no fuel. It means nothing where none grow.
pub(super) struct Mixture {
    /// On a square metre.
    pub(super) living_plants: Lanes<f32>,
    pub(super) mean_height: Lanes<f32>,
}

/// What varies a layer's colour from place to place.
#[derive(Default)]
struct Variation {
    /// From 0 to 1, how much the clumps show.
    clumping: f32,
    /// The [`Looks`] of each texel's clump.
    tint: Lanes<f32>,
    species_roll: Lanes<f32>,
    /// One for each species, or none if the layer has neither a colour map nor painted colours.
    map_colors: Vec<MapColors>,
}

/// The linear red, green and blue that a species is given, and how much they count.
#[derive(Clone, Default)]
struct MapColors {
    color: [Lanes<f32>; 3],
    amount: Lanes<f32>,
}

impl FromIterator<MapColor> for MapColors {
    fn from_iter<I: IntoIterator<Item = MapColor>>(colors: I) -> Self {
        let mut all = Self::default();
        for (i, [red, green, blue, amount]) in colors.into_iter().enumerate().filter(|(_, [.., amount])| *amount > 0) {
            let [reds, greens, blues] = &mut all.color;
            [reds[i], greens[i], blues[i]] = Color::from_srgb([red, green, blue]).0.to_array();
            all.amount[i] = f32::from(amount) / f32::from(u8::MAX);
        }
        all
    }
}

impl Variation {
    /// Level 0 has none. It is for fire and gameplay, which have no use for colour.
    fn fill(&mut self, scatter: &Scatter, points: &Points<'_>, level: u32) -> Result<(), SourceError> {
        if level == 0 {
            return Ok(());
        }
        let layer = scatter.layer();
        if layer.clump > 0.0 && f64::from(layer.clump_size) / PageKey::texel_size(level) >= LEAST_CLUMP_TEXELS {
            self.clumping = layer.clump;
            for (i, looks) in Looks::at(layer.clump_size, scatter.sequence().seed() as u32, points).iter().enumerate() {
                self.tint[i] = looks.tint;
                self.species_roll[i] = looks.species;
            }
        }
        if layer.has_map_colors() {
            let mapped = tinting::colors_at(layer.color_map.as_ref(), &*scatter.grower.rules.ground, points)?;
            let unpainted = MapColors::from_iter(mapped);
            let colors_under = |mut canvas: Option<_>| match canvas {
                None => Ok(unpainted.clone()),
                _ => points
                    .iter()
                    .zip(mapped)
                    .map(|(point, below)| tinting::painted_over(below, canvas.as_mut(), point))
                    .collect(),
            };
            let canvases = tinting::canvases_of(layer).into_iter().take(layer.species.len());
            self.map_colors = canvases.map(colors_under).collect::<Result<_, _>>()?;
        }
        Ok(())
    }
}

impl Mixture {
    /// For a page of this level. It also stores each species in `batch`, and adds their leaves to `covers` unless they
    /// have yet to be sown.
    pub(super) fn of(
        scatter: &Scatter,
        points: &Points<'_>,
        conditions: &Conditions,
        level: u32,
        covers: &mut Covers,
        mut batch: LayerBatch<'_>,
    ) -> Result<Self, SourceError> {
        let mut variation = Variation::default();
        variation.fill(scatter, points, level)?;
        Ok(scatter.kernel.run(
            #[inline(always)]
            || {
                let mut total_weight = <Lanes<f32>>::default();
                for (species, amounts) in scatter.layer().species.iter().zip(&conditions.amounts) {
                    for i in 0..BATCH {
                        total_weight[i] += species.probability * amounts[i];
                    }
                }
                add_leaves(scatter, conditions, &total_weight, &variation, covers, &mut batch);
                Self::of_living(scatter, conditions, &total_weight)
            },
        ))
    }

    #[inline(always)]
    fn of_living(scatter: &Scatter, conditions: &Conditions, total_weight: &Lanes<f32>) -> Self {
        let layer = scatter.layer();
        let mut mean_height = <Lanes<f32>>::default();
        let mut inert_weight = <Lanes<f32>>::default();
        for (species, amounts) in layer.species.iter().zip(&conditions.amounts) {
            if layer.is_inert(species) {
                for i in 0..BATCH {
                    inert_weight[i] += species.probability * amounts[i];
                }
            } else {
                for i in 0..BATCH {
                    let weight = species.probability * amounts[i];
                    mean_height[i] += height_at(species, amounts[i]) * weight / total_weight[i];
                }
            }
        }
        let density = layer.scattered_density() as f32;
        let mut living_plants = Lanes::default();
        for i in 0..BATCH {
            let living_share = 1.0 - inert_weight[i] / total_weight[i];
            living_plants[i] = density * conditions.cover[i] * living_share;
            mean_height[i] /= living_share;
        }
        Self { living_plants, mean_height }
    }
}

/// A species' mean height where there is this amount of it.
#[inline(always)]
fn height_at(species: &Species, amount: f32) -> f32 {
    let faint = species.min_height.mean;
    faint + (species.max_height.mean - faint) * amount
}

/// Moves the covers to the layer's ground where it shows in them, and returns where that is.
///
/// A cover can show one storey. That is the first with plants, so a floating island leaves no stain on them.
#[inline(always)]
fn claim_storey(scatter: &Scatter, conditions: &Conditions, covers: &mut Covers) -> Lanes<bool> {
    let has_own_ground = scatter.layer().ground.is_some();
    let mut shows = Lanes::default();
    for i in 0..BATCH {
        let level = scatter.grower.rules.level.unwrap_or(conditions.ground.height[i]);
        let is_other_storey = has_own_ground & (covers.weight[i] > 0.0) & ((level - covers.level[i]).abs() > STOREY);
        shows[i] = (conditions.cover[i] > 0.0) & !is_other_storey;
        covers.level[i] = if shows[i] { level } else { covers.level[i] };
    }
    shows
}

#[inline(always)]
fn add_leaves(
    scatter: &Scatter,
    conditions: &Conditions,
    total_weight: &Lanes<f32>,
    variation: &Variation,
    covers: &mut Covers,
    batch: &mut LayerBatch<'_>,
) {
    let layer = scatter.layer();
    let Variation { clumping, tint, species_roll, map_colors } = variation;
    let density = layer.scattered_density() as f32;
    let unmapped = MapColors::default();
    let shows = claim_storey(scatter, conditions, covers);
    // With the species' weights laid end to end, a clump's is the one in which its roll runs out.
    let mut roll_left = <Lanes<f32>>::default();
    for i in 0..BATCH {
        roll_left[i] = species_roll[i] * total_weight[i];
    }

    let mut leaf_area = <Lanes<f32>>::default();
    let mut head_weight = <Lanes<f32>>::default();
    let mut texels = <Lanes<u32>>::default();
    for (index, (species, leaves)) in layer.species.iter().zip(&scatter.leaves).enumerate() {
        let amounts = &conditions.amounts[index];
        let MapColors { color: map_color, amount: map_amount } = map_colors.get(index).unwrap_or(&unmapped);
        for i in 0..BATCH {
            // Some plants take their clump's species.
            let weight = species.probability * amounts[i];
            let is_clumps_species = (roll_left[i] >= 0.0) & (roll_left[i] - weight < 0.0);
            roll_left[i] -= weight;
            let share = (weight / total_weight[i]).lerp(is_clumps_species.into(), clumping * clumping);
            let plants = density * conditions.cover[i] * share;
            leaf_area[i] = if shows[i] { plants * leaves.area(height_at(species, amounts[i])) } else { 0.0 };
            head_weight[i] = if shows[i] { plants * leaves.head_weight } else { 0.0 };
            texels[i] = if shows[i] { texel_of(conditions.cover[i] * share, amounts[i], tint[i]) } else { 0 };
        }
        if layer.is_inert(species) {
            continue;
        }
        for (i, stored) in batch.store(index, &texels[..], *clumping).into_iter().flatten().enumerate() {
            *stored = map_color_of(map_color.each_ref().map(|channel| channel[i]), map_amount[i]);
        }
        if layer.is_sown() {
            continue;
        }
        for i in 0..BATCH {
            covers.leaf_area[i] += leaf_area[i];
            covers.weight[i] = covers.weight[i] + leaf_area[i] + head_weight[i];
        }
        for (channel, weighted) in covers.weighted_color.iter_mut().enumerate() {
            let own_color = leaves.color()[channel];
            let head_color = leaves.head_color[channel];
            for i in 0..BATCH {
                let mapped = own_color * (1.0 - map_amount[i]) + map_color[channel][i] * map_amount[i];
                let tinted = mapped * (1.0 + TINT_EFFECT[channel] * (tint[i] - 0.5) * clumping);
                weighted[i] = weighted[i] + tinted * leaf_area[i] + head_color * head_weight[i];
            }
        }
    }
}
