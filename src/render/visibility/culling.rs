//! What the compute pass fills for one layer of one view, and its dispatches.

use std::mem::offset_of;

use bytemuck::Zeroable;
use glam::{UVec3, UVec4};

use super::gpu::{CachedBindGroup, Entry, Gpu, create, wgsl_twin};
use super::pipelines::CullPipelines;
use super::plant::Bucket;
use super::plant::bindings::{self, PoseInputs};
use super::posed::{POSED_ROW, posed_texels, posed_texture};
use super::resident::PAGE_BLADES;
use super::shaders::{DISPATCH_WIDTH, PLANT_GROUP, Step};
use super::wgpu::{self, BufferUsages};

/// The words of marks in one group's tally. Listing takes a lane for each.
const GROUP_WORDS: u32 = Bucket::COUNT as u32 * PAGE_BLADES / u32::BITS;

wgsl_twin! {
    pub(crate) struct Tally as Tally {
        marked: [UVec4; Bucket::COUNT],
        first: UVec4,
    }
}

wgsl_twin! {
    pub(crate) struct Ranges as Ranges {
        first: UVec4,
        count: UVec4,
    }
}

wgsl_twin! {
    struct DrawArguments as DrawArguments {
        index_count: u32,
        instance_count: u32,
        first_index: u32,
        base_vertex: i32,
        first_instance: u32,
    }
}

wgsl_twin! {
    pub(crate) struct IndirectArguments as IndirectArguments {
        draws: [DrawArguments; Bucket::COUNT],
        dispatch: UVec3,
        _padding: u32,
    }
}

wgsl_twin! {
    pub(crate) struct Counts as Counts {
        pub(crate) plants: UVec4,
        pub(crate) overflow: u32,
        _padding: [u32; 3],
    }
}

pub(crate) struct Culling {
    pub(crate) posed: wgpu::TextureView,
    // These three are apart because wgpu's GL backend puts only one kind of barrier after a buffer's last write.
    pub(crate) ranges: wgpu::Buffer,
    pub(crate) counts: wgpu::Buffer,
    arguments: wgpu::Buffer,
    tallies: wgpu::Buffer,
    survivors: wgpu::Buffer,
    bind_groups: [CachedBindGroup; Step::ALL.len()],
    group_count: u32,
}

impl Culling {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let storage = BufferUsages::STORAGE;
        Self {
            posed: posed_texture(device, [1, 1]),
            ranges: create::buffer_for::<Ranges>(device, "sward ranges", storage | BufferUsages::UNIFORM),
            counts: create::buffer_for::<Counts>(device, "sward counts", storage | BufferUsages::COPY_SRC),
            arguments: create::buffer_for::<IndirectArguments>(device, "sward draws", storage | BufferUsages::INDIRECT),
            tallies: create::buffer_for::<Tally>(device, "sward tallies", storage),
            survivors: create::buffer_for::<u32>(device, "sward survivors", storage),
            bind_groups: Default::default(),
            group_count: 0,
        }
    }

    /// The memory that grows with the plants.
    pub(crate) fn bytes(&self) -> usize {
        (self.tallies.size() + self.survivors.size()) as usize + create::texture_bytes(&self.posed)
    }

    /// Sets the indices in one instance of each bucket's draw. The GPU fills in the rest.
    pub(crate) fn set_index_counts(&self, gpu: &mut Gpu<'_>, counts: [u32; Bucket::COUNT]) {
        gpu.write(&self.arguments, &counts.map(|index_count| DrawArguments { index_count, ..Zeroable::zeroed() }));
    }

    /// Makes room for so many groups, and for `capacity` plants that survive.
    pub(crate) fn reserve(&mut self, gpu: &Gpu<'_>, pipelines: &CullPipelines, group_count: u32, capacity: u32) {
        self.group_count = group_count;
        let tally_bytes = u64::from(group_count) * size_of::<Tally>() as u64;
        create::grow(gpu.device, &mut self.tallies, "sward tallies", tally_bytes);
        let survivor_bytes = u64::from(capacity) * size_of::<u32>() as u64;
        create::grow(gpu.device, &mut self.survivors, "sward survivors", survivor_bytes);

        let width = POSED_ROW * posed_texels(&pipelines.options);
        let rows = capacity.div_ceil(POSED_ROW);
        if self.posed.texture().width() < width || self.posed.texture().height() < rows {
            // A sixteenth to spare keeps it from being made again at every step of the camera.
            self.posed = posed_texture(gpu.device, [width, (rows + rows / 16).min(gpu.most_texels())]);
        }
    }

    pub(crate) fn bind(
        &mut self,
        device: &wgpu::Device,
        pipelines: &CullPipelines,
        inputs: PoseInputs<'_>,
        occluders: Option<&wgpu::Buffer>,
    ) {
        let layer = bindings::LAYER.to(inputs.layer);
        let pool = bindings::POOL.to(inputs.pool);
        let work = bindings::WORK.to(inputs.work);
        let springs = bindings::SPRINGS.to(inputs.springs);
        let last_springs = bindings::LAST_SPRINGS.to(inputs.last_springs);
        let occluders = bindings::OCCLUDERS.to(occluders.unwrap_or(&pipelines.blank_occluders));
        let tallies = bindings::TALLIES.to(&self.tallies);
        let ranges = bindings::RANGES.to(&self.ranges);
        let arguments = bindings::ARGUMENTS.to(&self.arguments);
        let counts = bindings::COUNTS.to(&self.counts);
        let survivors = bindings::SURVIVORS.to(&self.survivors);
        let posed = bindings::POSED.to(&self.posed);

        let mut bind = |step: Step, entries: &[Entry<'_>]| {
            self.bind_groups[step as usize].update(device, pipelines.layout(step), entries);
        };
        bind(Step::Mark, &[layer, pool, work, tallies, occluders]);
        bind(Step::AddUp, &[layer, tallies, ranges, arguments, counts]);
        bind(Step::List, &[layer, tallies, survivors]);
        bind(Step::Place, &[layer, pool, work, springs, last_springs, survivors, posed, ranges]);
    }

    pub(crate) fn dispatch(&self, pass: &mut wgpu::ComputePass<'_>, step: Step, pipeline: &wgpu::ComputePipeline) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(PLANT_GROUP, self.bind_groups[step as usize].get(), &[]);
        let mut in_rows = |count: u32| {
            pass.dispatch_workgroups(count.min(DISPATCH_WIDTH), count.div_ceil(DISPATCH_WIDTH), 1);
        };
        match step {
            Step::Mark => in_rows(self.group_count),
            Step::AddUp => in_rows(1),
            Step::List => in_rows(self.group_count.div_ceil(PAGE_BLADES / GROUP_WORDS)),
            Step::Place => {
                pass.dispatch_workgroups_indirect(&self.arguments, offset_of!(IndirectArguments, dispatch) as u64);
            }
        }
    }

    /// Draws the survivors in a bucket, with the pipeline and the indices that are set.
    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, bucket: Bucket) {
        let offset = offset_of!(IndirectArguments, draws) + bucket as usize * size_of::<DrawArguments>();
        pass.draw_indexed_indirect(&self.arguments, offset as u64);
    }
}
