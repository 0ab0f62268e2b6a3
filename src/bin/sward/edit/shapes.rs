//! Drawing and moving paths and fields. They change the grass at once, since they follow the mouse.

use std::sync::Arc;

use sward::glam::{DVec2, DVec3};
use sward::source::Curve;
use sward::{Field, FieldKind, Grass, PathMask, World};
use toml_edit::{Array, Value};

use super::address::Address;
use super::document::Document;
use super::project::Project;
use super::values::{number, numbers, table};
use crate::failure::Result;

/// Places are written to the centimetre.
const STEPS_PER_METRE: f64 = 100.0;
/// The least edge of a field, in metres.
const LEAST_EDGE: f64 = 0.1;

/// What a new path is like, in metres.
#[derive(Clone, Copy)]
pub struct PathStyle {
    pub width: f32,
    pub feather: f32,
}

impl Default for PathStyle {
    fn default() -> Self {
        Self { width: 2.0, feather: 1.0 }
    }
}

fn rounded(metres: f64) -> f64 {
    (metres * STEPS_PER_METRE).round() / STEPS_PER_METRE
}

impl Project {
    /// Gives a layer's path these points. One past its last is added, in `style`, and one with under two is removed.
    pub fn set_path(
        &mut self,
        grass: &mut Grass,
        [layer, index]: [usize; 2],
        points: &[DVec2],
        style: PathStyle,
    ) -> Result<()> {
        let address = Address::layer(layer);
        let is_new = index >= grass.world().layers[layer].paths.len();
        if points.len() < 2 {
            let remove = |world: &mut World| drop(world.layers[layer].paths.remove(index));
            return match is_new {
                true => Ok(()),
                false => self.edit_both("the path", grass, remove, |text| text.remove(&address, "path", index)),
            };
        }

        let points: Vec<_> = points.iter().map(|point| point.map(rounded)).collect();
        let written = Value::from(Array::from_iter(points.iter().map(|point| numbers(point.to_array()))));
        if !is_new {
            let curve = Arc::new(Curve::new(points)?);
            let change = |world: &mut World| world.layers[layer].paths[index].curve = curve;
            return self.edit_both("the path", grass, change, |text| {
                text.set(&address.item("path", index), "points", written)
            });
        }
        let mut path = PathMask::new(points, style.width)?;
        path.feather = style.feather;
        let keys = table([("points", written), ("width", number(style.width)), ("feather", number(style.feather))]);
        let add = |world: &mut World| world.layers[layer].paths.push(path);
        self.edit_both("the path", grass, add, |text| drop(text.push(&address, "path", keys)))
    }

    /// Gives a field this centre and size. One past the last is added, as `kind`.
    pub fn set_field(
        &mut self,
        grass: &mut Grass,
        index: usize,
        centre: DVec3,
        size: DVec3,
        kind: FieldKind,
    ) -> Result<()> {
        let centre = centre.map(rounded);
        let size = size.map(|edge| rounded(edge).max(LEAST_EDGE));
        let is_new = index >= grass.world().fields.len();
        let change_world = |world: &mut World| {
            world.fields.extend(is_new.then(|| Field::new(kind, centre, size.as_vec3())));
            world.fields[index].position = centre;
            world.fields[index].size = size.as_vec3();
        };
        let change_text = |document: &mut Document| {
            if is_new {
                let kind = if kind == FieldKind::Spacer { "spacer" } else { "animation" };
                document.push(&Address::TOP, "field", table([("kind", kind.into())]));
            }
            let field = Address::TOP.item("field", index);
            document.set(&field, "position", numbers(centre.to_array()));
            document.set(&field, "size", numbers(size.to_array()));
        };
        self.edit_both("the field", grass, change_world, change_text)
    }

    pub fn remove_field(&mut self, grass: &mut Grass, index: usize) -> Result<()> {
        let remove = |world: &mut World| _ = world.fields.remove(index);
        self.edit_both("the field", grass, remove, |text| text.remove(&Address::TOP, "field", index))
    }
}
