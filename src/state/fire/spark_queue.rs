//! A fire's front, as a queue of sparks.

use super::bucket_queue::BucketQueue;
use super::flame_pool::FlamePool;
use super::sparks::{DIRECTIONS, Flame, IN_PLACE, Spark, TIME_BITS};
use super::texel_ids::{PageIds, TexelId};
use crate::base::set_bits;

/// A bucket holds a sixteenth of a tick. Its sparks land in the order that they were thrown.
const BUCKET_BITS: u32 = u8::BITS;
const BUCKETS_PER_TICK_BITS: u32 = TIME_BITS - BUCKET_BITS;
/// Set in a queued spark's direction if its flame is its own, rather than that of the spark which threw it.
const HAS_OWN_FLAME: u8 = 1 << 7;

/// Where and when a spark lands, and how it gets there.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub(super) id: TexelId,
    pub(super) time: u64,
    /// An index among [`DIRECTIONS`], or the index after the last for [`IN_PLACE`].
    pub(super) direction: u8,
}

impl Arrival {
    #[inline]
    fn step(self) -> [i8; 2] {
        DIRECTIONS.get(usize::from(self.direction)).copied().unwrap_or(IN_PLACE)
    }
}

/// A spark in few bytes. Its bucket has the rest of its time.
#[derive(Clone, Copy)]
struct Queued {
    flame: u32,
    page: u32,
    index: u16,
    direction: u8,
    time_in_bucket: u8,
}

impl Queued {
    #[inline]
    fn id(&self) -> TexelId {
        TexelId { page: self.page, index: self.index }
    }
}

#[derive(Clone, Default)]
pub(super) struct SparkQueue {
    flames: FlamePool,
    /// The bucket that is landing, its sparks, and how many of those have landed. A spark that is thrown into this
    /// bucket meanwhile goes into `buckets`.
    current_bucket: u64,
    landing: Vec<Queued>,
    landed: usize,
    buckets: BucketQueue<Queued>,
}

impl SparkQueue {
    pub(super) fn extend(&mut self, sparks: impl IntoIterator<Item = Spark>, pages: &mut PageIds) {
        for Spark { texel, time, direction, flame } in sparks {
            let id = pages.id(texel);
            let direction = DIRECTIONS.iter().position(|&step| step == direction).unwrap_or(DIRECTIONS.len()) as u8;
            self.push(Arrival { id, time, direction }, flame);
        }
    }

    /// Adds a spark that will land with this flame.
    pub(super) fn push(&mut self, arrival: Arrival, flame: Flame) {
        self.throw(flame, [Arrival { direction: arrival.direction | HAS_OWN_FLAME, ..arrival }]);
    }

    /// Adds the sparks that are thrown by one which has landed with this flame.
    #[inline(always)]
    pub(super) fn throw(&mut self, flame: Flame, arrivals: impl IntoIterator<Item = Arrival>) {
        let flame = self.flames.add(flame, self.current_bucket);
        let mut last_bucket = 0;
        for Arrival { id, time, direction } in arrivals {
            let bucket = time >> BUCKET_BITS;
            let queued = Queued { flame, page: id.page, index: id.index, direction, time_in_bucket: time as u8 };
            self.buckets.push(bucket, queued);
            last_bucket = last_bucket.max(bucket);
        }
        self.flames.keep_last_until(last_bucket);
    }

    #[inline]
    fn unpack(&self, bucket: u64, queued: &Queued) -> (Arrival, Flame) {
        let time = bucket << BUCKET_BITS | u64::from(queued.time_in_bucket);
        let arrival = Arrival { id: queued.id(), time, direction: queued.direction & !HAS_OWN_FLAME };
        let flame = self.flames.get(queued.flame);
        (arrival, if queued.direction & HAS_OWN_FLAME != 0 { flame } else { flame.after(arrival.step()) })
    }

    /// The tick in which the first spark lands.
    pub(super) fn next_tick(&self) -> Option<u64> {
        let bucket = if self.landed < self.landing.len() { Some(self.current_bucket) } else { self.buckets.first() };
        bucket.map(|bucket| bucket >> BUCKETS_PER_TICK_BITS)
    }

    /// In the order that they will land.
    pub(super) fn iter(&self, pages: &PageIds) -> impl Iterator<Item = Spark> {
        let buckets = [(self.current_bucket, &self.landing[self.landed..])].into_iter().chain(self.buckets.iter());
        let sparks =
            buckets.flat_map(move |(bucket, sparks)| sparks.iter().map(move |queued| self.unpack(bucket, queued)));
        sparks.map(|(arrival, flame)| Spark {
            texel: pages.texel(arrival.id),
            time: arrival.time,
            direction: arrival.step(),
            flame,
        })
    }

    /// The first spark of the bucket that is landing.
    #[inline]
    pub(super) fn first(&self) -> Option<(Arrival, Flame)> {
        self.landing.get(self.landed).map(|queued| self.unpack(self.current_bucket, queued))
    }

    /// Removes the spark that [`Self::first`] gives.
    #[inline]
    pub(super) fn remove_first(&mut self) {
        self.landed += 1;
    }

    /// Starts on the next bucket, if that lands by the end of this tick, and drops its sparks whose texel `is_burnt`.
    /// Returns how many it dropped. Until the tick is over, no spark may be added before that bucket.
    #[inline]
    pub(super) fn begin_bucket(&mut self, tick: u64, mut is_burnt: impl FnMut(TexelId) -> bool) -> Option<usize> {
        const WORD_BITS: usize = u64::BITS as usize;
        self.current_bucket = self.buckets.first().filter(|bucket| bucket >> BUCKETS_PER_TICK_BITS <= tick)?;
        self.buckets.take_first(&mut self.landing);
        self.landed = 0;

        let sparks = &mut self.landing[..];
        let count = sparks.len();
        let mut kept = 0;
        // Which are dropped cannot be predicted, so they are found without a branch, a word of bits at a time.
        for first in (0..count).step_by(WORD_BITS) {
            let run = sparks[first..].iter().take(WORD_BITS).rev();
            let unburnt = run.fold(0, |bits, queued| bits << 1 | u64::from(!is_burnt(queued.id())));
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

    /// The page number of each spark, for renumbering.
    pub(super) fn pages_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        let sparks = self.buckets.items_mut().chain(&mut self.landing[self.landed..]);
        sparks.map(|queued| &mut queued.page)
    }
}
