//! Notices when something else saves one of the world's files.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use sward::edit::Project;

use super::folders::{Folders, folder_of};
use crate::failure::{Failure, Result};

/// An editor saves in several steps; loading waits until they have paused for this long.
const QUIET: Duration = Duration::from_millis(120);
/// The time between two looks for replaced folders.
const LOOK_INTERVAL: Duration = Duration::from_millis(400);

pub struct Watch {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    folders: Folders,
    last_look: Instant,
    /// The project's files when they were last looked up, and the full path of each whose folder is there.
    known: Vec<PathBuf>,
    full_paths: HashMap<PathBuf, PathBuf>,
    /// The files with news that is yet to be acted on, and when the last came.
    changed: BTreeSet<PathBuf>,
    last_change: Option<Instant>,
}

impl Watch {
    pub fn new() -> notify::Result<Self> {
        let (sender, events) = channel();
        Ok(Self {
            watcher: notify::recommended_watcher(sender)?,
            events,
            folders: Folders::new(),
            last_look: Instant::now(),
            known: Vec::new(),
            full_paths: HashMap::new(),
            changed: BTreeSet::new(),
            last_change: None,
        })
    }

    /// Has the project take in what has changed. It is an error if that would cost unsaved work, which then stays.
    pub fn update(&mut self, project: &mut Project) -> Result<()> {
        self.look_at_folders(project)?;
        self.follow(project)?;
        self.take_events(project);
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

    fn note_changes(&mut self, paths: Vec<PathBuf>) {
        if !paths.is_empty() {
            self.changed.extend(paths);
            self.last_change = Some(Instant::now());
        }
    }

    fn take_events(&mut self, project: &Project) {
        let events: Vec<_> = self.events.try_iter().flatten().filter(|event| !event.kind.is_access()).collect();
        if events.is_empty() {
            return;
        }
        let touched: BTreeSet<_> = events.iter().flat_map(|event| &event.paths).collect();
        let own = self.full_paths.iter().filter(|(_, full)| touched.contains(full)).map(|(path, _)| path);
        // After a failure, any new file may be the one that was missing.
        let created = events.iter().filter(|event| project.error().is_some() && event.kind.is_create());
        self.note_changes(own.chain(created.flat_map(|event| &event.paths)).cloned().collect());
    }

    /// Every file in a folder that has been replaced counts as changed.
    fn look_at_folders(&mut self, project: &Project) -> Result<()> {
        if self.last_look.elapsed() < LOOK_INTERVAL {
            return Ok(());
        }
        self.last_look = Instant::now();
        let news = self.folders.look();
        if !news.replaced.is_empty() {
            let is_new = |file: &&Path| news.replaced.iter().any(|folder| folder == folder_of(file));
            self.note_changes(project.files().filter(is_new).map(PathBuf::from).collect());
            self.full_paths.clear();
            self.look_again();
        }
        let world = project.path();
        match news.gone.iter().any(|folder| folder == folder_of(world)) {
            true => Err(Failure::Run(format!(
                "the folder of {} is gone; it is read again once it is back",
                world.display()
            ))),
            false => Ok(()),
        }
    }

    /// Watches the files' folders, since many editors save by putting a new file in the old one's place.
    fn follow(&mut self, project: &Project) -> Result<()> {
        if project.files().eq(&self.known) {
            return Ok(());
        }
        self.known = project.files().map(PathBuf::from).collect();
        self.folders.follow(&self.known);
        let mut earlier = std::mem::take(&mut self.full_paths);
        let with_full_path =
            |path: &PathBuf| Some((path.clone(), earlier.remove(path).or_else(|| full_path_of(path))?));
        self.full_paths = self.known.iter().filter_map(with_full_path).collect();

        let folders: BTreeSet<_> = self.full_paths.values().filter_map(|full| full.parent()).collect();
        for folder in folders.into_iter().filter(|folder| folder.is_dir()) {
            self.watcher.watch(folder, RecursiveMode::NonRecursive).map_err(|error| {
                Failure::Run(format!("cannot watch {} ({error}), so it will not be reloaded", folder.display()))
            })?;
        }
        Ok(())
    }
}

/// The path that events give for a file, which may be yet to come.
fn full_path_of(file: &Path) -> Option<PathBuf> {
    file.canonicalize().ok().or_else(|| Some(folder_of(file).canonicalize().ok()?.join(file.file_name()?)))
}
