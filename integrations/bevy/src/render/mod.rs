//! Grass in Bevy's render world. This folder and `version/` hold all contact with that world, but for the names
//! and lenses of its shadow views, which `views/shadows.rs` foresees.
//!
//! Each field's snapshot is extracted, and a Sward renderer culls and poses it. One item in each of Bevy's phases then
//! draws every field, with pipelines from Bevy's own cache.

mod far_field;
mod fields;
mod late;
mod overlays;
mod passes;
mod phases;
mod pipelines;
mod prepare;
mod setup;
mod vertex_lighting;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::core_pipeline::core_3d::main_opaque_pass_3d;
use bevy::core_pipeline::deferred::node::late_deferred_prepass;
use bevy::core_pipeline::prepass::node::late_prepass;
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::pbr::PbrPlugin;
use bevy::prelude::*;
use bevy::render::renderer::RenderAdapter;
use bevy::render::{Render, RenderApp, RenderPlugin, RenderStartup, RenderSystems};

pub(crate) use far_field::FarFieldResources;
pub use far_field::{GrassFarField, GrassGroundMaterial};
use prepare::Compiler;

use crate::RendererOptions;

/// What the render world tells the main one. It is in both, and in neither if grass is not drawn.
#[derive(Resource, Clone, Default)]
pub(crate) struct RenderLink {
    has_far_field_material: Arc<AtomicBool>,
}

impl RenderLink {
    pub(crate) fn shows_far_field(&self) -> bool {
        self.has_far_field_material.load(Ordering::Relaxed)
    }
}

pub(crate) fn plugin(app: &mut App) {
    let has_renderer = app.get_sub_app(RenderApp).is_some();
    if !has_renderer || !app.is_plugin_added::<PbrPlugin>() {
        if has_renderer {
            error!("grass is not drawn, since SwardPlugin needs Bevy's PbrPlugin to be added before it");
        }
        app.init_asset::<GrassGroundMaterial>();
        return;
    }
    far_field::add_material(app);
    let link = RenderLink::default();
    app.insert_resource(link.clone());
    let is_synchronous =
        app.get_added_plugins::<RenderPlugin>().iter().any(|plugin| plugin.synchronous_pipeline_compilation);

    let render = app.sub_app_mut(RenderApp);
    render.insert_resource(if is_synchronous { Compiler::InFrame } else { Compiler::InTask });
    render.insert_resource(link);
    phases::add_to_phases(render);
    overlays::add_to_phase(render);
    // The early deferred pass has been drawn by then, and the G-buffer has not yet been read.
    let draw_late = late::draw.after(late_prepass).before(late_deferred_prepass);
    render
        .add_systems(RenderStartup, start)
        .add_systems(ExtractSchedule, fields::extract.run_if(resource_exists::<fields::Fields>))
        .add_systems(Render, (prepare::prepare, pipelines::bind_views).chain().in_set(RenderSystems::PrepareBindGroups))
        .add_systems(
            Core3d,
            (
                far_field::copy.before(Core3dSystems::Prepass),
                draw_late.in_set(Core3dSystems::Prepass),
                vertex_lighting::draw.before(main_opaque_pass_3d).in_set(Core3dSystems::MainPass),
            ),
        );
}

/// It runs again after a lost device, which is when all of these have to be made anew.
fn start(mut commands: Commands, link: Res<RenderLink>, adapter: Res<RenderAdapter>) {
    commands.insert_resource(prepare::AdapterOptions(RendererOptions::for_adapter(&adapter)));
    commands.insert_resource(fields::Fields::default());
    commands.insert_resource(pipelines::Pipelines::default());
    commands.insert_resource(pipelines::ViewBindGroup::default());
    commands.insert_resource(FarFieldResources::new(link.clone()));
}
