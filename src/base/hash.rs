//! Integer hashes. Stored worlds depend on their exact values.

/// Spreads every bit of `x` over all the others.
#[inline(always)]
pub(crate) fn mix32(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(0x7feb_352d);
    x = (x ^ (x >> 15)).wrapping_mul(0x846c_a68b);
    x ^ (x >> 16)
}

/// Folds `value` into `seed`.
pub(crate) fn combine(seed: u64, value: u64) -> u64 {
    let mut x = seed.rotate_left(23) ^ value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

pub(crate) fn of_text(text: &str) -> u64 {
    text.bytes().fold(0, |seed, byte| combine(seed, byte.into()))
}

/// What stands for the name of a layer or a species in a save.
pub(crate) fn name_key(name: &str) -> u32 {
    of_text(name) as u32
}

/// The hash of a point on an integer grid.
#[inline(always)]
pub(crate) fn of_grid_point(x: u32, z: u32, seed: u32) -> u32 {
    mix32(x.wrapping_mul(0x9e37_79b1) ^ z.wrapping_mul(0x85eb_ca77).wrapping_add(seed))
}

/// `bits` bits of `hash`, from bit `shift` up, as a number spread evenly inside 0..1.
#[inline(always)]
pub(crate) fn unit(hash: u32, shift: u32, bits: u32) -> f32 {
    (((hash >> shift) & ((1 << bits) - 1)) as i32 as f32 + 0.5) * (1.0 / (1u32 << bits) as f32)
}

/// A number that no other call is likely to give, in this process or another. No simulated result may depend on it.
pub(crate) fn unpredictable() -> u64 {
    use std::hash::BuildHasher;
    // Each new hasher has other keys, which start from the system's randomness.
    std::hash::RandomState::new().hash_one(0)
}
