//! The updates that are on their way, and which of them are lost.
//!
//! An update is lost once the client has one that was sent well after it. That needs no measure of the round trip.

use std::collections::VecDeque;

use super::baseline::{NO_ROUND, SentPatch};
use crate::individuals::IndividualId;
use crate::state::protocol::{AckWindow, WINDOW};

/// An update may be overtaken by those sent up to this many seconds after it.
const REORDERING_SECONDS: f64 = 0.09;

pub(super) struct SentUpdate {
    pub(super) sequence: u64,
    /// On the feed's clock.
    pub(super) time: f64,
    pub(super) anchor_number: u64,
    pub(super) confirmed: u32,
    pub(super) season_number: u64,
    pub(super) patches: Vec<SentPatch>,
    pub(super) individuals: Vec<IndividualId>,
}

#[derive(Default)]
pub(super) struct InFlight {
    /// Oldest first.
    updates: VecDeque<SentUpdate>,
    /// When the newest update that has arrived was sent.
    heard_until: f64,
}

impl InFlight {
    /// The patches and the individuals that are on their way.
    pub(super) fn changes(&self) -> usize {
        self.updates.iter().map(|update| update.patches.len() + update.individuals.len()).sum()
    }

    fn patches(&self) -> impl Iterator<Item = &SentPatch> {
        self.updates.iter().flat_map(|update| &update.patches)
    }

    /// The round of the oldest change that is on its way.
    pub(super) fn oldest_round(&self) -> u64 {
        self.patches().map(|patch| patch.round).min().unwrap_or(NO_ROUND)
    }

    /// Whether a receipt for an update with this number would no longer list the oldest.
    pub(super) fn is_full(&self, sequence: u64) -> bool {
        self.updates.front().is_some_and(|oldest| oldest.sequence + WINDOW <= sequence)
    }

    /// Returns the update that has to be given up as lost, if too many are in flight.
    pub(super) fn push(&mut self, update: SentUpdate) -> Option<SentUpdate> {
        let given_up = if self.is_full(update.sequence) { self.updates.pop_front() } else { None };
        self.updates.push_back(update);
        given_up
    }

    /// Takes out each update that a receipt shows to be applied or lost, with whether it was applied.
    pub(super) fn resolve(&mut self, applied: &AckWindow) -> Vec<(SentUpdate, bool)> {
        if let Some(newest) = self.updates.iter().find(|update| update.sequence == applied.newest) {
            self.heard_until = self.heard_until.max(newest.time);
        }
        let mut resolved = Vec::new();
        for update in std::mem::take(&mut self.updates) {
            let is_applied = applied.contains(update.sequence);
            let is_overtaken = update.sequence < applied.newest && update.time + REORDERING_SECONDS <= self.heard_until;
            if is_applied || is_overtaken {
                resolved.push((update, is_applied));
            } else {
                self.updates.push_back(update);
            }
        }
        resolved
    }
}
