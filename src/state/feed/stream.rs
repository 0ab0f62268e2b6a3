//! One run of updates to one client: what goes into each.

use std::collections::VecDeque;

use super::baseline::Baseline;
use super::in_flight::{InFlight, SentUpdate};
use super::individuals::SentIndividuals;
use crate::base::{Area, hash};
use crate::state::api::State;
use crate::state::basics::Moment;
use crate::state::protocol::{Header, Link, UpdateWriter};
use crate::state::storage::HistoryId;

/// With nothing else to send, the clock is sent after this many seconds.
const HEARTBEAT_SECONDS: f64 = 1.0;
/// Or after this many while patches are on their way, since only a later update shows that they were lost.
const PROBE_SECONDS: f64 = 0.2;
/// With more confirmations waiting, a new one is merged with the last.
const MOST_WAITING: usize = 256;

/// A feed starts a new stream for a new client, and whenever the client's tiles cannot be brought up to date.
pub(super) struct Stream {
    pub(super) link: Link,
    pub(super) baseline: Baseline,
    individuals: SentIndividuals,
    pub(super) in_flight: InFlight,
    round: u64,
    last_sequence: u64,
    last_sent: f64,
    /// The state's history and its moment in the last round.
    last_seen: Option<(HistoryId, Moment)>,
    anchor: Moment,
    anchor_number: Announced<u64>,
    season: Option<f32>,
    /// Counts the changes to that.
    season_number: Announced<u64>,
    /// Predictions that the server has answered, each with the round that finds the answer. Oldest first.
    waiting: VecDeque<(u32, u64)>,
    confirmed: Announced<u32>,
}

/// A growing number that is repeated until the client has it.
#[derive(Clone, Copy, Default)]
struct Announced<T> {
    value: T,
    sent: T,
    acknowledged: T,
}

impl<T: Ord> Announced<T> {
    fn is_unsent(&self) -> bool {
        self.sent < self.value
    }

    fn is_unacknowledged(&self) -> bool {
        self.acknowledged < self.value
    }
}

impl Stream {
    pub(super) fn new(session: u32) -> Self {
        Self {
            link: Link { session, stream: hash::unpredictable() as u32 },
            baseline: Baseline::default(),
            individuals: SentIndividuals::default(),
            in_flight: InFlight::default(),
            round: 0,
            last_sequence: 0,
            last_sent: f64::NEG_INFINITY,
            last_seen: None,
            anchor: Moment::default(),
            anchor_number: Announced::default(),
            season: None,
            season_number: Announced::default(),
            waiting: VecDeque::new(),
            confirmed: Announced::default(),
        }
    }

    /// Whether the stream can go on with this state. It cannot with another state, or after the clock has been put
    /// back, since the client has freed what had recovered.
    pub(super) fn can_follow(&self, state: &State) -> bool {
        self.last_seen.is_none_or(|(history, last)| {
            history == state.history()
                && last.tick <= state.present().tick
                && last.counters.precede(&state.present().counters)
        })
    }

    pub(super) fn confirm(&mut self, prediction: u32) {
        let merged = if self.waiting.len() == MOST_WAITING { self.waiting.pop_back() } else { None };
        self.waiting.push_back((merged.map_or(prediction, |(newest, _)| newest.max(prediction)), self.round + 1));
    }

    pub(super) fn begin_round(&mut self, state: &State, area: Area) {
        self.round += 1;
        self.baseline.scan(state, area, self.round);
        self.individuals.scan(state.individuals(), area.grown(state.individual_range()));
        if self.last_seen.is_none() || self.anchor.at(state.present().tick) != *state.present() {
            self.anchor = *state.present();
            self.anchor_number.value += 1;
        }
        if std::mem::replace(&mut self.season, state.season()) != state.season() {
            self.season_number.value += 1;
        }
        self.last_seen = Some((state.history(), *state.present()));

        // A prediction may go once the client has every change up to its answer.
        if !self.waiting.is_empty() {
            let oldest_round = self.baseline.oldest_round().min(self.in_flight.oldest_round());
            while let Some((prediction, _)) = self.waiting.pop_front_if(|&mut (_, round)| round < oldest_round) {
                self.confirmed.value = self.confirmed.value.max(prediction);
            }
        }
    }

