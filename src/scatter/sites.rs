//! A list of places, indexed so that those in a patch are found at once.

use glam::DVec2;

use super::patch::Patch;
use crate::base::Area;
use crate::source::{BoxIndex, Search};

pub(crate) struct Sites {
    pub(crate) places: Vec<DVec2>,
    index: BoxIndex,
    pub(super) bounds: Area,
}

impl Sites {
    /// `None` if there are none.
    pub(super) fn new(places: Vec<DVec2>) -> Option<Self> {
        /// An area does not hold its far edges, and a stored root lies a little beside its place.
        const MARGIN: f64 = 1.0;
        (!places.is_empty()).then(|| Self {
            index: BoxIndex::new(places.iter().map(|&place| Area::around(place, 0.0))),
            bounds: Area::of_points(places.iter().copied()).grown(MARGIN),
            places,
        })
    }

    /// The indices of at least those in an area, in their order.
    pub(super) fn near(&self, area: Area) -> Vec<usize> {
        let mut near: Vec<_> = self.index.near(area, 0.0, &mut Search::default()).collect();
        near.sort_unstable();
        near
    }

    /// The index of each that is in a patch, with its stored X and Z.
    pub(super) fn within(&self, patch: &Patch) -> Vec<(usize, [u32; 2])> {
        let near = if patch.has_first_ranks() { self.near(patch.area()) } else { Vec::new() };
        near.into_iter().filter_map(|index| Some((index, patch.codes_at(self.places[index])?))).collect()
    }
}
