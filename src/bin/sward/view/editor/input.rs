//! The editor's keys and clicks. They are taken from egui's events, in their order, so that a slow frame cannot put an
//! undo before its stroke.

use egui::{Event, Key, Modifiers, PointerButton, Vec2};

use super::{Editor, Projector, Request, Scene};
use crate::IS_WEB;
use crate::failure::Result;
use crate::view::overlay;

impl Editor {
    /// Acts on the input since the last frame, which `projector` is that of. Returns how far the look tool was dragged.
    pub(in crate::view) fn take_input(
        &mut self,
        context: &egui::Context,
        projector: &Projector,
        scene: &mut Scene<'_>,
    ) -> Vec2 {
        let has_waited = !self.put_off.is_empty();
        let mut events =
            std::mem::take(&mut self.put_off).into_iter().chain(context.input(|input| input.events.clone()));
        while let Some(event) = events.next() {
            // The grass is then not the project's until the viewer has acted.
            if self.requests.iter().any(|request| matches!(request, Request::Open(_))) {
                break;
            }
            if self.was_typing && ends_typing(context, &event) {
                // The field takes this frame's letters first, and hands them in during the next.
                if has_waited {
                    context.memory_mut(|memory| memory.stop_text_input());
                }
                self.put_off = [event].into_iter().chain(events).collect();
                break;
            }
            let outcome = self.take_event(context, &event, projector, scene);
            scene.status.tell_failure(outcome);
        }
        let shown = self.show_gesture(scene);
        scene.status.tell_failure(shown);
        if self.gesture.is_none() {
            self.follow_files(scene);
        }
        std::mem::take(&mut self.looked)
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
                self.begin_gesture(pos, projector, scene)
            }
            Event::PointerMoved(pos) => self.move_gesture(pos, projector, scene.grass.world()),
            Event::PointerButton { button: PointerButton::Primary, pressed: false, .. }
            | Event::PointerGone
            | Event::WindowFocused(false) => self.end_gesture(scene),
            Event::Key { key, pressed: true, modifiers, repeat, .. } if !self.was_typing => {
                self.press(key, modifiers, repeat, scene)
            }
            _ => Ok(()),
        }
    }

    fn press(&mut self, key: Key, modifiers: Modifiers, is_repeat: bool, scene: &mut Scene<'_>) -> Result<()> {
        if self.is_asking() {
            return if is_repeat { Ok(()) } else { self.answer_with(key, scene) };
        }
        if modifiers.command || matches!(key, Key::Escape | Key::Delete | Key::Backspace) {
            self.end_gesture(scene)?;
        }
        match key {
            Key::Z if modifiers.command && !modifiers.shift => self.undo(scene),
            Key::Z | Key::Y if modifiers.command => self.redo(scene),
            _ if is_repeat && !matches!(key, Key::OpenBracket | Key::CloseBracket) => {}
            Key::S if modifiers.command => return self.save(None, scene),
            _ if modifiers.command => {}
            Key::Escape if !IS_WEB && !self.had_menu => self.quit(),
            Key::Delete | Key::Backspace => return self.delete_selected(scene),
            _ => self.choose_tool(key),
        }
        Ok(())
    }
}

/// Whether it is a save or a press on the ground, which both need what is being typed to count first.
fn ends_typing(context: &egui::Context, event: &Event) -> bool {
    match *event {
        Event::Key { key: Key::S, pressed: true, modifiers, .. } => modifiers.command,
        Event::PointerButton { pressed: true, pos, .. } => !overlay::covers(context, pos),
        _ => false,
    }
}
