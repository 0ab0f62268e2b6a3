//! Lowers the density everywhere when the views alone need more memory than the budget.

use glam::Vec3Swizzles;

use super::focus::Focus;
use super::layer_stream::{LayerStream, Role};

/// The most squares that may be wanted at once, empty or not, since each costs time in an update.
const MOST_SQUARES: f64 = 30_000.0;
/// The share of the budget that is planned for. The rest covers jobs in flight and the estimate's error.
const PLANNED_SHARE: f64 = 0.9;
/// The scale only rises by this factor or more, so that it does not hunt.
const LEAST_RISE: f32 = 1.2;
const LEAST_SCALE: f32 = 1e-6;

pub(super) struct Density {
    /// The share of ranks that is streamed.
    pub(super) streamed: f32,
    /// The share that is drawn. It follows a rise slowly, so that new blades grow in.
    pub(super) drawn: f32,
    /// The share of candidates that have turned out to grow.
    fill: f64,
    /// Raised when the budget ran out although the estimate said that it would not.
    caution: f64,
}

impl Default for Density {
    fn default() -> Self {
        Self { streamed: 1.0, drawn: 1.0, fill: 1.0, caution: 1.0 }
    }
}

impl Density {
    /// The bytes and the squares that the foci would want at this scale.
    fn demand(&self, streams: &[LayerStream], foci: &[Focus], scale: f32) -> (f64, f64) {
        let (mut bytes, mut squares) = (0.0, 0.0);
        for stream in streams.iter().filter(|stream| stream.role != Role::Leaving) {
            let thinning = stream.thinning.scaled(scale);
            for (plan, focus) in stream.bands.iter().flat_map(|band| foci.iter().map(|focus| (&band.plan, focus))) {
                let slack = plan.slack() + plan.hysteresis() / 2.0;
                let Some(radius) = focus.ground_radius(plan.reach(&thinning), &stream.scatter.heights, slack) else {
                    continue;
                };
                let (size, way) = (plan.size, (focus.soon - focus.now).xz().length());
                let swept =
                    std::f64::consts::PI * radius * radius + (4.0 * radius + size) * size + (2.0 * radius + size) * way;
                let clipped = focus.path().grown(radius).intersection(stream.scatter.extent());
                let count = if clipped.is_empty() {
                    0.0
                } else {
                    swept.min((clipped.size() + size).element_product()) / (size * size)
                };
                bytes += count * plan.chunk_bytes() as f64 * self.fill * self.caution;
                squares += count;
            }
        }
        (bytes, squares)
    }

    /// Learns from a settled view how much of the worst case really grows.
    pub(super) fn observe(&mut self, streams: &[LayerStream], resident_bytes: usize) {
        let bands = streams.iter().flat_map(|stream| &stream.bands);
        let worst: usize = bands.map(|band| band.entries.len() * band.plan.chunk_bytes()).sum();
        if worst > 0 {
            self.fill = resident_bytes as f64 / worst as f64;
        }
        self.caution = (self.caution * 0.999).max(1.0);
    }

    /// Takes note that a needed chunk did not fit. Returns whether there is any density left to give up.
    pub(super) fn ran_out(&mut self) -> bool {
        let room = self.streamed > LEAST_SCALE && self.caution < 1e3;
        if room {
            self.fill = (self.fill * 1.5 + 0.01).min(1.0);
            self.caution *= 1.1;
        }
        room
    }

    /// Picks the scale for this frame. Returns whether it changed.
    pub(super) fn choose(&mut self, streams: &[LayerStream], foci: &[Focus], budget: usize) -> bool {
        let fits = |scale: f32, share: f64| {
            let (bytes, squares) = self.demand(streams, foci, scale);
            bytes <= budget as f64 * share && squares <= MOST_SQUARES
        };
        let before = self.streamed;
        let can_rise = before < 1.0 && fits((before * LEAST_RISE).min(1.0), PLANNED_SHARE);
        if can_rise || !fits(before, 1.0) {
            let mut scale = 1.0;
            while scale > LEAST_SCALE && !fits(scale, PLANNED_SHARE) {
                scale *= 0.9;
            }
            self.streamed = scale;
        }
        self.streamed != before
    }

    pub(super) fn ease(&mut self, dt: f64) {
        self.drawn = ((self.drawn + 0.01 * dt as f32) * (1.0 + 2.0 * dt as f32)).min(self.streamed);
    }
}
