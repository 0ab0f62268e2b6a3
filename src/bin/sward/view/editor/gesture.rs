//! What the left button does on the ground, from its press to its release.

use egui::Pos2;
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::{Area, World};

use super::handles::{Handle, turn_of};
use super::picking::{Projector, on_ground};
use super::tools::Tool;
use super::{Editor, Scene};
use crate::edit::{Effect, Stroke};
use crate::failure::{Failure, Result};

/// In egui's points: how far the cursor moves before a click is a drag, and between the points of a drawn path.
const DRAG_DISTANCE: f32 = 4.0;
const POINT_SPACING: f32 = 70.0;
/// A new field is as high as it is wide, and at least this many metres.
const LEAST_FIELD_HEIGHT: f64 = 4.0;

pub(super) struct Gesture {
    action: Action,
    pressed_at: Pos2,
    /// Whether it has moved on since the grass last showed it.
    is_ahead: bool,
    is_drag: bool,
}

enum Action {
    Stroke(Box<Stroke>),
    /// Moves one of a path's points. While the path is being drawn, that is left behind at intervals.
    Path {
        index: usize,
        points: Vec<DVec2>,
        moving: usize,
        left_at: Option<Pos2>,
    },
    Field {
        index: usize,
        centre: DVec3,
        size: DVec3,
        grip: Grip,
    },
}

/// What a field is held by.
enum Grip {
    /// Its centre, which is so many metres above the ground.
    Centre { lift: f64 },
    /// A corner, with the centre fixed and its X axis along this direction.
    Corner { turn: DVec2 },
    /// It is being drawn from this corner.
    Drawing { from: DVec3 },
}

impl Editor {
    pub(super) fn begin_gesture(&mut self, cursor: Pos2, projector: &Projector, scene: &mut Scene<'_>) -> Result<()> {
        self.end_gesture(scene)?;
        if self.tool == Tool::Look {
            self.looking_from = Some(cursor);
            return Ok(());
        }
        self.require_shown(scene)?;
        let world = scene.grass.world();
        let layer = &world.layers[self.layer];
        if layer.hidden && self.tool != Tool::Field {
            return Err(Failure::Input(format!("layer \"{}\" is hidden; show it first", layer.name)));
        }
        let ground = world.ground_of(layer);
        let under = projector.pick(&*ground, cursor);
        let grabbed = self.handle_at(cursor, projector, world);
        let earlier = std::mem::replace(&mut self.selected, grabbed);
        let points_of = |path: usize| layer.paths[path].curve.points().to_vec();
        let field_by = |index: usize, grip| {
            let field = &world.fields[index];
            Action::Field { index, centre: field.position, size: field.size.as_dvec3(), grip }
        };

        let action = match (self.tool, grabbed, under) {
            (Tool::Brush(effect), ..) => {
                let mut stroke = Stroke::new(world, self.layer, self.species, effect, self.brush)?;
                stroke.move_to(under.map(DVec3::xz))?;
                Action::Stroke(stroke.into())
            }
            (_, Some(Handle::Point { path, point }), _) => {
                Action::Path { index: path, points: points_of(path), moving: point, left_at: None }
            }
            (_, Some(Handle::Midpoint { path, point }), _) => {
                let mut points = points_of(path);
                points.insert(point, points[point - 1].midpoint(points[point]));
                Action::Path { index: path, points, moving: point, left_at: None }
            }
            (_, Some(Handle::Centre { field }), _) => {
                let centre = world.fields[field].position;
                field_by(
                    field,
                    Grip::Centre { lift: on_ground(&*ground, centre.xz()).map_or(0.0, |foot| centre.y - foot.y) },
                )
            }
            (_, Some(Handle::Corner { field }), _) => {
                field_by(field, Grip::Corner { turn: turn_of(&world.fields[field]) })
            }
            (Tool::Path, None, Some(under)) => {
                // It goes on from a path's last point if that is selected, and otherwise begins a new one.
                let (index, mut points) = match earlier {
                    Some(Handle::Point { path, point }) if point + 1 == points_of(path).len() => {
                        (path, points_of(path))
                    }
                    _ => (layer.paths.len(), vec![under.xz()]),
                };
                points.push(under.xz());
                Action::Path { index, moving: points.len() - 1, points, left_at: Some(cursor) }
            }
            (Tool::Field, None, Some(from)) => Action::Field {
                index: world.fields.len(),
                centre: from,
                size: DVec3::ZERO,
                grip: Grip::Drawing { from },
            },
            _ => return Ok(()),
        };
        let acts_at_once = match &action {
            Action::Stroke(_) => true,
            Action::Path { index, points, .. } => {
                layer.paths.get(*index).is_some_and(|path| path.curve.points() != points)
            }
            Action::Field { .. } => false,
        };
        self.project.draft.end_step();
        self.gesture = Some(Gesture { action, pressed_at: cursor, is_ahead: acts_at_once, is_drag: false });
        Ok(())
    }

