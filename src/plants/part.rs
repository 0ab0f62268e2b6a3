//! What a plant's mesh is made of.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::base::{Check, Color, Result, require};

/// What a [`Texture`] shows outside 0..1, along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// It starts again.
    Repeat,
    /// Its edge stretches on.
    Clamp,
    /// It starts again, and every other copy is mirrored.
    Mirror,
}

impl Wrap {
    /// The coordinate that a pixel is looked up by. `mesh_cutout` in `shaders/draw/mesh_level.wgsl` does the same.
    fn apply(self, along: f32) -> f32 {
        match self {
            Self::Repeat => along - along.floor(),
            Self::Clamp => along,
            Self::Mirror => (along - 2.0 * (along / 2.0).round()).abs(),
        }
    }
}

/// A picture for a [`Material`]. Clones share the pixels.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texture {
    size: [u32; 2],
    pixels: Arc<[u8]>,
    /// Whether it repeats outside 0..1, as it does by default. If not, its edges stretch on.
    pub repeats: bool,
    /// How it does so along U and V.
    wraps: [Wrap; 2],
}

impl Texture {
    /// The most pixels along an edge.
    pub const MOST_PIXELS: u32 = 4096;

    /// From sRGB pixels with straight alpha, top row first.
    pub fn new(width: u32, height: u32, rgba: impl Into<Arc<[u8]>>) -> Result<Self> {
        Self::check_size(width, height)?;
        let pixels = rgba.into();
        require(pixels.len() == width as usize * height as usize * 4, "", || {
            format!("{} bytes are not {width}×{height} RGBA pixels", pixels.len())
        })?;
        Ok(Self::of_valid([width, height], pixels))
    }

    fn check_size(width: u32, height: u32) -> Result<()> {
        let most = Self::MOST_PIXELS;
        require(width.min(height) > 0 && width.max(height) <= most, "", || {
            format!("a texture of {width}×{height} pixels cannot be used; scale it to at most {most}×{most}")
        })
    }

    pub(super) fn of_valid(size: [u32; 2], pixels: Arc<[u8]>) -> Self {
        Self { size, pixels, repeats: true, wraps: [Wrap::Repeat; 2] }
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The RGBA pixels.
    pub fn pixels(&self) -> &Arc<[u8]> {
        &self.pixels
    }

    /// What it shows outside 0..1, along U and along V.
    pub fn wraps(&self) -> [Wrap; 2] {
        if self.repeats { self.wraps } else { [Wrap::Clamp; 2] }
    }

    /// The same picture with other [`Self::wraps`]. This sets [`Self::repeats`] too.
    #[must_use]
    pub fn with_wraps(self, wraps: [Wrap; 2]) -> Self {
        let repeats = wraps != [Wrap::Clamp; 2];
        Self { repeats, wraps: if repeats { wraps } else { [Wrap::Repeat; 2] }, ..self }
    }

    /// The pixel at a texture coordinate.
    pub(super) fn pixel_at(&self, uv: Vec2) -> [u8; 4] {
        let [across, down] = self.wraps();
        let inside = Vec2::new(across.apply(uv.x), down.apply(uv.y));
        let [x, y] = [0, 1].map(|axis| ((inside[axis] * self.size[axis] as f32) as u32).min(self.size[axis] - 1));
        self.pixels.as_chunks().0[(y * self.size[0] + x) as usize]
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Texture").field("size", &self.size).finish_non_exhaustive()
    }
}

/// How a [`Part`] looks. The default is a leaf in its species' colours.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// Multiplies the texture and the vertices' colours.
    pub color: Color,
    /// Its picture.
    pub texture: Option<Texture>,
    /// The texture's pixels with less alpha are not drawn. With 0 it is opaque.
    pub alpha_test: f32,
    /// Whether it is thin and two-sided, so that it flutters and light shines through it.
    pub is_leaf: bool,
    /// Whether it has no colour of its own, and is multiplied by its species' `base_color` and `tip_color`.
    pub takes_species_colors: bool,
}

impl Material {
    /// The usual [`alpha_test`](Self::alpha_test) of a cut-out.
    pub const CUT_OUT: f32 = 0.5;

    /// An opaque one, such as bark.
    pub fn solid(color: Color) -> Self {
        Self { color, is_leaf: false, takes_species_colors: false, ..Self::default() }
    }

    /// Leaves that are cut out of a picture.
    pub fn leaves(texture: Texture) -> Self {
        Self { texture: Some(texture), alpha_test: Self::CUT_OUT, takes_species_colors: false, ..Self::default() }
    }

