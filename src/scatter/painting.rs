//! Lays painted density over what a layer's masks give.

use crate::base::{Area, Lanes};
use crate::field::Layer;
use crate::source::{Canvas, Points, SourceError};

/// The painted density of a layer's species.
pub(super) struct Painting {
    /// Each with the index of its species.
    canvases: Vec<(usize, Canvas)>,
    /// Nothing is painted outside it.
    pub(super) bounds: Area,
}

impl Painting {
    pub(super) fn new(layer: &Layer) -> Self {
        let painted = layer.species.iter().enumerate().filter_map(|(index, species)| {
            let canvas = &layer.paint_of(species)?.density;
            (!canvas.is_blank()).then(|| (index, canvas.clone()))
        });
        let canvases: Vec<_> = painted.collect();
        let bounds = canvases.iter().fold(Area::NOWHERE, |all, (_, canvas)| all.union(canvas.bounds()));
        Self { canvases, bounds }
    }

    pub(super) fn touches(&self, area: Area) -> bool {
        !self.canvases.is_empty() && self.bounds.touches(area)
    }

    /// Changes the amount of each species that is painted at the points.
    pub(super) fn apply(
        &self,
        points: &Points<'_>,
        amounts: &mut [Lanes<f32>; Layer::SPECIES_LIMIT],
    ) -> Result<(), SourceError> {
        for (species, canvas) in &self.canvases {
            let mut sampler = canvas.sampler();
            for (amount, point) in amounts[*species].iter_mut().zip(points.iter()) {
                let paint = sampler.at(point)?;
                *amount = (*amount * (1.0 - paint.w) + paint.x).clamp(0.0, 1.0);
            }
        }
        Ok(())
    }
}
