//! Drawing and moving fields.

use glam::DVec3;

use super::address::Address;
use super::document::Document;
use super::project::Project;
use super::value::Value;
use super::writing::{keys_to_write, require_index, rounded};
use crate::base::Result;
use crate::field::{Field, World};
use crate::grass::Grass;

const FIELD_LABEL: &str = "the field";
/// The least edge of a field, in metres.
const LEAST_EDGE: f64 = 0.1;

/// # Fields
///
/// These change the grass at once, so they can follow the mouse. All the changes of one drag are one step, until
/// [`Self::end_step`]. Places are rounded to the centimetre.
impl Project {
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
