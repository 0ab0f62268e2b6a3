//! Where a layer's candidates stand: scattered, in tufts and rows, kept apart, or along a path.

use super::candidates::Candidates;
use super::layout::{RANK, X, Z};
use super::lining::{Taken, places_along, random_at};
use super::patch::Patch;
use super::planting::{Crowns, Planting};
use super::sequence::{Sequence, Walk};
use super::sites::Sites;
use super::spacing::Spacing;
use super::turning::Turn;
use crate::base::{BATCH, Lanes, padded};
use crate::field::{Layer, World};

/// What is done to the candidates of the sequence.
enum Pattern {
    Scattered,
    Planted(Planting),
    Spaced(Spacing),
}

pub(crate) struct Arrangement {
    pub(super) sequence: Sequence,
    pattern: Pattern,
    /// The places along a path. The sequence is then empty.
    pub(crate) lining: Option<Sites>,
}

/// One run of candidates for a patch, in order of rank.
pub(super) enum Supply {
    /// Those of the sequence in a square. With a turn, that is another square than the patch's.
    Walk { walk: Walk, turned_from: Option<(Patch, Turn)> },
    /// Places of the lining, each with its stored X and Z.
    Listed(std::vec::IntoIter<(usize, [u32; 2])>),
}

impl Arrangement {
    pub(super) fn new(world: &World, layer: &Layer, seed: u64) -> Self {
        let density = layer.scattered_density();
        let has_chosen_places = layer.individual || layer.along.is_some() || !layer.plants.is_empty();
        let (sequence, pattern) = if density == 0.0 && has_chosen_places {
            (Sequence::empty(seed), Pattern::Scattered)
        } else if let Some(planting) = Planting::new(layer, seed) {
            (planting.sequence, Pattern::Planted(planting))
        } else if layer.spacing > 0.0 && density > 0.0 {
            let spacing = Spacing::new(layer.spacing, density, seed);
            (spacing.sequence, Pattern::Spaced(spacing))
        } else {
            (Sequence::new(seed, layer.step / f64::from(layer.subdivision), density), Pattern::Scattered)
        };
        let lining = layer.along.as_ref().and_then(|along| {
            let mut places = places_along(along, &world.lines_for(layer), seed);
            if layer.spacing > 0.0 {
                let mut taken = Taken::new(layer.spacing);
                places.retain(|&place| taken.insert(place));
            }
            Sites::new(places)
        });
        Self { sequence: if has_chosen_places { sequence.refined() } else { sequence }, pattern, lining }
    }

    pub(super) fn planting(&self) -> Option<&Planting> {
        if let Pattern::Planted(planting) = &self.pattern { Some(planting) } else { None }
    }

    /// A patch's own candidates.
    pub(super) fn supply(&self, patch: &Patch) -> Supply {
        match &self.lining {
            Some(lining) => Supply::Listed(lining.within(patch).into_iter()),
            None => Supply::Walk { walk: self.sequence.walk(patch), turned_from: None },
        }
    }

    /// The candidates that a turn may bring into a patch. Smaller squares than its own waste fewer.
    pub(super) fn turned_supplies(&self, patch: &Patch, turn: Turn) -> impl Iterator<Item = Supply> {
        let depth = (patch.depth + 1).min(*self.sequence.depths().end());
        turn.sources_of(patch.area(), self.sequence.size_at(depth)).map(move |square| {
            let source = self.sequence.patch(depth, square, patch.numbers.clone());
            Supply::Walk { walk: self.sequence.walk(&source), turned_from: Some((source, turn)) }
        })
    }

    /// Fills `out` with the next candidates' roots and ranks. Returns whether there are any. After a turn, `outside`
    /// says which of them have missed the patch.
    #[inline(always)]
    pub(super) fn next_batch(
        &self,
        supply: &mut Supply,
        patch: &Patch,
        out: &mut Candidates,
        crowns: &mut Crowns,
        outside: &mut Lanes<bool>,
    ) -> bool {
        let (walk, turned_from) = match supply {
            Supply::Walk { walk, turned_from } => (walk, &*turned_from),
            Supply::Listed(places) => return self.next_listed(places, out),
        };
        if !walk.next_batch(out) {
            return false;
        }
        let source = turned_from.as_ref().map_or(patch, |(source, _)| source);
        match &self.pattern {
            Pattern::Scattered => {}
            Pattern::Planted(planting) => planting.move_roots(source, out, crowns),
            Pattern::Spaced(spacing) => spacing.move_roots(source, out),
        }
        self.sequence.refine(out);
        if let Some((_, turn)) = turned_from {
            turn.apply([source, patch], out, crowns, outside);
        }
        true
    }

    /// They all have the lowest rank, since a gap in an avenue would show from afar.
    #[inline(never)]
    fn next_listed(&self, places: &mut std::vec::IntoIter<(usize, [u32; 2])>, out: &mut Candidates) -> bool {
        let Some(lining) = &self.lining else { return false };
        out.len = places.len().min(BATCH);
        out.words[RANK.word][..padded(out.len)].fill(0);
        for (i, (index, codes)) in places.take(BATCH).enumerate() {
            [out.words[X.word][i], out.words[Z.word][i]] = codes;
            out.random[i] = random_at(lining.places[index], self.sequence.seed());
        }
        out.len > 0
    }
}
