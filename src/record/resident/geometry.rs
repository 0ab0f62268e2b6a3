//! The indices that a run of like plants is drawn with.

use super::command::{BindGroups, BufferUsage, DrawCall, IndexFormat};
use super::gpu::{Buffer, Gpu};

/// What one plant takes to draw.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlantSize {
    pub(crate) vertices: u32,
    pub(crate) triangles: u32,
}

/// One instance holds many plants, since instances of a few vertices would leave most of a GPU idle.
#[derive(Clone, PartialEq)]
pub(crate) struct Geometry {
    indices: Buffer,
    format: IndexFormat,
    vertices: u32,
    triangles: u32,
    pub(crate) instance_plants: u32,
}

impl Geometry {
    /// From the triangles of one plant. Each further plant's indices are `stride` higher.
    pub(crate) fn new(gpu: &mut Gpu<'_>, triangles: &[[u32; 3]], stride: u32, instance_plants: u32) -> Self {
        let corners = triangles.as_flattened();
        let indices = (0..instance_plants).flat_map(|plant| corners.iter().map(move |corner| plant * stride + corner));
        // The greatest short index means a restart on some devices.
        let (indices, format) = if instance_plants * stride < u16::MAX.into() {
            let mut short: Vec<_> = indices.map(|index| index as u16).collect();
            // Buffers are written in whole words.
            short.resize(short.len().next_multiple_of(2), 0);
            (gpu.buffer_of("sward indices", BufferUsage::INDEX, &short), IndexFormat::Uint16)
        } else {
            (gpu.buffer_of("sward indices", BufferUsage::INDEX, &indices.collect::<Vec<_>>()), IndexFormat::Uint32)
        };
        let vertices = corners.iter().max().map_or(0, |last| last + 1);
        Self { indices, format, vertices, triangles: triangles.len() as u32, instance_plants }
    }

    pub(crate) fn plant_size(&self) -> PlantSize {
        PlantSize { vertices: self.vertices, triangles: self.triangles }
    }

    /// Of one plant.
    pub(crate) fn plant_indices(&self) -> u32 {
        self.triangles * 3
    }

    /// In one instance.
    fn index_count(&self) -> u32 {
        self.instance_plants * self.plant_indices()
    }

    /// A draw of so many instances.
    pub(crate) fn draw(&self, bind_groups: BindGroups, instances: u32) -> DrawCall {
        let indices = Some((self.indices.id(), self.format));
        DrawCall { indices, instances, ..DrawCall::new(bind_groups, self.index_count()) }
    }
}
