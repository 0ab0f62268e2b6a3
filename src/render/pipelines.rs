//! Pipelines, specialised for what they draw and made when first needed.

use std::sync::{Mutex, PoisonError};
use std::task::{Context, Poll, Waker};

use rustc_hash::FxHashMap;
use wgpu::util::DeviceExt;

use super::batch::{DISPATCH_WIDTH, POSED_ROW, STAGES};
use super::layouts::Layouts;
use super::pool::{PAGE_BLADES, POOL_WIDTH};
use super::strip::Habit;
use super::target::Output;
use super::wgsl::{Source, shader};
use super::work_list::WORK_WIDTH;
use super::{RendererOptions, Target, TargetId, gpu};
use crate::base::{Error, ErrorKind, Result, require};
use crate::view::Thinning;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct DrawKey {
    pub(super) target: TargetId,
    pub(super) habit: Habit,
    pub(super) bucket: usize,
    pub(super) shadows: bool,
    /// Flat bands of light need each fragment's own normal.
    pub(super) toon: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CullKey {
    pub(super) habit: Habit,
    pub(super) culls: bool,
    pub(super) occlusion: bool,
}

pub(super) struct Pipelines {
    pub(super) options: RendererOptions,
    pub(super) layouts: Layouts,
    pub(super) targets: Vec<Target>,
    device: wgpu::Device,
    /// Each with its index buffer.
    draws: Mutex<FxHashMap<DrawKey, (wgpu::RenderPipeline, wgpu::Buffer)>>,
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
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        self.draw(key);
        // Native backends answer at once. A browser answers later, and reports to its own console.
        if let Poll::Ready(Some(error)) = std::pin::pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
            self.targets.pop();
            self.draws.get_mut().unwrap_or_else(PoisonError::into_inner).remove(&key);
            return Err(Error::new(ErrorKind::Unsupported, format!("the device refuses this target: {error}")));
        }
        Ok(id)
    }

    fn source(&self, habit: Habit) -> Source {
        let mut source = Source::of_scene(0);
        source.uint("PAGE_BLADES", PAGE_BLADES).uint("POOL_WIDTH", POOL_WIDTH).uint("WORK_WIDTH", WORK_WIDTH);
        source
            .uint("POSED_WORDS", self.options.posed_words())
            .uint("POSED_ROW", POSED_ROW)
            .uint("DISPATCH_WIDTH", DISPATCH_WIDTH)
            .float("LEAST_CUT_OFF", Thinning::LEAST_CUT_OFF);
        source.constant("BEND_TEXELS", format_args!("{}", self.options.interaction_texels));
        source.flag("MANY_SPECIES", habit.many_species).flag("ANY_HEADS", habit.heads);
        source.add(&[shader!("blade"), shader!("posed")]);
        source
    }

    /// Mark, add up, list and place.
    pub(super) fn cull(&mut self, key: CullKey) -> [wgpu::ComputePipeline; STAGES] {
        if let Some(pipelines) = self.culls.get(&key) {
            return pipelines.clone();
        }
        let _span = tracing::info_span!("compile").entered();
        let parts = [(0, &[shader!("cull")][..]), (1, &[shader!("pose"), shader!("place")])].map(|(part, files)| {
            let mut source = self.source(key.habit);
            source.flag("MOTION", self.options.motion_vectors).flag("CULLS", key.culls).flag("OCCLUSION", key.occlusion);
            source.add(&[shader!("thin")]).add(files);
            let own = self.layouts.compute.as_ref().map(|layouts| &layouts[part]);
            let layout = gpu::pipeline_layout(&self.device, [&self.layouts.scene].into_iter().chain(own));
            (layout, gpu::module(&self.device, "sward cull", source.finish()))
        });
        let pipelines = [(0, "sward_mark"), (0, "sward_add_up"), (0, "sward_list"), (1, "sward_place")]
            .map(|(part, entry)| gpu::compute_pipeline(&self.device, &parts[part].0, &parts[part].1, entry));
        self.culls.entry(key).or_insert(pipelines).clone()
    }

    pub(super) fn draw(&self, mut key: DrawKey) -> (wgpu::RenderPipeline, wgpu::Buffer) {
        if self.options.compute {
            // The compute pass has already dealt with these.
            key.habit = Habit { cards: key.habit.cards, ..Habit::default() };
        }
        let mut draws = self.draws.lock().unwrap_or_else(PoisonError::into_inner);
        draws.entry(key).or_insert_with(|| self.make_draw(key)).clone()
    }

    fn draw_source(&self, key: DrawKey) -> String {
        let (target, strip) = (&self.targets[key.target.0], key.habit.strip(key.bucket));
        let (format, diagnostic) = if let Output::Color(format, diagnostic) = target.output {
            (Some(format), diagnostic)
        } else {
            (None, None)
        };
        let is_float = format.is_none_or(|format| !Target::color(format, target.depth.format).tone_map);
        let mut source = self.source(key.habit);
        source.uint("BUCKET", key.bucket as u32).uint("SEGMENTS", strip.segments).uint("COARSER", strip.coarser);
        source.uint("STRIPS", strip.copies).uint("STRIP_VERTICES", strip.vertices()).flag("TAPERS", strip.tapers);
        source.flag(
            "MOTION",
            self.options.motion_vectors && matches!(target.output, Output::Motion(_) | Output::Host(_)),
        );
        source
            .flag("TONE_MAP", target.tone_map)
            .flag("ENCODE", !is_float && format.is_some_and(|format| !format.is_srgb()));
        source.flag("SHADOWS", key.shadows).flag("ALPHA_TO_COVERAGE", !strip.tapers && target.uses_alpha_to_coverage());
        source
            .uint("DIAGNOSTIC", diagnostic.map_or(0, |diagnostic| diagnostic as u32))
            .flag("COLOR_OUTPUT", format.is_some());
        source.flag("DEPTH_OUTPUT", matches!(target.output, Output::Depth));
        source.flag("MOTION_OUTPUT", matches!(target.output, Output::Motion(_)));
        source.flag("HOST_OUTPUT", matches!(target.output, Output::Host(_)));
        if self.options.compute {
            source.add(&[shader!("fetch_posed")]);
        } else {
            source.add(&[shader!("thin"), shader!("pose"), shader!("fetch_baseline")]);
        }
        let vertex_lit = strip.tapers && format.is_some() && diagnostic.is_none() && !key.toon;
        source.add(&[shader!("vertex"), if vertex_lit { shader!("draw_vertex_lit") } else { shader!("draw_surface") }]);
        match &target.output {
            // First, so that the line numbers in an error are the host's own.
            Output::Host(shading) => format!("{}\n{}", shading.wgsl, source.finish()),
            _ => source.finish(),
        }
    }

    fn make_draw(&self, key: DrawKey) -> (wgpu::RenderPipeline, wgpu::Buffer) {
        let _span = tracing::info_span!("compile").entered();
        let (target, strip) = (&self.targets[key.target.0], key.habit.strip(key.bucket));
        let alpha_to_coverage_enabled = !strip.tapers && target.uses_alpha_to_coverage();
        let write_mask = if alpha_to_coverage_enabled { wgpu::ColorWrites::COLOR } else { wgpu::ColorWrites::ALL };
        let (outputs, host_layouts) = match &target.output {
            Output::Color(format, _) | Output::Motion(format) => {
                (vec![Some(wgpu::ColorTargetState { write_mask, ..(*format).into() })], &[][..])
            }
            Output::Depth => (Vec::new(), &[][..]),
            Output::Host(shading) => (shading.outputs.clone(), &shading.bind_group_layouts[..]),
        };
        let layout = gpu::pipeline_layout(
            &self.device,
            [&self.layouts.scene, &self.layouts.draw].into_iter().chain(host_layouts),
        );
        let module = gpu::module(&self.device, "sward draw", self.draw_source(key));
        let mut descriptor = gpu::render_descriptor(&layout, &module, ["sward_vertex", "sward_fragment"], &outputs);
        descriptor.depth_stencil = Some(target.depth.clone());
        descriptor.multisample = wgpu::MultisampleState { count: target.samples, mask: !0, alpha_to_coverage_enabled };
        descriptor.fragment.take_if(|_| strip.tapers && matches!(target.output, Output::Depth));
        let indices = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("sward indices"),
            contents: bytemuck::cast_slice(&strip.page_indices()),
            usage: wgpu::BufferUsages::INDEX,
        });
        (self.device.create_render_pipeline(&descriptor), indices)
    }
}
