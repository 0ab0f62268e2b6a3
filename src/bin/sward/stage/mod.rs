//! The stage: the command's own small engine, which puts terrain, a sky, figures and a shadow map around the
//! library's grass. It uses the renderer as any host would.
//!
//! A frame has up to four parts: the terrain's depth prepass, the renderer's `prepare`, the shadow map, and the
//! picture. Depth is reversed throughout.

mod backdrop;
mod figure;
mod gpu;
mod mesh;
mod noise;
mod offscreen;
mod pass;
mod pipelines;
mod shader;
mod shadow;
mod terrain;
mod terrain_mesh;
mod timers;

use std::collections::HashMap;

use sward::glam::DVec3;
use sward::render::{Diagnostic, Occluders, RenderStats, Renderer, RendererOptions, Target, TargetId};
use sward::{DrawList, Grass, Lens, Options, View, World};
use wgpu::{TextureFormat, TextureUsages};

pub use gpu::Gpu;
pub use offscreen::Offscreen;
pub use shadow::Detail;

use crate::args::{Drawing, Mode};
use crate::failure::Result;
use crate::trace::GpuPass;
use backdrop::{Backdrop, TerrainSquares};
use gpu::DEPTH_FORMAT;
use pass::PassAttachments;
use shader::StageUniform;
use shadow::{Cascades, ShadowMap};
use terrain::Terrain;
use timers::Timers;

/// The index of the camera among [`Stage::views`].
pub const CAMERA_VIEW: usize = 0;
/// The indices of the sun's near and middle cascades among them.
const NEAR_SUN_VIEW: usize = 1;
const MIDDLE_SUN_VIEW: usize = 2;

/// `options`, with the grass's colour surveyed as far as the terrain is drawn.
pub fn options_for(drawing: &Drawing, mut options: Options) -> Options {
    options.far_field = if drawing.grass_only { 0.0 } else { terrain::RANGE as f32 };
    options
}

/// The textures that are drawn into on the way to a picture, and have its size.
#[derive(Clone)]
struct Intermediates {
    depth: wgpu::TextureView,
    /// The colour before it is resolved; `None` without MSAA.
    multisampled: Option<wgpu::TextureView>,
}

/// Draws a [`Grass`] and its surroundings, on one device and into pictures of one format.
pub struct Stage {
    /// What the picture shows. It may change between frames.
    pub mode: Mode,
    /// How it is drawn. Its `baseline`, `msaa` and `canopy` count only when the stage is made.
    pub drawing: Drawing,
    /// Leaves the shadows out for now, to save time.
    pub skips_shadows: bool,
    /// Set it before the first frame.
    pub detail: Detail,
    format: TextureFormat,
    samples: u32,
    renderer: Renderer,
    /// What is blended over a colour picture.
    canopy: Option<TargetId>,
    effects: TargetId,
    /// Each is made when first used.
    diagnostic_targets: HashMap<Diagnostic, TargetId>,
    /// Made when first used.
    shadow_map: Option<ShadowMap>,
    shadow_targets: Option<[TargetId; 2]>,
    /// Made again when the picture's size changes.
    intermediates: Option<Intermediates>,
    backdrop: Backdrop,
    terrain: Terrain,
    timers: Timers,
}

impl Stage {
    /// A stage for pictures of this format, with this many samples in a pixel.
    pub fn new(gpu: &Gpu, format: TextureFormat, samples: u32, drawing: Drawing) -> Result<Self> {
        let mut options = RendererOptions::for_adapter(&gpu.adapter);
        options.compute &= !drawing.baseline;
        options.canopy = drawing.canopy && !drawing.grass_only;
        options.effects = true;
        let target_of = |kind: fn(_, _) -> Target| kind(format, DEPTH_FORMAT).reverse_z().with_samples(samples);
        let mut renderer = Renderer::new(&gpu.device, &options, target_of(Target::color))?;
        let canopy = options.canopy.then(|| renderer.add_target(target_of(Target::canopy))).transpose()?;
        let effects = renderer.add_target(target_of(Target::effects))?;
        let backdrop = Backdrop::new(gpu, &renderer, format, samples);
        Ok(Self {
            mode: Mode::Color,
            drawing,
            skips_shadows: false,
            detail: Detail::USUAL,
            format,
            samples,
            renderer,
            canopy,
            effects,
            diagnostic_targets: HashMap::new(),
            shadow_map: None,
            shadow_targets: None,
            intermediates: None,
            backdrop,
            terrain: Terrain::default(),
            timers: Timers::new(gpu),
        })
    }

