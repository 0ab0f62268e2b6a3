//! What the compute pass fills for one set of batches, and its dispatches.

use glam::{UVec2, UVec4};

use super::command::{BindGroupId, BufferId, BufferUsage, Command, PipelineId, Workgroups};
use super::gpu::{Buffer, CachedBindGroup, Entry, Gpu, Slice, wgsl_struct};
use super::pipelines::{CullPipelines, LAYOUTS};
use super::plant::Bucket;
use super::plant::bindings::{self, PoseInputs};
use super::posed::PosedTexture;
use super::resident::PAGE_BLADES;
use super::shaders::{DISPATCH_WIDTH, LANES, PLANT_GROUP, SCENE_GROUP, Step};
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
    pub(crate) counts: Buffer,
    ranges: Buffer,
    arguments: Buffer,
    totals: Buffer,
    tallies: Buffer,
    survivors: Buffer,
    bind_groups: [CachedBindGroup; Step::ALL.len()],
    group_count: u32,
    batch_count: u32,
    /// The slots for posed plants. For material functions, one with the ranges of each batch follows them.
    pub(crate) capacity: u32,
}

impl Culling {
    pub(crate) fn new(gpu: &mut Gpu<'_>) -> Self {
        let storage = BufferUsage::STORAGE;
        Self {
            posed: PosedTexture::new(gpu),
            counts: gpu.buffer_for::<Counts>("sward counts", storage | BufferUsage::COPIED),
            ranges: gpu.buffer_for::<Ranges>("sward ranges", storage | BufferUsage::UNIFORM),
            arguments: gpu.buffer_for::<DrawArguments>("sward draws", storage | BufferUsage::INDIRECT),
            totals: gpu.buffer_for::<Totals>("sward totals", BufferUsage::UNIFORM),
            tallies: gpu.buffer_for::<Tally>("sward tallies", storage),
            survivors: gpu.buffer_for::<u32>("sward survivors", storage),
            bind_groups: Default::default(),
            group_count: 0,
            batch_count: 0,
            capacity: 0,
        }
    }

    /// The memory that grows with the plants.
    pub(crate) fn bytes(&self) -> usize {
        (self.tallies.size + self.survivors.size) as usize + self.posed.texture.bytes()
    }

    /// Reserves memory for a work list, of which at most `listed` plants can be posed.
    ///
    /// There is room for all of those, though few survive. The CPU hears how many do only some frames late.
    pub(crate) fn reserve(&mut self, gpu: &mut Gpu<'_>, pipelines: &CullPipelines, work: &WorkList, listed: u32) {
        let batch_count = work.batch_count();
        let published = if pipelines.options.material_functions { batch_count.next_multiple_of(LANES) } else { 0 };
        let capacity = self.posed.grow(gpu, &pipelines.options, listed.saturating_add(published)) - published;
        self.capacity = capacity;
        self.batch_count = batch_count;
        self.group_count = work.group_count();

        let runs = self.group_count.div_ceil(LANES);

        if self.survivors.size != bytes_of::<u32>(capacity) {
            self.survivors = gpu.buffer("sward survivors", bytes_of::<u32>(capacity), BufferUsage::STORAGE);
        }
        gpu.grow(&mut self.tallies, bytes_of::<Tally>(self.group_count));
        let old_counts = self.counts.id();
        gpu.grow(&mut self.counts, bytes_of::<Counts>(batch_count + runs));
        if self.counts.id() != old_counts {
            // Those of a view that culls late are read back before they are first counted.
            gpu.push(self.clear_counts());
        }
        gpu.grow(&mut self.ranges, bytes_of::<Ranges>(batch_count));
        let draws = batch_count * Bucket::COUNT as u32;
        gpu.grow(&mut self.arguments, bytes_of::<DrawArguments>(draws + 1));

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
        gpu: &mut Gpu<'_>,
        pipelines: &CullPipelines,
        inputs: PoseInputs<'_>,
        occluders: Option<&Buffer>,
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
        let posed = bindings::POSED.to(&self.posed.texture);

        let mut bind = |step: Step, entries: &[Entry<'_>]| {
            self.bind_groups[step as usize].update(gpu, &LAYOUTS[step as usize], entries);
        };
        bind(Step::Mark, &[totals, batches, pool, work, tallies, occluders, counts]);
        bind(Step::AddUp, &[totals, work, tallies, ranges, arguments, counts]);
        bind(Step::List, &[totals, work, tallies, ranges, survivors]);
        bind(Step::Place, &[totals, batches, pool, work, springs, last_springs, survivors, posed, ranges]);
        if Step::Publish.is_taken(&pipelines.options) {
            bind(Step::Publish, &[totals, posed, ranges]);
        }
    }

    /// Zeroes the sums that marking adds to.
    pub(crate) fn clear_counts(&self) -> Command {
        Command::ClearBuffer(self.counts.id())
    }

    pub(crate) fn dispatch(&self, step: Step, pipeline: PipelineId, scene: BindGroupId) -> Command {
        let direct =
            |count: u32| Workgroups::Direct(UVec2::new(count.min(DISPATCH_WIDTH), count.div_ceil(DISPATCH_WIDTH)));
        let words = self.group_count * Bucket::COUNT as u32 * BUCKET_WORDS;
        let workgroups = match step {
            Step::Mark => direct(self.group_count),
            Step::AddUp => direct(self.group_count.div_ceil(LANES) + 1),
            Step::List => direct(words.div_ceil(LANES)),
            Step::Place => Workgroups::Indirect(self.arguments.id()),
            Step::Publish => direct(self.batch_count.div_ceil(LANES)),
        };
        let bind_groups = [Some((SCENE_GROUP, scene)), self.bind_groups[step as usize].at(PLANT_GROUP)];
        Command::Dispatch { pipeline, bind_groups, workgroups }
    }

    /// Where the arguments are that draw the survivors in one bucket of a batch.
    pub(crate) fn arguments_of(&self, batch: u32, bucket: Bucket) -> (BufferId, u64) {
        let draw = batch * Bucket::COUNT as u32 + bucket as u32;
        (self.arguments.id(), bytes_of::<DrawArguments>(draw + 1))
    }
}
