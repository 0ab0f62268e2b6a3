use std::f32::consts::TAU;

use sward::glam::Vec3;

use super::Gpu;
use super::terrain_mesh::Shape;

/// A cloaked walker, turned on a lathe, with its feet at the origin.
pub(super) fn shape(gpu: &Gpu) -> Option<Shape> {
    const TURNS: usize = 17;
    /// Radius and height.
    const PROFILE: [[f32; 2]; 12] = [
        [0.3, 0.0],
        [0.27, 0.4],
        [0.21, 0.9],
        [0.21, 1.2],
        [0.16, 1.32],
        [0.06, 1.38],
        [0.1, 1.43],
        [0.115, 1.52],
        [0.1, 1.58],
        [0.34, 1.56],
        [0.14, 1.67],
        [0.0, 1.76],
    ];
    let vertex = |index: usize| {
        let (ring, (sin, cos)) = (index / TURNS, ((index % TURNS) as f32 * TAU / (TURNS - 1) as f32).sin_cos());
        let ([radius, y], below, above) =
            (PROFILE[ring], PROFILE[ring.saturating_sub(1)], PROFILE[(ring + 1).min(PROFILE.len() - 1)]);
        let (outward, upward) = (above[1] - below[1], below[0] - above[0]);
        Some([Vec3::new(sin * radius, y, cos * radius), Vec3::new(sin * outward, upward, cos * outward).normalize()])
    };
    Shape::of_grid(gpu, TURNS, &(0..TURNS * PROFILE.len()).map(vertex).collect::<Vec<_>>())
}
