//! The editor's part of the window: its tools, its panels, and what the mouse and the keys do with them.

mod dialog;
mod dropping;
mod form;
mod gesture;
mod handles;
mod inspector;
mod notices;
mod numbers;
mod palette;
mod picking;
mod pointer;
mod selection;
mod session;
mod sketch;
#[cfg(test)]
mod tests;
mod toolbar;
mod tools;
mod typing;
mod widgets;

use std::path::{Path, PathBuf};

use egui::{Event, Key, Modifiers, PointerButton, Vec2};
use sward::edit::Project;
use sward::files::WorldFile;
use sward::glam::DVec2;
use sward::{Grass, World};

use super::overlay;
use super::status::Status;
use crate::IS_WEB;
use crate::edit::dropped::{self, is_world};
use crate::edit::rescue;
use crate::failure::Result;
use dialog::{Answer, Dialog, Next};
use dropping::Drops;
use handles::Handles;
pub(super) use picking::Projector;
use pointer::Pointer;
use session::Session;
use toolbar::Command;
use tools::{Tool, Tools};
use typing::Typing;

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
}

/// Hands each event to the part that it is for, and shows the parts in turn.
pub(super) struct Editor {
    session: Session,
    tools: Tools,
    pointer: Pointer,
    typing: Typing,
    dialog: Dialog,
    drops: Drops,
}

impl Editor {
    pub(super) fn new(project: Project) -> Self {
        Self {
            session: Session::new(project),
            tools: Tools::default(),
            pointer: Pointer::default(),
            typing: Typing::default(),
            dialog: Dialog::default(),
            drops: Drops::default(),
        }
    }

