//! Loads the world again, off the main thread, when one of its files is saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use notify::{Event, RecursiveMode, Watcher};
use sward::files::WorldFile;

use crate::failure::Result;
use crate::{output, worlds};

/// An editor saves in several steps; loading waits until they have paused for this long.
const QUIET: Duration = Duration::from_millis(120);

/// Starts watching the world at `path`, which was loaded as `loaded`. Each later load's outcome arrives on the channel.
pub(super) fn watch(path: &Path, loaded: &WorldFile) -> Receiver<Result<WorldFile>> {
    let path = path.to_owned();
    let sources = loaded.sources.clone();
    let (sender, outcomes) = channel();
    std::thread::spawn(move || {
        if let Err(error) = reload_on_changes(&path, sources, &sender) {
            output::warn(format_args!("cannot watch {} ({error}), so it will not be reloaded", path.display()));
        }
    });
    outcomes
}

/// Runs until nobody takes the outcomes. `sources` are the files that the world refers to.
fn reload_on_changes(
    path: &Path,
    mut sources: Vec<PathBuf>,
    outcomes: &Sender<Result<WorldFile>>,
) -> notify::Result<()> {
    let (sender, events) = channel();
    let mut watcher = notify::recommended_watcher(sender)?;
    let world_file = worlds::file_at(path);
    let mut last_load_failed = false;
    loop {
        // Watch the files' folders, since many editors save by putting a new file in the old one's place.
        let files: BTreeSet<_> =
            sources.iter().chain([&world_file]).filter_map(|file| file.canonicalize().ok()).collect();
        let folders: BTreeSet<_> = files.iter().filter_map(|file| file.parent()).collect();
        for folder in folders {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }

        let calls_for_reload = |event: &Event| {
            let changes_a_file = !event.kind.is_access() && event.paths.iter().any(|path| files.contains(path));
            // After a failure, any new file may be the one that was missing.
            changes_a_file || (last_load_failed && event.kind.is_create())
        };
        if !wait_for_save(&events, calls_for_reload) {
            return Ok(());
        }

        let outcome = worlds::open(Some(path));
        last_load_failed = outcome.is_err();
        if let Ok(file) = &outcome {
            sources.clone_from(&file.sources);
        }
        if outcomes.send(outcome).is_err() {
            return Ok(());
        }
    }
}

/// Waits for an event that calls for a reload, and then for the rest of that save. `false` if the watcher has ended.
fn wait_for_save(events: &Receiver<notify::Result<Event>>, calls_for_reload: impl Fn(&Event) -> bool) -> bool {
    if !events.iter().flatten().any(|event| calls_for_reload(&event)) {
        return false;
    }
    while let Ok(Ok(event)) = events.recv_timeout(QUIET) {
        let is_part_of_save = calls_for_reload(&event) || event.kind.is_access();
        if !is_part_of_save {
            break;
        }
    }
    true
}
