//! Finding a device, waiting for it, and making buffers and textures on it.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::failure::{Failure, Result};

/// The format of every depth attachment.
pub(super) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// After this long the GPU counts as hung. A software rasteriser can take many seconds over an honest frame.
const LONGEST_WAIT: Duration = Duration::from_secs(600);

/// A device and its queue, with what has gone wrong on them.
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first thing that wgpu complained of, which it would otherwise panic over.
    error: Arc<OnceLock<String>>,
    /// Why the device was lost, once it has been.
    loss: Arc<OnceLock<String>>,
}

impl Gpu {
    /// A device for drawing with no window.
    pub fn headless() -> Result<Self> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        pollster::block_on(Self::new(&instance, None))
    }

    /// A device on the fastest adapter that can present to `surface`, unless wgpu's environment variables say otherwise.
    pub async fn new(instance: &wgpu::Instance, surface: Option<&wgpu::Surface<'_>>) -> Result<Self> {
        let request = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance),
            compatible_surface: surface,
            force_fallback_adapter: false,
        };
        let adapter = instance.request_adapter(&request).await.map_err(|error| {
            Failure::Run(format!(
                "there is no graphics adapter ({error}); install a Vulkan driver, such as Debian's mesa-vulkan-drivers, \
                 which also works without a GPU, or use `sward fly --no-render`"
            ))
        })?;

        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await.map_err(|error| {
            Failure::Run(format!("{} gives no device: {error}; update its driver", adapter.get_info().name))
        })?;

        // Keep the first error and the first loss, for `check` to report.
        let gpu = Self { adapter, device, queue, error: Arc::default(), loss: Arc::default() };
        let first_error = gpu.error.clone();
        gpu.device.on_uncaptured_error(Arc::new(move |error| _ = first_error.set(error.to_string())));
        let first_loss = gpu.loss.clone();
        gpu.device.set_device_lost_callback(move |reason, message| {
            _ = first_loss.set(format!("the device was lost ({reason:?}): {message}"));
        });
        Ok(gpu)
    }

    /// Whether it draws on the CPU.
    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Whether the device is lost, so that only a new one can draw.
    pub fn is_lost(&self) -> bool {
        self.loss.get().is_some()
    }

    /// The adapter and its backend, for people to read.
    pub fn name(&self) -> String {
        let info = self.adapter.get_info();
        let remark = if self.is_software() { ", software rasteriser" } else { "" };
        // WebGPU keeps it from the page.
        let name = if info.name.is_empty() { "an unnamed adapter" } else { &info.name };
        format!("{name} ({}{remark})", info.backend)
    }

    /// Fails if the device is lost, or wgpu has complained of anything.
    pub fn check(&self) -> Result<()> {
        match self.loss.get().or(self.error.get()) {
            Some(message) => Err(Failure::Run(message.clone())),
            None => Ok(()),
        }
    }

    /// Waits until the GPU has finished all that was submitted, for at most [`LONGEST_WAIT`].
    pub fn wait(&self) -> Result<()> {
        if !keep_waiting(LONGEST_WAIT, |timeout| self.poll(timeout))? {
            // wgpu panics if the last handle to a queue is dropped while its work is unfinished.
            std::mem::forget(self.queue.clone());
            return Err(Failure::Run(format!(
                "{} has not finished a frame in {} s; use a smaller --size or less grass, or update its driver",
                self.name(),
                LONGEST_WAIT.as_secs()
            )));
        }
        self.check()
    }

    /// Waits for at most `timeout`, and returns whether the GPU has finished.
    fn poll(&self, timeout: Duration) -> Result<bool> {
        // Polling a lost device panics.
        self.check()?;
        match self.device.poll(wgpu::PollType::Wait { submission_index: None, timeout: Some(timeout) }) {
            Ok(_) => Ok(true),
            Err(wgpu::PollError::Timeout) => Ok(false),
            Err(error) => Err(Failure::Run(error.to_string())),
        }
    }

    /// Loses the device on purpose.
    pub fn destroy(&self) {
        self.device.destroy();
        // The loss is reported only once the queue is idle, and is the very error that the wait ends with.
        let _ = self.wait();
    }

    /// A buffer of `size` bytes that can be written to.
    pub(super) fn buffer(&self, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("stage"),
            size: size as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    /// A buffer that holds `contents`. Unlike wgpu's `create_buffer_init`, it does not panic on a lost device.
    pub(super) fn buffer_with(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let buffer = self.buffer(contents.len(), usage);
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }

    /// A texture that can be drawn into, and has `usage` besides.
    pub fn attachment(
        &self,
        size: wgpu::Extent3d,
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor {
            label: Some("stage"),
            size,
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }
}

/// Calls `poll` with the time that is left until it answers `true`. Returns whether it did so within `limit`.
///
/// One call is not enough: wgpu's GL backend gives up after about two seconds, whatever it was asked for.
fn keep_waiting(limit: Duration, mut poll: impl FnMut(Duration) -> Result<bool>) -> Result<bool> {
    let began = Instant::now();
    while let Some(left) = limit.checked_sub(began.elapsed()) {
        if poll(left)? {
            return Ok(true);
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timestamps_are_asked_for_at_the_ends_of_passes_only() {
        let features = Gpu::headless().unwrap().device.features();
        assert!(wgpu::Features::TIMESTAMP_QUERY.contains(features), "{features:?}");
    }

    #[test]
    fn a_wait_outlasts_a_backend_that_gives_up_early() {
        let mut answers = [false, false, true].into_iter();
        assert!(keep_waiting(LONGEST_WAIT, |_| Ok(answers.next().unwrap())).unwrap());
    }

    #[test]
    fn a_wait_for_a_hung_gpu_ends() {
        let limit = Duration::from_millis(20);
        let hung = |timeout| {
            assert!(timeout <= limit);
            std::thread::sleep(timeout);
            Ok(false)
        };
        assert!(!keep_waiting(limit, hung).unwrap());
    }
}
