//! Stages, seasons and leans, in pictures.

use sward::glam::{DVec2, DVec3};
use sward::state::{Brush, Effect};
use sward::{Grass, View};

use super::ground::Canopy;
use super::render::{Diagnostic, Target};
use super::rig::*;
use crate::common::*;

const GROUND: [f32; 4] = [0.3, 0.55, 0.7, 0.95];

fn field(keys: &str) -> Grass {
    grass(world(&format!("wind.strength = 0\nlook.fog_density = 0\n[[layer]]\n{keys}")), 0)
}

fn everywhere() -> Brush {
    Brush::circle([0.0, 0.0], 40.0)
}

/// Red over green: under 0.9 is green, and over 1 is golden.
fn warmth([red, green, _]: [f32; 3]) -> f32 {
    red / green
}

/// With compute, and without.
fn both_paths() -> [Rig; 2] {
    [true, false].map(|compute| Rig::new(Target::color(COLOR, DEPTH).reverse_z(), |options| options.compute &= compute))
}

fn from_the_side(distance: f64, height: f64) -> View {
    let middle = DVec3::Y * height / 2.0;
    let degrees = 2.0 * (0.75 * height / distance).atan().to_degrees();
    View::looking_at(middle - DVec3::X * distance, middle, degrees as f32, 16.0 / 9.0)
}

#[test]
fn wheat_is_bare_and_then_green_and_golden_and_a_harvest_leaves_stubble() {
    for mut rig in both_paths() {
        let mut grass = field("preset = 'wheat'\nmax_distance = 25\ngrowth = { seconds = 100, sown = true }");
        let view = standing(0.0, 0.0);
        assert_eq!(rig.shot(&mut grass, view).mean(), [0.0; 3]);
        grass.sow(&everywhere()).unwrap();
        let [green, golden] = [45.0, 55.0].map(|seconds| {
            grass.advance(seconds).unwrap();
            rig.shot(&mut grass, view)
        });
        let [young, ripe] = [&green, &golden].map(|picture| warmth(picture.mean_in(GROUND)));
        assert!(young < 0.9 && ripe > 1.05, "{young}, {ripe}");

        grass.harvest(&everywhere()).unwrap();
        grass.advance(5.0).unwrap();
        let stubble = rig.shot(&mut grass, view).mean()[0];
        assert!(stubble > 0.01 && stubble < 0.7 * golden.mean()[0], "{stubble}");
    }
}

#[test]
fn blades_and_meshes_are_as_large_as_their_age_near_and_far() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    for (keys, height, distances) in [
        ("size = [1, 1]\ndensity = 60\nspecies = { min_height = 1, max_height = 1 }", 1.0, [4.0, 20.0]),
        (
            "shape = 'mesh'\ndensity = 0\nplant.at = [0, 0]\nspecies = { form = 'tree', max_height = 8 }",
            8.0,
            [15.0, 300.0],
        ),
    ] {
        let mut grass = field(&format!("growth.seconds = 0\n{keys}"));
        for view in distances.map(|distance| from_the_side(distance, height)) {
            let [shoot, half, ripe] = [0.1, 0.4, 1.0].map(|age| {
                grass.apply(&everywhere(), Effect::Age, age).unwrap();
                rig.shot(&mut grass, view).mean()[0]
            });
            assert!(shoot < 0.6 * half && half < 0.8 * ripe, "{keys}: {shoot}, {half}, {ripe}");
        }
    }
}

#[test]
fn broad_leaves_turn_and_fall_and_needles_stay_near_and_far() {
    let (mut lit, mut outline) = (Rig::lit(), Rig::showing(Diagnostic::Coverage));
    for (form, sheds) in [("tree", true), ("conifer", false)] {
        let mut grass = field(&format!(
            "shape = 'mesh'\ndensity = 0\nplant.at = [0, 0]\nspecies = {{ form = '{form}', max_height = 8 }}"
        ));
        for view in [15.0, 300.0].map(|distance| from_the_side(distance, 8.0)) {
            let [summer, autumn, winter] = [0.3, 0.62, 0.87].map(|season| {
                grass.set_season(season).unwrap();
                (warmth(lit.shot(&mut grass, view).mean()), outline.shot(&mut grass, view).mean()[0])
            });
            let found = [autumn.0 > 1.25 * summer.0, winter.1 < 0.6 * summer.1];
            assert!(found == [sheds; 2] && winter.1 > 0.0, "{form}: {summer:?}, {autumn:?}, {winter:?}");
        }
    }
}

