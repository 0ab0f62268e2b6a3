//! One layer's individuals: those that it grows, with the changes to them.

use glam::DVec2;

use super::change::{Addition, Change};
use super::id::IndividualId;
use super::individual::{Fate, Individual};
use super::table::ChangeTable;
use crate::base::{Area, Error, Result, hash, require};
use crate::field::{PlacedPlant, Shape};
use crate::scatter::{Blade, MapColor, Patch, Sapling, Scatter, Variety};
use crate::source::source_failure;

pub(crate) struct Roster<'a> {
    scatter: &'a Scatter,
    /// The layer's index in its world, and the key of its name.
    layer: usize,
    key: u32,
    changes: &'a ChangeTable,
}

impl<'a> Roster<'a> {
    /// `None` unless the layer shows individuals.
    pub(crate) fn new(scatter: &'a Scatter, layer: usize, changes: &'a ChangeTable) -> Option<Self> {
        let settings = scatter.layer();
        let is_shown = settings.individual && !settings.hidden;
        is_shown.then(|| Self { scatter, layer, key: hash::name_key(&settings.name), changes })
    }

    pub(crate) fn name(&self) -> &str {
        &self.scatter.layer().name
    }

    /// Whether an id is of this layer.
    pub(crate) fn owns(&self, id: IndividualId) -> bool {
        id.layer_key() == self.key
    }

    /// About how many candidates it takes to list an area. Each square kilometre counts for some even if it is bare.
    pub(crate) fn work_to_list(&self, area: Area) -> f64 {
        const LEAST_DENSITY: f64 = 1e-4;
        let size = area.intersection(self.scatter.extent()).size().max(DVec2::ZERO);
        let density = self.scatter.layer().scattered_density().max(LEAST_DENSITY);
        // A thin strip still starts on every square that it crosses.
        size.element_product() * density + size.max_element()
    }

    fn id_of(&self, patch: &Patch, blade: Blade) -> IndividualId {
        let (layer, place) = (self.scatter.layer(), blade.ground_place(patch));
        // Only in tufts and rows can two plants have the very same root. Outside tufts, a clump turns them.
        let form = match (layer.tufts, layer.rows, blade.form_codes()) {
            (Some(_), _, [yaw, aspect]) => yaw << u8::BITS | aspect,
            (None, Some(_), [_, aspect]) => aspect,
            (None, None, _) => 0,
        };
        let tag = place.to_array().map(f64::to_bits).into_iter().fold(form.into(), hash::combine);
        IndividualId::new(self.key, place, tag, false)
    }

    fn fate_of(&self, id: IndividualId) -> Fate {
        self.changes.get(id).map_or(Fate::Standing, |change| change.fate)
    }

    fn leaves_stump(&self, species: usize) -> bool {
        let layer = self.scatter.layer();
        layer.shape == Shape::Mesh && !layer.species[species].inert
    }

    fn describe(&self, id: IndividualId, fate: Fate, patch: &Patch, blade: Blade) -> Individual {
        let (layer, plant) = (self.scatter.layer(), self.scatter.decode(patch, blade));
        let species = &layer.species[plant.species];
        let mesh = species.meshes().nth(plant.variant).filter(|_| layer.shape == Shape::Mesh);
        let trunk_share = mesh.map_or(0.0, |mesh| if species.inert { 0.5 } else { mesh.trunk_radius() / mesh.width() });
        let drawn_share = match fate {
            Fate::Standing => 1.0,
            Fate::Felled if self.leaves_stump(plant.species) => Individual::STUMP_SHARE,
            _ => 0.0,
        };
        Individual {
            id,
            layer: self.layer,
            species: plant.species,
            variant: plant.variant,
            position: plant.position,
            up: layer.up_on(plant.normal),
            yaw: plant.yaw,
            height: plant.height,
            width: plant.width,
            trunk_radius: plant.width * trunk_share,
            fate,
            drawn_height: plant.height * drawn_share,
        }
    }

    /// `None` if the layer no longer has its species.
    fn sapling_of(&self, id: IndividualId, addition: &Addition) -> Option<Sapling> {
        let all = &self.scatter.layer().species;
        let species = all.iter().position(|species| hash::name_key(&species.name) == addition.species)?;
        let varieties = &self.scatter.grower.varieties;
        let variety = varieties.index_of(species, addition.variant as usize).or(varieties.index_of(species, 0))?;
        Some(Sapling { place: id.place(), variety, height: addition.height, yaw: addition.yaw })
    }

    fn describe_added(&self, id: IndividualId, change: Change) -> Option<Individual> {
        let addition = change.addition.filter(|_| self.owns(id))?;
        let sapling = self.sapling_of(id, &addition)?;
        let patch = self.scatter.grower.patch_of(&sapling);
        let blade = self.scatter.grower.blade_of(&sapling, addition.footing, &patch)?;
        Some(self.describe(id, change.fate, &patch, blade))
    }

