//! The order in which missing chunks are grown, and the budgets that they arrive under.

use super::band::{Entry, Status};
use super::cache::Key;
use super::chunk::Crop;
use super::layer_stream::{LayerStream, Role};
use super::workers::{Output, Task, Ticket};
use super::{Pace, Streamer, Workers};
use crate::base::Area;
use crate::source::SourceError;
use crate::view::Bounds;

/// The updates between two questions to a source that was not loaded.
pub(super) const PATIENCE: u64 = 8;
pub(crate) const MOST_IN_FLIGHT: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    InView,
    /// Within reach, so a turn of the head would show it.
    Around,
    Ahead,
}

/// A wanted chunk that is not settled. The order is the order of growing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Request {
    urgency: Urgency,
    /// The bits of a distance that is not negative, which sort as it does.
    distance: u32,
    key: Key,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Open,
    Growing,
    Waiting,
}

impl Request {
    pub(super) fn is_open(&self) -> bool {
        self.stage == Stage::Open
    }
}

pub(super) struct Flight {
    pub(super) ticket: Ticket,
    /// The most memory that its result can take.
    pub(super) bytes: usize,
    key: Key,
    number: u64,
}

fn find(streams: &mut [LayerStream], key: Key) -> Option<&mut LayerStream> {
    streams.iter_mut().find(|stream| stream.id == key.stream && stream.role != Role::Leaving)
}

fn entry_of(streams: &mut [LayerStream], key: Key) -> Option<&mut Entry> {
    find(streams, key)?.bands[key.band as usize].entries.get_mut(&key.square)
}

impl Streamer {
    fn rate(&self, stream: &LayerStream, key: Key) -> (Urgency, f32) {
        let plan = &stream.bands[key.band as usize].plan;
        let (area, heights) =
            (Area::square(key.square, plan.size).intersection(stream.scatter.extent()), &stream.scatter.heights);
        let bounds = Bounds::new(area, (*heights.start()).into(), (*heights.end()).into());
        let thinning = stream.thinning.scaled(self.density.drawn.min(self.density.streamed));
        let reach = plan.reach(&thinning) as f32;
        let rates = self.views.iter().map(|(view, frustum)| match bounds.distances(view.focus()) {
            [near, _] if near >= reach => (Urgency::Ahead, near - reach),
            [near, far] if far > thinning.range[0] && frustum.sees(&bounds, thinning.margin(far)) => {
                (Urgency::InView, near)
            }
            [near, _] => (Urgency::Around, near),
        });
        rates.min_by_key(|&(urgency, distance)| (urgency, distance.to_bits())).unwrap_or((Urgency::Ahead, 0.0))
    }

    /// Lists the unsettled chunks, and counts those that are late or have failed.
    pub(super) fn list_requests(&mut self) {
        let mut requests = std::mem::take(&mut self.requests);
        let (mut late, mut failed) = (0, 0);
        requests.clear();
        for index in 0..self.streams.len() {
            for band in 0..self.streams[index].bands.len() {
                let LayerStream { id, role, ref mut bands, .. } = self.streams[index];
                if bands[band].unsettled.is_empty() || role == Role::Leaving {
                    continue;
                }
                let mut unsettled = std::mem::take(&mut bands[band].unsettled);
                unsettled.retain(|&square| {
                    let Some(entry) = self.streams[index].bands[band].entries.get_mut(&square) else { return false };
                    let stage = match entry.status {
                        Status::Settled => {
                            entry.listed = false;
                            return false;
                        }
                        Status::Failed(_) => {
                            failed += 1;
                            return true;
                        }
                        Status::Growing(_) => Stage::Growing,
                        Status::Waiting(until) if until > self.updates => Stage::Waiting,
                        Status::Missing | Status::Waiting(_) => Stage::Open,
                    };
                    let (key, known) = (Key { stream: id, band: band as u32, square }, entry.known);
                    let (urgency, distance) = self.rate(&self.streams[index], key);
                    late += usize::from(urgency == Urgency::InView && !known && role == Role::Shown);
                    requests.push(Request { urgency, distance: distance.to_bits(), key, stage });
                    true
                });
                self.streams[index].bands[band].unsettled = unsettled;
            }
        }
        (self.tally.pending, self.tally.late, self.tally.failed) = (requests.len(), late, failed);
        self.requests = requests;
    }

    /// Whether any of the stream's chunks within reach is still to come.
    pub(super) fn is_awaited(&self, stream: &LayerStream) -> bool {
        let awaited = |request: &Request| request.urgency != Urgency::Ahead && request.stage != Stage::Waiting;
        self.requests.iter().any(|request| request.key.stream == stream.id && awaited(request))
    }

    fn may_spawn(&self, bytes: usize, pace: Pace) -> bool {
        let upload = (self.settings.upload_mb * f64::from(1 << 20)) as usize;
        pace == Pace::Load
            || self.tally.spawned == 0
            || (self.tally.spawned < self.settings.spawn_rate as usize && self.tally.spawned_bytes + bytes <= upload)
    }

