//! Drawing and moving paths and fields.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::address::Address;
use super::document::Document;
use super::project::Project;
use super::value::Value;
use crate::base::{Result, require};
use crate::field::{Field, PathMask, World};
use crate::grass::Grass;
use crate::settings::Settings;
use crate::source::Curve;

const PATH_LABEL: &str = "the path";
const FIELD_LABEL: &str = "the field";
/// Places are written to the centimetre.
const STEPS_PER_METRE: f64 = 100.0;
/// The least edge of a field, in metres.
const LEAST_EDGE: f64 = 0.1;

/// # Paths and fields
///
/// These change the grass at once, so they can follow the mouse. All the changes of one drag are one step, until
/// [`Self::end_step`]. Places are rounded to the centimetre.
impl Project {
    /// Adds a path after a layer's others.
    pub fn add_path(&mut self, grass: &mut Grass, layer: usize, mut path: PathMask) -> Result<()> {
        require_index("layer", layer, grass.world().layers.len())?;
        let (points, written) = rounded_points(path.curve.points());
        path.curve = Arc::new(Curve::new(points)?);
        let keys = Value::table([vec![("points", written)], keys_to_write(&path, &["width", "feather"])].concat());
        let change_world = |world: &mut World| world.layers[layer].paths.push(path);
        let change_text = |document: &mut Document| drop(document.push(&Address::layer(layer), "path", keys));
        self.edit_both(PATH_LABEL, grass, change_world, change_text)
    }

    /// Gives one of a layer's paths these points, of which there are two or more.
    pub fn move_path(&mut self, grass: &mut Grass, layer: usize, path: usize, points: &[DVec2]) -> Result<()> {
        require_path(grass.world(), layer, path)?;
        let (points, written) = rounded_points(points);
        let curve = Arc::new(Curve::new(points)?);
        let address = Address::layer(layer).item("path", path);
        let change_world = |world: &mut World| world.layers[layer].paths[path].curve = curve;
        self.edit_both(PATH_LABEL, grass, change_world, |document| document.set(&address, "points", written))
    }

    /// Removes one of a layer's paths.
    pub fn remove_path(&mut self, grass: &mut Grass, layer: usize, path: usize) -> Result<()> {
        require_path(grass.world(), layer, path)?;
        let change_world = |world: &mut World| drop(world.layers[layer].paths.remove(path));
        let change_text = |document: &mut Document| document.remove(&Address::layer(layer), "path", path);
        self.edit_both(PATH_LABEL, grass, change_world, change_text)
    }

    /// Adds a field after the world's others. Its edges are at least 10 cm long.
    pub fn add_field(&mut self, grass: &mut Grass, mut field: Field) -> Result<()> {
        Extent::rounded(field.position, field.size.as_dvec3()).give_to(&mut field);
        let keys = Value::table(keys_to_write(&field, &["kind", "position", "size"]));
        let change_world = |world: &mut World| world.fields.push(field);
        let change_text = |document: &mut Document| drop(document.push(&Address::TOP, "field", keys));
        self.edit_both(FIELD_LABEL, grass, change_world, change_text)
    }

    /// Gives a field this centre and size.
    pub fn move_field(&mut self, grass: &mut Grass, field: usize, centre: DVec3, size: DVec3) -> Result<()> {
        require_index("field", field, grass.world().fields.len())?;
        let extent = Extent::rounded(centre, size);
        let change_world = |world: &mut World| extent.give_to(&mut world.fields[field]);
        let change_text = |document: &mut Document| extent.write(document, &Address::TOP.item("field", field));
        self.edit_both(FIELD_LABEL, grass, change_world, change_text)
    }

    /// Removes a field.
    pub fn remove_field(&mut self, grass: &mut Grass, field: usize) -> Result<()> {
        require_index("field", field, grass.world().fields.len())?;
        let change_world = |world: &mut World| _ = world.fields.remove(field);
        self.edit_both(FIELD_LABEL, grass, change_world, |document| document.remove(&Address::TOP, "field", field))
    }
}

/// A field's place and size, as they are written.
struct Extent {
    centre: DVec3,
    size: DVec3,
}

impl Extent {
    fn rounded(centre: DVec3, size: DVec3) -> Self {
        Self { centre: centre.map(rounded), size: size.map(|edge| rounded(edge).max(LEAST_EDGE)) }
    }

    fn give_to(&self, field: &mut Field) {
        field.position = self.centre;
        field.size = self.size.as_vec3();
    }

    fn write(&self, document: &mut Document, field: &Address) {
        document.set(field, "position", Value::list(self.centre.to_array()));
        document.set(field, "size", Value::list(self.size.to_array()));
    }
}

/// The keys that are named in `always`, and the others that differ from their defaults.
fn keys_to_write<S: Settings>(settings: &S, always: &[&str]) -> Vec<(&'static str, Value)> {
    let values = S::fields().filter_map(|(key, field)| Some((key, (field.get)(settings)?)));
    values
        .filter(|(key, value)| always.contains(&key.name()) || key.default_value().as_ref() != Some(value))
        .map(|(key, value)| (key.name(), value))
        .collect()
}

fn rounded(metres: f64) -> f64 {
    (metres * STEPS_PER_METRE).round() / STEPS_PER_METRE
}

/// For the world, and for the text.
fn rounded_points(points: &[DVec2]) -> (Vec<DVec2>, Value) {
    let points: Vec<_> = points.iter().map(|point| point.map(rounded)).collect();
    let written = Value::list(points.iter().map(|point| Value::list(point.to_array())));
    (points, written)
}

fn require_path(world: &World, layer: usize, path: usize) -> Result<()> {
    require_index("layer", layer, world.layers.len())?;
    require_index("path", path, world.layers[layer].paths.len())
}

fn require_index(key: &str, index: usize, count: usize) -> Result<()> {
    require(index < count, key, || format!("there is no {key} {index}; there are {count}"))
}
