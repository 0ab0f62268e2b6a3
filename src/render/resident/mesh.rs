//! A species' mesh on the GPU: the vertices and textures of its levels, and its impostor.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::geometry::Geometry;
use super::gpu::{Gpu, create};
use super::mesh_textures::{MeshPictures, MeshTextures};
use super::mipmaps;
use super::pool::PAGE_BLADES;
use super::wgpu;
use crate::Layer;
use crate::plants::{Level, Material, PlantMesh, Vertex};

/// The vertices in a row of their texture.
pub(crate) const MESH_ROW: u32 = 1024;
/// An instance holds as many plants as come to this many vertices.
const INSTANCE_VERTICES: u32 = 1024;
const QUAD: [[u32; 3]; 2] = [[0, 1, 2], [1, 3, 2]];
const QUAD_VERTICES: u32 = 4;

/// The bits of a vertex's `material`, above the layer of its texture.
pub(crate) const LAYER_MASK: u32 = 0xff;
pub(crate) const IS_LEAF_BIT: u32 = 1 << 8;
pub(crate) const IS_TINTED_BIT: u32 = 1 << 9;
pub(crate) const IS_TEXTURED_BIT: u32 = 1 << 10;
pub(crate) const REPEATS_BIT: u32 = 1 << 11;

/// The two texels that `shaders/draw/mesh.wgsl` reads.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct VertexTexels {
    position: Vec3,
    normal: [i8; 4],
    uv: Vec2,
    /// The square root of its colour, and then its material's alpha test.
    color: [u8; 4],
    material: u32,
}

impl VertexTexels {
    fn new(vertex: &Vertex, material: &Material, bits: u32) -> Self {
        let color = (vertex.color.0 * material.color.0).map(f32::sqrt).extend(material.alpha_test);
        Self {
            position: vertex.position,
            normal: vertex.normal.extend(0.0).to_array().map(|part| (part * f32::from(i8::MAX)).round() as i8),
            uv: vertex.uv,
            color: color.to_array().map(|part| (part * f32::from(u8::MAX)).round() as u8),
            material: bits,
        }
    }
}

/// One detail level of a [`ResidentMesh`].
pub(crate) struct ResidentLevel {
    pub(crate) geometry: Geometry,
    /// Where its vertices begin in the texture.
    pub(crate) first_vertex: u32,
    /// An index has the vertex in so many low bits, and the plant in the rest.
    pub(crate) vertex_bits: u32,
}

pub(crate) struct ResidentMesh {
    pub(crate) source: PlantMesh,
    pub(crate) levels: Vec<ResidentLevel>,
    pub(crate) vertices: wgpu::TextureView,
    pub(crate) textures: wgpu::TextureView,
    pub(crate) impostor: wgpu::TextureView,
    /// What impostors are drawn with.
    pub(crate) quads: Geometry,
}

impl ResidentMesh {
    /// Without compute, the CPU lists each plant that is drawn as a mesh, so an instance is one plant.
    fn new(gpu: &mut Gpu<'_>, pictures: &MeshPictures, compute: bool) -> Self {
        let source = &pictures.source;
        let textures = MeshTextures::of(source);
        let mut texels = Vec::new();
        let add_level = |level: &Level| {
            let first_vertex = texels.len() as u32;
            let triangles = append_level(level, source, &textures, &mut texels);
            let stride = (texels.len() as u32 - first_vertex).next_power_of_two();
            let instance_plants = if compute { (INSTANCE_VERTICES / stride).clamp(1, PAGE_BLADES) } else { 1 };
            let geometry = Geometry::new(gpu, &triangles, stride, instance_plants);
            ResidentLevel { geometry, first_vertex, vertex_bits: stride.ilog2() }
        };
        let levels = source.levels().iter().map(add_level).collect();
        Self {
            source: source.clone(),
            levels,
            vertices: upload_vertices(gpu, texels),
            textures: mipmaps::upload(gpu, "sward mesh textures", &pictures.textures),
            impostor: mipmaps::upload(gpu, "sward impostor", &pictures.impostor),
            quads: Geometry::new(gpu, &QUAD, QUAD_VERTICES, PAGE_BLADES),
        }
    }
}

