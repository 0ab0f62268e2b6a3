//! One detail level of a plant: its triangles sorted into parts, and their vertices.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Affine2, DVec3, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::files::PlantFiles;
use super::materials::Sketch;
use super::model::Model;
use super::names;
use crate::base::Color;
use crate::files::mesh::NamePattern;
use crate::files::warning::FileWarning;
use crate::plants::{Material, Part, Vertex};

/// A channel of a colour that is under this is as good as black.
const BLACK: f32 = 0.02;
/// A weight for wind is black within this lowest share of a part's height, and spans at least this share of its scale.
const ROOTED_SHARE: f32 = 0.1;
const LEAST_WEIGHT_SPAN: f32 = 0.5;

/// Some triangles of a model, and the point of the model that they are measured from.
pub(super) struct Piece {
    pub(super) triangles: Vec<usize>,
    pub(super) root: DVec3,
}

/// What the triangles of one part have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PartKey {
    material: Option<usize>,
    look: Option<usize>,
    is_named_leaf: bool,
}

pub(super) struct Level<'a> {
    model: &'a Model,
    files: &'a PlantFiles,
    pieces: &'a [Piece],
    /// Each triangle with the index of its piece.
    parts: BTreeMap<PartKey, Vec<(usize, usize)>>,
}

impl<'a> Level<'a> {
    pub(super) fn new(model: &'a Model, pieces: &'a [Piece], files: &'a PlantFiles) -> Self {
        let (objects, looks) = (&model.geometry.objects, &model.geometry.looks);
        let patterns: Vec<_> = files.parts.iter().map(|look| NamePattern::new(&look.name)).collect();
        let holders: Vec<_> = patterns.iter().map(|pattern| model.holders(|name| pattern.matches(name))).collect();
        let is_leafy = objects.inherited(|_, object, parent| {
            names::is_leafy(object.name()) || (parent == Some(true) && !names::is_solid(object.name()))
        });
        let key_of = |material: Option<usize>, object: Option<usize>| {
            let source = material.map(|material| &looks.materials[material]);
            let name = source.map_or("", |source| &source.name);
            let is_named = |&look: &usize| {
                patterns[look].matches(name) || object.is_some_and(|object| holders[look][object].is_some())
            };
            let is_leafy =
                names::is_leafy(name) || (!names::is_solid(name) && object.is_some_and(|object| is_leafy[object]));
            let is_named_leaf = is_leafy && source.is_some_and(|source| source.is_two_sided);
            PartKey { material, look: (0..patterns.len()).rfind(is_named), is_named_leaf }
        };

        let mut keys = FxHashMap::default();
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for (index, piece) in pieces.iter().enumerate() {
            for &triangle in &piece.triangles {
                let (material, object) = (looks.triangle_materials[triangle], objects.of_triangle(triangle));
                let key = *keys.entry((material, object)).or_insert_with(|| key_of(material, object));
                parts.entry(key).or_default().push((triangle, index));
            }
        }
        Self { model, files, pieces, parts }
    }

