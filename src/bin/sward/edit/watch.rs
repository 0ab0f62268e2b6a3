//! Notices when something else saves one of the world's files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::project::Project;
use crate::failure::{Failure, Result};

/// An editor saves in several steps; loading waits until they have paused for this long.
const QUIET: Duration = Duration::from_millis(120);

pub struct Watch {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    /// The project's files when they were last looked up, and each one's full path with the one that it has there.
    known: Vec<PathBuf>,
    files: Vec<(PathBuf, PathBuf)>,
    /// The saves by then, each of which may have written some of them.
    known_saves: u32,
    /// The files that something else has changed, so that changing one back to the editor's bytes counts too.
    retouched: BTreeSet<PathBuf>,
    /// The files with news that is yet to be acted on, and when the last came.
    changed: BTreeSet<PathBuf>,
    last_change: Option<Instant>,
}

impl Watch {
    pub fn new() -> notify::Result<Self> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(sender)?;
        Ok(Self {
            watcher,
            events,
            known: Vec::new(),
            known_saves: 0,
            retouched: BTreeSet::new(),
            files: Vec::new(),
            changed: BTreeSet::new(),
            last_change: None,
        })
    }

    /// Has the project take in what has changed. It is an error if that would cost unsaved work, which then stays.
    pub fn update(&mut self, project: &mut Project) -> Result<()> {
        self.follow(project)?;
        for event in self.events.try_iter().flatten().filter(|event| !event.kind.is_access()) {
            let own = self.files.iter().filter(|(full, _)| event.paths.contains(full)).map(|(_, path)| path.clone());
            // After a failure, any new file may be the one that was missing.
            let missing = event.paths.iter().filter(|_| project.error.is_some() && event.kind.is_create()).cloned();
            for path in own.chain(missing) {
                self.changed.insert(path);
                self.last_change = Some(Instant::now());
            }
        }
        if self.last_change.take_if(|last| last.elapsed() > QUIET).is_none() {
            return Ok(());
        }

        let changed = std::mem::take(&mut self.changed);
        let others = changed.iter().filter(|path| **path != project.target && !is_as_saved(project, path));
        self.retouched.extend(others.cloned());
        if !self.retouched.is_disjoint(&changed) {
            project.reload_sources();
        }
        if !changed.contains(&project.target) || !project.has_changed_on_disk() {
            Ok(())
        } else if project.has_unsaved_work() {
            let file = project.target.display();
            Err(Failure::Input(format!("{file} has changed on disk; your edits are kept, and Save will ask")))
        } else {
            project.take_from_disk()
        }
    }

    /// Watches the files' folders, since many editors save by putting a new file in the old one's place.
    fn follow(&mut self, project: &Project) -> Result<()> {
        let files = project.sources.iter().chain(project.target_bytes.as_ref().map(|_| &project.target));
        if files.clone().eq(&self.known) && self.known_saves == project.saves {
            return Ok(());
        }
        self.known_saves = project.saves;
        self.known = files.cloned().collect();
        self.files = self.known.iter().filter_map(|path| Some((path.canonicalize().ok()?, path.clone()))).collect();
        let folders: BTreeSet<_> = self.files.iter().filter_map(|(full, _)| full.parent()).collect();
        for folder in folders {
            self.watcher.watch(folder, RecursiveMode::NonRecursive).map_err(|error| {
                Failure::Run(format!("cannot watch {} ({error}), so it will not be reloaded", folder.display()))
            })?;
        }
        Ok(())
    }
}

/// Whether a file is one that the editor has written or removed itself.
fn is_as_saved(project: &Project, path: &Path) -> bool {
    let held = project.store.find(path);
    held.is_some_and(|(_, held)| project.store.read(path).is_ok_and(|bytes| *bytes == *held.bytes))
}
