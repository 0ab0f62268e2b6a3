//! The renderer's public face, and the stages of its frame.

use super::batch_set::{self, BatchSet};
use super::batching::Batching;
use super::draw::{DrawKind, FarFieldCopy, LitVertices};
use super::gpu::Gpu;
use super::mirror::Mirror;
use super::options::RendererOptions;
use super::pipelines::Pipelines;
use super::plant::LayerFeatures;
use super::prepared_view::{PreparedView, ViewInputs};
use super::readback::Readback;
use super::resident::{AtlasTexture, meshes_of};
use super::stats::RenderStats;
use super::target::{Target, TargetId};
use super::view_setup::ViewSetup;
use super::{limits, wgpu};
use crate::snapshot::GrassId;
use crate::{Grass, Layer, Result, Snapshot};

/// Draws grass into the host's render passes. It never submits.
///
/// All that it holds is a copy of what the [`Grass`] knows, so after a lost device, make a new one and
/// carry on with the same `Grass`. Use one renderer for each `Grass`; handing it another starts afresh.
pub struct Renderer {
    pipelines: Pipelines,
    setups: Vec<ViewSetup>,
    /// The grass that the mirror and the views are of.
    grass: Option<GrassId>,
    mirror: Mirror,
    views: Vec<PreparedView>,
    batch_sets: Vec<BatchSet>,
    readback: Readback,
    /// All but the counts of plants.
    stats: RenderStats,
}

impl Renderer {
    /// A renderer for this device, whose [`draw`](Self::draw) goes into passes like `target`.
    ///
    /// It needs no optional feature, and no more than WebGL2's limits.
    pub fn new(device: &wgpu::Device, options: &RendererOptions, target: Target) -> Result<Self> {
        let mut pipelines = Pipelines::new(device, limits::fit(options, &device.limits())?);
        pipelines.add_target(target)?;
        Ok(Self {
            pipelines,
            setups: Vec::new(),
            grass: None,
            mirror: Mirror::new(device),
            views: Vec::new(),
            batch_sets: Vec::new(),
            readback: Readback::default(),
            stats: RenderStats::default(),
        })
    }

    /// Takes on another kind of pass, for [`draw_to`](Self::draw_to). A mistake in a host's shading is
    /// reported here.
    pub fn add_target(&mut self, target: Target) -> Result<TargetId> {
        self.pipelines.add_target(target)
    }

    /// The options in force, which the device's limits may have lowered.
    pub fn options(&self) -> &RendererOptions {
        &self.pipelines.options
    }

    /// The shadows, occluders and light of the view with this index in the [`Frame`](crate::Frame).
    pub fn view_setup(&mut self, view: usize) -> &mut ViewSetup {
        self.setups.resize_with(self.setups.len().max(view + 1), ViewSetup::default);
        &mut self.setups[view]
    }

    /// Compiles and bakes all that this world needs for the targets and view setups so far, so that no later
    /// frame stalls for it. Call it on a loading screen, and again after adding a layer or a target.
    pub fn warm_up(&mut self, device: &wgpu::Device, grass: &Grass) {
        self.warm_up_snapshot(device, &grass.snapshot());
    }

    /// As [`Self::warm_up`], for a thread that has only snapshots.
    pub fn warm_up_snapshot(&mut self, device: &wgpu::Device, snapshot: &Snapshot) {
        self.warm_up_prepare(device, snapshot);
        let plain = [ViewSetup::default()];
        let setups = if self.setups.is_empty() { &plain[..] } else { &self.setups };
        for setup in setups {
            for layer in snapshot.upcoming_layers() {
                self.pipelines.warm_up(layer, setup, setup.look_or(snapshot.look()).toon);
            }
        }
    }

    /// Whether preparing this snapshot, with the view setups as they are, would compile and bake nothing.
    ///
    /// If not, a host that must not stall can move the renderer to another thread for [`Self::warm_up_prepare`].
    pub fn is_prepare_warm(&self, snapshot: &Snapshot) -> bool {
        let plain = ViewSetup::default();
        let has_maps = !self.options().bending || self.mirror.maps.is_some();
        let is_layer_warm =
            |features| self.setups.iter().chain([&plain]).all(|setup| self.pipelines.is_culling_warm(features, setup));
        self.grass == Some(snapshot.grass_id())
            && !self.mirror.dropped_encoders.any()
            && has_maps
            && every_layer(snapshot).map(LayerFeatures::of).all(is_layer_warm)
            && every_layer(snapshot).flat_map(meshes_of).all(|mesh| self.mirror.meshes.is_warm(mesh))
    }

    /// The part of [`Self::warm_up_snapshot`] that `prepare` needs, for a host that makes its own pipelines to draw
    /// with.
    pub fn warm_up_prepare(&mut self, device: &wgpu::Device, snapshot: &Snapshot) {
        self.follow(device, snapshot);
        self.mirror.ensure_maps(device, &self.pipelines.options, snapshot);
        for setup in self.setups.iter().chain([&ViewSetup::default()]) {
            for layer in every_layer(snapshot) {
                self.pipelines.warm_up_culling(LayerFeatures::of(layer), setup);
            }
        }
        for mesh in every_layer(snapshot).flat_map(meshes_of) {
            self.mirror.meshes.warm_up(mesh);
        }
    }