#[test]
fn a_cut_on_one_layer_leaves_the_others_picture_as_it_was() {
    let red = "name = 'red'\nmax_distance = 15\nspecies = { base_color = '#ff0000', tip_color = '#ff0000' }";
    let two = format!("{red}\n[[layer]]\n{}", red.replace("red", "blue").replace("ff0000", "0000ff"));
    for mut rig in both_paths() {
        let mut grass = field(&two);
        let [red, _, blue] = rig.shot(&mut grass, standing(0.0, 0.0)).mean();
        grass.apply(&everywhere().on_layers(["red"]), Effect::Cut, 1.0).unwrap();
        grass.advance(5.0).unwrap();
        let [cut, _, left] = rig.shot(&mut grass, standing(0.0, 0.0)).mean();
        assert!(cut < 0.6 * red && left > blue, "{red} to {cut}, and {blue} to {left}");
    }
}

#[test]
fn a_lawns_stripes_swap_as_you_turn() {
    for mut rig in both_paths() {
        let mut grass = field("preset = 'lawn'\nmax_distance = 20");
        for side in [-1.0, 1.0] {
            let start = DVec2::new(-20.0, 1.5) * side;
            grass.apply(&Brush::stroke(start, start + DVec2::X * 40.0 * side, 1.5), Effect::Lay, 0.8).unwrap();
        }
        // The stripe on the right leans away in both, though it is not the same one.
        for degrees in [0.0, 180.0] {
            let picture = rig.shot(&mut grass, facing(DVec3::Y * 1.7, degrees));
            let [toward, away] = [0.38, 0.52].map(|left| picture.mean_in([left, 0.7, left + 0.1, 0.95])[1]);
            assert!(away > 1.15 * toward, "at {degrees}: {away} against {toward}");
        }
    }
}

/// Where the blades have ended, and the far field is all that is drawn.
fn far_field(keys: &str) -> (Canopy, Grass, View) {
    let mut grass = field(&format!("{keys}\nmax_distance = 10"));
    grass.set_far_field(150.0).unwrap();
    (Canopy::new(true), grass, View::looking_at(DVec3::new(-25.0, 50.0, 0.0), DVec3::ZERO, 20.0, 16.0 / 9.0))
}

#[test]
fn the_far_field_follows_the_age_and_the_season_and_shows_a_track() {
    let (mut rig, mut grass, view) = far_field("preset = 'wheat'\ngrowth = { seconds = 0, sown = true }");
    // Pages take turns.
    let mut settled = |grass: &mut Grass| (0..8).map(|_| rig.shot(grass, view)).last().unwrap();
    grass.sow(&everywhere()).unwrap();
    let [young, ripe] = [0.45, 1.0].map(|age| {
        grass.apply(&everywhere(), Effect::Age, age).unwrap();
        warmth(settled(&mut grass).mean())
    });
    assert!(young < 0.95 && ripe > 1.05, "{young}, {ripe}");

    grass.apply(&Brush::stroke([-30.0, 0.0], [30.0, 0.0], 1.0), Effect::Lay, 1.0).unwrap();
    let picture = settled(&mut grass);
    let [track, beside] = [0.49, 0.6].map(|left| picture.mean_in([left, 0.2, left + 0.02, 0.8])[0]);
    assert!((track / beside - 1.0).abs() > 0.08, "{track} against {beside}");

    let (mut rig, mut grass, view) = far_field("preset = 'meadow'");
    let [spring, autumn] = [0.15, 0.65].map(|season| {
        grass.set_season(season).unwrap();
        warmth(rig.shot(&mut grass, view).mean())
    });
    assert!(autumn > 1.15 * spring, "{spring}, {autumn}");
}
