//! Works out why nothing grows in a layer, by trying it without each of its masks.

use crate::base::Area;
use crate::field::{Layer, World};
use crate::scatter::Scatter;

/// A layer that is wider than this many metres counts as endless.
const ENDLESS_WIDTH: f64 = 1e6;
/// An endless layer is only searched this far from its centre.
const SEARCH_RADIUS: f64 = 2000.0;

/// Why a layer is empty.
pub(super) struct Diagnosis {
    /// What to add to the layer's key to name the part at fault.
    pub(super) key_suffix: &'static str,
    /// The cause and its cure.
    pub(super) advice: &'static str,
}

/// `None` if something grows, or the layer's density says that nothing should.
pub(super) fn diagnose(world: &World, layer: &Layer) -> Option<Diagnosis> {
    let grows = |layer: &Layer| !seems_empty(world, layer);
    if layer.density == 0.0 || grows(layer) {
        None
    } else if layer.mask.is_some() && grows(&Layer { mask: None, ..layer.clone() }) {
        let advice = "its mask allows nothing; check range, threshold, invert, origin, size and each species' channel";
        Some(Diagnosis { key_suffix: ".mask", advice })
    } else if !layer.mesh_masks.is_empty() && grows(&Layer { mesh_masks: Vec::new(), ..layer.clone() }) {
        let advice = "its mesh masks allow nothing; check their mode, position and scale";
        Some(Diagnosis { key_suffix: ".mesh_mask", advice })
    } else {
        let advice = "check its density, probabilities and max_slope, and that it lies on the terrain";
        Some(Diagnosis { key_suffix: "", advice })
    }
}

fn seems_empty(world: &World, layer: &Layer) -> bool {
    let scatter = Scatter::of_valid(world, layer);
    let extent = scatter.extent();
    let is_endless = extent.size().max_element() > ENDLESS_WIDTH;
    scatter.seems_empty(if is_endless { Area::around(extent.centre(), SEARCH_RADIUS) } else { Area::EVERYWHERE })
}
