//! The components that say where grass grows.

use bevy::prelude::*;

/// Grass grows on the meshes of this entity and its descendants, on their topmost surface.
///
/// The entities with this or a [`GrassHeightmap`] replace every field's own terrain, and a field that has grown on them
/// is bare when they are gone. A mesh has to keep `RenderAssetUsages::MAIN_WORLD`.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct GrassGround;

/// No grass grows over or under the meshes of this entity and its descendants.
///
/// When it moves, the ground that it leaves and enters regrows. For something that is always moving, a
/// [`GrassSpacer`](crate::GrassSpacer) is cheaper.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct GrassBlocker;

/// Ground from the first channel of an image, as [`GrassGround`] is from a mesh.
///
/// It is centred on its entity and scales with it, but does not turn. Row 0 is the least Z, and the outer samples lie on
/// the edges.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct GrassHeightmap {
    /// Uncompressed, with channels of 8 or 16 bits, or floats of 32. Its stored values are read, with no gamma.
    pub image: Handle<Image>,
    /// Along X and Z.
    pub size: Vec2,
    /// The height of full scale above the entity. For floats, full scale is 1.
    pub height: f32,
}

impl GrassHeightmap {
    /// Stretches the image over `size`, from the entity's height to `height` above it.
    pub fn new(image: Handle<Image>, size: Vec2, height: f32) -> Self {
        Self { image, size, height }
    }
}

/// An image that says how much grows. It replaces the mask of the layers that it is for, and nothing grows outside it.
///
/// It lies as a [`GrassHeightmap`] does, except that its pixels tile its area. A layer takes only one.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct GrassMask {
    /// In the formats of a [`GrassHeightmap`]. Each species reads one channel.
    pub image: Handle<Image>,
    /// Along X and Z.
    pub size: Vec2,
    /// The name of the layer that it is for. With `None` it is for all that have none by name.
    pub layer: Option<String>,
    /// Whether grass grows on black instead.
    pub invert: bool,
    /// The band of values, from 0 to 255, in which grass grows.
    pub range: [f32; 2],
    /// Whether it reads the pixel at each point rather than a blend, as an id map needs.
    pub is_nearest: bool,
}

impl GrassMask {
    /// For all layers: white is full, and black bare.
    pub fn new(image: Handle<Image>, size: Vec2) -> Self {
        Self { image, size, layer: None, invert: false, range: [0.0, u8::MAX.into()], is_nearest: false }
    }

    /// For the layers of this name alone.
    #[must_use]
    pub fn for_layer(self, name: impl Into<String>) -> Self {
        Self { layer: Some(name.into()), ..self }
    }
}

impl Default for GrassMask {
    fn default() -> Self {
        Self::new(Handle::default(), Vec2::ONE)
    }
}
