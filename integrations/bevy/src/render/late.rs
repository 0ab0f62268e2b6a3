//! The prepass of a camera with [`GrassOcclusion`](crate::GrassOcclusion).
//!
//! Its grass is culled against the depth of Bevy's prepasses, and so is added to their textures afterwards.

use bevy::core_pipeline::prepass::ViewPrepassTextures;
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_resource::{RenderPassDescriptor, StoreOp};
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::render::view::ExtractedView;

use super::fields::Fields;
use super::passes::{Pass, Phase};
use super::phases::draw_fields;
use crate::version::{self, ViewDepth};

pub(super) fn draw(
    world: &World,
    view: ViewQuery<(&ExtractedView, &ExtractedCamera, &ViewDepth, &ViewPrepassTextures)>,
    mut context: RenderContext,
) {
    let entity = view.entity();
    let (view, camera, depth, prepass) = view.into_inner();
    let mut has_g_buffer = None;
    for (renderer, draw) in world.resource::<Fields>().drawn(view.retained_view_entity, Phase::Late) {
        renderer.cull_late(context.command_encoder(), draw.view);
        has_g_buffer = Some(matches!(draw.pass, Pass::Prepass { outputs, .. } if outputs.g_buffer));
    }
    let (Some(has_g_buffer), Some(depth_copy)) = (has_g_buffer, version::prepass_depth(prepass)) else { return };

    let [g_buffer, lighting_pass] = [&prepass.deferred, &prepass.deferred_lighting_pass_id]
        .map(|texture| texture.as_ref().filter(|_| has_g_buffer));
    let textures = [prepass.normal.as_ref(), prepass.motion_vectors.as_ref(), g_buffer, lighting_pass];
    let colors = textures.map(|texture| texture.map(|texture| texture.get_attachment()));
    let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
        label: Some("sward late prepass"),
        color_attachments: if colors.iter().all(Option::is_none) { &[] } else { &colors },
        depth_stencil_attachment: Some(depth.get_attachment(StoreOp::Store)),
        ..default()
    });
    if let Some(viewport) = &camera.viewport {
        pass.set_camera_viewport(viewport);
    }
    if draw_fields(world, &mut pass, entity, Phase::Late).is_none() {
        error_once!("grass is left out of the prepass of a view that has no bindings");
    }
    drop(pass);

    let from = version::depth_texture(depth).as_image_copy();
    context.command_encoder().copy_texture_to_texture(from, depth_copy.texture().as_image_copy(), prepass.size);
}
