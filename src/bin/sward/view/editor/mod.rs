//! The editor's part of the window: its tools, its panels, and what the mouse and the keys do with them.

mod form;
mod gesture;
mod handles;
mod input;
mod inspector;
mod notices;
mod opening;
mod picking;
mod question;
mod toolbar;
mod tools;
mod widgets;

use egui::{Event, Pos2, Vec2};
use sward::files::WorldFile;
use sward::glam::DVec2;
use sward::{FieldKind, Grass};

use super::status::Status;
use crate::edit::shapes::PathStyle;
use crate::edit::{Brush, Document, Project, Reload, Watch};
use crate::failure::Result;
use crate::{IS_WEB, output};
use gesture::Gesture;
use handles::Handle;
use inspector::PresetSizes;
use opening::LastDrop;
pub(super) use picking::Projector;
use question::{Next, Question};
use tools::Tool;

/// What the editor works on in one frame.
pub(super) struct Scene<'a> {
    pub(super) grass: &'a mut Grass,
    pub(super) status: &'a mut Status,
    /// Where the player stands.
    pub(super) place: DVec2,
}

/// What the editor asks of the viewer.
pub(super) enum Request {
    Quit,
    /// Make the terrain again.
    NewGround,
    /// Start afresh in another world.
    Open(Box<WorldFile>),
    /// Hand this file to the browser.
    Download(String, Vec<u8>),
}

pub(super) struct Editor {
    pub(super) requests: Vec<Request>,
    project: Project,
    /// `None` where files cannot be watched.
    watch: Option<Watch>,
    tool: Tool,
    brush: Brush,
    path_style: PathStyle,
    field_kind: FieldKind,
    /// What the tools act on: a layer, and one of its species or all of them.
    layer: usize,
    species: Option<usize>,
    selected: Option<Handle>,
    /// What the pressed button is doing.
    gesture: Option<Gesture>,
    /// Where the cursor last was while the look tool is dragged, and how far it has gone in this frame.
    looking_from: Option<Pos2>,
    looked: Vec2,
    question: Option<Question>,
    last_drop: Option<LastDrop>,
    preset_sizes: PresetSizes,
    /// In the last frame: whether the keys went to a text field, and whether there was a menu for Escape to close.
    was_typing: bool,
    had_menu: bool,
    /// Events that wait until a text field has handed in what was typed.
    put_off: Vec<Event>,
}

impl Editor {
    pub(super) fn new(project: Project) -> Self {
        let cannot_watch = |error: &_| output::warn(format_args!("cannot watch files ({error}), so none is reloaded"));
        Self {
            requests: Vec::new(),
            project,
            watch: (!IS_WEB).then(|| Watch::new().inspect_err(cannot_watch).ok()).flatten(),
            tool: Tool::Look,
            brush: Brush::default(),
            path_style: PathStyle::default(),
            field_kind: FieldKind::Spacer,
            layer: 0,
            species: None,
            selected: None,
            gesture: None,
            looking_from: None,
            looked: Vec2::ZERO,
            question: None,
            last_drop: None,
            preset_sizes: PresetSizes::default(),
            was_typing: false,
            had_menu: false,
            put_off: Vec::new(),
        }
    }

    /// Whether the first finger is the editor's, and so does not turn the camera.
    pub(super) fn has_tool(&self) -> bool {
        self.tool != Tool::Look
    }

    /// Whether it waits for an answer, so that the keys are not the player's.
    pub(super) fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    pub(super) fn has_unsaved_work(&self) -> bool {
        self.project.has_unsaved_work() || self.gesture.is_some()
    }

    /// Quits, or asks first if that would lose work.
    pub(super) fn quit(&mut self) {
        self.leave(Next::Quit);
    }

    /// Adds its widgets. Without `shows_panels`, those are only the brush, errors and questions.
    pub(super) fn show(
        &mut self,
        context: &egui::Context,
        projector: &Projector,
        scene: &mut Scene<'_>,
        shows_panels: bool,
    ) {
        self.draw_handles(context, projector, scene.grass.world());
        if shows_panels {
            // In this order, a click on Save finds what was being typed.
            self.show_inspector(context, scene);
            self.show_toolbar(context, scene);
        }
        self.show_notices(context, scene, shows_panels);
        self.show_question(context, scene);

        // All the changes of one drag are one step.
        if self.gesture.is_none() && !context.input(|input| input.pointer.any_down()) {
            self.project.draft.end_step();
        }
        self.was_typing = context.text_edit_focused();
        self.had_menu = context.any_popup_open();
    }

    fn undo(&mut self, scene: &mut Scene<'_>) {
        let label = self.project.draft.undo();
        self.catch_up(scene);
        scene.status.tell(label.map_or("There is nothing to undo".into(), |label| format!("Undid {label}")));
    }

    fn redo(&mut self, scene: &mut Scene<'_>) {
        let label = self.project.draft.redo();
        self.catch_up(scene);
        scene.status.tell(label.map_or("There is nothing to redo".into(), |label| format!("Redid {label}")));
    }

    /// Makes a change that needs the world and the text to agree, such as one to the list of layers, as one step.
    fn restructure(
        &mut self,
        label: &str,
        scene: &mut Scene<'_>,
        change: impl FnOnce(&mut Document, &sward::World),
    ) -> Result<()> {
        self.require_shown(scene)?;
        self.project.draft.end_step();
        self.project.draft.edit(label, |document| change(document, scene.grass.world()));
        self.project.draft.end_step();
        self.catch_up(scene);
        Ok(())
    }

    fn require_shown(&mut self, scene: &mut Scene<'_>) -> Result<()> {
        self.catch_up(scene);
        self.project.require_shown()
    }

    /// Takes in changes on disk, and a world that has finished loading.
    fn follow_files(&mut self, scene: &mut Scene<'_>) {
        if let Some(watch) = &mut self.watch {
            scene.status.tell_failure(watch.update(&mut self.project));
        }
        if let Some(reload) = self.project.follow(scene.grass) {
            self.take_reload(reload, scene);
        }
    }

    /// Waits until the grass has all that the text says, or that has been refused.
    fn catch_up(&mut self, scene: &mut Scene<'_>) {
        while let Some(reload) = self.project.catch_up(scene.grass) {
            self.take_reload(reload, scene);
        }
    }

    fn take_reload(&mut self, reload: Reload, scene: &mut Scene<'_>) {
        let Reload::Shown { has_new_ground, is_from_disk, new_warnings } = reload else {
            return output::say(format_args!("error: {}", self.project.error.as_deref().unwrap_or_default()));
        };
        new_warnings.into_iter().for_each(output::warn);
        self.requests.extend(has_new_ground.then_some(Request::NewGround));
        if is_from_disk {
            scene.status.tell("Reloaded the world".into());
        }
        let world = scene.grass.world();
        self.layer = self.layer.min(world.layers.len() - 1);
        self.species = self.species.filter(|&species| species < world.layers[self.layer].species.len());
        self.selected = self.selected.filter(|handle| handle.place(world, self.layer).is_some());
    }
}