    /// Uploads what has changed, draws the interaction maps, and culls every view of the last update.
    ///
    /// Call it once before the frame's draws, and submit the encoder before calling it again. If the encoder is
    /// dropped instead, the next call uploads everything afresh.
    pub fn prepare(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        grass: &Grass,
    ) {
        self.prepare_snapshot(device, queue, encoder, &grass.snapshot());
    }

    /// As [`Self::prepare`], for a frame that was taken with [`Grass::snapshot`], on any thread.
    ///
    /// Snapshots may be skipped, and the first may be of any frame. Motion vectors lead back to the last one that was
    /// prepared.
    pub fn prepare_snapshot(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        snapshot: &Snapshot,
    ) {
        let _span = tracing::info_span!("prepare").entered();
        let gpu = &mut Gpu::new(device, queue, encoder);
        self.follow(device, snapshot);

        // What is resident.
        let mut overflow = self.mirror.pool.sync(gpu, snapshot);
        let uploaded_blade_bytes = gpu.take_uploaded();
        let layers = snapshot.layers().iter().map(|layer| layer.settings());
        AtlasTexture::sync(&mut self.mirror.atlases, gpu, layers.clone());
        self.mirror.meshes.sync(gpu, layers, snapshot.upcoming_layers(), self.pipelines.options.compute);
        self.mirror.focuses.sync(gpu, snapshot, self.pipelines.options.canopy);
        gpu.flush();
        self.mirror.dropped_encoders.watch(gpu.encoder);
        if self.pipelines.options.effects {
            self.mirror.effects.follow(snapshot);
        }

        // Interaction.
        self.mirror.step_maps(gpu, &self.pipelines.options, snapshot);

        // Visibility.
        overflow += self.prepare_views(gpu, snapshot);
        self.mirror.last_wind = Some(*snapshot.wind());

        self.count(gpu, overflow, uploaded_blade_bytes);
    }

    /// Starts afresh if the snapshot is of another grass, or uploads have been lost.
    fn follow(&mut self, device: &wgpu::Device, snapshot: &Snapshot) {
        let last = self.grass.replace(snapshot.grass_id());
        if last.is_some_and(|last| last != snapshot.grass_id()) || self.mirror.dropped_encoders.any() {
            self.mirror = Mirror::new(device);
            self.views.clear();
            self.batch_sets.clear();
        }
    }

    /// Returns the blades that did not fit.
    fn prepare_views(&mut self, gpu: &mut Gpu<'_>, snapshot: &Snapshot) -> usize {
        let lists = snapshot.draw_lists();
        self.views.resize_with(lists.len(), || PreparedView::new(gpu.device));
        self.setups.resize_with(self.setups.len().max(lists.len()), ViewSetup::default);
        let Self { pipelines, setups, mirror, views, batch_sets, .. } = self;
        for ((view, list), setup) in views.iter_mut().zip(lists).zip(&*setups) {
            view.prepare(gpu, pipelines, &ViewInputs { snapshot, mirror, list, setup });
        }
        let overflow = Batching { snapshot, mirror, setups, pipelines, views, batch_sets }.run(gpu);
        self.cull(gpu.encoder, None);
        overflow
    }

    /// Records the culling of one view that culls late, or else of all that do not.
    fn cull(&self, encoder: &mut wgpu::CommandEncoder, late: Option<usize>) {
        let is_due = |index: usize, view: &PreparedView| late == view.culls_late.then_some(index);
        let due_views = self.views.iter().enumerate().filter(|(index, view)| is_due(*index, view));
        for pyramid in due_views.filter_map(|(_, view)| view.pyramid()) {
            pyramid.reduce(encoder);
        }
        // A light does not wait for the occluders of the camera that is its reference view.
        let is_set_due =
            |set: &&BatchSet| match self.views.get(set.key.reference_view).filter(|_| set.key.cull.occlusion) {
                Some(view) => is_due(set.key.reference_view, view),
                None => late.is_none(),
            };
        batch_set::cull(encoder, self.batch_sets.iter().filter(is_set_due));
    }

