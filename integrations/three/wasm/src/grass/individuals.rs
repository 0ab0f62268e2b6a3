//! Plants that are somebody.

use sward::glam::DVec3;
use sward::{Error, Fate, Individual, IndividualEvent, IndividualWatch, PlacedPlant, World};
use wasm_bindgen::prelude::*;

use super::field::Field;
use super::gameplay::point_of;
use super::{area_of, numbers};
use crate::js::{Outcome, array_of, object};

fn individual_of(plant: &Individual, world: &World) -> JsValue {
    let [layer, species] = world.names_of(plant.layer, plant.species);
    object! {
        id: plant.id.to_string(),
        layer: layer,
        species: species,
        variant: plant.variant as u32,
        position: point_of(plant.position),
        up: point_of(plant.up.as_dvec3()),
        yaw: plant.yaw.to_radians(),
        height: plant.height,
        width: plant.width,
        trunkRadius: plant.trunk_radius,
        drawnHeight: plant.drawn_height,
        fate: plant.fate.name(),
    }
}

#[wasm_bindgen]
impl Field {
    pub fn individuals(&self, area: &[f64]) -> Outcome<JsValue> {
        let plants = self.grass.individuals(area_of(area))?;
        Ok(array_of(plants.iter().map(|plant| individual_of(plant, self.grass.world()))))
    }

    pub fn individual(&self, id: &str) -> Outcome<JsValue> {
        let plant = self.grass.individual(id.parse()?)?;
        Ok(plant.map_or(JsValue::UNDEFINED, |plant| individual_of(&plant, self.grass.world())))
    }

    #[wasm_bindgen(js_name = setFate)]
    pub fn set_fate(&mut self, id: &str, fate: &str) -> Outcome {
        let unknown = || Error::invalid("fate", "use standing, felled, picked or hidden");
        let fate = Fate::ALL.iter().find(|known| known.name() == fate).ok_or_else(unknown)?;
        Ok(self.grass.set_fate(id.parse()?, *fate)?)
    }

    /// `keys` are its X and Z, and then its height, yaw and variant, which are left to chance if they are NaN.
    #[wasm_bindgen(js_name = addIndividual)]
    pub fn add_individual(&mut self, layer: &str, species: Option<String>, keys: &[f64]) -> Outcome<String> {
        let [x, z, height, yaw, variant] = numbers(keys);
        let given = |number: f64| Some(number).filter(|number| !number.is_nan());
        let mut plant = PlacedPlant::default();
        plant.species = species;
        plant.at = [x, z].into();
        plant.height = given(height).map(|height| height as f32);
        plant.rotation = given(yaw).map(|yaw| yaw.to_degrees() as f32);
        plant.variant = given(variant).map(|variant| variant as u32);
        Ok(self.grass.add_individual(layer, &plant)?.to_string())
    }
}

#[wasm_bindgen]
pub struct Watch(IndividualWatch);

#[wasm_bindgen]
impl Watch {
    #[wasm_bindgen(constructor)]
    pub fn new(range: f64) -> Outcome<Self> {
        Ok(Self(IndividualWatch::new(range)?))
    }

    /// `places` are X, Z, X, Z and so on.
    pub fn update(&mut self, field: &Field, places: &[f64]) -> JsValue {
        let places: Vec<_> = places.as_chunks().0.iter().map(|&[x, z]| DVec3::new(x, 0.0, z)).collect();
        array_of(self.0.update(&field.grass, &places).iter().map(|event| {
            let kind = match event {
                IndividualEvent::Entered(_) => "entered",
                IndividualEvent::Left(_) => "left",
                _ => "changed",
            };
            object! { type: kind, plant: individual_of(event.plant(), field.grass.world()) }
        }))
    }
}
