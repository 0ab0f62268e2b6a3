//! The layouts and pipelines of the compute pass.

use rustc_hash::FxHashMap;

use super::gpu::{Binding, create, kind};
use super::occlusion::Reducer;
use super::options::RendererOptions;
use super::plant::bindings;
use super::posed::POSED_FORMAT;
use super::shaders::{self, CullKey, Step};
use super::wgpu::{self, BindingType};

const LABEL: &str = "sward cull";

/// What a step binds of a set of batches.
fn bindings_of(step: Step) -> &'static [(Binding, BindingType)] {
    const TOTALS: (Binding, BindingType) = (bindings::TOTALS, kind::UNIFORM);
    const BATCHES: (Binding, BindingType) = (bindings::BATCHES, kind::READ_STORAGE);
    const RANGES: (Binding, BindingType) = (bindings::RANGES, kind::WRITE_STORAGE);
    const POOL: (Binding, BindingType) = (bindings::POOL, kind::texture(kind::INTEGERS));
    const WORK: (Binding, BindingType) = (bindings::WORK, kind::texture(kind::INTEGERS));
    const TALLIES: (Binding, BindingType) = (bindings::TALLIES, kind::WRITE_STORAGE);
    const COUNTS: (Binding, BindingType) = (bindings::COUNTS, kind::WRITE_STORAGE);
    const SPRINGS: BindingType = kind::texture_array(kind::INTEGERS);
    const POSED: BindingType = BindingType::StorageTexture {
        access: wgpu::StorageTextureAccess::WriteOnly,
        format: POSED_FORMAT,
        view_dimension: wgpu::TextureViewDimension::D2,
    };
    match step {
        Step::Mark => &[TOTALS, BATCHES, POOL, WORK, TALLIES, (bindings::OCCLUDERS, kind::READ_STORAGE), COUNTS],
        Step::AddUp => &[TOTALS, WORK, TALLIES, RANGES, (bindings::ARGUMENTS, kind::WRITE_STORAGE), COUNTS],
        Step::List => &[TOTALS, WORK, TALLIES, RANGES, (bindings::SURVIVORS, kind::WRITE_STORAGE)],
        Step::Place => &[
            TOTALS,
            BATCHES,
            POOL,
            WORK,
            (bindings::SPRINGS, SPRINGS),
            (bindings::LAST_SPRINGS, SPRINGS),
            (bindings::SURVIVORS, kind::READ_STORAGE),
            (bindings::POSED, POSED),
            RANGES,
        ],
    }
}

/// Each pipeline is made when it is first needed.
pub(crate) struct CullPipelines {
    pub(super) options: RendererOptions,
    /// Bound where a view has no occluders.
    pub(super) blank_occluders: wgpu::Buffer,
    device: wgpu::Device,
    scene_layout: wgpu::BindGroupLayout,
    layouts: [wgpu::BindGroupLayout; Step::ALL.len()],
    pipelines: FxHashMap<(Step, CullKey), wgpu::ComputePipeline>,
    /// By whether the depth is multisampled.
    reducers: FxHashMap<bool, Reducer>,
}

impl CullPipelines {
    pub(crate) fn new(device: &wgpu::Device, options: &RendererOptions, scene_layout: &wgpu::BindGroupLayout) -> Self {
        let layouts = Step::ALL.map(|step| {
            let entries = bindings_of(step).iter().map(|&(binding, ty)| binding.entry(wgpu::ShaderStages::COMPUTE, ty));
            kind::layout(device, LABEL, &entries.collect::<Vec<_>>())
        });
        Self {
            options: options.clone(),
            blank_occluders: create::buffer_for::<f32>(device, "sward blank", wgpu::BufferUsages::STORAGE),
            device: device.clone(),
            scene_layout: scene_layout.clone(),
            layouts,
            pipelines: FxHashMap::default(),
            reducers: FxHashMap::default(),
        }
    }

    pub(super) fn layout(&self, step: Step) -> &wgpu::BindGroupLayout {
        &self.layouts[step as usize]
    }

    pub(crate) fn get(&mut self, step: Step, key: CullKey) -> &wgpu::ComputePipeline {
        let key = key.for_step(step);
        self.pipelines.entry((step, key)).or_insert_with(|| {
            let groups = [Some(&self.scene_layout), Some(&self.layouts[step as usize])];
            let source = shaders::source(step, key, &self.options, shaders::marking_lanes(&self.device.adapter_info()));
            let label = format!("sward {step:?}").to_lowercase();
            create::compute_pipeline(&self.device, &label, &groups, source)
        })
    }

    pub(crate) fn has(&self, step: Step, key: CullKey) -> bool {
        self.pipelines.contains_key(&(step, key.for_step(step)))
    }

    pub(crate) fn reducer(&mut self, multisampled: bool) -> &Reducer {
        self.reducers.entry(multisampled).or_insert_with(|| Reducer::new(&self.device, multisampled))
    }

    pub(crate) fn has_reducer(&self, multisampled: bool) -> bool {
        self.reducers.contains_key(&multisampled)
    }

    pub(crate) fn begin(encoder: &mut wgpu::CommandEncoder) -> wgpu::ComputePass<'_> {
        create::compute_pass(encoder, LABEL)
    }
}
