use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashlink::LinkedHashMap;

use super::SourceError;

/// The loaded tiles of a world's tiled heightmaps and masks. Those used least recently leave first.
///
/// Clones share one cache. [`Grass`](crate::Grass) gives it half of `memory_mb`.
#[derive(Clone, Default)]
pub struct TileCache(Arc<Shared>);

#[derive(Default)]
struct Shared {
    tiles: Mutex<Tiles>,
    sets: AtomicUsize,
    bytes: AtomicUsize,
    /// 0 until a world that uses it is loaded or grown.
    limit: AtomicUsize,
}

#[derive(Default)]
struct Tiles {
    by_age: LinkedHashMap<(usize, [i64; 2]), Entry>,
    clears: u64,
}

struct Entry {
    tile: Option<Arc<dyn Any + Send + Sync>>,
    bytes: usize,
}

impl TileCache {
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

    pub(crate) fn is_used(&self) -> bool {
        self.0.sets.load(Relaxed) > 0
    }

    pub(crate) fn set_limit(&self, bytes: usize) {
        self.0.limit.store(bytes.max(1), Relaxed);
        self.make_room(&mut self.lock(), 0);
    }

    /// Sets the limit unless there is one, which a running [`Grass`](crate::Grass) may rely on.
    pub(crate) fn suggest_limit(&self, bytes: usize) {
        _ = self.0.limit.compare_exchange(0, bytes.max(1), Relaxed, Relaxed);
    }

    /// What remembering a tile of this size costs; a missing one is not free.
    pub(crate) fn cost(bytes: usize) -> usize {
        bytes + 128
    }

    pub(super) fn new_set(&self) -> usize {
        self.0.sets.fetch_add(1, Relaxed)
    }

    fn lock(&self) -> MutexGuard<'_, Tiles> {
        self.0.tiles.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn limit(&self) -> usize {
        Some(self.0.limit.load(Relaxed)).filter(|&limit| limit > 0).unwrap_or(64 << 20)
    }

    fn make_room(&self, tiles: &mut Tiles, bytes: usize) {
        while self.bytes() + bytes > self.limit()
            && let Some((_, oldest)) = tiles.by_age.pop_front()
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
        let clears = {
            let mut tiles = self.lock();
            if let Some(entry) = tiles.by_age.to_back(&key) {
                return Ok(entry.tile.clone().and_then(|tile| tile.downcast().ok()));
            }
            tiles.clears
        };
        let loaded = tracing::info_span!("load tile", x = key.1[0], z = key.1[1]).in_scope(load)?;
        let bytes = Self::cost(loaded.as_ref().map_or(0, |(_, bytes)| *bytes));
        if bytes > self.limit() {
            let needed = (2 * bytes).div_ceil(1 << 20);
            return Err(SourceError::Failed(format!(
                "a tile of {bytes} bytes does not fit its half of memory_mb; raise that to {needed} or more, or use smaller tiles"
            )));
        }
        let tile = loaded.map(|(tile, _)| Arc::new(tile));
        let mut tiles = self.lock();
        // A tile read before `clear` may be the very data that was declared stale.
        if tiles.clears == clears && !tiles.by_age.contains_key(&key) {
            self.make_room(&mut tiles, bytes);
            tiles.by_age.insert(key, Entry { tile: tile.clone().map(|tile| tile as _), bytes });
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
