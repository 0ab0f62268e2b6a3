//! What is drawn over the ground: the brush's rings, and the paths and fields with the handles that drag them.

use std::f64::consts::TAU;

use egui::{Color32, LayerId, Painter, Pos2};
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::source::Ground;
use sward::{Field, FieldShape, World};

use super::Scene;
use super::picking::{Projector, on_ground};
use super::selection::Selection;
use super::session::Session;
use super::tools::{Tool, Tools};
use crate::failure::Result;
use crate::view::overlay;

/// In egui's points. A handle can be grabbed from further than it reaches, for fingers.
const HANDLE_RADIUS: f32 = 5.0;
const GRAB_RADIUS: f32 = 14.0;
const LINE_WIDTH: f32 = 1.5;
/// The straight pieces of a ring, and of each side of a shape.
const RING_PIECES: u32 = 40;
const SIDE_PIECES: u32 = 6;
/// Handles further from the camera than this many metres are left out, since a path may have thousands.
const HANDLE_RANGE: f64 = 400.0;
const SELECTED: Color32 = Color32::from_rgb(255, 196, 64);
const FAINT: Color32 = Color32::from_rgba_premultiplied(150, 150, 150, 150);

/// A point that drags a path of the chosen layer, or a field.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Handle {
    Point {
        path: usize,
        point: usize,
    },
    /// Dragging it adds a point before this one.
    Midpoint {
        path: usize,
        point: usize,
    },
    Centre {
        field: usize,
    },
    Corner {
        field: usize,
    },
}

impl Handle {
    /// `None` if the world has no such handle.
    pub(super) fn place(self, world: &World, layer: usize) -> Option<DVec2> {
        let point_of =
            |path: usize, point: usize| world.layers[layer].paths.get(path)?.curve.points().get(point).copied();
        match self {
            Self::Point { path, point } => point_of(path, point),
            Self::Midpoint { path, point } => Some(point_of(path, point - 1)?.midpoint(point_of(path, point)?)),
            Self::Centre { field } => Some(world.fields.get(field)?.position.xz()),
            Self::Corner { field } => Some(in_field(world.fields.get(field)?, DVec2::ONE)),
        }
    }
}

/// The direction on the ground of a field's own X axis.
pub(super) fn turn_of(field: &Field) -> DVec2 {
    DVec2::from_angle(-f64::from(field.rotation).to_radians())
}

/// The place in a field whose own coordinates, from -1 to 1, are these.
fn in_field(field: &Field, own: DVec2) -> DVec2 {
    field.position.xz() + turn_of(field).rotate(own * field.size.xz().as_dvec2() / 2.0)
}

fn ring() -> impl Iterator<Item = DVec2> {
    (0..=RING_PIECES).map(|piece| DVec2::from_angle(TAU * f64::from(piece) / f64::from(RING_PIECES)))
}

/// The points, and more between them, so that a line through them follows the ground.
fn subdivided(corners: &[DVec2]) -> impl Iterator<Item = DVec2> {
    let side = |&[from, to]: &[DVec2; 2]| {
        (0..=SIDE_PIECES).map(move |piece| from.lerp(to, f64::from(piece) / f64::from(SIDE_PIECES)))
    };
    corners.array_windows().flat_map(side)
}

/// Draws in the window what lies on a ground.
struct Drape<'a> {
    painter: Painter,
    projector: &'a Projector,
    ground: &'a dyn Ground,
}

impl Drape<'_> {
    fn line(&self, places: impl Iterator<Item = DVec2>, color: Color32) {
        let points: Vec<_> = places.map(|place| on_screen(self.projector, self.ground, place)).collect();
        for run in points.split(Option::is_none) {
            self.painter.line(run.iter().flatten().copied().collect(), (LINE_WIDTH, color));
        }
    }
}

fn on_screen(projector: &Projector, ground: &dyn Ground, place: DVec2) -> Option<Pos2> {
    projector.to_screen(on_ground(ground, place)?)
}

/// The handles of the present tool, as one camera sees them.
pub(super) struct Handles<'a> {
    pub(super) tools: &'a Tools,
    pub(super) selection: &'a Selection,
    pub(super) projector: &'a Projector,
    pub(super) world: &'a World,
}

