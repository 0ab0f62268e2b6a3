//! Where the candidates stand, and in which order.
//!
//! The ground is tiled with large squares, each a power of two of sub-cells, that hold up to 2³⁰
//! numbered candidates. Bit 0 of a number picks a half of the square, bit 1 a half of that, and so on,
//! after a scramble in which each bit depends only on those below it. So any run of numbers is spread
//! evenly, and the candidates of a quadtree square are those whose low bits match: any square and any
//! band of ranks can be listed directly.

use std::ops::Range;

use glam::DVec2;

use super::blade::RANK_STEPS;
use crate::base::{Area, BATCH, Lanes, hash, padded, round_to_bits};

/// Roots lie on a grid with this many bits along each side of a top square.
const GRID_BITS: u32 = 22;

/// The candidates of one layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sequence {
    seed: u64,
    top_size: f64,
    /// The candidates in a top square.
    pub(crate) count: u32,
}

/// The candidates of one band of ranks in one square of ground: what a chunk is grown from.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub(crate) depth: u32,
    pub(crate) square: [i64; 2],
    pub(crate) numbers: Range<u32>,
    size: f64,
}

impl Patch {
    /// The ground that it covers.
    pub fn area(&self) -> Area {
        Area::square(self.square, self.size)
    }

    /// The metres in one step of a blade's stored X and Z.
    pub fn unit(&self) -> f64 {
        self.size / f64::from(1u32 << (GRID_BITS - self.depth))
    }

    /// The most blades that it can hold.
    pub fn capacity(&self) -> usize {
        self.numbers.len().div_ceil(1 << (2 * self.depth))
    }

    /// Where a stored X and Z lie. The bits are the same whichever patch a blade is grown in.
    #[inline(always)]
    pub(crate) fn locator(&self) -> impl Fn(u32, u32) -> DVec2 + Copy + use<> {
        let first = self.square.map(|square| (square << (GRID_BITS - self.depth)) as f64 + 0.5);
        let unit = self.unit();
        #[inline(always)]
        move |x, z| DVec2::new((first[0] + f64::from(x as i32)) * unit, (first[1] + f64::from(z as i32)) * unit)
    }
}

impl Sequence {
    /// Larger squares would not fit a blade's 20 bits of position, and smaller ones hold no whole candidate.
    pub(crate) const DEPTHS: std::ops::RangeInclusive<u32> = 2..=15;

