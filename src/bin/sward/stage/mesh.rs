//! Triangle meshes on the GPU, which are built from grids of vertices.

use bytemuck::{Pod, Zeroable};
use sward::glam::Vec3;

use super::gpu::Gpu;

/// Laid out as `Vertex` in `solid.wgsl`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    /// Relative to the mesh's origin.
    pub(super) position: Vec3,
    pub(super) normal: Vec3,
}

/// Where a mesh is drawn. Laid out as `Instance` in `solid.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Instance {
    /// The mesh's origin, relative to the eye.
    pub(super) origin: Vec3,
}

const VERTEX_SLOT: u32 = 0;
const INSTANCE_SLOT: u32 = 1;

/// The vertex buffers that [`Mesh::draw`] sets, in the order of their slots.
pub(super) const BUFFER_LAYOUTS: [wgpu::VertexBufferLayout<'static>; 2] = [
    wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
    },
    wgpu::VertexBufferLayout {
        array_stride: size_of::<Instance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![2 => Float32x3],
    },
];

/// An indexed mesh. Clones share its buffers.
#[derive(Clone)]
pub(super) struct Mesh {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    index_count: u32,
    /// The least Y of its vertices.
    pub(super) lowest: f32,
    /// The greatest Y of its vertices.
    pub(super) highest: f32,
}

impl Mesh {
    /// A mesh of a grid that is given row by row. Triangles that touch a missing vertex are left out, and if that
    /// is all of them there is no mesh.
    pub(super) fn of_grid(gpu: &Gpu, columns: usize, grid: &[Option<Vertex>]) -> Option<Self> {
        let indices = triangulate(columns, grid);
        if indices.is_empty() {
            return None;
        }
        let vertices: Vec<_> = grid.iter().map(|vertex| vertex.unwrap_or_default()).collect();
        let heights = grid.iter().flatten().map(|vertex| vertex.position.y);
        Some(Self {
            vertices: gpu.buffer_with(bytemuck::cast_slice(&vertices), wgpu::BufferUsages::VERTEX),
            indices: gpu.buffer_with(bytemuck::cast_slice(&indices), wgpu::BufferUsages::INDEX),
            index_count: indices.len() as u32,
            lowest: heights.clone().fold(f32::MAX, f32::min),
            highest: heights.fold(f32::MIN, f32::max),
        })
    }

    /// Draws it once, as the [`Instance`] that `instance` begins with.
    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, instance: wgpu::BufferSlice<'_>) {
        pass.set_vertex_buffer(VERTEX_SLOT, self.vertices.slice(..));
        pass.set_vertex_buffer(INSTANCE_SLOT, instance);
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
        pass.draw_indexed(0..self.index_count, 0, 0..1);
    }
}

/// The indices of two triangles for each quad of the grid, less those that touch a missing vertex.
fn triangulate(columns: usize, grid: &[Option<Vertex>]) -> Vec<u16> {
    let mut indices = Vec::new();
    for row in 0..grid.len() / columns - 1 {
        for column in 0..columns - 1 {
            let corner = row * columns + column;
            let below = corner + columns;
            for triangle in [[corner, below, corner + 1], [corner + 1, below, below + 1]] {
                if triangle.iter().all(|&index| grid[index].is_some()) {
                    indices.extend(triangle.map(|index| index as u16));
                }
            }
        }
    }
    // Buffers are written in whole 32-bit words, so an odd count gets a triangle of no size.
    if !indices.len().is_multiple_of(2) {
        indices.extend([0; 3]);
    }
    indices
}
