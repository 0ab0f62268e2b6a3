//! What the left button does on the ground, from its press to its release.

use egui::Pos2;
use sward::edit::{BrushMode, Stroke};
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::source::Ground;
use sward::{Field, FieldKind, Grass, PathMask};

use super::Scene;
use super::handles::{Handle, Handles, turn_of};
use super::picking::{Projector, on_ground};
use super::session::Session;
use super::tools::{PathStyle, Tool, Tools};
use crate::failure::{Failure, Result};

/// In egui's points: how far the cursor moves before a click is a drag, and between the points of a drawn path.
const DRAG_DISTANCE: f32 = 4.0;
const POINT_SPACING: f32 = 70.0;
/// A new field is as high as it is wide, and at least this many metres.
const LEAST_FIELD_HEIGHT: f64 = 4.0;

pub(super) struct Gesture {
    action: Action,
    /// What a path or a field that it adds is like.
    path_style: PathStyle,
    field_kind: FieldKind,
    pressed_at: Pos2,
    /// Whether it has moved on since the grass last showed it.
    is_ahead: bool,
    is_drag: bool,
}

enum Action {
    Stroke(Box<Stroke>, BrushMode),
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

impl Gesture {
    /// `None` if the tool has nothing to do at the cursor.
    pub(super) fn begin(
        cursor: Pos2,
        tools: &Tools,
        projector: &Projector,
        session: &mut Session,
        scene: &mut Scene<'_>,
    ) -> Result<Option<Self>> {
        session.require_shown(scene)?;
        let Session { project, selection, last_worked, .. } = session;
        let world = scene.grass.world();
        let layer = &world.layers[selection.layer];
        if layer.hidden && tools.tool != Tool::Field {
            return Err(Failure::Input(format!("layer \"{}\" is hidden; show it first", layer.name)));
        }
        let ground = world.ground_of(layer);
        let under = projector.pick(&*ground, cursor);
        let grabbed = Handles { tools, selection, projector, world }.at(cursor);
        let earlier = std::mem::replace(&mut selection.handle, grabbed);
        let points_of = |path: usize| layer.paths[path].curve.points().to_vec();
        let field_by = |index: usize, grip| {
            let field = &world.fields[index];
            Action::Field { index, centre: field.position, size: field.size.as_dvec3(), grip }
        };

        let action = match (tools.tool, grabbed, under) {
            (Tool::Brush(mode), ..) => {
                let mut brush = tools.brush;
                brush.mode = mode;
                let mut stroke = project.begin_stroke(scene.grass, selection.layer, selection.species, brush)?;
                move_brush(&mut stroke, under)?;
                Action::Stroke(stroke.into(), mode)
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
            _ => return Ok(None),
        };
        let acts_at_once = match &action {
            Action::Stroke(..) => true,
            Action::Path { index, points, .. } => {
                layer.paths.get(*index).is_some_and(|path| path.curve.points() != points)
            }
            Action::Field { .. } => false,
        };
        project.end_step();
        *last_worked = under.map(|under| under.xz()).or(*last_worked);
        let Tools { path_style, field_kind, .. } = *tools;
        Ok(Some(Self { action, path_style, field_kind, pressed_at: cursor, is_ahead: acts_at_once, is_drag: false }))
    }

    /// `ground` is that of the chosen layer.
    pub(super) fn move_to(&mut self, cursor: Pos2, projector: &Projector, ground: &dyn Ground) -> Result<()> {
        self.is_drag |= self.pressed_at.distance(cursor) > DRAG_DISTANCE;
        if !self.is_drag {
            return Ok(());
        }
        match (&mut self.action, projector.pick(ground, cursor)) {
            (Action::Stroke(stroke, _), under) => move_brush(stroke, under)?,
            (_, None) => return Ok(()),
            (Action::Path { points, moving, left_at, .. }, Some(under)) => {
                // The point is left when the cursor moves on, so that none is doubled at the release.
                let is_far = |left: &Pos2| {
                    let moving = on_ground(ground, points[*moving]);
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
        self.is_ahead = true;
        Ok(())
    }

    /// Gives the grass the gesture as far as it has got. It is done once a frame, however often the mouse has moved.
    pub(super) fn show(&mut self, session: &mut Session, grass: &mut Grass) -> Result<()> {
        if !std::mem::take(&mut self.is_ahead) {
            return Ok(());
        }
        let Session { project, selection, .. } = session;
        match self.action {
            Action::Stroke(ref stroke, _) => stroke.show(grass)?,
            Action::Path { index, ref points, moving, .. } => {
                if index < grass.world().layers[selection.layer].paths.len() {
                    project.move_path(grass, selection.layer, index, points)?;
                } else {
                    let mut path = PathMask::new(points.iter().copied(), self.path_style.width)?;
                    path.feather = self.path_style.feather;
                    project.add_path(grass, selection.layer, path)?;
                }
                selection.handle = Some(Handle::Point { path: index, point: moving });
            }
            Action::Field { index, centre, size, .. } => {
                if index < grass.world().fields.len() {
                    project.move_field(grass, index, centre, size)?;
                } else {
                    project.add_field(grass, Field::new(self.field_kind, centre, size.as_vec3()))?;
                }
                selection.handle.get_or_insert(Handle::Centre { field: index });
            }
        }
        Ok(())
    }

    pub(super) fn end(mut self, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
        let shown = self.show(session, scene.grass);
        let Session { project, selection, .. } = session;
        let done = match self.action {
            Action::Stroke(stroke, mode) => {
                let has_painted = project.end_stroke(scene.grass, *stroke)?;
                let layer = &scene.grass.world().layers[selection.layer];
                let name = selection.species.map_or(&layer.name, |species| &layer.species[species].name);
                if has_painted { format!("{} {name}", past_tense(mode)) } else { "That changed nothing".into() }
            }
            _ if !self.is_drag => return shown,
            Action::Path { points, left_at, .. } => {
                // The next drag draws another path, unless this one's end is clicked first.
                selection.handle = selection.handle.filter(|_| left_at.is_none());
                format!("The path has {} points", points.len())
            }
            Action::Field { size, .. } => format!("The field is {:.1} by {:.1} m", size.x, size.z),
        };
        project.end_step();
        scene.status.tell(done);
        shown
    }
}

/// Moves the brush to the ground under the cursor, or lifts it if there is none.
fn move_brush(stroke: &mut Stroke, under: Option<DVec3>) -> Result<()> {
    match under {
        Some(under) => stroke.move_to(under.xz())?,
        None => stroke.lift(),
    }
    Ok(())
}

fn past_tense(mode: BrushMode) -> &'static str {
    match mode {
        BrushMode::Add => "Added",
        BrushMode::Erase => "Erased",
        BrushMode::Smooth => "Smoothed",
        BrushMode::Color => "Coloured",
        BrushMode::Restore => "Restored",
        _ => "Painted",
    }
}
