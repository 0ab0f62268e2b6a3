//! How much of the sun gets through Bevy's atmosphere. Bevy works that out only on the GPU.

use bevy::light::Atmosphere;
use bevy::light::atmosphere::ScatteringMedium;
use bevy::math::DVec3;

/// The samples along the way to the sun.
const STEPS: u32 = 48;

/// The share of each colour that reaches `place` from `sun`, a direction. The planet's centre is at the origin.
pub(crate) fn transmittance(atmosphere: &Atmosphere, medium: &ScatteringMedium, place: DVec3, sun: DVec3) -> DVec3 {
    let ground = f64::from(atmosphere.inner_radius);
    let top = f64::from(atmosphere.outer_radius);
    let start = place.normalize_or(DVec3::Y) * place.length().max(ground);

    // The ray passes nearest the centre after `to_nearest` metres.
    let to_nearest = -start.dot(sun);
    let nearest_squared = start.length_squared() - to_nearest * to_nearest;
    if to_nearest > 0.0 && nearest_squared < ground * ground {
        return DVec3::ZERO;
    }
    let length = (to_nearest + (top * top - nearest_squared).max(0.0).sqrt()).max(0.0);

    // The air is densest at the start, so the steps lengthen as they go.
    let distance_at = |step: u32| length * (f64::from(step) / f64::from(STEPS)).powi(2);
    let mut optical_depth = DVec3::ZERO;
    for step in 0..STEPS {
        let from = distance_at(step);
        let to = distance_at(step + 1);
        let radius = (start + sun * (from + to) / 2.0).length();
        let depth_in_air = ((top - radius) / (top - ground)).clamp(0.0, 1.0) as f32;
        for term in &medium.terms {
            let extinction = (term.absorption + term.scattering) * term.falloff.sample(depth_in_air);
            optical_depth += extinction.as_dvec3() * (to - from);
        }
    }
    (-optical_depth).exp()
}
