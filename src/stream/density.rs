//! When the views alone need more memory than the budget, lowers the detail of those that magnify, and then the
//! density everywhere.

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
/// The search for a share of magnification that fits goes down by this factor, as far as the least share.
const ZOOM_STEP: f32 = 0.8;
const LEAST_ZOOM_SHARE: f32 = 1e-3;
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
    /// The share of their magnification that lenses get.
    pub(super) zoom_share: f32,
    /// The share of candidates that have turned out to grow.
    fill: f64,
    /// Multiplies the estimate. It is raised when the budget ran out although the estimate said that it would not.
    caution: f64,
}

impl Default for Density {
    fn default() -> Self {
        Self { streamed: 1.0, drawn: 1.0, zoom_share: 1.0, fill: 1.0, caution: 1.0 }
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
    let inside_layer = focus.path().grown(radius).intersection(scatter.streamed_area());
    if inside_layer.is_empty() {
        return 0.0;
    }
    let whole_layer = (inside_layer.size() / plan.size + 1.0).element_product();
    focus.squares_held(reach, &scatter.heights, margin, plan.size).min(whole_layer)
}

/// The same, less those that it shares with one of the `earlier` foci, as a second eye does nearly all.
fn squares_added(
    focus: &Focus,
    earlier: impl Iterator<Item = Focus>,
    plan: &Plan,
    reach: f64,
    scatter: &Scatter,
) -> f64 {
    let own = squares_around(focus, plan, reach, scatter);
    let alike =
        earlier.filter(|other| other.lens == focus.lens && other.view_volume.is_none() && focus.view_volume.is_none());
    let beyond = alike.map(|other| {
        let apart = focus.now.distance(other.now).max(focus.soon.distance(other.soon));
        let width = 2.0 * (reach + plan.slack() + plan.hysteresis()) + plan.size;
        let crescent = width * apart / (plan.size * plan.size);
        crescent + (own - squares_around(&other, plan, reach, scatter)).max(0.0)
    });
    beyond.fold(own, f64::min)
}

impl Density {
    fn demand(&self, streams: &[LayerStream], foci: &[Focus], scale: f32, zoom_share: f32) -> Demand {
        let mut demand = Demand::default();
        for stream in streams.iter().filter(|stream| stream.is_live() && stream.yields_memory()) {
            let thinning = stream.thinning.scaled(scale);
            for plan in stream.bands.iter().map(|band| &band.plan) {
                let foci = foci.iter().map(|focus| focus.softened(zoom_share)).filter(|focus| !focus.is_needless());
                for (index, focus) in foci.clone().enumerate() {
                    let reach = plan.reach_from(&focus, &thinning);
                    let squares = squares_added(&focus, foci.clone().take(index), plan, reach, &stream.scatter);
                    demand.bytes += squares * plan.chunk_bytes() as f64 * self.fill * self.caution;
                    demand.squares += squares;
                }
            }
        }
        demand
    }

    /// Learns from a settled view how much of the worst case really grows.
    pub(super) fn observe(&mut self, streams: &[LayerStream], resident_bytes: usize) {
        let bands = streams.iter().filter(|stream| stream.yields_memory()).flat_map(|stream| &stream.bands);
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

    /// Picks the scale and the lenses' share for this frame. Returns whether either changed.
    pub(super) fn choose(&mut self, streams: &[LayerStream], foci: &[Focus], budget: usize) -> bool {
        let fits = |scale: f32, zoom_share: f32, budget_share: f64| {
            let demand = self.demand(streams, foci, scale, zoom_share);
            demand.bytes <= budget as f64 * budget_share && demand.squares <= MOST_SQUARES
        };
        let before = (self.streamed, self.zoom_share);
        let (scale, zoom_share) = before;
        let can_rise = if scale < 1.0 {
            fits((scale * LEAST_RISE).min(1.0), zoom_share, PLANNED_SHARE)
        } else {
            zoom_share < 1.0 && fits(1.0, (zoom_share / ZOOM_STEP).min(1.0), PLANNED_SHARE)
        };
        // At the least scale, a search would only end there again.
        if !can_rise && (scale <= LEAST_SCALE || fits(scale, zoom_share, 1.0)) {
            return false;
        }

        let mut zoom_share = 1.0;
        while zoom_share > LEAST_ZOOM_SHARE && !fits(1.0, zoom_share, PLANNED_SHARE) {
            zoom_share *= ZOOM_STEP;
        }
        let mut scale = 1.0;
        while scale > LEAST_SCALE && !fits(scale, zoom_share, PLANNED_SHARE) {
            scale *= SEARCH_STEP;
        }
        (self.streamed, self.zoom_share) = (scale, zoom_share);
        before != (scale, zoom_share)
    }

    /// Raises the drawn share toward the streamed one.
    pub(super) fn ease(&mut self, dt: f64) {
        let dt = dt as f32;
        self.drawn = ((self.drawn + LEAST_EASE_RATE * dt) * (1.0 + EASE_RATE * dt)).min(self.streamed);
    }
}
