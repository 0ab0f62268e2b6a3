//! The renderer's public face: a recorder, and a player of its commands.

use super::draw_pipelines::DrawPipelines;
use super::far_field_copy::FarFieldCopy;
use super::host_textures::{self, HostTextures};
use super::options::RendererOptions;
use super::player::{Player, Submission};
use super::staging::DroppedEncoders;
use super::stats::RenderStats;
use super::target::Target;
use super::twins::{DrawKind, TargetId};
use super::{ViewSetup, adapter, wgpu};
use crate::record::{self, FarField, Recorder, Recording};
use crate::{Grass, Result, Snapshot};

/// Draws grass into the host's render passes. It never submits.
///
/// All that it holds is a copy of what the [`Grass`] knows, so after a lost device, make a new one and
/// carry on with the same `Grass`. Use one renderer for each `Grass`; handing it another starts afresh.
pub struct Renderer {
    recorder: Recorder,
    recording: Recording,
    player: Player,
    options: RendererOptions,
    setups: Vec<ViewSetup>,
    host_textures: HostTextures,
    /// By [`TargetId`].
    targets: Vec<DrawPipelines>,
    far_field_layout: wgpu::BindGroupLayout,
    /// After one, the recorder no longer knows what the GPU holds.
    dropped_encoders: DroppedEncoders,
    /// The last frame's writes to the queue.
    uploads: usize,
}

impl Renderer {
    /// A renderer for this device, whose [`draw`](Self::draw) goes into passes like `target`.
    ///
    /// It needs no optional feature, and no more than WebGL2's limits.
    pub fn new(device: &wgpu::Device, options: &RendererOptions, target: Target) -> Result<Self> {
        let recorder = Recorder::new(adapter::describe(device), &options.into())?;
        let mut player = Player::new(device);
        let mut renderer = Self {
            options: recorder.options().into(),
            far_field_layout: player.layouts.get(device, FarField::layout(recorder.options())).clone(),
            recorder,
            recording: Recording::default(),
            player,
            setups: Vec::new(),
            host_textures: HostTextures::default(),
            targets: Vec::new(),
            dropped_encoders: DroppedEncoders::default(),
            uploads: 0,
        };
        renderer.add_target(target)?;
        Ok(renderer)
    }

    /// Takes on another kind of pass, for [`draw_to`](Self::draw_to). A mistake in a host's shading is
    /// reported here.
    pub fn add_target(&mut self, target: Target) -> Result<TargetId> {
        let recorded = target.recorded();
        self.recorder.check_target(&recorded)?;
        target.validate()?;
        let Player { device, layouts, .. } = &mut self.player;
        self.targets.push(DrawPipelines::new(device, layouts, self.recorder.options(), target)?);
        Ok(TargetId(self.recorder.add_target(recorded)?.index()))
    }

    /// The options in force, which the device's limits may have lowered.
    pub fn options(&self) -> &RendererOptions {
        &self.options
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
        for pipelines in &self.targets {
            for kind in self.recorder.upcoming_kinds(snapshot, pipelines.target.recorded()) {
                pipelines.get(kind);
            }
        }
    }

    /// Whether preparing this snapshot, with the view setups as they are, would compile and bake nothing.
    ///
    /// If not, a host that must not stall can move the renderer to another thread for [`Self::warm_up_prepare`].
    pub fn is_prepare_warm(&self, snapshot: &Snapshot) -> bool {
        let mut setups = vec![record::ViewSetup::default(); self.setups.len()];
        for (setup, recorded) in self.setups.iter().zip(&mut setups) {
            setup.copy_to(recorded, |view| host_textures::describe(0, view));
        }
        !self.dropped_encoders.any() && self.recorder.is_warm(snapshot, &setups)
    }

    /// The part of [`Self::warm_up_snapshot`] that `prepare` needs, for a host that makes its own pipelines to draw
    /// with.
    pub fn warm_up_prepare(&mut self, device: &wgpu::Device, snapshot: &Snapshot) {
        self.update_recorder();
        self.recorder.warm_up_frame(snapshot, &mut self.recording);
        self.player.make(device, &self.recording, &self.host_textures);
        self.recording.clear();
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
        self.setups.resize_with(self.setups.len().max(snapshot.draw_lists().len()), ViewSetup::default);
        self.update_recorder();
        self.recorder.record(snapshot, &mut self.recording);
        self.dropped_encoders.watch(encoder);
        self.uploads = self.player.play(Submission { device, queue, encoder }, &self.recording, &self.host_textures);
        self.recording.clear();
    }

