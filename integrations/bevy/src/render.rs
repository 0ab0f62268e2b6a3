//! Sward's renderer inside Bevy's.

use bevy::camera::{MainPassResolutionOverride, Viewport};
use bevy::core_pipeline::core_3d::{CORE_3D_DEPTH_FORMAT, main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::ecs::entity::EntityHashMap;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::renderer::{RenderAdapter, RenderContext, RenderDevice, RenderQueue, ViewQuery};
use bevy::render::view::{ExtractedView, ViewDepthTexture, ViewTarget};
use bevy::render::{Extract, RenderApp, RenderStartup};
use sward::render::{Renderer, RendererOptions, Target, TargetId};
use sward::wgpu::{self, TextureFormat};

use crate::Grass;
use crate::light::Lighting;

struct FieldRenderer {
    renderer: Renderer,
    /// The render entity of each view's camera.
    views: Vec<Option<Entity>>,
    /// By format, samples and tone mapping. `None` for one that the device refused.
    targets: HashMap<(TextureFormat, u32, bool), Option<TargetId>>,
}

/// By the entity that has the [`Grass`].
#[derive(Resource, Default)]
struct FieldRenderers(EntityHashMap<FieldRenderer>);

pub(crate) fn build(app: &mut App) {
    if let Some(render) = app.get_sub_app_mut(RenderApp) {
        // That schedule runs again after a lost device, which is when the renderers have to be made anew.
        render
            .add_systems(RenderStartup, |mut commands: Commands| commands.insert_resource(FieldRenderers::default()))
            .add_systems(ExtractSchedule, prepare.run_if(resource_exists::<FieldRenderers>))
            .add_systems(
                Core3d,
                draw.after(main_opaque_pass_3d).before(main_transparent_pass_3d).in_set(Core3dSystems::MainPass),
            );
    }
}

/// Runs during extraction, the one time that the grass can be read in place rather than copied.
fn prepare(
    mut fields: ResMut<FieldRenderers>,
    grasses: Extract<Query<(Entity, &Grass)>>,
    lighting: Lighting,
    (adapter, device, queue): (Res<RenderAdapter>, Res<RenderDevice>, Res<RenderQueue>),
) -> Result {
    let device = device.wgpu_device();
    fields.0.retain(|&entity, _| grasses.contains(entity));
    for (entity, grass) in &grasses {
        if !fields.0.contains_key(&entity) {
            let usual = Target::color(TextureFormat::Rgba8UnormSrgb, CORE_3D_DEPTH_FORMAT).reverse_z();
            let renderer = Renderer::new(device, &RendererOptions::for_adapter(&adapter), usual)?;
            fields.0.insert(entity, FieldRenderer { renderer, views: Vec::new(), targets: HashMap::default() });
        }
        let Some(FieldRenderer { renderer, views, .. }) = fields.0.get_mut(&entity) else { continue };
        views.clear();
        views.extend(
            grass
                .cameras
                .iter()
                .enumerate()
                .map(|(index, &camera)| lighting.set_up(camera, grass.world().look, renderer.view_setup(index))),
        );
        let mut encoder = device.create_command_encoder(&Default::default());
        renderer.prepare(device, &queue, &mut encoder, grass);
        queue.submit([encoder.finish()]);
    }
    Ok(())
}

type Seen =
    (&'static ExtractedCamera, &'static ExtractedView, &'static ViewTarget, &'static ViewDepthTexture, &'static Msaa);

fn draw(
    mut fields: ResMut<FieldRenderers>,
    view: ViewQuery<(Seen, Option<&Tonemapping>, Option<&MainPassResolutionOverride>)>,
    mut context: RenderContext,
) {
    let entity = view.entity();
    let ((camera, view, color, depth, msaa), tonemapping, resolution) = view.into_inner();
    // Without HDR, Bevy tone maps in each material rather than afterwards.
    let key = (view.target_format, msaa.samples(), !camera.hdr && tonemapping.is_some_and(Tonemapping::is_enabled));
    for FieldRenderer { renderer, views, targets } in fields.0.values_mut() {
        let Some(index) = views.iter().position(|&view| view == Some(entity)) else { continue };
        let added = targets.entry(key).or_insert_with(|| {
            let mut target = Target::color(key.0, CORE_3D_DEPTH_FORMAT).reverse_z().with_samples(key.1);
            target.tone_map = key.2;
            renderer.add_target(target).inspect_err(|error| error!("{error}")).ok()
        });
        let Some(target) = *added else { continue };
        let mut pass = context.command_encoder().begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("sward"),
            color_attachments: &[Some(color.get_color_attachment())],
            depth_stencil_attachment: Some(depth.get_attachment(wgpu::StoreOp::Store)),
            ..Default::default()
        });
        if let Some(Viewport { physical_position, physical_size, depth }) =
            Viewport::from_viewport_and_override(camera.viewport.as_ref(), resolution)
        {
            let (corner, size) = (physical_position.as_vec2(), physical_size.as_vec2());
            pass.set_viewport(corner.x, corner.y, size.x, size.y, depth.start, depth.end);
        }
        renderer.draw_to(&mut pass, index, target);
    }
}
