//! Adding, moving and removing layers and species.
//!
//! A layer's seed comes from its name, paint finds its species by name, and a name that is not written comes from a
//! place in a list. So names are written out before any place changes. `world` is always what the document loads as.

use sward::files::Preset;
use sward::source::{Channel, Channels};
use sward::{Layer, LayerMask, Shape, World};
use toml_edit::InlineTable;

use super::address::Address;
use super::document::Document;
use super::values::{table, word};

/// Adds a layer with these keys, and a name like `stem` that no other has.
pub fn add(document: &mut Document, world: &World, stem: &str, keys: InlineTable) -> Address {
    let mut layer = table([("name", free_name(stem, world.layers.iter().map(|layer| &layer.name)).into())]);
    layer.extend(keys);
    document.push(&Address::TOP, "layer", layer)
}

pub fn add_preset(document: &mut Document, world: &World, preset: Preset) {
    add(document, world, preset.name(), table([("preset", preset.name().into())]));
}

pub fn remove(document: &mut Document, world: &World, index: usize) {
    write_names(document, world, index + 1);
    document.remove(&Address::TOP, "layer", index);
}

pub fn swap_with_next(document: &mut Document, world: &World, index: usize) {
    write_names(document, world, index);
    document.swap_with_next(&Address::TOP, "layer", index);
}

pub fn set_hidden(document: &mut Document, index: usize, hidden: bool) {
    if hidden {
        document.set(&Address::layer(index), "hidden", true);
    } else {
        document.unset(&Address::layer(index), "hidden");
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
    if (0..document.count(&address, "species"))
        .all(|table| document.get(&address.item("species", table), "name").is_some())
    {
        return;
    }
    let inherited = document.text_at(&address, "preset").map_or(0, SpeciesTables::of_preset);
    SpeciesTables::new(document, index, layer, inherited).write_names(document);
}

/// The index of the `[[layer.paint]]` table for the species of this name.
pub(super) fn paint_table(document: &Document, layer: &Address, species: &str) -> Option<usize> {
    (0..document.count(layer, "paint"))
        .find(|&paint| document.text_at(&layer.item("paint", paint), "species") == Some(species))
}

fn write_name(document: &mut Document, table: &Address, name: &str) {
    if document.get(table, "name").is_none() {
        document.set(table, "name", name);
    }
}

fn free_name<'a>(stem: &str, taken: impl Iterator<Item = &'a String> + Clone) -> String {
    let mut names = [stem.into()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| taken.clone().all(|other| other != name)).expect("there are endless numbers")
}

/// The species of one layer, and the tables that describe them.
#[derive(Clone)]
pub struct SpeciesTables {
    layer: Address,
    names: Vec<String>,
    /// For each species, the index of its table. Those of a preset, and a layer's only one, may have none.
    tables: Vec<Option<usize>>,
    /// How many come from a preset. They are the first.
    inherited: usize,
}

impl SpeciesTables {
    /// `inherited` are the species of the layer's preset.
    pub fn new(document: &Document, index: usize, layer: &Layer, inherited: usize) -> Self {
        let address = Address::layer(index);
        let names: Vec<_> = layer.species.iter().map(|species| species.name.clone()).collect();
        let inherited = inherited.min(names.len());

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

    /// How many species a layer has from its preset. It loads that, so keep the answer.
    pub fn of_preset(name: &str) -> usize {
        Preset::named(name).map_or(0, |preset| preset.layer().species.len())
    }

    /// The table of a species. Writing there adds it if it is missing.
    pub fn address(&self, document: &Document, species: usize) -> Address {
        match self.tables[species] {
            Some(table) => self.layer.item("species", table),
            None => self.layer.new_item("species", document.count(&self.layer, "species"), &self.names[species]),
        }
    }

    /// Whether it is the preset's, and so can be neither renamed nor removed.
    pub fn is_inherited(&self, species: usize) -> bool {
        species < self.inherited
    }

    pub fn add(&self, document: &mut Document, shape: Shape) {
        self.write_names(document);
        let mut species = table([("name", free_name("species", self.names.iter()).into())]);
        if shape == Shape::Mesh {
            species.insert("form", "fern".into());
        } else if shape.is_textured() {
            species.insert("aspect", 1.into());
        }
        // A fourth species would read alpha, which the layer's masks may lack.
        if self.names.len() + 1 == Layer::MOST_SPECIES {
            species.insert("channel", "r".into());
        }
        document.push(&self.layer, "species", species);
    }

    /// Removes a species of this layer, and its paint. The later ones keep the channels that their places gave them.
    pub fn remove(&self, document: &mut Document, layer: &Layer, species: usize) {
        self.write_names(document);
        let is_read_by_place = |mask: &LayerMask| {
            mask.channel.is_none() && matches!(mask.source.channels(), Channels::Rgb | Channels::Rgba)
        };
        for later in species + 1..layer.species.len().min(self.names.len()) {
            if layer.species[later].channel.is_none() && layer.masks().any(is_read_by_place) {
                document.set(&self.address(document, later), "channel", word(Channel::ALL[later]));
            }
        }
        if let Some(paint) = paint_table(document, &self.layer, &self.names[species]) {
            document.remove(&self.layer, "paint", paint);
        }
        if let Some(table) = self.tables[species] {
            document.remove(&self.layer, "species", table);
        }
    }

    /// Renames a species, which keeps its paint.
    pub fn rename(&self, document: &mut Document, species: usize, name: &str) {
        if let Some(paint) = paint_table(document, &self.layer, &self.names[species]) {
            document.set(&self.layer.item("paint", paint), "species", name);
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
