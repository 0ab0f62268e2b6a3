//! One layer as one view draws it.

use wgpu::BufferUsages;

use super::bindings::{Bindings, Resource};
use super::gpu::{self, Gpu};
use super::layer_uniform::LayerUniform;
use super::pipelines::Pipelines;
use super::pool::PAGE_BLADES;
use super::strip::{BUCKETS, Habit};
use super::variants::DrawKey;
use super::work_list::{WORK_WIDTH, WorkList};

/// Dispatches are laid out in rows of this many groups, to stay under the limit on one dimension.
pub(super) const DISPATCH_WIDTH: u32 = 32_768;
/// The posed plants in a row of their texture. A buffer would do as well on a GPU, but not every device lets
/// a vertex read one, and a software rasteriser reads it far more slowly.
pub(super) const POSED_ROW: u32 = 512;
/// The sizes and offsets of `Tally` and `Draws` in `cull.wgsl`.
const TALLY_BYTES: u64 = 80;
pub(super) const COUNTS: std::ops::Range<u64> = 16..48;
const ARGUMENTS: u64 = 48;
const ARGUMENT_BYTES: u64 = 20;
const DISPATCH: u64 = ARGUMENTS + ARGUMENT_BYTES * BUCKETS as u64;
pub(super) const STAGES: usize = 4;

/// What a batch reads that it does not own.
pub(super) struct Inputs<'a> {
    pub(super) pool: &'a wgpu::TextureView,
    pub(super) bend_maps: [&'a wgpu::TextureView; 2],
    pub(super) atlas: &'a wgpu::TextureView,
    pub(super) occluders: Option<&'a wgpu::Buffer>,
}

/// What the compute pass fills.
pub(super) struct Culled {
    tallies: wgpu::Buffer,
    pub(super) draws: wgpu::Buffer,
    survivors: wgpu::Buffer,
    posed: wgpu::TextureView,
    /// For culling and for posing.
    bindings: [Bindings; 2],
}

pub(super) struct Batch {
    pub(super) habit: Habit,
    /// Each bucket's groups. With compute, all are in the first.
    pub(super) groups: [u32; BUCKETS],
    pub(super) culled: Option<Culled>,
    /// For each bucket, once it has been filled.
    indices: Vec<wgpu::Buffer>,
    uniform: wgpu::Buffer,
    work: wgpu::TextureView,
    bindings: Bindings,
}

fn work_texture(device: &wgpu::Device, rows: u32) -> wgpu::TextureView {
    gpu::texture(device, &gpu::descriptor("sward work", [WORK_WIDTH, rows], wgpu::TextureFormat::Rgba32Uint))
}

fn posed_texture(device: &wgpu::Device, size: [u32; 2]) -> wgpu::TextureView {
    let usage = wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::TEXTURE_BINDING;
    gpu::texture(
        device,
        &wgpu::TextureDescriptor { usage, ..gpu::descriptor("sward posed", size, wgpu::TextureFormat::Rgba32Uint) },
    )
}

impl Batch {
    pub(super) fn new(device: &wgpu::Device, compute: bool) -> Self {
        let indirect = BufferUsages::STORAGE | BufferUsages::UNIFORM | BufferUsages::INDIRECT | BufferUsages::COPY_SRC;
        Self {
            habit: Habit::default(),
            groups: [0; BUCKETS],
            culled: compute.then(|| Culled {
                tallies: gpu::buffer(device, "sward tallies", TALLY_BYTES, BufferUsages::STORAGE),
                draws: gpu::buffer(device, "sward draws", DISPATCH + 16, indirect),
                survivors: gpu::buffer(device, "sward survivors", 4, BufferUsages::STORAGE),
                posed: posed_texture(device, [1, 1]),
                bindings: Default::default(),
            }),
            indices: Vec::new(),
            uniform: gpu::uniform::<LayerUniform>(device, "sward layer"),
            work: work_texture(device, 1),
            bindings: Bindings::default(),
        }
    }

    /// The memory that a frame's lists and poses take.
    pub(super) fn bytes(&self) -> usize {
        let bytes_of =
            |view: &wgpu::TextureView| view.texture().width() as usize * view.texture().height() as usize * 16;
        bytes_of(&self.work)
            + self.culled.as_ref().map_or(0, |culled| {
                (culled.tallies.size() + culled.survivors.size()) as usize + bytes_of(&culled.posed)
            })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups == [0; BUCKETS]
    }

