//! Clumps: neighbours that share their looks.
//!
//! They are Voronoi cells. Each square of a grid of their own has one centre at a random place, and a candidate belongs
//! to the nearest. So clumps cross the borders of patches.

use super::candidates::Candidates;
use super::layout::{TINT, YAW};
use super::shaping::Rolls;
use crate::base::{BATCH, Lanes, floor_with_fraction, hash, round_to_bits};
use crate::source::Points;

/// The share of a clump's height that is random.
const RANDOM_HEIGHT: f32 = 0.7;
/// The share that comes of being near its centre: it is tallest in the middle, like a tussock.
const DOME_HEIGHT: f32 = 0.3;
/// The squared distance from the centre, in squares of the grid, at which that dome ends.
const RIM_DISTANCE_SQUARED: f32 = 0.5;

/// Each point's clump, and its squared distance from that one's centre in squares of the grid.
#[inline(always)]
fn nearest(size: f32, seed: u32, points: &Points<'_>) -> (Lanes<u32>, Lanes<f32>) {
    // Find each point's square, and its place in it.
    let len = points.len().min(BATCH);
    let per_metre = 1.0 / f64::from(size);
    let x = &points.x()[..len];
    let z = &points.z()[..len];
    let mut column = <Lanes<_>>::splat(0);
    let mut row = <Lanes<_>>::splat(0);
    let mut u = <Lanes<_>>::splat(0.0);
    let mut v = <Lanes<_>>::splat(0.0);
    for i in 0..len {
        (column[i], u[i]) = floor_with_fraction(x[i] * per_metre);
        (row[i], v[i]) = floor_with_fraction(z[i] * per_metre);
    }

    // Find the nearest centre in the 3 × 3 squares around it. A square's hash places its centre and names its clump.
    let mut nearest_squared = <Lanes<_>>::splat(f32::MAX);
    let mut clump = <Lanes<_>>::splat(0);
    for neighbour in 0..9 {
        let across = neighbour % 3 - 1;
        let down = neighbour / 3 - 1;
        for i in 0..len {
            let id = hash::of_grid_point(column[i].wrapping_add_signed(across), row[i].wrapping_add_signed(down), seed);
            let dx = across as f32 + hash::unit(id, 0, 16) - u[i];
            let dz = down as f32 + hash::unit(id, 16, 16) - v[i];
            let squared = dx * dx + dz * dz;
            clump[i] = if squared < nearest_squared[i] { id } else { clump[i] };
            nearest_squared[i] = if squared < nearest_squared[i] { squared } else { nearest_squared[i] };
        }
    }
    (clump, nearest_squared)
}

/// What a clump's plants share, each from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Looks {
    pub(super) tint: f32,
    /// The roll that picks its species.
    pub(super) species: f32,
}

impl Looks {
    /// From the clump's mixed hash.
    #[inline(always)]
    fn of(random: u32) -> Self {
        Self { tint: hash::unit(random, 10, 8), species: hash::unit(hash::mix32(random), 0, 16) }
    }

    /// Of the clump at each point.
    pub(super) fn at(size: f32, seed: u32, points: &Points<'_>) -> [Self; BATCH] {
        let (clump, _) = nearest(size, seed, points);
        std::array::from_fn(|i| Self::of(hash::mix32(clump[i])))
    }
}

/// Draws each candidate's height, facing, tint and species toward those of its clump.
///
/// `strength` is how far, from 0 to 1, and `size` the metres between clumps.
#[inline(always)]
pub(super) fn apply(
    strength: f32,
    size: f32,
    seed: u32,
    points: &Points<'_>,
    candidates: &mut Candidates,
    rolls: &mut Rolls,
) {
    let len = points.len().min(BATCH);
    let (clump, nearest_squared) = nearest(size, seed, points);

    // Blend toward the clump's own values, each of which comes from other bits of its hash.
    let words = &mut candidates.words;
    for i in 0..len {
        let random = hash::mix32(clump[i]);

        let to_rim = if nearest_squared[i] < RIM_DISTANCE_SQUARED {
            nearest_squared[i] * (1.0 / RIM_DISTANCE_SQUARED)
        } else {
            1.0
        };
        let clump_height = hash::unit(random, 0, 10) * RANDOM_HEIGHT + (1.0 - to_rim) * DOME_HEIGHT;
        rolls.height[i] += (clump_height - rolls.height[i]) * strength;

        let own_tint = TINT.unpack_centred(words[TINT.word][i]);
        let looks = Looks::of(random);
        let tint = own_tint + (looks.tint - own_tint) * strength;
        let tint_code = round_to_bits(tint * TINT.codes() as f32 - 0.5, TINT.max_code());
        words[TINT.word][i] = TINT.replace(words[TINT.word][i], tint_code);

        // Some plants take the clump's species. Each roll is as even as the other, so the shares hold.
        let follows = hash::unit(hash::mix32(random ^ rolls.species[i].to_bits()), 0, 16) < strength * strength;
        rolls.species[i] = if follows { looks.species } else { rolls.species[i] };

        // Facing wraps round, so the clump's own becomes the middle of a narrower fan. One more turn keeps the sum
        // above 0, and whole turns fall off the top of the word.
        let own_yaw = YAW.unpack_centred(words[YAW.word][i]);
        let clump_yaw = hash::unit(random, 18, 10);
        let turns = 1.0 + clump_yaw + (own_yaw - 0.5) * (1.0 - strength);
        let yaw_code = round_to_bits(turns * YAW.codes() as f32 - 0.5, 4 * YAW.codes() - 1);
        words[YAW.word][i] = YAW.replace(words[YAW.word][i], yaw_code);
    }
}