    pub(super) fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.session.requests)
    }

    /// The files for a browser to download, each with its name.
    #[cfg(target_family = "wasm")]
    pub(super) fn take_downloads(&mut self) -> Vec<(String, Vec<u8>)> {
        std::mem::take(&mut self.session.downloads)
    }

    /// The world's files as they are now, for a link.
    #[cfg(target_family = "wasm")]
    pub(super) fn contents(&mut self) -> sward::Result<Vec<(std::path::PathBuf, Vec<u8>)>> {
        self.session.project.contents()
    }

    /// Whether the first finger is the editor's, and so does not turn the camera.
    pub(super) fn has_tool(&self) -> bool {
        self.tools.tool != Tool::Look
    }

    /// Whether it waits for an answer, so that the keys are not the player's.
    pub(super) fn is_asking(&self) -> bool {
        self.dialog.is_open()
    }

    pub(super) fn has_unsaved_work(&self) -> bool {
        self.session.project.has_unsaved_work() || self.pointer.has_gesture()
    }

    /// Whether the keys go to a text field.
    #[cfg_attr(not(any(test, target_family = "wasm")), expect(dead_code, reason = "only a page has to ask"))]
    pub(super) fn is_typing(&self) -> bool {
        self.typing.was_typing()
    }

    /// The place of the user's work, to go back to.
    pub(super) fn home(&self, world: &World) -> Option<DVec2> {
        self.session.home(world)
    }

    /// Keeps any unsaved work when there is no screen to ask on: as a copy beside the world, or as a download.
    pub(super) fn rescue(&mut self, scene: &mut Scene<'_>) -> Result<()> {
        let released = self.pointer.release(&mut self.session, scene);
        scene.status.tell_failure(released);
        if IS_WEB {
            rescue::leave_out_errors(&mut self.session.project, scene.grass);
            return self.session.download(true);
        }
        if self.has_unsaved_work() {
            let copy = rescue::save_copy(&mut self.session.project, scene.grass)?;
            scene.status.tell(format!("Your unsaved work is in {}", copy.display()));
        }
        Ok(())
    }

    /// Quits, or asks first if that would lose work.
    pub(super) fn quit(&mut self) {
        self.leave(Next::Quit);
    }

    pub(super) fn drop_path(&mut self, path: &Path, scene: &mut Scene<'_>) -> Result<()> {
        self.pointer.release(&mut self.session, scene)?;
        if is_world(path) {
            self.leave(Next::Open(Project::open(path)?.into()));
            return Ok(());
        }
        let files = dropped::take_path(&mut self.session.project, path)?;
        self.drops.use_files(files, &mut self.session, scene)
    }

    /// For files that were dropped together, and are only in memory.
    #[cfg_attr(not(any(test, target_family = "wasm")), expect(dead_code, reason = "a window is given paths"))]
    pub(super) fn drop_files(&mut self, files: Vec<(PathBuf, Vec<u8>)>, scene: &mut Scene<'_>) -> Result<()> {
        self.pointer.release(&mut self.session, scene)?;
        if let Some((name, _)) = files.iter().find(|(name, _)| is_world(name)) {
            self.leave(Next::Open(Project::of_files(name.with_extension("zip"), files)?.into()));
            return Ok(());
        }
        let files = dropped::take_files(&mut self.session.project, files);
        self.drops.use_files(files, &mut self.session, scene)
    }

    /// Acts on the input since the last frame, which `projector` is that of. Returns how far the look tool was dragged.
    ///
    /// Keys and clicks are taken from egui's events, in their order, so that a slow frame cannot put an undo before its
    /// stroke.
    pub(super) fn take_input(&mut self, context: &egui::Context, projector: &Projector, scene: &mut Scene<'_>) -> Vec2 {
        for event in self.typing.take_events(context) {
            if self.session.is_opening() {
                break;
            }
            let outcome = self.take_event(context, &event, projector, scene);
            scene.status.tell_failure(outcome);
        }
        let looked = self.pointer.end_frame(&mut self.session, scene);
        if !self.pointer.has_gesture() {
            self.session.poll(scene);
        }
        looked
    }

    /// Adds its widgets. Without `shows_panels`, those are only the brush, errors and questions.
    pub(super) fn show(
        &mut self,
        context: &egui::Context,
        projector: &Projector,
        scene: &mut Scene<'_>,
        shows_panels: bool,
    ) {
        let world = scene.grass.world();
        let Session { selection, project, .. } = &self.session;
        Handles { tools: &self.tools, selection, projector, project, world }.draw(context);
        if shows_panels {
            // In this order, a click on Save finds what was being typed.
            inspector::show(context, &mut self.session, scene);
            if let Some(command) = toolbar::show(context, &mut self.tools, &mut self.session, scene.grass.world()) {
                let outcome = self.run(command, scene);
                scene.status.tell_failure(outcome);
            }
        }
        numbers::take_refusal(context).into_iter().for_each(|refusal| scene.status.tell(refusal));
        notices::show(context, &mut self.drops, &mut self.session, scene, shows_panels);
        if let Some(answer) = self.dialog.show(context, &self.session.project) {
            let outcome = self.answer(answer, scene);
            scene.status.tell_failure(outcome);
        }

        // All the changes of one drag are one step.
        if !self.pointer.has_gesture() && !context.input(|input| input.pointer.any_down()) {
            self.session.project.end_step();
        }
        self.typing.end_frame(context, self.dialog.is_open());
    }

    fn take_event(
        &mut self,
        context: &egui::Context,
        event: &Event,
        projector: &Projector,
        scene: &mut Scene<'_>,
    ) -> Result<()> {
        match *event {
            Event::PointerButton { button: PointerButton::Primary, pressed: true, pos, .. }
                if !self.is_asking() && !overlay::covers(context, pos) =>
            {
                self.pointer.press(pos, &self.tools, projector, &mut self.session, scene)
            }
            Event::PointerMoved(pos) => self.pointer.move_to(pos, projector, &self.session, scene.grass.world()),
            Event::PointerButton { button: PointerButton::Primary, pressed: false, .. }
            | Event::PointerGone
            | Event::WindowFocused(false) => self.pointer.release(&mut self.session, scene),
            Event::Key { key: Key::Q, pressed: true, modifiers, .. } if modifiers.command && !IS_WEB => {
                self.quit();
                Ok(())
            }
            Event::Key { key, physical_key, pressed: true, modifiers, repeat } if !self.typing.was_typing() => {
                if let Some(key) = tools::key_of(key, physical_key).filter(|_| !self.is_asking() && !modifiers.command)
                {
                    self.tools.press(key);
                    return Ok(());
                }
                self.press(key, modifiers, repeat, scene)
            }
            _ => Ok(()),
        }
    }

    fn press(&mut self, key: Key, modifiers: Modifiers, is_repeat: bool, scene: &mut Scene<'_>) -> Result<()> {
        if self.is_asking() {
            let answer = self.dialog.answer_for(key).filter(|_| !is_repeat);
            return answer.map_or(Ok(()), |answer| self.answer(answer, scene));
        }
        if modifiers.command || matches!(key, Key::Escape | Key::Delete | Key::Backspace) {
            self.pointer.release(&mut self.session, scene)?;
        }
        match key {
            Key::Z if modifiers.command && !modifiers.shift => self.run(Command::Undo, scene)?,
            Key::Z | Key::Y if modifiers.command => self.run(Command::Redo, scene)?,
            _ if is_repeat => {}
            Key::S if modifiers.command => self.run(Command::Save, scene)?,
            _ if modifiers.command => {}
            Key::Escape if !IS_WEB && !self.typing.had_menu => self.quit(),
            Key::Delete | Key::Backspace => handles::delete_selected(self.tools.tool, &mut self.session, scene)?,
            _ => {}
        }
        Ok(())
    }

    fn run(&mut self, command: Command, scene: &mut Scene<'_>) -> Result<()> {
        self.pointer.release(&mut self.session, scene)?;
        match command {
            Command::Undo => self.session.undo(scene),
            Command::Redo => self.session.redo(scene),
            Command::Save => self.dialog.save(None, &mut self.session, scene)?,
        }
        Ok(())
    }

    /// Goes on to `next`, or asks first if that would lose work.
    fn leave(&mut self, next: Next) {
        if self.has_unsaved_work() {
            self.dialog.ask_to_save(next, &self.session.project);
        } else {
            next.go_on(&mut self.session);
        }
    }

    fn answer(&mut self, answer: Answer, scene: &mut Scene<'_>) -> Result<()> {
        if answer == Answer::Save {
            self.pointer.release(&mut self.session, scene)?;
        }
        self.dialog.answer(answer, &mut self.session, scene)
    }
}
