//! What each of a spark's hops covers, and how long it takes in the wind.

use glam::Vec2;

use super::clock::TICK_RATE;
use super::sparks::{HOPS, NO_HOP, TIME_BITS, metres};
use crate::base::page::TEXEL;

/// A second, in the units of a spark's time.
pub(super) const SECOND: f32 = (TICK_RATE << TIME_BITS) as f32;
/// The front's drift with the wind nears this share of its speed in a gale, and is half that at the strength below.
const MOST_DRIFT: f32 = 0.9;
const HALF_DRIFT_WIND: f32 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Hop {
    /// The metres of grass that it burns through.
    pub(super) length: f32,
    /// At 1 m/s.
    pub(super) time: f32,
    /// The texels that it crosses, as steps from where it lands, which is the last. That one may be repeated.
    pub(super) crossed: [[i8; 2]; 3],
}

/// Each of [`HOPS`], and then [`NO_HOP`].
pub(super) type Hops = [Hop; HOPS.len() + 1];

/// Wind draws the front into an ellipse, with the same speed across it.
pub(super) fn hops_in(wind: Vec2) -> Hops {
    let drift = wind * MOST_DRIFT / (HALF_DRIFT_WIND + wind.length());
    let across = 1.0 - drift.length_squared();
    let on_the_spot = Hop { length: TEXEL as f32, time: 0.0, crossed: [NO_HOP; 3] };
    let mut hops = [on_the_spot; _];
    for (hop, step) in hops.iter_mut().zip(HOPS) {
        let metres = metres(step);
        let length = metres.length();
        let along = drift.dot(metres.normalize());
        let speed = (along + (across + along * along).sqrt()) / across.sqrt();
        *hop = Hop { length, time: length / speed * SECOND, crossed: crossed_by(step) };
    }
    hops
}

/// A slanted hop passes between two texels, and must not leap a gap in either.
fn crossed_by([x, z]: [i8; 2]) -> [[i8; 2]; 3] {
    if x == 0 || z == 0 {
        [NO_HOP; 3]
    } else if x.abs() == z.abs() {
        [[-x, 0], [0, -z], NO_HOP]
    } else {
        [[-x / 2, -z / 2], [-x.signum(), -z.signum()], NO_HOP]
    }
}
