//! A world that is being edited: its text, its files and its place on disk.

use std::io;
use std::path::{Path, PathBuf};

use super::archive::{self, WORLD_FILE};
use super::brush::Brush;
use super::changes::Change;
use super::document::Document;
use super::draft::Draft;
use super::loader::{Loader, Reload};
use super::paint_tiles::NewTiles;
use super::saving::{Destination, Saved};
use super::store::{self, Store};
use super::stroke::{Stroke, StrokeOutcome};
use crate::base::{Area, Error, ErrorKind, Result, require};
use crate::field::World;
use crate::files::{Fingerprint, Remark, WorldFile, replace_file, text_of};
use crate::grass::Grass;

const RELOAD_LABEL: &str = "the change on disk";

/// A world that is being edited.
///
/// Opening one also gives its [`WorldFile`]. Make a [`Grass`] of that world, and pass the same one to every method that
/// asks for it. Strokes, drawings, plants and fields change the grass at once. Any other edit, and undo and redo, change only the
/// text, and reach the grass through [`Self::poll`] or [`Self::wait`].
pub struct Project {
    draft: Draft,
    store: Store,
    loader: Loader,
    destination: Destination,
}

impl std::fmt::Debug for Project {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Project").field("path", &self.path()).finish_non_exhaustive()
    }
}

/// The file that a path stands for.
fn file_at(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(WORLD_FILE) } else { path.into() }
}

/// The files of the world file or the archive at `path`, its world file's bytes, and what tells that file from others.
fn read_store(path: &Path) -> Result<(Store, Vec<u8>, Fingerprint)> {
    if archive::is_archive(path) {
        let (files, fingerprint) = archive::read(path)?;
        return archive::store_of(path, files).map(|(store, bytes)| (store, bytes, fingerprint));
    }
    let bytes = store::read_named(path)?;
    let fingerprint = Fingerprint::of(&bytes);
    Ok((Store::on_disk(path), bytes, fingerprint))
}

/// # Opening
impl Project {
    /// Opens a world file, a folder that has a `world.toml`, or a ZIP of such a folder.
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, WorldFile)> {
        let path = file_at(path.as_ref());
        let (store, bytes, fingerprint) = read_store(&path)?;
        let (mut project, file) = Self::of_store(&path, store, &bytes)?;
        project.destination.set_known_bytes(fingerprint);
        Ok((project, file))
    }

    /// Opens a world file whose files `read` gives, as [`load_world_with`](crate::files::load_world_with) does, so that
    /// a game can change the keys of a world in its pack. It is called on any thread.
    pub fn open_with(
        path: impl AsRef<Path>,
        read: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'static,
    ) -> Result<(Self, WorldFile)> {
        let path = path.as_ref();
        let bytes = read(path).map_err(|error| store::cannot_read(path, &error))?;
        if archive::is_archive(path) {
            return Self::of_files(path, vec![(path.into(), bytes)]);
        }
        Self::of_store(path, Store::read_by(path, std::sync::Arc::new(read)), &bytes)
    }

    /// Loads what [`Self::open`] would, as [`check_world`](crate::files::check_world) does: with a look at every tile.
    pub fn check(path: impl AsRef<Path>) -> Result<WorldFile> {
        let (store, bytes, _) = read_store(&file_at(path.as_ref()))?;
        Ok(store.load(&text_of(&store.world, &bytes)?, true)?.0)
    }

    /// Starts from the text of a world file that is not on disk yet. It is saved at `path`, and names files from there.
    pub fn new(path: impl AsRef<Path>, text: impl AsRef<[u8]>) -> Result<(Self, WorldFile)> {
        Self::of_store(path.as_ref(), Store::on_disk(path.as_ref()), text.as_ref())
    }

    /// Opens a world from files in memory, each with its path, or from one ZIP there. It is saved as a ZIP at `path`.
    pub fn of_files(path: impl AsRef<Path>, files: Vec<(PathBuf, Vec<u8>)>) -> Result<(Self, WorldFile)> {
        let files = match &files[..] {
            [(name, bytes)] if archive::is_archive(name) => archive::unpack(name, bytes)?,
            _ => files,
        };
        let (store, bytes) = archive::store_of(path.as_ref(), files)?;
        Self::of_store(path.as_ref(), store, &bytes)
    }

    fn of_store(path: &Path, mut store: Store, bytes: &[u8]) -> Result<(Self, WorldFile)> {
        let text = text_of(&store.world, bytes)?;
        store.hold_paint_of(&text);
        let (file, decoded) = store.load(&text, false)?;
        store.set_loaded(file.sources.clone(), decoded);
        let loader = Loader::new(&text, &file);
        let destination = Destination::new(path, &text, bytes.contains(&b'\r'));
        Ok((Self { draft: Draft::new(text), store, loader, destination }, file))
    }
}

