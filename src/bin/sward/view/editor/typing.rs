//! Shares the keys between the editor and egui's text fields and menus.

use egui::{Event, Id, Key};

use crate::view::overlay;

#[derive(Default)]
pub(super) struct Typing {
    /// In the last frame: the text field that had the keys, and whether there was a menu for Escape to close.
    field: Option<Id>,
    pub(super) had_menu: bool,
    /// Events that wait until a text field has handed in what was typed.
    put_off: Vec<Event>,
}

impl Typing {
    /// Whether the keys went to a text field in the last frame.
    pub(super) fn was_typing(&self) -> bool {
        self.field.is_some()
    }

    /// The events to act on in this frame, in their order.
    pub(super) fn take_events(&mut self, context: &egui::Context) -> Vec<Event> {
        // A number's field would hand in what was typed in the frame after Escape.
        if let Some(field) = self.field.filter(|_| context.input(|input| input.key_pressed(Key::Escape))) {
            context.data_mut(|data| data.remove::<String>(field));
        }
        let has_waited = !self.put_off.is_empty();
        let mut events = std::mem::take(&mut self.put_off);
        events.extend(context.input(|input| input.events.clone()));
        if self.was_typing()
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

    /// Call it after all the frame's widgets. Unless the editor `is_asking` something, only a text field may keep the keys.
    pub(super) fn end_frame(&mut self, context: &egui::Context, is_asking: bool) {
        let focused = context.memory(|memory| memory.focused());
        self.field = focused.filter(|_| context.text_edit_focused());
        // After Tab, a button would have them, and the player could not walk.
        if let Some(widget) = focused.filter(|_| !self.was_typing() && !is_asking) {
            context.memory_mut(|memory| memory.surrender_focus(widget));
        }
        self.had_menu = context.any_popup_open();
    }
}

/// Whether it is a save, a quit or a press on the ground, which all need what is being typed to count first.
fn ends_typing(context: &egui::Context, event: &Event) -> bool {
    match *event {
        Event::Key { key: Key::S | Key::Q, pressed: true, modifiers, .. } => modifiers.command,
        Event::PointerButton { pressed: true, pos, .. } => !overlay::covers(context, pos),
        _ => false,
    }
}
