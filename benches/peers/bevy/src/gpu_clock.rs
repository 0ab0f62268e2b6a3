//! Times all that the GPU does in a frame, by its own timestamps.
//!
//! A frame is several submissions, and the GPU would idle between them while the CPU records. So the GPU is first given
//! a loop to run, and the whole frame queues up behind that. Uploads, compute and drawing then all lie between two
//! timestamps, whichever way a plugin submits them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy_sward::sward::wgpu30::wgpu::{self, BufferUsages};

const DELAY: &str = "
@group(0) @binding(0) var<storage, read_write> delay: vec2<u32>;
@compute @workgroup_size(1)
fn main() {
    var bits = delay.y;
    for (var round = delay.x; round > 0u; round--) {
        bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du + round;
    }
    delay.y = bits;
}";
/// The loop's rounds are doubled from the first of these until it outlasts the CPU's frame. The second is well under
/// the time after which a driver resets the GPU.
const FIRST_ROUNDS: u32 = 1 << 16;
const MOST_ROUNDS: u32 = 1 << 24;
const TIMESTAMP_BYTES: u64 = 2 * size_of::<u64>() as u64;

pub struct GpuClock {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipeline: wgpu::ComputePipeline,
    bind_group: wgpu::BindGroup,
    delay: wgpu::Buffer,
    rounds: u32,
    timestamps: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    mapped: wgpu::Buffer,
}

impl GpuClock {
    /// `None` for a device with no timestamps, and for a software rasteriser, whose loop would slow the CPU's frame.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Option<Self> {
        let is_software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        if is_software || !device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return None;
        }
        let buffer = |usage| {
            let size = TIMESTAMP_BYTES;
            device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
        };
        let source = wgpu::ShaderSource::Wgsl(DELAY.into());
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let delay = buffer(BufferUsages::STORAGE | BufferUsages::COPY_DST);
        let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: delay.as_entire_binding() }],
        });
        let queries = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        Some(Self {
            device: device.clone(),
            queue: queue.clone(),
            pipeline,
            bind_group,
            delay,
            rounds: FIRST_ROUNDS,
            timestamps: device.create_query_set(&queries),
            resolved: buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            mapped: buffer(BufferUsages::COPY_DST | BufferUsages::MAP_READ),
        })
    }

    /// The seconds of the GPU's work for one call of `frame`, which may be called again if the GPU had to wait for it.
    pub fn time(&mut self, mut frame: impl FnMut()) -> f64 {
        loop {
            let has_delay_ended = self.begin();
            frame();
            self.end();
            self.device.poll(wgpu::PollType::Poll).unwrap();
            let has_idled = has_delay_ended.load(Ordering::Relaxed);
            let seconds = self.read();
            if !has_idled {
                return seconds;
            }
            self.rounds *= 2;
            assert!(self.rounds <= MOST_ROUNDS, "the frame waits for the GPU, so it cannot be timed apart");
        }
    }

    /// Submits the delay and the first timestamp. The flag is set once the GPU is through both.
    fn begin(&self) -> Arc<AtomicBool> {
        self.queue.write_buffer(&self.delay, 0, &self.rounds.to_le_bytes());
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = self.stamped_pass(&mut encoder, 0);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        pass.dispatch_workgroups(1, 1, 1);
        drop(pass);
        self.queue.submit([encoder.finish()]);

        let has_ended = Arc::new(AtomicBool::new(false));
        let flag = has_ended.clone();
        self.queue.on_submitted_work_done(move || flag.store(true, Ordering::Relaxed));
        has_ended
    }

    fn end(&self) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        drop(self.stamped_pass(&mut encoder, 1));
        encoder.resolve_query_set(&self.timestamps, 0..2, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.mapped, 0, TIMESTAMP_BYTES);
        encoder.map_buffer_on_submit(&self.mapped, wgpu::MapMode::Read, .., Result::unwrap);
        self.queue.submit([encoder.finish()]);
    }

    /// A pass that writes this timestamp as it ends.
    fn stamped_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder, timestamp: u32) -> wgpu::ComputePass<'a> {
        let writes = wgpu::ComputePassTimestampWrites {
            query_set: &self.timestamps,
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(timestamp),
        };
        encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes: Some(writes) })
    }

    /// Waits for the GPU, and gives the seconds between the timestamps.
    fn read(&self) -> f64 {
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let bytes = self.mapped.get_mapped_range(..).unwrap().to_vec();
        self.mapped.unmap();
        let [began, ended] = [bytes.first_chunk(), bytes.last_chunk()].map(|part| u64::from_le_bytes(*part.unwrap()));
        (ended - began) as f64 * f64::from(self.queue.get_timestamp_period()) * 1e-9
    }
}
