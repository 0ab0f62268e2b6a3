//! What is drawn over the viewport: a brush's ring, or the drawings and plants that can be dragged.

use godot::classes::{Camera3D, Control};
use godot::prelude::*;
use sward::edit::DrawingKind;
use sward::source::Ground;

use super::aiming::pixel_of;
use super::dragging::{Addition, handles_of};
use crate::field::living::Living;

/// In pixels.
const LINE_WIDTH: f32 = 2.0;
const HANDLE_RADIUS: f32 = 5.0;

/// All is in the viewport's pixels.
#[derive(Default)]
pub struct Marks {
    pub lines: Vec<PackedVector2Array>,
    /// Each with its radius.
    handles: Vec<(Vector2, f32)>,
}

impl Marks {
    /// Of all that a tool can drag in a layer.
    pub fn of_handles(
        living: &Living,
        layer: usize,
        addition: Addition,
        ground: &dyn Ground,
        camera: &Gd<Camera3D>,
    ) -> Self {
        let (world, mut marks) = (living.grass.world(), Self::default());
        let pixel = |place| pixel_of(ground, camera, place);
        let Addition::Drawing { kind, .. } = addition else {
            let plants = world.layers.get(layer).into_iter().flat_map(|layer| &layer.plants);
            marks.handles.extend(plants.filter_map(|plant| Some((pixel(plant.at)?, HANDLE_RADIUS))));
            return marks;
        };
        for points in living.project.drawings(kind, layer).into_iter().filter_map(|drawing| drawing.points(world)) {
            let closing = points.first().filter(|_| kind == DrawingKind::Outline);
            marks.lines.push(points.iter().chain(closing).filter_map(|&point| pixel(point)).collect());
            for (place, _, is_middle) in handles_of(kind, points) {
                marks
                    .handles
                    .extend(pixel(place).map(|at| (at, if is_middle { HANDLE_RADIUS / 2.0 } else { HANDLE_RADIUS })));
            }
        }
        marks
    }

    pub fn draw(&self, overlay: &mut Gd<Control>) {
        for line in self.lines.iter().filter(|line| line.len() > 1) {
            overlay.draw_polyline_ex(line, Color::WHITE).width(LINE_WIDTH).antialiased(true).done();
        }
        for &(centre, radius) in &self.handles {
            overlay.draw_circle(centre, radius, Color::WHITE);
        }
    }
}
