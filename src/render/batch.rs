//! One layer as one view draws it.

use super::draw::Strip;
use super::gpu::{CachedBindGroup, Gpu, create};
use super::mirror::Mirror;
use super::pipelines::Pipelines;
use super::plant::bindings::PoseInputs;
use super::plant::{Bucket, LayerFeatures, LayerUniform, ListedWork};
use super::resident::PAGE_BLADES;
use super::scene::Stand;
use super::visibility::{Culling, WorkList, WorkTexture};
use super::wgpu;
use crate::DrawList;
use crate::snapshot::LayerSnapshot;

/// What a batch reads in a frame, and does not own.
pub(super) struct BatchInputs<'a> {
    pub(super) layer: &'a LayerSnapshot,
    pub(super) list: &'a DrawList,
    pub(super) stand: Stand,
    pub(super) work: &'a WorkList,
    pub(super) mirror: &'a Mirror,
    pub(super) atlas: &'a wgpu::TextureView,
    pub(super) occluders: Option<&'a wgpu::Buffer>,
}

pub(super) struct Batch {
    pub(super) features: LayerFeatures,
    /// `None` without compute.
    pub(super) culling: Option<Culling>,
    /// The groups of the work list that may have plants in each bucket.
    groups: [u32; Bucket::COUNT],
    /// For each bucket; empty before the first frame.
    indices: Vec<wgpu::Buffer>,
    uniform: wgpu::Buffer,
    work: WorkTexture,
    bind_group: CachedBindGroup,
}

impl Batch {
    pub(super) fn new(device: &wgpu::Device, compute: bool) -> Self {
        Self {
            features: LayerFeatures::default(),
            culling: compute.then(|| Culling::new(device)),
            groups: Default::default(),
            indices: Vec::new(),
            uniform: create::uniform::<LayerUniform>(device, "sward layer"),
            work: WorkTexture::new(device, 1),
            bind_group: CachedBindGroup::default(),
        }
    }

    /// The memory that a frame's lists and poses take.
    pub(super) fn bytes(&self) -> usize {
        create::texture_bytes(&self.work.view) + self.culling.as_ref().map_or(0, Culling::bytes)
    }

    /// Leaves it with nothing to draw.
    pub(super) fn clear(&mut self) {
        self.groups = Default::default();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.iter().all(|&groups| groups == 0)
    }

    /// The buckets that it issues a draw for.
    pub(super) fn drawn_buckets(&self) -> impl Iterator<Item = Bucket> + '_ {
        self.features.buckets().filter(|&bucket| self.groups[bucket as usize] > 0)
    }

    /// Without compute, the plants in each bucket that are sent to the vertex shader.
    pub(super) fn listed_plants(&self) -> [u32; Bucket::COUNT] {
        self.groups.map(|groups| groups * PAGE_BLADES)
    }

    /// Uploads the frame's work. Returns the blades that are left out because the list does not fit the device.
    pub(super) fn fill(&mut self, gpu: &mut Gpu<'_>, pipelines: &Pipelines, inputs: &BatchInputs<'_>) -> u32 {
        let work = inputs.work;
        self.set_features(gpu, LayerFeatures::of(inputs.layer.settings()));
        if !self.work.upload(gpu, work) {
            self.clear();
            return work.blades;
        }
        self.groups = work.sections.each_ref().map(|section| section.end - section.start);

        // A head is posed as a plant of its own.
        let most_posed = if self.features.any_heads { work.blades * 2 } else { work.blades };
        let listed = ListedWork {
            first_groups: work.sections.each_ref().map(|section| section.start),
            group_count: work.group_count(),
            capacity: most_posed.min(pipelines.options.most_plants),
        };
        gpu.write(&self.uniform, &LayerUniform::new(inputs.layer, inputs.list, inputs.stand, &listed));

        let maps = inputs.mirror.maps.as_ref();
        let pose_inputs = PoseInputs {
            layer: &self.uniform,
            pool: &inputs.mirror.pool.view,
            work: &self.work.view,
            springs: maps.map_or(&pipelines.blank_springs, |maps| &maps.springs),
            last_springs: maps.map_or(&pipelines.blank_springs, |maps| &maps.last_springs),
        };
        if let (Some(culling), Some(cull_pipelines)) = (&mut self.culling, &pipelines.cull) {
            culling.reserve(gpu, cull_pipelines, listed.group_count, listed.capacity);
            culling.bind(gpu.device, cull_pipelines, pose_inputs, inputs.occluders);
        }
        pipelines.draw_layout.bind(gpu.device, &mut self.bind_group, pose_inputs, inputs.atlas, self.culling.as_ref());
        0
    }

    fn set_features(&mut self, gpu: &mut Gpu<'_>, features: LayerFeatures) {
        if self.features == features && !self.indices.is_empty() {
            return;
        }
        self.features = features;
        let strips = Bucket::ALL.map(|bucket| Strip::of(features, bucket));
        let usage = wgpu::BufferUsages::INDEX;
        self.indices =
            strips.iter().map(|strip| gpu.buffer_of("sward indices", usage, &strip.page_indices())).collect();
        if let Some(culling) = &self.culling {
            culling.set_index_counts(gpu, strips.map(Strip::page_index_count));
        }
    }

    /// Draws one bucket with the pipeline that is set.
    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, bucket: Bucket, plant_group: u32) {
        pass.set_bind_group(plant_group, self.bind_group.get(), &[]);
        pass.set_index_buffer(self.indices[bucket as usize].slice(..), wgpu::IndexFormat::Uint16);
        match &self.culling {
            Some(culling) => culling.draw(pass, bucket),
            None => {
                let indices = Strip::of(self.features, bucket).page_index_count();
                pass.draw_indexed(0..indices, 0, 0..self.groups[bucket as usize]);
            }
        }
    }
}
