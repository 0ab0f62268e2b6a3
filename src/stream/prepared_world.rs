//! A world in the form that the workers use.

use std::sync::Arc;

use crate::base::Kernel;
use crate::field::World;
use crate::scatter::Scatter;
use crate::source::Ground;

/// A valid world, prepared for the workers. Building it asks the sources for their bounds, so that an
/// update never has to call the host's code.
pub(crate) struct PreparedWorld {
    pub(crate) ground: Arc<dyn Ground>,
    pub(crate) layers: Vec<Arc<Scatter>>,
}

impl PreparedWorld {
    pub(crate) fn new(world: &World, kernel: Kernel) -> Arc<Self> {
        let layers = Scatter::all_of_valid(world).map(|scatter| Arc::new(scatter.with_kernel(kernel)));
        Arc::new(Self { ground: world.ground.clone(), layers: layers.collect() })
    }
}