    /// The renderer's counters for the last frame.
    pub fn stats(&self) -> RenderStats {
        self.renderer.stats()
    }

    /// Forgets the terrain's meshes. Call it after the ground has changed.
    pub fn forget_terrain(&mut self) {
        self.terrain = Terrain::default();
    }

    /// The views to update the grass with: the camera's, and the sun's if there are shadows.
    pub fn views(&self, camera: View, world: &World) -> Vec<View> {
        let wants_shadows =
            world.look.shadows && !self.drawing.no_shadows && !self.skips_shadows && self.mode == Mode::Color;
        let mut views = vec![camera];
        if wants_shadows && camera.is_valid() {
            views.extend(shadow::sun_views(&camera, world, self.detail));
        }
        views
    }

    /// Runs the interaction map for a frame that is not drawn.
    pub fn prepare_only(&mut self, gpu: &Gpu, grass: &Grass) {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.renderer.prepare(&gpu.device, &gpu.queue, &mut encoder, grass);
        gpu.queue.submit([encoder.finish()]);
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
        let has_backdrop = !self.drawing.grass_only && camera.is_valid();
        let has_prepass = has_backdrop && (self.drawing.prepass || self.drawing.occlusion);
        let view_at = |index| grass.draw_lists().get(index).map(|list: &DrawList| *list.view());
        let cascades = view_at(NEAR_SUN_VIEW).map(|near| Cascades {
            near,
            middle: view_at(MIDDLE_SUN_VIEW),
            far: shadow::far_view(camera, grass.world().look.sun_direction, self.detail),
        });
        let cascades = cascades.as_ref();

        // Tell the renderer what shades and what hides the grass.
        let target = self.target()?;
        let shadow_map = self.set_up_shadows(gpu, cascades)?;
        let Intermediates { depth, multisampled } = self.intermediates(gpu, picture.texture().size());
        let can_read_depth = depth.texture().usage().contains(TextureUsages::TEXTURE_BINDING);
        let has_occlusion = has_prepass && self.drawing.occlusion && can_read_depth;
        self.renderer.view_setup(CAMERA_VIEW).rows = picture.texture().height();
        self.renderer.view_setup(CAMERA_VIEW).detail = self.drawing.detail.unwrap_or(1.0);
        let reverse_z = true;
        self.renderer.view_setup(CAMERA_VIEW).occluders =
            has_occlusion.then(|| Occluders::new(depth.clone(), reverse_z));

        // Upload the backdrop.
        let has_new_casters = has_backdrop && self.prepare_backdrop(gpu, grass, camera, cascades, figures);

        // Record the passes. The prepass comes first, since culling reads its depth.
        let overlays = [self.canopy, (!self.drawing.no_effects).then_some(self.effects)];
        let overlays = overlays.into_iter().flatten().filter(|_| self.mode == Mode::Color);
        let Self { renderer, backdrop, timers, .. } = self;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if has_prepass {
            let attachments = PassAttachments::depth_only(&depth);
            timers.render_pass(GpuPass::TerrainDepth, &mut encoder, attachments, |pass| backdrop.draw_depth(pass));
        }
        timers.mark_prepare(&mut encoder);
        renderer.prepare(&gpu.device, &gpu.queue, &mut encoder, grass);
        if let Some((shadow_map, [near_target, middle_target])) = &shadow_map {
            if has_new_casters {
                backdrop.draw_far_shadows(&mut PassAttachments::depth_only(&shadow_map.far).begin(&mut encoder, None));
            }
            if let Some(middle) = &shadow_map.middle {
                let pass = &mut PassAttachments::depth_only(middle).begin(&mut encoder, None);
                renderer.draw_to(pass, MIDDLE_SUN_VIEW, *middle_target);
                if has_backdrop {
                    backdrop.draw_middle_shadows(pass);
                }
            }
            let attachments = PassAttachments::depth_only(&shadow_map.near);
            timers.render_pass(GpuPass::Shadows, &mut encoder, attachments, |pass| {
                renderer.draw_to(pass, NEAR_SUN_VIEW, *near_target);
                if has_backdrop {
                    backdrop.draw_near_shadows(pass);
                }
            });
        }
        let attachments = PassAttachments::picture(picture, multisampled.as_ref(), &depth, has_prepass);
        timers.render_pass(GpuPass::Picture, &mut encoder, attachments, |pass| {
            // Grass first: it hides most of the ground, whose fragments cost more.
            renderer.draw_to(pass, CAMERA_VIEW, target);
            if has_backdrop && let Some(far_field) = renderer.far_field(CAMERA_VIEW) {
                backdrop.draw_color(pass, far_field, grass.world().look.water_level.is_some());
            }
            for overlay in overlays {
                renderer.draw_to(pass, CAMERA_VIEW, overlay);
            }
        });
        timers.submit(gpu, encoder);
        gpu.check()
    }