    /// Starts the most urgent requests. Returns whether the memory budget stopped one.
    pub(super) fn dispatch(&mut self, workers: &mut Workers, pace: Pace) -> bool {
        let _span = tracing::info_span!("dispatch").entered();
        self.requests.sort_unstable();
        let rate = self.settings.spawn_rate as usize;
        let most = match pace {
            Pace::Load => MOST_IN_FLIGHT,
            Pace::Frame if workers.is_inline() => rate.saturating_sub(self.tally.spawned),
            Pace::Frame => (2 * rate).clamp(8, MOST_IN_FLIGHT),
        };
        let mut room = self.room();
        for index in 0..self.requests.len() {
            let Request { key, stage: Stage::Open, .. } = self.requests[index] else { continue };
            let Some(stream) = find(&mut self.streams, key) else { continue };
            let (scatter, plan) = (&stream.scatter, &stream.bands[key.band as usize].plan);
            let (bytes, cached) = (plan.chunk_bytes(), self.cache.holds(key));
            if !cached && self.flights.len() >= most {
                break;
            } else if bytes > room {
                return true;
            }
            self.numbers += 1;
            let number = self.numbers;
            if cached {
                if self.may_spawn(bytes, pace)
                    && let Some(crop) = self.cache.take(key)
                {
                    room -= crop.bytes();
                    self.settle(key, number, Ok(crop), pace);
                }
                continue;
            }
            room -= bytes;
            self.cache.trim(room);
            tracing::debug!(name: "request", chunk = number, band = key.band, x = key.square[0], z = key.square[1]);
            let Some(ticket) = workers.submit(Task::Grow(scatter.clone(), plan.patch(scatter, key.square), number))
            else {
                break;
            };
            if let Some(entry) = entry_of(&mut self.streams, key) {
                (entry.status, entry.stale) = (Status::Growing(number), false);
            }
            self.requests[index].stage = Stage::Growing;
            self.flights.push_back(Flight { ticket, bytes, key, number });
        }
        false
    }

    /// Cancels the jobs that nobody wants any more, and takes in finished ones under the frame's budgets.
    pub(super) fn admit(&mut self, workers: &mut Workers, pace: Pace) {
        let _span = tracing::info_span!("admit").entered();
        for _ in 0..self.flights.len() {
            let Some(flight) = self.flights.pop_front() else { break };
            let entry = entry_of(&mut self.streams, flight.key);
            if entry.is_none_or(|entry| entry.status != Status::Growing(flight.number)) {
                tracing::debug!(name: "cancel", chunk = flight.number);
                workers.cancel(flight.ticket);
            } else if workers.is_due(&flight.ticket) && self.may_spawn(flight.bytes, pace) {
                let Flight { ticket, key, number, .. } = flight;
                self.settle(key, number, workers.redeem(ticket).and_then(Output::into_crop), pace);
            } else {
                self.flights.push_back(flight);
            }
        }
    }

    fn settle(&mut self, key: Key, number: u64, result: Result<Crop, SourceError>, pace: Pace) {
        let stream = self.streams.iter().find(|stream| stream.id == key.stream);
        let overdue = pace == Pace::Frame && stream.is_some_and(|stream| self.rate(stream, key).0 != Urgency::Ahead);
        let Some(LayerStream { bands, scatter, layer, role, .. }) = find(&mut self.streams, key) else { return };
        let band = &mut bands[key.band as usize];
        let Some(entry) = band.entries.get_mut(&key.square) else { return };
        entry.status = match result {
            Ok(crop) => {
                let old = entry.chunk.take();
                let born = old.and_then(|id| self.chunks.get(id)).map(|chunk| chunk.born);
                old.and_then(|id| self.chunks.remove(id));
                if crop.bytes() > 0 {
                    tracing::debug!(name: "resident", chunk = number);
                    self.tally.spawned += 1;
                    self.tally.spawned_bytes += crop.bytes();
                    let chunk = self.chunks.insert(number, *layer, scatter, band.plan.patch(scatter, key.square), crop);
                    let (id, shown) = (chunk.id(), *role == Role::Shown);
                    chunk.born = born.unwrap_or(if overdue && shown { self.clock } else { chunk.born });
                    entry.chunk = Some(id);
                    if shown {
                        self.chunks.show(id);
                    }
                }
                entry.known = true;
                Status::Settled
            }
            Err(SourceError::NotLoaded) => Status::Waiting(self.updates + PATIENCE),
            Err(error) => Status::Failed(error.to_string().into()),
        };
        // What a job grew from the data before an edit stands in, like any old blades, until the next one ends.
        if std::mem::take(&mut entry.stale) {
            entry.status = Status::Missing;
        }
    }

    /// Gets back under a budget that was lowered: first the jobs go, then the least urgent chunks.
    pub(super) fn shed(&mut self, workers: &mut Workers) {
        while self.is_over_budget()
            && let Some(flight) = self.flights.pop_back()
        {
            entry_of(&mut self.streams, flight.key).into_iter().for_each(|entry| entry.status = Status::Missing);
            workers.cancel(flight.ticket);
        }
        if !self.is_over_budget() {
            return;
        }
        let mut resident = Vec::new();
        for stream in &self.streams {
            for (index, band) in stream.bands.iter().enumerate() {
                let keys = band.entries.keys().map(|&square| Key { stream: stream.id, band: index as u32, square });
                resident.extend(keys.map(|key| (self.rate(stream, key), key)));
            }
        }
        resident.sort_unstable_by_key(|&((urgency, distance), key)| (urgency, distance.to_bits(), key));
        while self.is_over_budget()
            && let Some((_, key)) = resident.pop()
        {
            let Some(stream) = find(&mut self.streams, key) else { continue };
            stream.bands[key.band as usize].unsettle(key.square, |entry| {
                if let Some(id) = entry.chunk.take() {
                    (entry.status, entry.known) = (Status::Missing, false);
                    self.chunks.remove(id);
                }
            });
        }
    }
}
