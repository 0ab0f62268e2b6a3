//! Notices when something else saves one of the world's files.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use sward::edit::Project;

use crate::failure::{Failure, Result};

/// An editor saves in several steps; loading waits until they have paused for this long.
const QUIET: Duration = Duration::from_millis(120);

pub struct Watch {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    /// The project's files when they were last looked up, and each one's full path with the one that it has there.
    known: Vec<PathBuf>,
    files: Vec<(PathBuf, PathBuf)>,
    /// The files with news that is yet to be acted on, and when the last came.
    changed: BTreeSet<PathBuf>,
    last_change: Option<Instant>,
}

impl Watch {
    pub fn new() -> notify::Result<Self> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(sender)?;
        Ok(Self { watcher, events, known: Vec::new(), files: Vec::new(), changed: BTreeSet::new(), last_change: None })
    }

    /// Has the project take in what has changed. It is an error if that would cost unsaved work, which then stays.
    pub fn update(&mut self, project: &mut Project) -> Result<()> {
        self.follow(project)?;
        for event in self.events.try_iter().flatten().filter(|event| !event.kind.is_access()) {
            let own = self.files.iter().filter(|(full, _)| event.paths.contains(full)).map(|(_, path)| path.clone());
            // After a failure, any new file may be the one that was missing.
            let missing = event.paths.iter().filter(|_| project.error().is_some() && event.kind.is_create()).cloned();
            for path in own.chain(missing) {
                self.changed.insert(path);
                self.last_change = Some(Instant::now());
            }
        }
        if self.last_change.take_if(|last| last.elapsed() > QUIET).is_none() {
            return Ok(());
        }

        let changed = Vec::from_iter(std::mem::take(&mut self.changed));
        Ok(project.files_changed(&changed)?)
    }

    /// Has the project's files looked up again. A save needs that, since it writes files that were only in memory.
    pub fn look_again(&mut self) {
        self.known.clear();
    }

    /// Watches the files' folders, since many editors save by putting a new file in the old one's place.
    fn follow(&mut self, project: &Project) -> Result<()> {
        if project.files().eq(&self.known) {
            return Ok(());
        }
        self.known = project.files().map(PathBuf::from).collect();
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
