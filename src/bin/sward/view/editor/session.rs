//! The world that is open in the window, and what is chosen in it.

use std::path::Path;

use sward::World;
use sward::edit::{Document, Project, Reload};
use sward::files::WorldFile;
use sward::glam::DVec2;

use super::palette::Palette;
use super::selection::Selection;
use super::{Request, Scene};
use crate::edit::choices::Choice;
use crate::edit::{Watch, wording, work};
use crate::failure::Result;
use crate::{IS_WEB, output, worlds};

pub(super) struct Session {
    pub(super) project: Project,
    pub(super) selection: Selection,
    pub(super) palette: Palette,
    /// What the viewer has yet to do.
    pub(super) requests: Vec<Request>,
    /// What has been saved in a browser, and is yet to be handed to it.
    pub(super) downloads: Vec<(String, Vec<u8>)>,
    /// Where the last stroke, path or field was begun.
    pub(super) last_worked: Option<DVec2>,
    /// `None` where files cannot be watched.
    watch: Option<Watch>,
}

impl Session {
    pub(super) fn new(project: Project) -> Self {
        let cannot_watch = |error: &_| output::warn(format_args!("cannot watch files ({error}), so none is reloaded"));
        let watch = (!IS_WEB).then(|| Watch::new().inspect_err(cannot_watch).ok()).flatten();
        Self {
            project,
            selection: Selection::of_layer(0),
            palette: Palette::default(),
            requests: Vec::new(),
            downloads: Vec::new(),
            last_worked: None,
            watch,
        }
    }

    /// Goes on in another world.
    pub(super) fn open(&mut self, project: Project, file: WorldFile) {
        output::say(format_args!("Opened {}", project.path().display()));
        worlds::print_warnings(Some(project.path()), &file);
        self.project = project;
        self.last_worked = None;
        self.selection = Selection::of_layer(0);
        self.requests.push(Request::Open(file.into()));
    }

    /// Whether another world has been opened, and the viewer's grass is still the old one's.
    pub(super) fn is_opening(&self) -> bool {
        self.requests.iter().any(|request| matches!(request, Request::Open(_)))
    }

    /// Saves by handing the world to the browser. As a rescue, it does so even if the world has an error.
    pub(super) fn download(&mut self, is_rescue: bool) -> Result<()> {
        let write = |path: &Path, bytes: &[u8]| {
            self.downloads.push((path.display().to_string(), bytes.into()));
            Ok(())
        };
        Ok(if is_rescue { self.project.rescue_with(write) } else { self.project.save_with(write) }?)
    }

    /// Call it after each save.
    pub(super) fn note_saved(&mut self, scene: &mut Scene<'_>) {
        self.watch.iter_mut().for_each(Watch::look_again);
        scene.status.tell(format!("Saved {}", self.project.path().display()));
    }

    pub(super) fn undo(&mut self, scene: &mut Scene<'_>) {
        let label = self.project.undo();
        self.wait(scene);
        scene.status.tell(label.map_or("There is nothing to undo".into(), |label| format!("Undid {label}")));
    }

    pub(super) fn redo(&mut self, scene: &mut Scene<'_>) {
        let label = self.project.redo();
        self.wait(scene);
        scene.status.tell(label.map_or("There is nothing to redo".into(), |label| format!("Redid {label}")));
    }

    /// Makes a change that needs the world and the text to agree, such as one to the list of layers, as one step.
    pub(super) fn restructure(
        &mut self,
        label: &str,
        scene: &mut Scene<'_>,
        change: impl FnOnce(&mut Document, &World),
    ) -> Result<()> {
        self.require_shown(scene)?;
        self.project.end_step();
        self.project.edit(label, |document| change(document, scene.grass.world()));
        self.project.end_step();
        self.wait(scene);
        Ok(())
    }

    pub(super) fn require_shown(&mut self, scene: &mut Scene<'_>) -> Result<()> {
        self.wait(scene);
        Ok(self.project.require_shown()?)
    }

    /// Takes in changes on disk, and a world that has finished loading.
    pub(super) fn poll(&mut self, scene: &mut Scene<'_>) {
        if let Some(watch) = &mut self.watch {
            scene.status.tell_failure(watch.update(&mut self.project));
        }
        if let Some(reload) = self.project.poll(scene.grass) {
            self.take_reload(reload, scene);
        }
    }

    /// Waits until the grass has all that the text says, or that has been refused.
    pub(super) fn wait(&mut self, scene: &mut Scene<'_>) {
        if let Some(reload) = self.project.wait(scene.grass) {
            self.take_reload(reload, scene);
        }
    }

    /// Reads a plant's files in another way.
    pub(super) fn choose(&mut self, choice: &Choice, scene: &mut Scene<'_>) -> Result<()> {
        self.require_shown(scene)?;
        let reload = choice.apply(&mut self.project, scene.grass)?;
        self.take_reload(reload, scene);
        Ok(())
    }

    /// Where the user last worked, or else a place amid the world's work. It has ground under it.
    pub(super) fn home(&self, world: &World) -> Option<DVec2> {
        self.last_worked.filter(|&place| world.ground.bounds().contains(place)).or_else(|| work::heart_of(world))
    }

    pub(super) fn take_reload(&mut self, reload: Reload, scene: &mut Scene<'_>) {
        reload.new_warnings.into_iter().for_each(output::warn);
        self.requests.extend(reload.has_new_ground.then_some(Request::NewGround));
        if reload.is_from_disk {
            scene.status.tell("Reloaded the world".into());
        }
        self.selection.keep_within(scene.grass.world());
        if let Some(error) = self.error() {
            output::say(format_args!("error: {error}"));
        }
    }

    /// Why the text does not load.
    pub(super) fn error(&self) -> Option<String> {
        self.project.error().map(|error| wording::without_folder(&error.to_string(), &self.project))
    }
}
