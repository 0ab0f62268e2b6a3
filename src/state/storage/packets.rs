//! Packets of all that has changed in the whole world, for a replica at the end of a stream such as TCP.

use std::sync::atomic::{AtomicU64, Ordering};

use super::container::{Body, Kind, Packer, Reader};
use super::format::{Contents, StoredContents, parse_setting, write_setting};
use super::sections::Sections;
use crate::base::{Error, ErrorKind, Result, hash};
use crate::state::basics::{Moment, Setting, WorldCheck};
use crate::state::marks::Marks;
use crate::state::tiles::Revision;
use crate::state::timeline::Timeline;

/// Tells one state's revisions from another's, such as those of a server before and after a restart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HistoryId(u64);

impl Default for HistoryId {
    fn default() -> Self {
        Self(hash::unpredictable())
    }
}

/// Which changes a packet holds.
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
enum Followed {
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

/// How a packet relates to what a replica has.
enum Fit {
    /// It is late, or a repeat.
    Known,
    /// Only its clock is new.
    SameTiles,
    /// It follows on.
    Next,
    /// Earlier changes are missing.
    Gap,
}

/// A packet that has been read and checked.
pub(crate) struct Packet<'a> {
    /// `None` in version 1, which does not say where a packet belongs.
    span: Option<Span>,
    setting: Option<Setting>,
    contents: StoredContents<'a>,
}

impl<'a> Packet<'a> {
    /// What it leaves out of its moment is taken from `present`.
    pub(crate) fn parse(body: &'a Body, limit: usize, present: &Moment) -> Result<Self> {
        let mut reader = Reader(&body.bytes);
        let mut span = None;
        let mut setting = None;
        if body.version >= 2 {
            let history = HistoryId(reader.u64()?);
            span = Some(Span { history, serial: reader.u64()?, since: reader.u64()?, revision: reader.u64()? });
            setting = parse_setting(&mut reader)?;
        }
        let mut contents = StoredContents::parse(body, reader, *present, body.version >= 2, limit)?;
        contents.moment.setting = setting.or(present.setting);
        Ok(Self { span, setting, contents })
    }

    /// Makes its changes. The timeline must have nothing pending.
    pub(crate) fn load(self, timeline: &mut Timeline, marks: &mut Marks, worlds: &mut WorldCheck) {
        let Self { span, setting, mut contents } = self;
        let is_whole = span.is_some_and(|span| span.since == 0);
        contents.load_individuals(is_whole, marks);
        if let Some(season) = contents.sections.season.or(is_whole.then_some(None)) {
            marks.set_season(season);
        }
        let moment = contents.moment;
        if is_whole {
            timeline.start_over(moment, &contents.squares(), marks);
        } else {
            timeline.follow(moment, moment.tick, marks);
        }
        for stored in &contents.tiles {
            marks.receive_tile(stored.square, stored.to_tile(&moment), &moment);
        }
        timeline.restore_sparks(contents.sparks);
        marks.tiles_mut().expire(&moment.counters);
        if let Some(setting) = setting {
            worlds.set_source(Some(setting.world));
        }
    }
}

/// Numbers the packets that a state writes, and keeps those that it takes in order.
#[derive(Default)]
pub(crate) struct PacketSequence {
    history: HistoryId,
    written: AtomicU64,
    followed: Followed,
}

impl PacketSequence {
    pub(crate) fn history(&self) -> HistoryId {
        self.history
    }

    /// A packet of the changes after `since`, or of everything if the table does not remember those.
    pub(crate) fn write(&self, since: Revision, timeline: &Timeline, marks: &Marks) -> Vec<u8> {
        let (table, individuals) = (marks.table(), marks.individuals());
        let moment = timeline.present();
        let revision = table.revision();
        let is_remembered = table.remembers(since) && individuals.remembers(since.0);
        let since = if is_remembered && since <= revision { since.0 } else { 0 };
        // A blank tile tells a replica to clear its own.
        let tiles = table.changed_since(since).map(|square| (square, table.shown(square)));
        let tiles = tiles.filter(|(_, tile)| since > 0 || tile.visible_channels(&moment.counters) != 0).collect();
        let changed = individuals.changed_since(since).filter(|(_, change)| since > 0 || change.is_some());
        let tells_season =
            if since == 0 { marks.season().is_some() } else { marks.has_season_changed(Revision(since)) };
        let sections = Sections::new(changed, tells_season.then_some(marks.season()));

        let mut packer = Packer::new(Kind::Changes);
        let serial = self.written.fetch_add(1, Ordering::Relaxed);
        packer.body.extend([self.history.0, serial, since, revision.0].into_iter().flat_map(u64::to_le_bytes));
        let needs_setting = since == 0 || timeline.has_moment_changed(Revision(since));
        write_setting(moment.setting.filter(|_| needs_setting), &mut packer.body);
        Contents { moment, tiles, sparks: Vec::new(), sections, marks_cuts: true }.write(&mut packer);
        packer.finish()
    }

    pub(crate) fn followed_revision(&self) -> Revision {
        match self.followed {
            Followed::UpTo { revision, .. } => Revision(revision),
            _ => Revision::default(),
        }
    }

    /// Call it when the state has been replaced by a save.
    pub(crate) fn follow_save(&mut self) {
        self.followed = Followed::Restored;
    }

    /// From now on, only a packet that holds everything is accepted.
    pub(crate) fn require_everything(&mut self) {
        self.followed = Followed::Outdated;
    }

    /// Counts a packet as taken by a state at `own_revision`, and returns what is new in it. The caller must load that.
    pub(crate) fn accept<'a>(&mut self, mut packet: Packet<'a>, own_revision: Revision) -> Result<Option<Packet<'a>>> {
        let Some(span) = packet.span else {
            self.follow_save();
            return Ok(Some(packet));
        };
        match self.fit(span, own_revision) {
            Fit::Known => return Ok(None),
            Fit::Gap => return Err(self.gap(span)),
            Fit::SameTiles => packet.contents.tiles.clear(),
            Fit::Next => {}
        }
        self.followed = Followed::UpTo { history: span.history, revision: span.revision, serial: span.serial };
        Ok(Some(packet))
    }

    fn fit(&self, span: Span, own_revision: Revision) -> Fit {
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
            Followed::Nothing if span.since == own_revision.0 => Fit::Next,
            _ => Fit::Gap,
        }
    }

    /// The error for a packet that does not follow on.
    fn gap(&mut self, span: Span) -> Error {
        if let Followed::UpTo { history, .. } = self.followed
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
