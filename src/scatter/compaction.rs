//! Keeps the candidates that their cover lets grow, and turns their arrays of words into blades.

#![cfg_attr(not(target_arch = "x86_64"), allow(unused_variables, reason = "only AVX-512 needs the kernel"))]

use super::Blade;
use super::sequence::Candidates;
use crate::base::{BATCH, Kernel, Lanes, hash, padded};

#[derive(Default)]
pub(super) struct Harvest {
    /// 1 for each survivor.
    kept: Lanes<u32>,
    blades: Lanes<Blade>,
}

/// Starts fetching a quarter of the memory that the next harvest fills, so that the wait for it overlaps
/// the arithmetic in between. More at once would only queue.
#[inline(always)]
pub(super) fn prefetch(kernel: Kernel, out: &[Blade], quarter: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = kernel.avx512() {
        for line in 0..16 {
            let ahead = out.as_ptr_range().end.wrapping_add((quarter * 16 + line) * 4);
            simd.sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(ahead.cast());
        }
    }
}

impl Harvest {
    /// Appends the survivors to `out`, in order.
    #[inline(always)]
    pub(super) fn gather(&mut self, kernel: Kernel, candidates: &Candidates, cover: &Lanes<f32>, out: &mut Vec<Blade>) {
        let (len, [first, second, third, fourth]) = (candidates.len, &candidates.words);
        for i in 0..padded(len) {
            self.kept[i] = u32::from(hash::unit(candidates.dice[i], 12, 20) < cover[i]);
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = kernel.avx512() {
            return self.compress(simd, candidates, out);
        }
        for i in 0..padded(len) {
            self.blades[i] = Blade([first[i], second[i], third[i], fourth[i]]);
        }
        let survivors = self.kept[..padded(len)].iter().fold(0, |sum: u32, &kept| sum.wrapping_add(kept));
        if (survivors as usize) < len {
            // Every blade is written, and only survivors move the place on, so nothing is mispredicted.
            let mut next = 0;
            for i in 0..padded(len) {
                self.blades[next % BATCH] = self.blades[i];
                next += self.kept[i] as usize;
            }
        }
        out.extend_from_slice(&self.blades[..survivors as usize]);
    }

    /// The compiler does not find these instructions by itself.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn compress(&self, simd: pulp::x86::V4, candidates: &Candidates, out: &mut Vec<Blade>) {
        use bytemuck::cast;
        const LOW: [u32; 16] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
        const HIGH: [u32; 16] = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31];
        let avx = simd.avx512f;
        for block in 0..padded(candidates.len) / 16 {
            let kept = cast(self.kept.as_chunks::<16>().0[block]);
            let kept = avx._mm512_test_epi32_mask(kept, kept);
            let mut rows = [cast([0u32; 16]); 4];
            for (row, word) in rows.iter_mut().zip(&candidates.words) {
                *row = avx._mm512_maskz_compress_epi32(kept, cast(word.as_chunks::<16>().0[block]));
            }
            // Two perfect shuffles transpose four rows.
            for _ in 0..2 {
                rows = [
                    avx._mm512_permutex2var_epi32(rows[0], cast(LOW), rows[2]),
                    avx._mm512_permutex2var_epi32(rows[0], cast(HIGH), rows[2]),
                    avx._mm512_permutex2var_epi32(rows[1], cast(LOW), rows[3]),
                    avx._mm512_permutex2var_epi32(rows[1], cast(HIGH), rows[3]),
                ];
            }
            let end = out.len() + kept.count_ones() as usize;
            out.extend_from_slice(&cast::<_, [Blade; 16]>(rows));
            out.truncate(end);
        }
    }
}
