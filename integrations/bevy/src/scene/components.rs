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

/// Softens a [`GrassBlocker`] on the same entity, or lets grass grow under it.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct GrassMargins {
    /// The metres beyond its edge over which plants grow from none to all.
    pub feather: f32,
    /// It acts only where it is within this many metres above or below the ground.
    pub clearance: f32,
}

impl GrassMargins {
    /// With `f32::INFINITY` for a clearance, it acts at any height.
    pub fn new(feather: f32, clearance: f32) -> Self {
        Self { feather, clearance }
    }
}

impl Default for GrassMargins {
    fn default() -> Self {
        Self::new(0.0, f32::INFINITY)
    }
}

/// Makes the ground, blocker, path, mask or colour map on the same entity act only on the layers of this name.
///
/// A ground is then theirs alone, such as a roof garden's or a floating island's.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default)]
pub struct GrassForLayer(pub String);

impl GrassForLayer {
    /// For the layers of this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self(name.into())
    }
}

/// A bare strip along a smooth curve, which moves and turns with its entity.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct GrassPath {
    /// Two or more, as X and Z in the entity's space.
    pub points: Vec<Vec2>,
    /// From edge to edge, in metres. It does not scale with the entity.
    pub width: f32,
    /// The metres beyond its edge over which plants grow from none to all; inside it, if it includes.
    pub feather: f32,
    /// Whether grass grows only on it, and on other such paths.
    pub includes: bool,
}

impl GrassPath {
    /// With a hard edge.
    pub fn new(points: impl IntoIterator<Item = Vec2>, width: f32) -> Self {
        Self { points: points.into_iter().collect(), width, feather: 0.0, includes: false }
    }

    /// With a verge of so many metres.
    #[must_use]
    pub fn with_feather(self, feather: f32) -> Self {
        Self { feather, ..self }
    }
}

/// Gives plants the colours of an image, such as the terrain's own texture. It lies as a [`GrassMask`] does.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct GrassColorMap {
    /// In sRGB, uncompressed, with 8 or 16 bits. Its alpha scales the amount.
    pub image: Handle<Image>,
    /// Along X and Z.
    pub size: Vec2,
    /// From 0, where it changes nothing, to 1.
    pub amount: f32,
}

impl GrassColorMap {
    /// At its full amount.
    pub fn new(image: Handle<Image>, size: Vec2) -> Self {
        Self { image, size, amount: 1.0 }
    }
}

impl Default for GrassColorMap {
    fn default() -> Self {
        Self::new(Handle::default(), Vec2::ONE)
    }
}

/// Multiplies what grows by the vertex colours of the [`GrassGround`]s. Nothing grows on one that has none.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct GrassVertexMask {
    /// The one channel that every species reads. Without it, each reads its own.
    pub channel: Option<GrassChannel>,
}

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

/// An image that says how much grows. It is 0 outside its area.
///
/// It lies as a [`GrassHeightmap`] does, except that its pixels tile its area. It replaces the first mask of the layers
/// that it is for, and a layer takes only one such; any number may be [combined](Self::combined) with that.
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
    /// If there are any, the image is white where it holds one of these ids, and black elsewhere.
    pub ids: Vec<u16>,
    /// The one channel that every species reads. Without it, each reads its own.
    pub channel: Option<GrassChannel>,
    /// How it changes the result of the layer's masks, which it then follows.
    pub combine: Option<GrassCombine>,
    /// Those that are combined take effect in this order.
    pub order: i32,
}

impl GrassMask {
    /// For all layers: white is full, and black bare.
    pub fn new(image: Handle<Image>, size: Vec2) -> Self {
        Self {
            image,
            size,
            layer: None,
            invert: false,
            range: [0.0, u8::MAX.into()],
            is_nearest: false,
            ids: Vec::new(),
            channel: None,
            combine: None,
            order: 0,
        }
    }

    /// After the layer's own masks, and after those of a lower `order`.
    #[must_use]
    pub fn combined(self, combine: GrassCombine, order: i32) -> Self {
        Self { combine: Some(combine), order, ..self }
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

/// How a mask's amount, from 0 to 1, changes the result of the masks before it.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrassCombine {
    /// Their product.
    Multiply,
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// Their sum, up to 1.
    Add,
    /// The result less the amount, down to 0.
    Subtract,
}

impl From<GrassCombine> for sward::Combine {
    fn from(combine: GrassCombine) -> Self {
        match combine {
            GrassCombine::Multiply => Self::Multiply,
            GrassCombine::Min => Self::Min,
            GrassCombine::Max => Self::Max,
            GrassCombine::Add => Self::Add,
            GrassCombine::Subtract => Self::Subtract,
        }
    }
}

/// One channel of a mask.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrassChannel {
    /// Red, or grey.
    R,
    /// Green.
    G,
    /// Blue.
    B,
    /// Alpha.
    A,
}

impl From<GrassChannel> for sward::source::Channel {
    fn from(channel: GrassChannel) -> Self {
        Self::ALL[channel as usize]
    }
}
