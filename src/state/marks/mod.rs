//! The marks on the grass: the tiles and the changed individuals, kept under their memory ceiling, the season, and the
//! events that changing them gives.
//!
//! Nothing here has a clock. A method that needs one is given the moment that the committed tiles are at.

mod ceiling;
mod events;
mod provisional;
mod tally;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use ceiling::Memory;
use ceiling::{Ceiling, stroke_fits, would_exceed};
pub(crate) use ceiling::{INDIVIDUAL_BYTES, Scar};
pub use events::Event;
pub(crate) use events::{Events, is_freshly_cut, reports_fire};
use provisional::ProvisionalStrokes;
pub(crate) use tally::Tally;

use super::basics::Moment;
use super::brushes::{ExtraOperation, Layers, Site, Stroke, TouchedTexel};
use super::tiles::{Revision, StateSnapshot, Tile, TileStore, TileTable};
use crate::base::{Error, ErrorKind, Result};
use crate::field::World;
use crate::individuals::{Change, ChangeTable, IndividualId};

/// A closure that is called with each tile that a stroke touches, before the stroke changes it.
pub(crate) trait StrokeObserver: FnMut([i64; 2], &Tile, &[TouchedTexel], &mut Events) {}

impl<F: FnMut([i64; 2], &Tile, &[TouchedTexel], &mut Events)> StrokeObserver for F {}

#[derive(Default)]
pub(crate) struct Marks {
    tiles: TileStore,
    individuals: ChangeTable,
    /// The metres to which the world draws any individuals.
    individual_range: f64,
    season: Option<f32>,
    /// The revision at which that last changed.
    season_revision: Revision,
    /// If so, a save has to say that there is no season now.
    has_had_season: bool,
    provisional: ProvisionalStrokes,
    ceiling: Ceiling,
    events: Events,
}

impl Marks {
    /// A copy that shares the tiles, and has no events.
    pub(crate) fn fork(&self) -> Self {
        let mut fork = Self { tiles: self.tiles.fork(), provisional: self.provisional.clone(), ..Self::default() };
        fork.season = self.season;
        fork.has_had_season = self.has_had_season;
        fork.individuals.clone_from(&self.individuals);
        fork.ceiling.dropped_scars.clone_from(&self.ceiling.dropped_scars);
        fork
    }

    pub(crate) fn configure(&mut self, world: &World) {
        self.ceiling.configure(world);
        let ranges = world.layers.iter().filter(|layer| layer.individual).map(|layer| layer.max_distance);
        self.individual_range = ranges.fold(0.0, f32::max).into();
    }

    #[inline]
    pub(crate) fn table(&self) -> &TileTable {
        self.tiles.table()
    }

    /// Whoever adds to the tiles through this has to [keep under the ceiling](Self::keep_under_ceiling).
    pub(crate) fn tiles_mut(&mut self) -> &mut TileStore {
        &mut self.tiles
    }

    pub(crate) fn events_mut(&mut self) -> &mut Events {
        &mut self.events
    }

    pub(crate) fn snapshot(&self, moment: &Moment) -> StateSnapshot {
        StateSnapshot::new(self.tiles.share(), moment, self.season)
    }

    pub(crate) fn season(&self) -> Option<f32> {
        self.season
    }

    pub(crate) fn has_season_changed(&self, since: Revision) -> bool {
        self.season_revision > since
    }

    /// Sets the season that a new state starts with, at revision 0.
    pub(crate) fn start_in(&mut self, season: Option<f32>) {
        self.season = season;
    }

    /// What a save says of the season; `None` if nothing.
    pub(crate) fn saved_season(&self) -> Option<Option<f32>> {
        (self.has_had_season || self.season.is_some()).then_some(self.season)
    }

    /// A save from before its game had seasons leaves the present one.
    pub(crate) fn restore_season(&mut self, saved: Option<Option<f32>>) {
        self.set_season(saved.unwrap_or(self.season));
        self.has_had_season = saved.is_some();
    }

    pub(crate) fn set_season(&mut self, season: Option<f32>) {
        self.has_had_season |= self.season.is_some();
        if std::mem::replace(&mut self.season, season) != season {
            self.season_revision = self.tiles.next_revision();
        }
    }

    pub(crate) fn memory(&self, moment: &Moment) -> Memory {
        self.ceiling.memory(self.table(), self.individuals.len(), moment)
    }

    pub(crate) fn individuals(&self) -> &ChangeTable {
        &self.individuals
    }

    pub(crate) fn individual_range(&self) -> f64 {
        self.individual_range
    }

    /// Whoever adds a change through this has to give the tiles [their new ceiling](Self::tile_ceiling).
    pub(crate) fn set_individual(&mut self, id: IndividualId, change: Option<Change>) {
        if self.individuals.get(id) != change {
            self.individuals.set(id, change, self.tiles.next_revision().0);
        }
    }

    /// Undoes every change to an individual, except those that are `kept`.
    pub(crate) fn clear_individuals_but(&mut self, kept: &[(IndividualId, Option<Change>)]) {
        let kept: FxHashSet<_> = kept.iter().map(|&(id, _)| id).collect();
        let held: Vec<_> = self.individuals.changed_since(0).map(|(id, _)| id).collect();
        for id in held.into_iter().filter(|id| !kept.contains(id)) {
            self.set_individual(id, None);
        }
    }

    /// The part of the world's ceiling that the changed individuals leave to the tiles.
    pub(crate) fn tile_ceiling(&self) -> Option<usize> {
        self.ceiling.left_by(self.individuals.len())
    }

    /// Fails if the ceiling has no room for one more changed individual.
    pub(crate) fn require_room_for_individual(&self, moment: &Moment) -> Result<()> {
        if self.ceiling.holds_individuals(self.individuals.len() + 1, self.table(), moment) {
            return Ok(());
        }
        let message = "there is no room for more changed plants; put some back as they were, or raise state.memory_mb";
        Err(Error::new(ErrorKind::Full, message))
    }

