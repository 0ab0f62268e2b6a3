//! The files of one world, as Sward reads them: from memory while it loads, and from the asset source for later tiles.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::asset::AssetServerMode;
use bevy::asset::io::{AssetReaderError, AssetSourceId, Reader};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::tasks::IoTaskPool;
use bevy::tasks::futures_lite::future::block_on;

/// Tiles are read on Sward's own workers, which may wait. A browser has none, and must not.
const MAY_WAIT_FOR_TILES: bool = !cfg!(target_family = "wasm");

pub(super) type Fetched = Result<Vec<u8>, Arc<io::Error>>;

pub(super) struct Files {
    server: AssetServer,
    source: AssetSourceId<'static>,
    held: Mutex<Held>,
}

#[derive(Default)]
struct Held {
    /// `None` for a tile that is on its way.
    files: HashMap<PathBuf, Option<Fetched>>,
    /// The first that was asked for while loading and is not held. Later ones may be a mere search for a stand-in.
    missed: Option<PathBuf>,
    is_loaded: bool,
}

pub(super) fn failure_of(error: AssetReaderError) -> Arc<io::Error> {
    Arc::new(match error {
        AssetReaderError::NotFound(_) => io::ErrorKind::NotFound.into(),
        error => io::Error::other(error),
    })
}

fn answer(fetched: Option<Fetched>) -> io::Result<Vec<u8>> {
    fetched.ok_or(io::ErrorKind::WouldBlock)?.map_err(|error| io::Error::new(error.kind(), error))
}

impl Files {
    pub(super) fn new(server: AssetServer, source: AssetSourceId<'static>) -> Self {
        Self { server, source, held: Mutex::default() }
    }

    fn held(&self) -> MutexGuard<'_, Held> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn insert(&self, path: PathBuf, fetched: Fetched) {
        self.held().files.insert(path, Some(fetched));
    }

    pub(super) fn take_missed(&self) -> Option<PathBuf> {
        self.held().missed.take()
    }

    pub(super) fn finish_loading(&self) {
        *self.held() = Held { is_loaded: true, ..default() };
    }

    pub(super) fn read(self: &Arc<Self>, path: &Path) -> io::Result<Vec<u8>> {
        let mut held = self.held();
        if !held.is_loaded {
            let fetched = held.files.get(path).cloned().flatten();
            if fetched.is_none() {
                held.missed.get_or_insert_with(|| path.into());
            }
            return answer(fetched);
        }
        drop(held);
        answer(if MAY_WAIT_FOR_TILES { Some(block_on(self.fetch(path))) } else { self.poll_tile(path) })
    }

    /// The first call starts to fetch it, and the first after it has come takes it.
    fn poll_tile(self: &Arc<Self>, path: &Path) -> Option<Fetched> {
        let mut held = self.held();
        match held.files.get(path) {
            Some(Some(_)) => return held.files.remove(path).flatten(),
            Some(None) => return None,
            None => held.files.insert(path.into(), None),
        };
        drop(held);
        let files = self.clone();
        let path = path.to_owned();
        IoTaskPool::get().spawn(async move { files.insert(path.clone(), files.fetch(&path).await) }).detach();
        None
    }

    async fn fetch(&self, path: &Path) -> Fetched {
        let source = self.server.get_source(&self.source).map_err(io::Error::other)?;
        let folder = match self.server.mode() {
            AssetServerMode::Unprocessed => source.reader(),
            AssetServerMode::Processed => source.processed_reader().map_err(io::Error::other)?,
        };
        let mut bytes = Vec::new();
        folder.read(path).await.map_err(failure_of)?.read_to_end(&mut bytes).await?;
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_it_may_not_wait_a_tile_comes_on_a_later_call() {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, AssetPlugin { file_path: ".".into(), ..default() }));
        let files = Arc::new(Files::new(app.world().resource::<AssetServer>().clone(), AssetSourceId::Default));
        let [found, missing] = ["Cargo.toml", "no such file"].map(|name| {
            assert_eq!(answer(files.poll_tile(name.as_ref())).unwrap_err().kind(), io::ErrorKind::WouldBlock);
            answer(std::iter::repeat_with(|| files.poll_tile(name.as_ref())).flatten().next())
        });
        assert!(String::from_utf8(found.unwrap()).unwrap().contains("bevy_sward"));
        assert_eq!(missing.unwrap_err().kind(), io::ErrorKind::NotFound);
        assert!(files.held().files.is_empty());
    }
}
