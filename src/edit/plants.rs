//! Placing, moving and deleting single plants.

use glam::DVec2;

use super::address::Address;
use super::document::Document;
use super::layers::write_species_names;
use super::project::Project;
use super::value::Value;
use super::writing::{keys_to_write, require_index, rounded, written_points};
use crate::base::{Area, Check, Result};
use crate::field::{PlacedPlant, World};
use crate::grass::Grass;
use crate::scatter::{Placement, Scatter};
use crate::source::source_failure;

const LABEL: &str = "the plant";
/// In a thicker layer, one plant is under the cursor wherever that is, so only placed ones are found.
const MOST_PICKED_DENSITY: f64 = 1.0;
const LONGEST_REACH: f64 = 100.0;

/// One plant of a layer, for an editor to hold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PlantRef {
    /// The one with this index among those that are [placed by hand](crate::Layer::plants).
    Placed(usize),
    /// One that the layer grows by itself.
    Grown {
        /// Its X and Z.
        root: DVec2,
        /// What it is like.
        plant: Placement,
    },
}

impl PlantRef {
    /// The nearest to a place within `reach`, which is at most 100 m. In a layer of over one plant on a square metre,
    /// only those that are placed by hand are found.
    pub fn near(world: &World, layer: usize, place: DVec2, reach: f64) -> Result<Option<Self>> {
        reach.within("reach", 0.0..=LONGEST_REACH)?;
        let scatter = Scatter::new(world, layer)?;
        let placed = &scatter.layer().plants;
        let mut found: Vec<_> = (0..placed.len()).map(|index| (placed[index].at, Self::Placed(index))).collect();

        if scatter.layer().scattered_density() <= MOST_PICKED_DENSITY {
            let mut blades = Vec::new();
            for patch in scatter.patches(Area::around(place, reach)) {
                blades.clear();
                scatter.grow(&patch, &mut blades).map_err(source_failure)?;
                for &blade in &blades {
                    let root = blade.ground_place(&patch);
                    if root.distance(place) <= reach
                        && placed.iter().all(|plant| plant.at.distance(root) > patch.unit())
                    {
                        found.push((root, Self::Grown { root, plant: scatter.decode(&patch, blade) }));
                    }
                }
            }
        }
        let distances = found.into_iter().map(|(root, plant)| (root.distance(place), plant));
        let nearest =
            distances.filter(|&(distance, _)| distance <= reach).min_by(|one, other| one.0.total_cmp(&other.0));
        Ok(nearest.map(|(_, plant)| plant))
    }

    /// Its X and Z; `None` if the layer has no such placed plant.
    pub fn root(self, world: &World, layer: usize) -> Option<DVec2> {
        match self {
            Self::Placed(index) => Some(world.layers.get(layer)?.plants.get(index)?.at),
            Self::Grown { root, .. } => Some(root),
        }
    }
}

/// # Single plants
///
/// These too change the grass at once, and round places to the centimetre.
impl Project {
    /// Places a plant after a layer's others.
    pub fn add_plant(&mut self, grass: &mut Grass, layer: usize, mut plant: PlacedPlant) -> Result<PlantRef> {
        require_index("layer", layer, grass.world().layers.len())?;
        let settings = grass.world().layers[layer].clone();
        plant.at = plant.at.map(rounded);
        let keys = Value::table(keys_to_write(&plant, &["at"]));
        self.edit_both(
            LABEL,
            grass,
            |world| world.layers[layer].plants.push(plant),
            |document| {
                // The plant finds its species by name.
                write_species_names(document, layer, &settings);
                document.push(&Address::layer(layer), "plant", keys);
            },
        )?;
        Ok(PlantRef::Placed(settings.plants.len()))
    }

    /// Moves a plant, and returns what to call it now. One that the layer grew becomes a placed plant that is like it.
    pub fn move_plant(&mut self, grass: &mut Grass, layer: usize, plant: PlantRef, to: DVec2) -> Result<PlantRef> {
        require_index("layer", layer, grass.world().layers.len())?;
        let (settings, to) = (&grass.world().layers[layer], to.map(rounded));
        match plant {
            PlantRef::Placed(index) => {
                require_index("plant", index, settings.plants.len())?;
                let table = Address::layer(layer).item("plant", index);
                let write = |document: &mut Document| document.set(&table, "at", Value::list(to.to_array()));
                self.edit_both(LABEL, grass, |world| world.layers[layer].plants[index].at = to, write).map(|()| plant)
            }
            PlantRef::Grown { plant: grown, .. } => {
                require_index("species", grown.species, settings.species.len())?;
                let species = &settings.species[grown.species];
                let mut twin = PlacedPlant::new(&species.name, to);
                twin.height = Some(rounded(grown.height.into()) as f32).filter(|&height| height > 0.0);
                twin.rotation = species.facing_like(grown.yaw.round());
                twin.variant = (!species.variants.is_empty()).then_some(grown.variant as u32);
                let placed = self.add_plant(grass, layer, twin)?;
                self.remove_plant(grass, layer, plant).map(|()| placed)
            }
        }
    }

    /// Deletes a plant. The root of one that the layer grew is listed among its [`removed`](crate::Layer::removed).
    pub fn remove_plant(&mut self, grass: &mut Grass, layer: usize, plant: PlantRef) -> Result<()> {
        require_index("layer", layer, grass.world().layers.len())?;
        let (settings, table) = (&grass.world().layers[layer], Address::layer(layer));
        match plant {
            PlantRef::Placed(index) => {
                require_index("plant", index, settings.plants.len())?;
                let change_world = |world: &mut World| drop(world.layers[layer].plants.remove(index));
                self.edit_both(LABEL, grass, change_world, |document| document.remove(&table, "plant", index))
            }
            PlantRef::Grown { root, .. } => {
                let removed = [&settings.removed[..], &[root.map(rounded)]].concat();
                let written = written_points(&removed);
                let change_world = |world: &mut World| world.layers[layer].removed = removed;
                self.edit_both(LABEL, grass, change_world, |document| document.set(&table, "removed", written))
            }
        }
    }
}
