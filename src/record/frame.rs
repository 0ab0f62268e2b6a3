//! All that a recorder keeps of one grass, and the stages of its frame.

use super::batch_set::{self, BatchSet};
use super::batching::Batching;
use super::command::Command;
use super::counting::Counting;
use super::draw::LitVertices;
use super::gpu::Gpu;
use super::mirror::Mirror;
use super::pipelines::Pipelines;
use super::prepared_view::{PreparedView, ViewInputs};
use super::resident::AtlasTexture;
use super::sharing::Role;
use super::stats::RenderStats;
use super::view_setup::ViewSetup;
use crate::Snapshot;

pub(super) struct RecordedFrame {
    pub(super) mirror: Mirror,
    pub(super) views: Vec<PreparedView>,
    pub(super) batch_sets: Vec<BatchSet>,
    /// Kept for its memory.
    roles: Vec<(usize, Role)>,
}

impl RecordedFrame {
    /// The one in `held`, made anew if it is missing or is of another grass.
    pub(super) fn following<'a>(held: &'a mut Option<Self>, gpu: &mut Gpu<'_>, snapshot: &Snapshot) -> &'a mut Self {
        held.take_if(|frame| frame.mirror.grass != snapshot.grass_id());
        held.get_or_insert_with(|| Self {
            mirror: Mirror::new(gpu, snapshot.grass_id()),
            views: Vec::new(),
            batch_sets: Vec::new(),
            roles: Vec::new(),
        })
    }

    /// There is a setup for each view. Returns all but the counts of plants.
    pub(super) fn record(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &mut Pipelines,
        counting: &mut Counting,
        snapshot: &Snapshot,
        setups: &[ViewSetup],
    ) -> RenderStats {
        let Self { mirror, views, batch_sets, roles } = self;

        // What is resident.
        let mut overflow = mirror.pool.sync(gpu, snapshot);
        let uploaded_blade_bytes = gpu.take_uploaded();
        let layers = snapshot.layers().iter().map(|layer| layer.settings());
        AtlasTexture::sync(&mut mirror.atlases, gpu, layers.clone());
        mirror.meshes.sync(gpu, layers, snapshot.upcoming_layers(), pipelines.options.compute);
        mirror.recoveries.follow(snapshot.state());
        mirror.living.follow(snapshot);
        let sources = (&mirror.living, &mirror.recoveries);
        mirror.root_states.sync(gpu, snapshot, sources, &mut mirror.pool);
        mirror.focuses.sync(gpu, snapshot, sources, pipelines.options.canopy);
        if pipelines.options.effects {
            mirror.effects.follow(snapshot);
        }

        // Interaction.
        mirror.step_maps(gpu, pipelines, snapshot);

        // Visibility.
        let lists = snapshot.draw_lists();
        views.resize_with(lists.len(), || PreparedView::new(gpu));
        for ((view, list), setup) in views.iter_mut().zip(lists).zip(setups) {
            view.prepare(gpu, pipelines, &ViewInputs { snapshot, mirror, list, setup });
        }
        overflow += Batching { snapshot, mirror, setups, pipelines, views, batch_sets }.run(gpu, roles);
        mirror.last_wind = Some(*snapshot.wind());
        self.cull(&mut gpu.recording.commands, None);

        counting.count(gpu, &self.batch_sets, self.views.iter().flat_map(|view| &view.batches));
        let uploaded_other_bytes = gpu.take_uploaded();
        RenderStats { overflow, uploaded_blade_bytes, uploaded_other_bytes, uploads: gpu.uploads, ..self.stats() }
    }

    /// Records the culling of one view that culls late, or else of all that do not.
    pub(super) fn cull(&self, commands: &mut Vec<Command>, late: Option<usize>) {
        let is_due = |index: usize, view: &PreparedView| late == view.culls_late.then_some(index);
        let due_views = self.views.iter().enumerate().filter(|(index, view)| is_due(*index, view));
        commands.extend(due_views.filter_map(|(_, view)| view.pyramid()?.reduce()));
        // A light does not wait for the occluders of the camera that is its reference view.
        let is_set_due =
            |set: &&BatchSet| match self.views.get(set.key.reference_view).filter(|_| set.key.cull.occlusion) {
                Some(view) => is_due(set.key.reference_view, view),
                None => late.is_none(),
            };
        batch_set::cull(commands, self.batch_sets.iter().filter(is_set_due));
    }

    /// The counters that follow from what it holds.
    fn stats(&self) -> RenderStats {
        let batches = self.views.iter().flat_map(|view| &view.batches);
        let lit_bytes = self.views.iter().flat_map(|view| &view.lit_vertices).map(LitVertices::bytes);
        RenderStats {
            draw_calls: batches.map(|batch| batch.drawn_buckets().count()).sum(),
            particles: self.views.iter().map(|view| view.overlays.particle_count as usize).sum(),
            interaction_draw_calls: self.mirror.maps.as_ref().map_or(0, |maps| maps.draw_calls),
            pool_bytes: self.mirror.pool.bytes(),
            pool_used_bytes: self.mirror.pool.used_bytes(),
            frame_bytes: self.batch_sets.iter().map(BatchSet::bytes).chain(lit_bytes).sum(),
            dispatches: self.batch_sets.iter().map(BatchSet::dispatches).sum(),
            ..RenderStats::default()
        }
    }
}
