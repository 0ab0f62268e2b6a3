//! What culling reads of one layer's shown chunks, an array for each part, so that it is quick to scan.

use super::{Chunk, ChunkId};
use crate::base::hash;
use crate::scatter::Blade;

const STEPS: usize = 32;

/// The rank codes at even steps through a chunk's blades, so that a prefix is found without reading them.
#[derive(Clone, Copy)]
pub(super) struct Marks([u16; STEPS]);

impl Marks {
    pub(super) fn of(blades: &[Blade]) -> Self {
        Self(std::array::from_fn(|step| blades.get(step * blades.len() / STEPS).map_or(0, |blade| blade.rank_code())))
    }
}

/// The rest of what a draw says about a chunk.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub(crate) id: ChunkId,
    /// When it began to grow in, on the streamer's clock.
    pub(crate) born: f64,
    /// Orders chunks at one distance, whatever the order of their arrival.
    pub(crate) place: u32,
    blades: u32,
    last_mark: u16,
}

#[derive(Default)]
pub(crate) struct Shelf {
    /// The centres of the boxes around their roots, and half their widths and heights.
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f32>,
    pub(crate) z: Vec<f64>,
    pub(crate) half_width: Vec<f32>,
    pub(crate) half_height: Vec<f32>,
    pub(crate) labels: Vec<Label>,
    marks: Vec<Marks>,
}

impl Shelf {
    /// Returns its index.
    pub(super) fn push(&mut self, chunk: &Chunk, marks: Marks) -> usize {
        let (bounds, patch) = (chunk.bounds(), chunk.patch());
        let [column, row] = patch.square.map(|along| along as u32);
        self.x.push(bounds.centre.x);
        self.y.push(bounds.centre.y as f32);
        self.z.push(bounds.centre.z);
        self.half_width.push(bounds.half.x);
        self.half_height.push(bounds.half.y);
        self.labels.push(Label {
            id: chunk.id(),
            born: chunk.born,
            place: hash::of_grid_point(column, row, patch.numbers.end ^ chunk.layer() as u32),
            blades: chunk.blades().len() as u32,
            last_mark: marks.0[STEPS - 1],
        });
        self.marks.push(marks);
        self.labels.len() - 1
    }

    /// Returns the chunk that has taken its index.
    pub(super) fn swap_remove(&mut self, index: usize) -> Option<ChunkId> {
        for wide in [&mut self.x, &mut self.z] {
            wide.swap_remove(index);
        }
        for narrow in [&mut self.y, &mut self.half_width, &mut self.half_height] {
            narrow.swap_remove(index);
        }
        self.marks.swap_remove(index);
        self.labels.swap_remove(index);
        self.labels.get(index).map(|label| label.id)
    }

    /// The length of a prefix of a chunk that holds every blade whose rank code is below `code`.
    #[inline(always)]
    pub(crate) fn count_under(&self, index: usize, code: u16) -> u32 {
        let Label { blades, last_mark, .. } = self.labels[index];
        if last_mark < code {
            return blades;
        }
        self.marks[index].0.partition_point(|&mark| mark < code) as u32 * blades / STEPS as u32
    }
}