    /// The next datagram of this round, if one is needed, with the record of it.
    pub(super) fn next_update(
        &mut self,
        state: &State,
        queue: &mut Vec<[i64; 2]>,
        most_bytes: usize,
        time: f64,
    ) -> Option<(Vec<u8>, SentUpdate)> {
        let sequence = self.last_sequence + 1;
        let silence = time - self.last_sent;
        let is_heartbeat = silence >= HEARTBEAT_SECONDS;
        let is_probe = silence >= PROBE_SECONDS && self.awaits_receipt();
        let has_news = self.anchor_number.is_unsent() || self.confirmed.is_unsent() || self.season_number.is_unsent();
        let is_due = is_heartbeat || is_probe || has_news;
        // A client that has fallen silent gets only heartbeats.
        let is_held_back = self.in_flight.is_full(sequence) && !is_heartbeat;
        if is_held_back || (queue.is_empty() && !self.individuals.has_queue() && !is_due) {
            return None;
        }

        let header = Header {
            link: self.link,
            sequence,
            anchor_number: self.anchor_number.value,
            anchor: self.anchor_number.is_unacknowledged().then_some(self.anchor),
            ticks_after_anchor: state.present().tick - self.anchor.tick,
            confirmed: if self.confirmed.is_unacknowledged() { self.confirmed.value } else { 0 },
        };
        let mut writer = UpdateWriter::new(&header, most_bytes);
        if self.season_number.is_unacknowledged() {
            writer.add_season(self.season);
        }
        // Neither kind of change may starve the other.
        let spare_bytes = if queue.is_empty() { 0 } else { writer.free_bytes() / 2 };
        let individuals = self.individuals.fill(&mut writer, state.individuals(), spare_bytes);
        let patches = self.baseline.fill(&mut writer, queue, state);
        if writer.is_empty() && !is_due {
            return None;
        }

        self.last_sequence = sequence;
        self.last_sent = time;
        self.anchor_number.sent = self.anchor_number.value;
        self.confirmed.sent = self.confirmed.value;
        self.season_number.sent = self.season_number.value;
        let (Header { anchor_number, confirmed, .. }, season_number) = (header, self.season_number.value);
        let sent = SentUpdate { sequence, time, anchor_number, confirmed, season_number, patches, individuals };
        Some((writer.finish(), sent))
    }

    /// Takes in what has become of an update.
    pub(super) fn conclude(&mut self, update: SentUpdate, is_applied: bool) {
        if is_applied {
            self.anchor_number.acknowledged = self.anchor_number.acknowledged.max(update.anchor_number);
            self.confirmed.acknowledged = self.confirmed.acknowledged.max(update.confirmed);
            self.season_number.acknowledged = self.season_number.acknowledged.max(update.season_number);
        } else {
            for patch in update.patches {
                self.baseline.lose(patch);
            }
            self.individuals.lose(update.individuals);
        }
    }

    fn awaits_receipt(&self) -> bool {
        let has_news = self.anchor_number.is_unacknowledged() || self.season_number.is_unacknowledged();
        self.in_flight.changes() > 0 || has_news || self.confirmed.is_unacknowledged()
    }

    /// The tiles and the individuals that are still to be sent.
    pub(super) fn backlog(&self) -> usize {
        self.baseline.backlog() + self.individuals.backlog()
    }

    pub(super) fn is_delivered(&self) -> bool {
        self.round > 0 && self.backlog() == 0 && self.waiting.is_empty() && !self.awaits_receipt()
    }
}