    /// Appends those that are rooted in an area, whatever their fate.
    pub(crate) fn list(&self, area: Area, out: &mut Vec<Individual>) -> Result<()> {
        let mut visit = |patch: &Patch, blades: &[Blade]| {
            for &blade in blades {
                let id = self.id_of(patch, blade);
                if area.contains(id.place()) {
                    out.push(self.describe(id, self.fate_of(id), patch, blade));
                }
            }
        };
        let grower = &self.scatter.grower;
        grower
            .visit_blades(area.grown(IndividualId::PRECISION), self.scatter.kernel, &mut visit)
            .map_err(source_failure)?;
        out.extend(self.changes.within(area).filter_map(|(id, change)| self.describe_added(id, change)));
        Ok(())
    }

    pub(crate) fn find(&self, id: IndividualId) -> Result<Option<Individual>> {
        if id.is_added() {
            return Ok(self.changes.get(id).and_then(|change| self.describe_added(id, change)));
        }
        let mut near = Vec::new();
        self.list(Area::around(id.place(), IndividualId::PRECISION), &mut near)?;
        Ok(near.into_iter().find(|plant| plant.id == id))
    }

    /// Decides all that a new plant leaves to chance, and finds it an id that is free.
    pub(crate) fn plan_addition(&self, plant: &PlacedPlant) -> Result<(IndividualId, Addition)> {
        let (layer, grower) = (self.scatter.layer(), &self.scatter.grower);
        let species = &layer.species[plant.validate(&layer.species)?];
        let mut ids = (0..IndividualId::TAGS).map(|tag| IndividualId::new(self.key, plant.at, tag, true));
        let id = ids.find(|&id| self.changes.get(id).is_none()).ok_or_else(|| {
            Error::invalid("at", "too many plants have been added at this very place; choose another")
        })?;

        let mut sapling = Sapling { place: id.place(), ..grower.sapling_of(plant) };
        let varieties = self.scatter.varieties();
        let can_be_so_high = |variety: &Variety| {
            let [least, most] = variety.coding.height;
            plant.height.is_none_or(|height| (least..=most).contains(&height))
        };
        // Variants differ in size, so chance only chooses among those that suit.
        let by_chance = &varieties[sapling.variety];
        if plant.variant.is_none() && !can_be_so_high(by_chance) {
            let suiting =
                varieties.iter().position(|other| other.species == by_chance.species && can_be_so_high(other));
            sapling.variety = suiting.unwrap_or(sapling.variety);
        }
        let variety = &varieties[sapling.variety];
        let [least, most] = variety.coding.height;
        require(can_be_so_high(variety), "height", || {
            format!("species \"{}\" is from {least} to {most} m high; widen the spread of its max_height", species.name)
        })?;
        let footing = grower.footing_at(sapling.place).map_err(source_failure)?;
        let footing = footing.ok_or_else(|| Error::invalid("at", format!("there is no ground at {}", plant.at)))?;

        let patch = grower.patch_of(&sapling);
        let blade = grower.blade_of(&sapling, footing, &patch);
        let colors = self.scatter.map_colors(&patch, blade.as_slice()).map_err(source_failure)?;
        let addition = Addition {
            species: hash::name_key(&species.name),
            variant: variety.variant as u32,
            height: sapling.height,
            yaw: sapling.yaw,
            footing,
            map_color: colors.first().copied().unwrap_or_default(),
        };
        Ok((id, addition))
    }

    /// What is drawn of a plant with this fate.
    fn remains_of(&self, patch: &Patch, blade: Blade, fate: Fate) -> Option<Blade> {
        match fate {
            Fate::Standing => Some(blade),
            Fate::Felled if self.leaves_stump(self.scatter.decode(patch, blade).species) => Some(blade.as_stump()),
            _ => None,
        }
    }

    /// The blades of a patch as they are to be drawn, each with its map colour. `None` if no plant near it is changed.
    pub(crate) fn amend(&self, patch: &Patch, blades: &[Blade], colors: &[MapColor]) -> Option<Vec<(Blade, MapColor)>> {
        let near = self.changes.within(patch.area().grown(IndividualId::PRECISION)).filter(|&(id, _)| self.owns(id));
        let mut near: Vec<_> = near.collect();
        near.sort_unstable_by_key(|&(id, _)| id);
        if near.is_empty() {
            return None;
        }
        // Added plants have the lowest rank, so they come first.
        let added = near.iter().filter_map(|&(id, change)| {
            let addition = change.addition?;
            let blade = self.scatter.grower.blade_of(&self.sapling_of(id, &addition)?, addition.footing, patch)?;
            Some((self.remains_of(patch, blade, change.fate)?, addition.map_color))
        });
        let grown = blades.iter().enumerate().filter_map(|(index, &blade)| {
            let fate = self.fate_of(self.id_of(patch, blade));
            Some((self.remains_of(patch, blade, fate)?, colors.get(index).copied().unwrap_or_default()))
        });
        Some(added.chain(grown).collect())
    }
}
