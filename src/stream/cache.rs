//! What is remembered of squares that are no longer wanted, in case the camera returns.

use std::num::NonZeroUsize;
use std::sync::Arc;

use hashlink::LinkedHashMap;
use lru::LruCache;
use rustc_hash::FxBuildHasher;

use super::grown::GrownBlades;
use crate::base::Area;

/// The most empty squares that are remembered.
const MOST_EMPTY: NonZeroUsize = NonZeroUsize::new(1 << 15).unwrap();

/// Names a chunk's place, whether or not it is resident.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ChunkKey {
    pub(super) stream: u32,
    pub(super) band: u32,
    pub(super) square: [i64; 2],
}

struct Cached {
    area: Area,
    grown: Arc<GrownBlades>,
}

impl Cached {
    /// A chunk of a few blades is mostly bookkeeping, so that is counted too.
    fn cost(&self) -> usize {
        self.grown.bytes() + size_of::<(ChunkKey, Self, GrownBlades)>()
    }
}

pub(super) struct ChunkCache {
    /// Oldest first. It is limited by bytes and gives its entries back, so an `LruCache` would never be full, and
    /// would allocate a node for every chunk that leaves the view. This map reuses its nodes.
    chunks: LinkedHashMap<ChunkKey, Cached, FxBuildHasher>,
    /// Squares that turned out to hold nothing.
    empty: LruCache<ChunkKey, Area, FxBuildHasher>,
    pub(super) bytes: usize,
    /// The bytes that were put since the last call of [`Self::limit`].
    put_bytes: usize,
    /// The most that left the views at once, less all that has left since.
    jump_bytes: usize,
}

impl Default for ChunkCache {
    fn default() -> Self {
        // Limited afterwards, since most worlds never need the whole table that a limit would set aside.
        let mut empty = LruCache::unbounded_with_hasher(FxBuildHasher);
        empty.resize(MOST_EMPTY);
        Self { chunks: LinkedHashMap::default(), empty, bytes: 0, put_bytes: 0, jump_bytes: 0 }
    }
}

impl ChunkCache {
    pub(super) fn put(&mut self, key: ChunkKey, area: Area, grown: Arc<GrownBlades>) {
        self.take(key);
        let cached = Cached { area, grown };
        self.bytes += cached.cost();
        self.put_bytes += cached.cost();
        self.chunks.insert(key, cached);
    }

    pub(super) fn holds(&self, key: ChunkKey) -> bool {
        self.chunks.contains_key(&key)
    }

    pub(super) fn take(&mut self, key: ChunkKey) -> Option<Arc<GrownBlades>> {
        let cached = self.chunks.remove(&key)?;
        self.bytes -= cached.cost();
        Some(cached.grown)
    }

    pub(super) fn put_empty(&mut self, key: ChunkKey, area: Area) {
        self.empty.put(key, area);
    }

    /// The entry stays, so that the square's next leaving needs no new one.
    pub(super) fn is_known_empty(&mut self, key: ChunkKey) -> bool {
        self.empty.promote(&key)
    }

    /// The bytes that are worth keeping: enough to turn back a little way, and all that the last teleport left. Growing is
    /// fast, so more would only hold memory. Call it once a step.
    pub(super) fn limit(&mut self, resident_bytes: usize) -> usize {
        let put_bytes = std::mem::take(&mut self.put_bytes);
        self.jump_bytes = put_bytes.max(self.jump_bytes.saturating_sub(put_bytes));
        self.jump_bytes + resident_bytes / 2
    }

    /// Drops the oldest chunks until the rest take at most `bytes`.
    pub(super) fn trim(&mut self, bytes: usize) {
        while self.bytes > bytes
            && let Some((_, oldest)) = self.chunks.pop_front()
        {
            self.bytes -= oldest.cost();
        }
    }

    pub(super) fn forget(&mut self, is_stale: impl Fn(ChunkKey, Area) -> bool) {
        self.empty.retain(|&key, area| !is_stale(key, *area));
        self.chunks.retain(|&key, cached| !is_stale(key, cached.area));
        self.bytes = self.chunks.values().map(Cached::cost).sum();
    }
}
