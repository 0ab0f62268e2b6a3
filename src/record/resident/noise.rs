//! The noise that the ground looks up. It fills the first layer of the cover's clipmap, so that it takes no binding of its
//! own from a host's terrain shader.

use super::clipmap::WINDOW_TEXELS;

/// The shaders' noise repeats after this many units; a power of two.
pub(crate) const NOISE_PERIOD: u32 = WINDOW_TEXELS;
pub(crate) const NOISE_LAYER: u32 = 0;

/// A random level for each node of the lattice, as `noise_corners` in `shaders/scene/math.wgsl` has it.
fn level_at(x: u32, z: u32) -> u8 {
    let node = x % NOISE_PERIOD + z % NOISE_PERIOD * NOISE_PERIOD;
    let bits = node.wrapping_mul(0x9e37_79b1);
    (bits ^ (bits >> 15)).wrapping_mul(0x85eb_ca77).to_be_bytes()[0]
}

/// For each node, row by row: its level, and the rise across it along X and along Z, of which half the range is none.
pub(super) fn texels() -> Vec<[u8; 4]> {
    let rise = |before: u8, after: u8| after.midpoint(u8::MAX - before);
    let back = NOISE_PERIOD - 1;
    let texel_at = |x, z| {
        let along_x = rise(level_at(x + back, z), level_at(x + 1, z));
        let along_z = rise(level_at(x, z + back), level_at(x, z + 1));
        [level_at(x, z), along_x, along_z, 0]
    };
    (0..NOISE_PERIOD).flat_map(|z| (0..NOISE_PERIOD).map(move |x| texel_at(x, z))).collect()
}
