//! The pipelines that draw into one target.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::gpu::{catch_refusal, compile_error, create};
use super::layout::DrawLayout;
use super::options::RendererOptions;
use super::plant::{Bucket, LayerFeatures};
use super::shaders::{self, DrawKey};
use super::shading::Shading;
use super::target::{Output, Target};
use super::wgpu;
use crate::{Error, ErrorKind, Result};

/// Each is specialised for what it draws, and made when it is first needed.
pub(crate) struct DrawPipelines {
    pub(crate) target: Target,
    options: RendererOptions,
    device: wgpu::Device,
    /// By their index.
    groups: Vec<Option<wgpu::BindGroupLayout>>,
    /// `None` where the host's shading could not be composed or compiled.
    pipelines: Mutex<FxHashMap<DrawKey, Option<wgpu::RenderPipeline>>>,
}

impl DrawPipelines {
    /// Makes one pipeline, to learn whether the device and the host's composer accept the target.
    pub(crate) fn new(
        device: &wgpu::Device,
        options: &RendererOptions,
        target: Target,
        scene: &wgpu::BindGroupLayout,
        plants: &DrawLayout,
    ) -> Result<Self> {
        target.validate(options, &device.limits())?;
        let mut this = Self {
            groups: target.arrange_groups(scene, &plants.layout),
            target,
            options: options.clone(),
            device: device.clone(),
            pipelines: Mutex::default(),
        };
        let key = DrawKey { features: LayerFeatures::default(), bucket: Bucket::Coarsest, shadows: false, toon: false };
        let (made, refusal) = catch_refusal(device, || this.make(key));
        let pipeline = made?;
        if let Some(refusal) = refusal {
            return Err(refused(refusal));
        }
        this.pipelines = Mutex::new(FxHashMap::from_iter([(key, Some(pipeline))]));
        Ok(this)
    }

    pub(crate) fn get(&self, key: DrawKey) -> Option<wgpu::RenderPipeline> {
        let key = key.for_target(&self.target, &self.options);
        let make = || self.make(key).inspect_err(|error| tracing::error!("some plants are not drawn: {error}")).ok();
        self.pipelines.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(make).clone()
    }

    fn make(&self, key: DrawKey) -> Result<wgpu::RenderPipeline> {
        let _span = tracing::info_span!("compile").entered();
        let target = &self.target;
        let own_source = shaders::source(key, target, &self.options);
        let source = match target.shading() {
            Some(shading) => shading.compose(&own_source)?,
            None => wgpu::ShaderSource::Wgsl(own_source.into()),
        };
        let module = create::module(&self.device, "sward draw", source);
        if let Some(error) = compile_error(&module) {
            return Err(refused(error));
        }
        let groups: Vec<_> = self.groups.iter().map(Option::as_ref).collect();
        let layout = create::pipeline_layout(&self.device, &groups);

        let alpha_to_coverage_enabled = key.uses_alpha_to_coverage(target);
        let outputs = outputs(&target.output, alpha_to_coverage_enabled);
        let mut descriptor = create::render_descriptor(&layout, &module, Shading::ENTRY_POINTS, &outputs);
        descriptor.depth_stencil = Some(target.depth.clone());
        descriptor.multisample = wgpu::MultisampleState { count: target.samples, mask: !0, alpha_to_coverage_enabled };
        // A solid blade discards nothing, so its depth needs no fragment stage.
        if key.strip().tapers && matches!(target.output, Output::Depth) {
            descriptor.fragment = None;
        }
        Ok(self.device.create_render_pipeline(&descriptor))
    }
}

fn refused(reason: impl Display) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the device refuses this target: {reason}"))
}

fn outputs(output: &Output, alpha_to_coverage: bool) -> Vec<Option<wgpu::ColorTargetState>> {
    match output {
        Output::Color(format, _) | Output::Motion(format) => {
            // Alpha is then the coverage, which must not make a hole in a picture that was opaque.
            let keep_opaque =
                wgpu::BlendState { color: wgpu::BlendComponent::REPLACE, alpha: wgpu::BlendComponent::OVER };
            vec![Some(wgpu::ColorTargetState { blend: alpha_to_coverage.then_some(keep_opaque), ..(*format).into() })]
        }
        Output::Depth => Vec::new(),
        Output::Host(shading) => shading.outputs.clone(),
    }
}
