//! A chunk, as hosts see it.

use std::sync::Arc;

use super::grown::GrownBlades;
use crate::scatter::{Bank, Blade, MapColor, Patch, Placement, SpeciesCoding, Variety};
use crate::view::Bounds;

/// Names a resident [`Chunk`]. It is never used again, and a chunk's blades never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ChunkId(u64);

impl ChunkId {
    const SLOT_BITS: u32 = 24;

    pub(super) fn new(trace_number: u64, slot: usize) -> Self {
        Self(trace_number << Self::SLOT_BITS | slot as u64)
    }

    /// As a number, for storing or passing across a language boundary.
    pub fn to_bits(self) -> u64 {
        self.0
    }

    /// From [`Self::to_bits`].
    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// A small index that no other resident chunk has.
    pub fn slot(self) -> usize {
        (self.0 & ((1 << Self::SLOT_BITS) - 1)) as usize
    }

    /// The `chunk` field of its spans and events in a trace.
    pub fn trace_number(self) -> u64 {
        self.0 >> Self::SLOT_BITS
    }
}

/// A change in the set of resident chunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChunkEvent {
    /// It became resident; [`Grass::chunk`](crate::Grass::chunk) gives its blades.
    Added(ChunkId),
    /// It left.
    Removed(ChunkId),
}

/// The unit of work, upload and culling: one band of ranks over one square of ground. Clones share the blades.
#[derive(Clone)]
pub struct Chunk {
    pub(super) id: ChunkId,
    pub(super) layer: usize,
    pub(super) patch: Patch,
    pub(super) bank: Arc<Bank>,
    pub(super) grown: Arc<GrownBlades>,
}

impl Chunk {
    /// Its name.
    pub fn id(&self) -> ChunkId {
        self.id
    }

    /// The index of its layer.
    pub fn layer(&self) -> usize {
        self.layer
    }

    /// Its square of ground, and the unit of its blades' positions.
    pub fn patch(&self) -> &Patch {
        &self.patch
    }

    /// Its blades, in order of rank. There is at least one.
    pub fn blades(&self) -> &[Blade] {
        &self.grown.blades
    }

    /// The same as bytes, 16 for each, ready to upload.
    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self.blades())
    }

    /// What its layer's [colour map](crate::Layer::color_map) and paint give to each blade. It is empty if the layer
    /// [has neither](crate::Layer::has_map_colors).
    pub fn map_colors(&self) -> &[MapColor] {
        &self.grown.map_colors
    }

    /// Which four of its layer's [varieties](crate::Scatter::varieties) its blades are of: bank 0 has the first four,
    /// bank 1 the next, and so on. A layer of up to four species with no variants has only bank 0.
    pub fn bank(&self) -> usize {
        self.patch.bank as usize
    }

    /// Those varieties, by the index that a blade holds.
    pub fn varieties(&self) -> &[Variety] {
        &self.bank.varieties
    }

    /// How its blades store each species' values, by the index that a blade holds.
    ///
    /// There is an entry for each of the four indices that a blade can hold, so the slice can be uploaded as it is.
    /// Those past the layer's species are zero.
    pub fn codings(&self) -> &[SpeciesCoding] {
        &self.bank.codings
    }

    /// Reads one of its blades.
    pub fn decode(&self, blade: Blade) -> Placement {
        blade.decode(&self.patch, &self.bank)
    }

    /// Its blades, decoded.
    pub fn placements(&self) -> impl ExactSizeIterator<Item = Placement> + '_ {
        self.blades().iter().map(|&blade| self.decode(blade))
    }

    /// The lowest and the highest ground under its blades.
    pub fn ground_heights(&self) -> [f64; 2] {
        self.grown.ground_heights
    }

    /// The sine of the steepest ground under its blades, by the normals that they store.
    pub fn steepness(&self) -> f32 {
        self.grown.steepness
    }

    /// How many of its first blades hold all whose rank is below this. A few of those may have a higher one.
    pub fn count_under(&self, rank: f32) -> u32 {
        self.grown.ranks.count_under(Blade::rank_code_above(rank.sqrt()), self.blades().len() as u32)
    }

    /// The box around its roots.
    pub(super) fn bounds(&self) -> Bounds {
        let [low, high] = self.ground_heights();
        Bounds::new(self.patch.area(), low, high)
    }
}

impl std::fmt::Debug for Chunk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Chunk").field("id", &self.id).field("patch", &self.patch).finish_non_exhaustive()
    }
}