    /// Whether the ceiling lets a replica take on one more changed individual. A refusal is counted.
    pub(crate) fn admit_individual(&mut self) -> bool {
        self.ceiling.admit_individual(self.individuals.len())
    }

    /// Fails if the ceiling would refuse a stroke.
    pub(crate) fn require_fit(&self, stroke: &Stroke, moment: &Moment) -> Result<()> {
        if stroke_fits(self.table(), moment, stroke) {
            return Ok(());
        }
        let message = "there is no room for more marks that never recover; erase some, or raise state.memory_mb";
        Err(Error::new(ErrorKind::Full, message))
    }

    /// Whether the ceiling lets a tile burn. A refusal is counted.
    pub(crate) fn admit_fire(&mut self, square: [i64; 2], moment: &Moment) -> bool {
        self.ceiling.admit_fire(square, self.tiles.table(), moment)
    }

    /// Whether the ceiling lets a replica take on more. A refusal is counted.
    pub(crate) fn admit_patch(&mut self) -> bool {
        self.ceiling.admit_patch(self.tiles.table())
    }

    #[inline]
    pub(crate) fn is_over_ceiling(&self, moment: &Moment) -> bool {
        would_exceed(self.table(), moment, 0)
    }

    /// Makes the faintest marks recover early until the committed tiles fit.
    pub(crate) fn keep_under_ceiling(&mut self, moment: &Moment) {
        self.ceiling.free(0, &mut self.tiles, moment, &mut self.events);
    }

    /// Those that the ceiling has dropped since the last call.
    pub(crate) fn take_dropped_scars(&mut self) -> Vec<Scar> {
        std::mem::take(&mut self.ceiling.dropped_scars)
    }

    /// Makes a stroke on the committed tiles, unless the ceiling refuses it.
    pub(crate) fn commit_stroke(&mut self, stroke: &Stroke, moment: &Moment, mut observe: impl StrokeObserver) {
        if !self.ceiling.admit_stroke(stroke, &mut self.tiles, moment, &mut self.events) {
            return;
        }
        stroke.brush.for_each_tile(|square, touched| {
            observe(square, self.tiles.table().shown(square), touched, &mut self.events);
            let Some(edit) = stroke.edit(square, self.table().committed(square), touched) else { return };
            if edit.lowers() {
                self.tiles.rewrite(square, |tile| edit.apply(tile));
                self.tiles.expire(&moment.counters);
            } else {
                self.tiles.raise(square, |tile| edit.apply(tile));
            }
            self.keep_under_ceiling(moment);
        });
    }

    /// Changes a committed tile's extra planes for a fire, unless the ceiling refuses that. The caller has to
    /// [keep under it](Self::keep_under_ceiling).
    pub(crate) fn change_extras(&mut self, operation: ExtraOperation, site: Site<'_>, moment: &Moment) {
        let tile = self.tiles.table().committed(site.square);
        let mut extras = tile.extras.clone();
        if operation.apply(tile, &mut extras, site, moment)
            && self.ceiling.admit_extras([&tile.extras, &extras], self.tiles.table(), moment)
        {
            self.tiles.rewrite_keeping_fire(site.square, |tile| tile.extras = extras);
        }
    }

    /// Has each extra plane recover at the rate that these rules give it, from a moment on. Those of a layer that is not
    /// among them keep theirs.
    pub(crate) fn follow_rates(&mut self, layers: &Layers, moment: &Moment) {
        if self.table().totals.extra_arrays == 0 {
            return;
        }
        let mut changes = Vec::new();
        for (square, entry) in self.table().iter() {
            for plane in entry.tile.extras.iter() {
                let layer = plane.id.layer.and_then(|key| layers.with_key(key));
                let rate = plane.id.kind.rate(layer, moment);
                if rate != plane.rate && layer.is_some() == plane.id.layer.is_some() {
                    changes.push((square, plane.id, rate));
                }
            }
        }
        for (square, id, rate) in changes {
            self.tiles
                .rewrite_keeping_fire(square, |tile| _ = tile.extras.write(id, rate, &moment.counters, [].into_iter()));
        }
    }

    /// Shows a stroke on the provisional tiles, until it is [retired](Self::retire_provisional).
    pub(crate) fn add_provisional(&mut self, stroke: Stroke, mut observe: impl StrokeObserver) -> Arc<Stroke> {
        let stroke = Arc::new(stroke);
        stroke.brush.for_each_tile(|square, touched| {
            observe(square, self.tiles.table().shown(square), touched, &mut self.events);
            self.provisional.add(&mut self.tiles, &stroke, square, touched);
        });
        stroke
    }

    /// Drops the oldest provisional stroke. It still shows until [`Self::refresh_provisional`].
    pub(crate) fn retire_provisional(&mut self, stroke: &Arc<Stroke>) {
        self.provisional.retire(&mut self.tiles, stroke);
    }

    /// Works out the provisional tiles again wherever their strokes or their committed tiles have changed.
    pub(crate) fn refresh_provisional(&mut self) {
        self.provisional.refresh(&mut self.tiles);
    }

    /// Commits every provisional tile as it is.
    pub(crate) fn commit_provisional(&mut self) {
        self.provisional.commit_all(&mut self.tiles);
    }

    /// Replaces a committed tile with one from a server, and notes the cuts and fires that are new in it.
    pub(crate) fn receive_tile(&mut self, square: [i64; 2], received: Tile, moment: &Moment) {
        self.events.compare(square, [self.tiles.table().shown(square), &received], moment);
        self.tiles.rewrite(square, |tile| *tile = received);
    }
}
