use egui::{Event, Key, Modifiers};
use sward::edit::BrushMode;

use super::Window;
use crate::view::editor::Request;
use crate::view::editor::tools::Tool;

/// A window in which this is being typed over the density.
fn typing(input: Event) -> Window {
    let mut window = Window::new("[[layer]]\ndensity = 37\n");
    window.click("37");
    window.send([input]);
    assert!(window.editor.is_typing());
    window
}

fn density(window: &Window) -> f64 {
    window.grass.world().layers[0].density
}

#[test]
fn walking_keeps_the_tool_in_any_layout_and_each_tool_keeps_a_key() {
    let mut window = Window::new("[[layer]]\n");
    let mut tool_after = |letter, place| {
        window.press_at(letter, place, Modifiers::NONE);
        window.editor.tools.tool
    };
    assert!(tool_after(Key::V, Key::V) == Tool::Field);
    // Dvorak's right and rain, and AZERTY's left.
    for (letter, place) in [(Key::E, Key::D), (Key::P, Key::R), (Key::Q, Key::A)] {
        assert!(tool_after(letter, place) == Tool::Field, "{letter:?}");
    }
    assert!(tool_after(Key::Period, Key::E) == Tool::Brush(BrushMode::Erase));
    assert!(tool_after(Key::X, Key::B) == Tool::Brush(BrushMode::Restore));
    assert!(tool_after(Key::A, Key::Q) == Tool::Look);
}

#[test]
fn a_typed_or_pasted_number_is_taken_or_refused_aloud() {
    for input in [Event::Text("12,5".into()), Event::Paste("12.5".into())] {
        let mut window = typing(input);
        window.press(Key::Enter);
        assert_eq!(density(&window), 12.5);
    }
    let mut window = typing(Event::Text("dense".into()));
    window.press(Key::Enter);
    assert_eq!(density(&window), 37.0);
    assert!(window.message().contains("\"dense\" is no number"), "{}", window.message());
}

#[test]
fn escape_drops_what_was_typed_and_does_not_quit() {
    let mut window = typing(Event::Text("12".into()));
    window.press(Key::Escape);
    assert_eq!(density(&window), 37.0);
    assert!(!window.editor.is_typing() && window.editor.take_requests().is_empty());
}

#[test]
fn tab_takes_the_number_and_leaves_the_keys_to_the_player() {
    let mut window = typing(Event::Text("12".into()));
    for _ in 0..3 {
        window.press(Key::Tab);
        assert!(!window.context.egui_wants_keyboard_input());
    }
    assert_eq!(density(&window), 12.0);
}

#[test]
fn command_q_asks_only_if_there_is_unsaved_work() {
    let mut window = Window::new("[[layer]]\n");
    window.press_at(Key::Q, Key::Q, Modifiers::COMMAND);
    assert!(matches!(window.editor.take_requests()[..], [Request::Quit]));

    let mut window = typing(Event::Text("12".into()));
    window.press_at(Key::Q, Key::Q, Modifiers::COMMAND);
    assert!(window.editor.is_asking() && window.editor.take_requests().is_empty());
}
