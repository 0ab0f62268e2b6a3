//! What the streamer holds, and how edits reach it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::amendments::Amendments;
use super::band::{Entry, Status};
use super::cache::ChunkCache;
use super::density::Density;
use super::fault::Fault;
use super::focus::Foci;
use super::layer_stream::{LayerStream, Role};
use super::prepared_world::PreparedWorld;
use super::request::{Job, Request};
use super::resident::ResidentChunks;
use super::workers::Workers;
use crate::base::Area;
use crate::field::StreamSettings;
use crate::scatter::Scatter;
use crate::source::TileCache;
use crate::view::{Frustum, Lens, Thinning, View};

/// Individuals leave the other layers at least one part in this many of the budget.
const LEAST_YIELDING_PART: usize = 4;

/// What has happened to chunks in this update.
#[derive(Clone, Copy, Default)]
pub(crate) struct ChunkCounts {
    pub(crate) spawned: usize,
    pub(crate) spawned_bytes: usize,
    /// Wanted, and not yet grown or up to date.
    pub(crate) pending: usize,
    /// In view, with nothing to show.
    pub(crate) late: usize,
    pub(crate) failed: usize,
}

/// Keeps the chunks around the views resident.
#[derive(Default)]
pub(crate) struct Streamer {
    pub(crate) chunks: ResidentChunks,
    pub(crate) counts: ChunkCounts,
    /// Seconds. It also moves while the game is paused, so that late chunks still grow in.
    pub(crate) clock: f64,
    pub(super) settings: StreamSettings,
    /// The bytes for blades.
    pub(super) budget: usize,
    /// What individuals hold of them, resident or growing. They may go over the budget.
    pub(super) unyielding_bytes: usize,
    pub(super) streams: Vec<LayerStream>,
    pub(super) cache: ChunkCache,
    pub(super) requests: Vec<Request>,
    pub(super) jobs: VecDeque<Job>,
    /// This update's usable views, each with its index in the frame.
    pub(super) views: Vec<(usize, View, Frustum)>,
    pub(super) foci: Foci,
    pub(super) density: Density,
    pub(super) amendments: Amendments,
    /// The number of updates so far.
    pub(super) updates: u64,
    pub(super) last_job_number: u64,
    last_stream_id: u32,
}

impl Streamer {
    pub(crate) fn configure(&mut self, settings: StreamSettings, tiles: &TileCache) {
        self.settings = settings;
        self.budget = settings.bytes();
        if tiles.is_used() {
            self.budget -= settings.tile_bytes();
            tiles.set_limit(settings.tile_bytes());
        }
    }

    /// Switches to an edited world, in which the ground or the masks changed inside `changed`.
    pub(crate) fn install(&mut self, world: &PreparedWorld, changed: &[Area]) {
        self.amendments.redo_all();
        self.drop_streams(|stream| stream.layer >= world.layers.len());
        for (layer, scatter) in world.layers.iter().enumerate() {
            self.install_layer(layer, scatter.clone());
        }
        for &area in changed {
            self.cache.forget(|_, cached| cached.touches(area));
            for stream in &mut self.streams {
                stream.unsettle(area, |entry| match entry.status {
                    Status::Growing { .. } => entry.is_stale = true,
                    _ => entry.status = Status::Missing,
                });
            }
        }
    }

    /// Keeps a layer's chunks if they fit its new settings, and otherwise starts a stream to replace them.
    fn install_layer(&mut self, layer: usize, scatter: Arc<Scatter>) {
        self.last_stream_id += 1;
        let mut edited = LayerStream::new(self.last_stream_id, layer, scatter);
        let live = self.streams.iter_mut().find(|stream| stream.layer == layer && stream.is_live());
        if live.is_some_and(|stream| stream.adopt(&edited)) {
            return;
        }
        self.drop_streams(|stream| stream.layer == layer && stream.role == Role::Arriving);
        if let Some(old) = self.streams.iter_mut().find(|stream| stream.layer == layer) {
            old.role = Role::Leaving;
            edited.role = Role::Arriving;
        }
        self.streams.push(edited);
    }

