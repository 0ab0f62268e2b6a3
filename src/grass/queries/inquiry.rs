//! All that a batch of questions borrows.

use crate::field::{Layer, Maturity};
use crate::grass::Grass;
use crate::grass::surveyor::{OnMiss, Surveyor};
use crate::state::State;
use crate::stream::PreparedWorld;

/// The shares of their height, their width and their heads' size that plants have.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub(super) height: f32,
    pub(super) width: f32,
    pub(super) heads: f32,
}

/// The last size that was worked out for each species. Neighbours mostly have one age.
#[derive(Default)]
pub(in crate::grass) struct Sizes {
    season: Option<f32>,
    known: Vec<Option<(Maturity, Size)>>,
}

impl Sizes {
    /// For the species with these indices, in the world and in its layer.
    #[inline]
    pub(super) fn of(&mut self, settings: &Layer, [layer, species]: [usize; 2], maturity: Maturity) -> Size {
        let known = &mut self.known[layer * Layer::SPECIES_LIMIT + species];
        if let Some((_, size)) = known.filter(|&(last, _)| last == maturity) {
            return size;
        }
        let appearance = settings.life_cycle(&settings.species[species]).appearance(maturity, self.season);
        let width = settings.leaf_area_share(&appearance) / appearance.height.max(f32::MIN_POSITIVE);
        let size = Size { height: appearance.height, width, heads: appearance.heads };
        *known = Some((maturity, size));
        size
    }
}

pub(in crate::grass) struct Inquiry<'a> {
    pub(in crate::grass) state: &'a State,
    pub(super) world: &'a PreparedWorld,
    pub(super) surveyor: Surveyor<'a>,
    pub(super) sizes: &'a mut Sizes,
}

impl Grass {
    pub(in crate::grass) fn inquiry(&mut self, on_miss: OnMiss) -> Inquiry<'_> {
        self.sizes.season = self.state.season();
        self.sizes.known.clear();
        self.sizes.known.resize(self.prepared.layers.len() * Layer::SPECIES_LIMIT, None);
        let surveyor = Surveyor::new(&mut self.surveys, &mut self.fuel.latest_spacers, on_miss);
        Inquiry { state: &self.state, world: &self.prepared, surveyor, sizes: &mut self.sizes }
    }
}
