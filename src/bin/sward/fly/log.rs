//! What is kept of each frame of a flight. Its memory is taken at the start, so that it does not show as growth.

use sward::Stats;
use sward::render::RenderStats;

/// The most stretches that a flight is cut into. Each is a point on a chart.
const MOST_STRETCHES: u32 = 600;
/// Longer flights keep an even sample of their frames for the percentiles; the maxima see every frame.
const MOST_KEPT_FRAMES: u32 = 1 << 16;

/// All that is known of one frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    /// The time that the grass took on the main thread.
    pub(super) update_ms: f64,
    /// That, with the drawing and the wait for the GPU.
    pub(super) frame_ms: f64,
    pub(super) stats: Stats,
    /// `None` if nothing is drawn.
    pub(super) render: Option<RenderStats>,
}

/// One number in a [`Sample`]. All have a maximum, and the first [`Self::WITH_PERCENTILES`] have percentiles.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    UpdateMs,
    FrameMs,
    BladesDrawn,
    Vertices,
    Triangles,
    UploadedBytes,
    DrawCalls,
    Overflow,
    Spawned,
    Pending,
    InFlight,
    ResidentBlades,
    ResidentBytes,
    MemoryBytes,
    PoolBytes,
    PoolUsedBytes,
    /// 1 less the density scale, so that its maximum gives the least density.
    DensityLoss,
}

impl Measure {
    const WITH_PERCENTILES: usize = Self::UploadedBytes as usize + 1;
    const COUNT: usize = Self::DensityLoss as usize + 1;
}

impl Sample {
    /// Its numbers, by [`Measure`].
    fn values(&self) -> [f64; Measure::COUNT] {
        let stats = &self.stats;
        let render = self.render.unwrap_or_default();
        // With no renderer, what would be drawn is taken from the draw lists.
        let blades_drawn = self.render.map_or(stats.listed_blades, |render| render.blades_drawn);

        let mut values = [0.0; Measure::COUNT];
        let mut set = |measure: Measure, value: f64| values[measure as usize] = value;
        set(Measure::UpdateMs, self.update_ms);
        set(Measure::FrameMs, self.frame_ms);
        set(Measure::BladesDrawn, blades_drawn as f64);
        set(Measure::Vertices, render.vertices as f64);
        set(Measure::Triangles, render.triangles as f64);
        set(Measure::UploadedBytes, (render.uploaded_blade_bytes + render.uploaded_other_bytes) as f64);
        set(Measure::DrawCalls, render.draw_calls as f64);
        set(Measure::Overflow, render.overflow as f64);
        set(Measure::Spawned, stats.spawned as f64);
        set(Measure::Pending, stats.pending as f64);
        set(Measure::InFlight, stats.in_flight as f64);
        set(Measure::ResidentBlades, stats.resident_blades as f64);
        set(Measure::ResidentBytes, stats.resident_bytes as f64);
        set(Measure::MemoryBytes, stats.memory_bytes as f64);
        set(Measure::PoolBytes, render.pool_bytes as f64);
        set(Measure::PoolUsedBytes, render.pool_used_bytes as f64);
        set(Measure::DensityLoss, 1.0 - f64::from(stats.density_scale));
        values
    }
}

/// A run of consecutive frames.
pub(super) struct Stretch {
    /// By [`Measure`].
    maxima: [f64; Measure::COUNT],
    /// The process's resident memory after the first of them, where the system tells.
    pub(super) process_bytes: Option<usize>,
}

impl Stretch {
    pub(super) fn max(&self, measure: Measure) -> f64 {
        self.maxima[measure as usize]
    }
}

/// The figures of a flight so far.
pub(super) struct Log {
    /// The frames that have been flown.
    pub(super) frames: u32,
    /// Those in which something in view lacked its blades.
    pub(super) late_frames: u32,
    pub(super) stretches: Vec<Stretch>,
    planned_frames: u32,
    /// The frames that the percentiles are taken from, each by [`Measure`].
    kept_frames: Vec<[f32; Measure::WITH_PERCENTILES]>,
}

