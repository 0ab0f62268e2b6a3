//! The whole state as bytes, and back.

use super::container::{Body, Kind, Packer, Reader};
use super::format::{Contents, StoredContents, parse_setting, write_setting};
use super::sections::Sections;
use crate::base::{Error, ErrorKind, Result};
use crate::field::World;
use crate::state::basics::{Fingerprint, Moment, Setting, WorldCheck};
use crate::state::marks::Marks;
use crate::state::timeline::Timeline;

pub(crate) struct EncodedSave {
    pub(crate) bytes: Vec<u8>,
    /// The least size limit that it can be restored under.
    size: u64,
}

impl EncodedSave {
    pub(crate) fn new(timeline: &Timeline, marks: &Marks, is_replica: bool) -> Self {
        let (table, individuals) = (marks.table(), marks.individuals());
        let committed = timeline.committed();
        let brought_forward = Moment { tick: committed.tick, counters: committed.counters, ..*timeline.present() };
        // A replica's provisional tiles are only its guesses.
        let moment = if is_replica { committed } else { &brought_forward };
        let tiles = table.iter().map(|(square, entry)| (square, if is_replica { &entry.tile } else { entry.shown() }));
        let tiles = tiles.filter(|(_, tile)| tile.visible_channels(&moment.counters) != 0).collect();

        let changed = individuals.changed_since(0).filter(|(_, change)| change.is_some());
        let sections = Sections::new(changed, marks.saved_season());

        let mut packer = Packer::new(Kind::Save);
        write_setting(moment.setting, &mut packer.body);
        let size =
            Contents { moment, tiles, sparks: timeline.sparks(), sections, marks_cuts: false }.write(&mut packer);
        Self { bytes: packer.finish(), size }
    }

    /// The bytes, unless restoring them under this limit would fail.
    pub(crate) fn within(self, size_limit: usize) -> Result<Vec<u8>> {
        let Self { bytes, size } = self;
        if size > size_limit as u64 {
            let message = format!(
                "the state is too large to load again: it needs {size} bytes, over the limit of {size_limit}; \
                 save and restore it with a higher limit"
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(bytes)
    }
}

/// A save that has been read and checked.
pub(crate) struct ParsedSave<'a> {
    /// The world that it was made in. Version 1 does not say.
    source: Option<Fingerprint>,
    contents: StoredContents<'a>,
}

impl<'a> ParsedSave<'a> {
    /// The rules are always taken from `world`, so that a change to them reaches old saves.
    pub(crate) fn parse(body: &'a Body, limit: usize, world: &World, fingerprint: Fingerprint) -> Result<Self> {
        let mut reader = Reader(&body.bytes);
        let saved = if body.version >= 2 { parse_setting(&mut reader)? } else { None };
        let mut rest = Moment::default();
        rest.configure(world, fingerprint);
        rest.setting = saved.map(|saved| Setting { world: fingerprint, ..saved }).or(rest.setting);
        let contents = StoredContents::parse(body, reader, rest, false, limit)?;
        Ok(Self { source: saved.map(|saved| saved.world), contents })
    }

    /// Replaces everything. The timeline must have nothing pending.
    pub(crate) fn load(self, timeline: &mut Timeline, marks: &mut Marks, worlds: &mut WorldCheck) {
        let Self { source, mut contents } = self;
        contents.load_individuals(true, marks);
        marks.restore_season(contents.sections.season);
        let moment = contents.moment;
        timeline.start_over(moment, &contents.squares(), marks);
        for stored in &contents.tiles {
            marks.tiles_mut().rewrite(stored.square, |tile| *tile = stored.to_tile(&moment));
        }
        timeline.restore_sparks(contents.sparks);
        marks.tiles_mut().expire(&moment.counters);
        timeline.keep_under_ceiling(marks);
        worlds.set_source(source);
    }
}