    /// The texture's sRGB colour at a point, or `None` where it is cut out.
    pub(super) fn texel_at(&self, uv: Vec2) -> Option<[u8; 3]> {
        let [red, green, blue, alpha] = self.texture.as_ref().map_or([u8::MAX; 4], |texture| texture.pixel_at(uv));
        (f32::from(alpha) >= self.alpha_test * f32::from(u8::MAX)).then_some([red, green, blue])
    }
}

impl Default for Material {
    fn default() -> Self {
        Self { color: Color(Vec3::ONE), texture: None, alpha_test: 0.0, is_leaf: true, takes_species_colors: true }
    }
}

/// A corner of a plant's triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// In any unit, with Y up and the plant's foot at the origin.
    pub position: Vec3,
    /// If it is zero, it is worked out from the triangles around.
    pub normal: Vec3,
    /// Its place in the texture, from (0, 0) at the top left to (1, 1).
    pub uv: Vec2,
    /// Multiplies the material's colour.
    pub color: Color,
}

impl Vertex {
    /// A white one with no normal.
    pub fn at(position: Vec3) -> Self {
        Self { position, normal: Vec3::ZERO, uv: Vec2::ZERO, color: Color(Vec3::ONE) }
    }

    fn is_finite(&self) -> bool {
        self.position.is_finite() && self.normal.is_finite() && self.uv.is_finite() && self.color.0.is_finite()
    }
}

/// Triangles that share a material.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Their corners.
    pub vertices: Vec<Vertex>,
    /// Indices of vertices, anticlockwise from the front.
    pub triangles: Vec<[u32; 3]>,
    /// How they look.
    pub material: Material,
}

impl Part {
    /// One with the default material.
    pub fn new(vertices: Vec<Vertex>, triangles: Vec<[u32; 3]>) -> Self {
        Self { vertices, triangles, material: Material::default() }
    }

    /// The same with another material.
    #[must_use]
    pub fn with_material(self, material: Material) -> Self {
        Self { material, ..self }
    }

    /// The vertices of each triangle.
    pub(super) fn corners(&self) -> impl Iterator<Item = [&Vertex; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|index| &self.vertices[index as usize]))
    }

    pub(super) fn validate(&self) -> Result<()> {
        let count = self.vertices.len();
        require(self.triangles.as_flattened().iter().all(|&index| (index as usize) < count), "", || {
            format!("a triangle names a vertex past the mesh's {count}; export it again")
        })?;
        require(self.vertices.iter().all(Vertex::is_finite), "", || {
            "a vertex of the mesh is NaN or infinite; export it again".into()
        })?;
        self.material.color.validate("color")?;
        self.material.alpha_test.within("alpha_test", 0.0..=1.0)
    }

    /// The same without the vertices that no triangle names.
    pub(super) fn compacted(self) -> Self {
        Self::gathered(self.triangles, |index| self.vertices[index]).with_material(self.material)
    }

    /// From triangles that name some of a larger set of vertices.
    pub(super) fn gathered(mut triangles: Vec<[u32; 3]>, vertex_of: impl Fn(usize) -> Vertex) -> Self {
        let mut new_indices = FxHashMap::default();
        let mut vertices = Vec::new();
        for index in triangles.as_flattened_mut() {
            *index = *new_indices.entry(*index).or_insert_with(|| {
                vertices.push(vertex_of(*index as usize));
                vertices.len() as u32 - 1
            });
        }
        Self::new(vertices, triangles)
    }

    /// Gives every vertex a normal of length 1.
    pub(super) fn complete_normals(&mut self) {
        let mut sums = vec![Vec3::ZERO; self.vertices.len()];
        for (triangle, [a, b, c]) in self.triangles.iter().zip(self.corners()) {
            let face = (b.position - a.position).cross(c.position - a.position);
            for &index in triangle {
                sums[index as usize] += face;
            }
        }
        for (vertex, sum) in self.vertices.iter_mut().zip(sums) {
            vertex.normal = vertex.normal.try_normalize().unwrap_or(sum.normalize_or(Vec3::Y));
        }
    }
}

/// The vertices of all the parts.
pub(super) fn vertices_of(parts: &[Part]) -> impl Iterator<Item = &Vertex> + Clone {
    parts.iter().flat_map(|part| &part.vertices)
}

pub(crate) fn triangle_count(parts: &[Part]) -> usize {
    parts.iter().map(|part| part.triangles.len()).sum()
}
