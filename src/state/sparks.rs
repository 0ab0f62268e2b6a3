//! A fire's front, as a queue of sparks. A spark is fire on its way to one texel, due there at a known time.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

use glam::Vec2;

/// A spark's time has this many bits below a tick.
pub(super) const TIME_BITS: u32 = 12;
/// A tick has 2⁴ slots. Sparks within one are taken in the order they were thrown.
const SLOTS_PER_TICK_BITS: u32 = 4;

/// The steps, in texels, that a spark can take: four straight, four diagonal, and a knight's eight. Sixteen
/// directions keep the front within 3% of a circle.
#[rustfmt::skip]
pub(super) const HOPS: [[i8; 2]; 16] = [
    [1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1],
    [2, 1], [1, 2], [-1, 2], [-2, 1], [-2, -1], [-1, -2], [1, -2], [2, -1],
];
/// The hops to the eight texels that touch one.
pub(super) const NEIGHBOURS: &[[i8; 2]] = HOPS.split_at(8).0;
/// The hop of a spark that was lit where it is.
pub(super) const NO_HOP: [i8; 2] = [0, 0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spark {
    /// Where it will land.
    pub(super) texel: [i64; 2],
    /// When, in ticks with [`TIME_BITS`] of fraction.
    pub(super) time: u64,
    /// The step that brings it there.
    pub(super) hop: [i8; 2],
    /// From where the fire was lit to this texel's centre.
    pub(super) offset: Vec2,
    /// How far from there the fire may spread.
    pub(super) radius: f32,
    /// Metres a second in still air.
    pub(super) rate: f32,
    /// From 0 to 1. It is spent on drying grass and regained on dry ground.
    pub(super) vigour: f32,
    /// The metres it may still run, so that it cannot circle for ever through grass that regrows fast.
    pub(super) range: f32,
}

impl Spark {
    pub(super) const RADII: RangeInclusive<f32> = 0.0..=100_000.0;
    pub(super) const RATES: RangeInclusive<f32> = 0.001..=100.0;

    fn slot(&self) -> u64 {
        self.time >> (TIME_BITS - SLOTS_PER_TICK_BITS)
    }
}

#[derive(Default)]
pub(super) struct SparkQueue {
    slots: BTreeMap<u64, VecDeque<Spark>>,
    /// Emptied slots, kept for their memory.
    spare: Vec<VecDeque<Spark>>,
}

impl Clone for SparkQueue {
    fn clone(&self) -> Self {
        Self { slots: self.slots.clone(), spare: Vec::new() }
    }
}

impl SparkQueue {
    pub(super) fn push(&mut self, spark: Spark) {
        let slot = self.slots.entry(spark.slot()).or_insert_with(|| self.spare.pop().unwrap_or_default());
        slot.push_back(spark);
    }

    pub(super) fn extend(&mut self, sparks: impl IntoIterator<Item = Spark>) {
        for spark in sparks {
            self.push(spark);
        }
    }

    /// The tick in which the first spark lands.
    pub(super) fn next_tick(&self) -> Option<u64> {
        self.slots.first_key_value().map(|(slot, _)| slot >> SLOTS_PER_TICK_BITS)
    }

    /// In the order that they will land.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Spark> {
        self.slots.values().flatten()
    }

    /// The first spark, if it lands by the end of this tick.
    pub(super) fn pop_due(&mut self, tick: u64) -> Option<Spark> {
        let mut first = self.slots.first_entry().filter(|slot| slot.key() >> SLOTS_PER_TICK_BITS <= tick)?;
        let spark = first.get_mut().pop_front();
        if first.get().is_empty() {
            self.spare.push(first.remove());
        }
        spark
    }

    /// Undoes [`Self::pop_due`].
    pub(super) fn put_back(&mut self, spark: Spark) {
        self.slots.entry(spark.slot()).or_default().push_front(spark);
    }
}
