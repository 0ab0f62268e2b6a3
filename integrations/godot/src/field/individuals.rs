//! What a script does to single plants, and the bodies that those near a player get.

use godot::classes::node::InternalMode;
use godot::classes::{CollisionShape3D, CylinderShape3D, StaticBody3D};
use godot::global::Error as Code;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::{Area, Fate, Individual, IndividualEvent, IndividualId, IndividualWatch, PlacedPlant, World};

use super::SwardField;
use crate::convert::{self, code, invalid, logged, place};

/// A plant's body has its id in the metadata of this name.
const ID_META: &str = "sward_id";

/// The individuals near the players.
#[derive(Default)]
pub struct Nearby {
    watch: Option<IndividualWatch>,
    bodies: FxHashMap<IndividualId, Gd<StaticBody3D>>,
    /// The physics layers that the bodies are on.
    layers: u32,
}

fn transform_of(plant: &Individual) -> Transform3D {
    let [x, y, z, w] = plant.rotation().to_array();
    Transform3D::new(Basis::from_quaternion(Quaternion::new(x, y, z, w)), convert::vector(plant.position))
}

fn dictionary_of(plant: &Individual, world: &World) -> VarDictionary {
    // A plant that has left may be of a layer or a species that the world no longer has.
    let layer = world.layers.get(plant.layer);
    let species = layer.and_then(|layer| layer.species.get(plant.species));
    vdict! {
        "id" => plant.id.to_string().as_str(),
        "layer" => layer.map_or("", |layer| layer.name.as_str()),
        "species" => species.map_or("", |species| species.name.as_str()),
        "variant" => plant.variant as i64,
        "transform" => transform_of(plant),
        "height" => plant.height,
        "width" => plant.width,
        "trunk_radius" => plant.trunk_radius,
        "drawn_height" => plant.drawn_height,
        "fate" => plant.fate as i64,
    }
}

fn body_of(plant: &Individual, layers: u32) -> Gd<StaticBody3D> {
    let mut cylinder = CylinderShape3D::new_gd();
    cylinder.set_radius(plant.trunk_radius);
    cylinder.set_height(plant.drawn_height);
    let mut shape = CollisionShape3D::new_alloc();
    shape.set_shape(&cylinder);
    shape.set_position(Vector3::UP * plant.drawn_height / 2.0);

    let mut body = StaticBody3D::new_alloc();
    body.add_child(&shape);
    body.set_as_top_level(true);
    body.set_transform(transform_of(plant));
    body.set_collision_layer(layers);
    body.set_meta(ID_META, &plant.id.to_string().to_variant());
    body
}

impl Nearby {
    /// Frees a plant's body, and makes a new one if it `is_present` and has anything solid.
    fn embody(&mut self, plant: &Individual, is_present: bool) -> Option<Gd<StaticBody3D>> {
        if let Some(mut old) = self.bodies.remove(&plant.id).filter(Gd::is_instance_valid) {
            old.queue_free();
        }
        let is_solid = is_present && self.layers != 0 && plant.trunk_radius > 0.0 && plant.drawn_height > 0.0;
        let body = is_solid.then(|| body_of(plant, self.layers))?;
        self.bodies.insert(plant.id, body.clone());
        Some(body)
    }
}

#[godot_api(secondary)]
impl SwardField {
    /// The plants of the layers with `individual` set that are rooted within a radius, whatever their fate.
    ///
    /// Each has its lasting `id`, the names of its `layer` and `species`, its `variant`, the `transform` of its root, its whole
    /// `height` and `width`, its `trunk_radius`, its `fate`, and the `drawn_height` that is left of it.
    #[func]
    fn get_individuals(&mut self, position: Vector3, radius: f64) -> Array<VarDictionary> {
        let list = |grass: &mut sward::Grass| {
            let plants = grass.individuals(Area::around(place(position), radius))?;
            let near = plants.iter().filter(|plant| plant.id.place().distance(place(position)) <= radius);
            Ok(near.map(|plant| dictionary_of(plant, grass.world())).collect())
        };
        logged(self.grass().and_then(list)).unwrap_or_default()
    }

