//! The facts about a layer that its shaders are specialised on.

use super::bucket::Bucket;
use super::gpu::Variant;
use super::head::head_code;
use crate::{Layer, Shape};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LayerFeatures {
    /// The textured strips in a plant; 0 for a solid blade.
    pub(crate) cards: u32,
    /// If so, each species is drawn apart, and nothing else here is set.
    pub(crate) is_mesh: bool,
    pub(crate) many_species: bool,
    /// A bit for the code of each shape of head that it has.
    pub(crate) heads: u32,
}

impl LayerFeatures {
    pub(crate) fn of(layer: &Layer) -> Self {
        let cards = match layer.shape {
            Shape::Blade => 0,
            Shape::Card | Shape::Billboard => 1,
            Shape::Cross => 3,
            Shape::Mesh => return Self { is_mesh: true, ..Self::default() },
        };
        let heads = layer.species.iter().filter_map(|species| species.head);
        Self {
            cards,
            is_mesh: false,
            many_species: layer.species.len() > 1,
            heads: heads.fold(0, |bits, head| bits | 1 << head_code(Some(head.shape))),
        }
    }

    pub(crate) fn any_heads(self) -> bool {
        self.heads != 0
    }

    /// For a shader that needs to know only whether there are heads.
    pub(crate) fn without_head_shapes(self) -> Self {
        Self { heads: self.any_heads().into(), ..self }
    }

    /// Whether its blades or cards may fall into a bucket. A mesh's buckets are up to the mesh.
    pub(super) fn has_strips_in(self, bucket: Bucket) -> bool {
        self.any_heads() || bucket != Bucket::Heads
    }

    /// The buckets that its blades or cards may fall into.
    pub(crate) fn buckets(self) -> impl Iterator<Item = Bucket> {
        Bucket::ALL.into_iter().filter(move |&bucket| self.has_strips_in(bucket))
    }

    /// What every shader of plants is specialised on, with the scene and the layer in these bind groups.
    pub(crate) fn variant(self, scene_group: u32, plant_group: u32) -> Variant {
        Variant::default()
            .unsigned("SCENE_GROUP", scene_group)
            .unsigned("PLANT_GROUP", plant_group)
            .flag("IS_MESH", self.is_mesh)
            .flag("MANY_SPECIES", self.many_species)
            .flag("ANY_HEADS", self.any_heads())
            .unsigned("HEAD_SHAPES", self.heads)
    }
}
