//! The rules by which plants drop out, widen and lose detail with distance.

use super::camera::View;
use super::lens::Lens;
use crate::field::{Layer, ShadowCasting, Shape};
use crate::scatter::{Scatter, Variety};

/// Where thinning begins in a layer that has none: past any range.
const NEVER: f32 = 1e6;
/// Wider than this share of its height, a blade reads as a paddle and hangs over roads.
const WIDEST_ASPECT: f32 = 0.5;
const MOST_BLADE_WIDENING: f32 = 12.0;
const MOST_CARD_WIDENING: f32 = 1.6;
/// Where detail levels 1 and 2 begin for plants of the usual height. Others scale with theirs, within limits.
const DETAIL_DISTANCES: [f32; 2] = [6.0, 17.0];
const USUAL_HEIGHT: f32 = 0.75;
const LEAST_DETAIL_SCALE: f32 = 0.4;
const MOST_DETAIL_SCALE: f32 = 8.0;

/// A range that a view has shortened fades out over at most this share of its length.
const LONGEST_FADE_SHARE: f32 = 0.35;

/// Large plants give nothing to a budget until it leaves the small ones less than one over the square of how many times
/// as tall they are. No more than this counts, so that a budget is always met in the end.
const MOST_RELATIVE_STATURE: f32 = 4.0;

/// What a layer gives up when a budget, or a view's quality, leaves only a share of the plants.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Saving {
    /// That share, at every distance.
    Evenly,
    /// Only far plants, since thinning begins nearer than the usual distance.
    FromAfar { usual_distance: f32, relative_stature: f32 },
    /// Nothing, not even range: its plants are individuals.
    Never,
}

/// How a layer's plants drop out, widen and lose detail with distance.
///
/// The methods that take a rank or a distance are the rules, and the rest are their terms, for a shader that follows
/// them. `shaders/visibility/thin.wgsl` is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thinning {
    pub(crate) min_distance: f32,
    pub(crate) max_distance: f32,
    fade: f32,
    full_density_distance: f32,
    sqrt_density: f32,
    /// The square root of the share that it has been left, and how it keeps to that.
    sqrt_share: f32,
    saving: Saving,
    most_widening: f32,
    detail_distances: [f32; 2],
    /// How far any part of a plant can be from the ground at its root: a fixed part, and one that widens.
    fixed_reach: f32,
    widening_reach: f32,
    shadows: ShadowCasting,
    lens: Lens,
}

impl Thinning {
    /// No plant is cut off nearer than this many times the [`full_density_distance`](Self::full_density_distance).
    /// The highest ranks would otherwise vanish there with no room to shrink in.
    pub const LEAST_CUT_OFF: f32 = 1.15;
    /// Culling allows for a bent plant to be this many times as long as its height.
    pub const CURVE_OVERSHOOT: f32 = 1.05;
    /// Culling allows for a plant's edge to be this share of its width from its centre line.
    pub const SIDEWAYS_REACH: f32 = 0.75;
    /// Culling also allows for this share of a plant's distance, a pixel or two, so that a renderer may draw one
    /// wide shape in place of several far plants.
    pub const SPARE_ANGLE: f32 = 0.003;

    pub(crate) fn new(scatter: &Scatter) -> Self {
        let layer: &Layer = scatter.layer();
        let mut tallest = 0f32;
        let mut widest_aspect = 0f32;
        let mut fixed_reach = 0f32;
        let mut widening_reach = 0f32;
        for &Variety { species, coding, .. } in scatter.varieties() {
            let species = &layer.species[species];
            let [_, height] = coding.height;
            let [_, aspect] = coding.aspect;
            let offset = coding.offset[0].abs().max(coding.offset[1].abs());
            let head = species.head.map_or(0.0, |head| head.size);
            tallest = tallest.max(height);
            widest_aspect = widest_aspect.max(species.aspect.mean);
            fixed_reach = fixed_reach.max(height * Self::CURVE_OVERSHOOT + offset);
            widening_reach = widening_reach.max(height * aspect * Self::SIDEWAYS_REACH + head);
        }
        let detail_scale = (tallest / USUAL_HEIGHT).clamp(LEAST_DETAIL_SCALE, MOST_DETAIL_SCALE);
        let full_density_distance =
            if layer.thinning && !layer.individual { layer.full_density_distance } else { NEVER };
        let relative_stature = scatter.relative_stature.clamp(1.0, MOST_RELATIVE_STATURE);
        Self {
            min_distance: layer.min_distance,
            max_distance: layer.max_distance,
            fade: layer.fade.min(layer.max_distance - layer.min_distance),
            full_density_distance,
            sqrt_density: 1.0,
            sqrt_share: 1.0,
            saving: match layer.has_large_plants() {
                _ if layer.individual => Saving::Never,
                true => Saving::FromAfar { usual_distance: full_density_distance, relative_stature },
                false => Saving::Evenly,
            },
            most_widening: match layer.shape {
                Shape::Blade => (WIDEST_ASPECT / widest_aspect).clamp(1.0, MOST_BLADE_WIDENING),
                Shape::Cross | Shape::Card | Shape::Billboard => MOST_CARD_WIDENING,
                // A shrub that swelled as it was left behind would show.
                Shape::Mesh => 1.0,
            },
            detail_distances: DETAIL_DISTANCES.map(|distance| distance * detail_scale),
            fixed_reach,
            widening_reach,
            shadows: layer.shadows,
            lens: Lens::PLAIN,
        }
    }

