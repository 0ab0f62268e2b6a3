//! What grows over a square of ground, without growing it: for fire, gameplay, bending and the far field.

use std::sync::Arc;

use glam::DVec2;

use super::avoidance::thin_survey;
use super::covers::Covers;
use super::foliage::{LEAST_PLANTS, is_sparse_meshes};
use super::growth_rules::{Conditions, sample_ground};
use super::layer_scatter::Scatter;
use super::mixture::Mixture;
use crate::base::page::{PAGE_TEXELS, PageKey, TEXELS};
use crate::base::{BATCH, Kernel};
use crate::source::{Ground, GroundSamples, Points, SourceError};

/// Fewer meshes than [`LEAST_PLANTS`] count too, if they stand over this share of the ground.
const LEAST_THICKET_COVER: f32 = 0.25;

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

/// Finds what a layer meets at some texels of a page. Returns whether anything can grow.
fn assess(scatter: &Scatter, points: &Points<'_>, key: PageKey, out: &mut Conditions) -> Result<bool, SourceError> {
    let (layer, obstacles) = (scatter.layer(), &scatter.grower.obstacles);
    let can_grow = scatter.grower.rules.assess(layer, points, out)?;
    if can_grow && !obstacles.is_empty() {
        thin_survey(obstacles, points, PageKey::texel_size(key.level), layer.species.len(), out)?;
    }
    Ok(can_grow)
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
        let conditions = &mut Conditions::default();
        for first in (0..TEXELS).step_by(BATCH) {
            let centres: [DVec2; BATCH] = std::array::from_fn(|i| key.centre_of(first + i));
            let x = centres.map(|centre| centre.x);
            let z = centres.map(|centre| centre.y);
            let points = Points::inside(key.area(), &x, &z, kernel);

            let mut covers = Covers::default();
            let present = layers.iter().filter(|layer| layer.extent().touches(key.area()));
            let with_own_ground =
                |has_one| present.clone().filter(move |layer| layer.layer().ground.is_some() == has_one);
            for layer in with_own_ground(false).chain(with_own_ground(true)) {
                survey.add_layer(layer, &points, key, first, conditions, &mut covers)?;
            }
            for layer in present.filter(|layer| is_sparse_meshes(layer.layer()) && !layer.layer().individual) {
                survey.add_thicket(layer, &points, key, first, conditions)?;
            }
            survey.add_bare_ground(ground, &points, first)?;
            covers.write_texels(kernel, &mut survey.color[first..][..BATCH]);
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
        conditions: &mut Conditions,
        covers: &mut Covers,
    ) -> Result<(), SourceError> {
        let layer = scatter.layer();
        if (layer.scattered_density() as f32) < LEAST_PLANTS || !assess(scatter, points, key, conditions)? {
            return Ok(());
        }
        self.note_field_mask(layer.field_mask);
        let mixture = Mixture::of(scatter, points, conditions, key.level, covers)?;
        // Individuals colour the far field, but no brush cuts them and no fire feeds on them.
        if layer.individual {
            return Ok(());
        }
        for i in (0..BATCH).filter(|&i| conditions.cover[i] > 0.0) {
            let texel = first + i;
            self.plants[texel] += mixture.living_plants[i];
            if mixture.living_plants[i] >= LEAST_PLANTS && mixture.mean_height[i] > self.standing[texel] {
                self.standing[texel] = mixture.mean_height[i];
                self.ground[texel] = scatter.grower.rules.level.unwrap_or(conditions.ground.height[i]);
            }
        }
        Ok(())
    }

    /// Lets sparse meshes stand, and so burn, where they close up and nothing else grows. Over grass they do not count,
    /// or it would be as tall as the trees.
    fn add_thicket(
        &mut self,
        scatter: &Scatter,
        points: &Points<'_>,
        key: PageKey,
        first: usize,
        conditions: &mut Conditions,
    ) -> Result<(), SourceError> {
        let layer = scatter.layer();
        if !self.standing[first..][..BATCH].contains(&0.0) || !assess(scatter, points, key, conditions)? {
            return Ok(());
        }
        for i in (0..BATCH).filter(|&i| conditions.cover[i] > 0.0) {
            let weights = layer
                .species
                .iter()
                .zip(&conditions.amounts)
                .map(|(species, amounts)| species.probability * amounts[i]);
            let per_weight = layer.scattered_density() as f32 * conditions.cover[i] / weights.clone().sum::<f32>();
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
                self.ground[texel] = scatter.grower.rules.level.unwrap_or(conditions.ground.height[i]);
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
