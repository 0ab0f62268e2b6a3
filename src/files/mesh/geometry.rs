//! What every mesh format's reader gives.

use std::path::PathBuf;

use glam::{Affine2, DVec3, Vec2, Vec3, Vec4};

use super::objects::Objects;

/// How much of a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Its triangles, with their names and colours. Nothing that shading needs can be an obstacle.
    Shape,
    /// Its texture coordinates and materials too.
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
    pub(super) objects: Objects,
    /// Empty unless it was read with [`Reading::Looks`].
    pub(crate) looks: Looks,
}

impl Geometry {
    /// The file's normals are used only if every vertex has a sound one.
    pub(crate) fn usable_normals(&self) -> Option<&[Vec3]> {
        let are_usable =
            self.normals.len() == self.positions.len() && self.normals.iter().all(|normal| normal.is_finite());
        are_usable.then_some(&self.normals)
    }
}

#[derive(Default)]
pub(crate) struct Looks {
    /// For each position. (0, 0) is the top left of a texture.
    pub(crate) uvs: Vec<Option<Vec2>>,
    /// For each position, in linear light.
    pub(crate) colors: Vec<Option<Vec3>>,
    /// For each triangle, an index into the materials.
    pub(crate) triangle_materials: Vec<Option<usize>>,
    pub(crate) materials: Vec<MaterialSource>,
    /// What could not be read as it was meant, each with its cure.
    pub(crate) warnings: Vec<String>,
}

/// A material, before its texture is decoded.
#[derive(Clone)]
pub(crate) struct MaterialSource {
    /// In linear light.
    pub(crate) color: Vec3,
    pub(crate) image: Option<ImageSource>,
    /// An image that takes the place of that one's alpha.
    pub(crate) opacity: Option<ImageSource>,
    pub(crate) uv_transform: Affine2,
    pub(crate) repeats: bool,
    /// `None` where the format does not say, and the texture's own alpha decides.
    pub(crate) alpha_test: Option<f32>,
    pub(crate) is_two_sided: bool,
}

impl Default for MaterialSource {
    fn default() -> Self {
        Self {
            color: Vec3::ONE,
            image: None,
            opacity: None,
            uv_transform: Affine2::IDENTITY,
            repeats: true,
            alpha_test: None,
            is_two_sided: false,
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
}
