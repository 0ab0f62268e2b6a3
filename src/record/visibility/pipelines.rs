//! The layouts and pipelines of the compute pass.

use rustc_hash::FxHashMap;

use super::command::{BindingKind, BufferUsage, Layout, LayoutEntry, Pipeline, PipelineId, Program, Stages};
use super::gpu::{Binding, Buffer, Gpu, kind};
use super::occlusion;
use super::options::RendererOptions;
use super::plant::bindings;
use super::posed::POSED_FORMAT;
use super::scene::scene_layout;
use super::shaders::{self, CullKey, PLANT_GROUP, SCENE_GROUP, Step};

const fn entry(binding: Binding, kind: BindingKind) -> LayoutEntry {
    binding.entry(Stages::COMPUTE, kind)
}

const TOTALS: LayoutEntry = entry(bindings::TOTALS, kind::UNIFORM);
const BATCHES: LayoutEntry = entry(bindings::BATCHES, kind::READ_STORAGE);
const RANGES: LayoutEntry = entry(bindings::RANGES, kind::WRITE_STORAGE);
const POOL: LayoutEntry = entry(bindings::POOL, kind::texture(kind::INTEGERS));
const WORK: LayoutEntry = entry(bindings::WORK, kind::texture(kind::INTEGERS));
const TALLIES: LayoutEntry = entry(bindings::TALLIES, kind::WRITE_STORAGE);
const COUNTS: LayoutEntry = entry(bindings::COUNTS, kind::WRITE_STORAGE);
const OCCLUDERS: LayoutEntry = entry(bindings::OCCLUDERS, kind::READ_STORAGE);
const ARGUMENTS: LayoutEntry = entry(bindings::ARGUMENTS, kind::WRITE_STORAGE);
const SPRINGS: LayoutEntry = entry(bindings::SPRINGS, kind::texture_array(kind::INTEGERS));
const LAST_SPRINGS: LayoutEntry = entry(bindings::LAST_SPRINGS, kind::texture_array(kind::INTEGERS));
const NEW_SURVIVORS: LayoutEntry = entry(bindings::SURVIVORS, kind::WRITE_STORAGE);
const SURVIVORS: LayoutEntry = entry(bindings::SURVIVORS, kind::READ_STORAGE);
const POSED: LayoutEntry = entry(bindings::POSED, BindingKind::StorageTexture(POSED_FORMAT));

/// What each [`Step`] binds of a set of batches.
pub(super) static LAYOUTS: [Layout; Step::ALL.len()] = [
    Layout { name: "sward mark", entries: &[TOTALS, BATCHES, POOL, WORK, TALLIES, OCCLUDERS, COUNTS] },
    Layout { name: "sward addup", entries: &[TOTALS, WORK, TALLIES, RANGES, ARGUMENTS, COUNTS] },
    Layout { name: "sward list", entries: &[TOTALS, WORK, TALLIES, RANGES, NEW_SURVIVORS] },
    Layout {
        name: "sward place",
        entries: &[TOTALS, BATCHES, POOL, WORK, SPRINGS, LAST_SPRINGS, SURVIVORS, POSED, RANGES],
    },
    Layout { name: "sward publish", entries: &[TOTALS, POSED, RANGES] },
];

/// Each pipeline is made when it is first needed.
pub(crate) struct CullPipelines {
    pub(super) options: RendererOptions,
    /// Bound where a view has no occluders.
    pub(super) blank_occluders: Buffer,
    pipelines: FxHashMap<(Step, CullKey), PipelineId>,
    /// By whether the depth is multisampled.
    reducers: FxHashMap<bool, PipelineId>,
}

impl CullPipelines {
    pub(crate) fn new(gpu: &mut Gpu<'_>, options: &RendererOptions) -> Self {
        Self {
            options: options.clone(),
            blank_occluders: gpu.buffer_for::<f32>("sward blank", BufferUsage::STORAGE),
            pipelines: FxHashMap::default(),
            reducers: FxHashMap::default(),
        }
    }

    /// `None` for a step that these options leave out.
    pub(crate) fn get(&mut self, gpu: &mut Gpu<'_>, step: Step, key: CullKey) -> Option<PipelineId> {
        let key = step.is_taken(&self.options).then(|| key.for_step(step))?;
        let make = || {
            let layout = &LAYOUTS[step as usize];
            let description = Pipeline {
                label: layout.name.into(),
                wgsl: shaders::source(step, key, &self.options, shaders::marking_lanes(gpu.device)),
                bind_groups: vec![(SCENE_GROUP, scene_layout(true)), (PLANT_GROUP, layout)],
                program: Program::Compute(step.entry_point()),
            };
            gpu.pipeline(None, description)
        };
        Some(*self.pipelines.entry((step, key)).or_insert_with(make))
    }

    pub(crate) fn lacks(&self, step: Step, key: CullKey) -> bool {
        step.is_taken(&self.options) && !self.pipelines.contains_key(&(step, key.for_step(step)))
    }

    pub(crate) fn reducer(&mut self, gpu: &mut Gpu<'_>, multisampled: bool) -> PipelineId {
        *self.reducers.entry(multisampled).or_insert_with(|| gpu.pipeline(None, occlusion::reducer(multisampled)))
    }

    pub(crate) fn has_reducer(&self, multisampled: bool) -> bool {
        self.reducers.contains_key(&multisampled)
    }
}
