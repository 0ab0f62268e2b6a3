//! The whole state as bytes, and back.

use rustc_hash::FxHashSet;

use super::changes::Followed;
use super::container::{self, Kind, Packer, Reader};
use super::format::{Contents, StoredContents, StoredTile, parse_setting, write_setting};
use super::fuel::PastFuel;
use super::moment::{Moment, Setting};
use super::store::State;
use super::tile::Tile;
use super::timeline::Action;
use crate::base::{Error, ErrorKind, Result};
use crate::field::World;

impl State {
    /// The whole state, with any fires in progress. Equal states give equal bytes.
    ///
    /// It takes a while for a large state. And while fire [is behind](Self::is_behind), it holds the state at
    /// [`Self::tick`] with what has been done since brought forward. [`Grass::save`](crate::Grass::save) has neither fault.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (bytes, _) = self.encode_save();
        bytes
    }

    /// As [`Self::to_bytes`], but fails if restoring the bytes under this limit would.
    pub fn to_bytes_within(&self, size_limit: usize) -> Result<Vec<u8>> {
        let (bytes, size) = self.encode_save();
        if size > size_limit as u64 {
            let message = format!(
                "the state is too large to load again: it needs {size} bytes, over the limit of {size_limit}; \
                 save and restore it with a higher limit"
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(bytes)
    }

    /// The bytes, and the least size limit that they can be restored under.
    fn encode_save(&self) -> (Vec<u8>, u64) {
        let moment = &Moment { tick: self.committed.tick, counters: self.committed.counters, ..self.now };
        // A replica's provisional tiles are only its guesses.
        let is_replica = self.replica.is_some();
        let moment = if is_replica { &self.committed } else { moment };
        let tiles = self
            .tiles
            .table
            .iter()
            .map(|(square, entry)| (square, if is_replica { &entry.tile } else { entry.shown() }));
        let tiles = tiles.filter(|(_, tile)| tile.visible_channels(&moment.counters) != 0).collect();

        let mut unlit = Vec::new();
        for (tick, action) in &self.pending {
            if let Action::Ignite(ignition) = action {
                unlit.extend(ignition.sparks(*tick));
            }
        }
        let sparks = self.sparks.iter().chain(unlit).collect();

        let mut packer = Packer::new(Kind::Save);
        write_setting(moment.setting, &mut packer.body);
        let size = Contents { moment, tiles, sparks, marks_cuts: false }.write(&mut packer);
        (packer.finish(), size)
    }

    /// A copy to save on another thread. It shares the tiles, so it costs little however many there are.
    pub(crate) fn fork(&self) -> Self {
        Self {
            tiles: self.tiles.fork(),
            provisional: self.provisional.clone(),
            sparks: self.sparks.clone(),
            now: self.now,
            committed: self.committed,
            pending: self.pending.clone(),
            replica: self.replica.as_ref().map(|_| Box::default()),
            ..Self::default()
        }
    }

    /// Brings a fork up to its present, with fuel that never makes it wait.
    pub(crate) fn catch_up_fork(&mut self, fuel: &mut impl PastFuel) {
        self.tiles.list_expiries();
        self.catch_up(fuel, &mut { usize::MAX });
    }

    /// Takes in a save, replacing everything. On an error nothing has changed.
    pub(crate) fn restore(&mut self, bytes: &[u8], limit: usize, world: &World) -> Result<()> {
        let (version, body) = container::unwrap(Kind::Save, bytes, limit)?;
        let mut reader = Reader(&body);
        let saved = if version >= 2 { parse_setting(&mut reader)? } else { None };
        // The rules are always this world's, so that a change to them reaches old saves.
        let mut rest = Moment::default();
        rest.configure(world, self.world);
        rest.setting = saved.map(|saved| Setting { world: self.world, ..saved }).or(rest.setting);
        let contents = StoredContents::parse(reader, rest, false, limit)?;

        self.stop_simulating();
        self.start_over(contents.moment, &contents.tiles);
        for stored in &contents.tiles {
            self.tiles.rewrite(stored.square, |tile| *tile = stored.to_tile(&contents.moment));
        }
        self.sparks.extend(contents.sparks);
        self.tiles.expire(&contents.moment.counters);
        self.keep_under_ceiling();
        self.note_source(saved.map(|saved| saved.world));
        self.followed = Followed::Restored;
        Ok(())
    }

    /// Sets both clocks, which may put them back.
    pub(super) fn set_moment(&mut self, moment: Moment) {
        self.now = moment;
        self.committed = moment;
        self.moment_revision = self.tiles.next_revision();
    }

    /// Sets the clocks, and clears every committed tile that is not about to be replaced.
    pub(super) fn start_over(&mut self, moment: Moment, replaced: &[StoredTile<'_>]) {
        // A tile that recovers is freed without a word. In an older copy it would come back with the clock.
        let is_put_back = !self.committed.counters.precede(&moment.counters);
        self.clear_all_but(replaced);
        self.set_moment(moment);
        if is_put_back {
            self.tiles.forget_changes();
        }
    }

    /// Clears every committed tile that is not about to be replaced.
    pub(super) fn clear_all_but(&mut self, replaced: &[StoredTile<'_>]) {
        let replaced: FxHashSet<_> = replaced.iter().map(|stored| stored.square).collect();
        let held = self.tiles.table.iter().filter(|(square, entry)| !entry.is_blank() && !replaced.contains(square));
        for square in held.map(|(square, _)| square).collect::<Vec<_>>() {
            self.tiles.rewrite(square, |tile| *tile = Tile::default());
        }
    }
}
