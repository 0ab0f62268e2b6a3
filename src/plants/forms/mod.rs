//! Plants that are generated, and so need no files.

mod builder;
mod canvas;
mod herbs;
mod pictures;
mod stone;
mod woody;

use super::part::Part;
use crate::base::Color;
use crate::settings::{Choice, choices};

/// A built-in plant. Its leaves take its species' colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Form {
    /// A rosette of broad, veined leaves.
    BroadLeaf,
    /// A patch of trefoils.
    Clover,
    /// A crown of arching fronds.
    Fern,
    /// A tuft of grass, to mix with other meshes.
    Tuft,
    /// A low mound of fine sprigs.
    Heather,
    /// A leafy bush.
    Shrub,
    /// A small broad-leaved tree.
    Tree,
    /// A flat-topped tree of dry plains.
    Acacia,
    /// A small spruce.
    Conifer,
    /// A boulder, partly buried.
    Stone,
}

choices!(Form {
    BroadLeaf = "broad_leaf",
    Clover = "clover",
    Fern = "fern",
    Tuft = "tuft",
    Heather = "heather",
    Shrub = "shrub",
    Tree = "tree",
    Acacia = "acacia",
    Conifer = "conifer",
    Stone = "stone",
});

impl Form {
    /// Every form.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name in a world file.
    pub fn name(self) -> &'static str {
        self.word()
    }

    /// Whether it can bear flowers.
    pub fn can_blossom(self) -> bool {
        !matches!(self, Self::Fern | Self::Conifer | Self::Stone)
    }

    /// Its detail levels, finest first.
    pub(super) fn levels(self, blossom: Option<Color>) -> Vec<Vec<Part>> {
        let mut levels = match self {
            Self::BroadLeaf => herbs::broad_leaf(blossom),
            Self::Clover => herbs::clover(blossom),
            Self::Fern => herbs::fern(),
            Self::Tuft => herbs::tuft(blossom),
            Self::Heather => woody::heather(blossom),
            Self::Shrub => woody::shrub(blossom),
            Self::Tree => woody::tree(blossom),
            Self::Acacia => woody::acacia(blossom),
            Self::Conifer => woody::conifer(),
            Self::Stone => stone::stone(),
        };
        for parts in &mut levels {
            parts.retain(|part| !part.triangles.is_empty());
        }
        levels
    }
}
