//! Reads back the counts that only the GPU knows, without waiting for them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::create;
use super::resources::Resources;
use super::version::MappedRange;
use super::wgpu::{self, BufferUsages};
use crate::record::Readback;

/// Staging buffers that have been read. They come back on whichever thread polls the device.
type Idle = Arc<Mutex<Vec<wgpu::Buffer>>>;

fn lock(idle: &Idle) -> MutexGuard<'_, Vec<wgpu::Buffer>> {
    idle.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub(super) struct Reader {
    idle: Idle,
    probe: Option<LossProbe>,
}

impl Reader {
    pub(super) fn read(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        resources: &Resources,
        readback: &Readback,
    ) {
        let size = readback.size();
        let idle = lock(&self.idle).pop().filter(|idle| idle.size() >= size);
        let staging = idle.unwrap_or_else(|| create::buffer(device, "sward counts", size, BufferUsages::MAP_READ));
        let mut start = 0;
        for &(buffer, size) in readback.parts() {
            encoder.copy_buffer_to_buffer(resources.buffer(buffer), 0, &staging, start, size);
            start += size;
        }

        let probe = self.probe.get_or_insert_with(|| LossProbe::new(device)).clone();
        let request = Request { readback: readback.clone(), staging: staging.clone(), idle: self.idle.clone(), probe };
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |mapped| {
            if mapped.is_ok() {
                request.deliver();
            }
        });
    }
}

/// Bytes on their way from the GPU.
struct Request {
    readback: Readback,
    staging: wgpu::Buffer,
    idle: Idle,
    probe: LossProbe,
}

impl Request {
    fn deliver(self) {
        // The lock also keeps two requests from using the probe at once.
        let mut idle = lock(&self.idle);
        if self.probe.is_device_lost() {
            return;
        }
        let Some(bytes) = self.staging.get_mapped_range(..).into_view() else { return };
        if let Err(error) = self.readback.deliver(&bytes[..self.readback.size() as usize]) {
            tracing::error!("plants are not counted: {error}");
        }
        drop(bytes);
        self.staging.unmap();
        idle.push(self.staging);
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
            buffer: create::buffer(device, "sward probe", wgpu::MAP_ALIGNMENT, BufferUsages::MAP_READ),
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
