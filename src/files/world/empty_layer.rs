//! Works out why nothing grows in a layer, by trying it without each of its rules.

use std::mem::take;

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

/// Takes one rule off a layer. Returns whether it had it.
type Lift = fn(&mut Layer) -> bool;

const RULES: [(Lift, Diagnosis); 8] = [
    (
        |layer| layer.mask.take().is_some() | !take(&mut layer.more_masks).is_empty(),
        Diagnosis {
            key_suffix: ".mask",
            advice: "its mask allows nothing; check range, threshold, invert, combine, ids, origin, size, channel, or the depth of hollows",
        },
    ),
    (
        |layer| !take(&mut layer.mesh_masks).is_empty(),
        Diagnosis {
            key_suffix: ".mesh_mask",
            advice: "its mesh masks allow nothing; check their mode, position, scale and clearance",
        },
    ),
    (
        |layer| !take(&mut layer.paths).is_empty(),
        Diagnosis { key_suffix: ".path", advice: "its paths allow nothing; check their mode, points and width" },
    ),
    (
        |layer| !take(&mut layer.outlines).is_empty(),
        Diagnosis { key_suffix: ".outline", advice: "its outlines allow nothing; check their mode and points" },
    ),
    (
        |layer| !take(&mut layer.regions).is_empty(),
        Diagnosis {
            key_suffix: ".region",
            advice: "its regions hold none of its ground; check their masks, their shapes and what they are outside",
        },
    ),
    (
        |layer| !take(&mut layer.avoid).is_empty(),
        Diagnosis {
            key_suffix: ".avoid",
            advice: "what it avoids leaves it no room; lower the distances, or write avoid in the layer that is to give way",
        },
    ),
    (
        |layer| layer.altitude.take().is_some(),
        Diagnosis {
            key_suffix: ".altitude",
            advice: "none of its ground is at that altitude; compare it with the terrain's heights",
        },
    ),
    (
        |layer| take(&mut layer.min_slope) > 0.0,
        Diagnosis { key_suffix: ".min_slope", advice: "none of its ground is so steep; lower min_slope" },
    ),
];

/// `None` if something grows, or the layer's density or `hidden` says that nothing should. Paint can
/// leave a layer empty on purpose, or add too little for the search to find.
pub(super) fn diagnose(world: &World, layer: &Layer) -> Option<Diagnosis> {
    let is_painted = layer.paint_only || layer.paint.iter().any(|paint| !paint.density.is_blank());
    if (layer.density == 0.0 && layer.along.is_none()) || layer.hidden || is_painted || !seems_empty(world, layer) {
        return None;
    }
    let is_at_fault = |lift: Lift| {
        let mut without = layer.clone();
        lift(&mut without) && !seems_empty(world, &without)
    };
    let mut unshared = World { mesh_masks: Vec::new(), ..world.clone() };
    let is_its_line =
        |name: &Option<String>| layer.along.as_ref().is_some_and(|along| name.as_ref() == Some(&along.path));
    unshared.paths.retain(|shared| is_its_line(&shared.shape.name));
    unshared.outlines.retain(|shared| is_its_line(&shared.shape.name));
    let advice = match seems_empty(&unshared, layer) {
        true => "check its density, probabilities and max_slope, and that it lies on the terrain",
        false => "the world's paths, mesh masks and outlines allow it nothing; check their mode and layers",
    };
    let at_fault = RULES.into_iter().find_map(|(lift, diagnosis)| is_at_fault(lift).then_some(diagnosis));
    Some(at_fault.unwrap_or(Diagnosis { key_suffix: "", advice }))
}

fn seems_empty(world: &World, layer: &Layer) -> bool {
    let scatter = Scatter::of_valid(world, layer);
    let extent = scatter.extent();
    let is_endless = extent.size().max_element() > ENDLESS_WIDTH;
    scatter.seems_empty(if is_endless { Area::around(extent.centre(), SEARCH_RADIUS) } else { Area::EVERYWHERE })
}
