//! Uploads, culls and poses each field, and finds the pipelines that will draw it.

use bevy::prelude::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::tasks::AsyncComputeTaskPool;
use bevy::tasks::futures::check_ready;

use super::fields::{Field, FieldDraw, Fields, RendererState};
use super::passes::{Pass, Phase};
use super::pipelines::PipelineMaker;
use super::setup::BevyViews;
use crate::components::Report;
use crate::version::sward_render::{Renderer, RendererOptions};
use crate::version::wgpu;

/// The most that the adapter allows.
#[derive(Resource, Deref)]
pub(super) struct AdapterOptions(pub(super) RendererOptions);

pub(super) fn prepare(
    mut held: ResMut<Fields>,
    mut pipelines: PipelineMaker,
    views: BevyViews,
    compiler: Res<Compiler>,
    possible: Res<AdapterOptions>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) -> Result {
    let mut options = held.options.clone();
    options.compute &= possible.compute;
    options.bending &= possible.bending;
    held.has_needed_motion |= views.any_needs_motion();
    options.motion_vectors |= held.has_needed_motion;
    pipelines.begin_frame();

    for field in held.fields.values_mut() {
        field.follow_options(device.wgpu_device(), &options, *compiler);
        field.collect_renderer();
        let report = field.prepare(device.wgpu_device(), &queue, &views, &mut pipelines, *compiler)?;
        field.report.set(report);
    }
    Ok(())
}

/// Where a renderer's compute pipelines are compiled.
#[derive(Resource, Clone, Copy)]
pub(super) enum Compiler {
    InTask,
    /// For an app that has asked for `synchronous_pipeline_compilation`, so that its frames can be counted on.
    InFrame,
}

impl Compiler {
    fn run(self, compile: impl FnOnce() -> sward::Result<Box<Renderer>> + Send + 'static) -> RendererState {
        match self {
            Self::InTask => RendererState::Compiling(AsyncComputeTaskPool::get().spawn(async { compile() })),
            Self::InFrame => state_after(compile()),
        }
    }
}

fn state_after(compiled: sward::Result<Box<Renderer>>) -> RendererState {
    compiled
        .inspect_err(|error| error!("grass is not drawn: {error}"))
        .map_or(RendererState::Missing, RendererState::Ready)
}

impl Field {
    fn follow_options(&mut self, device: &wgpu::Device, options: &RendererOptions, compiler: Compiler) {
        if self.options.as_ref() == Some(options) {
            return;
        }
        self.options = Some(options.clone());
        let (device, options, snapshot) = (device.clone(), options.clone(), self.snapshot.clone());
        self.state = compiler.run(move || {
            // Bevy makes the pipelines that draw, so any target will do.
            let mut renderer = Renderer::new(&device, &options, Pass::Shadow { is_cascade: false }.target())?;
            renderer.warm_up_prepare(&device, &snapshot);
            Ok(Box::new(renderer))
        });
    }

    fn collect_renderer(&mut self) {
        if let RendererState::Compiling(task) = &mut self.state
            && let Some(compiled) = check_ready(task)
        {
            self.state = state_after(compiled);
        }
    }

    fn prepare(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        views: &BevyViews,
        pipelines: &mut PipelineMaker,
        compiler: Compiler,
    ) -> Result<Report> {
        let last_views = std::mem::take(&mut self.last_views);
        let RendererState::Ready(renderer) = &mut self.state else { return Ok(Report::default()) };
        if self.roles.is_empty() {
            return Ok(Report::default());
        }
        // A hidden field is prepared only until its pipelines are there.
        if !self.is_visible && self.report.get().is_compiled {
            return Ok(Report { is_compiled: true, ..default() });
        }

        let mut passes = Vec::new();
        for (view, role) in self.roles.iter().enumerate() {
            let (mut setup, own_passes) = views.set_up(role, renderer.options());
            setup.is_cut = last_views.get(view) != Some(&role.id);
            *renderer.view_setup(view) = setup;
            passes.extend(own_passes.into_iter().map(|(phase, pass)| (view, role.id, phase, pass)));
        }
        if !renderer.is_prepare_warm(&self.snapshot) {
            self.warm_up(device, compiler);
            return Ok(Report::default());
        }

        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("sward") });
        renderer.prepare_snapshot(device, queue, &mut encoder, &self.snapshot);
        queue.submit([encoder.finish()]);
        self.last_views.extend(self.roles.iter().map(|role| role.id));

        let mut is_compiled = !passes.is_empty();
        // The blades of each view whose vertices cannot be lit yet. That pass is listed before the one that draws them.
        let mut unlit = Vec::new();
        for (view, id, phase, pass) in passes {
            let mut draw = FieldDraw { view, pass, target: pass.target(), pipelines: Vec::new(), is_done: default() };
            for kind in renderer.draw_kinds(view, &draw.target) {
                let pipeline = pipelines.get(pass, kind, renderer.options())?;
                let is_ready = pipeline.is_some_and(|pipeline| pipelines.is_compiled(pipeline));
                is_compiled &= is_ready;
                if phase == Phase::VertexLighting && !is_ready {
                    unlit.push((view, kind));
                }
                if !unlit.contains(&(view, kind)) {
                    draw.pipelines.extend(pipeline.map(|pipeline| (kind, pipeline)));
                }
            }
            if self.is_visible {
                self.draws.insert((id, phase), draw);
            }
        }
        Ok(Report { stats: renderer.stats(), is_compiled })
    }

    fn warm_up(&mut self, device: &wgpu::Device, compiler: Compiler) {
        let RendererState::Ready(mut renderer) = std::mem::take(&mut self.state) else { return };
        let (device, snapshot) = (device.clone(), self.snapshot.clone());
        self.state = compiler.run(move || {
            renderer.warm_up_prepare(&device, &snapshot);
            Ok(renderer)
        });
    }
}
