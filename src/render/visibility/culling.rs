//! What the compute pass fills for one set of batches, and its dispatches.

use glam::UVec4;

use super::gpu::{CachedBindGroup, Entry, Gpu, Slice, create, wgsl_struct};
use super::pipelines::CullPipelines;
use super::plant::Bucket;
use super::plant::bindings::{self, PoseInputs};
use super::posed::PosedTexture;
use super::resident::PAGE_BLADES;
use super::shaders::{DISPATCH_WIDTH, LANES, PLANT_GROUP, Step};
use super::wgpu::{self, BufferUsages};
use super::work_list::WorkList;

/// The words of marks that one group has for a bucket.
const BUCKET_WORDS: u32 = PAGE_BLADES / u32::BITS;
const _: () = assert!(BUCKET_WORDS == 4, "the shaders hold them in one vector");

wgsl_struct! {
    pub(crate) struct Totals as Totals {
        group_count: u32,
        batch_count: u32,
        first_listing: u32,
        capacity: u32,
    }
}

wgsl_struct! {
    pub(crate) struct Tally as Tally {
        marked: [UVec4; Bucket::COUNT],
        before: UVec4,
    }
}

wgsl_struct! {
    pub(crate) struct Ranges as Ranges {
        first: UVec4,
        count: UVec4,
        instance_plants: UVec4,
        before: UVec4,
        unused: [UVec4; 12],
    }
}

wgsl_struct! {
    pub(crate) struct DrawArguments as DrawArguments {
        index_count: u32,
        instance_count: u32,
        first_index: u32,
        base_vertex: i32,
        first_instance: u32,
    }
}

wgsl_struct! {
    pub(crate) struct Counts as Counts {
        survivors: [u32; Bucket::COUNT],
        pub(crate) plants: UVec4,
        pub(crate) overflow: u32,
        _padding: [u32; 3],
    }
}

/// The bytes of so many of a type.
fn bytes_of<T>(count: u32) -> u64 {
    u64::from(count) * size_of::<T>() as u64
}

/// Its arguments have an entry for posing the whole batch set, and then those of each batch.
pub(crate) struct Culling {
    pub(crate) posed: PosedTexture,
    // These three are apart because wgpu's GL backend puts only one kind of barrier after a buffer's last write.
    pub(crate) counts: wgpu::Buffer,
    ranges: wgpu::Buffer,
    arguments: wgpu::Buffer,
    totals: wgpu::Buffer,
    tallies: wgpu::Buffer,
    survivors: wgpu::Buffer,
    bind_groups: [CachedBindGroup; Step::ALL.len()],
    group_count: u32,
}

