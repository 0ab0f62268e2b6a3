//! Altitude, slope, and a layer's own ground.

use super::*;

#[test]
fn an_altitude_band_has_a_fade_inside_each_end() {
    let ramp = |x: f64| [x * 2.0, 2.0];
    let soft = on_profile("altitude = [10, 50]\naltitude_fade = 8", ramp);
    let cases =
        [(2.0, 5.0, 0.0), (5.0, 7.0, 0.25), (7.0, 9.0, 0.75), (9.0, 12.0, 1.0), (23.0, 25.0, 0.25), (25.0, 28.0, 0.0)];
    assert_fills(&soft, &cases);
    assert_fills(&on_profile("altitude = [10, inf]", ramp), &[(4.0, 5.0, 0.0), (5.0, 6.0, 1.0), (900.0, 901.0, 1.0)]);

    let uneven = on_profile("altitude = [10, 50]\naltitude_fade = [0, 20]", ramp);
    assert_fills(&uneven, &[(5.0, 6.0, 1.0), (15.0, 20.0, 0.75), (20.0, 25.0, 0.25)]);

    // Level ground is never sampled, but obeys too.
    for (height, share) in [(9, 0.0), (14, 0.5), (30, 1.0)] {
        let keys = format!("altitude = [10, 50]\naltitude_fade = 8\n[terrain]\nheight = {height}");
        assert_fills(&layer(&keys), &[(0.0, 2.0, share)]);
    }
}

#[test]
fn slopes_have_a_fade_inside_each_limit_but_none_on_level_ground() {
    let degree_a_metre = |x: f64| [0.0, x.to_radians().tan()];
    let scree = on_profile("min_slope = 30\nmax_slope = 60\nslope_fade = 4", degree_a_metre);
    let cases = [
        (28.0, 30.0, 0.0),
        (30.0, 32.0, 0.25),
        (32.0, 34.0, 0.75),
        (44.0, 46.0, 1.0),
        (58.0, 60.0, 0.25),
        (60.0, 62.0, 0.0),
    ];
    assert_fills(&scree, &cases);
    assert_fills(&on_profile("max_slope = 20\nslope_fade = 4", degree_a_metre), &[(0.0, 1.0, 1.0), (16.0, 20.0, 0.5)]);
    assert_fills(
        &on_profile("min_slope = 20", degree_a_metre),
        &[(19.0, 19.99, 0.0), (20.0, 21.0, 1.0), (88.0, 89.0, 1.0)],
    );
    assert_fills(&layer("min_slope = 1"), &[(0.0, 2.0, 0.0)]);
}

#[test]
fn a_fade_shortens_plants_as_a_mask_does() {
    let world = layer("altitude = [-1, 9]\naltitude_fade = 4\nspecies = [{ min_height = 1, max_height = 5 }]");
    assert!(plants(&world, square(2.0)).iter().all(|plant| (plant.height - 2.0).abs() < 0.01));
}

#[test]
fn a_layer_stands_on_its_own_ground_and_its_rules_read_that() {
    let world = world(
        "[terrain]\nheight = 3\n[[layer]]\naltitude = [0, 10]\n[[layer]]\naltitude = [0, 10]\nterrain.height = 40\n\
         [[layer]]\naltitude = [30, 50]\nterrain.height = 40",
    );
    let heights = |layer| -> Vec<_> {
        Scatter::new(&world, layer).unwrap().placements(square(1.0)).map(|plant| plant.unwrap().position.y).collect()
    };
    assert_eq!([0, 1, 2].map(heights), [vec![3.0; 64], vec![], vec![40.0; 64]]);
}
