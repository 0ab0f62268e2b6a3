//! Loads the world again, off the main thread, when one of its files is saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use notify::Watcher;
use sward::files::WorldFile;

use crate::failure::Result;
use crate::output;
use crate::worlds;

/// An editor saves in several steps; loading waits until they have paused for this long.
const QUIET: Duration = Duration::from_millis(120);

/// Each load's outcome arrives on the channel.
pub(super) fn watch(path: &Path, first: &WorldFile) -> Receiver<Result<WorldFile>> {
    let (path, sources, (results, received)) = (path.to_owned(), first.sources.clone(), channel());
    std::thread::spawn(move || {
        if let Err(error) = follow(&path, sources, |result| results.send(result).is_ok()) {
            output::say(format_args!("warning: cannot watch {} ({error}), so it will not be reloaded", path.display()));
        }
    });
    received
}

fn follow(path: &Path, mut sources: Vec<PathBuf>, deliver: impl Fn(Result<WorldFile>) -> bool) -> notify::Result<()> {
    let (sender, changes) = channel();
    let mut watcher = notify::recommended_watcher(sender)?;
    let (world, mut broken) = (if path.is_dir() { path.join("world.toml") } else { path.into() }, false);
    loop {
        let files: BTreeSet<_> = sources.iter().chain([&world]).filter_map(|file| file.canonicalize().ok()).collect();
        // Folders, since many editors save by putting a new file in the old one's place.
        for folder in files.iter().filter_map(|file| file.parent()).collect::<BTreeSet<_>>() {
            watcher.watch(folder, notify::RecursiveMode::NonRecursive)?;
        }
        // After a failure any new file may be the one that was missing.
        let matters = |change: &notify::Event| {
            !change.kind.is_access()
                && (change.paths.iter().any(|path| files.contains(path)) || (broken && change.kind.is_create()))
        };
        if !changes.iter().flatten().any(|change| matters(&change)) {
            return Ok(());
        }
        while changes
            .recv_timeout(QUIET)
            .is_ok_and(|change| change.is_ok_and(|change| matters(&change) || change.kind.is_access()))
        {}
        let result = worlds::open(Some(path));
        broken = result.is_err();
        sources = result.as_ref().map_or(sources, |file| file.sources.clone());
        if !deliver(result) {
            return Ok(());
        }
    }
}
