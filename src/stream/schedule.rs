//! The order in which missing chunks are grown, and the budgets that they arrive under.

use std::sync::Arc;

use super::band::{Entry, Status};
use super::cache::ChunkKey;
use super::grown::GrownBlades;
use super::layer_stream::{LayerStream, Role};
use super::request::{HasTime, Job, Pace, Priority, RETRY_UPDATES, Request, Stage, Urgency};
use super::resident::{NewChunk, ResidentChunks};
use super::streamer::Streamer;
use super::task::{Output, Task};
use super::workers::Workers;
use crate::source::SourceError;
use crate::view::Bounds;

/// The most chunks that the workers hold at once, and the fewest that they are allowed.
pub(crate) const MOST_IN_FLIGHT: usize = 512;
const LEAST_IN_FLIGHT: usize = 8;

fn live_stream(streams: &mut [LayerStream], key: ChunkKey) -> Option<&mut LayerStream> {
    streams.iter_mut().find(|stream| stream.id == key.stream && stream.is_live())
}

fn entry_of(streams: &mut [LayerStream], key: ChunkKey) -> Option<&mut Entry> {
    live_stream(streams, key)?.bands[key.band as usize].entries.get_mut(&key.square)
}

impl Streamer {
    /// The highest priority that any view gives a square.
    fn priority(&self, stream: &LayerStream, key: ChunkKey) -> Priority {
        let plan = &stream.bands[key.band as usize].plan;
        let area = plan.area(key.square).intersection(stream.scatter.streamed_area());
        let heights = &stream.scatter.heights;
        let bounds = Bounds::new(area, (*heights.start()).into(), (*heights.end()).into());
        let thinning = stream.thinning.scaled(self.density.drawn.min(self.density.streamed));
        let priorities = self.views.iter().map(|(index, view, frustum)| {
            let thinning = thinning.through(self.foci.lens(*index));
            let reach = plan.reach(&thinning) as f32;
            let [near, far] = bounds.distances(view.focus());
            if near >= reach {
                Priority::new(Urgency::Ahead, near - reach)
            } else if far > thinning.min_distance && frustum.sees(&bounds, thinning.margin(far)) {
                Priority::new(Urgency::InView, near)
            } else {
                Priority::new(Urgency::Around, near)
            }
        });
        priorities.min().unwrap_or(Priority::new(Urgency::Ahead, 0.0))
    }

    /// Lists the unsettled chunks, and counts those that are late or have failed.
    pub(super) fn list_requests(&mut self) {
        self.requests.clear();
        self.counts.late = 0;
        self.counts.failed = 0;
        for stream in 0..self.streams.len() {
            for band in 0..self.streams[stream].bands.len() {
                if self.streams[stream].is_live() && !self.streams[stream].bands[band].unsettled.is_empty() {
                    let mut unsettled = std::mem::take(&mut self.streams[stream].bands[band].unsettled);
                    unsettled.retain(|&square| self.list_request(stream, band, square));
                    self.streams[stream].bands[band].unsettled = unsettled;
                }
            }
        }
        self.counts.pending = self.requests.len();
    }

    /// Lists one square. Returns whether it is still unsettled.
    fn list_request(&mut self, stream: usize, band: usize, square: [i64; 2]) -> bool {
        let Some(entry) = self.streams[stream].bands[band].entries.get_mut(&square) else { return false };
        let stage = match entry.status {
            Status::Settled => {
                entry.is_listed = false;
                return false;
            }
            Status::Failed(_) => {
                self.counts.failed += 1;
                return true;
            }
            Status::Growing { .. } => Stage::Growing,
            Status::Waiting { until_update } if until_update > self.updates => Stage::Waiting,
            Status::Missing | Status::Waiting { .. } => Stage::Open,
        };
        let has_nothing_to_show = !entry.was_grown;
        let stream = &self.streams[stream];
        let key = ChunkKey { stream: stream.id, band: band as u32, square };
        let priority = self.priority(stream, key);
        if has_nothing_to_show && priority.urgency == Urgency::InView && stream.role == Role::Shown {
            self.counts.late += 1;
        }
        self.requests.push(Request { priority, key, stage });
        true
    }