    /// Returns whether the terrain that casts shadows has changed.
    fn prepare_backdrop(
        &mut self,
        gpu: &Gpu,
        grass: &Grass,
        camera: &View,
        cascades: Option<&Cascades>,
        figures: &[DVec3],
    ) -> bool {
        let world = grass.world();
        let list = grass.draw_lists().get(CAMERA_VIEW).filter(|_| self.detail.terrain_follows_lens);
        let lens = list.map_or(Lens::PLAIN, DrawList::lens);
        let seen = self.terrain.select(gpu, world, camera, lens);
        let has_new_casters = cascades.is_some_and(|cascades| self.terrain.select_casters(gpu, world, &cascades.far));
        let casters = cascades.map(|cascades| (&self.terrain.casters[..], cascades));
        let uniform = StageUniform::new(grass, camera, cascades, self.mode);
        self.backdrop.prepare(gpu, &uniform, camera.eye(), &TerrainSquares { seen: &seen, casters }, figures);
        has_new_casters
    }

    /// Waits until the GPU has finished all that was submitted, and reports its times.
    pub fn finish(&mut self, gpu: &Gpu) -> Result<()> {
        tracing::info_span!("wait for the GPU").in_scope(|| gpu.wait())?;
        self.timers.report(gpu);
        Ok(())
    }

    /// The renderer's target for the present mode.
    fn target(&mut self) -> Result<TargetId> {
        let Some(diagnostic) = self.mode.diagnostic() else { return Ok(TargetId::default()) };
        if let Some(&id) = self.diagnostic_targets.get(&diagnostic) {
            return Ok(id);
        }
        let target = Target::diagnostic(diagnostic, self.format, DEPTH_FORMAT).reverse_z().with_samples(self.samples);
        let id = self.renderer.add_target(target)?;
        self.diagnostic_targets.insert(diagnostic, id);
        Ok(id)
    }

    /// Gives the renderer the shadow map and returns it with its targets, or takes it away if there is no view from the sun.
    fn set_up_shadows(&mut self, gpu: &Gpu, cascades: Option<&Cascades>) -> Result<Option<(ShadowMap, [TargetId; 2])>> {
        let Some(cascades) = cascades else {
            self.renderer.view_setup(CAMERA_VIEW).shadows = None;
            return Ok(None);
        };
        let targets = match self.shadow_targets {
            Some(targets) => targets,
            None => *self.shadow_targets.insert(shadow::add_targets(&mut self.renderer)?),
        };
        let has_middle = cascades.middle.is_some();
        if self.shadow_map.take_if(|map| map.middle.is_some() != has_middle).is_some() {
            // The far cascade is drawn only for terrain that is new.
            self.forget_terrain();
        }
        let map = self.shadow_map.get_or_insert_with(|| ShadowMap::new(gpu, self.detail, has_middle));
        self.renderer.view_setup(CAMERA_VIEW).shadows = Some(map.shadows(cascades));
        for sun in [NEAR_SUN_VIEW, MIDDLE_SUN_VIEW] {
            self.renderer.view_setup(sun).receiver = Some(CAMERA_VIEW);
        }
        Ok(Some((map.clone(), targets)))
    }

    /// The intermediate textures for a picture of this size.
    fn intermediates(&mut self, gpu: &Gpu, size: wgpu::Extent3d) -> Intermediates {
        self.intermediates.take_if(|held| held.depth.texture().size() != size);
        let create = || {
            let has_msaa = self.samples > 1;
            // The GL backend draws nothing if multisampled depth can also be read.
            let can_read_depth = !has_msaa || gpu.adapter.get_info().backend != wgpu::Backend::Gl;
            let depth_usage = if can_read_depth { TextureUsages::TEXTURE_BINDING } else { TextureUsages::empty() };
            Intermediates {
                depth: gpu.attachment(size, DEPTH_FORMAT, self.samples, depth_usage),
                multisampled: has_msaa.then(|| gpu.attachment(size, self.format, self.samples, TextureUsages::empty())),
            }
        };
        self.intermediates.get_or_insert_with(create).clone()
    }
}
