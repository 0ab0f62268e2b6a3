//! What grows over a square of ground, without growing it: for fire, gameplay, bending and the far field.

use std::sync::Arc;

use glam::{DVec2, FloatExt, Vec3};

use super::clump::Looks;
use super::foliage::{Foliage, LEAST_PLANTS, is_sparse_meshes};
use super::habitat::{Conditions, sample_ground};
use super::layer_scatter::Scatter;
use super::tinting;
use crate::base::page::{PAGE_TEXELS, PageKey, TEXELS};
use crate::base::{BATCH, Color, Kernel};
use crate::source::{Ground, GroundSamples, Points, SourceError};

/// Fewer meshes than [`LEAST_PLANTS`] count too, if they stand over this share of the ground.
const LEAST_THICKET_COVER: f32 = 0.25;
/// Clumps show in a page's colour if they are at least this many texels wide.
const LEAST_CLUMP_TEXELS: f64 = 2.0;
/// Plants on a ground of their own are on another storey if it is this many metres above or below the others'.
const STOREY: f32 = 2.0;
/// How a plant's tint scales each channel. `shaders/visibility/color.wgsl` has the same.
const TINT_EFFECT: Vec3 = Vec3::new(0.75, 0.4, 0.1);

/// What grows at the centre of each texel of one page, row by row.
pub(crate) struct Survey {
    /// Where the tallest plants are rooted, or else the terrain's height; NaN over a hole.
    pub(crate) ground: [f32; TEXELS],
    /// The mean height of the tallest layer; 0 on bare ground.
    pub(crate) standing: [f32; TEXELS],
    /// A bit for each texel on which anything stands. Fire asks nothing else of most, and these stay in the CPU's cache.
    pub(crate) grown: [u32; PAGE_TEXELS],
    /// Plants per square metre.
    pub(crate) plants: [f32; TEXELS],
    /// The square root of their colour, and in alpha how much of the ground they hide.
    pub(crate) color: [[u8; 4]; TEXELS],
    /// The `field_mask`s of the layers that grow here. A spacer hides all of it only if it acts on each of these.
    pub(crate) field_masks: Vec<u32>,
}

/// The leaves on a square metre, summed over the layers.
#[derive(Clone, Copy, Default)]
struct Cover {
    leaf_area: f32,
    /// Of leaves and heads.
    weight: f32,
    weighted_color: Vec3,
    /// The height of the ground that they stand on.
    level: f32,
}

impl Cover {
    fn add_color(&mut self, color: Vec3, weight: f32) {
        self.weight += weight;
        self.weighted_color += color * weight;
    }

    /// As in [`Survey::color`].
    fn texel(self) -> [u8; 4] {
        let hidden = 1.0 - (-self.leaf_area * Foliage::EXTINCTION).exp();
        let mean_color = self.weighted_color / self.weight.max(1e-9);
        // Multiplied by the alpha, so that filtering toward bare ground does not darken it.
        let [r, g, b] = mean_color.min(Vec3::ONE).to_array().map(|part| part.sqrt() * hidden);
        [r, g, b, hidden].map(|part| (part * f32::from(u8::MAX) + 0.5) as u8)
    }
}

/// The species whose stretch holds `roll`, when their weights are laid end to end.
fn species_rolled(mut roll: f32, mut weights: impl Iterator<Item = f32>) -> Option<usize> {
    weights.position(|weight| {
        roll -= weight;
        roll < 0.0
    })
}

