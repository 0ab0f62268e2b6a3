//! The baseline for one client: the tiles as it has been sent them. Updates hold the differences from these.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::interest::{self, Interest};
use crate::base::Area;
use crate::state::api::State;
use crate::state::basics::{Quantity, RecoveryCounters};
use crate::state::marks::is_freshly_cut;
use crate::state::protocol::{Patch, Texels, UpdateWriter};
use crate::state::tiles::{Revision, Tile};

/// A feed looks for changes once in each *round*. This is the round given to a tile that has only come into view.
pub(super) const NO_ROUND: u64 = u64::MAX;
/// Once in this many rounds, the copies are searched for what has recovered.
const SWEEP_ROUNDS: u64 = 32;
/// With fewer bytes left in a datagram, a patch that does not fit waits for the next instead of being split.
const LEAST_SPLIT_BYTES: usize = 128;

/// A patch that is on its way, without its values.
pub(super) struct SentPatch {
    square: [i64; 2],
    clears: bool,
    texels: Texels,
    /// The round of the oldest change in it.
    pub(super) round: u64,
}

/// The client's copy of one tile.
#[derive(Default)]
struct ClientTile {
    /// What it holds if every patch arrives, except at the `unsent` texels. It shares the server's planes.
    tile: Tile,
    unsent: Texels,
    needs_clearing: bool,
}

impl ClientTile {
    fn mark_unsent(&mut self, texels: Texels) {
        for (part, texels) in texels {
            match self.unsent.iter_mut().find(|(owed_part, _)| *owed_part == part) {
                Some((_, unsent)) => unsent.add(&texels),
                None => self.unsent.push((part, texels)),
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Baseline {
    interest: Option<Interest>,
    /// The state's revision in the last round.
    seen: Revision,
    copies: FxHashMap<[i64; 2], ClientTile>,
    /// The tiles whose copy may be out of date, each with the round of its oldest unsent change.
    outdated: FxHashMap<[i64; 2], u64>,
}

fn mark(outdated: &mut FxHashMap<[i64; 2], u64>, square: [i64; 2], round: u64) {
    let oldest = outdated.entry(square).or_insert(round);
    *oldest = round.min(*oldest);
}

impl Baseline {
    pub(super) fn backlog(&self) -> usize {
        self.outdated.len()
    }

    /// The round of the oldest change that is not sent.
    pub(super) fn oldest_round(&self) -> u64 {
        self.outdated.values().copied().min().unwrap_or(NO_ROUND)
    }

    /// Finds the tiles that changed, came into the area or left it since the last round.
    pub(super) fn scan(&mut self, state: &State, area: Area, round: u64) {
        let before = self.interest;
        self.interest = Interest::of(area, before);
        let has_moved = self.interest != before;
        let is_remembered = state.remembers(self.seen);
        if has_moved || !is_remembered {
            for &square in
                self.copies.keys().filter(|&&square| !is_remembered || !interest::holds(self.interest, square))
            {
                mark(&mut self.outdated, square, NO_ROUND);
            }
        }
        if let Some(Interest { corners }) = self.interest {
            let since = if has_moved { 0 } else { self.seen.0 };
            let entries = state.table().changed_near(corners, since);
            for (square, entry) in entries.filter(|&(square, _)| interest::holds(self.interest, square)) {
                if entry.revision > self.seen.0 {
                    mark(&mut self.outdated, square, round);
                } else if !interest::holds(before, square) {
                    mark(&mut self.outdated, square, NO_ROUND);
                }
            }
        }
        self.seen = state.revision();
        if round.is_multiple_of(SWEEP_ROUNDS) {
            self.drop_recovered(&state.present().counters);
        }
    }

    /// Lets go of what has recovered on the client too.
    fn drop_recovered(&mut self, counters: &RecoveryCounters) {
        self.copies.retain(|_, copy| {
            for quantity in Quantity::ALL {
                copy.tile.planes[quantity as usize].take_if(|plane| plane.is_empty_at(counters.steps(quantity)));
            }
            copy.tile.extras.retain(|plane| !plane.is_empty(counters));
            copy.tile.held_channels() != 0 || copy.needs_clearing || !copy.unsent.is_empty()
        });
    }

    /// The outdated tiles, with the most urgent last. Those that free the client's memory go before the nearest.
    pub(super) fn queue(&self, centre: DVec2, state: &State) -> Vec<[i64; 2]> {
        let counters = &state.present().counters;
        let shrinks = |square| {
            let kept = if interest::holds(self.interest, square) { state.table().shown(square) } else { Tile::BLANK };
            self.copies
                .get(&square)
                .is_some_and(|copy| copy.tile.visible_channels(counters) & !kept.held_channels() != 0)
        };
        let mut queue: Vec<_> = self.outdated.keys().copied().collect();
        queue.sort_by_cached_key(|&square| {
            std::cmp::Reverse((!shrinks(square), interest::nearness(square, centre), square))
        });
        queue
    }

    /// Takes tiles off the queue into an update until it is full.
    pub(super) fn fill(
        &mut self,
        update: &mut UpdateWriter,
        queue: &mut Vec<[i64; 2]>,
        state: &State,
    ) -> Vec<SentPatch> {
        let mut sent = Vec::new();
        while let Some(&square) = queue.last() {
            let is_wanted = interest::holds(self.interest, square);
            let tile = if is_wanted { state.table().shown(square) } else { Tile::BLANK };
            let copy = self.copies.entry(square).or_default();
            let mut patch = patch_for(square, copy, tile, state);

            // Send as much of it as fits.
            let mut rest = Texels::new();
            if !patch.is_empty() {
                while !update.add(&patch, state.present()) {
                    let may_split = update.is_empty() || update.free_bytes() >= LEAST_SPLIT_BYTES;
                    let Some(later) = may_split.then(|| patch.halve()).flatten() else { return sent };
                    rest.extend(later);
                }
                sent.push(SentPatch {
                    square,
                    clears: patch.clears,
                    texels: patch.into_texels(),
                    round: self.outdated[&square],
                });
            }

            *copy = ClientTile { tile: tile.clone(), ..ClientTile::default() };
            if !rest.is_empty() {
                copy.mark_unsent(rest);
                break;
            }
            if tile.held_channels() == 0 {
                self.copies.remove(&square);
            }
            self.outdated.remove(&square);
            queue.pop();
        }
        sent
    }

    /// Marks the texels of a lost patch to be sent again.
    pub(super) fn lose(&mut self, SentPatch { square, clears, texels, round }: SentPatch) {
        let copy = self.copies.entry(square).or_default();
        copy.needs_clearing |= clears;
        copy.mark_unsent(texels);
        mark(&mut self.outdated, square, round);
    }
}

/// The patch that brings a client's copy up to date with a tile.
fn patch_for(square: [i64; 2], copy: &ClientTile, tile: &Tile, state: &State) -> Patch {
    let counters = &state.present().counters;
    let may_hold_anything = copy.tile.visible_channels(counters) != 0 || !copy.unsent.is_empty();
    let clears = copy.needs_clearing || (may_hold_anything && tile.visible_channels(counters) == 0);
    let (held, unsent) = if clears { (Tile::BLANK, &Texels::new()) } else { (&copy.tile, &copy.unsent) };
    let parts = Patch::parts_between([held, tile], unsent, counters);
    let extras = Patch::extras_between([held, tile], unsent, counters);
    Patch { square, clears, is_freshly_cut: is_freshly_cut(tile, state.present().tick), parts, extras }
}
