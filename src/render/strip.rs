//! The geometry that each bucket of a layer is drawn with.

use super::pool::PAGE_BLADES;
use crate::field::{Layer, Shape};

/// Three detail levels, then the heads.
pub(super) const BUCKETS: usize = 4;
pub(super) const HEADS: usize = 3;

/// What the shaders are specialised on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Habit {
    /// The quads of a textured plant; 0 for a blade.
    pub(super) cards: u32,
    pub(super) many_species: bool,
    pub(super) heads: bool,
}

impl Habit {
    pub(super) fn of(layer: &Layer) -> Self {
        Self {
            cards: match layer.shape {
                Shape::Blade => 0,
                Shape::Cross => 3,
                Shape::Card | Shape::Billboard => 1,
            },
            many_species: layer.species.len() > 1,
            heads: layer.species.iter().any(|species| species.head.is_some()),
        }
    }

    pub(super) fn buckets(self) -> std::ops::Range<usize> {
        0..HEADS + usize::from(self.heads)
    }

    pub(super) fn strip(self, bucket: usize) -> Strip {
        let levels = if self.cards == 0 { [6, 2, 1, 1] } else { [4, 2, 1, 1] };
        match bucket {
            HEADS => Strip { segments: 2, coarser: 2, copies: 1, tapers: false },
            _ => Strip {
                segments: levels[bucket],
                coarser: levels[bucket + 1],
                copies: self.cards.max(1),
                tapers: self.cards == 0,
            },
        }
    }
}

/// A ribbon of quads from the root up. One that tapers ends in a single vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Strip {
    pub(super) segments: u32,
    /// The segments of the next detail level, whose joints are all joints of this one.
    pub(super) coarser: u32,
    pub(super) copies: u32,
    pub(super) tapers: bool,
}

impl Strip {
    /// In one copy.
    pub(super) fn vertices(self) -> u32 {
        2 * self.segments + 2 - u32::from(self.tapers)
    }

    /// In one plant.
    pub(super) fn triangles(self) -> u32 {
        (self.vertices() - 2) * self.copies
    }

    /// An instance is a whole page of plants: instances of a few vertices would leave most of a GPU idle.
    pub(super) fn page_indices(self) -> Vec<u16> {
        let firsts = (0..PAGE_BLADES * self.copies)
            .flat_map(|copy| (0..self.vertices() - 2).map(move |step| copy * self.vertices() + step));
        firsts.flat_map(|first| [first, first + 1, first + 2].map(|index| index as u16)).collect()
    }
}
