//! A fire's front, as a queue of sparks.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::sites::{PageNumbers, Site};
use super::sparks::{Flame, HOPS, NO_HOP, Spark, TIME_BITS};

/// A *slot* is a sixteenth of a tick. Sparks within one are taken in the order they were thrown.
const SLOT_BITS: u32 = u8::BITS;
const SLOTS_PER_TICK_BITS: u32 = TIME_BITS - SLOT_BITS;

/// A [`Spark`] as fire works on it.
#[derive(Clone, Copy)]
pub(super) struct Flying {
    pub(super) site: Site,
    pub(super) time: u64,
    /// An index among [`HOPS`], or their number for [`NO_HOP`].
    pub(super) hop: u8,
    pub(super) flame: Flame,
}

/// The same in half a cache line. Its slot has the rest of its time.
#[derive(Clone, Copy)]
struct Queued {
    page: u32,
    index: u16,
    hop: u8,
    time_in_slot: u8,
    flame: Flame,
}

impl Queued {
    #[inline]
    fn site(&self) -> Site {
        Site { page: self.page, index: self.index }
    }

    #[inline]
    fn in_slot(&self, slot: u64) -> Flying {
        let time = slot << SLOT_BITS | u64::from(self.time_in_slot);
        Flying { site: self.site(), time, hop: self.hop, flame: self.flame }
    }
}

#[derive(Clone, Default)]
pub(super) struct SparkQueue {
    /// What the sparks' sites refer to.
    pub(super) pages: PageNumbers,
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
    pub(super) fn extend(&mut self, sparks: impl IntoIterator<Item = Spark>) {
        for Spark { texel, time, hop, flame } in sparks {
            let site = self.pages.site(texel);
            let hop = HOPS.iter().position(|&step| step == hop).unwrap_or(HOPS.len()) as u8;
            self.push(Flying { site, time, hop, flame });
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, Flying { site, time, hop, flame }: Flying) {
        let slot = time >> SLOT_BITS;
        let sparks = match self.slots.get_mut(&slot) {
            Some(sparks) => sparks,
            None => self.open_slot(slot),
        };
        sparks.push(Queued { page: site.page, index: site.index, hop, time_in_slot: time as u8, flame });
    }

    #[cold]
    fn open_slot(&mut self, slot: u64) -> &mut Vec<Queued> {
        self.order.insert(slot);
        self.slots.entry(slot).or_insert(self.spare.pop().unwrap_or_default())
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
        let flying = slots.flat_map(|(slot, sparks)| sparks.iter().map(move |queued| queued.in_slot(slot)));
        flying.map(|Flying { site, time, hop, flame }| {
            let hop = HOPS.get(usize::from(hop)).copied().unwrap_or(NO_HOP);
            Spark { texel: self.pages.texel(site), time, hop, flame }
        })
    }

    /// The first spark of the slot that is landing.
    #[inline]
    pub(super) fn first(&self) -> Option<Flying> {
        self.landing.get(self.landed).map(|queued| queued.in_slot(self.landing_slot))
    }

    /// Takes that spark out.
    #[inline]
    pub(super) fn remove_first(&mut self) {
        self.landed += 1;
    }

    /// Starts on the next slot, if that lands by the end of this tick, and drops its sparks whose site `is_burnt`.
    /// Returns how many those were. Until the tick is over, no spark may be added before that slot.
    #[inline]
    pub(super) fn begin_slot(
        &mut self,
        tick: u64,
        mut is_burnt: impl FnMut(Site, &PageNumbers) -> bool,
    ) -> Option<usize> {
        self.take_next_slot(tick)?;
        let sparks = &mut self.landing[..];
        let count = sparks.len();
        let mut kept = 0;
        // Without a branch, since which are dropped cannot be predicted.
        for index in 0..count {
            let queued = sparks[index];
            sparks[kept] = queued;
            kept += usize::from(!is_burnt(queued.site(), &self.pages));
        }
        self.landing.truncate(kept);
        Some(count - kept)
    }

    fn take_next_slot(&mut self, tick: u64) -> Option<()> {
        self.landing_slot = self.order.first().copied().filter(|slot| slot >> SLOTS_PER_TICK_BITS <= tick)?;
        self.order.remove(&self.landing_slot);
        let mut emptied = std::mem::replace(&mut self.landing, self.slots.remove(&self.landing_slot)?);
        emptied.clear();
        self.spare.push(emptied);
        self.landed = 0;
        Some(())
    }

    /// Forgets the pages that no spark is bound for, which gives the others new numbers.
    pub(super) fn renumber_pages(&mut self) {
        let sparks = self.slots.values_mut().flatten().chain(&mut self.landing[self.landed..]);
        self.pages.keep_only(sparks.map(|queued| &mut queued.page));
    }
}
