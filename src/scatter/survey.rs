//! What grows over a square of ground, without growing it: for fire, gameplay, bending and the far field.

use std::sync::Arc;

use glam::DVec2;

use super::avoidance::thin_survey;
use super::covers::Covers;
use super::foliage::{LEAST_PLANTS, is_sparse_meshes};
use super::growth_rules::{Conditions, sample_ground};
use super::layer_scatter::Scatter;
use super::mixture::Mixture;
use super::silhouette::Silhouette;
use super::species_cover::{LayerBatch, SpeciesCover, SpeciesCovers, texel_of};
use crate::base::page::{PAGE_TEXELS, PageKey, TEXELS};
use crate::base::{BATCH, Kernel};
use crate::source::{Ground, GroundSamples, Points, SourceError};

/// Fewer meshes than [`LEAST_PLANTS`] count too, if they stand over this share of the ground.
const LEAST_THICKET_COVER: f32 = 0.25;

/// What grows at the centre of each texel of one page, row by row. Only `species` has the layers that have to be sown.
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
    pub(crate) species: Vec<SpeciesCover>,
    /// None of those is higher.
    pub(crate) top: f32,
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
            species: Vec::new(),
            top: 0.0,
        });
        let kernel = layers.first().map_or(Kernel::Vector, |layer| layer.kernel);
        let conditions = &mut Conditions::default();
        let mut species = SpeciesCovers::default();
        for first in (0..TEXELS).step_by(BATCH) {
            let centres: [DVec2; BATCH] = std::array::from_fn(|i| key.centre_of(first + i));
            let x = centres.map(|centre| centre.x);
            let z = centres.map(|centre| centre.y);
            let points = Points::inside(key.area(), &x, &z, kernel);

            let mut covers = Covers::default();
            let present = layers.iter().enumerate().filter(|(_, layer)| layer.extent().touches(key.area()));
            let with_own_ground =
                |has_one| present.clone().filter(move |(_, layer)| layer.layer().ground.is_some() == has_one);
            for (index, layer) in with_own_ground(false).chain(with_own_ground(true)) {
                survey.add_layer(species.batch(layer, index, first), &points, key, conditions, &mut covers)?;
            }
            for (index, layer) in
                present.filter(|(_, layer)| is_sparse_meshes(layer.layer()) && !layer.layer().individual)
            {
                survey.add_thicket(species.batch(layer, index, first), &points, key, conditions)?;
            }
            survey.add_bare_ground(ground, &points, first)?;
            covers.write_texels(kernel, &mut survey.color[first..][..BATCH]);
        }
        for (bits, row) in survey.grown.iter_mut().zip(survey.standing.as_chunks::<PAGE_TEXELS>().0) {
            *bits = (0..PAGE_TEXELS).fold(0, |bits, column| bits | u32::from(row[column] > 0.0) << column);
        }
        survey.species = species.finish();
        let top_of = |cover: &SpeciesCover| Silhouette::top_of(&layers[cover.layer()].layer().species[cover.species()]);
        survey.top = survey.species.iter().map(top_of).fold(0.0, f32::max);
        Ok(survey)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.species.iter().map(SpeciesCover::bytes).sum::<usize>()
    }

    /// Adds one layer's plants to a batch of texels.
    fn add_layer(
        &mut self,
        batch: LayerBatch<'_>,
        points: &Points<'_>,
        key: PageKey,
        conditions: &mut Conditions,
        covers: &mut Covers,
    ) -> Result<(), SourceError> {
        let LayerBatch { scatter, first, .. } = batch;
        let layer = scatter.layer();
        if (layer.scattered_density() as f32) < LEAST_PLANTS || !assess(scatter, points, key, conditions)? {
            return Ok(());
        }
        self.note_field_mask(layer.field_mask);
        let mixture = Mixture::of(scatter, points, conditions, key.level, covers, batch)?;
        // Individuals colour the far field, but no brush cuts them and no fire feeds on them.
        if layer.individual || layer.is_sown() {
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
    /// or it would be as tall as the trees. Those that can be harvested are among the species wherever they grow.
    fn add_thicket(
        &mut self,
        mut batch: LayerBatch<'_>,
        points: &Points<'_>,
        key: PageKey,
        conditions: &mut Conditions,
    ) -> Result<(), SourceError> {
        let LayerBatch { scatter, first, .. } = batch;
        let layer = scatter.layer();
        let is_crop = layer.growth.is_some();
        let may_count = is_crop || self.standing[first..][..BATCH].contains(&0.0);
        if !may_count || !assess(scatter, points, key, conditions)? {
            return Ok(());
        }
        // For each texel where the layer counts, the share of its density for each unit of a species' weight.
        let mut shares = [0.0; BATCH];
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
            let is_thicket = self.standing[texel] == 0.0 && covered >= LEAST_THICKET_COVER && !layer.is_sown();
            if is_thicket || is_crop {
                shares[i] = per_weight / layer.scattered_density() as f32;
            }
            if is_thicket {
                self.plants[texel] += plants;
                self.standing[texel] = heights / plants;
                self.ground[texel] = scatter.grower.rules.level.unwrap_or(conditions.ground.height[i]);
                self.note_field_mask(layer.field_mask);
            }
        }
        for (index, species) in layer.species.iter().enumerate().filter(|(_, species)| !species.inert) {
            let texel_at =
                |i: usize| texel_of(shares[i] * species.probability * conditions.amounts[index][i], 1.0, 0.0);
            batch.store(index, &std::array::from_fn::<_, BATCH, _>(texel_at), 0.0);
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