    pub(crate) fn new(seed: u64, sub_cell: f64, density: f64) -> Self {
        const MOST: f64 = (1u32 << 30) as f64;
        // 0.9 / 3 and 0.3 differ in their last bit, and must give the same roots.
        let mut top_size = (sub_cell * 1e9).round() / 1e9;
        let count = |size: f64| density.max(1e-6) * size * size;
        while count(top_size) <= MOST {
            top_size *= 2.0;
        }
        while count(top_size) > MOST {
            top_size *= 0.5;
        }
        Self { seed, top_size, count: if density > 0.0 { count(top_size).round() as u32 } else { 0 } }
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn size_at(&self, depth: u32) -> f64 {
        self.top_size / f64::from(1u32 << depth)
    }

    pub(crate) fn patch(&self, depth: u32, square: [i64; 2], numbers: Range<u32>) -> Patch {
        Patch { depth, square, numbers, size: self.size_at(depth) }
    }

    pub(super) fn walk(&self, patch: &Patch) -> Walk {
        let Patch { depth, square, .. } = *patch;
        let top = square.iter().fold(self.seed, |seed, &along| hash::combine(seed, (along >> depth) as u64));
        let keys = [top as u32, (top >> 32) as u32 | 1, hash::combine(top, 0) as u32];
        let mut low_bits = 0;
        for level in 0..depth {
            let ([x, z], bit) = (square.map(|along| (along >> (depth - 1 - level)) as u32), 2 * level);
            // The second bit depends on the first, so both answers are worked out side by side.
            let [clear, set] = [low_bits, low_bits | 1 << bit].map(|bits| scramble(bits, keys) >> bit);
            let first = (clear ^ x) & 1;
            let second = (std::hint::select_unpredictable(first == 0, clear, set) >> 1 ^ z) & 1;
            low_bits |= (first | second << 1) << bit;
        }
        let step_of = |number: u32| number.saturating_sub(low_bits).div_ceil(1 << (2 * depth));
        let steps = step_of(patch.numbers.start)..step_of(patch.numbers.end);
        Walk { keys, low_bits, depth, steps, per_number: 1.0 / self.count.max(1) as f32 }
    }
}

/// A permutation in which each bit depends on the key and the bits below it, and on none above.
#[inline(always)]
fn scramble(mut x: u32, keys: [u32; 3]) -> u32 {
    x ^= x.wrapping_mul(0x9e48_5565 << 1);
    x = x.wrapping_add(keys[0]).wrapping_mul(keys[1]);
    // Squares, unlike constants, let far-apart bits act together, which is what leaves no pattern.
    x = x.wrapping_add(x.wrapping_mul(x) << 1) ^ keys[2];
    x ^= x.wrapping_mul(0x6c50_b47c);
    x = x.wrapping_add(x.wrapping_mul(x) << 1);
    x ^ x.wrapping_mul(0xb82f_1e52)
}

/// Moves the odd bits to the high half and the even bits to the low half.
#[inline(always)]
fn unzip_bits(mut x: u32) -> u32 {
    for (shift, mask) in [(1, 0x2222_2222), (2, 0x0c0c_0c0c), (4, 0x00f0_00f0), (8, 0x0000_ff00)] {
        let swapped = (x ^ (x >> shift)) & mask;
        x ^= swapped ^ (swapped << shift);
    }
    x
}

/// One batch of candidates.
#[derive(Default)]
pub(super) struct Candidates {
    pub(super) len: usize,
    /// The words of their [`Blade`](super::Blade)s so far.
    pub(super) words: [Lanes<u32>; 4],
    /// Random bits of its own. The lowest 12 are spent on the position.
    pub(super) dice: Lanes<u32>,
}

/// Where in the world a batch of candidates stands.
#[derive(Default)]
pub(super) struct Places {
    pub(super) x: Lanes<f64>,
    pub(super) z: Lanes<f64>,
}

impl Places {
    /// The words must hold nothing but the positions yet.
    #[inline(always)]
    pub(super) fn locate(&mut self, patch: &Patch, candidates: &Candidates) {
        let locate = patch.locator();
        for i in 0..padded(candidates.len) {
            DVec2 { x: self.x[i], y: self.z[i] } = locate(candidates.words[0][i], candidates.words[1][i]);
        }
    }
}

/// Lists a patch's candidates in order of rank.
pub(super) struct Walk {
    keys: [u32; 3],
    low_bits: u32,
    depth: u32,
    steps: Range<u32>,
    per_number: f32,
}

impl Walk {
    /// Fills `out` with the positions and ranks of the next candidates. Returns whether there are any.
    #[inline(always)]
    pub(super) fn next_batch(&mut self, out: &mut Candidates) -> bool {
        let Self { keys, low_bits, depth, per_number, .. } = *self;
        let (first, len, inside) = (self.steps.start, self.steps.len().min(BATCH), (1 << (GRID_BITS - depth)) - 1);
        for i in 0..padded(len) {
            let number = first.wrapping_add(i as u32) << (2 * depth) | low_bits;
            let coarse = unzip_bits(scramble(number, keys).reverse_bits());
            let dice = hash::mix32(number ^ keys[2]);
            let root_rank = (number as i32 as f32 * per_number).sqrt();
            out.dice[i] = dice;
            out.words[0][i] = ((coarse >> 16) << 6 | dice & 63) & inside;
            out.words[1][i] = ((coarse & 0xffff) << 6 | (dice >> 6) & 63) & inside;
            out.words[3][i] = round_to_bits(root_rank * RANK_STEPS as f32 - 0.5, RANK_STEPS - 1);
        }
        self.steps.start += len as u32;
        out.len = len;
        len > 0
    }
}
