//! Notices when a folder is replaced. The system goes on watching the old one, and says nothing of the new.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use same_file::Handle;

/// Folders by their paths, each with what was there at the last look. Holding that keeps its number from being reused.
pub(super) struct Folders {
    known: BTreeMap<PathBuf, Option<Handle>>,
    /// The path that relative ones start from. The process itself stays in the old folder when that is replaced.
    working: Option<PathBuf>,
}

/// What has become of the folders since the last look.
#[derive(Default)]
pub(super) struct News {
    pub(super) gone: Vec<PathBuf>,
    pub(super) replaced: Vec<PathBuf>,
}

/// The folder that a file is in, as a path that can be opened.
pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Folders {
    pub(super) fn new() -> Self {
        Self { known: BTreeMap::new(), working: std::env::current_dir().ok() }
    }

    /// From now on, it looks at the folders of these files.
    pub(super) fn follow(&mut self, files: &[PathBuf]) {
        let mut earlier = std::mem::take(&mut self.known);
        for folder in files.iter().map(|file| folder_of(file)) {
            if !self.known.contains_key(folder) {
                let handle = earlier.remove(folder).unwrap_or_else(|| self.handle_of(folder));
                self.known.insert(folder.into(), handle);
            }
        }
    }

    pub(super) fn look(&mut self) -> News {
        if let Some(working) = &self.working
            && Handle::from_path(working).is_ok_and(|now| Handle::from_path(".").ok() != Some(now))
        {
            // If it cannot be entered, loading will say so.
            _ = std::env::set_current_dir(working);
        }
        let mut news = News::default();
        for (folder, earlier) in std::mem::take(&mut self.known) {
            let now = self.handle_of(&folder);
            if now != earlier {
                if now.is_some() { &mut news.replaced } else { &mut news.gone }.push(folder.clone());
            }
            self.known.insert(folder, now);
        }
        news
    }

    fn handle_of(&self, folder: &Path) -> Option<Handle> {
        Handle::from_path(self.working.as_deref().unwrap_or(Path::new("")).join(folder)).ok()
    }
}