impl Survey {
    /// Surveys one page. `ground` is the world's, which gives the height wherever no layer stands.
    pub(crate) fn take(ground: &dyn Ground, layers: &[Arc<Scatter>], key: PageKey) -> Result<Box<Self>, SourceError> {
        let mut survey = Box::new(Self {
            ground: [f32::NAN; TEXELS],
            standing: [0.0; TEXELS],
            grown: [0; PAGE_TEXELS],
            plants: [0.0; TEXELS],
            color: [[0; 4]; TEXELS],
            field_masks: Vec::new(),
        });
        let kernel = layers.first().map_or(Kernel::Vector, |layer| layer.kernel);
        for first in (0..TEXELS).step_by(BATCH) {
            let centres: [DVec2; BATCH] = std::array::from_fn(|i| key.centre_of(first + i));
            let x = centres.map(|centre| centre.x);
            let z = centres.map(|centre| centre.y);
            let points = Points::inside(key.area(), &x, &z, kernel);

            let mut covers = [Cover::default(); BATCH];
            let present = layers.iter().filter(|layer| layer.extent().touches(key.area()));
            let with_own_ground =
                |has_one| present.clone().filter(move |layer| layer.layer().ground.is_some() == has_one);
            for layer in with_own_ground(false).chain(with_own_ground(true)) {
                survey.add_layer(layer, &points, key, first, &mut covers)?;
            }
            for layer in present.filter(|layer| is_sparse_meshes(layer.layer())) {
                survey.add_thicket(layer, &points, first)?;
            }
            survey.add_bare_ground(ground, &points, first)?;
            for (color, cover) in survey.color[first..].iter_mut().zip(covers) {
                *color = cover.texel();
            }
        }
        for (bits, row) in survey.grown.iter_mut().zip(survey.standing.as_chunks::<PAGE_TEXELS>().0) {
            *bits = (0..PAGE_TEXELS).fold(0, |bits, column| bits | u32::from(row[column] > 0.0) << column);
        }
        Ok(survey)
    }

    /// Adds one layer's plants to the batch of texels from `first` on.
    fn add_layer(
        &mut self,
        scatter: &Scatter,
        points: &Points<'_>,
        key: PageKey,
        first: usize,
        covers: &mut [Cover],
    ) -> Result<(), SourceError> {
        let layer = scatter.layer();
        let mut conditions = Conditions::default();
        if (layer.density as f32) < LEAST_PLANTS || !scatter.habitat.assess(layer, points, &mut conditions)? {
            return Ok(());
        }
        self.note_field_mask(layer.field_mask);
        // Level 0 is for fire and gameplay, which have no use for colour.
        let clump_texels = f64::from(layer.clump_size) / PageKey::texel_size(key.level);
        let shows_clumps = key.level > 0 && layer.clump > 0.0 && clump_texels >= LEAST_CLUMP_TEXELS;
        let clumps = shows_clumps.then(|| Looks::at(layer.clump_size, scatter.sequence.seed() as u32, points));
        let clumping = if shows_clumps { layer.clump } else { 0.0 };
        let map = layer.color_map.as_ref().filter(|_| key.level > 0);
        let map_colors = map.map(|map| tinting::colors_at(map, &*scatter.habitat.ground, points)).transpose()?;

        for (i, cover) in covers.iter_mut().enumerate().filter(|(i, _)| conditions.cover[*i] > 0.0) {
            // The cover can show one storey. That is the first with plants, so a floating island leaves no stain on them.
            let level = scatter.habitat.level.unwrap_or(conditions.ground.height[i]);
            let is_other_storey = layer.ground.is_some() && cover.weight > 0.0 && (level - cover.level).abs() > STOREY;
            let without_layer = *cover;

            // Share the plants out among the species, and take each at its mean size.
            let plants = layer.density as f32 * conditions.cover[i];
            let weight_of = |index: usize| layer.species[index].probability * conditions.amounts[index][i];
            let total_weight: f32 = (0..layer.species.len()).map(weight_of).sum();
            let clump = clumps.as_ref().map_or(Looks { tint: 0.0, species: 0.0 }, |clumps| clumps[i]);
            let tint = 1.0 + TINT_EFFECT * (clump.tint - 0.5) * clumping;
            let clumps_species = species_rolled(clump.species * total_weight, (0..layer.species.len()).map(weight_of));
            let (map_color, map_amount) = map_colors.as_ref().map_or((Vec3::ZERO, 0.0), |colors| {
                let [red, green, blue, amount] = colors[i];
                (Color::from_srgb([red, green, blue]).0, f32::from(amount) / f32::from(u8::MAX))
            });
            let mut mean_height = 0.0;
            let mut inert_weight = 0.0;
            for (index, species) in layer.species.iter().enumerate() {
                let weight = weight_of(index);
                if layer.is_inert(species) {
                    inert_weight += weight;
                    continue;
                }
                let faint = species.min_height.mean;
                let full = species.max_height.mean;
                let height = faint + (full - faint) * conditions.amounts[index][i];
                mean_height += height * weight / total_weight;

                // Some plants take their clump's species.
                let is_clumps_species = clumps_species == Some(index);
                let share = (weight / total_weight).lerp(is_clumps_species.into(), clumping * clumping);
                let leaves = &scatter.leaves[index];
                let leaf_area = plants * share * leaves.area(height);
                cover.leaf_area += leaf_area;
                cover.add_color(leaves.color().lerp(map_color, map_amount) * tint, leaf_area);
                cover.add_color(leaves.head_color, plants * share * leaves.head_weight);
            }

            *cover = if is_other_storey { without_layer } else { Cover { level, ..*cover } };

            // Stones do not stand, and are no fuel.
            let living_share = 1.0 - inert_weight / total_weight;
            let plants = plants * living_share;
            let mean_height = mean_height / living_share;
            let texel = first + i;
            self.plants[texel] += plants;
            if plants >= LEAST_PLANTS && mean_height > self.standing[texel] {
                self.standing[texel] = mean_height;
                self.ground[texel] = level;
            }
        }
        Ok(())
    }