    /// Whether any of the stream's chunks within reach is still to come.
    pub(super) fn is_awaited(&self, stream: &LayerStream) -> bool {
        let mut own = self.requests.iter().filter(|request| request.key.stream == stream.id);
        own.any(|request| request.priority.urgency != Urgency::Ahead && request.stage != Stage::Waiting)
    }

    /// Whether the frame's budgets have room for a chunk of this size. The first always fits.
    fn may_spawn(&self, bytes: usize, pace: Pace) -> bool {
        let within_rate = self.counts.spawned < self.settings.spawn_rate as usize;
        let within_upload = self.counts.spawned_bytes + bytes <= self.settings.upload_bytes();
        pace == Pace::Load || self.counts.spawned == 0 || (within_rate && within_upload)
    }

    fn most_jobs(&self, workers: &Workers, pace: Pace) -> usize {
        let rate = self.settings.spawn_rate as usize;
        match pace {
            Pace::Load => MOST_IN_FLIGHT,
            Pace::Frame if workers.is_inline() => rate.saturating_sub(self.counts.spawned),
            // Two frames' worth, so that the workers do not run dry between updates.
            Pace::Frame => (2 * rate).clamp(LEAST_IN_FLIGHT, MOST_IN_FLIGHT),
        }
    }

    /// Starts the most urgent requests. Returns whether the memory budget stopped one.
    pub(super) fn dispatch(&mut self, workers: &mut Workers, pace: Pace, has_time: HasTime<'_>) -> bool {
        let _span = tracing::info_span!("dispatch").entered();
        self.requests.sort_unstable();
        let most_jobs = self.most_jobs(workers, pace);
        let mut free_bytes = self.free_bytes();
        let mut is_out_of_memory = false;
        let all_yield = self.streams.iter().all(LayerStream::yields_memory);
        for index in 0..self.requests.len() {
            let Request { key, stage: Stage::Open, .. } = self.requests[index] else { continue };
            let Some(stream) = live_stream(&mut self.streams, key) else { continue };
            let plan = &stream.bands[key.band as usize].plan;
            let bytes = plan.chunk_bytes();
            let is_cached = self.cache.holds(key);
            let is_out_of_time = || workers.is_inline() && !self.jobs.is_empty() && !has_time();
            if !is_cached && (self.jobs.len() >= most_jobs || is_out_of_time()) {
                break;
            }
            if stream.yields_memory() && (is_out_of_memory || bytes > free_bytes) {
                is_out_of_memory = true;
                if all_yield {
                    break;
                }
                continue;
            }
            self.last_job_number += 1;
            let number = self.last_job_number;

            // A cached chunk needs no job.
            if is_cached {
                if self.may_spawn(bytes, pace)
                    && let Some(grown) = self.cache.take(key)
                {
                    free_bytes = free_bytes.saturating_sub(grown.bytes());
                    self.settle(key, number, Ok(grown), pace);
                }
                continue;
            }

            free_bytes = free_bytes.saturating_sub(bytes);
            self.cache.trim(free_bytes);
            tracing::debug!(name: "request", chunk = number, band = key.band, x = key.square[0], z = key.square[1]);
            let patch = plan.patch(&stream.scatter, key.square);
            let task = Task::Grow { scatter: stream.scatter.clone(), patch, trace_number: number };
            let Some(handle) = workers.submit(task) else { break };
            if let Some(entry) = entry_of(&mut self.streams, key) {
                entry.status = Status::Growing { job: number };
                entry.is_stale = false;
            }
            self.requests[index].stage = Stage::Growing;
            self.jobs.push_back(Job { key, number, handle, bytes });
        }
        is_out_of_memory
    }

    /// Cancels the jobs that nobody wants any more, and takes in finished ones under the frame's budgets.
    pub(super) fn admit(&mut self, workers: &mut Workers, pace: Pace) {
        let _span = tracing::info_span!("admit").entered();
        for _ in 0..self.jobs.len() {
            let Some(job) = self.jobs.pop_front() else { break };
            let entry = entry_of(&mut self.streams, job.key);
            let is_wanted = entry.is_some_and(|entry| entry.status == Status::Growing { job: job.number });
            if !is_wanted {
                tracing::debug!(name: "cancel", chunk = job.number);
                workers.cancel(job.handle);
            } else if workers.is_due(&job.handle) && self.may_spawn(job.bytes, pace) {
                let result = workers.take_result(job.handle).and_then(Output::into_blades);
                self.settle(job.key, job.number, result, pace);
            } else {
                self.jobs.push_back(job);
            }
        }
    }