    /// Asks again where a source was not loaded, and also where one failed if `failures` is set.
    pub(crate) fn retry(&mut self, failures: bool) {
        let again = |entry: &mut Entry| match entry.status {
            Status::Waiting { .. } => entry.status = Status::Missing,
            Status::Failed(_) if failures => entry.status = Status::Missing,
            _ => {}
        };
        for stream in &mut self.streams {
            stream.unsettle(Area::EVERYWHERE, again);
        }
    }

    pub(super) fn drop_streams(&mut self, is_unwanted: impl Fn(&LayerStream) -> bool) {
        for stream in self.streams.extract_if(.., |stream| is_unwanted(stream)) {
            stream.release(&mut self.chunks, &mut self.cache);
        }
    }

    pub(super) fn count_unyielding_bytes(&mut self) {
        let streams = || self.streams.iter().filter(|stream| !stream.yields_memory());
        let chunks = streams().flat_map(LayerStream::chunk_ids).filter_map(|id| self.chunks.table.get(id));
        let jobs = self.jobs.iter().filter(|job| streams().any(|stream| stream.id == job.key.stream));
        self.unyielding_bytes = chunks.map(|chunk| chunk.grown.bytes()).chain(jobs.map(|job| job.bytes)).sum();
    }

    /// The bytes for the layers that yield memory. Individuals never take all from them.
    pub(super) fn yielding_budget(&self) -> usize {
        self.budget.saturating_sub(self.unyielding_bytes).max(self.budget / LEAST_YIELDING_PART)
    }

    /// What those layers hold, resident or growing.
    fn yielding_bytes(&self) -> usize {
        (self.chunks.bytes + self.reserved_bytes()).saturating_sub(self.unyielding_bytes)
    }

    pub(super) fn is_over_budget(&self) -> bool {
        self.yielding_bytes() > self.yielding_budget()
    }

    /// The budget that resident chunks and jobs in flight leave.
    pub(super) fn free_bytes(&self) -> usize {
        self.yielding_budget().saturating_sub(self.yielding_bytes())
    }

    /// The most that the jobs in flight can come to.
    pub(crate) fn reserved_bytes(&self) -> usize {
        self.jobs.iter().map(|job| job.bytes).sum()
    }

    pub(crate) fn cached_bytes(&self) -> usize {
        self.cache.bytes
    }

    pub(crate) fn in_flight(&self) -> usize {
        self.jobs.len()
    }

    pub(crate) fn is_working(&self, workers: &Workers) -> bool {
        self.jobs.iter().any(|job| !workers.is_due(&job.handle))
    }

    /// Whether no layer is waiting to replace its old blades.
    pub(crate) fn is_settled(&self) -> bool {
        self.streams.iter().all(|stream| stream.role == Role::Shown)
    }

    pub(crate) fn density_scale(&self) -> f32 {
        self.density.drawn
    }

    /// The lens that the view with this index is drawn with.
    pub(crate) fn lens(&self, view: usize) -> Lens {
        self.foci.lens(view)
    }

    /// For each layer, the settings that its shown blades were grown with, and how they thin at full density.
    pub(crate) fn shown_layers(&self) -> impl Iterator<Item = (&Arc<Scatter>, Thinning)> {
        let shown = |layer| self.streams.iter().find(|stream| stream.layer == layer && stream.role != Role::Arriving);
        (0..).map_while(shown).map(|stream| (&stream.scatter, stream.thinning))
    }

    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> + '_ {
        let entries = self.streams.iter().filter(|stream| stream.is_live()).flat_map(LayerStream::entries);
        entries.filter_map(|(area, entry)| match &entry.status {
            Status::Failed(message) => Some(Fault { area, message: message.clone() }),
            _ => None,
        })
    }
}
