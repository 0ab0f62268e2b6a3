//! Grids of vertices on the GPU, and the squares of terrain that are made of them.

use sward::Area;
use sward::glam::{DVec2, Vec3};
use sward::source::{Ground, GroundSamples, Points};

use super::Gpu;

const QUADS: usize = 24;
/// With a ring of skirt vertices, which hang down to hide the cracks between squares of two sizes.
const SIDE: usize = QUADS + 3;

/// A position and a normal.
pub(super) type Vertex = [Vec3; 2];

#[derive(Clone)]
pub(super) struct Shape {
    pub(super) vertices: wgpu::Buffer,
    pub(super) indices: wgpu::Buffer,
    pub(super) heights: [f32; 2],
}

impl Shape {
    /// A grid of `columns` columns. Triangles that touch a missing vertex are left out.
    pub(super) fn of_grid(gpu: &Gpu, columns: usize, grid: &[Option<Vertex>]) -> Option<Self> {
        let quads = (0..grid.len() - columns).filter(|first| first % columns < columns - 1);
        let triangles = quads
            .flat_map(|first| [[first, first + columns, first + 1], [first + 1, first + columns, first + columns + 1]]);
        let mut indices: Vec<_> = triangles
            .filter(|corners| corners.iter().all(|&corner| grid[corner].is_some()))
            .flatten()
            .map(|index| index as u16)
            .collect();
        // Writes are in whole words, so an odd count gets a triangle of no size.
        indices.resize(indices.len().next_multiple_of(6), 0);
        let vertices: Vec<_> = grid.iter().map(|vertex| vertex.unwrap_or_default()).collect();
        let buffer = |contents: &[u8], usage| {
            let buffer = gpu.buffer(contents.len(), usage);
            gpu.queue.write_buffer(&buffer, 0, contents);
            buffer
        };
        (!indices.is_empty()).then(|| Self {
            vertices: buffer(bytemuck::cast_slice(&vertices), wgpu::BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(&indices), wgpu::BufferUsages::INDEX),
            heights: grid
                .iter()
                .flatten()
                .fold([f32::MAX, f32::MIN], |[low, high], [at, _]| [low.min(at.y), high.max(at.y)]),
        })
    }

    /// A square of ground, relative to its least corner. Where the ground fails there is a hole; the grass
    /// reports the fault.
    pub(super) fn of_ground(gpu: &Gpu, ground: &dyn Ground, area: Area) -> Option<Self> {
        let (inside, spacing) = (area.intersection(ground.bounds()), area.size().x / QUADS as f64);
        let place = |index: usize| {
            let step = DVec2::new((index % SIDE) as f64, (index / SIDE) as f64) - 1.0;
            // Just short of the far edge, which may belong to a tile that is missing.
            (area.min + step * spacing).min(inside.max - 1e-4).max(inside.min)
        };
        let mut grid = Vec::with_capacity(SIDE * SIDE);
        for first in (0..SIDE * SIDE).step_by(Points::MAX) {
            let (x, z): (Vec<_>, Vec<_>) =
                (first..(first + Points::MAX).min(SIDE * SIDE)).map(|index| (place(index).x, place(index).y)).unzip();
            let mut samples = GroundSamples::default();
            ground.sample(&Points::new(&x, &z), &mut samples).ok()?;
            grid.extend((0..x.len()).map(|slot| {
                let (index, (height, [slope_x, slope_z])) = (first + slot, samples.get(slot)?);
                let skirt = [index % SIDE, index / SIDE].iter().any(|along| [0, SIDE - 1].contains(along));
                // Skirts flare a little, so that no crack shows from straight above either.
                let (flare, sag) = if skirt { (2e-3, spacing as f32 * 0.3) } else { (0.0, 0.0) };
                let local = (place(index) + (place(index) - inside.centre()) * flare - area.min).as_vec2();
                Some([Vec3::new(local.x, height - sag, local.y), Vec3::new(-slope_x, 1.0, -slope_z).normalize()])
            }));
        }
        Self::of_grid(gpu, SIDE, &grid)
    }
}
