//! What is kept of each frame of a flight. Its memory is taken at the start, so that it does not show as growth.

use sward::Stats;
use sward::render::RenderStats;

/// The most points on a chart.
const POINTS: u32 = 600;
/// Longer flights keep an even sample of their frames for the percentiles; the maxima see every frame.
const MOST_KEPT: u32 = 1 << 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    pub(super) update_ms: f64,
    pub(super) frame_ms: f64,
    pub(super) stats: Stats,
    pub(super) render: Option<RenderStats>,
}

#[derive(Clone, Copy)]
pub(super) enum Measure {
    UpdateMs,
    FrameMs,
    Drawn,
    Vertices,
    Triangles,
    DrawCalls,
    Uploaded,
    Overflow,
    Spawned,
    Pending,
    InFlight,
    ResidentBlades,
    ResidentBytes,
    MemoryBytes,
    PoolBytes,
    PoolUsedBytes,
    Thinness,
}

const MEASURES: usize = Measure::Thinness as usize + 1;
type Row = [f64; MEASURES];

impl Sample {
    /// In the order of [`Measure`]. With no renderer, what would be drawn is taken from the lists.
    fn row(&self) -> Row {
        let (stats, render) = (self.stats, self.render.unwrap_or_default());
        let (drawn, calls) =
            self.render.map_or((stats.listed_blades, 0), |render| (render.blades_drawn, render.draw_calls));
        let uploaded = render.uploaded_blade_bytes + render.uploaded_other_bytes;
        let drawing = [drawn, render.vertices, render.triangles, calls, uploaded, render.overflow];
        let streaming = [
            stats.spawned,
            stats.pending,
            stats.in_flight,
            stats.resident_blades,
            stats.resident_bytes,
            stats.memory_bytes,
        ];
        let counts = drawing
            .into_iter()
            .chain(streaming)
            .chain([render.pool_bytes, render.pool_used_bytes])
            .map(|count| count as f64);
        let mut values =
            [self.update_ms, self.frame_ms].into_iter().chain(counts).chain([1.0 - f64::from(stats.density_scale)]);
        std::array::from_fn(|_| values.next().unwrap_or_default())
    }
}

pub(super) struct Log {
    pub(super) frames: u32,
    pub(super) late_frames: u32,
    /// For each stretch of the flight: each measure's maximum, and the process's memory at its start.
    pub(super) points: Vec<(Row, Option<usize>)>,
    planned: u32,
    kept: Vec<[f32; Measure::Uploaded as usize + 1]>,
}

fn process_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: usize = status.split("VmRSS:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes << 10)
}

impl Log {
    pub(super) fn new(planned: u32) -> Self {
        Self {
            frames: 0,
            late_frames: 0,
            points: Vec::with_capacity(POINTS as usize),
            planned,
            kept: vec![[f32::NAN; _]; planned.min(MOST_KEPT) as usize],
        }
    }

    pub(super) fn push(&mut self, sample: Sample) {
        let (row, place_among) = (sample.row(), |count: u32| {
            (u64::from(self.frames) * u64::from(count.min(self.planned)) / u64::from(self.planned)) as usize
        });
        let (slot, point) = (place_among(MOST_KEPT), place_among(POINTS));
        self.kept[slot] = std::array::from_fn(|measure| row[measure] as f32);
        match self.points.get_mut(point) {
            Some((most, _)) => *most = std::array::from_fn(|measure| most[measure].max(row[measure])),
            None => self.points.push((row, process_bytes())),
        }
        self.frames += 1;
        self.late_frames += u32::from(sample.stats.late > 0);
    }

    pub(super) fn max(&self, measure: Measure) -> f64 {
        self.points.iter().map(|(row, _)| row[measure as usize]).fold(0.0, f64::max)
    }

    /// Only for the measures up to [`Measure::Uploaded`].
    pub(super) fn percentile(&self, measure: Measure, percent: usize) -> f64 {
        let mut values: Vec<_> =
            self.kept.iter().map(|row| row[measure as usize]).filter(|value| !value.is_nan()).collect();
        values.sort_unstable_by(f32::total_cmp);
        values
            .get((values.len() * percent).div_ceil(100).saturating_sub(1))
            .map_or(0.0, |&value| f64::from(value).min(self.max(measure)))
    }

    /// The process's memory this many percent of the way, where the system tells.
    pub(super) fn process_bytes_at(&self, percent: usize) -> Option<usize> {
        self.points.get((self.points.len() * percent / 100).min(self.points.len().saturating_sub(1)))?.1
    }
}
