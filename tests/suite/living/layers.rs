//! Brushes that choose layers, each layer's own time to regrow, and leans.

use sward::glam::{DVec3, Vec2};
use sward::{Color, Frame, Interactor};

use super::*;

const TWO: &str = "state = { regrow = 100, straighten = 100 }\n\
    [[layer]]\nname = 'lawn'\n[[layer]]\nname = 'reeds'\nregrow = 0\n[[layer]]\nname = 'weeds'\nregrow = 20\n";

fn each<T>(grass: &Grass, read: impl Fn(sward::state::Condition) -> T) -> [T; 3] {
    ["lawn", "reeds", "weeds"].map(|layer| read(grass.state().of_layer_at(layer, HERE).unwrap()))
}

#[test]
fn every_effect_keeps_to_the_layers_that_are_chosen_and_is_erased_there() {
    for effect in
        [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample, Effect::Paint(Color::hex(0xff0000)), Effect::Lay]
    {
        for (names, expected) in
            [("lawn", [true, false, false]), ("*eeds", [false, true, true]), ("!reeds", [true, false, true])]
        {
            let mut grass = grass(world(TWO), 0);
            let brush = Brush::circle(HERE + 0.5, 2.0).on_layers([names]);
            let is_marked = |found| found != sward::state::Condition::default();
            act(&mut grass, &brush, effect, 1.0);
            assert_eq!(each(&grass, is_marked), expected, "{effect:?} on {names}");
            grass.erase(&brush, effect).unwrap();
            assert_eq!(each(&grass, is_marked), [false; 3], "{effect:?} off {names}");
        }
    }
}

#[test]
fn a_name_that_fits_no_layer_is_refused_with_those_that_there_are() {
    let error = farm().apply(&plot(1.0).on_layers(["corp"]), Effect::Cut, 1.0).unwrap_err().to_string();
    assert!(error.contains("corp") && error.contains("crop"), "{error}");
}

#[test]
fn a_plain_cut_takes_every_layer_and_each_regrows_in_its_own_time() {
    let mut grass = grass(world(TWO), 0);
    let removed = grass.apply(&plot(2.0), Effect::Cut, 1.0).unwrap();
    assert_eq!(grass.taken().iter().map(|taken| taken.layer).collect::<Vec<_>>(), [0, 1, 2]);
    assert_near(grass.taken().iter().map(|taken| taken.plants).sum(), removed.blades, 0.02);
    grass.advance(10.0).unwrap();
    assert_eq!(each(&grass, |found| (found.cut * 100.0).round()), [90.0, 100.0, 50.0]);
    grass.advance(1000.0).unwrap();
    assert_eq!(each(&grass, |found| found.cut), [0.0, 1.0, 0.0]);
}

#[test]
fn a_lean_lies_along_a_stroke_or_away_from_a_blast_and_recovers_slowly_or_never() {
    let lean = |grass: &Grass| grass.state().at(HERE).lean;
    for (straighten, left) in [(100, 0.5), (0, 1.0)] {
        let mut grass = grass(world(&format!("state.straighten = {straighten}\n[[layer]]")), 0);
        for (brush, way) in [
            (Brush::stroke(HERE - DVec2::X, HERE + DVec2::X, 1.0), Vec2::X),
            (Brush::circle(HERE + DVec2::new(0.125, 3.0), 5.0), Vec2::NEG_Y),
            (plot(1.0).toward([-1.0, 1.0]), Vec2::new(-1.0, 1.0).normalize()),
        ] {
            act(&mut grass, &brush, Effect::Lay, 1.0);
            assert!(lean(&grass).abs_diff_eq(way, 0.03), "{} is not {way}", lean(&grass));
        }
        grass.advance(50.0).unwrap();
        assert!((lean(&grass).length() - left).abs() < 0.01);
    }
}

#[test]
fn a_cart_leaves_two_ruts_along_its_way() {
    let mut grass = grass(reference(), 0);
    for step in 0..40 {
        let wheels = [0.0, 1.6].map(|z| {
            let mut wheel = Interactor::sphere(DVec3::new(f64::from(step) * 0.2, 0.1, z), 0.3);
            (wheel.previous.x, wheel.lay) = (wheel.position.x - 0.2, 1.0);
            wheel
        });
        grass.load(&Frame::new(DT, &[]).interactors(&wheels)).unwrap();
    }
    let [left, between, right] = [0.0, 0.8, 1.6].map(|z| grass.state().at([4.0, z]).lean);
    assert!(
        left.x > 0.8 && right.x > 0.8 && left.y.abs() < 0.05 && between == Vec2::ZERO,
        "{left}, {between}, {right}"
    );
}

#[test]
fn a_slow_body_lays_a_sown_crop_that_it_hangs_in_at_any_frame_rate() {
    for frames in [30, 240] {
        let mut grass = farm();
        grass.sow(&plot(3.0)).unwrap();
        let mut body = Interactor::sphere(DVec3::new(HERE.x, 0.7, HERE.y), 0.4);
        body.lay = 1.0;
        for _ in 0..frames / 10 {
            body.move_to(body.position + DVec3::X * 0.2 / f64::from(frames));
            grass.load(&Frame::new(1.0 / f64::from(frames), &[]).interactors(&[body.clone()])).unwrap();
        }
        assert!(grass.state().at(HERE).lean.x > 0.5, "{frames}");
    }
}
