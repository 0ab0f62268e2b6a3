//! What is drawn over the ground: the brush's rings, and the drawings, plants and fields with the handles that drag them.

use std::f64::consts::TAU;

use egui::{Color32, LayerId, Painter, Pos2};
use sward::edit::{Drawing, DrawingKind, PlantRef, Project};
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
/// A plant is looked for within this share of its distance from the camera, and at most this many metres.
const PLANT_REACH_SHARE: f64 = 0.2;
const LONGEST_PLANT_REACH: f64 = 30.0;
const SELECTED: Color32 = Color32::from_rgb(255, 196, 64);
const FAINT: Color32 = Color32::from_rgba_premultiplied(150, 150, 150, 150);

/// A point that drags a drawing, a plant of the chosen layer, or a field.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Handle {
    Point {
        drawing: Drawing,
        point: usize,
    },
    /// Dragging it adds a point before this one.
    Midpoint {
        drawing: Drawing,
        point: usize,
    },
    Plant(PlantRef),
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
        match self {
            Self::Point { drawing, point } => drawing.points(world)?.get(point).copied(),
            Self::Midpoint { drawing, point } => {
                let points = drawing.points(world)?;
                Some(points.get(point - 1)?.midpoint(points[point % points.len()]))
            }
            Self::Plant(plant) => plant.root(world, layer),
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
    pub(super) project: &'a Project,
    pub(super) world: &'a World,
}

impl Handles<'_> {
    /// Each with its place in the window.
    fn placed(&self) -> Vec<(Handle, Pos2)> {
        let Self { projector, world, .. } = *self;
        let mut handles = Vec::new();
        if let Tool::Draw(kind) = self.tools.tool {
            for drawing in self.project.drawings(kind, self.selection.layer) {
                let count = drawing.points(world).map_or(0, <[_]>::len);
                // An outline also has a side from its last corner to its first.
                let ends = count + usize::from(kind == DrawingKind::Outline);
                handles.extend((0..count).map(|point| Handle::Point { drawing, point }));
                handles.extend((1..ends).map(|point| Handle::Midpoint { drawing, point }));
            }
        } else if self.tools.tool == Tool::Plant {
            handles
                .extend((0..world.layers[self.selection.layer].plants.len()).map(PlantRef::Placed).map(Handle::Plant));
            handles
                .extend(self.selection.handle.filter(|handle| matches!(handle, Handle::Plant(PlantRef::Grown { .. }))));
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

    /// The chosen layer's plant whose root is at the cursor. `under` is the ground there.
    pub(super) fn plant_at(&self, cursor: Pos2, under: DVec3) -> Result<Option<PlantRef>> {
        let Self { projector, world, selection, .. } = *self;
        let reach = (under.distance(projector.camera.eye()) * PLANT_REACH_SHARE).min(LONGEST_PLANT_REACH);
        let ground = world.ground_of(&world.layers[selection.layer]);
        let is_at_cursor = |plant: &PlantRef| {
            let root = plant.root(world, selection.layer).and_then(|root| on_screen(projector, &*ground, root));
            root.is_some_and(|root| root.distance(cursor) <= 2.0 * GRAB_RADIUS)
        };
        Ok(PlantRef::near(world, selection.layer, under.xz(), reach)?.filter(is_at_cursor))
    }

    pub(super) fn draw(&self, context: &egui::Context) {
        let Self { projector, world, .. } = *self;
        let ground = world.ground_of(&world.layers[self.selection.layer]);
        let drape = Drape { painter: context.layer_painter(LayerId::background()), projector, ground: &*ground };
        match self.tools.tool {
            Tool::Look | Tool::Plant => {}
            Tool::Brush(_) => {
                let cursor = context.pointer_hover_pos().filter(|&cursor| !overlay::covers(context, cursor));
                if let Some(centre) = cursor.and_then(|cursor| projector.pick(&*ground, cursor)) {
                    self.draw_brush(&drape, centre);
                }
            }
            Tool::Draw(kind) => {
                for drawing in self.project.drawings(kind, self.selection.layer) {
                    let mut points = drawing.points(world).unwrap_or_default().to_vec();
                    points.extend(points.first().copied().filter(|_| kind == DrawingKind::Outline));
                    for run in points.split(|&point| !is_in_range(projector, point)) {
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

/// Removes the selected point, plant or field, if it is the present tool's.
pub(super) fn delete_selected(tool: Tool, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
    session.require_shown(scene)?;
    let Session { project, selection, .. } = session;
    project.end_step();
    // A corner that was dragged onto the next is no more.
    selection.keep_within(scene.grass.world());
    match (tool, selection.handle.take()) {
        (Tool::Draw(kind), Some(Handle::Point { drawing, point })) if drawing.kind == kind => {
            let mut points = drawing.points(scene.grass.world()).unwrap_or_default().to_vec();
            points.remove(point);
            if points.len() < kind.fewest_points() {
                project.remove_drawing(scene.grass, drawing)?;
            } else {
                project.move_drawing(scene.grass, drawing, &points)?;
            }
            scene.status.tell("Removed the point".into());
        }
        (Tool::Plant, Some(Handle::Plant(plant))) => {
            project.remove_plant(scene.grass, selection.layer, plant)?;
            scene.status.tell("Removed the plant".into());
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
