//! The state at one moment, for renderers.

use std::sync::Arc;

use glam::DVec2;

use super::condition::Condition;
use super::layer_tile::LayerTile;
use super::table::{Revision, TileTable};
use super::tile::Tile;
use crate::base::page::{PageKey, TEXELS};
use crate::field::{Layer, LayerRules};
use crate::state::basics::{FULL, Moment, PlaneKind, Quantity, RecoveryCounters, Weather};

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
    season: Option<f32>,
    /// What the counter of cuts gains in a tick.
    regrowth_rate: u32,
}

impl StateSnapshot {
    /// The value that stands for 1.
    pub const FULL: u16 = FULL;

    pub(crate) fn new(tiles: Arc<TileTable>, moment: &Moment, season: Option<f32>) -> Self {
        let regrowth_rate = PlaneKind::Cut.rate(None, moment);
        Self { tiles, counters: moment.counters, lying: moment.lying(), season, regrowth_rate }
    }

    /// As [`State::at`](crate::state::State::at).
    pub fn at(&self, point: impl Into<DVec2>) -> Condition {
        self.tiles.condition(point.into(), None, &self.counters, self.lying)
    }

    /// As [`State::season`](crate::state::State::season).
    pub fn season(&self) -> Option<f32> {
        self.season
    }

    /// The tick that it shows.
    pub fn tick(&self) -> u64 {
        self.counters.tick
    }

    /// Whether plants of all layers have been laid down anywhere.
    pub fn has_lean(&self) -> bool {
        self.tiles.totals.extra_planes.contains_key(&None)
    }

    /// Whether a layer has marks of its own anywhere. If not, and unless it [has its own cuts](Layer::has_own_cuts), it
    /// is as the shared ones say.
    pub fn has_marks_of(&self, layer: &Layer) -> bool {
        let counts = &self.tiles.totals.extra_planes;
        !counts.is_empty() && counts.contains_key(&Some(LayerRules::of(layer).key))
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
        Some(StateTile { tile: entry.shown(), counters: &self.counters, regrowth_rate: self.regrowth_rate })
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
    regrowth_rate: u32,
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

    /// All that it holds for one layer, or with `None` for a layer that has no marks of its own.
    pub fn of_layer(&self, layer: Option<&Layer>) -> LayerTile<'a> {
        LayerTile::new(self.tile, self.counters, layer.map(LayerRules::of))
    }

    /// The greatest share by which a lean, an age or a layer's own mark can change in a tick, whether by itself or
    /// against the shared cuts. [`StateSnapshot::recovered`] does not count those, so a renderer reads them again now
    /// and then.
    pub fn extra_pace(&self) -> f32 {
        let rates = self.tile.extras.iter().map(|plane| match plane.id.kind {
            PlaneKind::Cut | PlaneKind::Burn | PlaneKind::Stubble => plane.rate.max(self.regrowth_rate),
            // Stubble that sprouts again counts as cut.
            PlaneKind::Youth => plane.rate.saturating_mul(2).max(self.regrowth_rate),
            PlaneKind::Lean => plane.rate,
            PlaneKind::Wet | PlaneKind::Snow | PlaneKind::Trample | PlaneKind::Paint | PlaneKind::FinalAge => 0,
        });
        rates.max().unwrap_or(0) as f32 / RecoveryCounters::FULL as f32
    }
}

impl std::fmt::Debug for StateTile<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StateTile").finish_non_exhaustive()
    }
}
