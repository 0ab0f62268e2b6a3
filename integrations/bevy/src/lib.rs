//! Sward's streaming, interactive grass in Bevy.
//!
//! Add [`SwardPlugin`], and spawn a [`Grass`]. The crate's README is the manual.
//!
//! | To | Use |
//! |---|---|
//! | Grow grass | [`Grass`], or [`GrassField`] for a world file |
//! | Scatter your own meshes | [`GrassPlant`] |
//! | Say where | [`GrassGround`], [`GrassHeightmap`], [`GrassMask`], [`GrassBlocker`] |
//! | Colour the terrain beyond the blades | [`GrassGroundMaterial`] |
//! | Bend, hide and stir it | [`GrassCollider`], [`GrassInteractor`], [`GrassSpacer`], [`GrassWindZone`], [`GrassWind`] |
//! | Cut and burn it | [`CutGrass`], [`BurnGrass`], or anything else on [`Grass`] |
//! | Sow, harvest and lay it | [`BrushGrass`], [`GrassWasTaken`], [`GrassSeason`] |
//! | Replicate it | [`GrassFeed`], [`GrassReplica`], [`GrassPacketOut`], [`GrassPacketIn`], [`GrassPredicted`] |
//! | Give trees colliders | [`GrassIndividuals`], [`GrassIndividual`], [`GrassTrunk`] |
//! | Trade looks for speed | [`GrassSettings`], [`GrassQuality`], [`GrassShading`], [`GrassOcclusion`] |

mod asset;
mod atmosphere;
mod components;
pub mod diagnostics;
mod gameplay;
mod light;
mod render;
mod scene;
mod settings;
mod space;
mod update;
#[cfg_attr(not(feature = "bevy-0-20"), path = "version/bevy_0_19.rs")]
#[cfg_attr(feature = "bevy-0-20", path = "version/bevy_0_20.rs")]
mod version;
mod views;

use bevy::camera::CameraUpdateSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::light::SimulationLightSystems;
use bevy::prelude::*;

pub use asset::GrassWorld;
pub use components::{Grass, GrassCamera, GrassField, GrassInteractor, GrassPlayer};
pub use gameplay::{
    BrushGrass, BurnGrass, CutGrass, GrassBrush, GrassCollider, GrassColliderShape, GrassEvent, GrassEventKind,
    GrassFeed, GrassIndividual, GrassIndividuals, GrassPacketIn, GrassPacketOut, GrassPredicted, GrassReplica,
    GrassSeason, GrassSpacer, GrassTrunk, GrassVolume, GrassWasCut, GrassWasTaken, GrassWind, GrassWindZone,
};
pub use render::{GrassFarField, GrassGroundMaterial};
pub use scene::{
    GrassBlocker, GrassChannel, GrassColorMap, GrassCombine, GrassForLayer, GrassGround, GrassHeightmap, GrassMargins,
    GrassMask, GrassPath, GrassPlant, GrassVertexMask,
};
pub use settings::{GrassFocus, GrassOcclusion, GrassQuality, GrassSettings, GrassShading};
pub use space::GrassOrigin;
pub use sward;
pub use version::sward_render::{RenderStats, RendererOptions};

/// Streams, simulates and draws every [`Grass`]. Without a renderer, as on a server, it only simulates.
///
/// Add it after `DefaultPlugins`.
#[derive(Clone, Copy, Debug, Default)]
pub struct SwardPlugin;

/// The systems in `PostUpdate` that run each [`Grass`]'s frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SwardSystems;

/// The steps of [`SwardSystems`], in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GrassSystems {
    /// Follows world files, and the entities that are ground, masks and blockers.
    Sources,
    /// Takes in packets, the wind and the season, and the messages that brush and burn.
    Actions,
    /// Streams, simulates and culls.
    Update,
    /// Writes [`GrassEvent`]s, [`GrassPacketOut`]s and [`diagnostics`], and spawns [`GrassIndividual`]s.
    Report,
}

impl Plugin for SwardPlugin {
    fn build(&self, app: &mut App) {
        use GrassSystems::{Actions, Report, Sources, Update};
        let after_the_scene = SwardSystems
            .after(TransformSystems::Propagate)
            .after(CameraUpdateSystems)
            .after(VisibilitySystems::VisibilityPropagate)
            .after(SimulationLightSystems::UpdateDirectionalLightCascades);
        app.configure_sets(
            PostUpdate,
            (after_the_scene, (Sources, Actions, Update, Report).chain().in_set(SwardSystems)),
        )
        .init_resource::<GrassSettings>()
        .init_resource::<GrassOrigin>()
        .register_type::<(GrassCamera, GrassField, GrassPlayer)>()
        .register_type::<(GrassFocus, GrassOcclusion, GrassOrigin, GrassSettings)>()
        .add_plugins((asset::plugin, scene::plugin, gameplay::plugin, update::plugin, diagnostics::plugin))
        .add_plugins(render::plugin);
    }
}

/// Compiles the README's snippet.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
