//! The files of a world that is being edited: those on disk, and those that are only in memory.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sward::files::{WorldFile, load_world_with, read_from_disk};

/// A file in memory.
#[derive(Clone)]
pub(super) struct Held {
    pub(super) bytes: Arc<[u8]>,
    /// Whether the editor added it, so that it is worth saving only while the world names it.
    pub(super) is_added: bool,
}

/// Clones share the files' bytes.
#[derive(Clone)]
pub(super) struct Store {
    /// The world file, which the paths of the others start from.
    pub(super) world: PathBuf,
    /// Whether it is in a folder on disk. A file there comes before one of its name in memory.
    pub(super) is_on_disk: bool,
    pub(super) held: BTreeMap<PathBuf, Held>,
}

impl Store {
    pub(super) fn folder(&self) -> &Path {
        self.world.parent().unwrap_or(Path::new(""))
    }

    pub(super) fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.read_disk(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                self.find(path).map(|(_, held)| held.bytes.to_vec()).ok_or(error)
            }
            read => read,
        }
    }

    pub(super) fn read_disk(&self, path: &Path) -> io::Result<Vec<u8>> {
        if self.is_on_disk { read_from_disk(path) } else { Err(io::ErrorKind::NotFound.into()) }
    }

    /// The file in memory with this path, in any letter case.
    pub(super) fn find(&self, path: &Path) -> Option<(&PathBuf, &Held)> {
        let folded = |path: &Path| PathBuf::from(path.to_string_lossy().to_lowercase());
        self.held.get_key_value(path).or_else(|| self.held.iter().find(|(known, _)| folded(known) == folded(path)))
    }

    /// Keeps a new file, and returns its name in the world file. That is `name`, unless another file has it already.
    pub(super) fn add(&mut self, name: &str, bytes: Arc<[u8]>) -> String {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let numbered = (2..).map(|number| format!("{stem}-{number}.{extension}"));
        let is_free = |name: &String| self.read(&self.folder().join(name)).ok().is_none_or(|other| *other == *bytes);
        let name = [name.into()].into_iter().chain(numbered).find(is_free).expect("there are endless numbers");
        self.held.entry(self.folder().join(&name)).or_insert(Held { bytes, is_added: true });
        name
    }

    /// Loads the world that `text` describes.
    pub(super) fn load(&self, text: &str) -> sward::Result<WorldFile> {
        self.load_noting(text, |_| {})
    }

    /// The same, and `note` is told of each other file that is read.
    pub(super) fn load_noting(
        &self,
        text: &str,
        note: impl Fn(&Path) + Send + Sync + 'static,
    ) -> sward::Result<WorldFile> {
        let store = self.clone();
        let text = text.to_owned();
        load_world_with(&self.world, move |path| {
            if path == store.world {
                return Ok(text.clone().into_bytes());
            }
            note(path);
            store.read(path)
        })
    }
}
