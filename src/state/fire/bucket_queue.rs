//! A bucket queue: items are grouped in numbered buckets, and the bucket with the lowest number is taken first.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

/// For sparks, this many buckets are two seconds. Most sparks land sooner than that.
const RING_PLACES: usize = 1024;

/// A place in the ring.
#[derive(Clone)]
struct Place<T> {
    /// `None` while it is vacant.
    bucket: Option<u64>,
    items: Vec<T>,
}

/// Holds a list for each bucket that is not empty. Items are added far more often than buckets are.
#[derive(Clone)]
pub(super) struct BucketQueue<T> {
    /// A bucket's list is at its number modulo the ring's length, so finding it needs no hash.
    ring: Vec<Place<T>>,
    /// The buckets whose place in the ring was taken when they were opened.
    overflow: FxHashMap<u64, Vec<T>>,
    order: BTreeSet<u64>,
    /// Emptied lists, kept for their memory.
    spare: Vec<Vec<T>>,
}

impl<T> Default for BucketQueue<T> {
    fn default() -> Self {
        Self { ring: Vec::new(), overflow: FxHashMap::default(), order: BTreeSet::new(), spare: Vec::new() }
    }
}

impl<T> BucketQueue<T> {
    #[inline(always)]
    fn place_in_ring(&self, bucket: u64) -> Option<usize> {
        let place = bucket as usize % RING_PLACES;
        (self.ring.get(place)?.bucket == Some(bucket)).then_some(place)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, bucket: u64, item: T) {
        let items = match self.place_in_ring(bucket) {
            Some(place) => &mut self.ring[place].items,
            None => self.overflowing_or_new(bucket),
        };
        items.push(item);
    }

    #[inline(never)]
    fn overflowing_or_new(&mut self, bucket: u64) -> &mut Vec<T> {
        self.ring.resize_with(RING_PLACES, || Place { bucket: None, items: Vec::new() });
        let place = &mut self.ring[bucket as usize % RING_PLACES];
        let mut open = || {
            self.order.insert(bucket);
            self.spare.pop().unwrap_or_default()
        };
        if place.bucket.is_some() || self.overflow.contains_key(&bucket) {
            return self.overflow.entry(bucket).or_insert_with(open);
        }
        *place = Place { bucket: Some(bucket), items: open() };
        &mut place.items
    }

    pub(super) fn first(&self) -> Option<u64> {
        self.order.first().copied()
    }

    /// Takes out the first bucket. Its items replace those in `items`.
    pub(super) fn take_first(&mut self, items: &mut Vec<T>) {
        let Some(bucket) = self.order.pop_first() else { return };
        let taken = match self.place_in_ring(bucket) {
            Some(place) => {
                self.ring[place].bucket = None;
                std::mem::take(&mut self.ring[place].items)
            }
            None => self.overflow.remove(&bucket).unwrap_or_default(),
        };
        items.clear();
        self.spare.push(std::mem::replace(items, taken));
    }

    /// Each bucket with its items, soonest first.
    pub(super) fn iter(&self) -> impl Iterator<Item = (u64, &[T])> {
        self.order.iter().map(|&bucket| match self.place_in_ring(bucket) {
            Some(place) => (bucket, &self.ring[place].items[..]),
            None => (bucket, &self.overflow[&bucket][..]),
        })
    }

    /// In no useful order.
    pub(super) fn items_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.ring.iter_mut().map(|place| &mut place.items).chain(self.overflow.values_mut()).flatten()
    }
}
