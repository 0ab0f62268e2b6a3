use crate::field::{Layer, Shape};
use crate::scatter::Scatter;

/// How a layer's plants drop out, widen and lose detail with distance. `thin.wgsl` is its twin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thinning {
    pub(crate) range: [f32; 2],
    pub(crate) fade: f32,
    /// Where thinning begins; past the range if there is none.
    pub(crate) full: f32,
    /// The square root of the density scale.
    pub(crate) root_scale: f32,
    pub(crate) most_widening: f32,
    /// Where detail levels 1 and 2 begin.
    pub(crate) details: [f32; 2],
    /// How far any part of a plant can be from the ground at its root: a fixed part, and one that widens.
    pub(crate) reach: [f32; 2],
}

impl Thinning {
    /// The highest ranks would otherwise vanish at `full` with no room to shrink in.
    pub(crate) const LEAST_CUT_OFF: f32 = 1.15;

    pub(crate) fn new(scatter: &Scatter) -> Self {
        let layer: &Layer = scatter.layer();
        let (mut tallest, mut fixed, mut widening, mut aspect) = (0f32, 0f32, 0f32, 0f32);
        for (coding, species) in scatter.codings().iter().zip(&layer.species) {
            let (height, head) = (coding.height[1], species.head.map_or(0.0, |head| head.size));
            tallest = tallest.max(height);
            aspect = aspect.max(species.aspect.mean);
            // A curve is up to a few percent longer than its nominal length.
            fixed = fixed.max(height * 1.05 + coding.offset[0].abs().max(coding.offset[1].abs()));
            widening = widening.max(height * coding.aspect[1] * 0.75 + head);
        }
        let scale = (tallest / 0.75).clamp(0.4, 8.0);
        Self {
            range: [layer.min_distance, layer.max_distance],
            fade: layer.fade.min(layer.max_distance - layer.min_distance),
            full: if layer.thinning { layer.full_density_distance } else { 1e6 },
            root_scale: 1.0,
            // Wider than half its height, a blade reads as a paddle and hangs over roads.
            most_widening: if layer.shape == Shape::Blade { (0.5 / aspect).clamp(1.0, 12.0) } else { 1.6 },
            details: [6.0 * scale, 17.0 * scale],
            reach: [fixed, widening],
        }
    }

    pub(crate) fn scaled(self, density_scale: f32) -> Self {
        Self { root_scale: density_scale.sqrt(), ..self }
    }

    /// The distance beyond which a plant of this rank is not drawn.
    pub fn cut_off(&self, rank: f32) -> f32 {
        self.cut_off_of_root(rank.sqrt())
    }

    /// How many times wider than usual plants are at this distance, to make up for those left out.
    #[inline(always)]
    pub fn widening(&self, distance: f32) -> f32 {
        ((distance / self.full).max(1.0) / self.root_scale).min(self.most_widening)
    }

    /// The detail level at this distance, from 0, the finest, to 2.
    #[inline(always)]
    pub fn detail_level(&self, distance: f32) -> u8 {
        u8::from(distance >= self.details[0]) + u8::from(distance >= self.details[1])
    }

    pub(crate) fn cut_off_of_root(&self, root_rank: f32) -> f32 {
        if root_rank >= self.root_scale {
            return 0.0;
        }
        (self.full * (self.root_scale / root_rank).max(Self::LEAST_CUT_OFF)).min(self.range[1])
    }

    /// Nothing at this distance or beyond is drawn unless the square root of its rank is lower.
    #[inline(always)]
    pub(crate) fn root_limit(&self, distance: f32) -> f32 {
        if distance < self.full * Self::LEAST_CUT_OFF {
            self.root_scale
        } else {
            self.root_scale * self.full / distance
        }
    }

    /// How far from the ground at its root any part of a plant at this distance can be, in any wind.
    #[inline(always)]
    pub(crate) fn margin(&self, distance: f32) -> f32 {
        self.reach[0] + self.reach[1] * self.widening(distance)
    }
}
