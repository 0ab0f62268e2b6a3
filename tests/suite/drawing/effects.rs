//! Flames, smoke and clippings.

use super::render::Target;
use sward::glam::{DVec3, Vec2};
use sward::state::{Brush, Effect};
use sward::{Frame, Grass, View};

use super::rig::*;
use crate::common::*;

const STEP: f64 = 0.25;

/// It draws the effects alone.
fn rig(compute: bool) -> Rig {
    Rig::new(Target::effects(COLOR, DEPTH).reverse_z(), |options| {
        options.effects = true;
        options.compute &= compute;
    })
}

/// The origin is in the middle, with +X to the right.
fn from_the_side() -> View {
    View::looking_at(DVec3::new(0.0, 2.0, 14.0), DVec3::Y * 2.0, 60.0, 16.0 / 9.0)
}

fn play(rig: &mut Rig, grass: &mut Grass, view: View, seconds: f64) -> Picture {
    for _ in 0..(seconds / STEP) as u32 {
        grass.load(&Frame::new(STEP, &[view])).unwrap();
        rig.submit(grass, |_, _| {});
    }
    rig.picture(grass)
}

fn lit(wind: Vec2) -> Grass {
    let mut world = reference();
    world.wind.direction = wind;
    world.layers[0].max_distance = 20.0;
    let mut grass = grass(world, 1);
    grass.ignite([0.0, 0.0], 2.0, 3.0).unwrap();
    grass
}

#[test]
fn flames_give_way_to_smoke_that_drifts_downwind_and_then_to_nothing() {
    for (wind, compute) in [(Vec2::X, true), (Vec2::NEG_X, false)] {
        let (mut rig, mut grass) = (rig(compute), lit(wind));
        let [red, green, blue] = play(&mut rig, &mut grass, from_the_side(), 1.0).mean_in([0.47, 0.55, 0.53, 0.6]);
        assert!(red > 0.7 && red > green && green > blue, "{red}, {green}, {blue}");

        let smoke = play(&mut rig, &mut grass, from_the_side(), 3.5);
        let [left, right] = [0.0, 0.5].map(|x| smoke.mean_in([x, 0.0, x + 0.5, 0.5]));
        let [upwind, downwind] = if wind.x > 0.0 { [left, right] } else { [right, left] };
        assert!(
            downwind[2] > 0.02 && downwind[2] > upwind[2] * 10.0 && downwind[0] < downwind[2] * 1.5,
            "{downwind:?}"
        );

        assert_eq!(play(&mut rig, &mut grass, from_the_side(), 5.0).mean(), [0.0; 3]);
        assert_eq!(rig.renderer.stats().particles, 0);
    }
}

#[test]
fn a_new_renderer_and_a_replica_show_a_fire_that_is_under_way() {
    let (mut first, mut server) = (rig(true), lit(Vec2::X));
    let expected = play(&mut first, &mut server, from_the_side(), 1.0);
    assert!(rig(true).picture(&server).difference(&expected) < 0.002 && expected.mean()[0] > 0.005);

    let mut options = sward::Options::with_workers(1);
    options.far_field = 40.0;
    let mut replica = Grass::with_options(server.world().clone(), options).unwrap();
    replica.apply_changes(&server.state().changes_since(Default::default()), usize::MAX).unwrap();
    assert_near(first.shot(&mut replica, from_the_side()).mean()[0].into(), expected.mean()[0].into(), 0.1);
}

#[test]
fn a_fire_costs_what_is_on_screen() {
    let mut rig = rig(true);
    let mut grass = lit(Vec2::X);
    grass.ignite([0.0, 0.0], 40.0, 6.0).and_then(|()| grass.advance(2.0)).unwrap();
    let mut particles = |eye: DVec3, target: DVec3| {
        rig.shot(&mut grass, View::looking_at(eye, target, 60.0, 16.0 / 9.0));
        rig.renderer.stats().particles
    };
    let near = particles(DVec3::new(0.0, 30.0, 20.0), DVec3::ZERO);
    let far = particles(DVec3::new(0.0, 300.0, 400.0), DVec3::ZERO);
    let away = particles(DVec3::new(0.0, 2.0, 90.0), DVec3::new(0.0, 2.0, 200.0));
    assert!(far > 0 && far * 3 < near && away == 0, "{near}, {far}, {away}");
}

#[test]
fn clippings_fly_once_from_a_cut_and_settle() {
    let (mut rig, mut grass) = (rig(true), grass(still(reference()), 1));
    let view = View::looking_at(DVec3::new(0.0, 1.0, 3.0), DVec3::Y, 60.0, 16.0 / 9.0);
    grass.apply(&Brush::circle([0.0, 0.0], 1.0), Effect::Cut, 0.8).unwrap();
    play(&mut rig, &mut grass, view, STEP);
    let thrown = rig.renderer.stats().particles;
    assert_eq!(thrown, grass.events().len() * 48);

    // Some are higher than the grass ever stood.
    let [red, green, blue] = play(&mut rig, &mut grass, view, STEP).mean_in([0.0, 0.0, 1.0, 0.55]);
    assert!(green > 0.001 && green > red && red > blue && rig.renderer.stats().particles == thrown, "{green}");
    assert_eq!(play(&mut rig, &mut grass, view, 2.0).mean(), [0.0; 3]);
}
