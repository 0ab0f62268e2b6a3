//! Reads the files that a world is made of, and keeps what they decode to.
//!
//! So a file that is named many times is decoded and held once. When a world is loaded again, only the files that have
//! changed are decoded again.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::paths::{self, Reader};
use crate::base::Result;
use crate::plants::MeshSet;

/// Tells some bytes from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint {
    length: usize,
    checksum: u32,
}

impl Fingerprint {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self { length: bytes.len(), checksum: crc32fast::hash(bytes) }
    }
}

/// A file that has been asked for, and what it held; `None` if it could not be read.
type Reading = (PathBuf, Option<Fingerprint>);

#[derive(Clone)]
struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    made_from: Vec<Reading>,
}

/// All that one load has decoded. It shares its memory with the world.
#[derive(Default)]
pub(crate) struct Decoded {
    /// By a text that says all that decides the value, besides the files' bytes.
    entries: FxHashMap<String, Entry>,
    pub(super) meshes: MeshSet,
}

#[cfg(feature = "edit")]
impl Decoded {
    /// One of each of the world's plants.
    pub(crate) fn meshes(&self) -> &[crate::plants::PlantMesh] {
        self.meshes.as_slice()
    }
}

/// The files of one load.
pub(crate) struct Sources {
    pub(super) reader: Reader,
    /// All the files that the reader has, if they are not on disk and can be listed.
    pub(super) listing: Option<Vec<PathBuf>>,
    pub(super) earlier: Arc<Decoded>,
    pub(super) decoded: Decoded,
    /// Those that have been asked for, as they are spelt on disk.
    pub(super) paths: Vec<PathBuf>,
    /// What the values that are being made have read so far; `None` while none is.
    readings: Option<Vec<Reading>>,
}

impl Sources {
    /// `earlier` is what the last load of the same world decoded.
    pub(crate) fn new(reader: Reader, earlier: Arc<Decoded>) -> Self {
        Self { reader, listing: None, earlier, decoded: Decoded::default(), paths: Vec::new(), readings: None }
    }

    /// The same, for a reader that has just these files.
    #[cfg(feature = "edit")]
    pub(crate) fn with_listing(self, files: Vec<PathBuf>) -> Self {
        Self { listing: Some(files), ..self }
    }

    /// Reads a file, and records it as a source of the world.
    pub(super) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.paths.push(paths::on_disk(path));
        let bytes = (self.reader)(path).map_err(|error| paths::unreadable(path, &error));
        if let Some(readings) = &mut self.readings {
            readings.push((path.into(), bytes.as_deref().ok().map(Fingerprint::of)));
        }
        bytes
    }

    /// What `make` gives, unless that is known under this key. It has to read its files through the argument.
    pub(super) fn keep<T: Clone + Send + Sync + 'static>(
        &mut self,
        key: String,
        make: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let entry = match self.known(&key) {
            Some(entry) => entry,
            None => {
                let outer = self.readings.replace(Vec::new());
                let made = make(self);
                let made_from = std::mem::replace(&mut self.readings, outer).unwrap_or_default();
                Entry { value: Arc::new(made), made_from }
            }
        };
        if let Some(readings) = &mut self.readings {
            readings.extend_from_slice(&entry.made_from);
        }
        let entry = self.decoded.entries.entry(key).or_insert(entry);
        entry.value.downcast_ref::<Result<T>>().expect("a key begins with the kind of its value").clone()
    }

    /// A text that tells the value under a key from any other, in this load or a later one.
    pub(super) fn identity_of(&self, key: &str) -> String {
        format!("{key} {:?}", self.decoded.entries.get(key).map(|entry| &entry.made_from))
    }

    /// Whether this load has used a key already.
    pub(super) fn has(&self, key: &str) -> bool {
        self.decoded.entries.contains_key(key)
    }

    fn known(&mut self, key: &str) -> Option<Entry> {
        if let Some(entry) = self.decoded.entries.get(key) {
            return Some(entry.clone());
        }
        let entry = self.earlier.entries.get(key)?;
        // A file that could not be read may now fail for another reason, or only be on its way.
        let is_unchanged = |(path, was): &Reading| {
            (self.reader)(path).map_or_else(
                |error| was.is_none() && error.kind() == std::io::ErrorKind::NotFound,
                |bytes| *was == Some(Fingerprint::of(&bytes)),
            )
        };
        if !entry.made_from.iter().all(is_unchanged) {
            return None;
        }
        self.paths.extend(entry.made_from.iter().map(|(path, _)| paths::on_disk(path)));
        Some(entry.clone())
    }
}
