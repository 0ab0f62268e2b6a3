use std::sync::Arc;

use super::shelf::{Marks, Shelf};
use crate::base::Kernel;
use crate::scatter::{Blade, Patch, Placement, Scatter, SpeciesCoding};
use crate::source::SourceError;
use crate::view::Bounds;

/// A patch's blades, with what culling needs to know about them.
pub(super) struct Crop {
    blades: Box<[Blade]>,
    heights: [f64; 2],
    marks: Marks,
}

impl Crop {
    pub(super) fn grow(scatter: &Scatter, patch: &Patch) -> Result<Self, SourceError> {
        // Blades are written in whole vectors.
        let mut blades = Vec::with_capacity(patch.capacity().next_multiple_of(16));
        scatter.grow(patch, &mut blades)?;
        let telling = if scatter.is_level() { blades.get(..1).unwrap_or_default() } else { &blades };
        let heights = Kernel::Vector.run(
            #[inline(always)]
            || Blade::ground_heights(telling),
        );
        Ok(Self { heights, marks: Marks::of(&blades), blades: blades.into() })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.blades)
    }
}

/// Names a resident [`Chunk`]. It is never used again, and a chunk's blades never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ChunkId(u64);

impl ChunkId {
    const SLOT_BITS: u32 = 24;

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

/// The unit of work, upload and culling: one band of ranks over one square of ground.
pub struct Chunk {
    /// When it began to grow in, on the streamer's clock.
    pub(super) born: f64,
    /// Its index on its layer's shelf; `None` while it waits for the rest of an edited layer.
    shelved: Option<usize>,
    announced: bool,
    id: ChunkId,
    layer: usize,
    patch: Patch,
    codings: Arc<[SpeciesCoding; 4]>,
    crop: Crop,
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
        &self.crop.blades
    }

    /// The same as bytes, 16 for each, ready to upload.
    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self.blades())
    }

    /// How its blades store each species' values, by the species' index.
    pub fn codings(&self) -> &[SpeciesCoding] {
        &*self.codings
    }

    /// Reads one of its blades.
    pub fn decode(&self, blade: Blade) -> Placement {
        blade.decode(&self.patch, &self.codings)
    }

    /// Its blades, decoded.
    pub fn placements(&self) -> impl ExactSizeIterator<Item = Placement> + '_ {
        self.blades().iter().map(|&blade| self.decode(blade))
    }

    /// The box around its roots.
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::new(self.patch.area(), self.crop.heights[0], self.crop.heights[1])
    }
}

impl std::fmt::Debug for Chunk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Chunk").field("id", &self.id).field("patch", &self.patch).finish_non_exhaustive()
    }
}

/// The resident chunks, and the record of their coming and going.
#[derive(Default)]
pub(crate) struct Chunks {
    slots: Vec<Option<Chunk>>,
    free: Vec<usize>,
    /// For each layer.
    pub(crate) shelves: Vec<Shelf>,
    unpublished: Vec<ChunkEvent>,
    pub(crate) events: Vec<ChunkEvent>,
    pub(crate) bytes: usize,
}

impl Chunks {
    pub(crate) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    pub(crate) fn get(&self, id: ChunkId) -> Option<&Chunk> {
        self.slots.get(id.slot())?.as_ref().filter(|chunk| chunk.id == id)
    }

    fn get_mut(&mut self, id: ChunkId) -> Option<&mut Chunk> {
        self.slots.get_mut(id.slot())?.as_mut().filter(|chunk| chunk.id == id)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Chunk> {
        self.slots.iter().flatten()
    }

    /// Adds a chunk that is fully grown and not yet shown. `number` must be new.
    pub(super) fn insert(
        &mut self,
        number: u64,
        layer: usize,
        scatter: &Scatter,
        patch: Patch,
        crop: Crop,
    ) -> &mut Chunk {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        let id = ChunkId(number << ChunkId::SLOT_BITS | slot as u64);
        self.bytes += crop.bytes();
        self.unpublished.push(ChunkEvent::Added(id));
        self.slots[slot].insert(Chunk {
            born: f64::NEG_INFINITY,
            shelved: None,
            announced: false,
            codings: scatter.codings.clone(),
            id,
            layer,
            patch,
            crop,
        })
    }

    pub(super) fn show(&mut self, id: ChunkId) {
        if let Some(chunk) = self.slots[id.slot()].as_mut().filter(|chunk| chunk.shelved.is_none()) {
            self.shelves.resize_with(self.shelves.len().max(chunk.layer + 1), Shelf::default);
            chunk.shelved = Some(self.shelves[chunk.layer].push(chunk, chunk.crop.marks));
        }
    }

    pub(super) fn remove(&mut self, id: ChunkId) -> Option<Crop> {
        let chunk = self.slots.get_mut(id.slot())?.take_if(|chunk| chunk.id == id)?;
        self.free.push(id.slot());
        self.bytes -= chunk.crop.bytes();
        let moved = chunk.shelved.and_then(|index| self.shelves[chunk.layer].swap_remove(index));
        if let Some(moved) = moved.and_then(|id| self.get_mut(id)) {
            moved.shelved = chunk.shelved;
        }
        if chunk.announced {
            self.unpublished.push(ChunkEvent::Removed(id));
        }
        Some(chunk.crop)
    }

    /// Makes the changes since the last call the current events, leaving out chunks that came and went.
    pub(super) fn publish(&mut self) {
        let mut changes = std::mem::take(&mut self.unpublished);
        changes.retain(|&event| match event {
            ChunkEvent::Added(id) => self.get_mut(id).map(|chunk| chunk.announced = true).is_some(),
            ChunkEvent::Removed(_) => true,
        });
        self.events.clear();
        self.events.append(&mut changes);
        self.unpublished = changes;
    }
}
