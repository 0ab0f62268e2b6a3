//! The mesh of the figure that stands for a player: a walker in a cloak and a hat.

use std::f32::consts::TAU;

use sward::glam::Vec3;

use super::gpu::Gpu;
use super::mesh::{Mesh, Vertex};

/// The flat sides of each ring.
const SEGMENTS: usize = 16;

/// A circle around the figure's axis, in metres.
struct Ring {
    radius: f32,
    height: f32,
}

/// The outline from the feet up. `solid.wgsl` colours it by height.
const PROFILE: [Ring; 12] = [
    // The cloak.
    Ring { radius: 0.3, height: 0.0 },
    Ring { radius: 0.27, height: 0.4 },
    Ring { radius: 0.21, height: 0.9 },
    Ring { radius: 0.21, height: 1.2 },
    Ring { radius: 0.16, height: 1.32 },
    // The head.
    Ring { radius: 0.06, height: 1.38 },
    Ring { radius: 0.1, height: 1.43 },
    Ring { radius: 0.115, height: 1.52 },
    Ring { radius: 0.1, height: 1.58 },
    // The hat.
    Ring { radius: 0.34, height: 1.56 },
    Ring { radius: 0.14, height: 1.67 },
    Ring { radius: 0.0, height: 1.76 },
];

/// The profile revolved around the Y axis, with the feet at the origin.
pub(super) fn mesh(gpu: &Gpu) -> Option<Mesh> {
    let mut grid = Vec::new();
    for (index, ring) in PROFILE.iter().enumerate() {
        // The normal is at right angles to the line between the neighbouring rings.
        let below = &PROFILE[index.saturating_sub(1)];
        let above = PROFILE.get(index + 1).unwrap_or(ring);
        let outward = above.height - below.height;
        let upward = below.radius - above.radius;

        // The last vertex repeats the first, to close the ring.
        for segment in 0..=SEGMENTS {
            let (sin, cos) = (segment as f32 * TAU / SEGMENTS as f32).sin_cos();
            grid.push(Some(Vertex {
                position: Vec3::new(sin * ring.radius, ring.height, cos * ring.radius),
                normal: Vec3::new(sin * outward, upward, cos * outward).normalize(),
            }));
        }
    }
    Mesh::of_grid(gpu, SEGMENTS + 1, &grid)
}
