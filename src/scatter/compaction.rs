//! Stream compaction: keeps the candidates that their cover lets grow, and turns their arrays of words into blades.

#![cfg_attr(not(target_arch = "x86_64"), allow(unused_variables, reason = "only x86-64 needs the kernel"))]

use super::blade::Blade;
use super::candidates::{Candidates, JITTER_BITS};
use crate::base::{BATCH, Kernel, Lanes, hash, padded};

/// A candidate's random bits below this are spent on its position, and the rest decide whether it survives.
const SURVIVAL_SHIFT: u32 = 2 * JITTER_BITS;

/// The arrays that compacting a batch works in.
#[derive(Default)]
pub(super) struct Compactor {
    /// 1 for each survivor, and 0 for the rest.
    kept: Lanes<u32>,
    blades: Lanes<Blade>,
}

/// Starts fetching a quarter of the memory that the next batch's blades fill, so that the wait for it overlaps
/// the arithmetic in between. More at once would only queue.
#[inline(always)]
pub(super) fn prefetch(kernel: Kernel, out: &[Blade], quarter: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = kernel.avx2() {
        const CACHE_LINE_BYTES: usize = 64;
        const BLADES_PER_LINE: usize = CACHE_LINE_BYTES / size_of::<Blade>();
        const LINES_PER_QUARTER: usize = BATCH / BLADES_PER_LINE / 4;
        for line in 0..LINES_PER_QUARTER {
            let ahead = out.as_ptr_range().end.wrapping_add((quarter * LINES_PER_QUARTER + line) * BLADES_PER_LINE);
            simd.sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(ahead.cast());
        }
    }
}

impl Compactor {
    /// Appends the survivors to `out`, in order. A candidate's `cover` is its chance of surviving.
    #[inline(always)]
    pub(super) fn append_survivors(
        &mut self,
        kernel: Kernel,
        candidates: &Candidates,
        cover: &Lanes<f32>,
        out: &mut Vec<Blade>,
    ) {
        let len = candidates.len;
        for i in 0..padded(len) {
            let roll = hash::unit(candidates.random[i], SURVIVAL_SHIFT, u32::BITS - SURVIVAL_SHIFT);
            self.kept[i] = u32::from(roll < cover[i]);
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = kernel.avx512() {
            return self.append_with_avx512(simd, candidates, out);
        } else if let Some(simd) = kernel.avx2() {
            return self.append_with_avx2(simd, candidates, out);
        }

        // Make a blade of every candidate, and then close the gaps, if there are any.
        let [first, second, third, fourth] = &candidates.words;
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

    /// Makes the blades and closes the gaps in one pass.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn append_with_avx2(&mut self, simd: pulp::x86::V3, candidates: &Candidates, out: &mut Vec<Blade>) {
        use bytemuck::cast;

        use crate::base::transpose::{AVX2_WIDTH, transpose_halves};
        let [first, second, third, fourth] = &candidates.words;
        let mut next = 0;
        for block in 0..padded(candidates.len) / AVX2_WIDTH {
            let of_block = |values: &Lanes<u32>| values.as_chunks::<AVX2_WIDTH>().0[block];
            let rows = cast([of_block(first), of_block(second), of_block(third), of_block(fourth)]);
            let pairs: [[Blade; 2]; 4] = cast(transpose_halves(simd, rows));
            for (i, kept) in of_block(&self.kept).into_iter().enumerate() {
                self.blades[next % BATCH] = pairs[i % pairs.len()][i / pairs.len()];
                next += kept as usize;
            }
        }
        out.extend_from_slice(&self.blades[..next]);
    }

    /// The compiler does not find these instructions by itself.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn append_with_avx512(&self, simd: pulp::x86::V4, candidates: &Candidates, out: &mut Vec<Blade>) {
        use bytemuck::cast;
        /// The words in one register.
        const WIDTH: usize = 16;
        /// The permutations that interleave the first halves of two registers, and the second halves.
        const LOW: [u32; WIDTH] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
        const HIGH: [u32; WIDTH] = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31];
        let avx = simd.avx512f;
        for block in 0..padded(candidates.len) / WIDTH {
            // Move the survivors to the front of one register for each word.
            let kept = cast(self.kept.as_chunks::<WIDTH>().0[block]);
            let kept = avx._mm512_test_epi32_mask(kept, kept);
            let mut rows = [cast([0u32; WIDTH]); 4];
            for (row, word) in rows.iter_mut().zip(&candidates.words) {
                *row = avx._mm512_maskz_compress_epi32(kept, cast(word.as_chunks::<WIDTH>().0[block]));
            }
            // Two perfect shuffles transpose the four rows into blades.
            for _ in 0..2 {
                rows = [
                    avx._mm512_permutex2var_epi32(rows[0], cast(LOW), rows[2]),
                    avx._mm512_permutex2var_epi32(rows[0], cast(HIGH), rows[2]),
                    avx._mm512_permutex2var_epi32(rows[1], cast(LOW), rows[3]),
                    avx._mm512_permutex2var_epi32(rows[1], cast(HIGH), rows[3]),
                ];
            }
            // Writing whole registers and dropping the excess is faster than a copy of varying length.
            let end = out.len() + kept.count_ones() as usize;
            out.extend_from_slice(&cast::<_, [Blade; WIDTH]>(rows));
            out.truncate(end);
        }
    }
}
