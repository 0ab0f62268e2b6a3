use std::sync::Arc;

use crate::base::{Area, Kernel};
use crate::field::World;
use crate::scatter::Scatter;
use crate::source::Ground;

/// A valid world, prepared for the workers. Building it asks the sources for their bounds, so that an
/// update never has to call the host's code.
pub(crate) struct Scene {
    pub(crate) ground: Arc<dyn Ground>,
    pub(crate) layers: Vec<Arc<Scatter>>,
}

impl Scene {
    pub(crate) fn new(world: &World, kernel: Kernel) -> Arc<Self> {
        let layers = world.layers.iter().map(|layer| Arc::new(Scatter::of_valid(world, layer).with_kernel(kernel)));
        Arc::new(Self { ground: world.ground.clone(), layers: layers.collect() })
    }
}

/// An area where the ground or a mask failed, panicked or never answered.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Where grass is missing because of it.
    pub area: Area,
    /// What went wrong.
    pub message: Arc<str>,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Area { min, max } = self.area;
        write!(f, "{} (between {:.0}, {:.0} and {:.0}, {:.0})", self.message, min.x, min.y, max.x, max.y)
    }
}
