use hashlink::LinkedHashMap;
use rustc_hash::FxBuildHasher;

use super::chunk::Crop;
use crate::base::Area;

/// The most empty chunks that are remembered.
const MOST_EMPTY: usize = 1 << 15;

/// Names a chunk's place, whether or not it is resident.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key {
    pub(super) stream: u32,
    pub(super) band: u32,
    pub(super) square: [i64; 2],
}

/// Chunks that are no longer wanted, oldest first, and places that turned out to hold nothing.
#[derive(Default)]
pub(super) struct Cache {
    crops: LinkedHashMap<Key, (Area, Crop), FxBuildHasher>,
    empty: LinkedHashMap<Key, Area, FxBuildHasher>,
    pub(super) bytes: usize,
}

impl Cache {
    /// A chunk of a few blades is mostly bookkeeping, so that is counted too.
    fn cost(crop: &Crop) -> usize {
        crop.bytes() + size_of::<(Key, Area, Crop)>()
    }

    pub(super) fn put(&mut self, key: Key, area: Area, crop: Crop) {
        self.take(key);
        self.bytes += Self::cost(&crop);
        self.crops.insert(key, (area, crop));
    }

    pub(super) fn holds(&self, key: Key) -> bool {
        self.crops.contains_key(&key)
    }

    pub(super) fn take(&mut self, key: Key) -> Option<Crop> {
        let (_, crop) = self.crops.remove(&key)?;
        self.bytes -= Self::cost(&crop);
        Some(crop)
    }

    pub(super) fn put_empty(&mut self, key: Key, area: Area) {
        if self.empty.len() >= MOST_EMPTY {
            self.empty.pop_front();
        }
        self.empty.insert(key, area);
    }

    pub(super) fn take_empty(&mut self, key: Key) -> bool {
        self.empty.remove(&key).is_some()
    }

    pub(super) fn trim(&mut self, bytes: usize) {
        while self.bytes > bytes
            && let Some((&oldest, _)) = self.crops.front()
        {
            self.take(oldest);
        }
    }

    pub(super) fn forget(&mut self, stale: impl Fn(Key, Area) -> bool) {
        self.empty.retain(|&key, area| !stale(key, *area));
        self.crops.retain(|&key, (area, _)| !stale(key, *area));
        self.bytes = self.crops.values().map(|(_, crop)| Self::cost(crop)).sum();
    }
}