impl Culling {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let storage = BufferUsages::STORAGE;
        Self {
            posed: PosedTexture::new(device),
            counts: create::buffer_for::<Counts>(device, "sward counts", storage | BufferUsages::COPY_SRC),
            ranges: create::buffer_for::<Ranges>(device, "sward ranges", storage | BufferUsages::UNIFORM),
            arguments: create::buffer_for::<DrawArguments>(device, "sward draws", storage | BufferUsages::INDIRECT),
            totals: create::uniform::<Totals>(device, "sward totals"),
            tallies: create::buffer_for::<Tally>(device, "sward tallies", storage),
            survivors: create::buffer_for::<u32>(device, "sward survivors", storage),
            bind_groups: Default::default(),
            group_count: 0,
        }
    }

    /// The memory that grows with the plants.
    pub(crate) fn bytes(&self) -> usize {
        (self.tallies.size() + self.survivors.size()) as usize + create::texture_bytes(&self.posed.view)
    }

    /// Reserves memory for a work list, of which at most `listed` plants can be posed.
    ///
    /// There is room for all of those, though few survive. The CPU hears how many do only some frames late.
    pub(crate) fn reserve(&mut self, gpu: &mut Gpu<'_>, pipelines: &CullPipelines, work: &WorkList, listed: u32) {
        let capacity = self.posed.grow(gpu, &pipelines.options, listed);
        let batch_count = work.batch_count();
        self.group_count = work.group_count();

        let runs = self.group_count.div_ceil(LANES);

        let device = gpu.device;
        if self.survivors.size() != bytes_of::<u32>(capacity) {
            self.survivors =
                create::buffer(device, "sward survivors", bytes_of::<u32>(capacity), BufferUsages::STORAGE);
        }
        create::grow(device, &mut self.tallies, "sward tallies", bytes_of::<Tally>(self.group_count));
        create::grow(device, &mut self.counts, "sward counts", bytes_of::<Counts>(batch_count + runs));
        create::grow(device, &mut self.ranges, "sward ranges", bytes_of::<Ranges>(batch_count));
        let draws = batch_count * Bucket::COUNT as u32;
        create::grow(device, &mut self.arguments, "sward draws", bytes_of::<DrawArguments>(draws + 1));

        let totals =
            Totals { group_count: self.group_count, batch_count, first_listing: work.first_listing(), capacity };
        gpu.write(&self.totals, &totals);
    }

    /// The slots of one batch's plants.
    pub(crate) fn ranges_of(&self, batch: u32) -> Slice<'_> {
        Slice::of::<Ranges>(&self.ranges, bytes_of::<Ranges>(batch))
    }

    pub(crate) fn bind(
        &mut self,
        device: &wgpu::Device,
        pipelines: &CullPipelines,
        inputs: PoseInputs<'_>,
        occluders: Option<&wgpu::Buffer>,
    ) {
        let batches = bindings::BATCHES.to(inputs.batches);
        let pool = bindings::POOL.to(inputs.pool);
        let work = bindings::WORK.to(inputs.work);
        let springs = bindings::SPRINGS.to(inputs.springs);
        let last_springs = bindings::LAST_SPRINGS.to(inputs.last_springs);
        let occluders = bindings::OCCLUDERS.to(occluders.unwrap_or(&pipelines.blank_occluders));
        let totals = bindings::TOTALS.to(&self.totals);
        let tallies = bindings::TALLIES.to(&self.tallies);
        let ranges = bindings::RANGES.to(&self.ranges);
        let arguments = bindings::ARGUMENTS.to(&self.arguments);
        let counts = bindings::COUNTS.to(&self.counts);
        let survivors = bindings::SURVIVORS.to(&self.survivors);
        let posed = bindings::POSED.to(&self.posed.view);

        let mut bind = |step: Step, entries: &[Entry<'_>]| {
            self.bind_groups[step as usize].update(device, pipelines.layout(step), entries);
        };
        bind(Step::Mark, &[totals, batches, pool, work, tallies, occluders, counts]);
        bind(Step::AddUp, &[totals, work, tallies, ranges, arguments, counts]);
        bind(Step::List, &[totals, work, tallies, ranges, survivors]);
        bind(Step::Place, &[totals, batches, pool, work, springs, last_springs, survivors, posed, ranges]);
    }

    /// Zeroes the sums that marking adds to.
    pub(crate) fn clear_counts(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.counts, 0, None);
    }

    pub(crate) fn dispatch(&self, pass: &mut wgpu::ComputePass<'_>, step: Step, pipeline: &wgpu::ComputePipeline) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(PLANT_GROUP, self.bind_groups[step as usize].get(), &[]);
        let mut with_workgroups =
            |count: u32| pass.dispatch_workgroups(count.min(DISPATCH_WIDTH), count.div_ceil(DISPATCH_WIDTH), 1);
        let words = self.group_count * Bucket::COUNT as u32 * BUCKET_WORDS;
        match step {
            Step::Mark => with_workgroups(self.group_count),
            Step::AddUp => with_workgroups(self.group_count.div_ceil(LANES) + 1),
            Step::List => with_workgroups(words.div_ceil(LANES)),
            Step::Place => pass.dispatch_workgroups_indirect(&self.arguments, 0),
        }
    }

    /// Draws the survivors in one bucket of a batch, with the pipeline and the indices that are set.
    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, batch: u32, bucket: Bucket) {
        let draw = batch * Bucket::COUNT as u32 + bucket as u32;
        pass.draw_indexed_indirect(&self.arguments, bytes_of::<DrawArguments>(draw + 1));
    }
}