    /// One of them. It is empty if the world has no such plant.
    #[func]
    fn get_individual(&mut self, id: GString) -> VarDictionary {
        let find = |grass: &mut sward::Grass| {
            Ok(grass.individual(id.to_string().parse()?)?.map(|plant| dictionary_of(&plant, grass.world())))
        };
        logged(self.grass().and_then(find)).flatten().unwrap_or_default()
    }

    /// Gives one a fate such as [constant FATE_FELLED], which is saved and replicated. Only a server can.
    #[func]
    fn set_fate(&mut self, id: GString, fate: i64) -> Code {
        let known = usize::try_from(fate).ok().and_then(|index| Fate::ALL.get(index));
        let known = known.ok_or_else(|| invalid(format!("{fate} is no fate; use one of the FATE constants")));
        code(self.grass().and_then(|grass| grass.set_fate(id.to_string().parse()?, *known?)))
    }

    /// Adds a plant to a layer of individuals, and returns its id, or an empty text after an error. With no `species` it is of
    /// the first. A `height` or a `rotation` in radians that is not given is left to chance. Only a server can.
    #[func]
    fn add_individual(
        &mut self,
        layer: GString,
        position: Vector3,
        #[opt(default = "")] species: GString,
        #[opt(default = f32::NAN)] height: f32,
        #[opt(default = f32::NAN)] rotation: f32,
    ) -> GString {
        let mut plant = PlacedPlant::default();
        plant.species = (!species.is_empty()).then(|| species.to_string());
        plant.at = place(position);
        plant.height = Some(height).filter(|height| !height.is_nan());
        plant.rotation = Some(rotation.to_degrees()).filter(|degrees| !degrees.is_nan());
        let id = logged(self.grass().and_then(|grass| grass.add_individual(&layer.to_string(), &plant)));
        id.map(|id| GString::from(&id.to_string())).unwrap_or_default()
    }
}

impl SwardField {
    /// Keeps the bodies up to date, and emits the signals.
    pub(super) fn follow_individuals(&mut self) {
        let (Some(living), Some(presence), nearby) = (&self.living, &self.presence, &mut self.nearby) else { return };
        let mut events: Vec<IndividualEvent> = Vec::new();
        if let Some(mut old) = nearby.watch.take_if(|watch| watch.range() != self.individual_range) {
            events.extend(old.update(&living.grass, &[]));
        }
        if nearby.watch.is_none() && self.individual_range > 0.0 {
            nearby.watch = logged(IndividualWatch::new(self.individual_range));
            // The error is told once.
            self.individual_range = nearby.watch.as_ref().map_or(0.0, IndividualWatch::range);
        }
        events.extend(nearby.watch.iter_mut().flat_map(|watch| watch.update(&living.grass, presence.all_players())));

        let has_other_layers = std::mem::replace(&mut nearby.layers, self.collision_layer) != self.collision_layer;
        let mut bodies = Vec::new();
        for event in &events {
            bodies.extend(nearby.embody(event.plant(), !matches!(event, IndividualEvent::Left(_))));
        }
        if has_other_layers {
            let plants: Vec<_> = nearby.watch.iter().flat_map(IndividualWatch::plants).copied().collect();
            bodies.extend(plants.iter().filter_map(|plant| nearby.embody(plant, true)));
        }

        let plants: Vec<_> = events.iter().map(|event| dictionary_of(event.plant(), living.grass.world())).collect();
        // Godot tells the field of each new child, so it has to be free to hear of that.
        bodies.iter().for_each(|body| self.base_mut().add_child_ex(body).internal(InternalMode::BACK).done());
        for (event, plant) in events.iter().zip(plants) {
            let signal = match event {
                IndividualEvent::Entered(_) => "individual_entered",
                IndividualEvent::Left(_) => "individual_left",
                _ => "individual_changed",
            };
            self.base_mut().emit_signal(signal, vslice![plant]);
        }
    }
}
