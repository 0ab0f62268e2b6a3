use std::collections::VecDeque;
use std::sync::Arc;

use super::band::{Entry, Status};
use super::cache::Cache;
use super::density::Density;
use super::focus::Foci;
use super::layer_stream::{LayerStream, Role};
use super::schedule::{Flight, Request};
use super::{Chunks, Fault, Scene, Workers};
use crate::base::Area;
use crate::field::StreamSettings;
use crate::scatter::Scatter;
use crate::source::TileCache;
use crate::view::{Frustum, Thinning, View};

/// The cache may take this share of the budget. Growing is fast, so more would only hold memory.
const CACHE_SHARE: usize = 4;

/// Whether a step is a frame, with its budgets, or part of a blocking load.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    Frame,
    Load,
}

/// What happened in one step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) spawned: usize,
    pub(crate) spawned_bytes: usize,
    /// Wanted, and not yet grown or up to date.
    pub(crate) pending: usize,
    pub(crate) late: usize,
    pub(crate) failed: usize,
    /// Whether another step could bring more.
    pub(crate) unfinished: bool,
}

#[derive(Default)]
pub(crate) struct Streamer {
    pub(crate) chunks: Chunks,
    pub(crate) tally: Tally,
    /// Seconds. It also moves while the game is paused, so that late chunks still grow in.
    pub(crate) clock: f64,
    pub(super) settings: StreamSettings,
    /// The bytes for blades.
    pub(super) budget: usize,
    pub(super) streams: Vec<LayerStream>,
    pub(super) cache: Cache,
    pub(super) flights: VecDeque<Flight>,
    pub(super) requests: Vec<Request>,
    pub(super) views: Vec<(View, Frustum)>,
    pub(super) density: Density,
    pub(super) updates: u64,
    pub(super) numbers: u64,
    foci: Foci,
    stream_ids: u32,
}

impl Streamer {
    pub(crate) fn configure(&mut self, settings: StreamSettings, tiles: &TileCache) {
        (self.settings, self.budget) = (settings, settings.bytes());
        if tiles.is_used() {
            self.budget -= settings.tile_bytes();
            tiles.set_limit(settings.tile_bytes());
        }
    }

    /// Switches to an edited scene, in which the ground or the masks changed inside `changed`.
    pub(crate) fn install(&mut self, scene: &Scene, changed: &[Area]) {
        self.drop_streams(|stream| stream.layer >= scene.layers.len());
        for (layer, scatter) in scene.layers.iter().enumerate() {
            self.stream_ids += 1;
            let mut edited = LayerStream::new(self.stream_ids, layer, scatter.clone());
            let mut live =
                self.streams.iter_mut().filter(|stream| stream.layer == layer && stream.role != Role::Leaving);
            if !live.any(|stream| stream.adopt(&edited)) {
                self.drop_streams(|stream| stream.layer == layer && stream.role == Role::Arriving);
                for stream in self.streams.iter_mut().filter(|stream| stream.layer == layer) {
                    (stream.role, edited.role) = (Role::Leaving, Role::Arriving);
                }
                self.streams.push(edited);
            }
        }
        for &area in changed {
            self.cache.forget(|_, cached| cached.touches(area));
            for stream in &mut self.streams {
                stream.unsettle(area, |entry| match entry.status {
                    Status::Growing(_) => entry.stale = true,
                    _ => entry.status = Status::Missing,
                });
            }
        }
    }

    /// Asks again where a source was not loaded, and also where one failed if `failures` is set.
    pub(crate) fn retry(&mut self, failures: bool) {
        let again = |entry: &mut Entry| match entry.status {
            Status::Waiting(_) => entry.status = Status::Missing,
            Status::Failed(_) if failures => entry.status = Status::Missing,
            _ => {}
        };
        self.streams.iter_mut().for_each(|stream| stream.unsettle(Area::EVERYWHERE, again));
    }

    fn drop_streams(&mut self, unwanted: impl Fn(&LayerStream) -> bool) {
        for stream in self.streams.extract_if(.., |stream| unwanted(stream)) {
            stream.release(&mut self.chunks, &mut self.cache);
        }
    }

    /// Replaces a layer's old blades with its new ones.
    fn hand_over(&mut self, layer: usize) {
        self.drop_streams(|stream| stream.layer == layer && stream.role == Role::Leaving);
        for stream in self.streams.iter_mut().filter(|stream| stream.layer == layer) {
            stream.role = Role::Shown;
            for id in stream.entries().filter_map(|(_, entry)| entry.chunk) {
                self.chunks.show(id);
            }
        }
    }

