//! How much is drawn, and how: for the app, and for each camera.

use bevy::core_pipeline::prepass::DepthPrepass;
use bevy::prelude::*;

use crate::RendererOptions;

/// The settings of all cameras that have none of their own. They can change in any frame.
#[derive(Resource, Reflect, Clone, Debug, Default)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct GrassSettings {
    /// How much is drawn.
    pub quality: GrassQuality,
    /// What lights it.
    pub shading: GrassShading,
    /// What the renderer may use. Whatever the adapter lacks is turned off, and motion vectors are turned on once a
    /// camera has had that prepass. After a change, grass is not drawn until its pipelines have compiled.
    #[reflect(ignore)]
    pub renderer: RendererOptions,
}

impl GrassSettings {
    /// Sets its [`quality`](Self::quality).
    #[must_use]
    pub fn with_quality(self, quality: GrassQuality) -> Self {
        Self { quality, ..self }
    }

    /// Sets its [`shading`](Self::shading).
    #[must_use]
    pub fn with_shading(self, shading: GrassShading) -> Self {
        Self { shading, ..self }
    }

    /// Draws flames, embers, smoke and clippings.
    #[must_use]
    pub fn with_effects(mut self) -> Self {
        self.renderer.effects = true;
        self
    }

    /// Draws the far field over a terrain that keeps its own material, with Sward's shading. A terrain with a
    /// [`GrassGroundMaterial`](crate::GrassGroundMaterial) needs none.
    #[must_use]
    pub fn with_canopy(mut self) -> Self {
        self.renderer.canopy = true;
        self
    }
}

/// How much grass is drawn. On a camera it overrides [`GrassSettings::quality`]. A change regrows nothing.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct GrassQuality {
    /// The share of the plants that is drawn, up to 1. The rest widen to make up for it.
    pub density: f32,
    /// The share of each layer's `max_distance` that is drawn, up to 1.
    pub range: f32,
    /// The metres within which layers with `shadows = "near"` cast. With 0 no grass casts at all.
    pub shadow_distance: f32,
    /// How many of the nearest point and spot lights it casts shadows for. A point light takes six views.
    pub shadow_lights: usize,
    /// The metres to which a [`GrassGroundMaterial`](crate::GrassGroundMaterial) or the canopy shows the grass.
    pub far_field: f32,
    /// Multiplies the distances to which plants keep their detail. From 2 on, close blades have twice the segments, and
    /// every blade is lit at each pixel.
    #[reflect(default = "usual_detail")]
    pub detail: f32,
}

/// For a scene that was saved without it.
fn usual_detail() -> f32 {
    GrassQuality::HIGH.detail
}

impl GrassQuality {
    /// For phones and the web: a third of the plants, which cast no shadows.
    pub const LOW: Self =
        Self { density: 0.33, range: 0.5, shadow_distance: 0.0, shadow_lights: 0, far_field: 700.0, detail: 0.5 };
    /// For integrated GPUs.
    pub const MEDIUM: Self =
        Self { density: 0.6, range: 0.75, shadow_distance: 10.0, far_field: 1500.0, detail: 0.75, ..Self::LOW };
    /// The world as it was authored. This is the default.
    pub const HIGH: Self =
        Self { density: 1.0, range: 1.0, shadow_distance: 20.0, shadow_lights: 1, far_field: 3000.0, detail: 1.0 };
    /// For a large GPU: the same, with more shadows and more detail.
    pub const ULTRA: Self = Self { shadow_distance: 50.0, shadow_lights: 4, detail: 2.0, ..Self::HIGH };

    /// Sets its [`density`](Self::density) and [`range`](Self::range).
    #[must_use]
    pub const fn with_plants(self, density: f32, range: f32) -> Self {
        Self { density, range, ..self }
    }

    /// Sets its [`detail`](Self::detail).
    #[must_use]
    pub const fn with_detail(self, detail: f32) -> Self {
        Self { detail, ..self }
    }

    /// Sets its [`shadow_distance`](Self::shadow_distance) and [`shadow_lights`](Self::shadow_lights).
    #[must_use]
    pub const fn with_shadows(self, shadow_distance: f32, shadow_lights: usize) -> Self {
        Self { shadow_distance, shadow_lights, ..self }
    }
}

impl Default for GrassQuality {
    fn default() -> Self {
        Self::HIGH
    }
}

/// What lights the grass. On a camera it overrides [`GrassSettings::shading`].
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub enum GrassShading {
    /// All that lights a `StandardMaterial`, with the leaf's translucency and sheen.
    #[default]
    Bevy,
    /// Sward's own, which is cheaper and can be `toon`. It takes the brightest directional light and its shadows, the
    /// ambient light, `DistanceFog` and `Exposure`. Without `Hdr` it has its own tone curve.
    Sward,
}

/// On a camera, skips the grass that its prepass hides. It pays among hills and walls, and needs compute.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(DepthPrepass)]
pub struct GrassOcclusion;

/// On a camera, the point of Bevy's space that grass streams and thins around.
///
/// Without it that is the eye, or for an orthographic camera, the ground in the middle of its view. Finding that asks
/// the ground for a few heights in each frame, on the game's thread.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct GrassFocus(pub Vec3);
