//! Counts the plants that are drawn. With compute only the GPU knows them, and nothing waits for its answer.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::batch::Batch;
use super::batch_set::BatchSet;
use super::command::{BufferId, Command, Readback, Receiver};
use super::gpu::Gpu;
use super::plant_counts::{BucketSizes, PlantCounts};
use super::visibility::Counts;

/// More frames than this in flight go uncounted.
const MOST_PENDING: usize = 4;
const COUNTS_BYTES: usize = size_of::<Counts>();

fn lock(counts: &Mutex<PlantCounts>) -> MutexGuard<'_, PlantCounts> {
    counts.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Counting {
    /// Answers arrive on whichever thread the player likes.
    latest: Arc<Mutex<PlantCounts>>,
    /// One is used again when no player holds it any more.
    requests: [Arc<Request>; MOST_PENDING],
}

impl Default for Counting {
    fn default() -> Self {
        let latest = Arc::<Mutex<PlantCounts>>::default();
        let request = |_| Arc::new(Request { parts: Vec::new(), batches: Vec::new(), latest: latest.clone() });
        Self { requests: std::array::from_fn(request), latest }
    }
}

impl Counting {
    /// From the latest frame that has been counted.
    pub(super) fn latest(&self) -> PlantCounts {
        *lock(&self.latest)
    }

    /// Counts the plants of these batches: at once if the CPU knows them, and otherwise when the GPU is done.
    pub(super) fn count<'a>(
        &mut self,
        gpu: &mut Gpu<'_>,
        batch_sets: &[BatchSet],
        batches: impl Iterator<Item = &'a Batch> + Clone,
    ) {
        let batches = batches.filter(|batch| !batch.is_empty());
        if batch_sets.iter().all(|set| set.dispatches() == 0) {
            let mut counts = PlantCounts::default();
            batches.for_each(|batch| counts.add(batch.sizes(), batch.listed_plants()));
            *lock(&self.latest) = counts;
            return;
        }
        for request in &mut self.requests {
            if let Some(idle) = Arc::get_mut(request) {
                idle.fill(batch_sets, batches);
                return gpu.push(Command::ReadBack(Readback(request.clone())));
            }
        }
    }
}

/// One frame's counts, on their way from the GPU.
struct Request {
    /// The counts of each batch set.
    parts: Vec<(BufferId, u64)>,
    /// For each batch: the index of its counts among all those, and the sizes of its plants.
    batches: Vec<(usize, BucketSizes)>,
    latest: Arc<Mutex<PlantCounts>>,
}

impl Request {
    fn fill<'a>(&mut self, batch_sets: &[BatchSet], batches: impl Iterator<Item = &'a Batch> + Clone) {
        self.parts.clear();
        self.batches.clear();
        let mut first = 0;
        for (index, set) in batch_sets.iter().enumerate().filter(|(_, set)| set.is_ready) {
            let Some(culling) = &set.culling else { continue };
            let own_batches = batches.clone().filter(|batch| batch.place.batch_set == index);
            self.batches.extend(own_batches.map(|batch| (first + batch.place.plants as usize, batch.sizes())));
            self.parts.push((culling.counts.id(), u64::from(set.batch_count()) * COUNTS_BYTES as u64));
            first += set.batch_count() as usize;
        }
    }
}

impl Receiver for Request {
    fn parts(&self) -> &[(BufferId, u64)] {
        &self.parts
    }

    fn receive(&self, bytes: &[u8]) {
        let all = bytes.as_chunks::<COUNTS_BYTES>().0;
        let read = |bytes: &[u8; COUNTS_BYTES]| bytemuck::pod_read_unaligned::<Counts>(bytes);
        let mut total = PlantCounts::default();
        for &(index, sizes) in &self.batches {
            total.add(sizes, read(&all[index]).plants.into());
        }
        total.overflow = all.iter().map(|counts| read(counts).overflow as usize).sum();
        *lock(&self.latest) = total;
    }
}
