//! Saves a world so that a crash at any moment leaves the old one or the new one, whole.
//!
//! New images are written first, under names that no file has. The world file is then replaced in one step, and only
//! after that are the tiles removed that nothing names any more. No other file is ever overwritten.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::channel;

use sward::files::{files_named_by, replace_file};

use super::archive;
use super::paint_tiles::is_own_tile;
use super::project::Project;
use crate::failure::{Failure, Result};

/// How a save has ended, if not with an error.
#[derive(Debug, PartialEq)]
pub enum Saved {
    Done,
    /// Nothing was written, since the file is not as it was when it was last read or written.
    ChangedOnDisk,
}

impl Project {
    /// Saves, unless that would overwrite what something else has written.
    pub fn save(&mut self) -> Result<Saved> {
        if self.has_changed_on_disk() {
            return Ok(Saved::ChangedOnDisk);
        }
        self.overwrite().map(|()| Saved::Done)
    }

    /// Saves, whatever the file holds.
    pub fn overwrite(&mut self) -> Result<()> {
        self.save_with(&mut |path, bytes| {
            std::fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
            replace_file(path, bytes)
        })
    }

    /// Saves with `write`, which has to replace a file in one step.
    pub fn save_with(&mut self, write: &mut dyn FnMut(&Path, &[u8]) -> io::Result<()>) -> Result<()> {
        let mut write = |path: &Path, bytes: &[u8]| write(path, bytes).map_err(|error| Failure::writing(path, error));
        if self.target.metadata().is_ok_and(|file| file.permissions().readonly()) {
            return Err(Failure::Input(format!("{} is read-only; make it writable", self.target.display())));
        }
        let text = self.draft.text().to_owned();
        let mut used = self.held_files_of(&text)?;
        let mut bytes = if self.has_windows_line_ends { text.replace('\n', "\r\n") } else { text.clone() }.into_bytes();

        let held = self.store.held.iter();
        if self.store.is_on_disk {
            for (path, held) in held.filter(|(path, _)| used.contains(*path) && self.store.read_disk(path).is_err()) {
                write(path, &held.bytes)?;
            }
        } else {
            let other_worlds = held.clone().filter(|(path, _)| archive::has_extension(path, "toml"));
            used.extend(other_worlds.flat_map(|(path, held)| files_named_by(path, &held.bytes)));
            let kept =
                held.filter(|(path, held)| used.contains(*path) || !(held.is_added || is_own_tile(path, &held.bytes)));
            let files = kept.map(|(path, held)| (&**path, &*held.bytes));
            bytes = archive::pack(&self.target, [(&*self.store.world, &*bytes)].into_iter().chain(files))?;
        }
        write(&self.target, &bytes)?;

        self.target_bytes = Some(bytes);
        self.saves += 1;
        self.draft.end_step();
        let earlier = std::mem::replace(&mut self.saved_text, text);
        if self.store.is_on_disk {
            self.remove_old_tiles(&earlier);
        }
        Ok(())
    }

    /// The files in memory that a text needs. It fails if the text does not load, so that no such world is saved.
    fn held_files_of(&mut self, text: &str) -> Result<BTreeSet<PathBuf>> {
        let (sender, read) = channel();
        let loaded = self.store.load_noting(text, move |path| _ = sender.send(path.to_owned()));
        let file =
            loaded.map_err(|error| Failure::Input(format!("not saved, since the world has an error: {error}")))?;
        self.set_sources(file.sources);
        Ok(read.try_iter().filter_map(|path| Some(self.store.find(&path)?.0.clone())).collect())
    }

    /// Removes the tiles that an earlier text named, if they are as the editor wrote them and no world beside this one
    /// names them. They stay in memory, for undoing.
    fn remove_old_tiles(&self, earlier: &str) {
        let folder = self.store.folder();
        let Ok(entries) = std::fs::read_dir(Path::new(".").join(folder)) else { return };
        let beside = entries.flatten().map(|entry| folder.join(entry.file_name()));
        let worlds = beside.filter(|path| archive::has_extension(path, "toml")).chain([self.target.clone()]);
        let named_by = |world: PathBuf| files_named_by(&world, &std::fs::read(&world).unwrap_or_default());
        let still_named: BTreeSet<_> = worlds.flat_map(named_by).collect();

        for path in files_named_by(&self.target, earlier.as_bytes()) {
            if !still_named.contains(&path) && std::fs::read(&path).is_ok_and(|bytes| is_own_tile(&path, &bytes)) {
                // One that cannot be removed does no harm.
                _ = std::fs::remove_file(&path);
            }
        }
    }
}
