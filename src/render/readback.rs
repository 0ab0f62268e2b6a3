//! Reads back the counts that only the GPU knows, without waiting for them.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::batch::Batch;
use super::batch_set::BatchSet;
use super::gpu::version::MappedRange;
use super::gpu::{Gpu, create};
use super::stats::{BucketSizes, PlantCounts};
use super::visibility::Counts;
use super::wgpu::{self, BufferUsages};

/// More frames than this in flight go uncounted.
const MOST_PENDING: usize = 4;
const COUNTS_BYTES: u64 = size_of::<Counts>() as u64;

/// Where the answers arrive, on whichever thread polls the device.
#[derive(Default)]
struct Inbox {
    latest: PlantCounts,
    /// Staging buffers that have been read.
    idle: Vec<wgpu::Buffer>,
}

fn lock(inbox: &Mutex<Inbox>) -> MutexGuard<'_, Inbox> {
    inbox.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub(super) struct Readback {
    inbox: Arc<Mutex<Inbox>>,
    probe: Option<LossProbe>,
}

impl Readback {
    /// From the latest frame that has been counted.
    pub(super) fn latest(&self) -> PlantCounts {
        lock(&self.inbox).latest
    }

    /// Counts the plants of these batches: at once if the CPU knows them, and otherwise when the GPU is done.
    pub(super) fn count<'a>(
        &mut self,
        gpu: &mut Gpu<'_>,
        batch_sets: &[BatchSet],
        batches: impl Iterator<Item = &'a Batch> + Clone,
    ) {
        let batches = batches.filter(|batch| !batch.is_empty());
        if batch_sets.iter().any(|set| set.dispatches() > 0) {
            self.request(gpu, batch_sets, batches);
            return;
        }
        let mut counts = PlantCounts::default();
        for batch in batches {
            counts.add(batch.sizes(), batch.listed_plants());
        }
        lock(&self.inbox).latest = counts;
    }

    fn request<'a>(
        &mut self,
        gpu: &mut Gpu<'_>,
        batch_sets: &[BatchSet],
        batches: impl Iterator<Item = &'a Batch> + Clone,
    ) {
        // Each request that is pending holds the inbox.
        if Arc::strong_count(&self.inbox) > MOST_PENDING {
            return;
        }
        let size = batch_sets.iter().map(|set| u64::from(set.batch_count()) * COUNTS_BYTES).sum();
        let idle = lock(&self.inbox).idle.pop().filter(|idle| idle.size() >= size);
        let staging = idle.unwrap_or_else(|| create::buffer(gpu.device, "sward counts", size, BufferUsages::MAP_READ));

        let mut counted = Vec::new();
        let mut end = 0;
        for (index, set) in batch_sets.iter().enumerate().filter(|(_, set)| set.is_ready) {
            let Some(culling) = &set.culling else { continue };
            let start = end;
            end += u64::from(set.batch_count()) * COUNTS_BYTES;
            gpu.encoder.copy_buffer_to_buffer(&culling.counts, 0, &staging, start, end - start);
            let own_batches = batches.clone().filter(|batch| batch.place.batch_set == index);
            counted.push(CountedBatchSet {
                bytes: start as usize..end as usize,
                batches: own_batches.map(|batch| (batch.place.plants as usize, batch.sizes())).collect(),
            });
        }

        let probe = self.probe.get_or_insert_with(|| LossProbe::new(gpu.device)).clone();
        let request = Request { batch_sets: counted, staging: staging.clone(), inbox: self.inbox.clone(), probe };
        gpu.encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |mapped| {
            if mapped.is_ok() {
                request.deliver();
            }
        });
    }
}

/// One batch set's part of a request.
struct CountedBatchSet {
    /// Where its counts are in the buffer.
    bytes: Range<usize>,
    /// For each batch that draws from it: the index of its counts, and the sizes of its plants.
    batches: Vec<(usize, BucketSizes)>,
}

impl CountedBatchSet {
    fn add_to(&self, total: &mut PlantCounts, bytes: &[u8]) {
        let counts: Vec<Counts> = bytemuck::pod_collect_to_vec(bytes);
        for &(index, sizes) in &self.batches {
            total.add(sizes, counts[index].plants.into());
        }
        total.overflow += counts.iter().map(|counts| counts.overflow as usize).sum::<usize>();
    }
}

/// One frame's counts, on their way from the GPU.
struct Request {
    batch_sets: Vec<CountedBatchSet>,
    staging: wgpu::Buffer,
    inbox: Arc<Mutex<Inbox>>,
    probe: LossProbe,
}

impl Request {
    fn deliver(self) {
        // The lock also keeps two requests from using the probe at once.
        let mut inbox = lock(&self.inbox);
        if self.probe.is_device_lost() {
            return;
        }
        let Some(bytes) = self.staging.get_mapped_range(..).into_view() else { return };
        let mut total = PlantCounts::default();
        for set in &self.batch_sets {
            set.add_to(&mut total, &bytes[set.bytes.clone()]);
        }
        drop(bytes);
        self.staging.unmap();
        inbox.latest = total;
        inbox.idle.push(self.staging);
    }
}

/// wgpu 29 reports a mapping as done even if the same poll has lost the device, and then panics when it is read. It
/// has no call that asks, but it refuses a new mapping at once only on a lost device.
#[derive(Clone)]
struct LossProbe {
    device: wgpu::Device,
    buffer: wgpu::Buffer,
}

impl LossProbe {
    fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            buffer: create::buffer_for::<u64>(device, "sward probe", BufferUsages::MAP_READ),
        }
    }

    fn is_device_lost(&self) -> bool {
        let _quiet = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let refused = Arc::new(AtomicBool::new(false));
        let answer = refused.clone();
        self.buffer.map_async(wgpu::MapMode::Read, .., move |result| answer.store(result.is_err(), Ordering::Relaxed));
        let is_lost = refused.load(Ordering::Relaxed);
        self.buffer.unmap();
        is_lost
    }
}
