//! Warns of trees that stand in rocks, by growing a sample of both.

use glam::Vec3Swizzles;

use super::loader::Loader;
use crate::base::Area;
use crate::field::{Layer, Shape, World};
use crate::scatter::{Placement, Scatter};

/// A living mesh of this many metres is a tree, and an inert one that is this wide is a rock.
const LEAST_TREE_HEIGHT: f32 = 3.0;
const LEAST_ROCK_WIDTH: f32 = 2.0;
/// The sample has room for about so many plants of the denser layer.
const SAMPLED_PLANTS: f64 = 1000.0;
/// A trunk is in a rock if it is within this share of the rock's width from its middle.
const INSIDE_SHARE: f32 = 0.3;
/// With fewer such trees in the sample, nobody is likely to meet one.
const LEAST_CASES: usize = 10;

pub(super) fn warn(world: &World, loader: &mut Loader<'_>) {
    let meshes = world.layers.iter().enumerate().filter(|(_, layer)| layer.shape == Shape::Mesh);
    let trees = meshes.clone().filter(|(_, layer)| {
        layer.species.iter().any(|species| !species.inert && species.max_height.mean >= LEAST_TREE_HEIGHT)
    });
    let rocks = meshes.filter(|(_, layer)| {
        let least_footprint = LEAST_ROCK_WIDTH * LEAST_ROCK_WIDTH * std::f32::consts::FRAC_PI_4;
        layer.species.iter().any(|species| species.inert && layer.footprint_of(species) >= least_footprint)
    });
    let avoids = |one: &Layer, other: &Layer| one.avoid.iter().any(|avoid| avoid.layer == other.name);
    for (index, trees) in trees {
        let is_free = |rocks: &&Layer| rocks.name != trees.name && !avoids(trees, rocks) && !avoids(rocks, trees);
        // One pair is enough to tell of the key, and more would slow the load.
        let Some(rocks) = rocks.clone().map(|(_, layer)| layer).find(is_free) else { continue };
        let [cases, all] = trees_in_rocks(world, [trees, rocks]);
        if cases >= LEAST_CASES {
            let message = format!(
                "{cases} of {all} plants of \"{}\" stand in one of \"{name}\"; add avoid = [{{ layer = \"{name}\", \
                 distance = 2 }}], and spacing = 2 to keep them from each other",
                trees.name,
                name = rocks.name,
            );
            loader.warn(&format!("layer[{index}].density"), message);
        }
        return;
    }
}

/// How many do, and how many were looked at.
fn trees_in_rocks(world: &World, layers: [&Layer; 2]) -> [usize; 2] {
    let [trees, rocks] = layers.map(|layer| Scatter::of_valid(world, layer));
    let shared = trees.extent().intersection(rocks.extent());
    let density = layers.map(Layer::scattered_density);
    if shared.is_empty() || density.contains(&0.0) {
        return [0; 2];
    }
    let area = Area::around(shared.centre(), (SAMPLED_PLANTS / density[0].max(density[1])).sqrt() / 2.0);
    let [trees, rocks] = [trees, rocks].map(|scatter| scatter.placements(area).flatten().collect::<Vec<_>>());
    let holds = |rock: &Placement, tree: &Placement| {
        (rock.position - tree.position).xz().length() < f64::from(rock.width * INSIDE_SHARE)
    };
    [trees.iter().filter(|tree| rocks.iter().any(|rock| holds(rock, tree))).count(), trees.len()]
}