    /// Tells the recorder of the view setups, and of any uploads that have been lost.
    fn update_recorder(&mut self) {
        if self.dropped_encoders.any() {
            self.dropped_encoders = DroppedEncoders::default();
            self.recorder.forget_uploads();
        }
        self.host_textures.begin_frame();
        for (view, setup) in self.setups.iter().enumerate() {
            setup.copy_to(self.recorder.view_setup(view), |texture| self.host_textures.name(texture));
        }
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
        if let Some(pipelines) = self.targets.get(target.0) {
            self.draw_with(pass, view, &pipelines.target, |kind| pipelines.get(kind.0));
        }
    }

    /// Culls a view whose occluders are [`late`](record::OccludersOf::late), once they have been drawn. For any other
    /// view it does nothing. The counts in [`Self::stats`] are then a frame older.
    pub fn cull_late(&self, encoder: &mut wgpu::CommandEncoder, view: usize) {
        let mut recording = Recording::default();
        self.recorder.record_late_culling(view, &mut recording);
        self.player.play_culling(encoder, recording.commands());
    }

    /// Begins the pass that lights a prepared view's far blades at their vertices. Set your shading's bind groups on
    /// it, and draw the view into a [`Target::vertex_lighting`]. It goes after the view's shadows and its culling.
    ///
    /// It is `None` unless the view's setup [asks for it](record::ViewSetupOf::vertex_lighting) and there is compute. A target
    /// [after vertex lighting](Target::after_vertex_lighting) then shades every pixel, as others do.
    pub fn begin_vertex_lighting<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        view: usize,
    ) -> Option<wgpu::RenderPass<'a>> {
        Some(self.player.begin_pass(encoder, self.recorder.lit_vertices(view)?, 0, false))
    }

    /// The kinds of plant that a prepared view can draw into a pass like `target`, which need not have been added.
    /// One may come more than once. A [`PipelineRecipe`](super::PipelineRecipe) describes the pipeline of each.
    pub fn draw_kinds(&self, view: usize, target: &Target) -> impl Iterator<Item = DrawKind> {
        self.recorder.draw_kinds(view, target.recorded()).map(DrawKind)
    }

    /// As [`Self::draw`], with the host's own pipelines. The plants of a kind that has none yet are left out.
    pub fn draw_with(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        view: usize,
        target: &Target,
        mut pipeline_of: impl FnMut(DrawKind) -> Option<wgpu::RenderPipeline>,
    ) {
        let _span = tracing::info_span!("draw").entered();
        for (kind, call) in self.recorder.draws(view, target.recorded()) {
            if let Some(pipeline) = pipeline_of(DrawKind(kind)) {
                self.player.draw(pass, &pipeline, &call);
            }
        }
    }

    /// Fills `copy` with the far field of a prepared view, or else empties it. Do so before that view's terrain.
    pub fn copy_far_field(&self, encoder: &mut wgpu::CommandEncoder, view: usize, copy: &FarFieldCopy) {
        match self.recorder.far_field(view) {
            Some(far_field) => copy.fill(encoder, &self.player.resources, far_field),
            None => copy.clear(encoder),
        }
    }

    /// The layout of the bind group that [`far_field_wgsl`](super::far_field_wgsl) reads.
    pub fn far_field_layout(&self) -> &wgpu::BindGroupLayout {
        &self.far_field_layout
    }

    /// That bind group, for a view that has been prepared. Ask again in each frame.
    pub fn far_field(&self, view: usize) -> Option<&wgpu::BindGroup> {
        Some(self.player.resources.bind_group(self.recorder.far_field(view)?.bind_group))
    }

    /// The counters of the last [`prepare`](Self::prepare).
    pub fn stats(&self) -> RenderStats {
        RenderStats { uploads: self.uploads, ..(&self.recorder.stats()).into() }
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Renderer")
            .field("options", self.options())
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
