//! Where the candidates stand, and in which order.
//!
//! The ground is tiled with large *top squares*, each a power of two of sub-cells, that hold up to 2³⁰
//! numbered candidates. Bit 0 of a number picks a half of the square, bit 1 a half of that, and so on,
//! after a scramble in which each bit depends only on those below it. So any run of numbers is spread
//! evenly, and the candidates of a quadtree square are those whose low bits match: any square and any
//! band of ranks can be listed directly.

use std::ops::{Range, RangeInclusive};

use super::candidates::{Candidates, JITTER_BITS};
use super::layout::{RANK, X, Z};
use super::patch::{GRID_BITS, Patch};
use crate::base::{BATCH, hash, padded, round_to_bits};

/// The most candidates in a top square.
const MAX_COUNT: f64 = (1u32 << 30) as f64;
/// Top squares are sized for at least this many plants on a square metre, so that they stay finite.
const LEAST_DENSITY: f64 = 1e-6;
/// The metres to which a chosen place is stored.
const FINE_UNIT: f64 = 1.0 / 1024.0;
const NANOMETRES_PER_METRE: f64 = 1e9;

/// The candidates of one layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sequence {
    seed: u64,
    /// The edge of a top square in metres.
    top_size: f64,
    /// The candidates in a top square. A candidate's rank is its number over this.
    pub(crate) count: u32,
    /// The greatest depth that its patches may have.
    deepest: u32,
    /// As in [`Patch`].
    fine_bits: u32,
}

impl Sequence {
    /// The depths that a patch may have. Larger squares would not fit a blade's 20 bits of position, and smaller ones
    /// hold no whole candidate.
    pub(super) const DEPTHS: RangeInclusive<u32> = 2..=15;

    /// `sub_cell` is the edge of one in metres, and `density` the candidates on a square metre.
    pub(crate) fn new(seed: u64, sub_cell: f64, density: f64) -> Self {
        // 0.9 / 3 and 0.3 differ in their last bit, and must give the same roots.
        let mut top_size = (sub_cell * NANOMETRES_PER_METRE).round() / NANOMETRES_PER_METRE;
        // Find the largest power of two of sub-cells that does not hold too many.
        let count_in = |size: f64| density.max(LEAST_DENSITY) * size * size;
        while count_in(top_size) <= MAX_COUNT {
            top_size *= 2.0;
        }
        while count_in(top_size) > MAX_COUNT {
            top_size *= 0.5;
        }
        let count = if density > 0.0 { count_in(top_size).round() as u32 } else { 0 };
        Self { seed, top_size, count, deepest: *Self::DEPTHS.end(), fine_bits: 0 }
    }

    /// Exactly one candidate in each of the smallest squares, which have this edge.
    pub(super) fn one_per_square(seed: u64, size: f64) -> Self {
        let top_size = size * f64::from(1u32 << Self::DEPTHS.end());
        Self { top_size, count: MAX_COUNT as u32, ..Self::empty(seed) }
    }

    /// No candidates, on squares that suit plants which are listed instead.
    pub(super) fn empty(seed: u64) -> Self {
        let top_size = FINE_UNIT * f64::from(1u32 << GRID_BITS);
        Self { seed, top_size, count: 0, deepest: *Self::DEPTHS.end(), fine_bits: 0 }
    }

    /// The same candidates, stored so finely that a plant can stand at any chosen place among them.
    pub(super) fn refined(mut self) -> Self {
        while self.unit() > FINE_UNIT && *self.depths().start() < self.deepest {
            self.fine_bits += 1;
        }
        self
    }

    /// The metres in one step of a blade's stored X or Z.
    pub(crate) fn unit(&self) -> f64 {
        self.patch(0, [0; 2], 0..0).unit()
    }

    /// Moves candidates from the grid that they are listed on to the middles of its steps on the finer one.
    #[inline(always)]
    pub(super) fn refine(&self, candidates: &mut Candidates) {
        if self.fine_bits > 0 {
            for field in [X, Z] {
                for code in &mut candidates.words[field.word][..padded(candidates.len)] {
                    *code = (*code << 1 | 1) << (self.fine_bits - 1);
                }
            }
        }
    }

    /// The depth at which its squares are about this size.
    pub(super) fn depth_of(&self, size: f64) -> u32 {
        ((self.top_size / size).round() as u64).max(1).ilog2()
    }

    /// The same, with no patch smaller than the squares at this depth.
    pub(super) fn no_deeper_than(self, depth: u32) -> Self {
        Self { deepest: depth.clamp(*Self::DEPTHS.start(), self.deepest), ..self }
    }