    /// The same rules for only this share of the plants.
    pub(crate) fn scaled(self, density_scale: f32) -> Self {
        self.left_with(density_scale.sqrt())
    }

    fn left_with(mut self, sqrt_share: f32) -> Self {
        self.sqrt_share = sqrt_share;
        match self.saving {
            Saving::Never => {}
            Saving::Evenly => self.sqrt_density = sqrt_share,
            Saving::FromAfar { usual_distance, relative_stature } => {
                let nearer = sqrt_share * relative_stature;
                self.full_density_distance =
                    if nearer < 1.0 { usual_distance.min(self.max_distance) * nearer } else { usual_distance };
            }
        }
        self
    }

    /// The same rules for apparent distances.
    pub(crate) fn through(self, lens: Lens) -> Self {
        Self { lens, ..self }.ending_at(lens.range())
    }

    /// The rules in one view, which may draw fewer plants, less far, or only those that cast shadows.
    pub(crate) fn in_view(self, view: &View) -> Self {
        let casting_reach = match (view.near_shadows, self.shadows) {
            (None, _) | (_, ShadowCasting::Full) => f32::INFINITY,
            (Some(near), ShadowCasting::Near) => near,
            (Some(_), ShadowCasting::Off) => 0.0,
        };
        let thinned = self.left_with(self.sqrt_share * view.density_share.sqrt());
        let range_share = if self.saving == Saving::Never { 1.0 } else { view.range_share };
        thinned.ending_at(casting_reach.min(self.max_distance * range_share))
    }

    /// The same rules with a range that goes no further than `reach`.
    fn ending_at(mut self, reach: f32) -> Self {
        if reach < self.max_distance {
            // An empty range ends at 0, so that no chunk is nearer than its end.
            self.max_distance = if reach > self.min_distance { reach } else { 0.0 };
            self.fade = self.fade.min((reach - self.min_distance).max(0.0) * LONGEST_FADE_SHARE);
        }
        self
    }

    /// The distance beyond which a plant of this rank is not drawn.
    pub fn cut_off(&self, rank: f32) -> f32 {
        self.cut_off_of_sqrt(rank.sqrt())
    }

    /// How many times wider than usual plants are at this distance, to make up for those left out.
    #[inline(always)]
    pub fn widening(&self, distance: f32) -> f32 {
        ((self.lens.apparent(distance) / self.full_density_distance).max(1.0) / self.sqrt_density)
            .min(self.most_widening)
    }

    /// The detail level at this distance, from 0, the finest, to 2.
    #[inline(always)]
    pub fn detail_level(&self, distance: f32) -> u8 {
        let apparent = self.lens.apparent(distance);
        u8::from(apparent >= self.detail_distances[0]) + u8::from(apparent >= self.detail_distances[1])
    }

    /// How far from the ground at its root any part of a plant at this distance can be, in any wind.
    #[inline(always)]
    pub fn margin(&self, distance: f32) -> f32 {
        self.fixed_reach + self.widening_reach * self.widening(distance) + distance * Self::SPARE_ANGLE
    }

    /// The nearest and the furthest distance at which anything is drawn.
    pub fn range(&self) -> [f32; 2] {
        [self.min_distance, self.max_distance]
    }

    /// The length of the fade inside each end of the range.
    pub fn fade(&self) -> f32 {
        self.fade
    }

    /// What turns a distance into an apparent one.
    pub fn lens(&self) -> Lens {
        self.lens
    }

    /// The apparent distance at which thinning begins. It is past the range if the layer does not thin.
    pub fn full_density_distance(&self) -> f32 {
        self.full_density_distance
    }

    /// The square root of the share of plants that budgets and the host's density scale leave. It stays 1 for
    /// [large plants](Layer::has_large_plants), whose thinning begins nearer instead.
    pub fn sqrt_density(&self) -> f32 {
        self.sqrt_density
    }

    /// The limit on [`widening`](Self::widening).
    pub fn most_widening(&self) -> f32 {
        self.most_widening
    }

    /// The apparent distances at which detail levels 1 and 2 begin.
    pub fn detail_distances(&self) -> [f32; 2] {
        self.detail_distances
    }

    /// As [`Self::cut_off`], from the square root of the rank.
    pub(crate) fn cut_off_of_sqrt(&self, sqrt_rank: f32) -> f32 {
        if sqrt_rank >= self.sqrt_density {
            return 0.0;
        }
        let apparent = self.full_density_distance * (self.sqrt_density / sqrt_rank).max(Self::LEAST_CUT_OFF);
        self.lens.reach(apparent).min(self.max_distance)
    }

    /// Nothing at this distance or beyond is drawn unless the square root of its rank is lower.
    #[inline(always)]
    pub(crate) fn sqrt_rank_limit(&self, distance: f32) -> f32 {
        let apparent = self.lens.apparent(distance);
        if apparent < self.full_density_distance * Self::LEAST_CUT_OFF {
            self.sqrt_density
        } else {
            self.sqrt_density * self.full_density_distance / apparent
        }
    }
}
