//! Listing and changing the plants that are somebody.

use super::Grass;
use crate::base::{Area, Error, Result, require};
use crate::field::{PlacedPlant, names};
use crate::individuals::{Change, Fate, Individual, IndividualId, Roster};
use crate::state::Brush;

/// The most candidates that one call may look through.
const MOST_LISTED: f64 = 4e6;

impl Grass {
    fn rosters(&self) -> impl Iterator<Item = Roster<'_>> {
        let layers = self.prepared.layers.iter().enumerate();
        layers.filter_map(|(index, scatter)| Roster::new(scatter, index, self.state.individuals()))
    }

    /// The plants of the [`individual`](crate::Layer::individual) layers that are rooted in an area, whatever their
    /// fate, in the order of their ids.
    ///
    /// It needs no view and no loaded chunk, since it grows them on this thread. So it reads the ground and the masks,
    /// and fails if they do. To follow a player, use an [`IndividualWatch`](crate::IndividualWatch).
    ///
    /// ```
    /// use sward::plants::Form;
    /// use sward::{Area, Fate, Grass, Layer, Species, World};
    ///
    /// let tree = Species::of_form(Form::Tree);
    /// let mut trees = Layer::of_meshes("trees", 0.01, vec![tree]);
    /// trees.individual = true;
    /// let mut grass = Grass::new(World::new([trees]))?;
    ///
    /// let tree = grass.individuals(Area::around([0.0, 0.0], 20.0))?[0];
    /// grass.set_fate(tree.id, Fate::Felled)?;
    /// assert!(grass.individual(tree.id)?.is_some_and(|stump| stump.drawn_height < 1.0));
    /// # Ok::<(), sward::Error>(())
    /// ```
    pub fn individuals(&self, area: Area) -> Result<Vec<Individual>> {
        require(!(area.min.is_nan() || area.max.is_nan()), "area", || "a corner is NaN; give numbers".into())?;
        let area = area.intersection(Area::EVERYWHERE);
        let work: f64 = self.rosters().map(|roster| roster.work_to_list(area)).sum();
        require(work <= MOST_LISTED, "area", || {
            format!("it could hold {work:.0} plants, of at most {MOST_LISTED} in one call; list it in parts")
        })?;
        let mut plants = Vec::new();
        for roster in self.rosters().filter(|_| !area.is_empty()) {
            roster.list(area, &mut plants)?;
        }
        plants.sort_by_cached_key(|plant| plant.id);
        Ok(plants)
    }

    /// One of them; `None` if this world has no such plant.
    pub fn individual(&self, id: IndividualId) -> Result<Option<Individual>> {
        self.rosters().find(|roster| roster.owns(id)).map_or(Ok(None), |roster| roster.find(id))
    }

    /// Fells, picks or hides a plant, or stands it up again. It is drawn so from the next update on, at any distance.
    ///
    /// A fate lasts until it is set again, and is saved and replicated. It is refused with
    /// [`ErrorKind::Full`](crate::ErrorKind::Full) if [the ceiling](crate::World::state_memory_mb) leaves no room.
    pub fn set_fate(&mut self, id: IndividualId, fate: Fate) -> Result<()> {
        self.refuse_on_replica("change a plant")?;
        let known = self.state.individuals().get(id);
        require(known.is_some() || self.individual(id)?.is_some(), "id", || {
            format!("this world has no plant {id}; list its individuals again")
        })?;
        self.state.change_individual(id, Change::new(fate, known.and_then(|change| change.addition)))
    }

    /// Adds a plant to the [`individual`](crate::Layer::individual) layer of this name, wherever there is ground. It is
    /// state, as a fate is. No other plant makes room for it, and it keeps its height if the ground is edited.
    pub fn add_individual(&mut self, layer: &str, plant: &PlacedPlant) -> Result<IndividualId> {
        self.refuse_on_replica("add a plant")?;
        let roster = self.rosters().find(|roster| roster.name() == layer).ok_or_else(|| self.no_such_layer(layer))?;
        let (id, addition) = roster.plan_addition(plant)?;
        self.state.change_individual(id, Change::new(Fate::Standing, Some(addition)))?;
        Ok(id)
    }

    /// Those under a brush, in the layers that a list of names picks, or in all if it is empty.
    pub(crate) fn individuals_under(&self, brush: &Brush, layers: &[String]) -> Result<Vec<Individual>> {
        let known = self.world.layers.iter().filter(|layer| layer.individual).map(|layer| &layer.name);
        if let Some(unknown) = names::first_unmatched(layers, known) {
            return Err(self.no_such_layer(unknown));
        }
        let is_picked =
            |plant: &Individual| layers.is_empty() || names::picks(layers, &self.world.layers[plant.layer].name);
        let mut plants = self.individuals(brush.bounds())?;
        plants.retain(|plant| is_picked(plant) && brush.covers(plant.id.place()));
        Ok(plants)
    }

    /// Fells those of them that stand.
    pub(super) fn fell(&mut self, brush: &Brush, layers: &[String]) -> Result<()> {
        let mut standing =
            self.individuals_under(brush, layers)?.into_iter().filter(|plant| plant.fate == Fate::Standing);
        standing.try_for_each(|plant| self.set_fate(plant.id, Fate::Felled))
    }

    fn no_such_layer(&self, name: &str) -> Error {
        let shown = self.world.layers.iter().filter(|layer| layer.individual && !layer.hidden);
        let known = names::listed(shown.map(|layer| &layer.name));
        let message =
            format!("no layer of individuals is called \"{name}\"; set individual = true, or name one of {known}");
        Error::invalid("layer", message)
    }
}
