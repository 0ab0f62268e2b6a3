//! What culling reads of one layer's shown chunks, an array for each column, so that it is quick to scan.

use super::chunk::{Chunk, ChunkId};
use super::grown::RankIndex;
use crate::base::hash;

/// What a draw says about a chunk, beyond its box.
#[derive(Clone, Copy)]
pub(crate) struct CullEntry {
    pub(crate) id: ChunkId,
    /// When it began to grow in, on the streamer's clock.
    pub(crate) born: f64,
    /// Orders chunks at one distance, whatever the order of their arrival.
    pub(crate) tie_break: u32,
    blades: u32,
    /// The last code of its rank index, so that a chunk which is drawn whole needs no look at the rest.
    last_rank_code: u16,
}

/// A row for each chunk, in no order.
#[derive(Default)]
pub(crate) struct CullTable {
    /// The centres of the boxes around their roots, and half their widths and heights.
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f32>,
    pub(crate) z: Vec<f64>,
    pub(crate) half_width: Vec<f32>,
    pub(crate) half_height: Vec<f32>,
    pub(crate) entries: Vec<CullEntry>,
    ranks: Vec<RankIndex>,
}

impl CullTable {
    /// Returns its row.
    pub(super) fn push(&mut self, chunk: &Chunk, born: f64) -> usize {
        let bounds = chunk.bounds();
        let [column, row] = chunk.patch.square.map(|along| along as u32);
        self.x.push(bounds.centre.x);
        self.y.push(bounds.centre.y as f32);
        self.z.push(bounds.centre.z);
        self.half_width.push(bounds.half.x);
        self.half_height.push(bounds.half.y);
        self.entries.push(CullEntry {
            id: chunk.id,
            born,
            tie_break: hash::of_grid_point(column, row, chunk.patch.numbers.end ^ chunk.layer as u32)
                ^ chunk.patch.bank,
            blades: chunk.blades().len() as u32,
            last_rank_code: chunk.grown.ranks.last(),
        });
        self.ranks.push(chunk.grown.ranks);
        self.entries.len() - 1
    }

    /// Returns the chunk that has taken its row.
    pub(super) fn swap_remove(&mut self, row: usize) -> Option<ChunkId> {
        self.x.swap_remove(row);
        self.y.swap_remove(row);
        self.z.swap_remove(row);
        self.half_width.swap_remove(row);
        self.half_height.swap_remove(row);
        self.entries.swap_remove(row);
        self.ranks.swap_remove(row);
        self.entries.get(row).map(|entry| entry.id)
    }

    /// The length of a prefix of a chunk that holds every blade whose rank code is below `code`.
    #[inline(always)]
    pub(crate) fn count_under(&self, row: usize, code: u16) -> u32 {
        let CullEntry { blades, last_rank_code, .. } = self.entries[row];
        if last_rank_code < code { blades } else { self.ranks[row].count_under(code, blades) }
    }
}