    pub(super) fn move_gesture(&mut self, cursor: Pos2, projector: &Projector, world: &World) -> Result<()> {
        if let Some(last) = &mut self.looking_from {
            self.looked += cursor - std::mem::replace(last, cursor);
        }
        let Some(gesture) = &mut self.gesture else { return Ok(()) };
        gesture.is_drag |= gesture.pressed_at.distance(cursor) > DRAG_DISTANCE;
        if !gesture.is_drag {
            return Ok(());
        }
        match (&mut gesture.action, projector.pick(&*world.ground_of(&world.layers[self.layer]), cursor)) {
            (Action::Stroke(stroke), under) => stroke.move_to(under.map(DVec3::xz))?,
            (_, None) => return Ok(()),
            (Action::Path { points, moving, left_at, .. }, Some(under)) => {
                // The point is left when the cursor moves on, so that none is doubled at the release.
                let is_far = |left: &Pos2| {
                    let moving = on_ground(&*world.ground_of(&world.layers[self.layer]), points[*moving]);
                    moving
                        .and_then(|point| projector.to_screen(point))
                        .filter(|place| place.distance(*left) > POINT_SPACING)
                };
                if let Some(place) = left_at.as_ref().and_then(is_far) {
                    *left_at = Some(place);
                    *moving = points.len();
                    points.push(under.xz());
                }
                points[*moving] = under.xz();
            }
            (Action::Field { centre, size, grip, .. }, Some(under)) => match *grip {
                Grip::Centre { lift } => *centre = under + DVec3::Y * lift,
                Grip::Corner { turn } => {
                    let offset = under.xz() - centre.xz();
                    *size = DVec3::new(offset.dot(turn).abs() * 2.0, size.y, offset.dot(turn.perp()).abs() * 2.0);
                }
                Grip::Drawing { from } => {
                    *centre = from.midpoint(under);
                    *size = (under - from).abs();
                    size.y = size.max_element().max(LEAST_FIELD_HEIGHT);
                }
            },
        }
        gesture.is_ahead = true;
        Ok(())
    }

    /// Gives the grass the gesture as far as it has got. It is done once a frame, however often the mouse has moved.
    pub(super) fn show_gesture(&mut self, scene: &mut Scene<'_>) -> Result<()> {
        let Some(gesture) = self.gesture.as_mut().filter(|gesture| gesture.is_ahead) else { return Ok(()) };
        gesture.is_ahead = false;
        match gesture.action {
            Action::Stroke(ref stroke) => scene.grass.edit(Area::NOWHERE, |world| stroke.apply(world))?,
            Action::Path { index, ref points, moving, .. } => {
                self.project.set_path(scene.grass, [self.layer, index], points, self.path_style)?;
                self.selected = Some(Handle::Point { path: index, point: moving });
            }
            Action::Field { index, centre, size, .. } => {
                self.project.set_field(scene.grass, index, centre, size, self.field_kind)?;
                self.selected.get_or_insert(Handle::Centre { field: index });
            }
        }
        Ok(())
    }

    pub(super) fn end_gesture(&mut self, scene: &mut Scene<'_>) -> Result<()> {
        self.looking_from = None;
        let shown = self.show_gesture(scene);
        let Some(gesture) = self.gesture.take() else { return shown };
        let done = match gesture.action {
            Action::Stroke(stroke) => {
                let has_painted = self.project.commit(&stroke, scene.grass)?;
                let layer = &scene.grass.world().layers[self.layer];
                let name = self.species.map_or(&layer.name, |species| &layer.species[species].name);
                if has_painted {
                    format!("{} {name}", past_tense(stroke.effect()))
                } else {
                    "That changed nothing".into()
                }
            }
            _ if !gesture.is_drag => return shown,
            Action::Path { points, left_at, .. } => {
                // The next drag draws another path, unless this one's end is clicked first.
                self.selected = self.selected.filter(|_| left_at.is_none());
                format!("The path has {} points", points.len())
            }
            Action::Field { size, .. } => format!("The field is {:.1} by {:.1} m", size.x, size.z),
        };
        self.project.draft.end_step();
        scene.status.tell(done);
        shown
    }

    pub(super) fn delete_selected(&mut self, scene: &mut Scene<'_>) -> Result<()> {
        self.require_shown(scene)?;
        self.project.draft.end_step();
        match (self.tool, self.selected.take()) {
            (Tool::Path, Some(Handle::Point { path, point })) => {
                let mut points = scene.grass.world().layers[self.layer].paths[path].curve.points().to_vec();
                points.remove(point);
                self.project.set_path(scene.grass, [self.layer, path], &points, self.path_style)?;
                scene.status.tell("Removed the point".into());
            }
            (Tool::Field, Some(Handle::Centre { field } | Handle::Corner { field })) => {
                self.project.remove_field(scene.grass, field)?;
                scene.status.tell("Removed the field".into());
            }
            _ => {}
        }
        self.project.draft.end_step();
        Ok(())
    }
}

fn past_tense(effect: Effect) -> &'static str {
    match effect {
        Effect::Add => "Added",
        Effect::Erase => "Erased",
        Effect::Smooth => "Smoothed",
        Effect::Color => "Coloured",
        Effect::Restore => "Restored",
    }
}
