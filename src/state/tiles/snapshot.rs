//! The state at one moment, for renderers.

use std::sync::Arc;

use glam::DVec2;

use super::condition::Condition;
use super::table::{Revision, TileTable};
use super::tile::Tile;
use crate::base::page::{PageKey, TEXELS};
use crate::state::basics::{FULL, Moment, Quantity, RecoveryCounters, Weather};

/// The [`State`](crate::state::State) as it was when a [`Snapshot`](crate::Snapshot) was taken.
///
/// Values recover at a steady rate with no tile being changed. So a renderer can upload a value with
/// [`recovered`](Self::recovered) added on, subtract the latest in its shader, and upload a tile again only when it is
/// among the [`changed_tiles`](Self::changed_tiles).
#[derive(Clone)]
pub struct StateSnapshot {
    tiles: Arc<TileTable>,
    counters: RecoveryCounters,
    lying: Weather,
}

impl StateSnapshot {
    /// The value that stands for 1.
    pub const FULL: u16 = FULL;

    pub(crate) fn new(tiles: Arc<TileTable>, moment: &Moment) -> Self {
        Self { tiles, counters: moment.counters, lying: moment.lying() }
    }

    /// As [`State::at`](crate::state::State::at).
    pub fn at(&self, point: impl Into<DVec2>) -> Condition {
        Condition::at(point.into(), &self.tiles, &self.counters, self.lying)
    }

    /// The water and snow that lie everywhere. No tile holds them.
    pub fn lying(&self) -> Weather {
        self.lying
    }

    /// By how much every value of a quantity has fallen since the world began, in the units of
    /// [`StateTile::value`]. Restoring a save or applying a packet can move it back.
    pub fn recovered(&self, quantity: Quantity) -> u64 {
        self.counters.steps(quantity)
    }

    /// The number of tiles.
    pub fn tile_count(&self) -> usize {
        self.tiles.totals.tiles
    }

    /// Its moment, to ask a later snapshot what has changed since.
    pub fn revision(&self) -> Revision {
        self.tiles.revision()
    }

    /// The pages, all of level 0, whose tiles were changed after `since`, newest first. Recovery is no change.
    pub fn changed_tiles(&self, since: Revision) -> impl Iterator<Item = PageKey> + '_ {
        self.tiles.changed_since(since.0).map(|square| PageKey { level: 0, square })
    }

    /// The same tiles, without allocating. They come in clusters of neighbours, and only the clusters are newest first.
    pub fn changed_tiles_unsorted(&self, since: Revision) -> impl Iterator<Item = PageKey> + '_ {
        self.tiles.changed_by_region(since.0).map(|(square, _)| PageKey { level: 0, square })
    }

    /// As [`State::remembers`](crate::state::State::remembers). If not, upload everything again.
    pub fn remembers(&self, since: Revision) -> bool {
        self.tiles.remembers(since)
    }

    /// The tile over a page of level 0. Where there is none, every value is 0.
    pub fn tile(&self, page: PageKey) -> Option<StateTile<'_>> {
        let entry = self.tiles.entry(page.square).filter(|entry| page.level == 0 && !entry.is_blank())?;
        Some(StateTile { tile: entry.shown(), counters: &self.counters })
    }
}

impl std::fmt::Debug for StateSnapshot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StateSnapshot").field("tiles", &self.tile_count()).finish_non_exhaustive()
    }
}

/// The state over one page. Its texels are indexed row by row, as [`PageKey::texel`] says.
#[derive(Clone, Copy)]
pub struct StateTile<'a> {
    tile: &'a Tile,
    counters: &'a RecoveryCounters,
}

impl<'a> StateTile<'a> {
    /// A quantity at one texel, from 0 to [`StateSnapshot::FULL`]. It is 0 for an index that is not in a page.
    #[inline]
    pub fn value(&self, quantity: Quantity, index: usize) -> u16 {
        if index < TEXELS { self.tile.read(quantity, index, self.counters) } else { 0 }
    }

    /// Each texel's paint, if there is any: sRGB, with the amount in alpha.
    pub fn paint(&self) -> Option<&'a [[u8; 4]]> {
        self.tile.paint.as_deref().map(|paint| &paint[..])
    }
}

impl std::fmt::Debug for StateTile<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StateTile").finish_non_exhaustive()
    }
}
