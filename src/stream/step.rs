//! One update of the streamer: `begin`, one `step` or more, and `end`.

use super::layer_stream::{LayerStream, Role};
use super::request::{HasTime, Pace, Stage};
use super::streamer::{ChunkCounts, Streamer};
use super::workers::Workers;
use crate::individuals::ChangeTable;
use crate::view::{Frustum, View};

/// The cache may take at most one part in this many of the budget.
const CACHE_SHARE: usize = 4;
/// The least that the streamer's clock moves in an update, in seconds.
const SHORTEST_UPDATE: f64 = 1.0 / 240.0;

impl Streamer {
    pub(crate) fn begin(&mut self, views: &[View], dt: f64) {
        self.foci.follow(views, dt);
        self.views.clear();
        let usable = views.iter().enumerate().filter(|(_, view)| view.is_valid());
        self.views.extend(usable.map(|(index, view)| (index, *view, Frustum::new(view))));
        self.foci.ease_lenses(self.density.zoom_share, dt.max(SHORTEST_UPDATE));
        self.clock += dt.max(SHORTEST_UPDATE);
        self.density.ease(dt.max(SHORTEST_UPDATE));
        self.updates += 1;
        self.counts = ChunkCounts::default();
    }

    /// Returns whether another step could bring more.
    pub(crate) fn step(&mut self, workers: &mut Workers, pace: Pace, has_time: HasTime<'_>) -> bool {
        // Decide what is wanted.
        let mut wants_changed = self.choose_density();
        self.scan();

        // Take in what is ready, and start what is missing.
        self.admit(workers, pace);
        self.count_unyielding_bytes();
        self.list_requests();
        let spawned_before = self.counts.spawned;
        let is_out_of_memory = self.dispatch(workers, pace, has_time);
        if workers.is_inline() {
            self.admit(workers, pace);
        }
        if workers.is_inline() || self.counts.spawned > spawned_before {
            self.list_requests();
        }

        self.count_unyielding_bytes();

        // Free memory: edited layers' old blades, then whatever is over the budget.
        let is_ready = |this: &Self, stream: &LayerStream| {
            stream.role == Role::Arriving && (is_out_of_memory || this.is_over_budget() || !this.is_awaited(stream))
        };
        while let Some(arrived) = self.streams.iter().find(|stream| is_ready(self, stream)) {
            self.hand_over(arrived.layer);
            wants_changed = true;
        }
        self.count_unyielding_bytes();
        self.shed(workers);

        // Correct the estimate that the density was chosen by.
        if is_out_of_memory && !wants_changed && self.jobs.is_empty() {
            wants_changed = self.density.ran_out();
        } else if self.counts.pending == 0 {
            self.density.observe(&self.streams, self.chunks.bytes.saturating_sub(self.unyielding_bytes));
            wants_changed |= pace == Pace::Load && self.choose_density();
        }
        self.density.drawn = match pace {
            Pace::Load => self.density.streamed,
            Pace::Frame => self.density.drawn.min(self.density.streamed),
        };
        self.foci.limit_lenses(self.density.zoom_share, pace);
        let worth_keeping = self.cache.limit(self.chunks.bytes);
        self.cache.trim(worth_keeping.min(self.free_bytes()).min(self.budget / CACHE_SHARE));

        let can_start_more = !is_out_of_memory && self.requests.iter().any(|request| request.stage == Stage::Open);
        wants_changed || can_start_more || !self.jobs.is_empty()
    }

    pub(crate) fn end(&mut self, individuals: &ChangeTable) {
        self.amendments.apply(individuals, &mut self.streams, &mut self.chunks, &mut self.last_job_number);
        self.chunks.publish();
    }

    /// Returns whether it changed.
    fn choose_density(&mut self) -> bool {
        let has_changed = self.density.choose(&self.streams, &self.foci.wanted, self.yielding_budget());
        self.foci.grant(self.density.zoom_share);
        has_changed
    }

    fn scan(&mut self) {
        let _span = tracing::info_span!("scan").entered();
        // A frame with no usable view, such as a minimised window's, keeps what is loaded.
        if self.foci.granted.is_empty() {
            return;
        }
        for stream in self.streams.iter_mut().filter(|stream| stream.is_live()) {
            stream.scan(&self.foci.granted, self.density.streamed, &mut self.chunks, &mut self.cache);
        }
    }

    /// Replaces a layer's old blades with its new ones.
    fn hand_over(&mut self, layer: usize) {
        self.drop_streams(|stream| stream.layer == layer && stream.role == Role::Leaving);
        for stream in self.streams.iter_mut().filter(|stream| stream.layer == layer) {
            stream.role = Role::Shown;
            for id in stream.chunk_ids() {
                self.chunks.show(id);
            }
        }
    }
}
