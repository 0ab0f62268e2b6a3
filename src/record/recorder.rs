//! The recorder's public face.

use super::command::{Command, DrawCall, PipelineId, Recording, TargetId, TextureId};
use super::counting::Counting;
use super::device::Device;
use super::draw::{DrawKind, FarField};
use super::frame::RecordedFrame;
use super::gpu::{Gpu, Numbers};
use super::limits;
use super::options::RendererOptions;
use super::pipelines::{Pipelines, draw_keys};
use super::plant::LayerFeatures;
use super::prepared_view::PreparedView;
use super::stats::RenderStats;
use super::target::Target;
use super::view_setup::ViewSetup;
use crate::{Layer, Result, Snapshot};

/// Turns each frame of a [`Grass`](crate::Grass) into commands for one player.
///
/// It remembers what that player holds, so the player has to carry out every command, in the order that they were
/// recorded in. To skip a frame, do not record it. After a lost device, make a new recorder and a new player, and carry
/// on with the same grass. Use one recorder for each grass; handing it another starts afresh.
pub struct Recorder {
    device: Device,
    numbers: Numbers,
    /// What it recorded as it was made, until there is a recording to put that in.
    first_commands: Vec<Command>,
    pipelines: Pipelines,
    setups: Vec<ViewSetup>,
    frame: Option<RecordedFrame>,
    counting: Counting,
    /// All but the counts of plants.
    stats: RenderStats,
}

impl Recorder {
    /// A recorder for a player on such a device.
    pub fn new(device: Device, options: &RendererOptions) -> Result<Self> {
        let (mut numbers, mut first) = (Numbers::default(), Recording::default());
        let pipelines =
            Pipelines::new(&mut Gpu::new(&device, &mut numbers, &mut first), limits::fit(options, &device)?);
        Ok(Self {
            device,
            numbers,
            first_commands: first.commands,
            pipelines,
            setups: Vec::new(),
            frame: None,
            counting: Counting::default(),
            stats: RenderStats::default(),
        })
    }

    /// The device that it was made for.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// The options in force, which the device's limits may have lowered.
    pub fn options(&self) -> &RendererOptions {
        &self.pipelines.options
    }

    /// Says why its device or its options do not allow a target, if they do not.
    pub fn check_target(&self, target: &Target) -> Result<()> {
        target.validate(self.options(), &self.device)
    }

    /// Takes on a kind of pass, for [`Self::record_draws`].
    pub fn add_target(&mut self, target: Target) -> Result<TargetId> {
        self.check_target(&target)?;
        self.pipelines.targets.push(target);
        Ok(TargetId(self.pipelines.targets.len() - 1))
    }

    /// The shadows, occluders and light of the view with this index in the [`Frame`](crate::Frame).
    pub fn view_setup(&mut self, view: usize) -> &mut ViewSetup {
        self.setups.resize_with(self.setups.len().max(view + 1), ViewSetup::default);
        &mut self.setups[view]
    }

    /// Records all that comes before the draws: uploads, the interaction maps, and the culling of every view.
    ///
    /// Snapshots may be skipped, and the first may be of any frame. Motion vectors lead back to the last one that was
    /// recorded. A frame that needs no new buffer or texture allocates nothing.
    pub fn record(&mut self, snapshot: &Snapshot, recording: &mut Recording) {
        let _span = tracing::info_span!("record").entered();
        self.setups.resize_with(self.setups.len().max(snapshot.draw_lists().len()), ViewSetup::default);
        recording.commands.append(&mut self.first_commands);
        let gpu = &mut Gpu::new(&self.device, &mut self.numbers, recording);
        let frame = RecordedFrame::following(&mut self.frame, gpu, snapshot);
        self.stats = frame.record(gpu, &mut self.pipelines, &mut self.counting, snapshot, &self.setups);
        gpu.free_dropped();

        let RenderStats { blades_drawn, vertices, uploaded_blade_bytes, pool_bytes, .. } = self.stats();
        tracing::debug!(target: "sward::counters", blades_drawn, vertices, uploaded_blade_bytes, pool_bytes);
    }

    /// Records the culling of a view whose occluders are [`late`](super::OccludersOf::late), to play once they have been
    /// drawn. For any other view there is none. The counts in [`Self::stats`] are then a frame older.
    pub fn record_late_culling(&self, view: usize, recording: &mut Recording) {
        if let Some(frame) = &self.frame {
            frame.cull(&mut recording.commands, Some(view));
        }
    }

    /// Records the draws of one view, to play in a pass like that target. Each pipeline is made before its first draw.
    ///
    /// A view that was not in the last frame has none. Those of vertex lighting come with their own pass.
    pub fn record_draws(&mut self, view: usize, id: TargetId, recording: &mut Recording) {
        let Pipelines { targets, draws: pipelines, options, .. } = &mut self.pipelines;
        let (Some(target), Some(frame)) = (targets.get(id.0), &self.frame) else { return };
        let Some(view) = frame.views.get(view) else { return };
        let gpu = &mut Gpu::new(&self.device, &mut self.numbers, recording);
        // Some APIs can make nothing while a pass is open.
        for (kind, _) in view.draws(&frame.batch_sets, *target, options) {
            pipelines.get(gpu, (id, target), kind, options);
        }
        let own_pass = view.lit_vertices.as_ref().filter(|_| target.lights_vertices());
        if let Some(lit) = own_pass {
            // Most of it is never written or read, so it is not cleared.
            gpu.push(Command::BeginPass { texture: lit.array.id(), layer: 0, clears: false });
        }
        for (kind, call) in view.draws(&frame.batch_sets, *target, options) {
            let pipeline = pipelines.get(gpu, (id, target), kind, options);
            gpu.push(Command::Draw { pipeline, call });
        }
        if own_pass.is_some() {
            gpu.push(Command::EndPass);
        }
    }

