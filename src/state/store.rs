//! [`State`] itself, and the questions that it answers.

use std::collections::VecDeque;
use std::sync::atomic::AtomicU64;

use glam::DVec2;

use super::changes::{Followed, HistoryId};
use super::condition::{Condition, Weather};
use super::events::Events;
use super::fingerprint::{Fingerprint, Mismatch};
use super::moment::{Moment, TICK_RATE};
use super::page_cache::PageCache;
use super::provisional::ProvisionalStrokes;
use super::quantity::{Quantity, to_share};
use super::replication::Replica;
use super::spark_queue::SparkQueue;
use super::tile::Tile;
use super::tiles::TileStore;
use super::timeline::Action;
use crate::base::page::PageKey;
use crate::base::{Area, hash};
use crate::field::Wind;

/// A moment in the state's history of changes. The default is before all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Revision(pub u64);

/// Everything that has been done to a world's grass.
#[derive(Default)]
pub struct State {
    pub(super) tiles: TileStore,
    pub(super) provisional: ProvisionalStrokes,
    pub(super) sparks: SparkQueue,
    /// Empty but while fire spreads, and kept for its memory.
    pub(super) cache: PageCache,
    pub(crate) events: Events,
    /// The present, which the game sees.
    pub(super) now: Moment,
    /// How far the tiles are certain: as far as fire has got, or on a replica the server's last word.
    pub(super) committed: Moment,
    /// What was done between the two, with its ticks.
    pub(super) pending: VecDeque<(u64, Action)>,
    /// The revision at which the weather, the wind or the rules last changed.
    pub(super) moment_revision: u64,
    /// The world that it is in, and the one that its last save or packet was made in.
    pub(super) world: Fingerprint,
    pub(super) source_world: Option<Fingerprint>,
    pub(super) history: HistoryId,
    /// How many packets of changes it has made.
    pub(super) packets: AtomicU64,
    /// Which packets of changes it can take next.
    pub(super) followed: Followed,
    /// Set while a [`Feed`](super::Feed) decides what it holds.
    pub(super) replica: Option<Box<Replica>>,
    /// In bytes. It follows the world that it is in, whereas a replica's moments are its server's.
    pub(super) replica_limit: usize,
    // What the ceiling has cost.
    pub(super) recovered_early: u64,
    pub(super) refused: u64,
}

impl State {
    /// The ticks simulated in full since the world began. It trails the grass's time while fire
    /// [is behind](Self::is_behind). On a replica it is the last that the server told of.
    pub fn tick(&self) -> u64 {
        self.committed.tick
    }

    /// The same in seconds.
    pub fn time(&self) -> f64 {
        self.tick() as f64 / f64::from(TICK_RATE)
    }

    /// The state at a point, whether or not anything grows there.
    pub fn at(&self, point: impl Into<DVec2>) -> Condition {
        Condition::at(point.into(), &self.tiles.table, &self.now.counters, self.lying())
    }

    /// The rain and snow that were last set.
    pub fn weather(&self) -> Weather {
        Weather::new(to_share(self.now.rain.falling), to_share(self.now.snow.falling))
    }

    /// The water and snow that lie everywhere, which outlast the weather.
    pub fn lying(&self) -> Weather {
        self.now.lying()
    }

    /// Whether any fire is still spreading.
    pub fn is_burning(&self) -> bool {
        self.sparks.next_tick().is_some() || self.pending.iter().any(|(_, action)| matches!(action, Action::Ignite(_)))
    }

    /// The 8 m tiles that are held. A tile is freed once it has fully recovered, or been erased.
    pub fn tile_count(&self) -> usize {
        self.tiles.table.totals.tiles
    }

    /// The present moment, to ask later what has changed since.
    pub fn revision(&self) -> Revision {
        Revision(self.tiles.table.totals.revision)
    }

    /// The tiles that were changed after `since`, newest first. Recovery is no change.
    pub fn changed_tiles(&self, since: Revision) -> impl Iterator<Item = Area> + '_ {
        self.tiles.table.changed_since(since.0).map(|square| PageKey { level: 0, square }.area())
    }

    /// Whether [`Self::changed_tiles`] still lists every tile that was cleared after `since`. It remembers the last
    /// 65,536, or as many as it has ever held at once. It does not once a restore has put the clock back.
    pub fn remembers(&self, since: Revision) -> bool {
        since.0 >= self.tiles.table.totals.forgotten
    }

    /// A hash of the weather and of every tile that an area touches, as they are at [`Self::tick`]. A replica that has
    /// caught up has its server's, so a game can check for drift. Predictions are left out.
    pub fn digest(&self, area: Area) -> u64 {
        let Moment { tick, counters, rain, snow, .. } = self.committed;
        let weather = [rain.falling, rain.lying, snow.falling, snow.lying].map(u64::from);
        let of_tile = |square: [i64; 2], tile: &Tile| {
            let values = Quantity::ALL.into_iter().flat_map(|quantity| tile.values(quantity, &counters)).map(u64::from);
            let paint = tile.paint.iter().flat_map(|paint| paint.map(u32::from_le_bytes)).map(u64::from);
            square.map(|along| along as u64).into_iter().chain(values).chain(paint).fold(0, hash::combine)
        };
        let tiles = self.tiles.table.iter().filter(|&(square, entry)| {
            let is_inside = !PageKey { level: 0, square }.area().intersection(area).is_empty();
            is_inside && entry.tile.visible_channels(&counters) != 0
        });
        // A sum, since the tiles come in any order.
        let hashes = tiles.map(|(square, entry)| of_tile(square, &entry.tile));
        hashes.fold(weather.into_iter().fold(tick, hash::combine), u64::wrapping_add)
    }

    /// How the world that its last save or packet came from differs from the one that it is in.
    pub fn mismatch(&self) -> Option<Mismatch> {
        self.source_world?.mismatch(self.world)
    }

    /// Notes the world that a save or a packet was made in.
    pub(super) fn note_source(&mut self, world: Option<Fingerprint>) {
        if std::mem::replace(&mut self.source_world, world) != world
            && let Some(mismatch) = self.mismatch()
        {
            tracing::warn!("{mismatch}");
        }
    }

    /// `wind`, with the direction and the strength that steer this state's fires.
    pub(crate) fn steer(&self, wind: Wind) -> Wind {
        self.now.setting.map_or(wind, |setting| setting.steer(wind))
    }

    /// Call it once an update.
    pub(crate) fn tidy(&mut self) {
        self.tiles.table.tidy();
    }
}

impl std::fmt::Debug for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("State").field("tick", &self.tick()).field("tiles", &self.tile_count()).finish_non_exhaustive()
    }
}
