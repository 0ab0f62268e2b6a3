//! The batches that are culled and posed together, in one dispatch for each step.

use super::command::{BindGroupId, BufferUsage, Command, PipelineId};
use super::gpu::{Buffer, Gpu};
use super::mirror::Mirror;
use super::pipelines::Pipelines;
use super::plant::LayerUniform;
use super::plant::bindings::PoseInputs;
use super::visibility::shaders::LANES;
use super::visibility::{BatchSettings, CullKey, Culling, Drawn, Listed, Step};
use super::visibility::{WorkList, WorkSource, WorkTexture};

/// What its batches have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BatchSetKey {
    /// The index of the view whose scene they are posed in.
    pub(super) reference_view: usize,
    pub(super) cull: CullKey,
}

/// What a batch set takes from its reference view.
pub(super) struct ReferenceView<'a> {
    pub(super) scene: Option<BindGroupId>,
    pub(super) occluders: Option<&'a Buffer>,
}

pub(super) struct BatchSet {
    pub(super) key: BatchSetKey,
    /// `None` without compute.
    pub(super) culling: Option<Culling>,
    /// Whether its work is on the GPU. It is not if there is none, or too much for the device.
    pub(super) is_ready: bool,
    work: WorkList,
    work_texture: WorkTexture,
    /// For each batch in the work list, and then for each that draws the plants of one of those.
    settings: Vec<BatchSettings>,
    settings_buffer: Buffer,
    /// The most slots that its batches can fill with poses. Each batch takes whole workgroups.
    most_posed: u32,
    /// This frame's scene, and the pipeline of each step that is taken.
    plan: Option<(BindGroupId, [Option<PipelineId>; Step::ALL.len()])>,
}

impl BatchSet {
    pub(super) fn new(gpu: &mut Gpu<'_>, key: BatchSetKey, compute: bool) -> Self {
        let mut usage = BufferUsage::UNIFORM;
        usage.set(BufferUsage::STORAGE, compute);
        Self {
            key,
            culling: compute.then(|| Culling::new(gpu)),
            is_ready: false,
            work: WorkList::default(),
            work_texture: WorkTexture::new(gpu, 1),
            settings: Vec::new(),
            settings_buffer: gpu.buffer_for::<BatchSettings>("sward batches", usage),
            most_posed: 0,
            plan: None,
        }
    }

    /// The memory that a frame's lists and poses take.
    pub(super) fn bytes(&self) -> usize {
        self.work_texture.texture.bytes() + self.culling.as_ref().map_or(0, Culling::bytes)
    }

    /// Empties it, for a new frame.
    pub(super) fn clear(&mut self) {
        self.work.clear();
        self.settings.clear();
        self.most_posed = 0;
        self.is_ready = false;
        self.plan = None;
    }

    /// The batches that have work of their own.
    pub(super) fn batch_count(&self) -> u32 {
        self.work.batch_count()
    }

    /// Adds a batch. Returns its place, and its part of the work list.
    pub(super) fn add(&mut self, source: &WorkSource<'_>, drawn: Drawn, mut settings: BatchSettings) -> (u32, Listed) {
        let listed = self.work.add(source, drawn, self.culling.is_some());
        settings.layer.first_groups = listed.sections.each_ref().map(|section| section.start).into();
        // A head is posed as a plant of its own, and so is each of the two levels that a mesh may be between.
        let features = self.key.cull.features;
        let poses = if features.any_heads() || features.is_mesh { 2 } else { 1 };
        let slots = listed.blades.saturating_mul(poses).min(drawn.most_plants).next_multiple_of(LANES);
        self.most_posed = self.most_posed.saturating_add(slots);
        let plants = self.settings.len() as u32;
        (self.add_settings(settings, plants), listed)
    }

    /// Adds the settings of a batch that draws the `plants` at another's place, after all that have work. Returns their
    /// own place.
    pub(super) fn add_settings(&mut self, mut settings: BatchSettings, plants: u32) -> u32 {
        settings.layer.ranges_slot = plants;
        self.settings.push(settings);
        self.settings.len() as u32 - 1
    }

    /// The layer in the settings at this place.
    pub(super) fn layer_mut(&mut self, settings: u32) -> &mut LayerUniform {
        &mut self.settings[settings as usize].layer
    }

    /// Uploads the frame's work. Returns the blades that are left out because the list does not fit the device.
    pub(super) fn upload(&mut self, gpu: &mut Gpu<'_>, pipelines: &Pipelines) -> usize {
        self.is_ready = self.work_texture.upload(gpu, &mut self.work);
        if !self.is_ready {
            return self.work.blades as usize;
        }
        if let (Some(culling), Some(cull_pipelines)) = (&mut self.culling, &pipelines.cull) {
            culling.reserve(gpu, cull_pipelines, &self.work, self.most_posed);
            for settings in &mut self.settings {
                settings.layer.column_bits = culling.posed.row.ilog2();
                settings.layer.ranges_slot += culling.capacity;
            }
        }
        gpu.grow(&mut self.settings_buffer, size_of_val(&*self.settings) as u64);
        gpu.write_slice(&self.settings_buffer, 0, &self.settings);
        0
    }

    pub(super) fn pose_inputs<'a>(&'a self, mirror: &'a Mirror, pipelines: &'a Pipelines) -> PoseInputs<'a> {
        let maps = mirror.maps.as_ref();
        PoseInputs {
            batches: &self.settings_buffer,
            pool: &mirror.pool.texture,
            work: &self.work_texture.texture,
            springs: maps.map_or(&pipelines.blank_springs, |maps| &maps.springs),
            last_springs: maps.map_or(&pipelines.blank_springs, |maps| &maps.last_springs),
        }
    }

    /// Makes it ready to [`cull`], if it has work and there is compute.
    pub(super) fn plan(
        &mut self,
        gpu: &mut Gpu<'_>,
        mirror: &Mirror,
        pipelines: &mut Pipelines,
        reference_view: &ReferenceView<'_>,
    ) {
        let Some(cull_pipelines) = pipelines.cull.as_mut().filter(|_| self.is_ready) else { return };
        let steps = Step::ALL.map(|step| cull_pipelines.get(gpu, step, self.key.cull));
        self.plan = reference_view.scene.map(|scene| (scene, steps));

        let mut culling = self.culling.take();
        if let (Some(culling), Some(cull_pipelines)) = (&mut culling, &pipelines.cull) {
            culling.bind(gpu, cull_pipelines, self.pose_inputs(mirror, pipelines), reference_view.occluders);
        }
        self.culling = culling;
    }

    /// The dispatches in this frame.
    pub(super) fn dispatches(&self) -> usize {
        self.plan.as_ref().map_or(0, |(_, steps)| steps.iter().flatten().count())
    }
}

/// Records the compute pass of these batch sets.
pub(super) fn cull<'a>(commands: &mut Vec<Command>, batch_sets: impl Iterator<Item = &'a BatchSet> + Clone) {
    let planned = batch_sets.filter_map(|set| set.culling.as_ref().zip(set.plan.as_ref()));
    commands.extend(planned.clone().map(|(culling, _)| culling.clear_counts()));
    // Each step is done for all batch sets before the next, so that they can run side by side.
    for step in Step::ALL {
        for (culling, (scene, pipelines)) in planned.clone() {
            commands.extend(pipelines[step as usize].map(|pipeline| culling.dispatch(step, pipeline, *scene)));
        }
    }
}
