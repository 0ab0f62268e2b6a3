//! Drawing and moving paths and outlines.

use std::sync::Arc;

use glam::DVec2;

use super::document::Document;
use super::drawing::{Drawing, DrawingKind, Drawn, Owner};
use super::project::Project;
use super::value::Value;
use super::writing::{keys_to_write, require_index, rounded_points, written_points};
use crate::base::{Error, Result, require};
use crate::field::{OutlineMask, PathMask};
use crate::grass::Grass;
use crate::source::{Curve, Polygon, Polygons};

/// # Paths and outlines
///
/// These change the grass at once, so they can follow the mouse. All the changes of one drag are one step, until
/// [`Self::end_step`]. Places are rounded to the centimetre.
impl Project {
    /// The drawings of one kind that are written as points, and so can be moved: a layer's, then the world's, and then
    /// the regions'. Those that come from a file are left out.
    pub fn drawings(&self, kind: DrawingKind, layer: usize) -> Vec<Drawing> {
        let Some(document) = self.document() else { return Vec::new() };
        let regions = (0..document.count(&Owner::World.address(), "region")).map(Owner::Region);
        let of_owner = |owner: Owner| {
            (0..document.count(&owner.address(), kind.name())).map(move |index| Drawing { owner, kind, index })
        };
        let all = [Owner::Layer(layer), Owner::World].into_iter().chain(regions).flat_map(of_owner);
        all.filter(|drawing| document.has(&drawing.address(), "points")).collect()
    }

    /// Adds a path of one line after its owner's others.
    pub fn draw_path(&mut self, grass: &mut Grass, owner: Owner, mut path: PathMask) -> Result<Drawing> {
        require(path.curve.lines().count() == 1, "path", || "it has several lines; draw each apart".into())?;
        path.curve = curve_like(&path.curve, path.curve.points())?;
        let mut keys = vec![("points", written_points(path.curve.points()))];
        keys.extend(path.curve.is_straight().then(|| ("straight", true.into())));
        // In a region, a shape includes unless it says otherwise.
        let always: &[_] =
            if matches!(owner, Owner::Region(_)) { &["width", "feather", "mode"] } else { &["width", "feather"] };
        keys.extend(keys_to_write(&path, always));
        self.draw(grass, owner, path, keys)
    }

    /// Adds an outline of one polygon after its owner's others.
    pub fn draw_outline(&mut self, grass: &mut Grass, owner: Owner, mut outline: OutlineMask) -> Result<Drawing> {
        let [given] = outline.polygons.list() else {
            return Err(Error::invalid("outline", "it does not have one polygon; draw each apart"));
        };
        let polygon = Polygon::with_holes(given.rings().iter().map(|ring| rounded_points(ring)).collect())?;
        let (border, holes) = (&polygon.rings()[0], &polygon.rings()[1..]);
        let mut keys = vec![("points", written_points(border))];
        keys.extend((!holes.is_empty()).then(|| ("holes", Value::list(holes.iter().map(|hole| written_points(hole))))));
        keys.extend(given.row_rotation().map(|degrees| ("row_rotation", degrees.into())));
        keys.extend(keys_to_write(&outline, &["mode"]));
        outline.polygons = turned(polygon, given.row_rotation())?;
        self.draw(grass, owner, outline, keys)
    }

    fn draw<S: Drawn>(
        &mut self,
        grass: &mut Grass,
        owner: Owner,
        shape: S,
        keys: Vec<(&str, Value)>,
    ) -> Result<Drawing> {
        owner.require_in(grass.world())?;
        // A tool may have put shapes of its own after those of the text, which the new one goes before.
        let index = self.document().map_or(0, |document| document.count(&owner.address(), S::KIND.name()));
        let drawing = Drawing { owner, kind: S::KIND, index };
        let push = |document: &mut Document| drop(document.push(&owner.address(), S::KIND.name(), Value::table(keys)));
        self.edit_both(&label_of(S::KIND), grass, |world| drawing.insert(world, shape), push).map(|()| drawing)
    }

    /// Gives a path these points, or an outline these corners. It keeps its holes and all its other keys.
    pub fn move_drawing(&mut self, grass: &mut Grass, drawing: Drawing, points: &[DVec2]) -> Result<()> {
        self.require_shown()?;
        let (address, points) = (drawing.address(), rounded_points(points));
        let has_key = |key| self.document().is_some_and(|document| document.has(&address, key));
        require(!has_key("file"), drawing.kind.name(), || "it comes from a file; change it there".into())?;
        let write = |document: &mut Document| document.set(&address, "points", written_points(&points));
        if drawing.kind == DrawingKind::Path {
            let mut path = found::<PathMask>(grass, drawing)?.clone();
            path.curve = curve_like(&path.curve, &points)?;
            return self.replace(grass, drawing, Some(path), write);
        }

        let mut outline = found::<OutlineMask>(grass, drawing)?.clone();
        let old = outline.polygons.list().first();
        let holes = old.into_iter().flat_map(|old| old.rings()[1..].iter().cloned());
        let polygon = Polygon::with_holes([points.clone()].into_iter().chain(holes).collect())?;
        // The only word that this key takes has the rows follow the longest side.
        let follows_side = self.document().is_some_and(|document| document.text_at(&address, "row_rotation").is_some());
        let rotation =
            if follows_side { Some(polygon.longest_side_rotation()) } else { old.and_then(Polygon::row_rotation) };
        outline.polygons = turned(polygon, rotation)?;
        self.replace(grass, drawing, Some(outline), write)
    }

    /// Removes a path or an outline.
    pub fn remove_drawing(&mut self, grass: &mut Grass, drawing: Drawing) -> Result<()> {
        let Drawing { owner, kind, index } = drawing;
        let remove = |document: &mut Document| document.remove(&owner.address(), kind.name(), index);
        if kind == DrawingKind::Path {
            found::<PathMask>(grass, drawing)?;
            self.replace::<PathMask>(grass, drawing, None, remove)
        } else {
            found::<OutlineMask>(grass, drawing)?;
            self.replace::<OutlineMask>(grass, drawing, None, remove)
        }
    }

    fn replace<S: Drawn>(
        &mut self,
        grass: &mut Grass,
        drawing: Drawing,
        shape: Option<S>,
        change_text: impl FnOnce(&mut Document),
    ) -> Result<()> {
        let Drawing { owner, kind, index } = drawing;
        require_index(
            kind.name(),
            index,
            self.document().map_or(0, |document| document.count(&owner.address(), kind.name())),
        )?;
        self.edit_both(&label_of(kind), grass, |world| drawing.replace(world, shape), change_text)
    }
}

fn label_of(kind: DrawingKind) -> String {
    format!("the {}", kind.name())
}

fn found<S: Drawn>(grass: &Grass, drawing: Drawing) -> Result<&S> {
    drawing.owner.require_in(grass.world())?;
    let (name, index) = (S::KIND.name(), drawing.index);
    drawing.find(grass.world()).ok_or_else(|| Error::invalid(name, format!("there is no {name} {index}")))
}

/// It is straight if `old` is.
fn curve_like(old: &Curve, points: &[DVec2]) -> Result<Arc<Curve>> {
    Curve::of_lines(&[rounded_points(points)], old.is_straight()).map(Arc::new)
}

fn turned(polygon: Polygon, row_rotation: Option<f64>) -> Result<Arc<Polygons>> {
    let polygon = match row_rotation {
        Some(degrees) => polygon.with_row_rotation(degrees)?,
        None => polygon,
    };
    Ok(Arc::new(Polygons::new([polygon])))
}