    /// The buckets that it issues a draw for.
    pub(super) fn drawn_buckets(&self) -> impl Iterator<Item = usize> + '_ {
        self.habit.buckets().filter(|&bucket| self.groups[if self.culled.is_some() { 0 } else { bucket }] > 0)
    }

    fn take_habit(&mut self, gpu: &mut Gpu<'_>, habit: Habit) {
        let strips: [_; BUCKETS] = std::array::from_fn(|bucket| habit.strip(bucket));
        self.habit = habit;
        self.indices =
            strips.map(|strip| gpu.filled("sward indices", BufferUsages::INDEX, &strip.page_indices())).into();
        if let Some(culled) = &self.culled {
            let arguments = strips.map(|strip| [strip.triangles() * 3 * PAGE_BLADES, 0, 0, 0, 0]);
            gpu.write_buffer(&culled.draws, ARGUMENTS, bytemuck::bytes_of(&arguments));
        }
    }

    /// Uploads the work. `describe` is told how many plants there is room for. Returns the blades that had
    /// to be left out because the list does not fit the device.
    pub(super) fn fill(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        (work, habit): (&WorkList, Habit),
        inputs: &Inputs<'_>,
        describe: impl FnOnce(u32) -> LayerUniform,
    ) -> u32 {
        let (rows, most_rows) = (work.texels.len() as u32 / WORK_WIDTH, gpu.device.limits().max_texture_dimension_2d);
        self.groups = work.sections.map(|[_, count]| if rows <= most_rows { count } else { 0 });
        if self.indices.is_empty() || self.habit != habit {
            self.take_habit(gpu, habit);
        }
        if self.is_empty() {
            return work.blades;
        }
        if rows > self.work.texture().height() {
            self.work = work_texture(gpu.device, (rows + rows / 2).min(most_rows));
        }
        gpu.write_texels(self.work.texture(), 0, [0; 3], WORK_WIDTH, &work.texels);
        let capacity = (work.blades << u32::from(habit.heads)).min(pipelines.options.most_plants);
        gpu.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&describe(capacity)));

        let layouts = &pipelines.layouts;
        let posing = [
            (0, Resource::from(&self.uniform)),
            (1, inputs.pool.into()),
            (2, (&self.work).into()),
            (3, inputs.bend_maps[0].into()),
            (4, inputs.bend_maps[1].into()),
        ];
        let (atlas, sampler) = ((5, inputs.atlas.into()), (6, (&layouts.mipmapped).into()));
        let (Some(culled), Some([cull, place]), Some(occluders)) =
            (&mut self.culled, &layouts.compute, inputs.occluders.or(layouts.blank_storage.as_ref()))
        else {
            self.bindings.update(gpu.device, &layouts.draw, posing.iter().chain(&[atlas, sampler]));
            return 0;
        };
        let (width, rows) = (POSED_ROW * pipelines.options.posed_words(), capacity.div_ceil(POSED_ROW));
        if culled.posed.texture().width() < width || culled.posed.texture().height() < rows {
            culled.posed = posed_texture(gpu.device, [width, (rows + rows / 16).min(most_rows)]);
        }
        gpu::grow(gpu.device, &mut culled.tallies, "sward tallies", u64::from(self.groups[0]) * TALLY_BYTES, u64::MAX);
        gpu::grow(gpu.device, &mut culled.survivors, "sward survivors", u64::from(capacity) * 4, u64::MAX);
        let [tallies, draws, survivors, occluders] =
            [&culled.tallies, &culled.draws, &culled.survivors, occluders].map(Resource::from);
        let (posed, ranges) = ((7, Resource::from(&culled.posed)), (8, draws.clone()));
        self.bindings.update(
            gpu.device,
            &layouts.draw,
            &[posing[0].clone(), atlas, sampler, posed.clone(), ranges.clone()],
        );
        let own = [(5, tallies), (6, draws), (7, survivors.clone()), (8, occluders)];
        let [culling, placing] = &mut culled.bindings;
        culling.update(gpu.device, cull, posing.iter().chain(&own));
        placing.update(gpu.device, place, posing.iter().chain(&[(5, survivors), posed, ranges]));
        0
    }

    /// Dispatches one of the stages: mark, add up, list or place.
    pub(super) fn dispatch(&self, pass: &mut wgpu::ComputePass<'_>, stage: usize, pipeline: &wgpu::ComputePipeline) {
        let Some(culled) = &self.culled else { return };
        // Listing takes 16 lanes for a group.
        let workgroups = [self.groups[0], 1, self.groups[0].div_ceil(PAGE_BLADES / 16)].get(stage).copied();
        pass.set_pipeline(pipeline);
        pass.set_bind_group(1, culled.bindings[usize::from(workgroups.is_none())].get(), &[]);
        match workgroups {
            Some(count) => pass.dispatch_workgroups(count.min(DISPATCH_WIDTH), count.div_ceil(DISPATCH_WIDTH), 1),
            None => pass.dispatch_workgroups_indirect(&culled.draws, DISPATCH),
        }
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, pipelines: &Pipelines, key: DrawKey) {
        let indices = &self.indices[key.bucket];
        pass.set_pipeline(&pipelines.draw(key));
        pass.set_bind_group(1, self.bindings.get(), &[]);
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
        match &self.culled {
            Some(culled) => pass.draw_indexed_indirect(&culled.draws, ARGUMENTS + ARGUMENT_BYTES * key.bucket as u64),
            None => pass.draw_indexed(0..indices.size() as u32 / 2, 0, 0..self.groups[key.bucket]),
        }
    }
}
