//! The files of a project that are in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A file in memory.
#[derive(Clone)]
pub(super) struct Held {
    pub(super) bytes: Arc<[u8]>,
    /// Whether the editor added it, so that it is worth saving only while the world names it.
    pub(super) is_added: bool,
}

/// Clones share all, until one is changed.
#[derive(Clone, Default)]
pub(super) struct HeldFiles(Arc<Files>);

/// By their paths in lower case. Those that differ only in that are in one list.
type Files = BTreeMap<String, Vec<(PathBuf, Held)>>;

fn folded(path: &Path) -> String {
    path.components().collect::<PathBuf>().to_string_lossy().to_lowercase()
}

impl HeldFiles {
    /// The file with this path, or else with this path in any letter case.
    pub(super) fn find(&self, path: &Path) -> Option<(&Path, &Held)> {
        let alike = self.0.get(&folded(path))?;
        alike.iter().find(|(own, _)| own == path).or(alike.first()).map(|(path, held)| (&**path, held))
    }

    /// It replaces one with the very same path.
    pub(super) fn insert(&mut self, path: PathBuf, held: Held) {
        let alike = Arc::make_mut(&mut self.0).entry(folded(&path)).or_default();
        alike.retain(|(own, _)| *own != path);
        alike.push((path, held));
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&Path, &Held)> + Clone {
        self.0.values().flatten().map(|(path, held)| (&**path, held))
    }

    /// Takes the files of a newer archive. Those that it lacks count as added from now on.
    pub(super) fn replace_with(&mut self, newer: &Self) {
        Arc::make_mut(&mut self.0).values_mut().flatten().for_each(|(_, held)| held.is_added = true);
        newer.iter().for_each(|(path, held)| self.insert(path.into(), held.clone()));
    }
}
