//! The flames that queued sparks share. A long front has so many sparks that their size sets its speed.
//!
//! Flames are freed by the block, once the last spark of any has landed. So a spark that dies need not touch its flame.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::sparks::Flame;

/// Few, since one slow spark keeps its whole block.
const BLOCK_FLAMES: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Flames {
    flames: Vec<Flame>,
    /// What is left of the block that is being filled, and the last slot that needs it.
    vacant: Range<usize>,
    last_slot: u64,
    /// The other blocks, as the last slot that needs each and where it starts.
    full: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Flames {
    #[inline]
    pub(super) fn get(&self, index: u32) -> Flame {
        self.flames[index as usize]
    }

    /// Returns its index. It may replace a flame that was needed only before `present_slot`.
    #[inline]
    pub(super) fn add(&mut self, flame: Flame, present_slot: u64) -> u32 {
        if self.vacant.is_empty() {
            self.begin_block(flame, present_slot);
        }
        let index = self.vacant.start;
        self.vacant.start += 1;
        self.flames[index] = flame;
        index as u32
    }

    /// Keeps the flame that was added last until this slot has landed.
    #[inline]
    pub(super) fn keep_last_until(&mut self, slot: u64) {
        self.last_slot = self.last_slot.max(slot);
    }

    #[cold]
    fn begin_block(&mut self, filler: Flame, present_slot: u64) {
        if let Some(filled) = self.vacant.end.checked_sub(BLOCK_FLAMES) {
            self.full.push(Reverse((self.last_slot, filled)));
        }
        let start = match self.full.peek() {
            Some(&Reverse((last_slot, start))) if last_slot < present_slot => {
                self.full.pop();
                start
            }
            _ => {
                self.flames.extend([filler; BLOCK_FLAMES]);
                self.flames.len() - BLOCK_FLAMES
            }
        };
        self.vacant = start..start + BLOCK_FLAMES;
        self.last_slot = 0;
    }
}
