//! A world in the form that the workers use.

use std::sync::Arc;

use crate::base::Kernel;
use crate::field::{LayerRules, World};
use crate::scatter::Scatter;
use crate::source::Ground;

/// A valid world, prepared for the workers. Building it asks the sources for their bounds, so that an
/// update never has to call the host's code.
pub(crate) struct PreparedWorld {
    pub(crate) ground: Arc<dyn Ground>,
    pub(crate) layers: Vec<Arc<Scatter>>,
    /// Those of the layers that have cuts of their own.
    pub(crate) with_own_cuts: Vec<LayerRules>,
    /// Whether there is no such layer, and all untouched plants are as their species say while there is no season.
    pub(crate) is_plain: bool,
}

impl PreparedWorld {
    pub(crate) fn new(world: &World, kernel: Kernel) -> Arc<Self> {
        let layers: Vec<_> =
            Scatter::all_of_valid(world).map(|scatter| Arc::new(scatter.with_kernel(kernel))).collect();
        let with_own_cuts: Vec<_> =
            world.layers.iter().filter(|layer| layer.has_own_cuts()).map(LayerRules::of).collect();
        let is_plain = with_own_cuts.is_empty() && layers.iter().all(|scatter| scatter.is_plain);
        Arc::new(Self { ground: world.ground.clone(), layers, with_own_cuts, is_plain })
    }
}