    /// For each part.
    pub(super) fn sketches(&self) -> Vec<Sketch<'a>> {
        let (objects, looks) = (&self.model.geometry.objects, &self.model.geometry.looks);
        let sketches = self.parts.iter().map(|(key, triangles)| {
            let own: BTreeSet<_> = triangles.iter().map(|&(triangle, _)| objects.of_triangle(triangle)).collect();
            let name_of = |object: Option<usize>| object.map_or("", |object| objects.list[object].name());
            Sketch {
                source: key.material.map(|material| &looks.materials[material]),
                look: key.look.map(|look| &self.files.parts[look]),
                is_named_leaf: key.is_named_leaf,
                objects: own.into_iter().map(|object| names::without_level(name_of(object))).collect(),
            }
        });
        sketches.collect()
    }

    /// The indices of the user's `parts` that some triangle has taken.
    pub(super) fn looks_used(&self) -> impl Iterator<Item = usize> {
        self.parts.keys().filter_map(|key| key.look)
    }

    /// Its parts, given a material for each.
    pub(super) fn into_parts(self, materials: Vec<Material>, warnings: &mut Vec<FileWarning>) -> Vec<Part> {
        let geometry = &self.model.geometry;
        let mut parts = Vec::new();
        for ((key, triangles), mut material) in self.parts.iter().zip(materials) {
            let corners = || {
                triangles.iter().flat_map(|&(triangle, _)| geometry.triangles[triangle]).map(|corner| corner as usize)
            };
            if material.texture.is_some() && corners().any(|corner| geometry.looks.uvs[corner].is_none()) {
                warnings.push(FileWarning::new("it has a texture but no texture coordinates; export it with its UVs"));
            }
            let has_own_color = material.texture.is_some() || material.color != Material::default().color;
            let is_colored =
                self.files.vertex_colors && corners().any(|corner| geometry.looks.colors[corner].is_some());
            material.takes_species_colors &= !is_colored;

            let uvs =
                key.material.map_or(Affine2::IDENTITY, |material| geometry.looks.materials[material].uv_transform);
            let part = self.gathered(triangles, uvs).with_material(material);
            if is_colored && looks_like_data(&part.vertices, has_own_color) {
                let text = "its vertex colours look like weights for wind, and darken it; add vertex_colors = false, or \
                            true if they are colours";
                warnings.push(FileWarning::new(text).unless(&["vertex_colors"]));
            }
            parts.push(part);
        }
        parts
    }

    /// A part of these triangles, with only the vertices that they name.
    fn gathered(&self, triangles: &[(usize, usize)], uvs: Affine2) -> Part {
        let (geometry, looks) = (&self.model.geometry, &self.model.geometry.looks);
        let mut indices = FxHashMap::default();
        let mut vertices = Vec::new();
        let gather = |&(triangle, piece): &(usize, usize)| {
            let corners = geometry.triangles[triangle].map(|corner| corner as usize);
            let [a, b, c] = corners.map(|corner| geometry.positions[corner]);
            let flat = looks.is_flat_without_normals.then(|| (b - a).cross(c - a).normalize_or_zero().as_vec3());
            corners.map(|corner| {
                let normal = looks.normals[corner].filter(|normal| normal.is_finite()).or(flat).unwrap_or(Vec3::ZERO);
                *indices.entry((corner, piece, normal.to_array().map(f32::to_bits))).or_insert_with(|| {
                    let color = looks.colors[corner].filter(|_| self.files.vertex_colors);
                    vertices.push(Vertex {
                        position: (geometry.positions[corner] - self.pieces[piece].root).as_vec3(),
                        normal,
                        uv: uvs.transform_point2(looks.uvs[corner].unwrap_or(Vec2::ZERO)),
                        color: Color(color.map_or(Vec3::ONE, Vec4::truncate)),
                    });
                    vertices.len() as u32 - 1
                })
            })
        };
        let triangles = triangles.iter().map(gather).collect();
        Part::new(vertices, triangles)
    }
}

/// Whether the vertices' colours seem to be numbers for a shader. Where the material has a colour too, they only
/// multiply it.
fn looks_like_data(vertices: &[Vertex], has_own_color: bool) -> bool {
    let colors = || vertices.iter().map(|vertex| vertex.color.0);
    let (darkest, brightest) = (colors().fold(Vec3::ONE, Vec3::min), colors().fold(Vec3::ZERO, Vec3::max));
    let spans_scale = (brightest - darkest).max_element() >= LEAST_WEIGHT_SPAN;
    if !has_own_color {
        return brightest.max_element() < BLACK || (brightest.y < BLACK && spans_scale);
    }
    let heights = || vertices.iter().map(|vertex| vertex.position.y);
    let (low, high) = (heights().fold(f32::MAX, f32::min), heights().fold(f32::MIN, f32::max));
    let mut at_foot = vertices.iter().filter(|vertex| vertex.position.y <= low + (high - low) * ROOTED_SHARE);
    let is_black_at_foot = at_foot.any(|vertex| vertex.color.0.min_element() < BLACK);
    brightest.min_element() < BLACK || (is_black_at_foot && spans_scale)
}
