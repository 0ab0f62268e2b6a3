//! The GPU's time in each pass, sent to the trace.

use std::collections::VecDeque;
use std::time::Instant;

use wgpu_profiler::{GpuProfiler, GpuProfilerSettings};

use super::Gpu;
use crate::trace::{GpuPass, GpuTime};

const MOST_PENDING: usize = 8;

pub(super) struct Timers {
    /// `None` when nobody is listening.
    profiler: Option<GpuProfiler>,
    submitted: VecDeque<Instant>,
}

impl Timers {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        // Debug groups crash lavapipe 22 under the validation layers.
        let settings = GpuProfilerSettings {
            max_num_pending_frames: MOST_PENDING,
            enable_debug_groups: false,
            enable_timer_queries: true,
        };
        let wanted = GpuTime::is_wanted();
        Self { profiler: wanted.then(|| GpuProfiler::new(device, settings).ok()).flatten(), submitted: VecDeque::new() }
    }

    pub(super) fn time(
        &self,
        pass: GpuPass,
        encoder: &mut wgpu::CommandEncoder,
        record: impl FnOnce(&mut wgpu::CommandEncoder),
    ) {
        match &self.profiler {
            Some(profiler) => record(&mut profiler.scope(pass.name(), encoder)),
            None => record(encoder),
        }
    }

    pub(super) fn submit(&mut self, gpu: &Gpu, mut encoder: wgpu::CommandEncoder) {
        self.report(gpu);
        self.profiler.iter_mut().for_each(|profiler| profiler.resolve_queries(&mut encoder));
        let now = Instant::now();
        tracing::info_span!("submit").in_scope(|| gpu.queue.submit([encoder.finish()]));
        if self.profiler.as_mut().is_some_and(|profiler| profiler.end_frame().is_ok()) {
            self.submitted.truncate(MOST_PENDING - 1);
            self.submitted.push_back(now);
        }
    }

    /// The GPU's clock is not the CPU's, so a frame's first pass is placed at the moment of its submit.
    pub(super) fn report(&mut self, gpu: &Gpu) {
        while let Some(passes) = self
            .profiler
            .as_mut()
            .and_then(|profiler| profiler.process_finished_frame(gpu.queue.get_timestamp_period()))
        {
            let ago = self.submitted.pop_front().map_or(0.0, |submit| submit.elapsed().as_secs_f64());
            let first = passes.iter().find_map(|pass| pass.time.as_ref()).map_or(0.0, |time| time.start);
            for (pass, time) in
                passes.iter().filter_map(|pass| Some((GpuPass::named(&pass.label)?, pass.time.as_ref()?)))
            {
                GpuTime { pass, ago_ms: (ago + first - time.start) * 1e3, ms: (time.end - time.start) * 1e3 }.emit();
            }
        }
    }
}
