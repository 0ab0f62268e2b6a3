//! What each of a batch's buckets is drawn as.

use super::bucket::Bucket;
use super::features::LayerFeatures;
use crate::plants::{Level, PlantMesh};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LodKind {
    /// Blades, cards and heads.
    Strip,
    /// The level of a mesh that has the bucket's number.
    Level { is_textured: bool },
    /// A quad that is lit at each pixel, from a mesh's baked views.
    Impostor,
    /// One triangle with one of those views, lit as a whole.
    Speck,
}

impl LodKind {
    /// For each bucket; `None` for one that is never drawn. `mesh` is the batch's, if it has one.
    pub(crate) fn of_buckets(features: LayerFeatures, mesh: Option<&PlantMesh>) -> [Option<Self>; Bucket::COUNT] {
        let Some(mesh) = mesh else {
            return Bucket::ALL.map(|bucket| features.has_strips_in(bucket).then_some(Self::Strip));
        };
        // With every level there is no bucket left for both, and then impostors go on to the horizon.
        let impostor = (mesh.impostor_start() < mesh.speck_start()).then_some(Self::Impostor);
        let levels = mesh.levels().iter().map(Self::of_level);
        let mut all = levels.chain(impostor).chain([Self::Speck]);
        std::array::from_fn(|_| all.next())
    }

    fn of_level(level: &Level) -> Self {
        Self::Level { is_textured: level.parts.iter().any(|part| part.material.texture.is_some()) }
    }

    /// Whether it is a picture of a mesh.
    pub(crate) fn is_baked(self) -> bool {
        matches!(self, Self::Impostor | Self::Speck)
    }
}
