//! What keeping plants apart costs a layer, on one core.

use sward::{Area, Avoid, Layer, Scatter, Species, World};

use crate::race::medians;
use crate::scatter::{grow, mapped_world};

/// A layer of this density on the mapped world, after `change`. Trees and rocks grow there too.
fn world_with(density: f64, change: fn(&mut Layer)) -> World {
    let mut world = mapped_world();
    for (name, density) in [("trees", 0.02), ("rocks", 0.004)] {
        let mut layer = world.layers[0].clone();
        (layer.name, layer.density) = (name.into(), density);
        world.layers.push(layer);
    }
    world.layers[0].density = density;
    change(&mut world.layers[0]);
    world
}

fn feathered(layer: &str) -> Avoid {
    let mut avoid = Avoid::new(layer, 1.0);
    avoid.feather = 2.0;
    avoid
}

fn species(count: usize) -> Vec<Species> {
    (0..count).map(|number| Species::new(number.to_string())).collect()
}

pub fn all() {
    /// Its name, its density, and what it changes.
    type Case = (&'static str, f64, fn(&mut Layer));
    let cases: [Case; 8] = [
        ("trees with a spacing", 0.02, |layer| layer.spacing = 4.0),
        ("trees that avoid rocks, a fifth as many", 0.02, |layer| layer.avoid.push(Avoid::new("rocks", 2.0))),
        ("trees that avoid as many trees", 0.02, |layer| layer.avoid.push(Avoid::new("trees", 2.0))),
        ("ferns that avoid trees, with a feather", 2.0, |layer| layer.avoid.push(feathered("trees"))),
        ("grass that avoids trees, with a feather", 64.0, |layer| layer.avoid.push(feathered("trees"))),
        ("grass that avoids trees and rocks", 64.0, |layer| layer.avoid = vec![feathered("trees"), feathered("rocks")]),
        ("grass of 4 species", 64.0, |layer| layer.species = species(4)),
        ("grass of 16 species", 64.0, |layer| layer.species = species(16)),
    ];
    println!("  scatter time with a mask and a heightmap, as a multiple of the plain layer's:");
    for (name, density, change) in cases {
        let area = [Area::around([0.0, 0.0], (600.0 / density.sqrt()).min(2000.0))];
        let [plain, changed] =
            [|_: &mut Layer| {}, change].map(|change| Scatter::new(&world_with(density, change), 0).unwrap());
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let [before, after] =
            medians(11, [&mut || grow(&plain, &area, &mut first), &mut || grow(&changed, &area, &mut second)]);
        println!(
            "  {name}: {:.2}×, where {:.0}% as many grow",
            after / before,
            100.0 * second.len() as f64 / first.len() as f64
        );
    }
}
