//! The facts about a layer that its shaders are specialised on.

use super::bucket::Bucket;
use super::gpu::Variant;
use crate::{Layer, Shape};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LayerFeatures {
    /// The textured strips in a plant; 0 for a solid blade.
    pub(crate) cards: u32,
    pub(crate) many_species: bool,
    pub(crate) any_heads: bool,
}

impl LayerFeatures {
    pub(crate) fn of(layer: &Layer) -> Self {
        Self {
            cards: match layer.shape {
                Shape::Blade => 0,
                Shape::Card | Shape::Billboard => 1,
                Shape::Cross => 3,
            },
            many_species: layer.species.len() > 1,
            any_heads: layer.species.iter().any(|species| species.head.is_some()),
        }
    }

    /// The buckets that its plants can fall into.
    pub(crate) fn buckets(self) -> impl Iterator<Item = Bucket> {
        Bucket::ALL.into_iter().filter(move |&bucket| self.any_heads || bucket != Bucket::Heads)
    }

    /// What every shader of plants is specialised on, with the scene and the layer in these bind groups.
    pub(crate) fn variant(self, scene_group: u32, plant_group: u32) -> Variant {
        Variant::default()
            .unsigned("SCENE_GROUP", scene_group)
            .unsigned("PLANT_GROUP", plant_group)
            .flag("MANY_SPECIES", self.many_species)
            .flag("ANY_HEADS", self.any_heads)
    }
}
