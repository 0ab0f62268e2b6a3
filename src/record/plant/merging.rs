//! A bound on which of a chunk's blades `shaders/visibility/merge.wgsl` keeps. Without compute, a blade that is merged
//! away costs its vertices all the same, so those that are sure to be are never listed.

use glam::Vec2;

use super::gpu::Constant::{self, Float};
use super::simplification::Simplification;
use crate::snapshot::LayerSnapshot;
use crate::{Chunk, Draw, DrawList, Thinning};

/// At most one in this many blades is kept, from this many times the distance at which merging begins.
const MOST_MERGED: f32 = 4.0;
const MERGED_BY: f32 = 1.9;
/// Past where thinning stops widening blades, they are a pixel or two tall, and up to so many times more are merged.
const FURTHEST_MERGING: f32 = 2.0;
/// From above, a merged blade would show as what it is. So merging ends over these sines of the view's slope.
const SLOPES: Vec2 = Vec2::new(0.22, 0.45);
/// So it would alone against the ground. Merging begins over these areas of drawn leaf along a line of sight.
const THICKNESSES: Vec2 = Vec2::new(1.273, 3.455);
/// A shallower view counts as this one.
const LEAST_SLOPE: f32 = 1e-3;
/// Allows for the GPU's rounding.
const SPARE_RANKS: f32 = 1.01;

pub(crate) const MERGING_CONSTANTS: &[(&str, Constant)] = &[
    ("SPARE_ANGLE", Float(Thinning::SPARE_ANGLE)),
    ("MOST_MERGED", Float(MOST_MERGED)),
    ("MERGED_BY", Float(MERGED_BY)),
    ("FURTHEST_MERGING", Float(FURTHEST_MERGING)),
    ("FULL_MERGING_SLOPE", Float(SLOPES.x)),
    ("NO_MERGING_SLOPE", Float(SLOPES.y)),
    ("NO_MERGING_THICKNESS", Float(THICKNESSES.x)),
    ("FULL_MERGING_THICKNESS", Float(THICKNESSES.y)),
    ("LEAST_MERGING_SLOPE", Float(LEAST_SLOPE)),
];

fn rise_over(ends: Vec2, value: f32) -> f32 {
    let share = ((value - ends.x) / (ends.y - ends.x)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// How one layer merges in one list.
pub(crate) struct Merging {
    simplification: Simplification,
    thinning: Thinning,
    focus_height: f64,
    /// The furthest that a root stands off the ground.
    offset: f32,
}

impl Merging {
    /// `None` if blades of any rank may be kept, as those with heads are.
    pub(crate) fn new(layer: &LayerSnapshot, list: &DrawList, simplification: Simplification) -> Option<Self> {
        let has_heads = layer.settings().species.iter().any(|species| species.head.is_some());
        let offsets = layer.codings().iter().flat_map(|coding| coding.offset);
        (simplification.fineness > 0.0 && list.view().culls() && !has_heads).then(|| Self {
            simplification,
            thinning: list.thinning(layer.thinning()),
            focus_height: list.view().focus().y,
            offset: offsets.map(f32::abs).fold(0.0, f32::max),
        })
    }

    /// How many of a draw's first blades hold all that are kept. Each term of `merged_count` is taken at its least.
    pub(crate) fn kept(&self, draw: &Draw, chunk: &Chunk) -> u32 {
        let Self { simplification, thinning, .. } = self;
        let distances = [draw.distances[0] - self.offset, draw.distances[1] + self.offset];
        let [near, far] = distances.map(|distance| thinning.lens().apparent(distance));
        let beginning = simplification.detail_distances.y;
        if near <= beginning || distances[0] <= 0.0 {
            return draw.count;
        }
        let [least_spacing, most_spacing] = [near, far]
            .map(|apparent| (apparent / thinning.full_density_distance()).max(1.0) / thinning.sqrt_density());
        let drop = (self.focus_height - chunk.ground_heights()[0]) as f32 + self.offset;
        let slope = (drop.max(0.0) / distances[0] + chunk.steepness()).max(LEAST_SLOPE);

        let fineness = simplification.fineness * near / least_spacing.min(thinning.most_widening());
        let by_distance = 1.0 + (MOST_MERGED - 1.0) * (near / beginning - 1.0) / (MERGED_BY - 1.0);
        let thickness = simplification.leaf_area / (most_spacing * slope);
        let grazing = (1.0 - rise_over(SLOPES, slope)) * rise_over(THICKNESSES, thickness);
        let most = MOST_MERGED * (least_spacing / thinning.most_widening()).clamp(1.0, FURTHEST_MERGING);
        let merged = (fineness * fineness).min(by_distance).min(most * grazing);
        if merged <= 1.0 {
            return draw.count;
        }
        draw.count.min(chunk.count_under(SPARE_RANKS / (least_spacing * least_spacing * merged)))
    }
}
