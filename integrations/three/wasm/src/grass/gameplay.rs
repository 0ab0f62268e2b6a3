//! What a game does to the grass, and asks of it.

use sward::glam::{DVec2, DVec3};
use sward::state::{Brush, Condition, Effect, Event, Removed, Revision, SIZE_LIMIT, Weather};
use sward::{Area, Color, Error, ErrorKind, Placement, Scatter, World};
use wasm_bindgen::prelude::*;

use super::field::Field;
use super::{area_of, numbers};
use crate::js::{Outcome, array_of, object, word_for};

/// The most plants that one call lists, by its layers' densities.
const MOST_LISTED_PLANTS: f64 = 2e6;

/// Its place, a second point, its radius, a sweep, and the way that it lays plants. With no sweep the point is the end of a
/// stroke, and else a direction.
fn brush_of(shape: &[f64], layers: Vec<String>) -> Brush {
    let [x, z, other_x, other_z, radius, sweep, toward_x, toward_z] = numbers(shape);
    let brush = match sweep.is_nan() {
        true => Brush::stroke([x, z], [other_x, other_z], radius),
        false => Brush::arc([x, z], radius, [other_x, other_z], sweep.to_degrees()),
    };
    if toward_x.is_nan() { brush } else { brush.toward([toward_x, toward_z]) }.on_layers(layers)
}

fn effect_of(name: &str, color: &str) -> sward::Result<Effect> {
    Ok(match name {
        "cut" => Effect::Cut,
        "wet" => Effect::Wet,
        "snow" => Effect::Snow,
        "trample" => Effect::Trample,
        "lay" => Effect::Lay,
        "sow" => Effect::Sow,
        "age" => Effect::Age,
        "hasten" => Effect::Hasten,
        "harvest" => Effect::Harvest,
        "paint" => Effect::Paint(color.parse::<Color>().map_err(|error| Error::invalid("color", error.message()))?),
        _ => {
            return Err(Error::invalid(
                "effect",
                format!("there is no {name:?}; use cut, wet, snow, trample, paint, lay or sow"),
            ));
        }
    })
}

pub(super) fn point_of(DVec3 { x, y, z }: DVec3) -> JsValue {
    object! { x: x, y: y, z: z }
}

fn event_of(event: &Event, world: &World) -> Option<JsValue> {
    Some(match *event {
        Event::Cut { position, layer, species, .. } => {
            let [layer, species] = world.names_of(layer, species);
            object! { type: "cut", position: point_of(position), layer: layer, species: species }
        }
        Event::Burn { position, .. } => object! { type: "burn", position: point_of(position) },
        Event::Recovered { area: Area { min, max }, quantity, .. } => {
            let [min, max] = [min, max].map(|corner| object! { x: corner.x, z: corner.y });
            object! { type: "recovered", area: object! { min: min, max: max }, quantity: word_for(quantity) }
        }
        _ => return None,
    })
}

#[wasm_bindgen]
impl Field {
    pub fn apply(
        &mut self,
        shape: &[f64],
        layers: Vec<String>,
        effect: &str,
        color: &str,
        amount: f32,
    ) -> Outcome<JsValue> {
        let Removed { area, blades, .. } =
            self.grass.apply(&brush_of(shape, layers), effect_of(effect, color)?, amount)?;
        Ok(object! { area: area, blades: blades })
    }

    pub fn erase(&mut self, shape: &[f64], layers: Vec<String>, effect: &str) -> Outcome {
        Ok(self.grass.erase(&brush_of(shape, layers), effect_of(effect, "#000")?)?)
    }

    pub fn ignite(&mut self, x: f64, z: f64, radius: f32, speed: f32) -> Outcome {
        Ok(self.grass.ignite([x, z], radius, speed)?)
    }

    pub fn blast(&mut self, x: f64, y: f64, z: f64, radius: f32, seconds: f64) -> Outcome {
        Ok(self.grass.blast(DVec3::new(x, y, z), radius, seconds)?)
    }

    #[wasm_bindgen(js_name = setWeather)]
    pub fn set_weather(&mut self, rain: f32, snow: f32) -> Outcome {
        Ok(self.grass.set_weather(Weather::new(rain, snow))?)
    }

    #[wasm_bindgen(js_name = setSeason)]
    pub fn set_season(&mut self, season: Option<f32>) -> Outcome {
        Ok(self.grass.set_season(season)?)
    }

    pub fn season(&self) -> Option<f32> {
        self.grass.state().season()
    }

    pub fn taken(&self) -> JsValue {
        array_of(self.grass.taken().iter().map(|taken| {
            let [layer, species] = self.grass.world().names_of(taken.layer, taken.species);
            object! { layer: layer, species: species, plants: taken.plants, ripe: taken.ripe }
        }))
    }

    pub fn advance(&mut self, seconds: f64) -> Outcome {
        Ok(self.grass.advance(seconds)?)
    }

    pub fn time(&self) -> f64 {
        self.grass.time()
    }

    pub fn tick(&self) -> f64 {
        self.grass.state().tick() as f64
    }

    #[wasm_bindgen(js_name = isBurning)]
    pub fn is_burning(&self) -> bool {
        self.grass.state().is_burning()
    }

