//! What the render world adds to each view: its jitter, shadow map and occluders, and the passes that it has.

use bevy::camera::MainPassResolutionOverride;
use bevy::core_pipeline::prepass::ViewPrepassTextures;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::pbr::{MeshPipelineKey, ViewKeyCache, ViewLightEntities, ViewShadowBindings};
use bevy::prelude::*;
use bevy::render::camera::{ExtractedCamera, TemporalJitter};
use bevy::render::renderer::RenderAdapterInfo;
use bevy::render::view::{ExtractedView, RetainedViewEntity};

use super::passes::{Pass, Phase, PrepassOutputs};
use crate::GrassShading;
use crate::version::sward_render::{Occluders, RendererOptions, Shadows, ViewSetup};
use crate::version::{self, wgpu};
use crate::views::{CameraRole, ViewKind, ViewRole};

/// From this much detail on, even thin blades are lit at each pixel.
const PER_PIXEL_DETAIL: f32 = 2.0;

#[derive(QueryData)]
struct CameraData {
    view: &'static ExtractedView,
    camera: &'static ExtractedCamera,
    tonemapping: Option<&'static Tonemapping>,
    jitter: Option<&'static TemporalJitter>,
    resolution: Option<&'static MainPassResolutionOverride>,
    prepass: Option<&'static ViewPrepassTextures>,
    shadows: Option<(&'static ViewShadowBindings, &'static ViewLightEntities)>,
}

#[derive(SystemParam)]
pub(super) struct BevyViews<'w, 's> {
    cameras: Query<'w, 's, CameraData>,
    all: Query<'w, 's, &'static ExtractedView>,
    keys: Res<'w, ViewKeyCache>,
    adapter: Res<'w, RenderAdapterInfo>,
}

impl BevyViews<'_, '_> {
    pub(super) fn any_needs_motion(&self) -> bool {
        self.cameras.iter().any(|camera| camera.prepass.is_some_and(|prepass| prepass.motion_vectors.is_some()))
    }

    /// A view's setup, and the passes that draw it. There are none if Bevy is not drawing its camera.
    pub(super) fn set_up(&self, role: &ViewRole, options: &RendererOptions) -> (ViewSetup, Vec<(Phase, Pass)>) {
        let shadow = |receiver: Option<usize>| {
            let mut setup = ViewSetup::default();
            setup.receiver = receiver;
            (setup, vec![(Phase::Shadow, Pass::Shadow { is_cascade: receiver.is_some() })])
        };
        match &role.kind {
            ViewKind::Cascade { camera } => shadow(Some(*camera)),
            ViewKind::LocalShadow => shadow(None),
            ViewKind::Camera(camera) => self.set_up_camera(role.id, camera, options).unwrap_or_default(),
        }
    }

    fn set_up_camera(
        &self,
        id: RetainedViewEntity,
        role: &CameraRole,
        options: &RendererOptions,
    ) -> Option<(ViewSetup, Vec<(Phase, Pass)>)> {
        let camera = self.cameras.iter().find(|camera| camera.view.retained_view_entity == id)?;
        let key = *self.keys.get(&id)?;

        let mut setup = ViewSetup::default();
        setup.look = Some(role.light.look);
        setup.fog = role.light.fog;
        setup.fog_opacity = role.light.fog_opacity;
        setup.jitter = jitter_of(&camera).to_array().into();
        setup.rows = pixels_of(&camera).y;
        setup.detail = role.detail;
        // An upscaler's pixels are not those that the view was culled for.
        let is_scaled = camera.resolution.is_some();
        setup.samples = Some(if is_scaled { 0 } else { key.msaa_samples() });
        if role.occludes && options.compute && !is_scaled {
            setup.occluders = occluders_of(&camera);
        }
        if role.shading == GrassShading::Sward || options.canopy {
            setup.shadows = self.shadows_of(&camera, role);
        }
        let mut passes = passes_of(&camera, key, role.shading, setup.occluders.is_some());
        let is_lit_forward = passes.iter().any(|(_, pass)| matches!(pass, Pass::Lit { .. }));
        setup.vertex_lighting = is_lit_forward && role.detail < PER_PIXEL_DETAIL && !reads_the_screen(key);
        if setup.vertex_lighting {
            passes.insert(0, (Phase::VertexLighting, Pass::LitVertices { view: key }));
        }
        let overlays = [(Phase::Canopy, options.canopy), (Phase::Effects, options.effects)];
        passes.extend(overlays.into_iter().filter(|&(_, is_on)| is_on).map(|(phase, _)| {
            let (format, samples) = (camera.view.target_format, key.msaa_samples());
            (
                phase,
                Pass::Overlay { is_effects: phase == Phase::Effects, format, samples, tone_map: tone_maps(&camera) },
            )
        }));
        Some((setup, passes))
    }

