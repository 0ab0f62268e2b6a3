//! Packets of all that has changed in the whole world, for a replica at the end of a stream such as TCP.

use std::sync::atomic::Ordering;

use super::container::{self, Kind, Packer, Reader};
use super::format::{Contents, StoredContents, parse_setting, write_setting};
use super::store::{Revision, State};
use crate::base::{Error, ErrorKind, Result, hash};

/// Tells one state's revisions from another's, such as those of a server before and after a restart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct HistoryId(u64);

impl Default for HistoryId {
    fn default() -> Self {
        Self(hash::unpredictable())
    }
}

/// The changes that a packet holds.
#[derive(Clone, Copy)]
struct Span {
    history: HistoryId,
    /// Counts the packets of that history.
    serial: u64,
    /// 0 if it holds everything.
    since: u64,
    revision: u64,
}

/// How much of another state's history this one has.
#[derive(Clone, Copy, Default)]
pub(super) enum Followed {
    /// It has taken no packet.
    #[default]
    Nothing,
    /// It holds a save, which does not say which revision it was made at.
    Restored,
    UpTo {
        history: HistoryId,
        revision: u64,
        serial: u64,
    },
    /// It has met a packet of another history, and needs all of that one.
    Outdated,
}

/// What a packet is to a replica.
enum Fit {
    /// It is late, or a repeat.
    Known,
    /// Only its clock is news.
    SameTiles,
    Next,
    Gap,
}

impl State {
    /// The clock, the weather and the tiles changed after `since`, for
    /// [`Grass::apply_changes`](crate::Grass::apply_changes) on a replica. It leaves out unlanded sparks,
    /// so a replica shows a fire without spreading it.
    ///
    /// For the default revision, or one that it no longer [remembers](Self::remembers), the packet holds everything
    /// and replaces all that the replica has.
    pub fn changes_since(&self, since: Revision) -> Vec<u8> {
        let revision = self.revision();
        let since = if self.remembers(since) && since <= revision { since.0 } else { 0 };
        let table = &self.tiles.table;
        // A blank tile tells a replica to clear its own.
        let tiles = table.changed_since(since).map(|square| (square, table.shown(square)));
        let tiles = tiles.filter(|(_, tile)| since > 0 || tile.visible_channels(&self.now.counters) != 0).collect();

        let mut packer = Packer::new(Kind::Changes);
        let serial = self.packets.fetch_add(1, Ordering::Relaxed);
        packer.body.extend([self.history.0, serial, since, revision.0].into_iter().flat_map(u64::to_le_bytes));
        write_setting(self.now.setting.filter(|_| since == 0 || self.moment_revision > since), &mut packer.body);
        Contents { moment: &self.now, tiles, sparks: Vec::new(), marks_cuts: true }.write(&mut packer);
        packer.finish()
    }

    /// The server's revision that this replica has every change up to. After [`ErrorKind::Gap`], ask the server for
    /// the [changes since](Self::changes_since) this.
    pub fn followed_revision(&self) -> Revision {
        match self.followed {
            Followed::UpTo { revision, .. } => Revision(revision),
            _ => Revision::default(),
        }
    }

    /// Takes in a packet of changes. Returns false if there was nothing new in it. On an error no tile has changed.
    pub(crate) fn merge(&mut self, bytes: &[u8], limit: usize) -> Result<bool> {
        let (version, body) = container::unwrap(Kind::Changes, bytes, limit)?;
        let mut reader = Reader(&body);
        let mut span = None;
        let mut setting = None;
        if version >= 2 {
            let history = HistoryId(reader.u64()?);
            span = Some(Span { history, serial: reader.u64()?, since: reader.u64()?, revision: reader.u64()? });
            setting = parse_setting(&mut reader)?;
        }
        let mut contents = StoredContents::parse(reader, self.now, version >= 2, limit)?;
        contents.moment.setting = setting.or(self.now.setting);
        let moment = contents.moment;

        // A packet of version 1 does not say where it belongs.
        match span.map_or(Fit::Next, |span| self.fit(span)) {
            Fit::Known => return Ok(false),
            Fit::Gap => return Err(self.gap(span)),
            Fit::SameTiles => contents.tiles.clear(),
            Fit::Next => {}
        }

        self.stop_simulating();
        if span.is_some_and(|span| span.since == 0) {
            self.start_over(moment, &contents.tiles);
        } else if moment != self.now.at(moment.tick) {
            self.set_moment(moment);
        }
        self.now = moment;
        self.committed = moment;
        for stored in &contents.tiles {
            let arriving = stored.to_tile(&moment);
            self.events.compare(stored.square, [self.tiles.table.shown(stored.square), &arriving], &moment);
            self.tiles.rewrite(stored.square, |tile| *tile = arriving);
        }
        self.sparks.extend(contents.sparks);
        self.tiles.expire(&moment.counters);
        if let Some(setting) = setting {
            self.note_source(Some(setting.world));
        }
        self.followed = span.map_or(Followed::Restored, |Span { history, revision, serial, .. }| Followed::UpTo {
            history,
            revision,
            serial,
        });
        Ok(true)
    }

    fn fit(&self, span: Span) -> Fit {
        match self.followed {
            Followed::UpTo { history, revision, serial } if history == span.history => {
                if span.serial <= serial {
                    Fit::Known
                } else if span.revision == revision && span.since > 0 {
                    Fit::SameTiles
                } else if span.since <= revision {
                    Fit::Next
                } else {
                    Fit::Gap
                }
            }
            _ if span.since == 0 => Fit::Next,
            // A replica may start from its server's save, which is taken on trust, or by doing what its server did.
            Followed::Restored => Fit::Next,
            Followed::Nothing if span.since == self.revision().0 => Fit::Next,
            _ => Fit::Gap,
        }
    }

    /// The error for a packet that does not follow on.
    fn gap(&mut self, span: Option<Span>) -> Error {
        if let (Followed::UpTo { history, .. }, Some(span)) = (self.followed, span)
            && history != span.history
        {
            self.followed = Followed::Outdated;
        }
        let message = format!(
            "changes before this packet are missing; ask the server for those since revision {}",
            self.followed_revision().0
        );
        Error::new(ErrorKind::Gap, message)
    }
}