    /// The depths that its patches may have.
    pub(crate) fn depths(&self) -> RangeInclusive<u32> {
        *Self::DEPTHS.start() + self.fine_bits..=self.deepest
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    /// The edge in metres of a square at this depth.
    pub(crate) fn size_at(&self, depth: u32) -> f64 {
        self.top_size / f64::from(1u32 << depth)
    }

    pub(crate) fn patch(&self, depth: u32, square: [i64; 2], numbers: Range<u32>) -> Patch {
        Patch { depth, square, numbers, size: self.size_at(depth), bank: 0, fine_bits: self.fine_bits, extra: 0 }
    }

    /// Starts listing a patch's candidates.
    pub(super) fn walk(&self, patch: &Patch) -> Walk {
        // Each top square has a scramble of its own.
        let Patch { depth, square, .. } = *patch;
        let top_seed = square.iter().fold(self.seed, |seed, &along| hash::combine(seed, (along >> depth) as u64));
        let scramble = Scramble::new(top_seed);

        // Undo the scramble two bits at a time, to find the low bits of the numbers that it sends to this square.
        let mut low_bits = 0;
        for level in 0..depth {
            let [x, z] = square.map(|along| (along >> (depth - 1 - level)) as u32);
            let bit = 2 * level;
            // The second bit depends on the first, so both answers are worked out side by side.
            let [if_clear, if_set] = [low_bits, low_bits | 1 << bit].map(|bits| scramble.apply(bits) >> bit);
            let first = (if_clear ^ x) & 1;
            let second = (std::hint::select_unpredictable(first == 0, if_clear, if_set) >> 1 ^ z) & 1;
            low_bits |= (first | second << 1) << bit;
        }

        let high_bits_from = |number: u32| number.saturating_sub(low_bits).div_ceil(1 << (2 * depth));
        let high_bits = high_bits_from(patch.numbers.start)..high_bits_from(patch.numbers.end);
        Walk { scramble, low_bits, depth, high_bits, rank_per_number: 1.0 / self.count.max(1) as f32 }
    }
}

/// A permutation in which each bit depends on the keys and the bits below it, and on none above: an Owen scramble.
#[derive(Clone, Copy)]
struct Scramble {
    addend: u32,
    /// Odd, so that multiplying by it loses nothing.
    factor: u32,
    salt: u32,
}

impl Scramble {
    fn new(seed: u64) -> Self {
        Self { addend: seed as u32, factor: (seed >> 32) as u32 | 1, salt: hash::combine(seed, 0) as u32 }
    }

    /// The constants are even, so each product only carries bits upward.
    #[inline(always)]
    fn apply(self, mut x: u32) -> u32 {
        x ^= x.wrapping_mul(0x9e48_5565 << 1);
        x = x.wrapping_add(self.addend).wrapping_mul(self.factor);
        // Squares, unlike constants, let far-apart bits act together, which is what leaves no pattern.
        x = x.wrapping_add(x.wrapping_mul(x) << 1) ^ self.salt;
        x ^= x.wrapping_mul(0x6c50_b47c);
        x = x.wrapping_add(x.wrapping_mul(x) << 1);
        x ^ x.wrapping_mul(0xb82f_1e52)
    }
}

/// Decodes a Morton code that is read from its lowest bit: the even bits go to the low half and the odd bits to the high
/// half, each in reverse.
#[inline(always)]
fn deinterleave_reversed(mut x: u32) -> u32 {
    for (shift, mask) in [(3, 0x1111_1111), (6, 0x0303_0303), (12, 0x000f_000f), (24, 0x0000_00ff)] {
        let swapped = (x ^ (x >> shift)) & mask;
        x ^= swapped ^ (swapped << shift);
    }
    x
}

/// Lists a patch's candidates in order of rank.
pub(super) struct Walk {
    scramble: Scramble,
    /// The lowest `2 × depth` bits, which the numbers of all its candidates share.
    low_bits: u32,
    depth: u32,
    /// The rest of the number, for each candidate that is still to come.
    high_bits: Range<u32>,
    rank_per_number: f32,
}

impl Walk {
    /// Fills `out` with the positions and ranks of the next candidates. Returns whether there are any.
    #[inline(always)]
    pub(super) fn next_batch(&mut self, out: &mut Candidates) -> bool {
        const JITTER_MASK: u32 = (1 << JITTER_BITS) - 1;
        let Self { scramble, low_bits, depth, rank_per_number, .. } = *self;
        let first = self.high_bits.start;
        let len = self.high_bits.len().min(BATCH);
        let within_patch = (1 << (GRID_BITS - depth)) - 1;
        for i in 0..padded(len) {
            let number = first.wrapping_add(i as u32) << (2 * depth) | low_bits;
            let random = hash::mix32(number ^ scramble.salt);
            out.random[i] = random;

            // The number gives 16 bits of X and of Z in the top square, and chance gives the rest.
            let coarse = deinterleave_reversed(scramble.apply(number));
            let x = (coarse & 0xffff) << JITTER_BITS | random & JITTER_MASK;
            let z = (coarse >> 16) << JITTER_BITS | (random >> JITTER_BITS) & JITTER_MASK;
            out.words[X.word][i] = X.pack(x & within_patch);
            out.words[Z.word][i] = Z.pack(z & within_patch);

            let sqrt_rank = (number as i32 as f32 * rank_per_number).sqrt();
            out.words[RANK.word][i] = RANK.pack(round_to_bits(sqrt_rank * RANK.codes() as f32 - 0.5, RANK.max_code()));
        }
        self.high_bits.start += len as u32;
        out.first_number = first << (2 * depth) | low_bits;
        out.number_step = 1 << (2 * depth);
        out.len = len;
        len > 0
    }
}
