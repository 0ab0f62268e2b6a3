//! Sward's streaming, interactive grass in Bevy.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use bevy_sward::{GrassCamera, GrassField, SwardPlugin};
//!
//! App::new()
//!     .add_plugins((DefaultPlugins, SwardPlugin))
//!     .add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
//!         commands.spawn(GrassField(assets.load("lawn.sward.toml")));
//!         commands.spawn((Camera3d::default(), GrassCamera, Transform::from_xyz(0.0, 1.7, 0.0)));
//!         commands.spawn((DirectionalLight::default(), Transform::default().looking_to(Vec3::NEG_ONE, Vec3::Y)));
//!     })
//!     .run();
//! ```
//!
//! To cut, ignite or ask about grass, query for [`Grass`].

mod asset;
mod components;
mod light;
mod render;
mod update;

use bevy::camera::CameraUpdateSystems;
use bevy::prelude::*;

pub use asset::GrassWorld;
pub use components::{Grass, GrassCamera, GrassField, GrassInteractor, GrassPlayer};
pub use sward;

/// Streams, simulates and draws every [`Grass`]. Without a renderer, as on a server, it only simulates.
#[derive(Clone, Copy, Debug, Default)]
pub struct SwardPlugin;

/// The systems in `PostUpdate` that run each [`Grass`]'s frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SwardSystems;

impl Plugin for SwardPlugin {
    fn build(&self, app: &mut App) {
        app.init_asset::<GrassWorld>()
            .init_asset_loader::<asset::WorldLoader>()
            .configure_sets(PostUpdate, SwardSystems.after(TransformSystems::Propagate).after(CameraUpdateSystems))
            .add_systems(PostUpdate, (asset::follow_assets, update::update).chain().in_set(SwardSystems));
        render::build(app);
    }
}
