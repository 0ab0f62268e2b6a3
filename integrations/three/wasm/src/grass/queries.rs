//! What stands where, and what it hides.

use sward::glam::DVec3;
use sward::{RayHit, Stand, Stands, World};
use wasm_bindgen::prelude::*;

use super::field::Field;
use super::gameplay::point_of;
use crate::js::{Outcome, array_of, object};

/// From three numbers for each start, and three for each end.
fn lines_of(ends: &[f64]) -> impl Iterator<Item = [DVec3; 2]> {
    ends.as_chunks::<3>().0.as_chunks::<2>().0.iter().map(|line| line.map(DVec3::from))
}

fn stand_of(&Stand { layer, species, plants, height, age, ripeness, .. }: &Stand, world: &World) -> JsValue {
    let [layer, species] = world.names_of(layer, species);
    object! { layer: layer, species: species, plants: plants, height: height, age: age, ripeness: ripeness }
}

fn hit_of(hit: RayHit, world: &World) -> JsValue {
    match hit {
        RayHit::Plants { position, layer, species, .. } => {
            let [layer, species] = world.names_of(layer, species);
            object! { type: "plants", position: point_of(position), layer: layer, species: species }
        }
        RayHit::Ground { position, .. } => object! { type: "ground", position: point_of(position) },
        RayHit::Nothing => object! { type: "nothing" },
        _ => object! { type: "unknown" },
    }
}

#[wasm_bindgen]
impl Field {
    pub fn stands(&mut self, places: &[f64]) -> JsValue {
        let mut stands = Stands::default();
        self.grass.stands(places.as_chunks::<2>().0.iter().copied(), &mut stands);
        let listed = |found: &[Stand]| array_of(found.iter().map(|stand| stand_of(stand, self.grass.world())));
        array_of(stands.iter().map(|found| found.map_or(JsValue::UNDEFINED, listed)))
    }

    pub fn sight(&mut self, ends: &[f64]) -> Outcome<Vec<f32>> {
        let mut hidden = Vec::new();
        self.grass.sight(lines_of(ends), &mut hidden)?;
        Ok(hidden.into_iter().map(|share| share.unwrap_or(f32::NAN)).collect())
    }

    pub fn raycast(&mut self, ends: &[f64]) -> Outcome<JsValue> {
        let mut hits = Vec::new();
        self.grass.raycast(lines_of(ends), &mut hits)?;
        Ok(array_of(hits.into_iter().map(|hit| hit_of(hit, self.grass.world()))))
    }
}