impl Log {
    pub(super) fn new(planned_frames: u32) -> Self {
        // Written to once, since the system does not count memory that is only reserved.
        let mut kept_frames = vec![[f32::MAX; _]; planned_frames.min(MOST_KEPT_FRAMES) as usize];
        kept_frames.clear();
        let stretches = Vec::with_capacity(MOST_STRETCHES as usize);
        Self { frames: 0, late_frames: 0, stretches, planned_frames, kept_frames }
    }

    /// Adds the next frame.
    pub(super) fn push(&mut self, sample: Sample) {
        let values = sample.values();

        let kept = std::array::from_fn(|measure| values[measure] as f32);
        let slot = self.present_part(MOST_KEPT_FRAMES);
        match self.kept_frames.get_mut(slot) {
            Some(earlier) => *earlier = kept,
            None => self.kept_frames.push(kept),
        }

        let stretch = self.present_part(MOST_STRETCHES);
        match self.stretches.get_mut(stretch) {
            Some(Stretch { maxima, .. }) => *maxima = std::array::from_fn(|index| maxima[index].max(values[index])),
            None => self.stretches.push(Stretch { maxima: values, process_bytes: process_bytes() }),
        }

        self.frames += 1;
        self.late_frames += u32::from(sample.stats.late > 0);
    }

    /// Which part the next frame is in, when the flight is cut evenly into `most_parts`, or into its frames if
    /// they are fewer.
    fn present_part(&self, most_parts: u32) -> usize {
        let parts = most_parts.min(self.planned_frames);
        (u64::from(self.frames) * u64::from(parts) / u64::from(self.planned_frames)) as usize
    }

    pub(super) fn max(&self, measure: Measure) -> f64 {
        self.stretches.iter().map(|stretch| stretch.max(measure)).fold(0.0, f64::max)
    }

    /// The least value that this many percent of the frames do not exceed. Only some [`Measure`]s have one.
    pub(super) fn percentile(&self, measure: Measure, percent: usize) -> f64 {
        let mut values: Vec<_> = self.kept_frames.iter().map(|frame| frame[measure as usize]).collect();
        values.sort_unstable_by(f32::total_cmp);
        let rank = (values.len() * percent).div_ceil(100);
        let Some(&value) = values.get(rank.saturating_sub(1)) else { return 0.0 };
        // Rounding to `f32` must not lift it over the maximum.
        f64::from(value).min(self.max(measure))
    }

    pub(super) fn median(&self, measure: Measure) -> f64 {
        self.percentile(measure, 50)
    }

    /// The process's memory this many percent of the way, where the system tells.
    pub(super) fn process_bytes_at(&self, percent: usize) -> Option<usize> {
        let stretch = self.stretches.get(self.stretches.len() * percent / 100).or(self.stretches.last())?;
        stretch.process_bytes
    }
}

/// The process's resident memory, on Linux.
fn process_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let (_, rest) = status.split_once("VmRSS:")?;
    let kilobytes: usize = rest.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes * 1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A flight whose frames take 1 ms, 2 ms, and so on.
    fn ramp(planned: u32, flown: u32) -> Log {
        let mut log = Log::new(planned);
        for frame in 1..=flown {
            log.push(Sample { frame_ms: frame.into(), ..Sample::default() });
        }
        log
    }

    #[test]
    fn percentiles_count_only_the_frames_that_were_flown() {
        let log = ramp(1000, 200);
        assert_eq!(log.median(Measure::FrameMs), 100.0);
        assert_eq!(log.percentile(Measure::FrameMs, 99), 198.0);
        assert_eq!(log.max(Measure::FrameMs), 200.0);
    }

    #[test]
    fn a_long_flight_is_sampled_evenly_in_bounded_memory() {
        let frames = 2 * MOST_KEPT_FRAMES;
        let log = ramp(frames, frames);
        assert_eq!(log.kept_frames.len(), MOST_KEPT_FRAMES as usize);
        assert_eq!(log.stretches.len(), MOST_STRETCHES as usize);
        assert_eq!(log.median(Measure::FrameMs), f64::from(frames / 2));
    }
}
