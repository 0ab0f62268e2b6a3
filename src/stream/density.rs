//! Lowers the density everywhere when the views alone need more memory than the budget.

use glam::Vec3Swizzles;

use super::band::Plan;
use super::focus::Focus;
use super::layer_stream::LayerStream;
use crate::scatter::Scatter;

/// The most squares that may be wanted at once, empty or not, since each costs time in an update.
const MOST_SQUARES: f64 = 30_000.0;
/// The share of the budget that is planned for. The rest covers jobs in flight and the estimate's error.
const PLANNED_SHARE: f64 = 0.9;
/// The scale only rises by this factor or more, so that it does not hunt.
const LEAST_RISE: f32 = 1.2;
/// The search for a scale that fits goes down by this factor, as far as the least scale.
const SEARCH_STEP: f32 = 0.9;
const LEAST_SCALE: f32 = 1e-6;
/// Caution grows by this factor each time that memory runs out, up to a limit, and decays in each settled step.
const CAUTION_RISE: f64 = 1.1;
const MOST_CAUTION: f64 = 1e3;
const CAUTION_DECAY: f64 = 0.999;
/// When memory runs out, the estimate of what grows is multiplied by this, and gains a little in case it was 0.
const FILL_RISE: f64 = 1.5;
const LEAST_FILL_RISE: f64 = 0.01;
/// In a second the drawn share rises by this many times itself, and by a little in case it was 0.
const EASE_RATE: f32 = 2.0;
const LEAST_EASE_RATE: f32 = 0.01;

pub(super) struct Density {
    /// The share of ranks that is streamed.
    pub(super) streamed: f32,
    /// The share that is drawn. It follows a rise slowly, so that new blades grow in.
    pub(super) drawn: f32,
    /// The share of candidates that have turned out to grow.
    fill: f64,
    /// Multiplies the estimate. It is raised when the budget ran out although the estimate said that it would not.
    caution: f64,
}

impl Default for Density {
    fn default() -> Self {
        Self { streamed: 1.0, drawn: 1.0, fill: 1.0, caution: 1.0 }
    }
}

/// What the foci would want.
#[derive(Default)]
struct Demand {
    bytes: f64,
    squares: f64,
}

/// About how many of a band's squares a focus holds, if their blades are drawn out to `reach`.
fn squares_around(focus: &Focus, plan: &Plan, reach: f64, scatter: &Scatter) -> f64 {
    let margin = plan.slack() + plan.hysteresis() / 2.0;
    let Some(radius) = focus.ground_radius(reach, &scatter.heights, margin) else { return 0.0 };
    let inside_layer = focus.path().grown(radius).intersection(scatter.extent());
    if inside_layer.is_empty() {
        return 0.0;
    }
    let size = plan.size;
    let way = (focus.soon - focus.now).xz().length();
    let disc = std::f64::consts::PI * radius * radius;
    let straddling_rim = (4.0 * radius + size) * size;
    let swept_on_the_way = (2.0 * radius + size) * way;
    let whole_layer = (inside_layer.size() + size).element_product();
    (disc + straddling_rim + swept_on_the_way).min(whole_layer) / (size * size)
}

impl Density {
    fn demand(&self, streams: &[LayerStream], foci: &[Focus], scale: f32) -> Demand {
        let mut demand = Demand::default();
        for stream in streams.iter().filter(|stream| stream.is_live()) {
            let thinning = stream.thinning.scaled(scale);
            for plan in stream.bands.iter().map(|band| &band.plan) {
                for focus in foci {
                    let squares = squares_around(focus, plan, plan.reach(&thinning), &stream.scatter);
                    demand.bytes += squares * plan.chunk_bytes() as f64 * self.fill * self.caution;
                    demand.squares += squares;
                }
            }
        }
        demand
    }

    /// Learns from a settled view how much of the worst case really grows.
    pub(super) fn observe(&mut self, streams: &[LayerStream], resident_bytes: usize) {
        let bands = streams.iter().flat_map(|stream| &stream.bands);
        let worst: usize = bands.map(|band| band.entries.len() * band.plan.chunk_bytes()).sum();
        if worst > 0 {
            self.fill = resident_bytes as f64 / worst as f64;
        }
        self.caution = (self.caution * CAUTION_DECAY).max(1.0);
    }

    /// Takes note that a needed chunk did not fit. Returns whether there is any density left to give up.
    pub(super) fn ran_out(&mut self) -> bool {
        let can_give_up_more = self.streamed > LEAST_SCALE && self.caution < MOST_CAUTION;
        if can_give_up_more {
            // The ground is evidently fuller than it was, even if it was bare.
            self.fill = (self.fill * FILL_RISE + LEAST_FILL_RISE).min(1.0);
            self.caution *= CAUTION_RISE;
        }
        can_give_up_more
    }

    /// Picks the scale for this frame. Returns whether it changed.
    pub(super) fn choose(&mut self, streams: &[LayerStream], foci: &[Focus], budget: usize) -> bool {
        let fits = |scale: f32, share: f64| {
            let demand = self.demand(streams, foci, scale);
            demand.bytes <= budget as f64 * share && demand.squares <= MOST_SQUARES
        };
        let before = self.streamed;
        let can_rise = before < 1.0 && fits((before * LEAST_RISE).min(1.0), PLANNED_SHARE);
        if can_rise || !fits(before, 1.0) {
            let mut scale = 1.0;
            while scale > LEAST_SCALE && !fits(scale, PLANNED_SHARE) {
                scale *= SEARCH_STEP;
            }
            self.streamed = scale;
        }
        self.streamed != before
    }

    /// Raises the drawn share toward the streamed one.
    pub(super) fn ease(&mut self, dt: f64) {
        let dt = dt as f32;
        self.drawn = ((self.drawn + LEAST_EASE_RATE * dt) * (1.0 + EASE_RATE * dt)).min(self.streamed);
    }
}
