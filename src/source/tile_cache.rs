//! The memory that all tiled heightmaps and masks of a world share.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;

use super::error::SourceError;

/// The limit of a cache that no world has given one, as when a host samples a tiled source by itself.
const DEFAULT_LIMIT: usize = 64 << 20;
/// About what the cache itself spends on an entry.
const ENTRY_OVERHEAD: usize = 128;

/// The loaded tiles of a world's tiled heightmaps and masks. Those used least recently leave first.
///
/// Clones share one cache. [`Grass`](crate::Grass) gives it half of `memory_mb`.
#[derive(Clone, Default)]
pub struct TileCache(Arc<Shared>);

#[derive(Default)]
struct Shared {
    tiles: Mutex<Tiles>,
    /// The number of tile sets that have been made with it.
    sets: AtomicUsize,
    /// The cost of all entries. It only changes under the lock, but can be read without waiting for that.
    bytes: AtomicUsize,
}

struct Tiles {
    /// By set and index. It is bounded here, by bytes rather than by count.
    by_age: LruCache<(usize, [i64; 2]), Entry>,
    /// How often it has been cleared.
    clears: u64,
    /// The most bytes; `None` until a world that uses it is loaded or grown.
    limit: Option<usize>,
}

impl Default for Tiles {
    fn default() -> Self {
        Self { by_age: LruCache::unbounded(), clears: 0, limit: None }
    }
}

impl Tiles {
    fn limit(&self) -> usize {
        self.limit.unwrap_or(DEFAULT_LIMIT)
    }
}

struct Entry {
    /// `None` for a tile that is known to be missing.
    tile: Option<Arc<dyn Any + Send + Sync>>,
    bytes: usize,
}

impl TileCache {
    /// A cache of its own for one source, outside any world's budget.
    pub(super) fn with_limit(bytes: usize) -> Self {
        let cache = Self::default();
        cache.set_limit(bytes);
        cache
    }

    /// The memory that loaded tiles take.
    pub fn bytes(&self) -> usize {
        self.0.bytes.load(Relaxed)
    }

    /// Forgets every tile, so that each is loaded again when it is next needed.
    pub fn clear(&self) {
        let mut tiles = self.lock();
        tiles.by_age.clear();
        tiles.clears += 1;
        self.0.bytes.store(0, Relaxed);
    }

    /// Whether any tiled heightmap or mask keeps its tiles here.
    pub(crate) fn is_used(&self) -> bool {
        self.0.sets.load(Relaxed) > 0
    }

    /// Sets the limit, and drops tiles to meet it. Only the streamer does, since the limit is part of its budget.
    pub(crate) fn set_limit(&self, bytes: usize) {
        let mut tiles = self.lock();
        tiles.limit = Some(bytes);
        self.make_room(&mut tiles, 0);
    }

    /// Sets the limit unless there is one, which a running [`Grass`](crate::Grass) may rely on.
    pub(crate) fn suggest_limit(&self, bytes: usize) {
        self.lock().limit.get_or_insert(bytes);
    }

    /// What remembering a tile of this size costs; a missing one is not free.
    pub(crate) fn cost(bytes: usize) -> usize {
        bytes + ENTRY_OVERHEAD
    }

    /// The least `memory_mb` whose half holds this many bytes.
    pub(crate) fn memory_mb_for(bytes: usize) -> usize {
        const MEBIBYTE: usize = 1 << 20;
        (2 * bytes).div_ceil(MEBIBYTE)
    }

    /// A number that tells one set's tiles from another's.
    pub(super) fn new_set(&self) -> usize {
        self.0.sets.fetch_add(1, Relaxed)
    }

    fn lock(&self) -> MutexGuard<'_, Tiles> {
        self.0.tiles.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Drops the oldest tiles until `bytes` more would fit.
    fn make_room(&self, tiles: &mut Tiles, bytes: usize) {
        while self.bytes() + bytes > tiles.limit()
            && let Some((_, oldest)) = tiles.by_age.pop_lru()
        {
            self.0.bytes.fetch_sub(oldest.bytes, Relaxed);
        }
    }

    /// The tile, loading it if need be. `load` gives it with its size, and runs outside the lock.
    pub(super) fn get<T: Send + Sync + 'static>(
        &self,
        key: (usize, [i64; 2]),
        load: impl FnOnce() -> Result<Option<(T, usize)>, SourceError>,
    ) -> Result<Option<Arc<T>>, SourceError> {
        let clears_before = {
            let mut tiles = self.lock();
            if let Some(entry) = tiles.by_age.get(&key) {
                return Ok(entry.tile.clone().and_then(|tile| tile.downcast().ok()));
            }
            tiles.clears
        };

        let (_set, [x, z]) = key;
        let loaded = tracing::info_span!("load tile", x, z).in_scope(load)?;
        let bytes = Self::cost(loaded.as_ref().map_or(0, |(_, bytes)| *bytes));
        let tile = loaded.map(|(tile, _)| Arc::new(tile));

        let mut tiles = self.lock();
        if bytes > tiles.limit() {
            let needed = Self::memory_mb_for(bytes);
            return Err(SourceError::Failed(format!(
                "a tile of {bytes} bytes does not fit its half of memory_mb; raise that to {needed} or more, or use smaller tiles"
            )));
        }
        // A tile read before `clear` may be the very data that was declared stale.
        if tiles.clears == clears_before && !tiles.by_age.contains(&key) {
            self.make_room(&mut tiles, bytes);
            tiles.by_age.put(key, Entry { tile: tile.clone().map(|tile| tile as _), bytes });
            self.0.bytes.fetch_add(bytes, Relaxed);
        }
        Ok(tile)
    }
}

impl std::fmt::Debug for TileCache {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TileCache").field("bytes", &self.bytes()).finish()
    }
}
