//! The client's end of the protocol. It takes in updates in any order.

mod predictions;

use rustc_hash::FxHashMap;

pub use predictions::Prediction;
use predictions::Predictions;

use super::basics::{LAST_TICK, Moment, TICK_RATE, WorldCheck};
use super::brushes::Stroke;
use super::marks::{Marks, StrokeObserver};
use super::protocol::{AckWindow, Header, Link, Patch, Receipt, Update};
use super::storage::in_range;
use super::timeline::Timeline;
use crate::base::{Result, hash};
use crate::individuals::IndividualId;

/// The present may be this many ticks ahead of an update before it is put back. Updates differ in how long they take,
/// and following each would make fires and regrowth flicker.
const MOST_LEAD: u64 = TICK_RATE as u64 / 2;

#[derive(Default)]
pub(crate) struct Replica {
    session: u32,
    /// `None` until the first update of this session.
    reception: Option<Reception>,
    predictions: Predictions,
}

/// What has arrived of one stream.
#[derive(Default)]
struct Reception {
    stream: u32,
    applied: AckWindow,
    anchor: Moment,
    anchor_number: u64,
    /// The last update that set each tile, for as long as an earlier one could still be taken in.
    last_writes: FxHashMap<[i64; 2], u64>,
    /// The same for each individual.
    last_changes: FxHashMap<IndividualId, u64>,
}

impl Replica {
    /// Starts a new session.
    pub(crate) fn join() -> Self {
        Self { session: hash::unpredictable() as u32, ..Self::default() }
    }

    pub(crate) fn pending_predictions(&self) -> usize {
        self.predictions.len()
    }

    pub(crate) fn latest_prediction(&self) -> Prediction {
        self.predictions.latest()
    }

    /// Shows a stroke until the server has answered it.
    pub(crate) fn predict(&mut self, stroke: Stroke, marks: &mut Marks, observe: impl StrokeObserver) {
        self.predictions.push(self.session, marks.add_provisional(stroke, observe));
    }

    pub(crate) fn pass_ticks(&mut self, ticks: u64, marks: &mut Marks) {
        self.predictions.pass_ticks(ticks, marks);
    }

    /// Ends the session, and drops every prediction.
    pub(crate) fn leave(mut self, marks: &mut Marks) {
        self.predictions.retire(u32::MAX, marks);
    }

    pub(crate) fn receipt(&self) -> Vec<u8> {
        let (stream, applied) = self.reception.as_ref().map(|heard| (heard.stream, heard.applied)).unwrap_or_default();
        Receipt { link: Link { session: self.session, stream }, applied }.to_bytes()
    }

    /// Takes in an update. On an error nothing has changed.
    pub(crate) fn receive(
        &mut self,
        datagram: &[u8],
        timeline: &mut Timeline,
        marks: &mut Marks,
        worlds: &mut WorldCheck,
    ) -> Result<()> {
        // Read all of it before anything changes.
        let update = Update::parse(datagram, *timeline.present())?;
        let header = update.header;
        let Some(anchor) = self.admit(&header) else { return Ok(()) };
        let sent = anchor.at(in_range(anchor.tick + header.ticks_after_anchor, 0..=LAST_TICK)?);
        let (patches, sections) = update.contents(&sent)?;

        let reception = self.reception.get_or_insert_with(|| {
            // A new stream does not know of the tiles that an earlier one left.
            timeline.start_over(sent, &[], marks);
            marks.clear_individuals_but(&[]);
            marks.set_season(None);
            Reception { stream: header.link.stream, ..Reception::default() }
        });
        reception.anchor = anchor;
        reception.anchor_number = header.anchor_number;

        // Follow the clock of the newest update.
        if header.sequence > reception.applied.newest {
            let present = timeline.present().tick;
            timeline.follow(sent, if present <= sent.tick + MOST_LEAD { present } else { sent.tick }, marks);
            worlds.set_source(sent.setting.map(|setting| setting.world));
            // Each update has the season until one that does is acknowledged, so an older one has nothing to add.
            if let Some(season) = sections.season {
                marks.set_season(season);
            }
        }

        // A tile that a later update has set is left alone. The server then counts this update as lost.
        let mut is_overtaken = false;
        let mut is_full = false;
        for patch in &patches {
            let last_write = reception.last_writes.entry(patch.square).or_default();
            if *last_write > header.sequence {
                is_overtaken = true;
            } else {
                *last_write = header.sequence;
                is_full |= !apply_patch(patch, &sent, timeline.committed(), marks);
            }
        }
        for (id, change) in sections.individuals {
            let last_change = reception.last_changes.entry(id).or_default();
            let is_new = change.is_some() && marks.individuals().get(id).is_none();
            // An update holds all of a plant, so a later one has settled it.
            if *last_change > header.sequence {
                continue;
            }
            if is_new && !marks.admit_individual() {
                is_full = true;
            } else {
                *last_change = header.sequence;
                marks.set_individual(id, change);
            }
        }
        reception.applied.note(header.sequence, !is_overtaken && !is_full);
        reception.last_writes.retain(|_, &mut sequence| !reception.applied.has_left_window(sequence));
        reception.last_changes.retain(|_, &mut sequence| !reception.applied.has_left_window(sequence));

        marks.tiles_mut().expire(&timeline.committed().counters);
        self.predictions.retire(header.confirmed, marks);
        Ok(())
    }

    /// The anchor of an update, or `None` if the update is to be ignored.
    fn admit(&mut self, header: &Header) -> Option<Moment> {
        if header.link.session != self.session {
            return None;
        }
        let Some(reception) = &self.reception else { return header.anchor };
        if header.link.stream != reception.stream {
            // Either stream may be the dead one. Only the live one will answer to a new session.
            self.session = self.session.wrapping_add(1);
            self.reception = None;
            return None;
        }
        let applied = &reception.applied;
        if applied.contains(header.sequence) || applied.has_left_window(header.sequence) {
            return None;
        }
        match header.anchor_number.cmp(&reception.anchor_number) {
            std::cmp::Ordering::Less => None,
            std::cmp::Ordering::Equal => Some(reception.anchor),
            std::cmp::Ordering::Greater => header.anchor,
        }
    }
}

/// Applies a patch that was `sent` at or before the `committed` moment. Returns false if the ceiling refuses it.
fn apply_patch(patch: &Patch, sent: &Moment, committed: &Moment, marks: &mut Marks) -> bool {
    let mut tile = marks.table().committed(patch.square).clone();
    let (held, extra_planes) = (tile.held_channels(), tile.extras.iter().count());
    patch.apply(&mut tile, &sent.counters, &committed.counters);
    let grows = tile.visible_channels(&committed.counters) & !held != 0 || tile.extras.iter().count() > extra_planes;
    if grows && !marks.admit_patch() {
        return false;
    }
    tile.last_cut = patch.is_freshly_cut.then_some(sent.tick);
    marks.receive_tile(patch.square, tile, committed);
    true
}
