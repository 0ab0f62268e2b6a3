//! What age, season and marks have made of a species, for a line of sight.

use glam::Vec2;

use super::inquiry::Size;
use crate::scatter::{Posture, Silhouette};
use crate::state::Condition;

/// The share of a plant that full snow buries, and the share that has to be left for it to keep its head.
const SNOW_BURYING: f32 = 0.6;
const WHOLE_PLANT: f32 = 0.9;
/// How flat a fully trodden plant lies, as in `shaders/visibility/bend.wgsl`.
const TRODDEN_FLATNESS: f32 = 0.92;

#[derive(Clone, Copy)]
pub(super) struct Figure {
    pub(super) size: Size,
    posture: Posture,
    /// The shares of its full length that shows, and of its head's area.
    length: f32,
    head_area: f32,
}

impl Figure {
    #[inline]
    pub(super) fn of(condition: &Condition, size: Size) -> Self {
        let kept = condition.kept_share();
        let pressed = (condition.trample * TRODDEN_FLATNESS).max(condition.lean.length());
        Self {
            size,
            posture: Posture { kept, pressed },
            length: size.height * kept * (1.0 - SNOW_BURYING * condition.snow),
            head_area: if kept > WHOLE_PLANT { size.heads * size.heads } else { 0.0 },
        }
    }

    /// The square metres that one plant of a mean height shows in each metre of height, at `above` the ground, to a line
    /// whose slope has this cosine and sine.
    #[inline(always)]
    pub(super) fn shown(&self, silhouette: &Silhouette, mean_height: f32, above: f32, slope: Vec2) -> f32 {
        let length = mean_height * self.length;
        if length <= 0.0 {
            return 0.0;
        }
        let per_metre = length.recip();
        let slice = silhouette.at(above * per_metre, self.posture);
        let leaves = (Vec2::new(slice.side, slice.plan) * slope).length();
        leaves * mean_height * self.size.width + slice.head * self.head_area * per_metre
    }
}
