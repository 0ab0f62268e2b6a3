//! Drawing paths and outlines, and placing plants. With Shift, a click removes a point or a plant.

use godot::prelude::*;
use sward::edit::{Drawing, DrawingKind, Owner, PlantRef};
use sward::glam::DVec2;
use sward::source::Polygon;
use sward::{MeshMaskMode, OutlineMask, PathMask, PlacedPlant, Result};

use crate::field::SwardField;
use crate::field::living::Living;

/// A point or a plant is grabbed within this share of its distance from the camera, and at most this many metres.
const GRAB_SHARE: f64 = 0.03;
const LONGEST_GRAB: f64 = 20.0;
/// The points of a drawn path are this many of those reaches apart.
const POINT_SPACING: f64 = 4.0;

/// What a press on bare ground adds.
#[derive(Clone, Copy)]
pub enum Addition {
    Drawing { kind: DrawingKind, is_for_world: bool, mode: MeshMaskMode, width: f32 },
    Plant,
}

/// What follows the cursor.
enum Held {
    /// Nothing yet: a new drawing begins here once the cursor has moved.
    Start(DVec2),
    /// One point. While a path is drawn it is the last, and leaves others behind.
    Point {
        drawing: Drawing,
        points: Vec<DVec2>,
        moving: usize,
        leaves_trail: bool,
    },
    /// The far corner of an outline that is being dragged out as a box.
    Corner {
        drawing: Drawing,
        from: DVec2,
    },
    Plant(PlantRef),
    /// It has been removed.
    Nothing,
}

pub struct Dragging {
    field: Gd<SwardField>,
    layer: usize,
    addition: Addition,
    held: Held,
    pressed_at: DVec2,
    reach: f64,
    is_drag: bool,
    text_before: String,
}

/// The points of a drawing and the middles of its sides, each with the index that it has or would get.
pub fn handles_of(kind: DrawingKind, points: &[DVec2]) -> impl Iterator<Item = (DVec2, usize, bool)> {
    let ends = points.len() + usize::from(kind == DrawingKind::Outline);
    let middles = (1..ends).map(|index| (points[index - 1].midpoint(points[index % points.len()]), index, true));
    points.iter().enumerate().map(|(index, &point)| (point, index, false)).chain(middles)
}

fn box_between(from: DVec2, to: DVec2) -> [DVec2; 4] {
    /// In metres, so that it always has an inside.
    const LEAST_EDGE: f64 = 0.1;
    let size = (to - from).map(|edge| edge.abs().max(LEAST_EDGE).copysign(edge));
    [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| from + corner * size)
}

fn grab_point(
    living: &mut Living,
    layer: usize,
    kind: DrawingKind,
    at: DVec2,
    reach: f64,
    removes: bool,
) -> Result<Held> {
    let Living { project, grass, .. } = living;
    let handles = project.drawings(kind, layer).into_iter().flat_map(|drawing| {
        handles_of(kind, drawing.points(grass.world()).unwrap_or_default()).map(move |handle| (drawing, handle))
    });
    let distance = |(_, (place, ..)): &(Drawing, (DVec2, usize, bool))| place.distance(at);
    let nearest = handles.filter(|handle| distance(handle) <= reach).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let Some((drawing, (place, moving, is_middle))) = nearest else {
        return Ok(if removes { Held::Nothing } else { Held::Start(at) });
    };
    let mut points = drawing.points(grass.world()).unwrap_or_default().to_vec();
    if is_middle {
        points.insert(moving, place);
    }
    if !removes {
        return Ok(Held::Point { drawing, points, moving, leaves_trail: false });
    }
    points.remove(moving);
    match points.len() < kind.fewest_points() {
        true => project.remove_drawing(grass, drawing)?,
        false => project.move_drawing(grass, drawing, &points)?,
    }
    Ok(Held::Nothing)
}

impl Dragging {
    /// `distance` is that of the place from the camera.
    pub fn begin(
        mut field: Gd<SwardField>,
        addition: Addition,
        at: DVec2,
        distance: f64,
        removes: bool,
    ) -> Result<Self> {
        let mut bound = field.bind_mut();
        bound.follow_text(true);
        let (chosen, reach) = (bound.chosen(), (distance * GRAB_SHARE).min(LONGEST_GRAB));
        let (layer, living) = (chosen.layer, bound.living()?);
        living.project.require_shown()?;
        let text_before = living.project.text().into();
        let held = match addition {
            Addition::Drawing { kind, .. } => grab_point(living, layer, kind, at, reach, removes)?,
            Addition::Plant => {
                let Living { project, grass, .. } = living;
                match PlantRef::near(grass.world(), layer, at, reach)? {
                    Some(plant) if removes => project.remove_plant(grass, layer, plant).map(|()| Held::Nothing)?,
                    Some(plant) => Held::Plant(plant),
                    None if removes => Held::Nothing,
                    None => {
                        let species = grass.world().layers[layer].species.get(chosen.species);
                        let plant = PlacedPlant::new(species.map_or("", |species| &species.name), at);
                        Held::Plant(project.add_plant(grass, layer, plant)?)
                    }
                }
            }
        };
        drop(bound);
        Ok(Self { field, layer, addition, held, pressed_at: at, reach, is_drag: false, text_before })
    }

    pub fn move_to(&mut self, to: DVec2) -> Result<()> {
        self.is_drag |= to.distance(self.pressed_at) > self.reach / 2.0;
        if !self.is_drag || !self.field.is_instance_valid() {
            return Ok(());
        }
        let mut bound = self.field.bind_mut();
        let Living { project, grass, .. } = bound.living()?;
        match (&mut self.held, self.addition) {
            (&mut Held::Start(from), Addition::Drawing { kind, is_for_world, mode, width }) => {
                let owner = if is_for_world { Owner::World } else { Owner::Layer(self.layer) };
                self.held = if kind == DrawingKind::Path {
                    let mut path = PathMask::new([from, to], width)?;
                    path.mode = mode;
                    let drawing = project.draw_path(grass, owner, path)?;
                    Held::Point { drawing, points: vec![from, to], moving: 1, leaves_trail: true }
                } else {
                    let outline = OutlineMask::new([Polygon::new(box_between(from, to))?], mode);
                    Held::Corner { drawing: project.draw_outline(grass, owner, outline)?, from }
                };
            }
            (Held::Point { drawing, points, moving, leaves_trail }, _) => {
                if *leaves_trail && points[*moving].distance(points[*moving - 1]) > self.reach * POINT_SPACING {
                    *moving = points.len();
                    points.push(to);
                }
                points[*moving] = to;
                project.move_drawing(grass, *drawing, points)?;
            }
            (Held::Corner { drawing, from }, _) => project.move_drawing(grass, *drawing, &box_between(*from, to))?,
            (Held::Plant(plant), _) => *plant = project.move_plant(grass, self.layer, *plant, to)?,
            _ => {}
        }
        Ok(())
    }

    /// Gives the field and its text before the press, unless that is still its text.
    pub fn end(mut self) -> Option<(Gd<SwardField>, String)> {
        let mut bound = self.field.is_instance_valid().then(|| self.field.bind_mut())?;
        let project = &mut bound.living().ok()?.project;
        let has_changed = project.text() != self.text_before;
        // The scene is laid over the world as it was last loaded, and the inspector shows that too.
        project.load_again();
        bound.follow_text(true);
        drop(bound);
        has_changed.then_some((self.field, self.text_before))
    }
}