/// # The text and its history
impl Project {
    /// The world file as it is now.
    pub fn text(&self) -> &str {
        self.draft.text()
    }

    /// The same as tables and keys; `None` while the text is not TOML.
    pub fn document(&self) -> Option<&Document> {
        self.draft.document()
    }

    /// Changes the document, if there is one.
    ///
    /// `label` names the step for undo. Changes with one label are one step, as those of a drag should be, until
    /// [`Self::end_step`].
    pub fn edit(&mut self, label: &str, change: impl FnOnce(&mut Document)) {
        self.draft.edit(label, change);
    }

    /// As [`Self::edit`], with a whole new text. Any earlier text still finds its paint, so a tool that has an undo of
    /// its own can keep texts there.
    pub fn set_text(&mut self, label: &str, text: impl Into<String>) {
        let text = text.into();
        // A text that cannot be mended is kept as it is, and the next load says what is wrong with it.
        self.draft.replace(label, text_of(self.path(), text.as_bytes()).unwrap_or(text));
    }

    /// Makes the next change a step of its own.
    pub fn end_step(&mut self) {
        self.draft.end_step();
    }

    /// Goes back one step, and returns its label; `None` if there is none. The last 1,000 steps are kept.
    pub fn undo(&mut self) -> Option<String> {
        self.draft.undo()
    }

    /// Takes the last step that was undone again, and returns its label.
    pub fn redo(&mut self) -> Option<String> {
        self.draft.redo()
    }

    /// The label of the step that [`Self::undo`] would take back.
    pub fn next_undo(&self) -> Option<&str> {
        self.draft.next_undo()
    }

    /// The label of the step that [`Self::redo`] would take.
    pub fn next_redo(&self) -> Option<&str> {
        self.draft.next_redo()
    }
}

/// # Keeping the grass in step
impl Project {
    /// Starts loading the text if it is new, and gives the grass a world that has finished loading. Call it once a
    /// frame, except during a stroke. It returns `None` until a load ends.
    ///
    /// The load runs on a thread, which decodes only the files that have changed and bakes any new impostors. On
    /// WebAssembly it runs within this call.
    pub fn poll(&mut self, grass: &mut Grass) -> Option<Reload> {
        self.poll_with(grass, |_| {})
    }

    /// As [`Self::poll`], but it waits until the grass has the text, or that has been refused.
    pub fn wait(&mut self, grass: &mut Grass) -> Option<Reload> {
        self.wait_with(grass, |_| {})
    }

    /// As [`Self::poll`], for a tool that lays things of its own over the world, such as its scene's terrain. `amend` adds
    /// them to a world that has loaded, so that the grass is never without them and does not regrow for them.
    pub fn poll_with(&mut self, grass: &mut Grass, mut amend: impl FnMut(&mut World)) -> Option<Reload> {
        self.loader.poll(self.draft.text(), &mut self.store, grass, &mut amend)
    }

    /// The same for [`Self::wait`].
    pub fn wait_with(&mut self, grass: &mut Grass, mut amend: impl FnMut(&mut World)) -> Option<Reload> {
        self.loader.wait(self.draft.text(), &mut self.store, grass, &mut amend)
    }

    /// Has the next poll load the text even if the grass has it. After a drag, a tool that keeps what `amend` was last
    /// given calls this to be given the new world.
    pub fn load_again(&mut self) {
        self.loader.load_again();
    }

    /// Why the text was refused at the last load. The grass then keeps the last good world.
    pub fn error(&self) -> Option<&Error> {
        self.loader.error.as_ref()
    }

    /// The warnings of the world that the grass has.
    pub fn warnings(&self) -> &[Remark] {
        &self.loader.warnings
    }

    /// What each of that world's files was read as, with the other ways to read it.
    pub fn notes(&self) -> &[Remark] {
        &self.loader.notes
    }

