//! The path of a spark in each direction: the texels that it crosses, and how long it takes in the wind.

use glam::Vec2;

use super::sparks::{DIRECTIONS, IN_PLACE, TIME_BITS, metres};
use crate::base::page::TEXEL;
use crate::state::basics::TICK_RATE;

/// A second, in the units of a spark's time.
pub(super) const SECOND: f32 = (TICK_RATE << TIME_BITS) as f32;
/// In a gale, the front drifts with the wind at nearly this share of its speed.
const MOST_DRIFT: f32 = 0.9;
/// The strength of wind in which it drifts half as fast as that.
const HALF_DRIFT_WIND: f32 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Path {
    /// The metres of grass that it burns through.
    pub(super) length: f32,
    /// The time that it takes a fire of 1 m/s.
    pub(super) time: f32,
    /// The texels that it crosses, as steps from where it lands. The last is where it lands, and may be repeated.
    pub(super) crossed: [[i8; 2]; 3],
}

/// The path for each of [`DIRECTIONS`], and then for [`IN_PLACE`].
pub(super) type Paths = [Path; DIRECTIONS.len() + 1];

/// Wind stretches the front into an ellipse. The speed across the wind stays the same.
pub(super) fn paths_in(wind: Vec2) -> Paths {
    let drift = wind * MOST_DRIFT / (HALF_DRIFT_WIND + wind.length());
    let across = 1.0 - drift.length_squared();
    let on_the_spot = Path { length: TEXEL as f32, time: 0.0, crossed: [IN_PLACE; 3] };
    let mut paths = [on_the_spot; _];
    for (path, step) in paths.iter_mut().zip(DIRECTIONS) {
        let metres = metres(step);
        let length = metres.length();
        let along = drift.dot(metres.normalize());
        let speed = (along + (across + along * along).sqrt()) / across.sqrt();
        *path = Path { length, time: length / speed * SECOND, crossed: crossed_by(step) };
    }
    paths
}

/// A slanted path passes between two texels, and must not leap a gap in either.
fn crossed_by([x, z]: [i8; 2]) -> [[i8; 2]; 3] {
    if x == 0 || z == 0 {
        [IN_PLACE; 3]
    } else if x.abs() == z.abs() {
        [[-x, 0], [0, -z], IN_PLACE]
    } else {
        [[-x / 2, -z / 2], [-x.signum(), -z.signum()], IN_PLACE]
    }
}
