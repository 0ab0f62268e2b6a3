//! A path or an outline while the mouse holds one of its points.

use egui::Pos2;
use sward::edit::{Drawing, DrawingKind, Owner, Project};
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::source::{Curve, Ground, Polygon};
use sward::{Grass, OutlineMask, PathMask, World};

use super::handles::Handle;
use super::picking::{Projector, on_ground};
use super::tools::DrawingStyle;
use crate::failure::Result;

/// In egui's points: how far apart the points of a drawn path are.
const POINT_SPACING: f32 = 70.0;
/// The least edge of a new outline, in metres.
const LEAST_EDGE: f64 = 0.1;

pub(super) struct Sketch {
    pub(super) kind: DrawingKind,
    /// `None` until a new one has been added.
    drawing: Option<Drawing>,
    pub(super) points: Vec<DVec2>,
    moving: usize,
    motion: Motion,
}

enum Motion {
    /// One point follows the cursor.
    Point,
    /// A path is being drawn, and leaves a point behind at intervals. The last was left here.
    Trail(Pos2),
    /// An outline is being dragged out as a box from its first corner.
    Box,
}

impl Sketch {
    /// Of the point that a handle holds, or adds. `None` for any other handle.
    pub(super) fn of_handle(handle: Handle, world: &World) -> Option<Self> {
        let (Handle::Point { drawing, point } | Handle::Midpoint { drawing, point }) = handle else { return None };
        let mut points = drawing.points(world)?.to_vec();
        if matches!(handle, Handle::Midpoint { .. }) {
            points.insert(point, points[point - 1].midpoint(points[point % points.len()]));
        }
        Some(Self { kind: drawing.kind, drawing: Some(drawing), points, moving: point, motion: Motion::Point })
    }

    /// Goes on from a path's last point if that is `selected`, and otherwise begins a new drawing.
    pub(super) fn begin(
        kind: DrawingKind,
        selected: Option<Handle>,
        under: DVec2,
        cursor: Pos2,
        world: &World,
    ) -> Self {
        if kind == DrawingKind::Outline {
            return Self { kind, drawing: None, points: vec![under; 4], moving: 2, motion: Motion::Box };
        }
        let held = selected.filter(|handle| matches!(handle, Handle::Point { .. }));
        let held = held.and_then(|handle| Self::of_handle(handle, world));
        let (drawing, mut points) = match held.filter(|held| held.kind == kind && held.moving + 1 == held.points.len())
        {
            Some(held) => (held.drawing, held.points),
            None => (None, vec![under]),
        };
        points.push(under);
        Self { kind, drawing, moving: points.len() - 1, points, motion: Motion::Trail(cursor) }
    }

    /// Whether the press alone has changed a drawing.
    pub(super) fn differs_from(&self, world: &World) -> bool {
        self.drawing.and_then(|drawing| drawing.points(world)).is_some_and(|points| points != self.points)
    }

    pub(super) fn is_trail(&self) -> bool {
        matches!(self.motion, Motion::Trail(_))
    }

    pub(super) fn move_to(&mut self, under: DVec3, projector: &Projector, ground: &dyn Ground) {
        let under = under.xz();
        match &mut self.motion {
            Motion::Point => {}
            Motion::Trail(left_at) => {
                // The point is left when the cursor moves on, so that none is doubled at the release.
                let place = on_ground(ground, self.points[self.moving]).and_then(|point| projector.to_screen(point));
                if let Some(place) = place.filter(|place| place.distance(*left_at) > POINT_SPACING) {
                    *left_at = place;
                    self.moving = self.points.len();
                    self.points.push(under);
                }
            }
            Motion::Box => {
                let first = self.points[0];
                let size = (under - first).map(|edge| edge.abs().max(LEAST_EDGE).copysign(edge));
                self.points = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| first + corner * size).into();
                return;
            }
        }
        self.points[self.moving] = under;
    }

    /// Gives it to the grass, and returns the handle that is held. A new one has this owner and this style.
    pub(super) fn show(
        &mut self,
        owner: Owner,
        style: DrawingStyle,
        project: &mut Project,
        grass: &mut Grass,
    ) -> Result<Handle> {
        let drawing = match self.drawing {
            Some(drawing) => project.move_drawing(grass, drawing, &self.points).map(|()| drawing)?,
            None if self.kind == DrawingKind::Outline => {
                let mut outline = OutlineMask::new([Polygon::new(self.points.iter().copied())?], style.mode);
                outline.feather = style.feather;
                project.draw_outline(grass, owner, outline)?
            }
            None => {
                let curve = Curve::of_lines(std::slice::from_ref(&self.points), style.is_straight)?;
                let mut path = PathMask::of_curve(curve, style.width);
                path.feather = style.feather;
                path.mode = style.mode;
                project.draw_path(grass, owner, path)?
            }
        };
        self.drawing = Some(drawing);
        Ok(Handle::Point { drawing, point: self.moving })
    }
}
