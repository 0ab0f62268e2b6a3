//! Touch: a stick to walk with at the bottom left, and a drag anywhere else to look. Lengths are in egui's points.

use std::collections::HashMap;

use egui::{Area, Color32, Id, Order, Pos2, Vec2};
use sward::glam::DVec2;
use winit::event::{Touch, TouchPhase};

use super::overlay;

const STICK_RADIUS: f32 = 48.0;
/// From the window's bottom left corner to the stick's centre.
const STICK_OFFSET: Vec2 = Vec2::new(72.0, -96.0);
const STICK_COLOR: Color32 = Color32::from_rgba_premultiplied(70, 70, 70, 70);

/// What a finger does, which is settled when it lands.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Stick,
    Look,
    /// It stands for the mouse, on a panel or with a tool.
    Pointer,
}

#[derive(Default)]
pub(super) struct Fingers {
    /// Whether the screen is known to take touch, so that the stick is shown.
    pub(super) has_touch: bool,
    /// Each finger's role and last place.
    down: HashMap<u64, (Role, Pos2)>,
    /// To the right and down, with a length of at most 1.
    stick: Vec2,
}

/// What a touch comes to.
pub(super) enum Touched {
    /// It is egui's.
    Pointer,
    /// The camera is dragged this far.
    Looked(Vec2),
}

impl Fingers {
    /// With a tool in hand, the first finger uses that and a second one looks.
    pub(super) fn take(&mut self, touch: &Touch, context: &egui::Context, has_tool: bool) -> Touched {
        self.has_touch = true;
        let place = overlay::to_points(context, touch.location);
        if touch.phase == TouchPhase::Started {
            let has_pointer = self.down.values().any(|&(role, _)| role == Role::Pointer);
            let role = match overlay::covers(context, place) {
                false if place.distance(stick_centre(context)) < STICK_RADIUS => Role::Stick,
                is_on_panel if (is_on_panel || has_tool) && !has_pointer => Role::Pointer,
                _ => Role::Look,
            };
            self.down.insert(touch.id, (role, place));
        }
        let Some((role, last)) = self.down.remove(&touch.id) else { return Touched::Looked(Vec2::ZERO) };
        let is_down = matches!(touch.phase, TouchPhase::Started | TouchPhase::Moved);
        self.down.extend(is_down.then_some((touch.id, (role, place))));
        match role {
            Role::Pointer => Touched::Pointer,
            Role::Look => Touched::Looked(place - last),
            Role::Stick => {
                let push = (place - stick_centre(context)) / STICK_RADIUS;
                self.stick = if is_down { push / push.length().max(1.0) } else { Vec2::ZERO };
                Touched::Looked(Vec2::ZERO)
            }
        }
    }

    /// How hard the stick is pushed forward and to the right.
    pub(super) fn push(&self) -> DVec2 {
        DVec2::new((-self.stick.y).into(), self.stick.x.into())
    }

    pub(super) fn draw(&self, context: &egui::Context) {
        if !self.has_touch {
            return;
        }
        let centre = stick_centre(context);
        let area = Area::new(Id::new(overlay::STICK)).fixed_pos(centre - Vec2::splat(STICK_RADIUS));
        area.order(Order::Background).interactable(false).constrain(false).show(context, |ui| {
            ui.allocate_space(Vec2::splat(2.0 * STICK_RADIUS));
            let painter = context.layer_painter(ui.layer_id());
            painter.circle_filled(centre, STICK_RADIUS, STICK_COLOR);
            painter.circle_filled(centre + self.stick * STICK_RADIUS, STICK_RADIUS / 2.0, STICK_COLOR);
        });
    }
}

fn stick_centre(context: &egui::Context) -> Pos2 {
    context.content_rect().left_bottom() + STICK_OFFSET
}
