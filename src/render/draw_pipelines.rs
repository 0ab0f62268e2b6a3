//! The pipelines that draw into one target.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::errors::{catch_refusal, compile_error};
use super::layouts::Layouts;
use super::recipe::PipelineRecipe;
use super::shading::Shading;
use super::target::Target;
use super::{create, wgpu};
use crate::record::{DrawKind, Pipeline, RendererOptions};
use crate::{Error, ErrorKind, Result};

/// Each is specialised for what it draws, and made when it is first needed.
pub(crate) struct DrawPipelines {
    pub(crate) target: Target,
    options: RendererOptions,
    device: wgpu::Device,
    /// By their index.
    groups: Vec<Option<wgpu::BindGroupLayout>>,
    /// `None` where the host's shading could not be composed or compiled.
    pipelines: Mutex<FxHashMap<DrawKind, Option<wgpu::RenderPipeline>>>,
}

impl DrawPipelines {
    /// Makes one pipeline, to learn whether the device and the host's composer accept the target.
    pub(crate) fn new(
        device: &wgpu::Device,
        layouts: &mut Layouts,
        options: &RendererOptions,
        target: Target,
    ) -> Result<Self> {
        let kind = DrawKind::default();
        let plainest = kind.pipeline(&target.recorded(), options);
        let own = plainest.bind_groups.iter().map(|&(group, layout)| (group, layouts.get(device, layout).clone()));
        let mut this = Self {
            groups: target.arrange_groups(own.collect()),
            target,
            options: options.clone(),
            device: device.clone(),
            pipelines: Mutex::default(),
        };
        let (made, refusal) = catch_refusal(device, || this.make(plainest));
        let pipeline = made?;
        if let Some(refusal) = refusal {
            return Err(refused(refusal));
        }
        this.pipelines = Mutex::new(FxHashMap::from_iter([(kind, Some(pipeline))]));
        Ok(this)
    }

    pub(crate) fn get(&self, kind: DrawKind) -> Option<wgpu::RenderPipeline> {
        let make = || {
            let made = self.make(kind.pipeline(&self.target.recorded(), &self.options));
            made.inspect_err(|error| tracing::error!("some plants are not drawn: {error}")).ok()
        };
        self.pipelines.lock().unwrap_or_else(PoisonError::into_inner).entry(kind).or_insert_with(make).clone()
    }

    fn make(&self, description: Pipeline) -> Result<wgpu::RenderPipeline> {
        let _span = create::compiling(&description.label);
        let recipe = PipelineRecipe::of(description, &self.target);
        let source = match &self.target.shading {
            Some(shading) => shading.compose(&recipe.wgsl)?,
            None => wgpu::ShaderSource::Wgsl(recipe.wgsl.into()),
        };
        let module = create::module(&self.device, "sward draw", source);
        if let Some(error) = compile_error(&module) {
            return Err(refused(error));
        }
        let groups: Vec<_> = self.groups.iter().map(Option::as_ref).collect();
        let layout = create::pipeline_layout(&self.device, &groups);

        let outputs = recipe.outputs.as_deref().unwrap_or_default();
        let mut descriptor = create::render_descriptor(&layout, &module, Shading::ENTRY_POINTS, outputs);
        descriptor.depth_stencil = recipe.has_depth.then_some(recipe.depth);
        descriptor.multisample = recipe.multisample;
        descriptor.multiview_mask = recipe.multiview_mask;
        if recipe.outputs.is_none() {
            descriptor.fragment = None;
        }
        Ok(self.device.create_render_pipeline(&descriptor))
    }
}

fn refused(reason: impl Display) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the device refuses this target: {reason}"))
}
