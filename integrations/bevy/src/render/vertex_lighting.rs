//! The pass in which Bevy's lighting runs for the vertices of thin blades, just before a camera's opaque pass.

use bevy::prelude::*;
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::renderer::{RenderContext, RenderDevice, ViewQuery};
use bevy::render::view::ExtractedView;

use super::fields::Fields;
use super::passes::Phase;
use super::phases::draw_field;

pub(super) fn draw(world: &World, view: ViewQuery<&ExtractedView>, mut context: RenderContext) {
    let entity = view.entity();
    let id = view.into_inner().retained_view_entity;
    for (renderer, draw) in world.resource::<Fields>().drawn(id, Phase::VertexLighting) {
        let Some(pass) = renderer.begin_vertex_lighting(context.command_encoder(), draw.view) else { continue };
        let mut pass = TrackedRenderPass::new(world.resource::<RenderDevice>(), pass.forget_lifetime());
        if draw_field(world, &mut pass, entity, renderer, draw).is_none() {
            error_once!("far grass is not lit in a view that has no bindings");
        }
    }
}