    fn shadows_of(&self, camera: &CameraDataItem, role: &CameraRole) -> Option<Shadows> {
        let (maps, lights) = camera.shadows?;
        // For WebGL2, Bevy makes a plain texture where Sward needs an array.
        let is_array = !(cfg!(target_family = "wasm") && self.adapter.backend == wgpu::Backend::Gl);
        let sun = role.light.sun.filter(|_| is_array)?;
        // Each cascade of each sun has a layer, in this order.
        let mut layers = lights.lights.iter().filter_map(|&light| self.all.get(light).ok());
        let first_layer = layers.position(|layer| layer.retained_view_entity.main_entity.id() == sun)?;

        let map = wgpu::TextureView::clone(&maps.directional_light_depth_texture_view);
        let mut shadows = Shadows::new(map, role.cascades.clone());
        shadows.first_layer = first_layer as u32;
        shadows.reverse_z = true;
        Some(shadows)
    }
}

/// Whether a view's lighting takes something from the pixels around a point, which a hidden vertex does not have.
fn reads_the_screen(key: MeshPipelineKey) -> bool {
    key.intersects(MeshPipelineKey::SCREEN_SPACE_AMBIENT_OCCLUSION | MeshPipelineKey::CONTACT_SHADOWS)
}

/// Those that are drawn, before any upscaling.
fn pixels_of(camera: &CameraDataItem) -> UVec2 {
    camera.resolution.map_or(camera.view.viewport.zw(), |resolution| resolution.0)
}

/// In normalised device coordinates.
fn jitter_of(camera: &CameraDataItem) -> Vec2 {
    let pixels = pixels_of(camera);
    camera.jitter.map_or(Vec2::ZERO, |jitter| jitter.offset * Vec2::new(-2.0, 2.0) / pixels.as_vec2())
}

fn occluders_of(camera: &CameraDataItem) -> Option<Occluders> {
    let depth = version::prepass_depth(camera.prepass?)?;
    let mut occluders = Occluders::new(wgpu::TextureView::clone(depth), true);
    occluders.corner = camera.view.viewport.xy().to_array().into();
    occluders.late = true;
    Some(occluders)
}

/// Without HDR, Bevy tone maps in each material rather than afterwards.
fn tone_maps(camera: &CameraDataItem) -> bool {
    !camera.camera.hdr && camera.tonemapping.is_some_and(Tonemapping::is_enabled)
}

fn passes_of(
    camera: &CameraDataItem,
    key: MeshPipelineKey,
    shading: GrassShading,
    is_late: bool,
) -> Vec<(Phase, Pass)> {
    let samples = key.msaa_samples();
    let outputs = PrepassOutputs {
        normal: key.contains(MeshPipelineKey::NORMAL_PREPASS),
        motion: key.contains(MeshPipelineKey::MOTION_VECTOR_PREPASS),
        g_buffer: key.contains(MeshPipelineKey::DEFERRED_PREPASS) && shading == GrassShading::Bevy,
    };
    let prepass = |usual| (if is_late { Phase::Late } else { usual }, Pass::Prepass { outputs, samples });
    if outputs.g_buffer {
        return vec![prepass(Phase::Deferred)];
    }

    let follows_prepass = outputs.normal || outputs.motion || key.contains(MeshPipelineKey::DEPTH_PREPASS);
    let main = match shading {
        GrassShading::Bevy => Pass::Lit { view: key, follows_prepass },
        GrassShading::Sward => {
            Pass::Plain { format: camera.view.target_format, samples, tone_map: tone_maps(camera), follows_prepass }
        }
    };
    follows_prepass.then(|| prepass(Phase::Prepass)).into_iter().chain([(Phase::Opaque, main)]).collect()
}