    /// The kind that a pipeline draws, if it was made for a target.
    pub fn kind_of(&self, pipeline: PipelineId) -> Option<DrawKind> {
        self.pipelines.draws.kind_of(pipeline)
    }

    /// A view's draws, for a host that keeps its own pipelines or materials, by their kind. The target need not have
    /// been added.
    pub fn draws(&self, view: usize, target: Target) -> impl Iterator<Item = (DrawKind, DrawCall)> {
        let found = self.frame.as_ref().zip(self.view(view));
        found.into_iter().flat_map(move |(frame, view)| view.draws(&frame.batch_sets, target, self.options()))
    }

    /// The kinds of plant that a recorded view can draw into such a target, whether or not they are in view. One may
    /// come more than once.
    pub fn draw_kinds(&self, view: usize, target: Target) -> impl Iterator<Item = DrawKind> {
        self.view(view).into_iter().flat_map(move |view| view.kinds(target, self.options()))
    }

    /// The kinds that a world will draw into such a target, with the view setups so far, and before any frame of it has
    /// been recorded. One may come more than once.
    pub fn upcoming_kinds(&self, snapshot: &Snapshot, target: Target) -> Vec<DrawKind> {
        let plain = [ViewSetup::default()];
        let mut kinds = Vec::new();
        for setup in if self.setups.is_empty() { &plain[..] } else { &self.setups } {
            let toon = setup.look_or(snapshot.look()).toon;
            let keys = snapshot.upcoming_layers().flat_map(|layer| draw_keys(layer, setup, toon));
            kinds.extend(keys.filter_map(|key| key.drawn_in(&target, self.options())).map(DrawKind));
        }
        kinds
    }

    /// Bakes all that this world needs, and records the making of its pipelines for the targets and view setups so far.
    /// No later frame then stalls for them. Call it on a loading screen, and again after adding a layer or a target.
    pub fn warm_up(&mut self, snapshot: &Snapshot, recording: &mut Recording) {
        self.warm_up_frame(snapshot, recording);
        for (index, target) in self.pipelines.targets.iter().enumerate() {
            for kind in self.upcoming_kinds(snapshot, *target) {
                let gpu = &mut Gpu::new(&self.device, &mut self.numbers, recording);
                self.pipelines.draws.get(gpu, (TargetId(index), target), kind, &self.pipelines.options);
            }
        }
    }

    /// The part of that which [`Self::record`] needs, for a host that keeps its own pipelines for draws. Its commands
    /// only make things.
    pub fn warm_up_frame(&mut self, snapshot: &Snapshot, recording: &mut Recording) {
        recording.commands.append(&mut self.first_commands);
        let gpu = &mut Gpu::new(&self.device, &mut self.numbers, recording);
        let mirror = &mut RecordedFrame::following(&mut self.frame, gpu, snapshot).mirror;
        mirror.ensure_maps(gpu, &mut self.pipelines, snapshot);
        for setup in self.setups.iter().chain([&ViewSetup::default()]) {
            for layer in every_layer(snapshot) {
                self.pipelines.warm_up_culling(gpu, LayerFeatures::of(layer), setup);
            }
        }
        for mesh in every_layer(snapshot).flat_map(Layer::meshes) {
            mirror.meshes.warm_up(mesh);
        }
    }

    /// Whether recording this snapshot, for views with these setups, would bake nothing and make no pipeline.
    pub fn is_warm<'a>(&self, snapshot: &Snapshot, setups: impl IntoIterator<Item = &'a ViewSetup>) -> bool {
        let Some(RecordedFrame { mirror, .. }) = &self.frame else { return false };
        let is_setup_warm = |setup: &ViewSetup| {
            every_layer(snapshot).all(|layer| self.pipelines.is_culling_warm(LayerFeatures::of(layer), setup))
        };
        mirror.grass == snapshot.grass_id()
            && (!self.options().bending || mirror.maps.is_some())
            && is_setup_warm(&ViewSetup::default())
            && setups.into_iter().all(is_setup_warm)
            && every_layer(snapshot).flat_map(Layer::meshes).all(|mesh| mirror.meshes.is_warm(mesh))
    }

    /// Makes the next frame upload everything afresh. Call it if commands were played but the GPU never got them, as
    /// when a command buffer is thrown away. Pipelines are kept.
    pub fn forget_uploads(&mut self) {
        self.frame = None;
    }

    /// The far field of a recorded view, for the host's terrain. Ask again in each frame.
    pub fn far_field(&self, view: usize) -> Option<FarField<'_>> {
        self.view(view)?.far_field(&self.frame.as_ref()?.mirror)
    }

    /// The texture whose first layer a view's [vertex lighting](Target::vertex_lighting) draws into. It is `None` unless
    /// the view's setup [asks for that](super::ViewSetupOf::vertex_lighting) and there is compute.
    pub fn lit_vertices(&self, view: usize) -> Option<TextureId> {
        Some(self.view(view)?.lit_vertices.as_ref()?.array.id())
    }

    /// The counters of the last frame.
    pub fn stats(&self) -> RenderStats {
        self.counting.latest().complete(self.stats)
    }

    fn view(&self, view: usize) -> Option<&PreparedView> {
        self.frame.as_ref()?.views.get(view)
    }
}

/// The layers that are shown, and those that are about to be.
fn every_layer(snapshot: &Snapshot) -> impl Iterator<Item = &Layer> {
    snapshot.layers().iter().map(|layer| layer.settings()).chain(snapshot.upcoming_layers())
}

impl std::fmt::Debug for Recorder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recorder")
            .field("options", self.options())
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
