//! Shares the keys between the editor and egui's text fields and menus.

use egui::{Event, Key};

use crate::view::overlay;

#[derive(Default)]
pub(super) struct Typing {
    /// In the last frame: whether the keys went to a text field, and whether there was a menu for Escape to close.
    pub(super) was_typing: bool,
    pub(super) had_menu: bool,
    /// Events that wait until a text field has handed in what was typed.
    put_off: Vec<Event>,
}

impl Typing {
    /// The events to act on in this frame, in their order.
    pub(super) fn take_events(&mut self, context: &egui::Context) -> Vec<Event> {
        let has_waited = !self.put_off.is_empty();
        let mut events = std::mem::take(&mut self.put_off);
        events.extend(context.input(|input| input.events.clone()));
        if self.was_typing
            && let Some(first) = events.iter().position(|event| ends_typing(context, event))
        {
            // The field takes this frame's letters first, and hands them in during the next.
            if has_waited {
                context.memory_mut(|memory| memory.stop_text_input());
            }
            self.put_off = events.split_off(first);
        }
        events
    }

    /// Call it after all the frame's widgets.
    pub(super) fn end_frame(&mut self, context: &egui::Context) {
        self.was_typing = context.text_edit_focused();
        self.had_menu = context.any_popup_open();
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
