//! What every mesh format's reader gives.

use std::path::PathBuf;

use glam::{Affine2, DVec3, Vec2, Vec3, Vec4};

use super::objects::Objects;
use crate::plants::Wrap;
use crate::source::Channel;

/// How much of a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Its triangles, with their names and colours. Nothing that shading needs can be an obstacle.
    Shape,
    /// As a viewer shows it: with its texture coordinates and materials, in its pose, and without what is hidden.
    Looks,
}

/// All the parts of a file, joined and not yet validated.
#[derive(Default)]
pub(crate) struct Geometry {
    pub(crate) positions: Vec<DVec3>,
    /// Fewer than the positions if some vertices have none.
    pub(super) normals: Vec<Vec3>,
    /// Indices into the positions.
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For each position, as the file has them. They are data for a mask, with no gamma.
    pub(super) stored_colors: Vec<Option<Vec4>>,
    pub(crate) objects: Objects,
    /// Empty unless it was read with [`Reading::Looks`].
    pub(crate) looks: Looks,
}

impl Geometry {
    /// The file's normals are used only if every vertex has a sound one.
    pub(super) fn usable_normals(&self) -> Option<&[Vec3]> {
        let are_usable =
            self.normals.len() == self.positions.len() && self.normals.iter().all(|normal| normal.is_finite());
        are_usable.then_some(&self.normals)
    }
}

#[derive(Default)]
pub(crate) struct Looks {
    /// For each position. (0, 0) is the top left of a texture.
    pub(crate) uvs: Vec<Option<Vec2>>,
    /// For each position, in linear light and with an alpha.
    pub(crate) colors: Vec<Option<Vec4>>,
    /// For each position.
    pub(crate) normals: Vec<Option<Vec3>>,
    /// Whether the format shades a triangle flat if its corners have no normals.
    pub(crate) is_flat_without_normals: bool,
    /// For each triangle, an index into the materials.
    pub(crate) triangle_materials: Vec<Option<usize>>,
    pub(crate) materials: Vec<MaterialSource>,
    /// What could not be read as it was meant, each with its cure.
    pub(crate) warnings: Vec<String>,
}

/// A material, before its texture is decoded.
#[derive(Clone)]
pub(crate) struct MaterialSource {
    pub(crate) name: String,
    /// In linear light.
    pub(crate) color: Vec3,
    pub(crate) image: Option<ImageSource>,
    /// An image that takes the place of that one's alpha.
    pub(crate) opacity: Option<OpacitySource>,
    pub(crate) uv_transform: Affine2,
    pub(crate) wraps: [Wrap; 2],
    /// Whether its pixels are meant to show as squares.
    pub(crate) is_pixelated: bool,
    /// `None` where the format does not say, and the texture's own alpha decides.
    pub(crate) alpha_test: Option<f32>,
    /// Nothing shows where a vertex's alpha is under this. Above 1, nothing shows at all.
    pub(crate) least_vertex_alpha: f32,
    pub(crate) is_two_sided: bool,
    /// Whether it says that light shines through it.
    pub(crate) is_translucent: bool,
}

impl MaterialSource {
    /// Plants are not blended, so a material that is shows in full unless it is fainter than this.
    pub(super) const FAINTEST: f32 = 0.02;
}

impl Default for MaterialSource {
    fn default() -> Self {
        Self {
            name: String::new(),
            color: Vec3::ONE,
            image: None,
            opacity: None,
            uv_transform: Affine2::IDENTITY,
            wraps: [Wrap::Repeat; 2],
            is_pixelated: false,
            alpha_test: None,
            least_vertex_alpha: 0.0,
            is_two_sided: false,
            is_translucent: false,
        }
    }
}

/// Where a texture's bytes are.
#[derive(Clone, PartialEq)]
pub(crate) enum ImageSource {
    File(PathBuf),
    Embedded(std::sync::Arc<[u8]>),
    /// Nowhere that can be read, for this reason.
    Unusable(&'static str),
    /// Only where this extension, which the file requires, would find them.
    BehindExtension(String),
}

/// An image that says how opaque a material is.
#[derive(Clone)]
pub(crate) struct OpacitySource {
    pub(crate) image: ImageSource,
    /// `None` for the one that looks likeliest.
    pub(crate) channel: Option<Channel>,
    /// The opacities of black and of white.
    pub(crate) range: [f32; 2],
}

impl OpacitySource {
    pub(crate) fn of(image: ImageSource) -> Self {
        Self { image, channel: None, range: [0.0, 1.0] }
    }
}
