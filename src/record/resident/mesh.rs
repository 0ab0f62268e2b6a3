//! A species' mesh on the GPU: the vertices and textures of its levels, and its impostor.

use super::geometry::Geometry;
use super::gpu::{Gpu, Texture};
use super::mesh_textures::{MeshPictures, MeshTextures};
use super::mesh_vertices::{self, Entry};
use super::mipmaps;
use super::pool::PAGE_BLADES;
use crate::Layer;
use crate::plants::{Level, PlantMesh};

/// An instance holds as many plants as come to this many vertices.
const INSTANCE_VERTICES: u32 = 1024;
const QUAD: [[u32; 3]; 2] = [[0, 1, 2], [1, 3, 2]];
const QUAD_VERTICES: u32 = 4;
const TRIANGLE: [u32; 3] = [0, 1, 2];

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
    pub(crate) vertices: Texture,
    pub(crate) textures: Texture,
    pub(crate) impostor: Texture,
    /// Where the means of the impostor's views begin, after the vertices.
    pub(crate) first_view: u32,
    /// What impostors and specks are drawn with.
    pub(crate) quads: Geometry,
    pub(crate) triangles: Geometry,
}

impl ResidentMesh {
    /// Without compute, the CPU lists each plant that is drawn as a mesh, so an instance is one plant.
    fn new(gpu: &mut Gpu<'_>, pictures: &MeshPictures, compute: bool) -> Self {
        let source = &pictures.source;
        let textures = MeshTextures::of(source);
        let mut texels = Vec::new();
        let add_level = |level: &Level| {
            let first_vertex = texels.len() as u32;
            let triangles = mesh_vertices::append_level(level, source, &textures, &mut texels);
            let stride = (texels.len() as u32 - first_vertex).next_power_of_two();
            let instance_plants = if compute { (INSTANCE_VERTICES / stride).clamp(1, PAGE_BLADES) } else { 1 };
            let geometry = Geometry::new(gpu, &triangles, stride, instance_plants);
            ResidentLevel { geometry, first_vertex, vertex_bits: stride.ilog2() }
        };
        let levels = source.levels().iter().map(add_level).collect();
        let first_view = texels.len() as u32;
        texels.extend(source.impostor().means.iter().map(Entry::of_view));
        Self {
            first_view,
            source: source.clone(),
            levels,
            vertices: mesh_vertices::upload(gpu, texels),
            textures: mipmaps::upload(gpu, "sward mesh textures", &pictures.textures),
            impostor: mipmaps::upload(gpu, "sward impostor", &pictures.impostor),
            quads: Geometry::new(gpu, &QUAD, QUAD_VERTICES, PAGE_BLADES),
            triangles: Geometry::new(gpu, &[TRIANGLE], QUAD_VERTICES, PAGE_BLADES),
        }
    }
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
        let shown = shown.flat_map(Layer::meshes);
        self.resident.retain(|resident| shown.clone().any(|mesh| mesh.is_same(&resident.source)));
        for mesh in shown {
            self.warm_up(mesh);
            for pictures in self.waiting.extract_if(.., |pictures| pictures.source.is_same(mesh)) {
                self.resident.push(ResidentMesh::new(gpu, &pictures, compute));
            }
        }
        self.waiting
            .retain(|pictures| upcoming.clone().flat_map(Layer::meshes).any(|mesh| mesh.is_same(&pictures.source)));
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
