//! Adding, moving and removing layers and species.

use std::sync::OnceLock;

use super::address::Address;
use super::document::Document;
use super::paint_tables;
use super::value::Value;
use crate::field::{Layer, LayerMask, Shape, World};
use crate::files::Preset;
use crate::source::Channels;

/// What a world file calls the channels of an image, in their order.
const CHANNEL_NAMES: [&str; 4] = ["r", "g", "b", "a"];

/// # Layers and species
///
/// A layer's seed comes from its name, paint finds its species by name, and a name that is not written comes from a
/// place in a list. So these write names out before any place changes, and no plant moves.
///
/// `world` has to be what the document loads as: see [`Project::require_shown`](super::Project::require_shown). With an
/// index that it does not have, they do nothing.
impl Document {
    /// Adds a layer with the [entries](Value::entries) of `keys`, and returns its address. If another layer has the name,
    /// a number is added to that.
    pub fn add_layer(&mut self, world: &World, name: &str, keys: Value) -> Address {
        let name = free_name(name, world.layers.iter().map(|layer| &layer.name));
        let others = keys.entries().map(|(key, value)| (key, value.clone()));
        self.push(&Address::TOP, "layer", Value::table([("name", name.into())].into_iter().chain(others)))
    }

    /// Removes a layer. Those that avoided it no longer do.
    pub fn remove_layer(&mut self, world: &World, layer: usize) {
        let Some(Layer { name, .. }) = world.layers.get(layer) else { return };
        for other in (0..world.layers.len()).map(Address::layer) {
            for index in (0..self.count(&other, "avoid")).rev() {
                if self.text_at(&other.item("avoid", index), "layer") == Some(name) {
                    self.remove(&other, "avoid", index);
                }
            }
        }
        write_names(self, world, layer.saturating_add(1));
        self.remove(&Address::TOP, "layer", layer);
    }

    /// Makes a layer change places with the next.
    pub fn swap_layer_with_next(&mut self, world: &World, layer: usize) {
        if layer < world.layers.len().saturating_sub(1) {
            write_names(self, world, layer);
            self.swap_with_next(&Address::TOP, "layer", layer);
        }
    }

    /// The table of a species. One that comes from a preset may have none yet; writing there adds it.
    pub fn species_table(&self, world: &World, layer: usize, species: usize) -> Option<Address> {
        Some(SpeciesTables::having(self, world, layer, species)?.address(self, species))
    }

    /// How many of a layer's species come from its preset. They are the first, and can be neither renamed nor removed.
    pub fn preset_species(&self, layer: usize) -> usize {
        // Counting them loads the preset, which is too slow for every frame.
        static COUNTS: [OnceLock<usize>; Preset::ALL.len()] = [const { OnceLock::new() }; _];
        let preset = self.text_at(&Address::layer(layer), "preset").and_then(|name| Preset::named(name).ok());
        let found = Preset::ALL.iter().zip(&COUNTS).find(|&(&own, _)| Some(own) == preset);
        found.map_or(0, |(preset, count)| *count.get_or_init(|| preset.layer().species.len()))
    }

    /// Has a layer start from another preset, or from none. The new species take on the paint of those that go.
    pub fn set_preset(&mut self, world: &World, layer: usize, preset: Option<Preset>) {
        let Some(settings) = world.layers.get(layer) else { return };
        let address = Address::layer(layer);
        paint_tables::share(self, &address, settings);

        // A species stays if it has a table with its name.
        let tables = SpeciesTables::new(self, layer, settings);
        let inherited = preset.map_or_else(Layer::default, Preset::layer).species;
        let old_names: Vec<_> = tables.names.iter().map(String::as_str).collect();
        let is_named = |species: &usize| {
            tables.tables[*species].is_some_and(|table| self.has(&address.item("species", table), "name"))
        };
        let staying = (0..old_names.len()).filter(is_named).map(|species| old_names[species]);
        let new_names: Vec<_> = inherited.iter().map(|species| &*species.name).chain(staying).collect();
        paint_tables::hand_on(self, &address, &old_names, &new_names);
        // A placed plant whose species goes stays, as one of the first species.
        for (index, plant) in settings.plants.iter().enumerate() {
            if !plant.species.as_deref().is_some_and(|name| new_names.contains(&name)) {
                ["species", "variant", "rotation"]
                    .into_iter()
                    .for_each(|key| self.unset(&address.item("plant", index), key));
            }
        }
        match preset {
            Some(preset) => self.set(&address, "preset", preset.name()),
            None => self.unset(&address, "preset"),
        }
    }

    /// Adds a species that suits the layer's shape. It keeps to what has been painted of all the species.
    pub fn add_species(&mut self, world: &World, layer: usize) {
        if let Some(settings) = world.layers.get(layer) {
            paint_tables::share(self, &Address::layer(layer), settings);
            SpeciesTables::new(self, layer, settings).add(self, settings.shape);
        }
    }

    /// Removes a species, with its paint and its placed plants. The later ones keep the channels of the masks that their places gave them.
    pub fn remove_species(&mut self, world: &World, layer: usize, species: usize) {
        if let Some(tables) = SpeciesTables::having(self, world, layer, species)
            && !tables.is_inherited(species)
        {
            tables.remove(self, &world.layers[layer], species);
        }
    }

    /// Renames a species, which keeps its paint and its placed plants.
    pub fn rename_species(&mut self, world: &World, layer: usize, species: usize, name: &str) {
        if let Some(tables) = SpeciesTables::having(self, world, layer, species)
            && !tables.is_inherited(species)
        {
            tables.rename(self, species, name);
        }
    }
}

