//! The command's own little engine: terrain, sky, a figure and a shadow map, around the library's grass.

mod backdrop;
mod figure;
mod gpu;
mod offscreen;
mod pass;
mod sun;
mod terrain;
mod terrain_mesh;
mod timers;

use sward::glam::DVec3;
use sward::render::{Occluders, RenderStats, Renderer, RendererOptions, Shadows, Target, TargetId};
use sward::{Grass, Options, View, World};
use wgpu::{TextureFormat, TextureUsages};

pub use gpu::Gpu;
pub use offscreen::Offscreen;

use crate::args::{Drawing, Mode};
use crate::failure::Result;
use crate::trace::GpuPass;
use backdrop::{Backdrop, Part};
use gpu::DEPTH_FORMAT;
use pass::PassAttachments;
use terrain::Terrain;
use timers::Timers;

/// The options, with as much far field as the terrain needs.
pub fn options_for(drawing: &Drawing, mut options: Options) -> Options {
    options.far_field = if drawing.grass_only { 0.0 } else { terrain::RANGE as f32 };
    options
}

/// What is drawn into before the picture itself.
struct Attachments {
    depth: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
}

pub struct Stage {
    pub mode: Mode,
    pub drawing: Drawing,
    renderer: Renderer,
    /// By mode, made when first used.
    targets: [Option<TargetId>; 5],
    /// With its target, made when first used.
    shadow_map: Option<(wgpu::TextureView, TargetId)>,
    attachments: Option<Attachments>,
    backdrop: Backdrop,
    terrain: Terrain,
    timers: Timers,
    format: TextureFormat,
    samples: u32,
}

impl Stage {
    pub fn new(gpu: &Gpu, format: TextureFormat, samples: u32, drawing: Drawing) -> Result<Self> {
        let mut options = RendererOptions::for_adapter(&gpu.adapter);
        options.compute &= !drawing.baseline;
        let renderer = Renderer::new(
            &gpu.device,
            &options,
            Target::color(format, DEPTH_FORMAT).reverse_z().with_samples(samples),
        )?;
        Ok(Self {
            mode: Mode::Color,
            drawing,
            targets: [Some(TargetId::default()), None, None, None, None],
            shadow_map: None,
            attachments: None,
            backdrop: Backdrop::new(gpu, &renderer, format, samples),
            terrain: Terrain::default(),
            timers: Timers::new(gpu),
            renderer,
            format,
            samples,
        })
    }

    pub fn stats(&self) -> RenderStats {
        self.renderer.stats()
    }

    /// Forgets the terrain's meshes, after the ground has changed.
    pub fn reshape(&mut self) {
        self.terrain = Terrain::default();
    }

    /// The camera's view, and the sun's if there are shadows.
    pub fn views(&self, camera: View, world: &World) -> Vec<View> {
        let shadows = world.look.shadows && !self.drawing.no_shadows && self.mode == Mode::Color && camera.is_valid();
        [camera].into_iter().chain(shadows.then(|| sun::view(&camera, world.look.sun_direction))).collect()
    }

    /// Runs the interaction map for a frame that is not drawn.
    pub fn prepare_only(&mut self, gpu: &Gpu, grass: &Grass) {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.renderer.prepare(&gpu.device, &gpu.queue, &mut encoder, grass);
        gpu.queue.submit([encoder.finish()]);
    }

    fn target(&mut self) -> Result<TargetId> {
        if let (slot @ None, Some(diagnostic)) = (&mut self.targets[self.mode as usize], self.mode.diagnostic()) {
            *slot = Some(self.renderer.add_target(
                Target::diagnostic(diagnostic, self.format, DEPTH_FORMAT).reverse_z().with_samples(self.samples),
            )?);
        }
        Ok(self.targets[self.mode as usize].unwrap_or_default())
    }

    fn attachments(&mut self, gpu: &Gpu, picture: &wgpu::Texture) -> (wgpu::TextureView, Option<wgpu::TextureView>) {
        let size = [picture.width(), picture.height()];
        // The GL backend draws nothing if multisampled depth can also be read.
        let readable = self.samples == 1 || gpu.adapter.get_info().backend != wgpu::Backend::Gl;
        let depth_usage = if readable { TextureUsages::TEXTURE_BINDING } else { TextureUsages::empty() };
        self.attachments.take_if(|held| held.depth.texture().size() != picture.size());
        let held = self.attachments.get_or_insert_with(|| Attachments {
            depth: gpu.attachment([size[0], size[1], 1], DEPTH_FORMAT, self.samples, depth_usage),
            multisampled: (self.samples > 1)
                .then(|| gpu.attachment([size[0], size[1], 1], self.format, self.samples, TextureUsages::empty())),
        });
        (held.depth.clone(), held.multisampled.clone())
    }