    /// Lets sparse meshes stand, and so burn, where they close up and nothing else grows. Over grass they do not count,
    /// or it would be as tall as the trees.
    fn add_thicket(&mut self, scatter: &Scatter, points: &Points<'_>, first: usize) -> Result<(), SourceError> {
        let layer = scatter.layer();
        let mut conditions = Conditions::default();
        if !self.standing[first..][..BATCH].contains(&0.0) || !scatter.habitat.assess(layer, points, &mut conditions)? {
            return Ok(());
        }
        for i in (0..BATCH).filter(|&i| conditions.cover[i] > 0.0) {
            let weights = layer
                .species
                .iter()
                .zip(&conditions.amounts)
                .map(|(species, amounts)| species.probability * amounts[i]);
            let per_weight = layer.density as f32 * conditions.cover[i] / weights.clone().sum::<f32>();
            let [mut plants, mut covered, mut heights] = [0.0; 3];
            for (species, weight) in layer.species.iter().zip(weights).filter(|(species, _)| !species.inert) {
                plants += weight * per_weight;
                covered += weight * per_weight * layer.footprint_of(species);
                heights += weight * per_weight * species.max_height.mean;
            }
            let texel = first + i;
            if self.standing[texel] == 0.0 && covered >= LEAST_THICKET_COVER {
                self.plants[texel] += plants;
                self.standing[texel] = heights / plants;
                self.ground[texel] = scatter.habitat.level.unwrap_or(conditions.ground.height[i]);
                self.note_field_mask(layer.field_mask);
            }
        }
        Ok(())
    }

    fn note_field_mask(&mut self, mask: u32) {
        if !self.field_masks.contains(&mask) {
            self.field_masks.push(mask);
        }
    }

    /// Gives the terrain's height to those texels of the batch from `first` on where nothing stands.
    fn add_bare_ground(&mut self, ground: &dyn Ground, points: &Points<'_>, first: usize) -> Result<(), SourceError> {
        let standing = &self.standing[first..][..BATCH];
        if !standing.contains(&0.0) {
            return Ok(());
        }
        let mut samples = GroundSamples::default();
        sample_ground(ground, points, &mut samples)?;
        for (i, &standing) in standing.iter().enumerate() {
            if standing == 0.0
                && let Some((height, _)) = samples.get(i)
            {
                self.ground[first + i] = height;
            }
        }
        Ok(())
    }
}
