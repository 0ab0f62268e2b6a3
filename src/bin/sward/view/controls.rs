//! The keys, the mouse and the fingers, as far as they move the player and the camera.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use egui::Pos2;
use sward::Projection;
use sward::glam::DVec2;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use super::editor::Editor;
use super::fingers::{Fingers, Touched};
use super::overlay;
use super::player::Player;
use super::screen::Screen;
use crate::args;

/// The radians to the right and upward for one of egui's points of dragging. The cursor's Y runs down.
const TURN_PER_POINT: DVec2 = DVec2::new(0.004, -0.004);
/// How much a notch of the wheel magnifies, and the pixels of a touchpad's scrolling that count as one.
const ZOOM_PER_NOTCH: f32 = 1.15;
const PIXELS_PER_NOTCH: f32 = 50.0;

/// Turns the player as a drag over so many of egui's points does.
pub(super) fn look(player: &mut Player, drag: egui::Vec2) {
    player.turn(DVec2::new(drag.x.into(), drag.y.into()) * TURN_PER_POINT);
}

#[derive(Default)]
pub(super) struct Controls {
    pub(super) held_keys: HashSet<KeyCode>,
    pub(super) fingers: Fingers,
    pub(super) projection: Projection,
    cursor: Pos2,
    is_dragging: bool,
    /// Whether Ctrl is held, so that keys are the editor's.
    is_commanding: bool,
}

impl Controls {
    /// Takes in an event, and passes it on to egui. Returns the key, if it is the first press of one for the player.
    pub(super) fn take(
        &mut self,
        event: &WindowEvent,
        screen: &mut Screen,
        editor: &Editor,
        player: &mut Player,
    ) -> Option<KeyCode> {
        let context = screen.overlay.context().clone();
        if let WindowEvent::Touch(touch) = event
            && let Touched::Looked(drag) = self.fingers.take(touch, &context, editor.has_tool())
        {
            look(player, drag);
            return None;
        }
        let consumed = screen.overlay.consumes(&screen.window, event);
        let is_on_panel = overlay::covers(&context, self.cursor);
        match *event {
            WindowEvent::Focused(false) => self.held_keys.clear(),
            WindowEvent::ModifiersChanged(keys) => {
                self.is_commanding = keys.state().control_key() || keys.state().super_key()
            }
            // The left button is the editor's, even to look with.
            WindowEvent::MouseInput { state, button: MouseButton::Right, .. } => {
                self.is_dragging = state.is_pressed() && !is_on_panel;
            }
            WindowEvent::CursorMoved { position, .. } => {
                let cursor = overlay::to_points(&context, position);
                if self.is_dragging {
                    look(player, cursor - self.cursor);
                }
                self.cursor = cursor;
            }
            WindowEvent::MouseWheel { delta, .. } if !is_on_panel => self.zoom(delta),
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, .. }, ..
            } => {
                // Releases count even if they are egui's, or keys would stick. A held key repeats, and acts only once.
                let is_players = !consumed && !self.is_commanding && !editor.is_asking();
                if !state.is_pressed() {
                    self.held_keys.remove(&key);
                } else if is_players && self.held_keys.insert(key) {
                    return Some(key);
                }
            }
            _ => {}
        }
        None
    }

    fn zoom(&mut self, delta: MouseScrollDelta) {
        let notches = match delta {
            MouseScrollDelta::LineDelta(_, lines) => lines,
            MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / PIXELS_PER_NOTCH,
        };
        let zoomed = |value: f32, limits: RangeInclusive<f32>| {
            (value / ZOOM_PER_NOTCH.powf(notches)).clamp(*limits.start(), *limits.end())
        };
        match &mut self.projection {
            Projection::Perspective(fov) => *fov = zoomed(*fov, args::FIELDS_OF_VIEW),
            Projection::Orthographic(height) => *height = zoomed(*height, args::ORTHOGRAPHIC_HEIGHTS),
            _ => {}
        }
    }
}
