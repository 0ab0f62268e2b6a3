//! What the tools act on.

use sward::World;

use super::handles::Handle;

pub(super) struct Selection {
    pub(super) layer: usize,
    /// `None` for all of the layer's.
    pub(super) species: Option<usize>,
    pub(super) handle: Option<Handle>,
}

impl Selection {
    pub(super) fn of_layer(layer: usize) -> Self {
        Self { layer, species: None, handle: None }
    }

    /// Lets go of what the world no longer has.
    pub(super) fn keep_within(&mut self, world: &World) {
        self.layer = self.layer.min(world.layers.len() - 1);
        self.species = self.species.filter(|&species| species < world.layers[self.layer].species.len());
        self.handle = self.handle.filter(|handle| handle.place(world, self.layer).is_some());
    }
}
