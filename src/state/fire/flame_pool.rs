//! The flames that queued sparks share. A long front has so many sparks that their size sets its speed.
//!
//! Flames are freed in blocks, once the last spark that uses a block has landed. So a spark that dies need not touch
//! its flame.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::sparks::Flame;

/// Blocks are small, since one slow spark keeps its whole block in use.
const BLOCK_FLAMES: usize = 32;

#[derive(Clone, Default)]
pub(super) struct FlamePool {
    flames: Vec<Flame>,
    /// What is left of the block that is being filled, and the last bucket that needs it.
    vacant: Range<usize>,
    last_bucket: u64,
    /// The other blocks, as the last bucket that needs each and where it starts.
    full: BinaryHeap<Reverse<(u64, usize)>>,
}

impl FlamePool {
    #[inline]
    pub(super) fn get(&self, index: u32) -> Flame {
        self.flames[index as usize]
    }

    /// Adds a flame and returns its index. It may replace one that was needed only before `current_bucket`.
    #[inline]
    pub(super) fn add(&mut self, flame: Flame, current_bucket: u64) -> u32 {
        if self.vacant.is_empty() {
            self.begin_block(flame, current_bucket);
        }
        let index = self.vacant.start;
        self.vacant.start += 1;
        self.flames[index] = flame;
        index as u32
    }

    /// Keeps the flame that was added last until this bucket has landed.
    #[inline]
    pub(super) fn keep_last_until(&mut self, bucket: u64) {
        self.last_bucket = self.last_bucket.max(bucket);
    }

    #[cold]
    fn begin_block(&mut self, filler: Flame, current_bucket: u64) {
        if let Some(filled) = self.vacant.end.checked_sub(BLOCK_FLAMES) {
            self.full.push(Reverse((self.last_bucket, filled)));
        }
        let start = match self.full.peek() {
            Some(&Reverse((last_bucket, start))) if last_bucket < current_bucket => {
                self.full.pop();
                start
            }
            _ => {
                self.flames.extend([filler; BLOCK_FLAMES]);
                self.flames.len() - BLOCK_FLAMES
            }
        };
        self.vacant = start..start + BLOCK_FLAMES;
        self.last_bucket = 0;
    }
}