    /// As [`Self::edit`], if the world still loads after the change. If not, nothing changes, and the error says why.
    ///
    /// It waits for the load. The grass has to have the last edit: see [`Self::require_shown`].
    pub fn try_edit(
        &mut self,
        label: &str,
        grass: &mut Grass,
        change: impl FnOnce(&mut Document, &World),
    ) -> Result<Reload> {
        self.require_shown()?;
        let Some(text) = self.draft.changed(|document| change(document, grass.world())) else {
            return Ok(Reload::default());
        };
        let reload = self.loader.try_text(&text, &mut self.store, grass)?;
        self.draft.replace(label, text);
        Ok(reload)
    }

    /// Fails unless the grass grows what the text says, so that an index into either is one into the other. Strokes,
    /// paths and fields need that, so call [`Self::wait`] before them.
    pub fn require_shown(&self) -> Result<()> {
        let message = match self.error() {
            // The loader reads a little more than TOML allows, and a change to such a text would be lost.
            None if self.loader.shows(self.text()) && self.document().is_none() => {
                "the world file is not strict TOML, so it cannot be edited; look for a whole number of 19 digits or more"
            }
            _ if self.loader.shows(self.text()) => return Ok(()),
            Some(_) => "the world has an error; mend that or undo it first",
            None => "the grass does not have the last edit yet; wait for it first",
        };
        Err(Error::new(ErrorKind::Invalid, message))
    }

    /// Makes one change to the grass and to the text, and so spares loading that.
    pub(super) fn edit_both(
        &mut self,
        label: &str,
        grass: &mut Grass,
        change_world: impl FnOnce(&mut World),
        change_text: impl FnOnce(&mut Document),
    ) -> Result<()> {
        self.require_shown()?;
        grass.edit(Area::NOWHERE, change_world)?;
        self.draft.edit(label, change_text);
        self.loader.set_shown(self.draft.text());
        Ok(())
    }
}

/// # Painting
impl Project {
    /// Begins a stroke on one species of a layer, or with `None` on all of them.
    pub fn begin_stroke(&self, grass: &Grass, layer: usize, species: Option<usize>, brush: Brush) -> Result<Stroke> {
        self.require_shown()?;
        Stroke::new(grass.world(), self.text(), &[layer], species, brush)
    }

    /// Begins a stroke on all the species of several layers.
    pub fn begin_stroke_on(&self, grass: &Grass, layers: &[usize], brush: Brush) -> Result<Stroke> {
        self.require_shown()?;
        Stroke::new(grass.world(), self.text(), layers, None, brush)
    }

    /// Makes a stroke part of the world, as one step. Returns whether it has changed anything.
    ///
    /// It fails if the text has changed since the stroke began. The next load then takes the stroke off the grass.
    pub fn end_stroke(&mut self, grass: &mut Grass, stroke: Stroke) -> Result<bool> {
        self.keep_stroke(grass, &stroke)
    }

    /// As [`Self::end_stroke`], and it also grows the plants under the stroke to tell whether any has changed.
    pub fn finish_stroke(&mut self, grass: &mut Grass, stroke: Stroke) -> Result<StrokeOutcome> {
        Ok(match self.keep_stroke(grass, &stroke)? {
            false => StrokeOutcome::Nothing,
            true if stroke.changes_plants(grass.world()) => StrokeOutcome::Plants,
            true => StrokeOutcome::PaintOnly,
        })
    }

    fn keep_stroke(&mut self, grass: &mut Grass, stroke: &Stroke) -> Result<bool> {
        if stroke.text != self.text() {
            self.loader.load_again();
            return Err(Error::new(ErrorKind::Invalid, "the world has changed during the stroke; paint it again"));
        }
        let tiles = stroke.layers.iter().map(|layer| NewTiles::add(layer, &mut self.store));
        let tiles = tiles.collect::<Result<Vec<_>>>()?;
        let has_painted = !tiles.iter().all(NewTiles::is_empty);
        let list = |document: &mut Document| tiles.into_iter().for_each(|tiles| tiles.list_in(document));
        self.end_step();
        self.edit_both("the stroke", grass, |world| stroke.apply(world), list)?;
        self.end_step();
        Ok(has_painted)
    }
}

/// # Images and meshes
impl Project {
    /// Takes in files from memory, and returns the name that the world file can call each by. Those that it then names
    /// are saved beside it, and never over another file. Give a mesh together with its buffers and textures.
    pub fn add_files(&mut self, files: Vec<(PathBuf, Vec<u8>)>) -> Vec<String> {
        self.store.add_together(files)
    }

