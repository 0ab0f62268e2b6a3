//! Turns arrays of fields into records and back with AVX2. The compiler does this with several times the shuffles.

use std::arch::x86_64::__m256;

use pulp::x86::V3;

/// The 32-bit values in one register.
pub(crate) const AVX2_WIDTH: usize = 8;

/// Transposes the 4 × 4 values in the registers' first halves, and likewise those in their second halves.
#[inline(always)]
pub(crate) fn transpose_halves(simd: V3, [a, b, c, d]: [__m256; 4]) -> [__m256; 4] {
    /// These take the first two values of each of two registers, and the last two.
    const FIRST_PAIRS: i32 = 0b01_00_01_00;
    const LAST_PAIRS: i32 = 0b11_10_11_10;
    let avx = simd.avx;
    let [first_ab, last_ab] = [avx._mm256_unpacklo_ps(a, b), avx._mm256_unpackhi_ps(a, b)];
    let [first_cd, last_cd] = [avx._mm256_unpacklo_ps(c, d), avx._mm256_unpackhi_ps(c, d)];
    [
        avx._mm256_shuffle_ps::<FIRST_PAIRS>(first_ab, first_cd),
        avx._mm256_shuffle_ps::<LAST_PAIRS>(first_ab, first_cd),
        avx._mm256_shuffle_ps::<FIRST_PAIRS>(last_ab, last_cd),
        avx._mm256_shuffle_ps::<LAST_PAIRS>(last_ab, last_cd),
    ]
}
