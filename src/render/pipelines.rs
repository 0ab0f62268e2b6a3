//! Pipelines, specialised for what they draw and made when first needed.

use std::sync::{Mutex, PoisonError};
use std::task::{Context, Poll, Waker};

use rustc_hash::FxHashMap;

use super::batch::STAGES;
use super::layouts::Layouts;
use super::strip::Habit;
use super::target::Output;
use super::variants::{self, CullKey, DrawKey};
use super::{RendererOptions, Target, TargetId, ViewSetup, gpu};
use crate::base::{Error, ErrorKind, Result, require};

pub(super) struct Pipelines {
    pub(super) options: RendererOptions,
    pub(super) layouts: Layouts,
    pub(super) targets: Vec<Target>,
    device: wgpu::Device,
    draws: Mutex<FxHashMap<DrawKey, wgpu::RenderPipeline>>,
    culls: FxHashMap<CullKey, [wgpu::ComputePipeline; STAGES]>,
}

impl Pipelines {
    pub(super) fn new(device: &wgpu::Device, options: RendererOptions) -> Self {
        let layouts = Layouts::new(device, options.compute);
        Self {
            options,
            layouts,
            targets: Vec::new(),
            device: device.clone(),
            draws: Mutex::default(),
            culls: FxHashMap::default(),
        }
    }

    /// Takes on a target, after making one of its pipelines to learn whether the device accepts it.
    pub(super) fn add_target(&mut self, target: Target) -> Result<TargetId> {
        require(self.options.motion_vectors || !matches!(target.output, Output::Motion(_)), "motion_vectors", || {
            "a motion target needs last frame's poses; set this in the renderer's options".into()
        })?;
        let id = TargetId(self.targets.len());
        self.targets.push(target);
        let key = DrawKey { target: id, habit: Habit::default(), bucket: 2, shadows: false, toon: false };
        if let Some(error) = self.refusal(key) {
            self.targets.pop();
            self.draws.get_mut().unwrap_or_else(PoisonError::into_inner).remove(&key);
            return Err(Error::new(ErrorKind::Unsupported, format!("the device refuses this target: {error}")));
        }
        Ok(id)
    }

    /// Why the device will not make a pipeline. A browser would answer too late, so it is left to report that itself.
    fn refusal(&self, key: DrawKey) -> Option<wgpu::Error> {
        if cfg!(target_family = "wasm") {
            return None;
        }
        // The failure of a backend's own shader compiler counts as internal.
        let [outer, inner] = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal]
            .map(|filter| self.device.push_error_scope(filter));
        self.draw(key);
        let [internal, invalid] = [inner, outer].map(|scope| {
            let answer = std::pin::pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop()));
            if let Poll::Ready(error) = answer { error } else { None }
        });
        internal.or(invalid)
    }

    pub(super) fn warm_up(&mut self, habit: Habit, setup: &ViewSetup, toon: bool) {
        for occlusion in [false, setup.occluders.is_some()] {
            if self.options.compute {
                self.cull(CullKey { habit, culls: true, occlusion });
            }
        }
        for (index, target) in self.targets.iter().enumerate() {
            let [shadows, toon] = [setup.shadows.is_some(), toon].map(|wanted| wanted && target.output.is_lit());
            habit
                .buckets()
                .for_each(|bucket| _ = self.draw(DrawKey { target: TargetId(index), habit, bucket, shadows, toon }));
        }
    }

    /// Mark, add up, list and place.
    pub(super) fn cull(&mut self, key: CullKey) -> [wgpu::ComputePipeline; STAGES] {
        if let Some(pipelines) = self.culls.get(&key) {
            return pipelines.clone();
        }
        let _span = tracing::info_span!("compile").entered();
        let sources = variants::compute(&self.options, key);
        let parts = [0, 1].map(|part| {
            let own = self.layouts.compute.as_ref().map(|layouts| &layouts[part]);
            let layout = gpu::pipeline_layout(&self.device, [&self.layouts.scene].into_iter().chain(own));
            (layout, gpu::module(&self.device, "sward cull", sources[part].clone()))
        });
        let pipelines = [(0, "sward_mark"), (0, "sward_add_up"), (0, "sward_list"), (1, "sward_place")]
            .map(|(part, entry)| gpu::compute_pipeline(&self.device, &parts[part].0, &parts[part].1, entry));
        self.culls.entry(key).or_insert(pipelines).clone()
    }

    pub(super) fn draw(&self, mut key: DrawKey) -> wgpu::RenderPipeline {
        if self.options.compute {
            // The compute pass has already dealt with these.
            key.habit = Habit { cards: key.habit.cards, ..Habit::default() };
        }
        let mut draws = self.draws.lock().unwrap_or_else(PoisonError::into_inner);
        draws.entry(key).or_insert_with(|| self.make_draw(key)).clone()
    }

    fn make_draw(&self, key: DrawKey) -> wgpu::RenderPipeline {
        let _span = tracing::info_span!("compile").entered();
        let (target, strip) = (&self.targets[key.target.0], key.habit.strip(key.bucket));
        let alpha_to_coverage_enabled = !strip.tapers && target.uses_alpha_to_coverage();
        // Alpha is then the coverage, which must not make a hole in a picture that was opaque.
        let blend = alpha_to_coverage_enabled
            .then_some(wgpu::BlendState { color: wgpu::BlendComponent::REPLACE, alpha: wgpu::BlendComponent::OVER });
        let (outputs, host_layouts) = match &target.output {
            Output::Color(format, _) | Output::Motion(format) => {
                (vec![Some(wgpu::ColorTargetState { blend, ..(*format).into() })], &[][..])
            }
            Output::Depth => (Vec::new(), &[][..]),
            Output::Host(shading) => (shading.outputs.clone(), &shading.bind_group_layouts[..]),
        };
        let layout = gpu::pipeline_layout(
            &self.device,
            [&self.layouts.scene, &self.layouts.draw].into_iter().chain(host_layouts),
        );
        let module = gpu::module(&self.device, "sward draw", variants::draw(&self.options, target, key));
        let mut descriptor = gpu::render_descriptor(&layout, &module, ["sward_vertex", "sward_fragment"], &outputs);
        descriptor.depth_stencil = Some(target.depth.clone());
        descriptor.multisample = wgpu::MultisampleState { count: target.samples, mask: !0, alpha_to_coverage_enabled };
        descriptor.fragment.take_if(|_| strip.tapers && matches!(target.output, Output::Depth));
        self.device.create_render_pipeline(&descriptor)
    }
}