    /// The same for a file on disk. One in the world's folder stays where it is. So does a glTF or an OBJ, which may name
    /// other files.
    pub fn add_file_at(&mut self, path: impl AsRef<Path>) -> Result<String> {
        self.store.add_file_at(path.as_ref())
    }
}

/// # Saving, and changes on disk
impl Project {
    /// The file that a save replaces: the world file, or the ZIP that holds it.
    pub fn path(&self) -> &Path {
        self.destination.path()
    }

    /// What the paths of its files start with, here and in errors. For a ZIP, that is a folder under the ZIP's own path.
    pub fn folder(&self) -> &Path {
        self.store.folder()
    }

    /// Whether the text is other than it was when it was last opened or saved.
    pub fn has_unsaved_work(&self) -> bool {
        self.text() != self.destination.saved_text()
    }

    /// Saves, unless that would overwrite what something else has written. A world with an error is not saved.
    ///
    /// A crash or a full disk at any moment leaves the old world or the new one, whole.
    pub fn save(&mut self) -> Result<Saved> {
        if self.destination.has_changed_on_disk() {
            return Ok(Saved::ChangedOnDisk);
        }
        self.overwrite().map(|()| Saved::Done)
    }

    /// Saves, whatever the file holds.
    pub fn overwrite(&mut self) -> Result<()> {
        self.save_with(|path, bytes| {
            std::fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
            replace_file(path, bytes)
        })
    }

    /// As [`Self::overwrite`], but `write` writes each file. It has to replace one in a single step.
    ///
    /// A project that was opened from a folder still looks at that folder, and removes its own unused tiles from it.
    pub fn save_with(&mut self, mut write: impl FnMut(&Path, &[u8]) -> io::Result<()>) -> Result<()> {
        self.destination.save(self.draft.text(), false, &mut self.store, &mut write)?;
        self.end_step();
        Ok(())
    }

    /// As [`Self::save_with`], as a last resort: a world with an error is saved too, with every file that is in memory.
    pub fn rescue_with(&mut self, mut write: impl FnMut(&Path, &[u8]) -> io::Result<()>) -> Result<()> {
        self.destination.save(self.draft.text(), true, &mut self.store, &mut write)
    }

    /// For a project that is [in memory](Self::of_files): the world file, and then the other files that a save would pack,
    /// each by its name in the archive. It does not count as a save.
    pub fn contents(&mut self) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        require(!self.store.is_on_disk, "", || {
            "this project is in a folder; save it, and read its files there".into()
        })?;
        self.destination.contents(self.draft.text(), &mut self.store)
    }

    /// The files that the world is made of, to watch for changes. Those that have been added are on disk after a save.
    pub fn files(&self) -> impl Iterator<Item = &Path> + Clone {
        let own = self.destination.is_known().then(|| self.path());
        self.store.sources().iter().map(PathBuf::as_path).chain(own)
    }

    /// Tells it that some of [its files](Self::files) may have changed on disk. Its own saves do not count.
    ///
    /// Images and meshes are loaded again, and so is the world file. It is an error if that would cost unsaved work,
    /// which then stays.
    pub fn files_changed(&mut self, paths: &[PathBuf]) -> Result<()> {
        for path in paths.iter().filter(|&path| path != self.destination.path()) {
            if self.store.note_change(path) {
                self.loader.note_change_on_disk(Change::Ground);
            }
        }
        if paths.iter().all(|path| path != self.path()) || !self.destination.has_changed_on_disk() {
            Ok(())
        } else if self.has_unsaved_work() {
            let file = self.path().display();
            let message = format!("{file} has changed on disk; your edits are kept, and Save will ask");
            Err(Error::new(ErrorKind::Invalid, message))
        } else {
            self.take_from_disk()
        }
    }

    /// Takes the text of the file on disk, as a step that can be undone.
    pub fn take_from_disk(&mut self) -> Result<()> {
        let path = self.destination.path();
        let (store, bytes, fingerprint) = read_store(path)?;
        let text = text_of(path, &bytes)?;
        if self.store.is_on_disk {
            self.store.hold_paint_of(&text);
        } else {
            self.store.replace_with(store);
            self.loader.note_change_on_disk(Change::Ground);
        }
        self.draft.replace(RELOAD_LABEL, text.clone());
        self.end_step();
        self.destination.set_saved(text, fingerprint);
        self.loader.note_change_on_disk(Change::Settings);
        Ok(())
    }
}
