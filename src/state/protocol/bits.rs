//! Numbers in as many bits as they need. Bits fill each byte from its least one up.

use crate::base::Result;
use crate::state::storage::{damaged, impossible};

/// No number has more bits than this.
const WIDEST: u32 = 48;

/// Maps 0, -1, 1, -2 and so on to 0, 1, 2, 3.
pub(super) fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> (i64::BITS - 1))) as u64
}

pub(super) fn unzigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}

/// The usual size of the latest numbers of one kind, by which the next is coded.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    /// A running mean of their lengths, in sixteenths of a bit.
    mean_length: u32,
}

impl Scale {
    const FRACTION_BITS: u32 = 4;

    /// How many low bits of a number are written as they are.
    pub(super) fn order(self) -> u32 {
        self.mean_length >> Self::FRACTION_BITS
    }

    fn learn(&mut self, value: u64) {
        let length = (u64::BITS - value.leading_zeros()).min(u16::BITS);
        self.mean_length = (3 * self.mean_length + (length << Self::FRACTION_BITS)) / 4;
    }
}

pub(super) struct BitWriter {
    bytes: Vec<u8>,
    length: usize,
}

impl BitWriter {
    /// Goes on from these whole bytes.
    pub(super) fn after(bytes: Vec<u8>) -> Self {
        Self { length: bytes.len() * 8, bytes }
    }

    /// In bits.
    pub(super) fn len(&self) -> usize {
        self.length
    }

    /// Takes back all after this many bits.
    pub(super) fn truncate(&mut self, length: usize) {
        self.length = length;
        self.bytes.truncate(length.div_ceil(8));
        if let Some(last) = self.bytes.get_mut(length / 8) {
            *last &= (1 << (length % 8)) - 1;
        }
    }

    /// The low `count` bits of a value.
    pub(super) fn bits(&mut self, value: u64, count: u32) {
        let first = self.length / 8;
        let shifted = (value & ((1 << count) - 1)) << (self.length % 8);
        self.length += count as usize;
        self.bytes.resize(self.length.div_ceil(8), 0);
        for (byte, part) in self.bytes[first..].iter_mut().zip(shifted.to_le_bytes()) {
            *byte |= part;
        }
    }

    /// Returns the flag.
    pub(super) fn flag(&mut self, is_set: bool) -> bool {
        self.bits(is_set.into(), 1);
        is_set
    }

    /// An exponential Golomb code: one bit for 0, and two more for each doubling.
    pub(super) fn number(&mut self, value: u64) {
        let extra = (value + 1).ilog2();
        self.bits(1 << extra, extra + 1);
        self.bits(value + 1, extra);
    }

    pub(super) fn scaled(&mut self, value: u64, scale: &mut Scale) {
        self.number(value >> scale.order());
        self.bits(value, scale.order());
        scale.learn(value);
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub(super) fn bits(&mut self, count: u32) -> Result<u64> {
        let end = self.position + count as usize;
        let held = self.bytes.get(self.position / 8..end.div_ceil(8)).ok_or_else(|| damaged("it ends early"))?;
        let word = held.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let value = word >> (self.position % 8) & ((1 << count) - 1);
        self.position = end;
        Ok(value)
    }

    pub(super) fn flag(&mut self) -> Result<bool> {
        Ok(self.bits(1)? == 1)
    }

    pub(super) fn number(&mut self) -> Result<u64> {
        for extra in 0..WIDEST {
            if self.flag()? {
                return Ok((1 << extra | self.bits(extra)?) - 1);
            }
        }
        Err(impossible())
    }

    pub(super) fn scaled(&mut self, scale: &mut Scale) -> Result<u64> {
        let value = self.number()? << scale.order() | self.bits(scale.order())?;
        scale.learn(value);
        if value >> WIDEST == 0 { Ok(value) } else { Err(impossible()) }
    }

    /// Takes the whole bytes that follow.
    pub(super) fn take_rest(&mut self) -> &'a [u8] {
        let rest;
        (self.bytes, rest) = self.bytes.split_at(self.position.div_ceil(8));
        rest
    }

    /// Fails unless only the padding of the last byte is left.
    pub(super) fn finish(self) -> Result<()> {
        if self.position.div_ceil(8) == self.bytes.len() {
            Ok(())
        } else {
            Err(damaged("there are bytes after its end"))
        }
    }
}
