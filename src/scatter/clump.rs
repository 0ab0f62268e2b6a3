//! Voronoi clumps on a grid of their own, so that they cross cell borders.

use super::shaping::Traits;
use crate::base::{BATCH, floor_with_fraction, hash};
use crate::source::Points;

/// Draws each candidate's height, facing, tint and species toward those of its clump.
#[inline(always)]
pub(super) fn gather(strength: f32, size: f32, seed: u32, points: &Points<'_>, traits: &mut Traits) {
    let (len, per_metre) = (points.len().min(BATCH), 1.0 / f64::from(size));
    let (x, z) = (&points.x()[..len], &points.z()[..len]);
    let (mut column, mut row, mut u, mut v) = ([0; BATCH], [0; BATCH], [0.0; BATCH], [0.0; BATCH]);
    for i in 0..len {
        (column[i], u[i]) = floor_with_fraction(x[i] * per_metre);
        (row[i], v[i]) = floor_with_fraction(z[i] * per_metre);
    }
    let (mut nearest, mut owner) = ([f32::MAX; BATCH], [0; BATCH]);
    for neighbour in 0..9 {
        let (across, down) = (neighbour % 3 - 1, neighbour / 3 - 1);
        for i in 0..len {
            let id = hash::of_grid_point(column[i].wrapping_add_signed(across), row[i].wrapping_add_signed(down), seed);
            let dx = across as f32 + hash::unit(id, 0, 16) - u[i];
            let dz = down as f32 + hash::unit(id, 16, 16) - v[i];
            let distance = dx * dx + dz * dz;
            owner[i] = if distance < nearest[i] { id } else { owner[i] };
            nearest[i] = if distance < nearest[i] { distance } else { nearest[i] };
        }
    }
    for i in 0..len {
        let dice = hash::mix32(owner[i]);
        // Tallest in the middle, like a tussock.
        let rim = if nearest[i] < 0.5 { nearest[i] * 2.0 } else { 1.0 };
        let height = hash::unit(dice, 0, 10) * 0.7 + (1.0 - rim) * 0.3;
        traits.height[i] += (height - traits.height[i]) * strength;
        traits.tint[i] += (hash::unit(dice, 10, 8) - traits.tint[i]) * strength;
        // Some plants take the clump's species. Each roll is as even as the other, so the shares hold.
        let follows = hash::unit(hash::mix32(dice ^ traits.species[i].to_bits()), 0, 16) < strength * strength;
        traits.species[i] = if follows { hash::unit(hash::mix32(dice), 0, 16) } else { traits.species[i] };
        // Facing wraps round, so the clump's own becomes the middle of a narrower fan.
        traits.yaw[i] = 1.0 + hash::unit(dice, 18, 10) + (traits.yaw[i] - 0.5) * (1.0 - strength);
    }
}
