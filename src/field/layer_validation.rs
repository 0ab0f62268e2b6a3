//! The rules for a layer that involve several of its settings, and the checks of the tables in it.

use super::atlas::Atlas;
use super::color_map::ColorMap;
use super::layer::{Layer, MOST_DENSITY, Shape};
use super::mask::LayerMask;
use super::paint::Paint;
use super::shapes::validate_each;
use crate::base::{Check, Result, is_in_world, require};
use crate::settings::Settings;
use crate::source::Channel;

/// The least density but for 0.
const LEAST_DENSITY: f64 = 1e-6;
/// The most individuals within a layer's range. No budget thins them, so this is all that bounds their memory.
const MOST_INDIVIDUALS: f64 = 4e6;

impl Layer {
    pub(crate) fn validate(&self) -> Result<()> {
        self.area.map_or(Ok(()), |area| area.validate("size"))?;
        self.check_ranges()?;
        self.ground_share.within("orientation", 0.0..=1.0)?;
        require(self.density == 0.0 || (LEAST_DENSITY..=MOST_DENSITY).contains(&self.density), "density", || {
            let density = self.density;
            format!(
                "{density} is out of range; use 0, or from {LEAST_DENSITY} to {MOST_DENSITY} plants per square metre"
            )
        })?;
        require((0.0..self.max_distance).contains(&self.min_distance), "min_distance", || {
            format!(
                "{} leaves nothing to draw; use 0 or more, below max_distance ({})",
                self.min_distance, self.max_distance
            )
        })?;
        // Chunks cannot grow without limit, so this bounds how many of them a view holds.
        let furthest = 200_000.0 / self.density.sqrt();
        require(f64::from(self.max_distance) <= furthest, "max_distance", || {
            format!("{} is too far for density {}; use at most {furthest:.0}", self.max_distance, self.density)
        })?;
        self.validate_ground_rules()?;
        self.rows.map_or(Ok(()), |rows| rows.validate(self.density)).map_err(|error| error.under("rows"))?;
        self.tufts
            .map_or(Ok(()), |tufts| tufts.validate(self.density, self.rows))
            .map_err(|error| error.under("tufts"))?;
        self.atlas.as_ref().map_or(Ok(()), Atlas::check_ranges).map_err(|error| error.under("atlas"))?;
        self.growth.map_or(Ok(()), |growth| growth.check_ranges()).map_err(|error| error.under("growth"))?;
        require(self.growth.is_none() || !self.individual, "growth", || {
            "individuals have no age, and are felled or added one by one; set growth = false, or remove individual"
                .into()
        })?;
        self.validate_masks()?;
        require((1..=Self::SPECIES_LIMIT).contains(&self.species.len()), "species", || {
            let (most, given) = (Self::SPECIES_LIMIT, self.species.len());
            format!("a layer holds from 1 to {most} species, not {given}; put others in a second layer")
        })?;
        for index in 0..self.species.len() {
            self.validate_species(index).map_err(|error| error.under(&format!("species[{index}]")))?;
        }
        self.validate_placing()
    }

    fn validate_placing(&self) -> Result<()> {
        require(self.along.is_none() || (self.tufts.is_none() && self.rows.is_none()), "along", || {
            "plants along a path stand in neither tufts nor rows; remove those, or set them to false".into()
        })?;
        require(self.spacing == 0.0 || (self.tufts.is_none() && self.rows.is_none()), "spacing", || {
            "tufts and rows have a spacing of their own; remove this, or set those to false".into()
        })?;
        require(self.removed.iter().all(|place| is_in_world(place.extend(0.0))), "removed", || {
            "a place is NaN or past the world's edge; give finite numbers".into()
        })?;
        // Its own area does not count, since the whole range is streamed for the plants that a game may add.
        let plants = self.scattered_density() * std::f64::consts::PI * f64::from(self.max_distance).powi(2);
        require(!self.individual || plants <= MOST_INDIVIDUALS, "individual", || {
            format!(
                "{plants:.0} plants could be in range, of at most {MOST_INDIVIDUALS}; lower density or max_distance"
            )
        })?;
        validate_each("avoid", &self.avoid)?;
        for (index, plant) in self.plants.iter().enumerate() {
            plant.validate(&self.species).map_err(|error| error.under(&format!("plant[{index}]")))?;
        }
        Ok(())
    }

    fn validate_ground_rules(&self) -> Result<()> {
        require(self.min_slope <= self.max_slope, "min_slope", || {
            format!("{} is above max_slope ({}), so nothing would grow; lower it", self.min_slope, self.max_slope)
        })?;
        if let Some([low, high]) = self.altitude {
            require(low <= high, "altitude", || format!("{low} to {high} is no band; put the lower end first"))?;
        }
        require(self.intersection || self.ground.is_none(), "intersection", || {
            "a flat field has no use for a terrain of its own; remove one of the two".into()
        })
    }

    fn validate_masks(&self) -> Result<()> {
        LayerMask::validate_all(self.masks())?;
        validate_each("mesh_mask", &self.mesh_masks)?;
        validate_each("path", &self.paths)?;
        validate_each("outline", &self.outlines)?;
        for (index, Paint { species, .. }) in self.paint.iter().enumerate() {
            let is_first = self.paint[..index].iter().all(|other| other.species != *species);
            require(is_first, &format!("paint[{index}].species"), || {
                format!("\"{species}\" is painted twice; put all its tiles in one table")
            })?;
        }
        self.color_map.as_ref().map_or(Ok(()), ColorMap::check_ranges).map_err(|error| error.under("color_map"))
    }

    fn validate_species(&self, index: usize) -> Result<()> {
        let species = &self.species[index];
        species.validate()?;
        require(self.shape != Shape::Mesh || species.meshes().next().is_some(), "mesh", || {
            format!(
                "species \"{}\" has no mesh; add mesh = \"plant.glb\", or a form such as form = \"fern\"",
                species.name
            )
        })?;
        require(self.species[..index].iter().all(|other| other.name != species.name), "name", || {
            format!("two species are called \"{}\"; give each its own name", species.name)
        })?;

        // A grey mask serves a species that names alpha, as long as another mask has one.
        let mut masks = self.masks().filter(|mask| mask.channel.is_none());
        let names_alpha_in_vain = species.channel == Some(Channel::A) && !self.masks().any(LayerMask::has_alpha);
        let lacks_alpha = masks
            .any(|mask| names_alpha_in_vain || (mask.channel_for(index, species) == Channel::A && !mask.has_alpha()));
        require(!lacks_alpha, "channel", || {
            format!(
                "species \"{}\" reads channel a, but the mask has no alpha; name r, g or b, or add one",
                species.name
            )
        })
    }
}
