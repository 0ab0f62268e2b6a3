//! A world's text, its files and its place on disk, and keeping the grass in step with them.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use sward::files::{Remark, WorldFile, text_of};
use sward::{Area, Grass, World};

use super::archive::{self, Files};
use super::changes::Change;
use super::document::Document;
use super::draft::Draft;
use super::paint_tiles::{is_in_paint_folder, is_own_tile};
use super::store::{Held, Store};
use crate::failure::{Failure, Result};
use crate::{IS_WEB, worlds};

/// The folder that the built-in meadow is saved in.
const MEADOW_FOLDER: &str = "meadow";
const RELOAD_LABEL: &str = "the change on disk";

/// What came of loading a new text.
pub enum Reload {
    /// The grass has the new world.
    Shown {
        has_new_ground: bool,
        /// Whether a file on disk was the cause.
        is_from_disk: bool,
        /// The warnings that the last world did not have.
        new_warnings: Vec<String>,
    },
    /// The last good world stays, and [`Project::error`] says why.
    Refused,
}

/// A load that is under way.
enum Loading {
    Thread(JoinHandle<sward::Result<WorldFile>>),
    Done(Box<sward::Result<WorldFile>>),
}

pub struct Project {
    pub draft: Draft,
    /// Why the text does not load.
    pub error: Option<String>,
    /// Of the world that is shown.
    pub warnings: Vec<Remark>,
    /// The files that the world is made of.
    pub(super) sources: Vec<PathBuf>,
    pub(super) store: Store,
    /// The file that a save replaces: the world file, or the archive that holds it.
    pub(super) target: PathBuf,
    /// What that held when it was last read or written; `None` if it has not been.
    pub(super) target_bytes: Option<Vec<u8>>,
    pub(super) saved_text: String,
    /// How often it has been saved.
    pub(super) saves: u32,
    pub(super) has_windows_line_ends: bool,
    /// The text that the grass grows, and the last one that a load was begun for.
    shown_text: String,
    tried_text: Option<String>,
    loading: Option<Loading>,
    /// The least that has to be made again at the next load, since files have changed on disk.
    change_on_disk: Option<Change>,
}

impl Project {
    /// Opens a world file, a folder or an archive, or else the built-in meadow.
    pub fn open(path: Option<&Path>) -> Result<(Self, WorldFile)> {
        let world = path.map_or_else(|| Path::new(MEADOW_FOLDER).join(worlds::WORLD_FILE), worlds::file_at);
        let bytes = path.map(|_| archive::read(&world)).transpose()?;
        let (mut project, file) = match &bytes {
            Some(bytes) if archive::is_archive(&world) => Self::of_files(&world, archive::unpack(&world, bytes)?)?,
            _ => {
                let store = Store { world: world.clone(), is_on_disk: true, held: Default::default() };
                Self::new(world, store, bytes.as_deref().unwrap_or(worlds::MEADOW))?
            }
        };
        project.target_bytes = bytes;
        Ok((project, file))
    }

    /// Opens a world from files in memory, or from one archive there. It is saved as an archive called `target`.
    pub fn of_files(target: &Path, files: Files) -> Result<(Self, WorldFile)> {
        let files = match &files[..] {
            [(name, bytes)] if archive::is_archive(name) => archive::unpack(name, bytes)?,
            _ => files,
        };
        let (store, bytes) = archive::store_of(target, files)?;
        Self::new(target.into(), store, &bytes)
    }

    fn new(target: PathBuf, store: Store, bytes: &[u8]) -> Result<(Self, WorldFile)> {
        let text = text_of(&store.world, bytes)?;
        let file = store.load(&text)?;
        let mut project = Self {
            draft: Draft::new(text.clone()),
            error: None,
            warnings: file.warnings.clone(),
            sources: Vec::new(),
            store,
            target,
            target_bytes: None,
            saved_text: text.clone(),
            saves: 0,
            has_windows_line_ends: bytes.contains(&b'\r'),
            tried_text: Some(text.clone()),
            shown_text: text,
            loading: None,
            change_on_disk: None,
        };
        project.set_sources(file.sources.clone());
        Ok((project, file))
    }

    /// Keeps the paint among them in memory too. A save, here or elsewhere, may remove tiles that an undo needs.
    pub(super) fn set_sources(&mut self, sources: Vec<PathBuf>) {
        for path in sources.iter().filter(|path| is_in_paint_folder(path)) {
            if !self.store.held.contains_key(path)
                && let Ok(bytes) = self.store.read_disk(path)
                && is_own_tile(path, &bytes)
            {
                self.store.held.insert(path.clone(), Held { bytes: bytes.into(), is_added: true });
            }
        }
        self.sources = sources;
    }

