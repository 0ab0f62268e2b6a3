//! What grows over a square of ground, without growing it: for fire, gameplay, bending and the far field.

use std::sync::Arc;

use glam::{DVec2, Vec3};

use super::Scatter;
use super::habitat::{Conditions, sample_ground};
use crate::base::page::{PageKey, TEXELS};
use crate::base::{BATCH, Kernel};
use crate::field::{Layer, Shape};
use crate::source::{Ground, GroundSamples, Points, SourceError};

/// With fewer plants on a square metre, the ground counts as bare.
const LEAST_STAND: f32 = 0.5;

/// One page of texels, row by row.
pub(crate) struct Survey {
    /// Where the tallest plants are rooted, or else the terrain's height; NaN over a hole.
    pub(crate) ground: [f32; TEXELS],
    /// The mean height of the tallest layer; 0 on bare ground.
    pub(crate) standing: [f32; TEXELS],
    /// Plants per square metre.
    pub(crate) plants: [f32; TEXELS],
    /// The square root of their colour, and in alpha how much of the ground they hide.
    pub(crate) color: [[u8; 4]; TEXELS],
    /// A spacer hides all of it only if it acts on each of these.
    pub(crate) field_masks: Vec<u32>,
}

/// Sums over the layers, weighted by leaf area.
#[derive(Clone, Copy, Default)]
struct Foliage {
    area: f32,
    color: Vec3,
}

impl Survey {
    pub(crate) fn take(ground: &dyn Ground, layers: &[Arc<Scatter>], key: PageKey) -> Result<Box<Self>, SourceError> {
        let mut survey = Box::new(Self {
            ground: [f32::NAN; TEXELS],
            standing: [0.0; TEXELS],
            plants: [0.0; TEXELS],
            color: [[0; 4]; TEXELS],
            field_masks: Vec::new(),
        });
        let mut samples = GroundSamples::default();
        for first in (0..TEXELS).step_by(BATCH) {
            let centres: [DVec2; BATCH] = std::array::from_fn(|i| key.centre_of(first + i));
            let (x, z) = (centres.map(|centre| centre.x), centres.map(|centre| centre.y));
            let points =
                Points::inside(key.area(), &x, &z, layers.first().map_or(Kernel::Vector, |layer| layer.kernel));
            let mut foliage = [Foliage::default(); BATCH];
            for layer in layers.iter().filter(|layer| layer.extent().touches(key.area())) {
                survey.add_layer(layer, &points, first, &mut foliage)?;
            }
            if survey.ground[first..first + BATCH].iter().any(|height| height.is_nan()) {
                sample_ground(ground, &points, &mut samples)?;
            }
            for (i, Foliage { area, color }) in foliage.into_iter().enumerate() {
                if survey.ground[first + i].is_nan() {
                    survey.ground[first + i] = samples.get(i).map_or(f32::NAN, |(height, _)| height);
                }
                // Multiplied by the cover, so that filtering toward bare ground does not darken it.
                let cover = (area * 3.0).min(1.0);
                let [r, g, b] = (color / area.max(1e-9)).to_array().map(|part| part.sqrt() * cover);
                survey.color[first + i] = [r, g, b, cover].map(|part| (part * 255.0 + 0.5) as u8);
            }
        }
        Ok(survey)
    }

    fn add_layer(
        &mut self,
        scatter: &Scatter,
        points: &Points<'_>,
        first: usize,
        foliage: &mut [Foliage],
    ) -> Result<(), SourceError> {
        let (layer, mut conditions) = (scatter.layer(), Conditions::default());
        if (layer.density as f32) < LEAST_STAND || !scatter.habitat.assess(layer, points, &mut conditions)? {
            return Ok(());
        }
        if !self.field_masks.contains(&layer.field_mask) {
            self.field_masks.push(layer.field_mask);
        }
        for (i, foliage) in foliage.iter_mut().enumerate().filter(|(i, _)| conditions.cover[*i] > 0.0) {
            let plants = layer.density as f32 * conditions.cover[i];
            let weights =
                || layer.species.iter().zip(&conditions.amounts).map(|(species, m)| species.probability * m[i]);
            let (total, mut standing) = (weights().sum::<f32>(), 0.0);
            for (index, (species, weight)) in layer.species.iter().zip(weights()).enumerate() {
                let (faint, full) = (species.min_height.mean, species.max_height.mean);
                let height = faint + (full - faint) * conditions.amounts[index][i];
                let head = species.head.map_or(0.0, |head| head.size * head.size);
                let area = plants * weight / total * (height * height * species.aspect.mean + head);
                standing += height * weight / total;
                foliage.area += area;
                foliage.color += scatter.far_colors[index] * area;
            }
            self.plants[first + i] += plants;
            if plants >= LEAST_STAND && standing > self.standing[first + i] {
                (self.standing[first + i], self.ground[first + i]) =
                    (standing, scatter.habitat.level.unwrap_or(conditions.ground.height[i]));
            }
        }
        Ok(())
    }
}

/// The colour of each species from afar, where mostly its upper part shows.
pub(super) fn far_colors(layer: &Layer) -> Vec<Vec3> {
    let atlas = layer.atlas.as_ref().filter(|_| layer.shape != Shape::Blade);
    let colors = layer.species.iter().enumerate().map(|(index, species)| {
        let [base, tip] = layer.colors_of(species);
        let plant =
            base.lerp(tip, 0.65) * atlas.map_or(Vec3::ONE, |atlas| atlas.mean_color(index, layer.species.len()));
        species.head.map_or(plant, |head| plant.lerp(head.color.0, 0.6))
    });
    colors.collect()
}
