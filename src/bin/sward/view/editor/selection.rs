//! What the tools act on.

use std::collections::BTreeSet;

use sward::World;
use sward::edit::Owner;

use super::handles::Handle;

pub(super) struct Selection {
    pub(super) layer: usize,
    /// The layers that a brush acts on beside that one.
    pub(super) more_layers: BTreeSet<usize>,
    /// `None` for all of the layer's.
    pub(super) species: Option<usize>,
    /// What a new path or outline belongs to.
    pub(super) owner: Owner,
    pub(super) handle: Option<Handle>,
}

impl Selection {
    pub(super) fn of_layer(layer: usize) -> Self {
        Self { layer, more_layers: BTreeSet::new(), species: None, owner: Owner::Layer(layer), handle: None }
    }

    /// The layers that a brush acts on. Hidden ones are left out, since nothing would show of the stroke.
    pub(super) fn brushed_layers(&self, world: &World) -> Vec<usize> {
        let is_chosen = |index: usize| index == self.layer || self.more_layers.contains(&index);
        (0..world.layers.len()).filter(|&index| is_chosen(index) && !world.layers[index].hidden).collect()
    }

    /// Lets go of what the world no longer has.
    pub(super) fn keep_within(&mut self, world: &World) {
        self.layer = self.layer.min(world.layers.len() - 1);
        self.species = self.species.filter(|&species| species < world.layers[self.layer].species.len());
        self.owner = match self.owner {
            Owner::World => Owner::World,
            Owner::Region(index) if index < world.regions.len() => Owner::Region(index),
            _ => Owner::Layer(self.layer),
        };
        self.handle = self.handle.filter(|handle| handle.place(world, self.layer).is_some());
    }
}
