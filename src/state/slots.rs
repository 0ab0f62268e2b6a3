//! Lists that are each due at a time, of which the soonest is taken first.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

/// For sparks this is two seconds, which is longer than most of them fly.
const RING_PLACES: usize = 1024;

/// A place in the ring.
#[derive(Clone)]
struct Place<T> {
    /// `None` while it is vacant.
    slot: Option<u64>,
    items: Vec<T>,
}

/// A list for each numbered *slot* that has anything. Items are added far more often than slots.
#[derive(Clone)]
pub(super) struct Slots<T> {
    /// A slot's list is at the remainder of its number, which needs no hash, unless that was taken when it was opened.
    ring: Vec<Place<T>>,
    overflow: FxHashMap<u64, Vec<T>>,
    order: BTreeSet<u64>,
    /// Emptied lists, kept for their memory.
    spare: Vec<Vec<T>>,
}

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Self { ring: Vec::new(), overflow: FxHashMap::default(), order: BTreeSet::new(), spare: Vec::new() }
    }
}

impl<T> Slots<T> {
    #[inline(always)]
    fn place_in_ring(&self, slot: u64) -> Option<usize> {
        let place = slot as usize % RING_PLACES;
        (self.ring.get(place)?.slot == Some(slot)).then_some(place)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, slot: u64, item: T) {
        let items = match self.place_in_ring(slot) {
            Some(place) => &mut self.ring[place].items,
            None => self.overflowing_or_new(slot),
        };
        items.push(item);
    }

    #[inline(never)]
    fn overflowing_or_new(&mut self, slot: u64) -> &mut Vec<T> {
        self.ring.resize_with(RING_PLACES, || Place { slot: None, items: Vec::new() });
        let place = &mut self.ring[slot as usize % RING_PLACES];
        let mut open = || {
            self.order.insert(slot);
            self.spare.pop().unwrap_or_default()
        };
        if place.slot.is_some() || self.overflow.contains_key(&slot) {
            return self.overflow.entry(slot).or_insert_with(open);
        }
        *place = Place { slot: Some(slot), items: open() };
        &mut place.items
    }

    pub(super) fn first(&self) -> Option<u64> {
        self.order.first().copied()
    }

    /// Takes out the first slot, whose items replace those in `items`.
    pub(super) fn take_first(&mut self, items: &mut Vec<T>) {
        let Some(slot) = self.order.pop_first() else { return };
        let taken = match self.place_in_ring(slot) {
            Some(place) => {
                self.ring[place].slot = None;
                std::mem::take(&mut self.ring[place].items)
            }
            None => self.overflow.remove(&slot).unwrap_or_default(),
        };
        items.clear();
        self.spare.push(std::mem::replace(items, taken));
    }

    /// Each slot with its items, soonest first.
    pub(super) fn iter(&self) -> impl Iterator<Item = (u64, &[T])> {
        self.order.iter().map(|&slot| match self.place_in_ring(slot) {
            Some(place) => (slot, &self.ring[place].items[..]),
            None => (slot, &self.overflow[&slot][..]),
        })
    }

    /// In no useful order.
    pub(super) fn items_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.ring.iter_mut().map(|place| &mut place.items).chain(self.overflow.values_mut()).flatten()
    }
}
