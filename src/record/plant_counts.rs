//! Adds up the plants that are drawn.

use super::plant::Bucket;
use super::resident::PlantSize;
use super::stats::RenderStats;

/// What a plant in each of a batch's buckets takes to draw.
#[derive(Clone, Copy)]
pub(super) struct BucketSizes {
    pub(super) plants: [PlantSize; Bucket::COUNT],
    pub(super) has_heads: bool,
}

/// The members of [`RenderStats`] that count plants.
#[derive(Clone, Copy, Default)]
pub(super) struct PlantCounts {
    blades: usize,
    vertices: usize,
    triangles: usize,
    pub(super) overflow: usize,
}

impl PlantCounts {
    /// Adds the plants in each bucket of one batch.
    pub(super) fn add(&mut self, sizes: BucketSizes, plants: [u32; Bucket::COUNT]) {
        for bucket in Bucket::ALL {
            let plants = plants[bucket as usize] as usize;
            let size = sizes.plants[bucket as usize];
            if !(sizes.has_heads && bucket == Bucket::Heads) {
                self.blades += plants;
            }
            self.vertices += plants * size.vertices as usize;
            self.triangles += plants * size.triangles as usize;
        }
    }

    /// These counts, with the rest from `others`.
    pub(super) fn complete(self, others: RenderStats) -> RenderStats {
        RenderStats {
            blades_drawn: self.blades,
            vertices: self.vertices,
            triangles: self.triangles,
            overflow: self.overflow + others.overflow,
            ..others
        }
    }
}
