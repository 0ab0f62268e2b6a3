//! A fire's front, as a queue of sparks. A spark is fire on its way to one texel, due there at a known time.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use glam::Vec2;
use rustc_hash::FxHashMap;

use crate::base::page::TEXEL;

/// A spark's time has this many bits below a tick.
pub(super) const TIME_BITS: u32 = 12;
/// A *slot* is a sixteenth of a tick. Sparks within one are taken in the order they were thrown.
const SLOT_BITS: u32 = u8::BITS;
const SLOTS_PER_TICK_BITS: u32 = TIME_BITS - SLOT_BITS;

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

    /// The spark that it throws, once it has landed.
    #[inline]
    pub(super) fn thrown(&self, hop: [i8; 2], time: u64) -> Self {
        let offset = self.offset + metres(hop);
        Self { texel: moved(self.texel, hop), time, hop, offset, range: self.range - metres(hop).length(), ..*self }
    }
}

#[inline]
pub(super) fn metres([x, z]: [i8; 2]) -> Vec2 {
    Vec2::new(x.into(), z.into()) * TEXEL as f32
}

#[inline]
pub(super) fn moved([x, z]: [i64; 2], [dx, dz]: [i8; 2]) -> [i64; 2] {
    [x + i64::from(dx), z + i64::from(dz)]
}

/// A spark in the queue. A long front has so many that their size sets the speed, so those from one texel share the rest.
#[derive(Clone, Copy)]
struct Queued {
    /// An index among the parents.
    parent: u32,
    /// From the parent, or [`NO_HOP`] if it is the parent itself.
    hop: [i8; 2],
    /// The bits of its time below those of its slot.
    time_in_slot: u8,
}

#[derive(Clone)]
struct Parent {
    spark: Spark,
    /// How many in the queue refer to it.
    children: u8,
}

#[derive(Clone, Default)]
pub(super) struct SparkQueue {
    parents: Vec<Parent>,
    vacant_parents: Vec<u32>,
    /// The slot that is landing, its sparks, and how many of them have. Any that join it meanwhile go among the others.
    landing_slot: u64,
    landing: Vec<Queued>,
    landed: usize,
    /// A hash map and an order beside it, since sparks are added far more often than slots.
    slots: FxHashMap<u64, Vec<Queued>>,
    order: BTreeSet<u64>,
    /// Emptied slots, kept for their memory.
    spare: Vec<Vec<Queued>>,
}

impl SparkQueue {
    pub(super) fn push(&mut self, spark: Spark) {
        self.throw(&spark, [(NO_HOP, spark.time)]);
    }

    pub(super) fn extend(&mut self, sparks: impl IntoIterator<Item = Spark>) {
        for spark in sparks {
            self.push(spark);
        }
    }

    /// Adds the sparks that one [throws](Spark::thrown), given by their hops and times.
    #[inline]
    pub(super) fn throw(&mut self, from: &Spark, throws: impl IntoIterator<Item = ([i8; 2], u64)>) {
        let parent = self.vacant_parents.last().copied().unwrap_or(self.parents.len() as u32);
        let mut children = 0;
        for (hop, time) in throws {
            let queued = Queued { parent, hop, time_in_slot: time as u8 };
            match self.slots.get_mut(&(time >> SLOT_BITS)) {
                Some(slot) => slot.push(queued),
                None => self.open_slot(time >> SLOT_BITS, queued),
            }
            children += 1;
        }
        if children > 0 {
            match self.vacant_parents.pop() {
                Some(vacant) => self.parents[vacant as usize] = Parent { spark: *from, children },
                None => self.parents.push(Parent { spark: *from, children }),
            }
        }
    }

    fn open_slot(&mut self, slot: u64, first: Queued) {
        let mut sparks = self.spare.pop().unwrap_or_default();
        sparks.push(first);
        self.slots.insert(slot, sparks);
        self.order.insert(slot);
    }

    #[inline]
    fn unpack(&self, slot: u64, Queued { parent, hop, time_in_slot }: Queued) -> Spark {
        let parent = &self.parents[parent as usize].spark;
        if hop == NO_HOP { *parent } else { parent.thrown(hop, slot << SLOT_BITS | u64::from(time_in_slot)) }
    }

    /// The tick in which the first spark lands.
    pub(super) fn next_tick(&self) -> Option<u64> {
        let slot = if self.landed < self.landing.len() { Some(&self.landing_slot) } else { self.order.first() };
        slot.map(|slot| slot >> SLOTS_PER_TICK_BITS)
    }

    /// In the order that they will land.
    pub(super) fn iter(&self) -> impl Iterator<Item = Spark> {
        let later = self.order.iter().map(|&slot| (slot, &self.slots[&slot][..]));
        let slots = [(self.landing_slot, &self.landing[self.landed..])].into_iter().chain(later);
        slots.flat_map(move |(slot, sparks)| sparks.iter().map(move |&queued| self.unpack(slot, queued)))
    }

    /// The first spark of the slot that is landing.
    #[inline]
    pub(super) fn first(&self) -> Option<Spark> {
        self.landing.get(self.landed).map(|&queued| self.unpack(self.landing_slot, queued))
    }

    /// Takes that spark out.
    #[inline]
    pub(super) fn remove_first(&mut self) {
        let index = self.landing[self.landed].parent;
        self.landed += 1;
        let parent = &mut self.parents[index as usize];
        parent.children -= 1;
        if parent.children == 0 {
            self.vacant_parents.push(index);
        }
    }

    /// Starts on the next slot, if that lands by the end of this tick, and drops its sparks whose texel `is_burnt`.
    /// Returns how many those were. Until the tick is over, no spark may be added before that slot.
    #[inline]
    pub(super) fn begin_slot(&mut self, tick: u64, mut is_burnt: impl FnMut([i64; 2]) -> bool) -> Option<usize> {
        self.take_next_slot(tick)?;
        let count = self.landing.len();
        let mut vacant = self.vacant_parents.len();
        self.vacant_parents.resize(vacant + count, 0);
        let mut kept = 0;
        // Without a branch, since which are dropped cannot be predicted.
        for index in 0..count {
            let queued = self.landing[index];
            let parent = &mut self.parents[queued.parent as usize];
            let is_dropped = is_burnt(moved(parent.spark.texel, queued.hop));
            parent.children -= u8::from(is_dropped);
            self.vacant_parents[vacant] = queued.parent;
            vacant += usize::from(parent.children == 0);
            self.landing[kept] = queued;
            kept += usize::from(!is_dropped);
        }
        self.vacant_parents.truncate(vacant);
        self.landing.truncate(kept);
        Some(count - kept)
    }

    fn take_next_slot(&mut self, tick: u64) -> Option<()> {
        if self.order.is_empty() {
            // The fire is out, and need not keep the memory of its longest front.
            *self = Self::default();
        }
        self.landing_slot = self.order.first().copied().filter(|slot| slot >> SLOTS_PER_TICK_BITS <= tick)?;
        self.order.remove(&self.landing_slot);
        let mut emptied = std::mem::replace(&mut self.landing, self.slots.remove(&self.landing_slot)?);
        emptied.clear();
        self.spare.push(emptied);
        self.landed = 0;
        Some(())
    }
}