    fn arriving(&self, ready: impl Fn(&LayerStream) -> bool) -> Option<usize> {
        self.streams.iter().find(|stream| stream.role == Role::Arriving && ready(stream)).map(|stream| stream.layer)
    }

    pub(crate) fn begin(&mut self, views: &[View], dt: f64) {
        self.foci.follow(views, dt);
        self.views.clear();
        self.views.extend(views.iter().filter(|view| view.is_valid()).map(|view| (*view, Frustum::new(view))));
        self.clock += dt.max(1.0 / 240.0);
        self.density.ease(dt.max(1.0 / 240.0));
        self.updates += 1;
        self.tally = Tally::default();
    }

    pub(crate) fn step(&mut self, workers: &mut Workers, pace: Pace) {
        let mut rescaled = self.density.choose(&self.streams, &self.foci.distinct, self.budget);
        tracing::info_span!("scan").in_scope(|| {
            // A frame with no usable view, such as a minimised window's, keeps what is loaded.
            let seen = !self.foci.distinct.is_empty();
            for stream in self.streams.iter_mut().filter(|stream| seen && stream.role != Role::Leaving) {
                stream.scan(&self.foci.distinct, self.density.streamed, &mut self.chunks, &mut self.cache);
            }
        });
        self.admit(workers, pace);
        self.list_requests();
        let spawned = self.tally.spawned;
        let starved = self.dispatch(workers, pace);
        if workers.is_inline() {
            self.admit(workers, pace);
        }
        if workers.is_inline() || self.tally.spawned > spawned {
            self.list_requests();
        }
        while let Some(layer) = self.arriving(|stream| starved || self.is_over_budget() || !self.is_awaited(stream)) {
            self.hand_over(layer);
            rescaled = true;
        }
        self.shed(workers);
        if starved && !rescaled && self.flights.is_empty() {
            rescaled = self.density.ran_out();
        } else if self.tally.pending == 0 {
            self.density.observe(&self.streams, self.chunks.bytes);
            rescaled |= pace == Pace::Load && self.density.choose(&self.streams, &self.foci.distinct, self.budget);
        }
        self.tally.unfinished =
            rescaled || !self.flights.is_empty() || (!starved && self.requests.iter().any(Request::is_open));
        self.density.drawn =
            if pace == Pace::Load { self.density.streamed } else { self.density.drawn.min(self.density.streamed) };
        self.cache.trim(self.room().min(self.budget / CACHE_SHARE));
    }

    pub(crate) fn end(&mut self) {
        self.chunks.publish();
    }

    pub(super) fn is_over_budget(&self) -> bool {
        self.chunks.bytes + self.reserved_bytes() > self.budget
    }

    /// The budget that resident chunks and jobs in flight leave.
    pub(super) fn room(&self) -> usize {
        self.budget.saturating_sub(self.chunks.bytes + self.reserved_bytes())
    }

    pub(crate) fn reserved_bytes(&self) -> usize {
        self.flights.iter().map(|flight| flight.bytes).sum()
    }

    pub(crate) fn cached_bytes(&self) -> usize {
        self.cache.bytes
    }

    pub(crate) fn in_flight(&self) -> usize {
        self.flights.len()
    }

    pub(crate) fn is_working(&self, workers: &Workers) -> bool {
        self.flights.iter().any(|flight| !workers.is_due(&flight.ticket))
    }

    /// Whether no layer is waiting to replace its old blades.
    pub(crate) fn is_settled(&self) -> bool {
        self.streams.iter().all(|stream| stream.role == Role::Shown)
    }

    pub(crate) fn density_scale(&self) -> f32 {
        self.density.drawn
    }

    /// The settings that a layer's shown blades were grown with, and how they thin at full density.
    pub(crate) fn shown(&self, layer: usize) -> Option<(&Arc<Scatter>, Thinning)> {
        let stream = self.streams.iter().find(|stream| stream.layer == layer && stream.role != Role::Arriving)?;
        Some((&stream.scatter, stream.thinning))
    }

    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> + '_ {
        let entries = self.streams.iter().filter(|stream| stream.role != Role::Leaving).flat_map(LayerStream::entries);
        entries.filter_map(|(area, entry)| match &entry.status {
            Status::Failed(message) => Some(Fault { area, message: message.clone() }),
            _ => None,
        })
    }
}
