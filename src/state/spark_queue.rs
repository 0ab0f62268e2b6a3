//! A fire's front, as a queue of sparks.

use super::flames::Flames;
use super::sites::{PageNumbers, Site};
use super::slots::Slots;
use super::sparks::{Flame, HOPS, NO_HOP, Spark, TIME_BITS};
use crate::base::set_bits;

/// A *slot* is a sixteenth of a tick. Sparks within one are taken in the order they were thrown.
const SLOT_BITS: u32 = u8::BITS;
const SLOTS_PER_TICK_BITS: u32 = TIME_BITS - SLOT_BITS;
/// Set in a queued spark's hop if its flame is its own, rather than that of the spark which threw it.
const HAS_OWN_FLAME: u8 = 1 << 7;

/// Where and when a spark lands, and how it gets there.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub(super) site: Site,
    pub(super) time: u64,
    /// An index among [`HOPS`], or their number for [`NO_HOP`].
    pub(super) hop: u8,
}

impl Course {
    #[inline]
    fn step(self) -> [i8; 2] {
        HOPS.get(usize::from(self.hop)).copied().unwrap_or(NO_HOP)
    }
}

/// A spark in few bytes. Its slot has the rest of its time.
#[derive(Clone, Copy)]
struct Queued {
    flame: u32,
    page: u32,
    index: u16,
    hop: u8,
    time_in_slot: u8,
}

impl Queued {
    #[inline]
    fn site(&self) -> Site {
        Site { page: self.page, index: self.index }
    }
}

#[derive(Clone, Default)]
pub(super) struct SparkQueue {
    /// What the sparks' sites refer to.
    pub(super) pages: PageNumbers,
    flames: Flames,
    /// The slot that is landing, its sparks, and how many of them have. Any that join it meanwhile go among the others.
    landing_slot: u64,
    landing: Vec<Queued>,
    landed: usize,
    slots: Slots<Queued>,
}

impl SparkQueue {
    pub(super) fn extend(&mut self, sparks: impl IntoIterator<Item = Spark>) {
        for Spark { texel, time, hop, flame } in sparks {
            let site = self.pages.site(texel);
            let hop = HOPS.iter().position(|&step| step == hop).unwrap_or(HOPS.len()) as u8;
            self.push(Course { site, time, hop }, flame);
        }
    }

    /// Adds a spark that will land with this flame.
    pub(super) fn push(&mut self, course: Course, flame: Flame) {
        self.throw(flame, [Course { hop: course.hop | HAS_OWN_FLAME, ..course }]);
    }

    /// Adds the sparks that are thrown by one which has landed with this flame.
    #[inline(always)]
    pub(super) fn throw(&mut self, flame: Flame, courses: impl IntoIterator<Item = Course>) {
        let flame = self.flames.add(flame, self.landing_slot);
        let mut last_slot = 0;
        for Course { site, time, hop } in courses {
            let slot = time >> SLOT_BITS;
            self.slots.push(slot, Queued { flame, page: site.page, index: site.index, hop, time_in_slot: time as u8 });
            last_slot = last_slot.max(slot);
        }
        self.flames.keep_last_until(last_slot);
    }

    #[inline]
    fn unpack(&self, slot: u64, queued: &Queued) -> (Course, Flame) {
        let time = slot << SLOT_BITS | u64::from(queued.time_in_slot);
        let course = Course { site: queued.site(), time, hop: queued.hop & !HAS_OWN_FLAME };
        let flame = self.flames.get(queued.flame);
        (course, if queued.hop & HAS_OWN_FLAME != 0 { flame } else { flame.after(course.step()) })
    }

    /// The tick in which the first spark lands.
    pub(super) fn next_tick(&self) -> Option<u64> {
        let slot = if self.landed < self.landing.len() { Some(self.landing_slot) } else { self.slots.first() };
        slot.map(|slot| slot >> SLOTS_PER_TICK_BITS)
    }

    /// In the order that they will land.
    pub(super) fn iter(&self) -> impl Iterator<Item = Spark> {
        let slots = [(self.landing_slot, &self.landing[self.landed..])].into_iter().chain(self.slots.iter());
        let sparks = slots.flat_map(move |(slot, sparks)| sparks.iter().map(move |queued| self.unpack(slot, queued)));
        sparks.map(|(course, flame)| Spark {
            texel: self.pages.texel(course.site),
            time: course.time,
            hop: course.step(),
            flame,
        })
    }

    /// The first spark of the slot that is landing.
    #[inline]
    pub(super) fn first(&self) -> Option<(Course, Flame)> {
        self.landing.get(self.landed).map(|queued| self.unpack(self.landing_slot, queued))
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
        const WORD_BITS: usize = u64::BITS as usize;
        self.landing_slot = self.slots.first().filter(|slot| slot >> SLOTS_PER_TICK_BITS <= tick)?;
        self.slots.take_first(&mut self.landing);
        self.landed = 0;

        let sparks = &mut self.landing[..];
        let count = sparks.len();
        let mut kept = 0;
        // Which are dropped cannot be predicted, so they are found without a branch, a word of bits at a time.
        for first in (0..count).step_by(WORD_BITS) {
            let run = sparks[first..].iter().take(WORD_BITS).rev();
            let unburnt = run.fold(0, |bits, queued| bits << 1 | u64::from(!is_burnt(queued.site(), &self.pages)));
            for index in set_bits(unburnt) {
                sparks[kept] = sparks[first + index];
                // Reading the flames together lets the waits for memory overlap.
                std::hint::black_box(self.flames.get(sparks[kept].flame).range);
                kept += 1;
            }
        }
        self.landing.truncate(kept);
        Some(count - kept)
    }

    /// Forgets the pages that no spark is bound for, which gives the others new numbers.
    pub(super) fn renumber_pages(&mut self) {
        let sparks = self.slots.items_mut().chain(&mut self.landing[self.landed..]);
        self.pages.keep_only(sparks.map(|queued| &mut queued.page));
    }
}
