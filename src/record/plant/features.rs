//! The facts about a layer that its shaders are specialised on.

use super::bucket::Bucket;
use super::gpu::{Constant, Variant};
use super::head::head_code;
use super::resident::MOST_CARD_TINT;
use super::view_setup::ViewSetup;
use crate::{Layer, Shape};

/// The most that a colour map may multiply a channel of a picture or a mesh by.
const MAPPED_COLOR_RANGE: f32 = 8.0;

/// What a layer's colour map does to its species' colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum ColorMapping {
    #[default]
    None,
    /// For blades.
    Replaces,
    /// For pictures and meshes, whose own colours are not known until they are drawn, and may need brightening.
    Multiplies,
    /// There is none, but a season may need to brighten the pictures.
    OnlyBySeason,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LayerFeatures {
    /// The textured strips in a plant; 0 for a solid blade.
    pub(crate) cards: u32,
    /// If so, each species is drawn apart, and neither `many_species` nor `heads` is set.
    pub(crate) is_mesh: bool,
    pub(crate) many_species: bool,
    /// A bit for the code of each shape of head that it has.
    pub(crate) heads: u32,
    pub(crate) color_mapping: ColorMapping,
    /// Whether its close blades have more segments, and are lit at each pixel.
    pub(crate) is_fine: bool,
}

impl LayerFeatures {
    pub(crate) fn of(layer: &Layer) -> Self {
        let color_mapping = match (layer.has_map_colors(), layer.shape) {
            (false, shape) if shape.is_textured() && layer.atlas.is_some() => ColorMapping::OnlyBySeason,
            (false, _) => ColorMapping::None,
            (true, Shape::Blade) => ColorMapping::Replaces,
            (true, _) => ColorMapping::Multiplies,
        };
        let cards = match layer.shape {
            Shape::Blade => 0,
            Shape::Card | Shape::Billboard => 1,
            Shape::Cross => 3,
            Shape::Mesh => return Self { is_mesh: true, color_mapping, ..Self::default() },
        };
        let heads = layer.species.iter().filter_map(|species| species.head);
        Self {
            cards,
            is_mesh: false,
            is_fine: false,
            color_mapping,
            many_species: layer.species.len() > 1,
            heads: heads.fold(0, |bits, head| bits | 1 << head_code(Some(head.shape))),
        }
    }

    /// As a view with this setup draws it.
    pub(crate) fn in_view(self, setup: &ViewSetup) -> Self {
        Self { is_fine: self.has_blades() && setup.has_fine_blades(), ..self }
    }

    /// Whether its plants are solid blades.
    pub(crate) fn has_blades(self) -> bool {
        self.cards == 0 && !self.is_mesh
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
        let color_range = match self.color_mapping {
            ColorMapping::Multiplies => MAPPED_COLOR_RANGE,
            ColorMapping::OnlyBySeason => MOST_CARD_TINT,
            _ => 1.0,
        };
        Variant::default()
            .unsigned("SCENE_GROUP", scene_group)
            .unsigned("PLANT_GROUP", plant_group)
            .flag("IS_MESH", self.is_mesh)
            .flag("MANY_SPECIES", self.many_species)
            .flag("ANY_HEADS", self.any_heads())
            .unsigned("HEAD_SHAPES", self.heads)
            .flag("HAS_COLOR_MAP", matches!(self.color_mapping, ColorMapping::Replaces | ColorMapping::Multiplies))
            .constant("COLOR_RANGE", Constant::Float(color_range))
    }
}