    /// Gives a square the result of growing it.
    fn settle(&mut self, key: ChunkKey, number: u64, result: Result<Arc<GrownBlades>, SourceError>, pace: Pace) {
        let status = match result {
            Ok(grown) => {
                self.replace_chunk(key, number, grown, pace);
                Status::Settled
            }
            Err(SourceError::NotLoaded) => Status::Waiting { until_update: self.updates + RETRY_UPDATES },
            Err(error) => Status::Failed(error.to_string().into()),
        };
        if let Some(entry) = entry_of(&mut self.streams, key) {
            // What a job grew from the data before an edit stands in, like any old blades, until the next one ends.
            entry.status = if entry.is_stale { Status::Missing } else { status };
            entry.is_stale = false;
        }
    }

    fn replace_chunk(&mut self, key: ChunkKey, number: u64, grown: Arc<GrownBlades>, pace: Pace) {
        let Some(stream) = self.streams.iter().find(|stream| stream.id == key.stream) else { return };
        let is_shown = stream.role == Role::Shown;
        // A chunk that arrives within reach grows in, so that it does not pop.
        let is_overdue = is_shown && pace == Pace::Frame && self.priority(stream, key).urgency != Urgency::Ahead;
        let mut born = if is_overdue { self.clock } else { ResidentChunks::LONG_AGO };

        let Some(LayerStream { bands, scatter, layer, .. }) = live_stream(&mut self.streams, key) else { return };
        let band = &mut bands[key.band as usize];
        let Some(entry) = band.entries.get_mut(&key.square) else { return };
        entry.was_grown = true;
        if scatter.layer().individual {
            entry.unamended = Some(grown.clone());
            self.amendments.arrived.push(key);
        }
        if let Some(old) = entry.chunk.take() {
            born = self.chunks.born(old);
            self.chunks.remove(old);
        }
        if grown.bytes() == 0 {
            return;
        }

        tracing::debug!(name: "resident", chunk = number);
        self.counts.spawned += 1;
        self.counts.spawned_bytes += grown.bytes();
        let patch = band.plan.patch(scatter, key.square);
        let id = self.chunks.insert(number, NewChunk { layer: *layer, scatter, patch, grown, born });
        entry.chunk = Some(id);
        if is_shown {
            self.chunks.show(id);
        }
    }

    /// Gets back under a budget that was lowered: first the jobs go, then the least urgent chunks.
    pub(super) fn shed(&mut self, workers: &mut Workers) {
        let yields = |streams: &[LayerStream], job: &Job| {
            streams.iter().all(|stream| stream.id != job.key.stream || stream.yields_memory())
        };
        while self.is_over_budget()
            && let Some(last) = self.jobs.iter().rposition(|job| yields(&self.streams, job))
            && let Some(job) = self.jobs.remove(last)
        {
            if let Some(entry) = entry_of(&mut self.streams, job.key) {
                entry.status = Status::Missing;
            }
            workers.cancel(job.handle);
        }
        if !self.is_over_budget() {
            return;
        }

        let mut squares = Vec::new();
        for stream in self.streams.iter().filter(|stream| stream.yields_memory()) {
            for (index, band) in (0..).zip(&stream.bands) {
                let keys = band.entries.keys().map(|&square| ChunkKey { stream: stream.id, band: index, square });
                squares.extend(keys.map(|key| (self.priority(stream, key), key)));
            }
        }
        squares.sort_unstable();
        while self.is_over_budget()
            && let Some((_, key)) = squares.pop()
        {
            let Some(stream) = live_stream(&mut self.streams, key) else { continue };
            stream.bands[key.band as usize].unsettle(key.square, |entry| {
                if let Some(id) = entry.chunk.take() {
                    entry.status = Status::Missing;
                    entry.was_grown = false;
                    self.chunks.remove(id);
                }
            });
        }
    }
}