impl Handles<'_> {
    /// Each with its place in the window.
    fn placed(&self) -> Vec<(Handle, Pos2)> {
        let Self { projector, world, .. } = *self;
        let mut handles = Vec::new();
        if self.tools.tool == Tool::Path {
            for (path, mask) in world.layers[self.selection.layer].paths.iter().enumerate() {
                let count = mask.curve.points().len();
                handles.extend((0..count).map(|point| Handle::Point { path, point }));
                handles.extend((1..count).map(|point| Handle::Midpoint { path, point }));
            }
        } else if self.tools.tool == Tool::Field {
            handles
                .extend((0..world.fields.len()).flat_map(|field| [Handle::Centre { field }, Handle::Corner { field }]));
        }
        let ground = world.ground_of(&world.layers[self.selection.layer]);
        let placed = handles.into_iter().filter_map(|handle| {
            let place = handle.place(world, self.selection.layer).filter(|&place| is_in_range(projector, place))?;
            Some((handle, on_screen(projector, &*ground, place)?))
        });
        placed.collect()
    }

    pub(super) fn at(&self, cursor: Pos2) -> Option<Handle> {
        let distances = self.placed().into_iter().map(|(handle, place)| (handle, place.distance(cursor)));
        let nearest = distances.min_by(|(_, a), (_, b)| a.total_cmp(b));
        nearest.filter(|&(_, distance)| distance <= GRAB_RADIUS).map(|(handle, _)| handle)
    }

    pub(super) fn draw(&self, context: &egui::Context) {
        let Self { projector, world, .. } = *self;
        let ground = world.ground_of(&world.layers[self.selection.layer]);
        let drape = Drape { painter: context.layer_painter(LayerId::background()), projector, ground: &*ground };
        match self.tools.tool {
            Tool::Look => {}
            Tool::Brush(_) => {
                let cursor = context.pointer_hover_pos().filter(|&cursor| !overlay::covers(context, cursor));
                if let Some(centre) = cursor.and_then(|cursor| projector.pick(&*ground, cursor)) {
                    self.draw_brush(&drape, centre);
                }
            }
            Tool::Path => {
                for path in &world.layers[self.selection.layer].paths {
                    for run in path.curve.points().split(|&point| !is_in_range(projector, point)) {
                        drape.line(subdivided(run), FAINT);
                    }
                }
            }
            Tool::Field => world.fields.iter().for_each(|field| draw_field(&drape, field)),
        }
        for (handle, place) in self.placed() {
            let color = if self.selection.handle == Some(handle) { SELECTED } else { Color32::WHITE };
            let radius = if matches!(handle, Handle::Midpoint { .. }) { HANDLE_RADIUS / 2.0 } else { HANDLE_RADIUS };
            drape.painter.circle(place, radius, color, (1.0, Color32::BLACK));
        }
    }

    /// Its edge, and where its falloff begins.
    fn draw_brush(&self, drape: &Drape<'_>, centre: DVec3) {
        let radius = self.tools.brush.size / 2.0;
        for (radius, color) in [(radius, Color32::WHITE), (radius * f64::from(1.0 - self.tools.brush.falloff), FAINT)] {
            drape.line(ring().map(|direction| centre.xz() + direction * radius), color);
        }
    }
}

/// Removes the selected point or field, if it is the present tool's.
pub(super) fn delete_selected(tool: Tool, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
    session.require_shown(scene)?;
    let Session { project, selection, .. } = session;
    project.end_step();
    match (tool, selection.handle.take()) {
        (Tool::Path, Some(Handle::Point { path, point })) => {
            let mut points = scene.grass.world().layers[selection.layer].paths[path].curve.points().to_vec();
            points.remove(point);
            if points.len() < 2 {
                project.remove_path(scene.grass, selection.layer, path)?;
            } else {
                project.move_path(scene.grass, selection.layer, path, &points)?;
            }
            scene.status.tell("Removed the point".into());
        }
        (Tool::Field, Some(Handle::Centre { field } | Handle::Corner { field })) => {
            project.remove_field(scene.grass, field)?;
            scene.status.tell("Removed the field".into());
        }
        _ => {}
    }
    project.end_step();
    Ok(())
}

fn is_in_range(projector: &Projector, place: DVec2) -> bool {
    place.distance(projector.camera.focus().xz()) < HANDLE_RANGE
}

fn draw_field(drape: &Drape<'_>, field: &Field) {
    let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(DVec2::from);
    let is_box = field.shape == FieldShape::Box;
    drape.line(subdivided(&corners).map(|own| in_field(field, own)), if is_box { Color32::WHITE } else { FAINT });
    if !is_box {
        drape.line(ring().map(|own| in_field(field, own)), Color32::WHITE);
    }
}
