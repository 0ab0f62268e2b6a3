//! Describes every key of a world file, for tools that make forms, documentation or types from it.
//!
//! The loader and validation work from the same description, so they cannot disagree with it.
//!
//! ```
//! use sward::schema::{self, Invalidates, Value};
//!
//! let layer = schema::world_file().at("layer").unwrap();
//! let density = layer.key("density").unwrap();
//! assert_eq!(density.default_value(), Some(64.0.into()));
//! assert_eq!(density.invalidates(), Invalidates::Plants);
//! println!("{}: {}", density.name(), density.help());
//! ```

use crate::field::{Color, Layer, Species, World};
use crate::files::WORLD_TABLE;
pub use crate::settings::{Invalidates, Key, Kind, Table, Value};
use crate::settings::{Setting, Settings};

/// The top table of a world file. All the others are reached through its keys.
pub fn world_file() -> &'static Table {
    &WORLD_TABLE
}

/// A world's settings, as a table that is laid out like a world file. A form shows these where a file leaves a key to a
/// default or a preset.
///
/// It leaves out what says where plants grow on the ground: terrains, bounds, masks, paths and paint. It also leaves
/// out images and meshes, whose files a world does not remember, and the keys that a layer's shape has no use for.
pub fn values_of(world: &World) -> Value {
    Value::table([
        ("seed", Value::Integer(world.seed.cast_signed())),
        ("wind", table_of(&world.wind)),
        ("look", table_of(&world.look)),
        ("stream", table_of(&world.stream)),
        ("state", Value::table([world.recovery.entries(), world.entries()].concat())),
        ("field", Value::List(world.fields.iter().map(table_of).collect())),
        ("layer", Value::List(world.layers.iter().map(of_layer).collect())),
    ])
}

fn table_of(settings: &impl Settings) -> Value {
    Value::table(settings.entries())
}

fn of_layer(layer: &Layer) -> Value {
    let mut entries = vec![("name", Value::Text(layer.name.clone()))];
    entries.extend(layer.entries());
    if layer.lean_to_ground().fract() != 0.0 || layer.ground_share == 0.0 {
        let orientation = entries.iter_mut().filter(|(key, _)| *key == "orientation");
        orientation.for_each(|(_, value)| *value = layer.lean_to_ground().into());
    }
    entries.extend(layer.tufts.map(|tufts| ("tufts", table_of(&tufts))));
    entries.extend(layer.rows.map(|rows| ("rows", table_of(&rows))));
    entries.extend(layer.along.as_ref().map(|along| ("along", table_of(along))));
    entries.push(("species", Value::List(layer.species.iter().map(|species| of_species(layer, species)).collect())));
    Value::table(entries)
}

fn of_species(layer: &Layer, species: &Species) -> Value {
    let [base_color, tip_color] = layer.colors_of(species).map(|linear| Some(Color(linear)));
    let mesh = layer.mesh_of(species);
    let unused: &[_] = if mesh.is_some() { &Species::NOT_FOR_MESHES } else { &Species::ONLY_FOR_MESHES };

    let mut entries = vec![("name", Value::Text(species.name.clone()))];
    entries.extend(mesh.and_then(|mesh| Some(("form", mesh.form()?.0.to_value()?))));
    entries.extend(Species { base_color, tip_color, ..species.clone() }.entries());
    entries.extend(species.head.map(|head| ("head", table_of(&head))));
    entries.retain(|(key, _)| !unused.contains(key));
    Value::table(entries)
}