    pub fn events(&self) -> JsValue {
        array_of(self.grass.events().iter().filter_map(|event| event_of(event, self.grass.world())))
    }

    pub fn condition(&self, x: f64, z: f64, layer: Option<String>) -> Outcome<JsValue> {
        let Condition { cut, wet, burn, heat, snow, trample, paint, paint_color, lean, .. } = match layer {
            Some(layer) => self.grass.state().of_layer_at(&layer, [x, z])?,
            None => self.grass.state().at([x, z]),
        };
        let lean = object! { x: lean.x, z: lean.y };
        let [red, green, blue] = paint_color.to_srgb();
        let color = format!("#{red:02x}{green:02x}{blue:02x}");
        Ok(object! {
            cut: cut, wet: wet, burn: burn, heat: heat, snow: snow, trample: trample, paint: paint, color: color, lean: lean
        })
    }

    #[wasm_bindgen(js_name = standingHeight)]
    pub fn standing_height(&mut self, x: f64, z: f64) -> Outcome<f32> {
        Ok(self.grass.standing_height([x, z])?)
    }

    pub fn probe(&mut self, places: &[f64]) -> Vec<f32> {
        let mut readings = Vec::new();
        self.grass.probe(places.as_chunks::<2>().0.iter().copied(), &mut readings);
        readings.iter().map(|reading| reading.standing_height.unwrap_or(f32::NAN)).collect()
    }

    #[wasm_bindgen(js_name = groundHeight)]
    pub fn ground_height(&self, x: f64, z: f64) -> Option<f32> {
        let place = Some(DVec2::new(x, z)).filter(|&place| Area::EVERYWHERE.contains(place))?;
        self.grass.world().ground.height_at(place).ok()?
    }

    pub fn plants(&self, area: &[f64]) -> Outcome<JsValue> {
        let (area, world) = (area_of(area), self.grass.world());
        let most =
            area.size().element_product() * world.layers.iter().map(|layer| layer.scattered_density()).sum::<f64>();
        if !(0.0..=MOST_LISTED_PLANTS).contains(&most) {
            let message = format!("it may hold {most:.0} plants; give one that holds at most {MOST_LISTED_PLANTS}");
            return Err(Error::invalid("area", message).into());
        }
        let mut plants = Vec::new();
        for scatter in Scatter::of_all_layers(world)? {
            for plant in scatter.placements(area) {
                let Placement { species, position, height, width, yaw, .. } = plant?;
                plants.push(object! {
                    layer: &scatter.layer().name,
                    species: &scatter.layer().species[species].name,
                    position: point_of(position),
                    height: height,
                    width: width,
                    yaw: yaw.to_radians(),
                });
            }
        }
        Ok(array_of(plants))
    }

    /// The words of the first layer's blades, and then the bits of the sizes that they stand for, which are pinned.
    #[wasm_bindgen(js_name = plantWords)]
    pub fn plant_words(&self, area: &[f64]) -> Outcome<Vec<u32>> {
        let (scatter, mut blades) = (Scatter::new(self.grass.world(), 0)?, Vec::new());
        let grown = scatter.patches(area_of(area)).try_for_each(|patch| scatter.grow(&patch, &mut blades));
        grown.map_err(|error| Error::new(ErrorKind::Source, error.to_string()))?;
        let sizes = scatter.codings().iter().flat_map(|coding| [coding.height, coding.bend, coding.yaw, coding.offset]);
        Ok(blades.iter().flat_map(|blade| blade.0).chain(sizes.flatten().map(f32::to_bits)).collect())
    }

    pub fn save(&self) -> Outcome<Vec<u8>> {
        Ok(self.grass.save().into_bytes(SIZE_LIMIT)?)
    }

    /// Says how the save's world differs, if it does.
    pub fn restore(&mut self, save: &[u8]) -> Outcome<Option<String>> {
        self.grass.restore(save, SIZE_LIMIT)?;
        Ok(self.grass.state().mismatch().map(|mismatch| mismatch.to_string()))
    }

    pub fn digest(&self, area: &[f64]) -> u64 {
        self.grass.state().digest(area_of(area))
    }

    pub fn join(&mut self) {
        self.grass.join();
    }

    pub fn receipt(&self) -> Outcome<Vec<u8>> {
        Ok(self.grass.receipt()?)
    }

    pub fn receive(&mut self, datagram: &[u8]) -> Outcome {
        Ok(self.grass.receive(datagram)?)
    }

    pub fn prediction(&self) -> Option<u64> {
        let state = self.grass.state();
        state.is_replica().then(|| state.latest_prediction().0)
    }

    pub fn revision(&self) -> u64 {
        self.grass.state().revision().0
    }

    #[wasm_bindgen(js_name = followedRevision)]
    pub fn followed_revision(&self) -> u64 {
        self.grass.state().followed_revision().0
    }

    #[wasm_bindgen(js_name = changesSince)]
    pub fn changes_since(&self, revision: u64) -> Vec<u8> {
        self.grass.state().changes_since(Revision(revision))
    }

    #[wasm_bindgen(js_name = applyChanges)]
    pub fn apply_changes(&mut self, packet: &[u8]) -> Outcome {
        Ok(self.grass.apply_changes(packet, SIZE_LIMIT)?)
    }
}
