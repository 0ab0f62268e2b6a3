//! What the renderer did, with the counts that only the GPU knows read back without waiting.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::batch::{Batch, COUNTS};
use super::gpu::{self, Gpu};
use super::pool::PAGE_BLADES;
use super::strip::{BUCKETS, HEADS, Habit};

/// The counters of one [`Renderer::prepare`](super::Renderer::prepare), over all its views.
///
/// With compute, those that count plants are from the latest frame that the GPU has finished.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenderStats {
    /// Plants that survived culling. Without compute, those sent to the vertex shader.
    pub blades_drawn: usize,
    /// Their vertices, with those of their heads.
    pub vertices: usize,
    /// Their triangles.
    pub triangles: usize,
    /// Plants left out because a buffer was at its limit.
    pub overflow: usize,
    /// The draw calls in one draw of each view.
    pub draw_calls: usize,
    /// The draw calls for the interaction maps.
    pub interaction_draw_calls: usize,
    /// The bytes of blades uploaded.
    pub uploaded_blade_bytes: usize,
    /// All other bytes uploaded: settings, lists, state and surveys.
    pub uploaded_other_bytes: usize,
    /// The size of the pool of blades.
    pub pool_bytes: usize,
    /// The part of it that is in use. All the rest can be used, by a chunk of any size.
    pub pool_used_bytes: usize,
    /// The buffers that hold one frame's lists and posed plants.
    pub frame_bytes: usize,
}

impl RenderStats {
    fn count(&mut self, habit: Habit, plants: [u32; BUCKETS]) {
        for (bucket, plants) in plants.into_iter().enumerate() {
            let strip = habit.strip(bucket);
            self.blades_drawn += if bucket == HEADS { 0 } else { plants as usize };
            self.vertices += plants as usize * (strip.vertices() * strip.copies) as usize;
            self.triangles += plants as usize * strip.triangles() as usize;
        }
    }
}

#[derive(Default)]
struct Inbox {
    counted: RenderStats,
    idle: Vec<wgpu::Buffer>,
}

#[derive(Default)]
pub(super) struct Counters {
    inbox: Arc<Mutex<Inbox>>,
    probe: Option<wgpu::Buffer>,
}

/// wgpu reports a mapping as done even if the same poll has lost the device, and then panics when it is read. It has
/// no call that asks, but it refuses a new mapping at once only on a lost device.
fn is_lost(device: &wgpu::Device, probe: &wgpu::Buffer) -> bool {
    let (refused, _quiet) = (Arc::new(AtomicBool::new(false)), device.push_error_scope(wgpu::ErrorFilter::Validation));
    let answer = refused.clone();
    probe.map_async(wgpu::MapMode::Read, .., move |result| answer.store(result.is_err(), Ordering::Relaxed));
    let lost = refused.load(Ordering::Relaxed);
    probe.unmap();
    lost
}

impl Counters {
    /// More frames than this in flight go uncounted.
    const MOST_PENDING: usize = 4;

    /// The counts of plants so far; the other fields are zero.
    pub(super) fn counted(&self) -> RenderStats {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner).counted
    }

    pub(super) fn record<'a>(&mut self, gpu: &mut Gpu<'_>, batches: impl Iterator<Item = &'a Batch> + Clone) {
        let batches = batches.filter(|batch| !batch.is_empty());
        let mut inbox = self.inbox.lock().unwrap_or_else(PoisonError::into_inner);
        if batches.clone().all(|batch| batch.culled.is_none()) {
            inbox.counted = RenderStats::default();
            return batches
                .for_each(|batch| inbox.counted.count(batch.habit, batch.groups.map(|groups| groups * PAGE_BLADES)));
        } else if Arc::strong_count(&self.inbox) > Self::MOST_PENDING {
            return;
        }
        let (habits, stride): (Vec<_>, _) =
            (batches.clone().map(|batch| batch.habit).collect(), COUNTS.end - COUNTS.start);
        let size = habits.len() as u64 * stride;
        let staging = inbox.idle.pop().filter(|idle| idle.size() >= size);
        let staging =
            staging.unwrap_or_else(|| gpu::buffer(gpu.device, "sward counts", size, wgpu::BufferUsages::MAP_READ));
        drop(inbox);
        for (index, culled) in (0..).zip(batches.filter_map(|batch| batch.culled.as_ref())) {
            gpu.encoder.copy_buffer_to_buffer(&culled.draws, COUNTS.start, &staging, index * stride, stride);
        }
        let probe =
            self.probe.get_or_insert_with(|| gpu::buffer(gpu.device, "sward probe", 8, wgpu::BufferUsages::MAP_READ));
        let (inbox, mapped, device, probe) = (self.inbox.clone(), staging.clone(), gpu.device.clone(), probe.clone());
        gpu.encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
            // The lock also keeps two callbacks from using the probe at once.
            let mut inbox = inbox.lock().unwrap_or_else(PoisonError::into_inner);
            if result.is_ok() && !is_lost(&device, &probe) {
                let mut counted = RenderStats::default();
                for (habit, bytes) in habits.into_iter().zip(mapped.get_mapped_range(..).chunks_exact(stride as usize))
                {
                    let [plants, [lost, ..]]: [[u32; 4]; 2] = bytemuck::pod_read_unaligned(bytes);
                    counted.count(habit, plants);
                    counted.overflow += lost as usize;
                }
                mapped.unmap();
                inbox.counted = counted;
                inbox.idle.push(mapped);
            }
        });
    }
}
