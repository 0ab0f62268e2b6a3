//! What grows over a square of ground, without growing it: for fire, gameplay, bending and the far field.

use std::sync::Arc;

use glam::{DVec2, Vec3};

use super::habitat::{Conditions, sample_ground};
use super::layer_scatter::Scatter;
use crate::base::page::{PageKey, TEXELS};
use crate::base::{BATCH, Kernel};
use crate::source::{Ground, GroundSamples, Points, SourceError};

/// With fewer plants on a square metre, the ground counts as bare.
const LEAST_PLANTS: f32 = 0.5;
/// The share of the ground that leaves hide, for each square metre of them on a square metre.
const COVER_PER_LEAF_AREA: f32 = 3.0;

/// What grows at the centre of each texel of one page, row by row.
pub(crate) struct Survey {
    /// Where the tallest plants are rooted, or else the terrain's height; NaN over a hole.
    pub(crate) ground: [f32; TEXELS],
    /// The mean height of the tallest layer; 0 on bare ground.
    pub(crate) standing: [f32; TEXELS],
    /// Plants per square metre.
    pub(crate) plants: [f32; TEXELS],
    /// The square root of their colour, and in alpha how much of the ground they hide.
    pub(crate) color: [[u8; 4]; TEXELS],
    /// The `field_mask`s of the layers that grow here. A spacer hides all of it only if it acts on each of these.
    pub(crate) field_masks: Vec<u32>,
}

/// The leaves on a square metre, summed over the layers.
#[derive(Clone, Copy, Default)]
struct Foliage {
    leaf_area: f32,
    /// Weighted by leaf area.
    color_sum: Vec3,
}

impl Foliage {
    /// As in [`Survey::color`].
    fn texel(self) -> [u8; 4] {
        let cover = (self.leaf_area * COVER_PER_LEAF_AREA).min(1.0);
        let mean_color = self.color_sum / self.leaf_area.max(1e-9);
        // Multiplied by the cover, so that filtering toward bare ground does not darken it.
        let [r, g, b] = mean_color.to_array().map(|part| part.sqrt() * cover);
        [r, g, b, cover].map(|part| (part * f32::from(u8::MAX) + 0.5) as u8)
    }
}

impl Survey {
    /// Surveys one page. `ground` is the world's, which gives the height wherever no layer stands.
    pub(crate) fn take(ground: &dyn Ground, layers: &[Arc<Scatter>], key: PageKey) -> Result<Box<Self>, SourceError> {
        let mut survey = Box::new(Self {
            ground: [f32::NAN; TEXELS],
            standing: [0.0; TEXELS],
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

            let mut foliage = [Foliage::default(); BATCH];
            for layer in layers.iter().filter(|layer| layer.extent().touches(key.area())) {
                survey.add_layer(layer, &points, first, &mut foliage)?;
            }
            survey.add_bare_ground(ground, &points, first)?;
            for (color, foliage) in survey.color[first..].iter_mut().zip(foliage) {
                *color = foliage.texel();
            }
        }
        Ok(survey)
    }

    /// Adds one layer's plants to the batch of texels from `first` on.
    fn add_layer(
        &mut self,
        scatter: &Scatter,
        points: &Points<'_>,
        first: usize,
        foliage: &mut [Foliage],
    ) -> Result<(), SourceError> {
        let layer = scatter.layer();
        let mut conditions = Conditions::default();
        if (layer.density as f32) < LEAST_PLANTS || !scatter.habitat.assess(layer, points, &mut conditions)? {
            return Ok(());
        }
        if !self.field_masks.contains(&layer.field_mask) {
            self.field_masks.push(layer.field_mask);
        }
        for (i, foliage) in foliage.iter_mut().enumerate().filter(|(i, _)| conditions.cover[*i] > 0.0) {
            // Share the plants out among the species, and take each at its mean size.
            let plants = layer.density as f32 * conditions.cover[i];
            let weight_of = |index: usize| layer.species[index].probability * conditions.amounts[index][i];
            let total_weight: f32 = (0..layer.species.len()).map(weight_of).sum();
            let mut mean_height = 0.0;
            for (index, species) in layer.species.iter().enumerate() {
                let weight = weight_of(index);
                let faint = species.min_height.mean;
                let full = species.max_height.mean;
                let height = faint + (full - faint) * conditions.amounts[index][i];
                let head_area = species.head.map_or(0.0, |head| head.size * head.size);
                let plant_area = height * height * species.aspect.mean + head_area;
                let leaf_area = plants * weight / total_weight * plant_area;
                mean_height += height * weight / total_weight;
                foliage.leaf_area += leaf_area;
                foliage.color_sum += scatter.far_colors[index] * leaf_area;
            }

            let texel = first + i;
            self.plants[texel] += plants;
            if plants >= LEAST_PLANTS && mean_height > self.standing[texel] {
                self.standing[texel] = mean_height;
                self.ground[texel] = scatter.habitat.level.unwrap_or(conditions.ground.height[i]);
            }
        }
        Ok(())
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
