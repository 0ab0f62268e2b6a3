//! Keeps the grass in step with the world file's text.

use std::sync::{Mutex, PoisonError};
use std::thread::JoinHandle;

use super::changes::Change;
use super::store::Store;
use crate::base::{Area, Error, Result};
use crate::field::World;
use crate::files::{Decoded, Remark, WorldFile};
use crate::grass::Grass;
use crate::plants::PlantMesh;

const HAS_THREADS: bool = !cfg!(target_family = "wasm");

/// What loading a new text has changed. If the text was refused, [`Project::error`](super::Project::error) says why.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reload {
    /// Whether the ground may be another, so that a tool which draws it has to make it again.
    pub has_new_ground: bool,
    /// Whether the grass has taken in a change of a file on disk.
    pub is_from_disk: bool,
    /// The warnings that the last world did not have.
    pub new_warnings: Vec<Remark>,
}

/// Changes a world that has loaded, before the grass gets it.
type Amend<'a> = &'a mut dyn FnMut(&mut World);

/// A load that is under way.
enum Loading {
    Thread(JoinHandle<Result<Loaded>>),
    Done(Box<Result<Loaded>>),
}

/// A world that is ready to be shown in place of another.
struct Loaded {
    file: WorldFile,
    decoded: Decoded,
    change: Change,
}

impl Loaded {
    /// Does all that is slow.
    fn new(store: &Store, text: &str, shown_text: &str) -> Result<Self> {
        let (file, decoded) = store.load(text, false)?;
        bake_impostors(decoded.meshes());
        Ok(Self { file, decoded, change: Change::between(shown_text, text) })
    }
}

/// On every core, so that no renderer has to stop for them.
fn bake_impostors(meshes: &[PlantMesh]) {
    let unbaked = Mutex::new(meshes.iter().filter(|mesh| !mesh.has_impostor()));
    let next = || unbaked.lock().unwrap_or_else(PoisonError::into_inner).next();
    let bake = || std::iter::from_fn(next).for_each(|mesh| _ = mesh.impostor());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let helpers = meshes.iter().filter(|mesh| !mesh.has_impostor()).count().min(cores).saturating_sub(1);
    if HAS_THREADS {
        std::thread::scope(|scope| {
            // This thread does the work of any that cannot be started.
            (0..helpers)
                .for_each(|_| _ = std::thread::Builder::new().name("sward baker".into()).spawn_scoped(scope, bake));
            bake();
        });
    }
}

pub(super) struct Loader {
    /// Why the text does not load.
    pub(super) error: Option<Error>,
    /// Of the world that is shown.
    pub(super) warnings: Vec<Remark>,
    pub(super) notes: Vec<Remark>,
    /// The text that the grass grows, and the last one that a load was begun for.
    shown_text: String,
    tried_text: Option<String>,
    loading: Option<Loading>,
    /// The least that has to be made again at the next load, since files have changed on disk.
    change_on_disk: Option<Change>,
}

impl Loader {
    /// For a text that has just been loaded.
    pub(super) fn new(text: &str, file: &WorldFile) -> Self {
        let (warnings, notes) = (file.warnings.clone(), file.notes.clone());
        let (shown_text, tried_text) = (text.into(), Some(text.into()));
        Self { error: None, warnings, notes, shown_text, tried_text, loading: None, change_on_disk: None }
    }

    pub(super) fn shows(&self, text: &str) -> bool {
        self.loading.is_none() && self.shown_text == text
    }

    /// Notes that the grass has been given what this text says, with no load.
    pub(super) fn set_shown(&mut self, text: &str) {
        self.shown_text = text.into();
        self.tried_text = self.tried_text.as_ref().map(|_| text.into());
    }

    /// Has the text loaded again, though it is the same.
    pub(super) fn load_again(&mut self) {
        self.tried_text = None;
    }