/// For the layers from `first` on.
fn write_names(document: &mut Document, world: &World, first: usize) {
    for (index, layer) in world.layers.iter().enumerate().skip(first) {
        write_name(document, &Address::layer(index), &layer.name);
    }
}

/// For the species of a layer that have a table. Without a name there, another `form` would give them another.
pub(super) fn write_species_names(document: &mut Document, index: usize, layer: &Layer) {
    let address = Address::layer(index);
    let is_named = |table| document.has(&address.item("species", table), "name");
    if !(0..document.count(&address, "species")).all(is_named) {
        SpeciesTables::new(document, index, layer).write_names(document);
    }
}

fn write_name(document: &mut Document, table: &Address, name: &str) {
    if !document.has(table, "name") {
        document.set(table, "name", name);
    }
}

fn free_name<'a>(stem: &str, taken: impl Iterator<Item = &'a String> + Clone) -> String {
    let mut names = [stem.into()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| taken.clone().all(|other| other != name)).expect("there are endless numbers")
}

/// The species of one layer, and the tables that describe them.
struct SpeciesTables {
    layer: Address,
    names: Vec<String>,
    /// For each species, the index of its table. Those of a preset, and a layer's only one, may have none.
    tables: Vec<Option<usize>>,
    /// How many come from a preset. They are the first.
    inherited: usize,
}

impl SpeciesTables {
    fn new(document: &Document, index: usize, layer: &Layer) -> Self {
        let address = Address::layer(index);
        let names: Vec<_> = layer.species.iter().map(|species| species.name.clone()).collect();
        let inherited = document.preset_species(index).min(names.len());

        // As the loader does: a table changes the preset's species of its name or in its place, or else adds one.
        let mut tables = vec![None; inherited];
        for table in 0..document.count(&address, "species") {
            let place = match document.text_at(&address.item("species", table), "name") {
                Some(name) => names[..inherited].iter().position(|own| own == name),
                None => (table < inherited).then_some(table),
            };
            match place {
                Some(place) => tables[place] = Some(table),
                None => tables.push(Some(table)),
            }
        }
        tables.resize(names.len(), None);
        Self { layer: address, names, tables, inherited }
    }

    /// `None` unless the world has this species.
    fn having(document: &Document, world: &World, layer: usize, species: usize) -> Option<Self> {
        let settings = world.layers.get(layer).filter(|settings| species < settings.species.len())?;
        Some(Self::new(document, layer, settings))
    }

    /// The table of a species. Writing there adds it if it is missing.
    fn address(&self, document: &Document, species: usize) -> Address {
        match self.tables[species] {
            Some(table) => self.layer.item("species", table),
            None => self.layer.new_item("species", document.count(&self.layer, "species"), &self.names[species]),
        }
    }

    /// Whether it is the preset's, and so can be neither renamed nor removed.
    fn is_inherited(&self, species: usize) -> bool {
        species < self.inherited
    }

    fn add(&self, document: &mut Document, shape: Shape) {
        self.write_names(document);
        let mut species = vec![("name", free_name("species", self.names.iter()).into())];
        if shape == Shape::Mesh {
            species.push(("form", "fern".into()));
        } else if shape.is_textured() {
            species.push(("aspect", 1.into()));
        }
        // A fourth species would read alpha, which the layer's masks may lack.
        if self.names.len() + 1 == CHANNEL_NAMES.len() {
            species.push(("channel", CHANNEL_NAMES[0].into()));
        }
        document.push(&self.layer, "species", Value::table(species));
    }

    fn remove(&self, document: &mut Document, layer: &Layer, species: usize) {
        self.write_names(document);
        let is_read_by_place = |mask: &LayerMask| {
            mask.channel.is_none() && matches!(mask.source.channels(), Channels::Rgb | Channels::Rgba)
        };
        // The fifth would move up to alpha.
        let channels = CHANNEL_NAMES.into_iter().chain([CHANNEL_NAMES[0]]);
        for (later, (settings, channel)) in layer.species.iter().zip(channels).enumerate().skip(species + 1) {
            if settings.channel.is_none() && layer.masks().any(is_read_by_place) {
                document.set(&self.address(document, later), "channel", channel);
            }
        }
        if let Some(paint) = paint_tables::find(document, &self.layer, &self.names[species]) {
            document.remove(&self.layer, "paint", paint);
        }
        for (index, plant) in layer.plants.iter().enumerate().rev() {
            if plant.species_among(&layer.species) == Some(species) {
                document.remove(&self.layer, "plant", index);
            }
        }
        if let Some(table) = self.tables[species] {
            document.remove(&self.layer, "species", table);
        }
    }

    fn rename(&self, document: &mut Document, species: usize, name: &str) {
        if let Some(paint) = paint_tables::find(document, &self.layer, &self.names[species]) {
            document.set(&self.layer.item("paint", paint), "species", name);
        }
        for plant in (0..document.count(&self.layer, "plant")).map(|index| self.layer.item("plant", index)) {
            if document.text_at(&plant, "species") == Some(&self.names[species]) {
                document.set(&plant, "species", name);
            }
        }
        document.set(&self.address(document, species), "name", name);
    }

    fn write_names(&self, document: &mut Document) {
        for (species, name) in self.names.iter().enumerate() {
            if self.tables[species].is_some() || !self.is_inherited(species) {
                write_name(document, &self.address(document, species), name);
            }
        }
    }
}
