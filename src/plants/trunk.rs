//! Measures a plant's trunk, for colliders.

use glam::Vec3Swizzles;

use super::part::Part;

/// The shares of its height at which it is measured. Roots may flare at the lowest, and boughs begin at the highest.
const SLICES: [f32; 3] = [0.05, 0.1, 0.2];

/// For parts whose top is at 1.
pub(super) fn trunk_radius_of(parts: &[Part]) -> f32 {
    SLICES.into_iter().filter_map(|height| reach_at(height, parts)).reduce(f32::min).unwrap_or(0.0)
}

/// How far from the axis the edges of solid parts cross a height; `None` if none does.
fn reach_at(height: f32, parts: &[Part]) -> Option<f32> {
    let edges = parts.iter().filter(|part| !part.material.is_leaf).flat_map(|part| {
        let ends = part.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        ends.map(|ends| ends.map(|index| part.vertices[index as usize].position))
    });
    let crossing = edges.filter(|[from, to]| (from.y < height) != (to.y < height));
    crossing.map(|[from, to]| from.lerp(to, (height - from.y) / (to.y - from.y)).xz().length()).reduce(f32::max)
}
