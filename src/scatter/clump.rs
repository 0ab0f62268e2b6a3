//! Voronoi clumps on a grid of their own, so that they cross cell borders.

use super::sequence::Candidates;
use super::shaping::Rolls;
use crate::base::{BATCH, Lanes, floor_with_fraction, hash, round_to_bits};
use crate::source::Points;

/// Draws each candidate's height, facing, tint and species toward those of its clump.
#[inline(always)]
pub(super) fn gather(
    strength: f32,
    size: f32,
    seed: u32,
    points: &Points<'_>,
    candidates: &mut Candidates,
    rolls: &mut Rolls,
) {
    let (len, per_metre) = (points.len().min(BATCH), 1.0 / f64::from(size));
    let (x, z) = (&points.x()[..len], &points.z()[..len]);
    let ([mut column, mut row], [mut u, mut v]) = ([<Lanes<_>>::splat(0); 2], [<Lanes<_>>::splat(0.0); 2]);
    for i in 0..len {
        (column[i], u[i]) = floor_with_fraction(x[i] * per_metre);
        (row[i], v[i]) = floor_with_fraction(z[i] * per_metre);
    }
    let (mut nearest, mut owner) = (<Lanes<_>>::splat(f32::MAX), <Lanes<_>>::splat(0));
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
    let [_, _, third, fourth] = &mut candidates.words;
    for i in 0..len {
        let dice = hash::mix32(owner[i]);
        // Tallest in the middle, like a tussock.
        let rim = if nearest[i] < 0.5 { nearest[i] * 2.0 } else { 1.0 };
        let height = hash::unit(dice, 0, 10) * 0.7 + (1.0 - rim) * 0.3;
        rolls.height[i] += (height - rolls.height[i]) * strength;
        let tint = hash::unit(fourth[i], 24, 5);
        let tint = tint + (hash::unit(dice, 10, 8) - tint) * strength;
        fourth[i] = fourth[i] & !(31 << 24) | round_to_bits(tint * 32.0 - 0.5, 31) << 24;
        // Some plants take the clump's species. Each roll is as even as the other, so the shares hold.
        let follows = hash::unit(hash::mix32(dice ^ rolls.species[i].to_bits()), 0, 16) < strength * strength;
        rolls.species[i] = if follows { hash::unit(hash::mix32(dice), 0, 16) } else { rolls.species[i] };
        // Facing wraps round, so the clump's own becomes the middle of a narrower fan.
        let yaw = 1.0 + hash::unit(dice, 18, 10) + (hash::unit(third[i], 24, 8) - 0.5) * (1.0 - strength);
        third[i] = third[i] & 0xff_ffff | round_to_bits(yaw * 256.0 - 0.5, 1023) << 24;
    }
}
