//! Where each field lies in the four words of a [`Blade`](super::Blade), whose documentation says what they mean.
//!
//! A field's stored integer is its *code*. Hosts' shaders rely on this layout, so it cannot change.

use crate::base::hash;

pub(super) const X: BitField = BitField { word: 0, shift: 0, bits: 20 };
pub(super) const HEIGHT: BitField = BitField { word: 0, shift: 20, bits: 10 };
pub(super) const SPECIES: BitField = BitField { word: 0, shift: 30, bits: 2 };

pub(super) const Z: BitField = BitField { word: 1, shift: 0, bits: 20 };
pub(super) const NORMAL_X: BitField = BitField { word: 1, shift: 20, bits: 6 };
pub(super) const NORMAL_Z: BitField = BitField { word: 1, shift: 26, bits: 6 };

pub(super) const GROUND: BitField = BitField { word: 2, shift: 0, bits: 24 };
pub(super) const YAW: BitField = BitField { word: 2, shift: 24, bits: 8 };

pub(super) const RANK: BitField = BitField { word: 3, shift: 0, bits: 13 };
pub(super) const BEND: BitField = BitField { word: 3, shift: 13, bits: 6 };
pub(super) const ASPECT: BitField = BitField { word: 3, shift: 19, bits: 5 };
pub(super) const TINT: BitField = BitField { word: 3, shift: 24, bits: 5 };
pub(super) const SLOT: BitField = BitField { word: 3, shift: 29, bits: 2 };
pub(super) const FLIP: BitField = BitField { word: 3, shift: 31, bits: 1 };

/// The code of a normal's component that is 0. Twice this stands for 1, and code 0 for -1.
pub(super) const NORMAL_ZERO: u32 = 31;
/// The code of ground at height 0.
pub(super) const GROUND_ZERO: u32 = 1 << (GROUND.bits - 1);
pub(super) const GROUND_STEPS_PER_METRE: f32 = 500.0;

/// A run of bits in one word. Its methods all fold to constants, shifts and masks.
#[derive(Clone, Copy)]
pub(super) struct BitField {
    /// The index of the word.
    pub(super) word: usize,
    /// The position of its lowest bit.
    shift: u32,
    pub(super) bits: u32,
}

impl BitField {
    /// How many codes there are.
    #[inline(always)]
    pub(super) const fn codes(self) -> u32 {
        1 << self.bits
    }

    #[inline(always)]
    pub(super) const fn max_code(self) -> u32 {
        self.codes() - 1
    }

    /// Its bits in the word.
    #[inline(always)]
    pub(super) const fn mask(self) -> u32 {
        self.pack(self.max_code())
    }

    /// A code, moved to its place in the word. It must fit, unless the field is the word's highest, where it wraps.
    #[inline(always)]
    pub(super) const fn pack(self, code: u32) -> u32 {
        code << self.shift
    }

    /// The word with another code in this field.
    #[inline(always)]
    pub(super) const fn replace(self, word: u32, code: u32) -> u32 {
        word & !self.mask() | self.pack(code)
    }

    /// The code in a word.
    #[inline(always)]
    pub(super) const fn unpack(self, word: u32) -> u32 {
        (word >> self.shift) & self.max_code()
    }

    /// The code in a word as the middle of its step in 0..1: `(code + 0.5) / codes`.
    #[inline(always)]
    pub(super) fn unpack_centred(self, word: u32) -> f32 {
        hash::unit(word, self.shift, self.bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fields_fill_the_words_without_overlap() {
        let mut words = [0; 4];
        for field in [X, HEIGHT, SPECIES, Z, NORMAL_X, NORMAL_Z, GROUND, YAW, RANK, BEND, ASPECT, TINT, SLOT, FLIP] {
            assert_eq!(words[field.word] & field.mask(), 0);
            words[field.word] |= field.mask();
        }
        assert_eq!(words, [u32::MAX; 4]);
    }
}
