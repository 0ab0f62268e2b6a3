//! Whatever grows without bound is wrapped here, in `f64`, to the period after which the shaders repeat.

use glam::{DVec2, Vec2};

use super::resident::{NOISE_PERIOD, WINDOW_TEXELS};

/// Every wave in the shaders has whole cycles in this many seconds.
pub(crate) const TIME_PERIOD: f64 = 64.0;

/// The widest cell of the ground's detail noise, in metres; a power of two.
pub(crate) const WIDEST_NOISE_CELL: f64 = 32.0;

pub(crate) fn time(seconds: f64) -> f32 {
    seconds.rem_euclid(TIME_PERIOD) as f32
}

/// A place in units of noise.
pub(crate) fn noise(place: DVec2) -> Vec2 {
    place.rem_euclid(DVec2::splat(NOISE_PERIOD.into())).as_vec2()
}

/// A place in metres, for noise of any width up to [`WIDEST_NOISE_CELL`] that is a power of two.
pub(crate) fn detail_noise(place: DVec2) -> Vec2 {
    noise(place / WIDEST_NOISE_CELL) * WIDEST_NOISE_CELL as f32
}

/// A place in the texels of a clipmap's window.
pub(crate) fn window(place: DVec2) -> Vec2 {
    place.rem_euclid(DVec2::splat(WINDOW_TEXELS.into())).as_vec2()
}
