//! Entities as the ground, masks, paths, blockers, colours and plants of every field.
//!
//! Each is a *source*. It is indexed in a task when it appears, moves or changes, and then laid over each field's world.

mod build;
mod components;
mod inputs;
mod laid;
mod overlay;
mod plant_parts;
mod plants;
mod sources;

use bevy::prelude::*;

pub use components::{
    GrassBlocker, GrassChannel, GrassColorMap, GrassCombine, GrassForLayer, GrassGround, GrassHeightmap, GrassMargins,
    GrassMask, GrassPath, GrassVertexMask,
};
pub(crate) use overlay::Overlay;
pub use plants::GrassPlant;
pub(crate) use sources::SceneSources;

use crate::{GrassSystems, asset};

pub(crate) fn plugin(app: &mut App) {
    let systems =
        (sources::follow_entities, plants::follow_plants, plants::add_to_fields, overlay::lay_over_fields).chain();
    app.init_resource::<SceneSources>()
        .init_resource::<overlay::Joined>()
        .init_resource::<plants::ScenePlants>()
        // A server may have none of these kinds of asset.
        .add_message::<AssetEvent<StandardMaterial>>()
        .add_message::<AssetEvent<Mesh>>()
        .add_message::<AssetEvent<Image>>()
        .register_type::<(GrassBlocker, GrassGround, GrassHeightmap, GrassMask)>()
        .register_type::<(GrassColorMap, GrassForLayer, GrassMargins, GrassPath, GrassVertexMask)>()
        .add_systems(PostUpdate, systems.after(asset::follow_assets).in_set(GrassSystems::Sources));
}