    fn count(&mut self, gpu: &mut Gpu<'_>, overflow: usize, uploaded_blade_bytes: usize) {
        let batches = self.views.iter().flat_map(|view| &view.batches);
        self.readback.count(gpu, &self.batch_sets, batches.clone());
        let lit_bytes = self.views.iter().flat_map(|view| &view.lit_vertices).map(LitVertices::bytes);
        self.stats = RenderStats {
            overflow,
            draw_calls: batches.map(|batch| batch.drawn_buckets().count()).sum(),
            particles: self.views.iter().map(|view| view.overlays.particle_count as usize).sum(),
            interaction_draw_calls: self.mirror.maps.as_ref().map_or(0, |maps| maps.draw_calls),
            uploaded_blade_bytes,
            uploaded_other_bytes: gpu.take_uploaded(),
            pool_bytes: self.mirror.pool.bytes(),
            pool_used_bytes: self.mirror.pool.used_bytes(),
            frame_bytes: self.batch_sets.iter().map(BatchSet::bytes).chain(lit_bytes).sum(),
            dispatches: self.batch_sets.iter().map(BatchSet::dispatches).sum(),
            uploads: gpu.uploads,
            ..RenderStats::default()
        };
        let RenderStats { blades_drawn, vertices, pool_bytes, .. } = self.stats();
        tracing::debug!(target: "sward::counters", blades_drawn, vertices, uploaded_blade_bytes, pool_bytes);
    }

    /// Draws the view with this index into a pass like the target that the renderer was made with.
    ///
    /// It sets the pipeline, the index buffer and [two bind groups](Target::with_bind_groups). A view that was not in
    /// the last update draws nothing. The first draw of each kind of plant compiles its pipeline, unless
    /// [`Self::warm_up`] has.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, view: usize) {
        self.draw_to(pass, view, TargetId::default());
    }

    /// As [`Self::draw`], into a pass like one that was added with [`Self::add_target`].
    pub fn draw_to(&self, pass: &mut wgpu::RenderPass<'_>, view: usize, target: TargetId) {
        let _span = tracing::info_span!("draw").entered();
        if let (Some(view), Some(pipelines)) = (self.views.get(view), self.pipelines.for_target(target)) {
            view.draw(pass, &self.batch_sets, &pipelines.target, self.options(), |kind| pipelines.get(kind));
        }
    }

    /// Culls a view whose occluders are [`late`](super::Occluders::late), once they have been drawn. For any other
    /// view it does nothing. The counts in [`Self::stats`] are then a frame older.
    pub fn cull_late(&self, encoder: &mut wgpu::CommandEncoder, view: usize) {
        self.cull(encoder, Some(view));
    }

    /// Begins the pass that lights a prepared view's far blades at their vertices. Set your shading's bind groups on
    /// it, and draw the view into a [`Target::vertex_lighting`]. It goes after the view's shadows and its culling.
    ///
    /// It is `None` unless the view's setup [asks for it](ViewSetup::vertex_lighting) and there is compute. A target
    /// [after vertex lighting](Target::after_vertex_lighting) then shades every pixel, as others do.
    pub fn begin_vertex_lighting<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        view: usize,
    ) -> Option<wgpu::RenderPass<'a>> {
        Some(self.views.get(view)?.lit_vertices.as_ref()?.begin_pass(encoder))
    }

    /// The kinds of plant that a prepared view can draw into a pass like `target`, which need not have been added.
    /// One may come more than once. A [`PipelineRecipe`](super::PipelineRecipe) describes the pipeline of each.
    pub fn draw_kinds(&self, view: usize, target: &Target) -> impl Iterator<Item = DrawKind> {
        self.views.get(view).into_iter().flat_map(move |view| view.kinds(target, self.options()))
    }

    /// As [`Self::draw`], with the host's own pipelines. The plants of a kind that has none yet are left out.
    pub fn draw_with(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        view: usize,
        target: &Target,
        pipeline_of: impl FnMut(DrawKind) -> Option<wgpu::RenderPipeline>,
    ) {
        let _span = tracing::info_span!("draw").entered();
        if let Some(view) = self.views.get(view) {
            view.draw(pass, &self.batch_sets, target, self.options(), pipeline_of);
        }
    }

    /// Fills `copy` with the far field of a prepared view, or else empties it. Do so before that view's terrain.
    pub fn copy_far_field(&self, encoder: &mut wgpu::CommandEncoder, view: usize, copy: &FarFieldCopy) {
        match self.views.get(view) {
            Some(view) => view.copy_far_field(encoder, &self.mirror, copy),
            None => copy.clear(encoder),
        }
    }

    /// The layout of the bind group that [`far_field_wgsl`](super::far_field_wgsl) reads.
    pub fn far_field_layout(&self) -> &wgpu::BindGroupLayout {
        &self.pipelines.scene.layout
    }

    /// That bind group, for a view that has been prepared. Ask again in each frame.
    pub fn far_field(&self, view: usize) -> Option<&wgpu::BindGroup> {
        self.views.get(view)?.scene.with_shadows.get()
    }

    /// The counters of the last [`prepare`](Self::prepare).
    pub fn stats(&self) -> RenderStats {
        self.readback.latest().complete(self.stats)
    }
}

/// The layers that are shown, and those that are about to be.
fn every_layer(snapshot: &Snapshot) -> impl Iterator<Item = &Layer> {
    snapshot.layers().iter().map(|layer| layer.settings()).chain(snapshot.upcoming_layers())
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Renderer")
            .field("options", self.options())
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