    /// Gives the renderer the shadow map, if the last update had a view from the sun.
    fn shadows(&mut self, gpu: &Gpu, grass: &Grass) -> Result<Option<(wgpu::TextureView, TargetId)>> {
        self.renderer.view_setup(0).shadows = None;
        let Some(sun) = grass.draw_lists().get(1).map(|list| *list.view()) else { return Ok(None) };
        if self.shadow_map.is_none() {
            // Two layers, since the GL backend cannot view one as an array.
            let map = gpu.attachment([sun::TEXELS, sun::TEXELS, 2], DEPTH_FORMAT, 1, TextureUsages::TEXTURE_BINDING);
            self.shadow_map = Some((map, self.renderer.add_target(Target::depth_only(DEPTH_FORMAT).reverse_z())?));
        }
        Ok(self.shadow_map.as_ref().map(|(map, target)| {
            let mut shadows = Shadows::new(map.clone(), vec![sun]);
            (shadows.reverse_z, shadows.bias) = (true, sun::BIAS);
            self.renderer.view_setup(0).shadows = Some(shadows);
            let first = wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                array_layer_count: Some(1),
                ..Default::default()
            };
            (map.texture().create_view(&first), *target)
        }))
    }

    /// Draws and submits the last update as `camera` sees it, with a figure standing at each of `figures`.
    pub fn render(
        &mut self,
        gpu: &Gpu,
        grass: &Grass,
        camera: &View,
        figures: &[DVec3],
        picture: &wgpu::TextureView,
    ) -> Result<()> {
        let _span = tracing::info_span!("render").entered();
        let (target, shadows, (depth, multisampled)) =
            (self.target()?, self.shadows(gpu, grass)?, self.attachments(gpu, picture.texture()));
        let scenery = !self.drawing.grass_only && camera.is_valid();
        let prepass = scenery && (self.drawing.prepass || self.drawing.occlusion);
        let occlusion =
            prepass && self.drawing.occlusion && depth.texture().usage().contains(TextureUsages::TEXTURE_BINDING);
        self.renderer.view_setup(0).occluders = occlusion.then(|| Occluders::new(depth.clone(), true));
        if scenery {
            let tiles =
                tracing::info_span!("terrain").in_scope(|| self.terrain.select(gpu, &*grass.world().ground, camera));
            self.backdrop.place(gpu, grass, camera, self.mode, tiles, figures);
        }

        let Self { renderer, backdrop, timers, .. } = self;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if prepass {
            timers.render_pass(GpuPass::TerrainDepth, &mut encoder, PassAttachments::depth_only(&depth), |pass| {
                backdrop.draw(pass, Part::Depth, None)
            });
        }
        timers.mark_prepare(&mut encoder);
        renderer.prepare(&gpu.device, &gpu.queue, &mut encoder, grass);
        if let Some((map, target)) = &shadows {
            timers.render_pass(GpuPass::Shadows, &mut encoder, PassAttachments::depth_only(map), |pass| {
                renderer.draw_to(pass, 1, *target);
                backdrop.draw(pass, Part::Shadow, None);
            });
        }
        let attachments = PassAttachments::picture(picture, multisampled.as_ref(), &depth, prepass);
        timers.render_pass(GpuPass::Picture, &mut encoder, attachments, |pass| {
            // Grass first: it hides most of the ground, whose fragments cost more.
            renderer.draw_to(pass, 0, target);
            if let Some(far_field) = renderer.far_field(0).filter(|_| scenery) {
                backdrop.draw(pass, Part::Ground, Some(far_field));
                backdrop.draw(pass, Part::Sky, Some(far_field));
            }
        });
        timers.submit(gpu, encoder);
        gpu.check()
    }

    /// Waits until the GPU has finished all that was submitted.
    pub fn finish(&mut self, gpu: &Gpu) -> Result<()> {
        tracing::info_span!("wait for the GPU").in_scope(|| gpu.wait())?;
        self.timers.report(gpu);
        Ok(())
    }
}