    /// The file that a save replaces.
    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.draft.text() != self.saved_text
    }

    /// Fails unless the grass grows what the text says, so that an index into either is one into the other.
    pub fn require_shown(&self) -> Result<()> {
        if self.loading.is_none() && self.shown_text == self.draft.text() {
            return Ok(());
        }
        Err(Failure::Input("the world has an error; mend that or undo it first".into()))
    }

    /// Makes one change to the grass and to the text, and so spares loading that. It has to [be shown](Self::require_shown).
    pub fn edit_both(
        &mut self,
        label: &str,
        grass: &mut Grass,
        change_world: impl FnOnce(&mut World),
        change_text: impl FnOnce(&mut Document),
    ) -> Result<()> {
        self.require_shown()?;
        grass.edit(Area::NOWHERE, change_world)?;
        self.draft.edit(label, change_text);
        self.shown_text = self.draft.text().into();
        self.tried_text = self.tried_text.as_ref().map(|_| self.shown_text.clone());
        Ok(())
    }

    /// Starts loading the text if it is new, and gives the grass a world that has loaded. Call it once a frame.
    pub fn follow(&mut self, grass: &mut Grass) -> Option<Reload> {
        self.start_loading();
        let is_running = matches!(&self.loading, Some(Loading::Thread(thread)) if !thread.is_finished());
        if is_running { None } else { self.finish_loading(grass) }
    }

    /// As [`Self::follow`], but it waits. Call it until it gives `None`.
    pub fn catch_up(&mut self, grass: &mut Grass) -> Option<Reload> {
        loop {
            self.start_loading();
            self.loading.as_ref()?;
            if let Some(reload) = self.finish_loading(grass) {
                return Some(reload);
            }
        }
    }

    fn start_loading(&mut self) {
        if self.loading.is_some() || self.tried_text.as_deref() == Some(self.draft.text()) {
            return;
        }
        let store = self.store.clone();
        let text = self.tried_text.insert(self.draft.text().into()).clone();
        let load = move || store.load(&text);
        let thread = (!IS_WEB).then(|| std::thread::Builder::new().name("sward loader".into()).spawn(load.clone()));
        self.loading = Some(match thread {
            Some(Ok(thread)) => Loading::Thread(thread),
            _ => Loading::Done(load().into()),
        });
    }

    fn finish_loading(&mut self, grass: &mut Grass) -> Option<Reload> {
        let loaded = match self.loading.take()? {
            Loading::Thread(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Loading::Done(loaded) => *loaded,
        };
        // Files have changed since it began, so another load follows.
        let text = self.tried_text.clone()?;
        let reload = loaded.and_then(|file| self.show(text, file, grass));
        self.error = reload.as_ref().err().map(ToString::to_string);
        Some(reload.unwrap_or(Reload::Refused))
    }

    fn show(&mut self, text: String, file: WorldFile, grass: &mut Grass) -> sward::Result<Reload> {
        let change = Change::between(&self.shown_text, &text).max(self.change_on_disk.unwrap_or(Change::Settings));
        let area = if change == Change::Settings { Area::NOWHERE } else { Area::EVERYWHERE };
        grass.edit(area, |world| *world = file.world)?;

        let is_new = |warning: &&Remark| self.warnings.iter().all(|old| old.message != warning.message);
        let new_warnings = file.warnings.iter().filter(is_new).map(ToString::to_string).collect();
        self.warnings = file.warnings;
        self.set_sources(file.sources);
        self.shown_text = text;
        let is_from_disk = self.change_on_disk.take().is_some();
        Ok(Reload::Shown { has_new_ground: change == Change::Ground, is_from_disk, new_warnings })
    }

    /// Loads the world again, since one of the files that it names has changed.
    pub(super) fn reload_sources(&mut self) {
        self.change_on_disk = Some(Change::Ground);
        self.tried_text = None;
    }

    /// Takes the text of the file on disk, as a step that can be undone.
    pub fn take_from_disk(&mut self) -> Result<()> {
        let bytes = archive::read(&self.target)?;
        let text = if self.store.is_on_disk {
            text_of(&self.target, &bytes)?
        } else {
            let (mut store, world) = archive::store_of(&self.target, archive::unpack(&self.target, &bytes)?)?;
            std::mem::swap(&mut self.store, &mut store);
            for (path, held) in store.held {
                self.store.held.entry(path).or_insert(Held { is_added: true, ..held });
            }
            self.reload_sources();
            text_of(&self.target, &world)?
        };
        self.draft.replace(RELOAD_LABEL, text.clone());
        self.draft.end_step();
        self.saved_text = text;
        self.target_bytes = Some(bytes);
        self.change_on_disk.get_or_insert(Change::Settings);
        self.tried_text = None;
        Ok(())
    }

    /// Whether the file that a save would replace is other than it was when it was last read or written.
    pub(super) fn has_changed_on_disk(&self) -> bool {
        archive::read(&self.target).is_ok_and(|bytes| Some(&bytes) != self.target_bytes.as_ref())
    }
}
