//! Grass in Bevy's render world. This folder and `version/` hold all contact with Bevy's renderer.
//!
//! Each field's snapshot is extracted, and a Sward renderer culls and poses it. One item in each of Bevy's phases then
//! draws every field, with pipelines from Bevy's own cache.

mod far_field;
mod fields;
mod late;
mod passes;
mod phases;
mod pipelines;
mod prepare;
mod setup;

use bevy::core_pipeline::deferred::node::late_deferred_prepass;
use bevy::core_pipeline::prepass::node::late_prepass;
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::prelude::*;
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};

pub(crate) use far_field::FarFieldResources;
pub use far_field::{GrassFarField, GrassGroundMaterial};

pub(crate) fn plugin(app: &mut App) {
    if app.get_sub_app(RenderApp).is_none() {
        app.init_asset::<GrassGroundMaterial>();
        return;
    }
    far_field::add_material(app);

    let render = app.sub_app_mut(RenderApp);
    phases::add_to_phases(render);
    // The early deferred pass has been drawn by then, and the G-buffer has not yet been read.
    let draw_late = late::draw.after(late_prepass).before(late_deferred_prepass);
    render
        .add_systems(RenderStartup, start)
        .add_systems(ExtractSchedule, fields::extract.run_if(resource_exists::<fields::Fields>))
        .add_systems(Render, (prepare::prepare, pipelines::bind_views).in_set(RenderSystems::PrepareBindGroups))
        .add_systems(
            Core3d,
            (far_field::copy.before(Core3dSystems::Prepass), draw_late.in_set(Core3dSystems::Prepass)),
        );
}

/// It runs again after a lost device, which is when all of these have to be made anew.
fn start(mut commands: Commands) {
    commands.insert_resource(fields::Fields::default());
    commands.insert_resource(pipelines::Pipelines::default());
    commands.insert_resource(pipelines::ViewBindGroup::default());
    commands.insert_resource(FarFieldResources::default());
}
