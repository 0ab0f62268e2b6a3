//! The client's end: takes in updates in any order.

use rustc_hash::FxHashMap;

use super::datagram::{AckWindow, Header, Link, Receipt, Update};
use super::patch::Patch;
use super::predictions::Predictions;
use crate::base::{Error, ErrorKind, Result, hash};
use crate::state::changes::Followed;
use crate::state::format::in_range;
use crate::state::moment::{LAST_TICK, Moment, TICK_RATE};
use crate::state::store::State;

/// The present may be this many ticks ahead of an update before it is put back. Updates differ in how long they take,
/// and following each would make fires and regrowth flicker.
const MOST_LEAD: u64 = TICK_RATE as u64 / 2;

#[derive(Default)]
pub(in crate::state) struct Replica {
    pub(super) session: u32,
    /// `None` until the first update of this session.
    reception: Option<Reception>,
    pub(in crate::state) predictions: Predictions,
}

/// What has arrived of one stream.
struct Reception {
    stream: u32,
    applied: AckWindow,
    anchor: Moment,
    anchor_number: u64,
    /// The last update that set each tile, for as long as an earlier one could still be taken in.
    last_writes: FxHashMap<[i64; 2], u64>,
}

impl Replica {
    /// The anchor of an update that is to be taken in.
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

fn not_a_replica() -> Error {
    Error::new(ErrorKind::Invalid, "this grass is not a replica; call join first")
}

impl State {
    /// Whether it has [joined](crate::Grass::join) a server.
    pub fn is_replica(&self) -> bool {
        self.replica.is_some()
    }

    pub(crate) fn require_replica(&self) -> Result<()> {
        if self.is_replica() { Ok(()) } else { Err(not_a_replica()) }
    }

    pub(crate) fn join(&mut self) {
        self.stop_simulating();
        self.clear_all_but(&[]);
        self.followed = Followed::Outdated;
        self.replica = Some(Box::new(Replica { session: hash::unpredictable() as u32, ..Replica::default() }));
    }

    pub(crate) fn receipt(&self) -> Result<Vec<u8>> {
        let replica = self.replica.as_ref().ok_or_else(not_a_replica)?;
        let (stream, applied) =
            replica.reception.as_ref().map(|heard| (heard.stream, heard.applied)).unwrap_or_default();
        Ok(Receipt { link: Link { session: replica.session, stream }, applied }.to_bytes())
    }

    pub(crate) fn receive(&mut self, datagram: &[u8]) -> Result<()> {
        // Read all of it before anything changes.
        let replica = self.replica.as_mut().ok_or_else(not_a_replica)?;
        let update = Update::parse(datagram, self.now)?;
        let header = update.header;
        let Some(anchor) = replica.admit(&header) else { return Ok(()) };
        let sent = anchor.at(in_range(anchor.tick + header.ticks_after_anchor, 0..=LAST_TICK)?);
        let patches = update.patches(&sent)?;

        // Follow its clock.
        let mut reception = replica.reception.take().unwrap_or_else(|| self.begin_stream(header.link.stream, sent));
        reception.anchor = anchor;
        reception.anchor_number = header.anchor_number;
        if header.sequence > reception.applied.newest {
            self.follow_clock(sent);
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
                is_full |= !self.take_patch(patch, &sent);
            }
        }
        reception.applied.note(header.sequence, !is_overtaken && !is_full);
        reception.last_writes.retain(|_, &mut sequence| !reception.applied.has_left_window(sequence));
        if let Some(replica) = &mut self.replica {
            replica.reception = Some(reception);
        }

        self.tiles.expire(&self.committed.counters);
        self.drop_predictions(0, header.confirmed);
        Ok(())
    }

    /// Drops what an earlier stream left, since the new one does not know of it.
    fn begin_stream(&mut self, stream: u32, sent: Moment) -> Reception {
        self.start_over(sent, &[]);
        Reception {
            stream,
            applied: AckWindow::default(),
            anchor: sent,
            anchor_number: 0,
            last_writes: FxHashMap::default(),
        }
    }

    fn follow_clock(&mut self, sent: Moment) {
        let present = self.now.tick;
        if self.committed.at(sent.tick) != sent {
            self.set_moment(sent);
        }
        self.committed = sent;
        self.now = if present <= sent.tick + MOST_LEAD { sent.at(present) } else { sent };
        self.note_source(sent.setting.map(|setting| setting.world));
    }

    /// Returns false if there is no room for it.
    fn take_patch(&mut self, patch: &Patch, sent: &Moment) -> bool {
        let mut tile = self.tiles.table.committed(patch.square).clone();
        let held = tile.held_channels();
        patch.apply(&mut tile, &sent.counters, &self.committed.counters);
        let grows = tile.visible_channels(&self.committed.counters) & !held != 0;
        if grows && !self.admits_patch() {
            return false;
        }
        tile.last_cut = patch.is_freshly_cut.then_some(sent.tick);
        self.events.compare(patch.square, [self.tiles.table.shown(patch.square), &tile], &self.committed);
        self.tiles.rewrite(patch.square, |committed| *committed = tile);
        true
    }
}