    /// The same, since files on disk have changed in a way that needs at least `change`.
    pub(super) fn note_change_on_disk(&mut self, change: Change) {
        self.change_on_disk = self.change_on_disk.max(Some(change));
        self.load_again();
    }

    /// Starts loading the text if it is new, and gives the grass a world that has loaded.
    pub(super) fn poll(
        &mut self,
        text: &str,
        store: &mut Store,
        grass: &mut Grass,
        amend: Amend<'_>,
    ) -> Option<Reload> {
        self.start(text, store);
        if matches!(&self.loading, Some(Loading::Thread(thread)) if !thread.is_finished()) {
            return None;
        }
        let mut reload = None;
        self.finish(store, grass, amend, &mut reload);
        reload
    }

    /// Loads until the grass has this text, or it has been refused. An earlier text may have to finish first.
    pub(super) fn wait(
        &mut self,
        text: &str,
        store: &mut Store,
        grass: &mut Grass,
        amend: Amend<'_>,
    ) -> Option<Reload> {
        let mut reload = None;
        self.start(text, store);
        while self.loading.is_some() {
            self.finish(store, grass, amend, &mut reload);
            self.start(text, store);
        }
        reload
    }

    /// Gives the grass another text's world, or changes nothing. No load may be under way.
    pub(super) fn try_text(&mut self, text: &str, store: &mut Store, grass: &mut Grass) -> Result<Reload> {
        let loaded = Loaded::new(store, text, &self.shown_text)?;
        let mut reload = Reload::default();
        self.show(text.into(), loaded, store, grass, &mut reload)?;
        (self.tried_text, self.error) = (Some(text.into()), None);
        Ok(reload)
    }

    fn start(&mut self, text: &str, store: &Store) {
        if self.loading.is_some() || self.tried_text.as_deref() == Some(text) {
            return;
        }
        let store = store.clone();
        let text = self.tried_text.insert(text.into()).clone();
        let shown_text = self.shown_text.clone();
        let load = move || Loaded::new(&store, &text, &shown_text);
        let thread = HAS_THREADS.then(|| std::thread::Builder::new().name("sward loader".into()).spawn(load.clone()));
        self.loading = Some(match thread {
            Some(Ok(thread)) => Loading::Thread(thread),
            _ => Loading::Done(load().into()),
        });
    }

    /// Waits for the load that is under way, and adds what it has changed to `reload`.
    fn finish(&mut self, store: &mut Store, grass: &mut Grass, amend: Amend<'_>, reload: &mut Option<Reload>) {
        let loaded = match self.loading.take() {
            Some(Loading::Thread(thread)) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Some(Loading::Done(loaded)) => *loaded,
            None => return,
        };
        // Without it, files have changed since the load began, so another follows.
        let Some(text) = self.tried_text.clone() else { return };
        let reload = reload.get_or_insert_default();
        let loaded = loaded.map(|mut loaded| {
            amend(&mut loaded.file.world);
            loaded
        });
        self.error = loaded.and_then(|loaded| self.show(text, loaded, store, grass, reload)).err();
    }

    fn show(
        &mut self,
        text: String,
        Loaded { file, decoded, change }: Loaded,
        store: &mut Store,
        grass: &mut Grass,
        reload: &mut Reload,
    ) -> Result<()> {
        let change = change.max(self.change_on_disk.unwrap_or(Change::Settings));
        let area = if change == Change::Settings { Area::NOWHERE } else { Area::EVERYWHERE };
        grass.edit(area, |world| *world = file.world)?;

        let is_new = |warning: &&Remark| self.warnings.iter().all(|old| old.message != warning.message);
        reload.new_warnings.extend(file.warnings.iter().filter(is_new).cloned());
        reload.has_new_ground |= change == Change::Ground;
        reload.is_from_disk |= self.change_on_disk.take().is_some();
        self.warnings = file.warnings;
        self.shown_text = text;
        self.notes = file.notes;
        store.set_loaded(file.sources, decoded);
        Ok(())
    }
}
