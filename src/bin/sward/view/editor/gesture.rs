//! What the left button does on the ground, from its press to its release.

use egui::Pos2;
use sward::edit::{BrushMode, PlantRef, Stroke, StrokeOutcome};
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::source::Ground;
use sward::{Field, FieldKind, Grass, PlacedPlant, World};

use super::Scene;
use super::handles::{Handle, Handles, turn_of};
use super::picking::{Projector, on_ground};
use super::selection::Selection;
use super::session::Session;
use super::sketch::Sketch;
use super::tools::{DrawingStyle, Tool, Tools};
use crate::failure::{Failure, Result};

/// In egui's points: how far the cursor moves before a click is a drag.
const DRAG_DISTANCE: f32 = 4.0;
/// A new field is as high as it is wide, and at least this many metres.
const LEAST_FIELD_HEIGHT: f64 = 4.0;

pub(super) struct Gesture {
    action: Action,
    /// What a drawing or a field that it adds is like.
    drawing_style: DrawingStyle,
    field_kind: FieldKind,
    pressed_at: Pos2,
    /// Whether it has moved on since the grass last showed it.
    is_ahead: bool,
    is_drag: bool,
}

enum Action {
    Stroke(Box<Stroke>, BrushMode),
    Sketch(Sketch),
    /// Moves a plant to this place.
    Plant(PlantRef, DVec2),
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
        project.end_step();
        let handles = Handles { tools, selection, projector, project, world };
        let grabbed = match (handles.at(cursor), under) {
            (None, Some(under)) if tools.tool == Tool::Plant => handles.plant_at(cursor, under)?.map(Handle::Plant),
            (grabbed, _) => grabbed,
        };
        let earlier = std::mem::replace(&mut selection.handle, grabbed);
        let field_by = |index: usize, grip| {
            let field = &world.fields[index];
            Action::Field { index, centre: field.position, size: field.size.as_dvec3(), grip }
        };

        let action = match (tools.tool, grabbed, under) {
            (Tool::Brush(mode), ..) => {
                let mut brush = tools.brush;
                brush.mode = mode;
                let mut stroke = match selection.brushed_layers(world)[..] {
                    [only] => project.begin_stroke(scene.grass, only, selection.species, brush)?,
                    ref several => project.begin_stroke_on(scene.grass, several, brush)?,
                };
                move_brush(&mut stroke, under)?;
                Action::Stroke(stroke.into(), mode)
            }
            (Tool::Draw(_), Some(handle), _) => match Sketch::of_handle(handle, world) {
                Some(sketch) => Action::Sketch(sketch),
                None => return Ok(None),
            },
            (_, Some(Handle::Plant(plant)), _) => Action::Plant(plant, DVec2::ZERO),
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
            (Tool::Draw(kind), None, Some(under)) => {
                Action::Sketch(Sketch::begin(kind, earlier, under.xz(), cursor, world))
            }
            (Tool::Plant, None, Some(under)) => {
                let species = &layer.species[selection.species.unwrap_or(0)].name;
                let (plant, message) = (PlacedPlant::new(species, under.xz()), format!("Placed {species}"));
                let placed = project.add_plant(scene.grass, selection.layer, plant)?;
                selection.handle = Some(Handle::Plant(placed));
                scene.status.tell(message);
                Action::Plant(placed, under.xz())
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
            Action::Sketch(sketch) => sketch.differs_from(scene.grass.world()),
            Action::Plant(..) | Action::Field { .. } => false,
        };
        *last_worked = under.map(|under| under.xz()).or(*last_worked);
        let Tools { drawing_style, field_kind, .. } = *tools;
        Ok(Some(Self { action, drawing_style, field_kind, pressed_at: cursor, is_ahead: acts_at_once, is_drag: false }))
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
            (Action::Sketch(sketch), Some(under)) => sketch.move_to(under, projector, ground),
            (Action::Plant(_, to), Some(under)) => *to = under.xz(),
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
            Action::Sketch(ref mut sketch) => {
                selection.handle = Some(sketch.show(selection.owner, self.drawing_style, project, grass)?);
            }
            Action::Plant(ref mut plant, to) => {
                *plant = project.move_plant(grass, selection.layer, *plant, to)?;
                selection.handle = Some(Handle::Plant(*plant));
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
                let outcome = project.finish_stroke(scene.grass, *stroke)?;
                report_of(outcome, mode, selection, scene.grass.world())
            }
            _ if !self.is_drag => return shown,
            Action::Sketch(sketch) => {
                // The next drag draws another path, unless this one's end is clicked first.
                selection.handle = selection.handle.filter(|_| !sketch.is_trail());
                format!("The {} has {} points", sketch.kind.name(), sketch.points.len())
            }
            Action::Plant(..) => "Moved the plant".into(),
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

fn report_of(outcome: StrokeOutcome, mode: BrushMode, selection: &Selection, world: &World) -> String {
    let layer = &world.layers[selection.layer];
    let subject = match selection.brushed_layers(world).len() {
        1 => selection.species.map_or(&layer.name, |species| &layer.species[species].name).clone(),
        several => format!("{several} layers"),
    };
    match (outcome, mode) {
        (StrokeOutcome::Nothing, _) => "That changed nothing".into(),
        (StrokeOutcome::PaintOnly, BrushMode::Add) => {
            format!(
                "That changed no plant: {subject} is full there, or too sparse, or a shape, a region or a rule keeps it off"
            )
        }
        (StrokeOutcome::PaintOnly, _) => format!("That changed no plant of {subject}, only its paint"),
        _ => format!("{} {subject}", past_tense(mode)),
    }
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
