//! Spacing within a layer, and distances from other layers.

use proptest::prelude::*;
use sward::{Kernel, Layer};

use super::*;

/// Grass avoids trees, which avoid rocks. The layers are listed against that order.
const CHAIN: &str = "
terrain = { noise = { amplitude = 5, wavelength = 60 } }
[[layer]]
name = 'grass'
density = 6
max_distance = 40
avoid = [{ layer = 'trees', distance = 1, feather = 2 }, { layer = 'rocks', distance = 0.5 }]
[[layer]]
name = 'trees'
density = 0.02
spacing = 5
avoid = { layer = 'rocks', distance = 2 }
[[layer]]
name = 'rocks'
density = 0.02
mask = { noise = { wavelength = 30, contrast = 2 } }
";

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn no_two_roots_are_nearer_than_the_spacing(spacing in 0.05..40.0f64, packing in 0.02..1.0f64, x in -1e6..1e6f64, seed: u64) {
        let mut layer = Layer::default();
        (layer.spacing, layer.density, layer.seed) = (spacing, packing / (spacing * spacing), Some(seed));
        let (expected, area) = (layer.scattered_density(), Area::around([x, 0.0], 20.0 / layer.scattered_density().sqrt()));
        let roots = roots_of(&World::new([layer]), 0, area);
        prop_assert!(least_gap(&roots, &roots) >= spacing);
        assert_near(roots.len() as f64, expected * area.size().element_product(), 0.08);
    }
}

#[test]
fn no_tree_stands_in_a_rock_and_only_those_that_would_are_gone() {
    let (area, around) = (square(200.0), square(200.0).grown(3.0));
    let (apart, heedless) = (world(CHAIN), world(&CHAIN.replace("avoid = { layer = 'rocks', distance = 2 }", "")));
    let rocks = roots_of(&apart, 2, around);
    let (left, all) = (roots_of(&apart, 1, area), roots_of(&heedless, 1, area));
    let (kept, gone): (Vec<_>, Vec<_>) = all.into_iter().partition(|tree| left.contains(tree));
    assert!(kept == left && least_gap(&left, &rocks) >= 2.0 && gone.len() > 40, "{} are gone", gone.len());
    // Roots lie on a grid, whose steps are a few millimetres in so sparse a layer.
    assert!(gone.into_iter().all(|tree| gap(tree, &rocks) < 2.02));
}

#[test]
fn grass_thins_out_toward_a_tree_over_the_feather() {
    let (apart, heedless) = (world(CHAIN), world(&CHAIN.replace("distance = 1, feather = 2", "distance = 0")));
    let trees = roots_of(&apart, 1, square(120.0).grown(5.0));
    let gaps_in = |world| Vec::from_iter(roots_of(world, 0, square(120.0)).into_iter().map(|root| gap(root, &trees)));
    let (thinned, full) = (gaps_in(&apart), gaps_in(&heedless));
    for (ring, share) in [(0.0..1.0, 0.0), (1.25..1.75, 0.25), (1.75..2.25, 0.5), (2.25..2.75, 0.75), (3.0..9.0, 1.0)] {
        let [left, all] = [&thinned, &full].map(|gaps| gaps.iter().filter(|gap| ring.contains(*gap)).count() as f64);
        assert!((left / all - share).abs() < 0.04, "{ring:?}: {left} of {all}");
    }
}

#[test]
fn the_bits_are_the_same_for_any_chunk_kernel_and_number_of_workers() {
    let (world, near) = (world(CHAIN), Area::around([0.0, 0.0], 8.0));
    let by_root = |plants: Vec<Placement>| {
        std::collections::BTreeMap::from_iter(plants.into_iter().map(|plant| (root_of(&plant), plant)))
    };
    let expected = by_root(plants(&world, near));
    let scalar = Scatter::new(&world, 0).unwrap().with_kernel(Kernel::Scalar);
    assert!(by_root(scalar.placements(near).map(Result::unwrap).collect()) == expected);
    for workers in [0, 1, 3] {
        let mut grass = grass(world.clone(), workers);
        load(&mut grass, standing(workers as f64 * 90.0, 0.0));
        load(&mut grass, facing([0.0, 3.0, 0.0].into(), 0.0));
        let streamed = grass.chunks().filter(|chunk| chunk.layer() == 0).flat_map(|chunk| chunk.placements());
        assert!(
            by_root(streamed.filter(|plant| near.contains(plant.position.xz())).collect()) == expected,
            "{workers}"
        );
    }
}

#[test]
fn an_edit_of_a_layer_regrows_those_that_avoid_it() {
    let mut grass = loaded(world(CHAIN), standing(0.0, 0.0));
    for edit in [
        |rocks: &mut Layer| rocks.seed = Some(5),
        |rocks: &mut Layer| rocks.paths.push(sward::PathMask::new([[0.0, -9.0], [9.0, 9.0]], 12.0).unwrap()),
    ] {
        grass.edit(Area::NOWHERE, |world| edit(&mut world.layers[2])).unwrap();
        load(&mut grass, standing(0.0, 0.0));
        assert!(resident(&grass) == resident(&loaded(grass.world().clone(), standing(0.0, 0.0))));
    }
}

#[test]
fn layers_that_avoid_each_other_in_a_circle_are_refused_by_name() {
    assert_refused(&format!("{CHAIN}avoid = {{ layer = 'trees' }}"), &["avoid", "\"trees\"", "\"rocks\""]);
    assert_refused(&format!("{CHAIN}avoid = {{ layer = 'rock' }}"), &["avoid[0].layer", "\"trees\""]);
}
