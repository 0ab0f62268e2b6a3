//! Measures the GPU's time in each pass, and sends it to the trace.
//!
//! Timestamps are taken only where a pass begins and ends. Writing one straight into an encoder needs a further
//! feature, and is reported to hang Metal.

use std::collections::VecDeque;
use std::ops::Range;

use web_time::Instant;
use wgpu_profiler::{GpuProfiler, GpuProfilerSettings, GpuTimerQueryResult};

use super::gpu::{DEPTH_FORMAT, Gpu};
use super::pass::PassAttachments;
use crate::trace::{GpuPass, GpuTime};

/// The most frames whose timestamps are waiting to be read back. Beyond it, a new frame replaces the newest.
const MOST_PENDING_FRAMES: usize = 8;

/// Records a frame's passes and submits them, timing them if anything is listening.
pub(super) struct Timers {
    /// `None` when nothing is listening, or the device has no timestamps.
    timing: Option<Timing>,
}

struct Timing {
    profiler: GpuProfiler,
    /// The one texel that is cleared by the pass of [`Timers::mark_prepare`].
    marker: wgpu::TextureView,
    /// When each pending frame was submitted, oldest first.
    submits: VecDeque<Instant>,
}

/// A pass's time, in seconds on the GPU's clock.
#[derive(Debug, PartialEq)]
struct Interval {
    pass: GpuPass,
    seconds: Range<f64>,
}

impl Timers {
    pub(super) fn new(gpu: &Gpu) -> Self {
        if !GpuTime::is_wanted() || !gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return Self { timing: None };
        }
        let settings = GpuProfilerSettings {
            max_num_pending_frames: MOST_PENDING_FRAMES,
            // Debug groups crash lavapipe 22 under the validation layers.
            enable_debug_groups: false,
            enable_timer_queries: true,
        };
        let one_texel = wgpu::Extent3d { width: 1, height: 1, depth_or_array_layers: 1 };
        let timing = GpuProfiler::new(&gpu.device, settings).ok().map(|profiler| Timing {
            profiler,
            marker: gpu.attachment(one_texel, DEPTH_FORMAT, 1, wgpu::TextureUsages::empty()),
            submits: VecDeque::new(),
        });
        Self { timing }
    }

    /// Records a render pass, which `draw` fills.
    pub(super) fn render_pass(
        &self,
        pass: GpuPass,
        encoder: &mut wgpu::CommandEncoder,
        attachments: PassAttachments<'_>,
        draw: impl FnOnce(&mut wgpu::RenderPass<'_>),
    ) {
        let Some(Timing { profiler, .. }) = &self.timing else {
            return draw(&mut attachments.begin(encoder, None));
        };
        let query = profiler.begin_pass_query(pass.name(), encoder);
        draw(&mut attachments.begin(encoder, query.render_pass_timestamp_writes()));
        profiler.end_query(encoder, query);
    }

    /// Marks where the work of `Renderer::prepare` begins. It ends where the next [`Self::render_pass`] begins.
    ///
    /// The renderer makes its own passes, which cannot be given timestamps, so the mark is a pass of its own. That
    /// clears a texel, since a driver may drop a pass that does nothing, and its timestamps with it.
    pub(super) fn mark_prepare(&self, encoder: &mut wgpu::CommandEncoder) {
        if let Some(timing) = &self.timing {
            self.render_pass(GpuPass::Prepare, encoder, PassAttachments::depth_only(&timing.marker), |_| {});
        }
    }

    /// Submits the frame.
    pub(super) fn submit(&mut self, gpu: &Gpu, mut encoder: wgpu::CommandEncoder) {
        self.report(gpu);
        if let Some(timing) = &mut self.timing {
            timing.profiler.resolve_queries(&mut encoder);
        }
        let submitted = Instant::now();
        tracing::info_span!("submit").in_scope(|| gpu.queue.submit([encoder.finish()]));
        if let Some(timing) = &mut self.timing
            && timing.profiler.end_frame().is_ok()
        {
            // As the profiler does with its own frames.
            timing.submits.truncate(MOST_PENDING_FRAMES - 1);
            timing.submits.push_back(submitted);
        }
    }

    /// Sends on the times of the frames that the GPU has finished.
    pub(super) fn report(&mut self, gpu: &Gpu) {
        let Some(timing) = &mut self.timing else { return };
        while let Some(queries) = timing.profiler.process_finished_frame(gpu.queue.get_timestamp_period()) {
            let since_submit = timing.submits.pop_front().map_or(0.0, |submit| submit.elapsed().as_secs_f64());
            let mut intervals: Vec<_> = queries.iter().filter_map(Interval::of_query).collect();
            resolve_marker(&mut intervals);

            // The GPU's clock is not the CPU's, so a frame's first pass is placed at the moment of its submit.
            let frame_start = intervals.first().map_or(0.0, |first| first.seconds.start);
            for Interval { pass, seconds } in intervals {
                let ago = since_submit - (seconds.start - frame_start);
                GpuTime { pass, ago_ms: ago * 1e3, ms: (seconds.end - seconds.start) * 1e3 }.emit();
            }
        }
    }
}

impl Interval {
    fn of_query(query: &GpuTimerQueryResult) -> Option<Self> {
        Some(Self { pass: GpuPass::named(&query.label)?, seconds: query.time.clone()? })
    }
}

/// Replaces the marker pass's own time with the time from its end to the start of the next pass.
fn resolve_marker(intervals: &mut [Interval]) {
    let Some(index) = intervals.iter().position(|interval| interval.pass == GpuPass::Prepare) else { return };
    let start = intervals[index].seconds.end;
    // A GPU that overlaps passes may begin the next one sooner.
    let end = intervals.get(index + 1).map_or(start, |next| next.seconds.start.max(start));
    intervals[index].seconds = start..end;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(prepare: Range<f64>, picture: Range<f64>) -> [Interval; 3] {
        [
            Interval { pass: GpuPass::TerrainDepth, seconds: 0.0..1.0 },
            Interval { pass: GpuPass::Prepare, seconds: prepare },
            Interval { pass: GpuPass::Picture, seconds: picture },
        ]
    }

    #[test]
    fn prepare_lasts_from_its_marker_to_the_next_pass() {
        let mut intervals = frame(1.0..2.0, 7.0..9.0);
        resolve_marker(&mut intervals);
        assert_eq!(intervals, frame(2.0..7.0, 7.0..9.0));
    }

    #[test]
    fn overlapping_passes_give_no_negative_time() {
        let mut intervals = frame(1.0..2.0, 1.5..9.0);
        resolve_marker(&mut intervals);
        assert_eq!(intervals, frame(2.0..2.0, 1.5..9.0));
    }
}
