//! The ranges that a blade's codes stand for.

use crate::field::{Layer, Species, Variant};

/// The least and greatest value of each field that a [`Blade`](super::Blade) of one species can store.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SpeciesCoding {
    /// Metres.
    pub height: [f32; 2],
    /// Degrees.
    pub bend: [f32; 2],
    /// Width as a share of height.
    pub aspect: [f32; 2],
    /// Degrees.
    pub yaw: [f32; 2],
    /// Metres.
    pub offset: [f32; 2],
}

impl SpeciesCoding {
    /// For the species with this index.
    pub(super) fn new(layer: &Layer, index: usize) -> Self {
        let species = &layer.species[index];
        let union =
            |[low, high]: [f32; 2], [other_low, other_high]: [f32; 2]| [low.min(other_low), high.max(other_high)];
        let mut height = union(species.min_height.ends(), species.max_height.ends()).map(|end| end.max(0.0));
        // A plant that is placed by hand may have any height, as any of the variants.
        let placed = layer.plants.iter().filter(|plant| plant.species_among(&layer.species) == Some(index));
        for own in placed.filter_map(|plant| plant.height) {
            let scales = species.variants.iter().map(|variant| variant.scale).chain([1.0]);
            height = scales.fold(height, |range, scale| union(range, [own / scale; 2]));
        }
        Self {
            height,
            bend: union(species.min_bend.ends(), species.max_bend.ends()),
            aspect: match layer.mesh_of(species) {
                Some(mesh) => species.stretch.ends().map(|stretch| stretch * mesh.width()),
                None => species.aspect.ends(),
            },
            yaw: species.rotation.ends(),
            offset: species.offset.ends(),
        }
    }

    /// The same for one of the species' variants.
    pub(super) fn of_variant(self, species: &Species, variant: &Variant) -> Self {
        let aspect = species.stretch.ends().map(|stretch| stretch * variant.mesh.width());
        Self { height: self.height.map(|end| end * variant.scale), aspect, ..self }
    }
}