/// Appends a level's vertices, and returns its triangles, which count from the first of those.
fn append_level(
    level: &Level,
    mesh: &PlantMesh,
    textures: &MeshTextures<'_>,
    texels: &mut Vec<VertexTexels>,
) -> Vec<[u32; 3]> {
    let start = texels.len();
    let mut triangles = Vec::new();
    for part in &level.parts {
        let material = &part.material;
        let flags = [
            (material.is_leaf, IS_LEAF_BIT),
            (material.takes_species_colors || mesh.is_colored(), IS_TINTED_BIT),
            (material.texture.is_some(), IS_TEXTURED_BIT),
            (material.texture.as_ref().is_some_and(|texture| texture.repeats), REPEATS_BIT),
        ];
        let bits =
            flags.iter().fold(textures.layer_of(material), |bits, &(is_set, bit)| bits | (bit * u32::from(is_set)));
        let first = (texels.len() - start) as u32;
        triangles.extend(part.triangles.iter().map(|triangle| triangle.map(|corner| first + corner)));
        texels.extend(part.vertices.iter().map(|vertex| VertexTexels::new(vertex, material, bits)));
    }
    triangles
}

fn upload_vertices(gpu: &mut Gpu<'_>, mut vertices: Vec<VertexTexels>) -> wgpu::TextureView {
    vertices.resize(vertices.len().next_multiple_of(MESH_ROW as usize), VertexTexels::zeroed());
    let texels: &[[u32; 4]] = bytemuck::cast_slice(&vertices);
    let rows = vertices.len() as u32 / MESH_ROW;
    let width = texels.len() as u32 / rows;
    let descriptor = create::texture_descriptor("sward mesh", [width, rows], wgpu::TextureFormat::Rgba32Uint);
    let view = create::texture(gpu.device, &descriptor);
    gpu.write_texels(view.texture(), 0, [0; 3], width, texels);
    view
}

/// The meshes of all layers. Species with the same mesh share it.
#[derive(Default)]
pub(crate) struct Meshes {
    resident: Vec<ResidentMesh>,
    /// Of those that have been warmed up and are not shown yet.
    waiting: Vec<MeshPictures>,
}

impl Meshes {
    /// Uploads the meshes of the `shown` layers that are new, and drops all that neither those nor the `upcoming` have.
    pub(crate) fn sync<'a>(
        &mut self,
        gpu: &mut Gpu<'_>,
        shown: impl Iterator<Item = &'a Layer> + Clone,
        upcoming: impl Iterator<Item = &'a Layer> + Clone,
        compute: bool,
    ) {
        let shown = shown.flat_map(meshes_of);
        self.resident.retain(|resident| shown.clone().any(|mesh| mesh.is_same(&resident.source)));
        for mesh in shown {
            self.warm_up(mesh);
            for pictures in self.waiting.extract_if(.., |pictures| pictures.source.is_same(mesh)) {
                self.resident.push(ResidentMesh::new(gpu, &pictures, compute));
            }
        }
        self.waiting.retain(|pictures| upcoming.clone().flat_map(meshes_of).any(|mesh| mesh.is_same(&pictures.source)));
    }

    /// Does the slow part of taking a mesh on.
    pub(crate) fn warm_up(&mut self, mesh: &PlantMesh) {
        if !self.is_warm(mesh) {
            self.waiting.push(MeshPictures::of(mesh));
        }
    }

    pub(crate) fn is_warm(&self, mesh: &PlantMesh) -> bool {
        self.of(mesh).is_some() || self.waiting.iter().any(|pictures| pictures.source.is_same(mesh))
    }

    pub(crate) fn of(&self, mesh: &PlantMesh) -> Option<&ResidentMesh> {
        self.resident.iter().find(|resident| resident.source.is_same(mesh))
    }
}

/// One for each species of a layer of meshes, and none for any other layer.
pub(crate) fn meshes_of(layer: &Layer) -> impl Iterator<Item = &PlantMesh> + Clone {
    layer.species.iter().filter_map(|species| layer.mesh_of(species))
}
