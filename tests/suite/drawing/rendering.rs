//! Culling, thinning, precision and the pool, judged by the picture.

use std::sync::Arc;

use super::render::{Diagnostic, Target};
use sward::glam::{DVec2, DVec3, Vec2, Vec3};
use sward::source::NoiseGround;
use sward::state::{Brush, Effect};
use sward::{Area, Color, Field, FieldKind, FieldShape, Frame, Interactor, Layer, Shape, View};

use super::rig::*;
use crate::common::*;

fn cards(shape: Shape) -> Layer {
    let mut layer = Layer::new(format!("{shape:?}"));
    (layer.shape, layer.density, layer.species[0].aspect) = (shape, 6.0, 1.0.into());
    layer
}

#[test]
fn random_views_look_the_same_without_culling() {
    let mut world = varied();
    world.layers.push(cards(Shape::Cross));
    (world.wind.strength, world.layers[0].density, world.layers[0].max_slope, world.layers[1].density) =
        (2.0, 16.0, 90.0, 0.5);
    world.layers[0].orientation = sward::Orientation::Ground;
    let (mut rig, mut grass) = (Rig::lit(), grass(world.clone(), 1));
    grass.apply(&Brush::circle([0.0, 0.0], 40.0), Effect::Trample, 1.0).unwrap();
    let mut covered = 0.0;
    for index in 0..16 {
        let random = |salt: f64| (f64::from(index * index + 1) * salt).sin();
        let place = DVec2::new(random(1.7), random(2.9)) * 70.0;
        let eye = DVec3::new(
            place.x,
            f64::from(world.ground.height_at(place).unwrap().unwrap()) + 0.2 + random(4.1).powi(4) * 15.0,
            place.y,
        );
        let view = View::looking_at(
            eye,
            eye + DVec3::new(random(5.3), random(6.7) * 0.7 - 0.4, random(7.9)),
            55.0 + random(9.1) as f32 * 50.0,
            16.0 / 9.0,
        );
        let (culled, drawn) = (rig.shot(&mut grass, view), rig.renderer.stats().blades_drawn);
        assert!(culled == rig.shot(&mut grass, view.without_culling()), "view {index}");
        assert!(drawn * 3 < rig.renderer.stats().blades_drawn * 2);
        covered += culled.mean()[1];
    }
    assert!(covered > 1.0);
}

#[test]
fn thinning_keeps_the_coverage_in_every_band() {
    let (mut rig, mut unthinned) = (Rig::showing(Diagnostic::Coverage), reference());
    (rig.size, unthinned.layers[0].thinning) = ([1280, 720], false);
    let [(thin, few), (full, many)] = [reference(), unthinned]
        .map(|world| (rig.shot(&mut grass(world, 1), standing(0.0, 0.0)), rig.renderer.stats().blades_drawn));
    assert!(few * 8 < many && full.mean()[0] > 0.45);
    for band in (0..30).map(|band| [0.0, band as f32 / 30.0, 1.0, (band + 1) as f32 / 30.0]) {
        assert!(
            (thin.mean_in(band)[0] - full.mean_in(band)[0]).abs() < 0.05,
            "{band:?}: {:?} and {:?}",
            thin.mean_in(band),
            full.mean_in(band)
        );
    }
}

#[test]
fn a_centimetre_moves_the_picture_as_little_far_away_and_after_a_hundred_hours() {
    let mut rig = Rig::lit();
    let mut change = |place: f64, age: f64, step: f64, dt: f64| {
        // Small gusts, so that every view holds a fair sample of them.
        let mut world = reference();
        (world.wind.gust_size, world.wind.speed) = (0.2, 0.2);
        let mut grass = grass(world, 1);
        grass.advance(age).unwrap();
        let before = rig.shot(&mut grass, standing(place, place));
        grass.advance(dt).unwrap();
        before.difference(&rig.shot(&mut grass, standing(place + step, place)))
    };
    let (near, young) = (change(0.0, 0.0, 0.01, 0.0), change(0.0, 0.0, 0.0, 0.01));
    assert!(near > 0.002 && young > 0.002);
    assert_near(change(1e7, 0.0, 0.01, 0.0).into(), near.into(), 0.2);
    // The second age crosses the moment at which the shaders' clock wraps.
    [360_001.0, 359_999.995]
        .into_iter()
        .for_each(|age| assert_near(change(0.0, age, 0.0, 0.01).into(), young.into(), 0.35));
}

#[test]
fn a_change_of_wind_makes_no_jump() {
    let (mut rig, mut grass, view) = (Rig::lit(), grass(reference(), 1), standing(1e6, 0.0));
    grass.advance(5000.0).unwrap();
    let mut step = |grass: &mut sward::Grass, turn: bool, dt: f64| {
        let (before, mut wind) = (rig.shot(grass, view), grass.world().wind);
        (wind.direction, wind.strength, wind.speed) =
            if turn { (Vec2::NEG_Y, 0.9, 9.0) } else { (wind.direction, wind.strength, wind.speed) };
        grass.set_wind(wind).and_then(|()| grass.advance(dt)).unwrap();
        before.difference(&rig.shot(grass, view))
    };
    let (steady, turning, turned) =
        (step(&mut grass, false, 0.004), step(&mut grass, true, 0.004), step(&mut grass, true, 3.0));
    assert!(turning < steady * 4.0 && turning < turned * 0.25, "{steady}, {turning}, {turned}");
}

#[test]
fn turning_changes_no_blades_detail() {
    let (mut rig, mut grass) = (Rig::showing(Diagnostic::Detail), grass(still(reference()), 1));
    let above =
        |degrees| from_above(DVec3::new(3.0, 1.7, 0.0), 20.0).culled_as(&facing(DVec3::new(3.0, 1.7, 0.0), degrees));
    let [left, right] = [-15.0, 15.0].map(|degrees| rig.shot(&mut grass, above(degrees)));
    let ahead = |picture: &Picture| image::imageops::crop_imm(&picture.0, 175, 83, 145, 14).to_image();
    assert!(
        ahead(&left) == ahead(&right)
            && left != right
            && left.mean_in([0.5, 0.45, 1.0, 0.55]).iter().all(|&level| level > 0.003)
    );
}

#[test]
fn a_slow_walk_across_borders_has_no_frame_that_jumps() {
    let (mut rig, mut grass) = (Rig::lit(), grass(still(reference()), 0));
    let mut last = rig.shot(&mut grass, standing(15.0, 16.0));
    let mut changes: Vec<_> = (1..=100)
        .map(|frame| {
            grass.update(&Frame::new(DT, &[standing(15.0 + f64::from(frame) * 0.02, 16.0)]));
            let picture = rig.picture(&grass);
            std::mem::replace(&mut last, picture).difference(&last)
        })
        .collect();
    changes.sort_by(f32::total_cmp);
    assert!(changes[99] < changes[50] * 1.5, "{changes:?}");
}

#[test]
fn the_path_without_compute_draws_the_same_picture() {
    let mut world = varied();
    (world.ground, world.layers[0].density) = (Arc::new(NoiseGround::new(1.0, 30.0, 2, 1).unwrap()), 12.0);
    world.layers.push(cards(Shape::Billboard));
    world.layers[1].density = 0.3;
    world.fields.push(Field::new(FieldKind::Spacer, DVec3::new(5.0, 0.0, 2.0), Vec3::splat(3.0)));
    let (mut grass, views, ball) =
        (grass(world, 1), [facing(DVec3::Y * 2.5, 0.0)], [Interactor::sphere(DVec3::X * 4.0, 1.5)]);
    grass.apply(&Brush::circle([9.0, -3.0], 3.0), Effect::Paint(Color::hex(0xff0000)), 1.0).unwrap();
    grass.load(&Frame::new(DT, &views).interactors(&ball)).unwrap();
    let mut baseline = Rig::new(Target::color(COLOR, DEPTH).reverse_z(), |options| options.compute = false);
    let (plain, computed) = (baseline.picture(&grass), Rig::lit().picture(&grass));
    assert!(plain.changed(&computed) < 0.01 && plain.mean()[1] > 0.03, "{}", plain.changed(&computed));
}

#[test]
fn draw_calls_do_not_grow_with_range_and_a_still_camera_uploads_no_blades() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    for range in [100.0, 1000.0] {
        let mut world = reference();
        world.layers[0].max_distance = range;
        let mut grass = grass(world, 1);
        rig.shot(&mut grass, standing(0.0, 0.0));
        assert_eq!(
            (rig.renderer.stats().draw_calls, rig.renderer.stats().uploaded_blade_bytes),
            (3, grass.stats().resident_bytes)
        );
        grass.update(&Frame::new(DT, &[standing(0.0, 0.0)]));
        rig.picture(&grass);
        assert_eq!(rig.renderer.stats().uploaded_blade_bytes, 0);
    }
}

#[test]
fn after_much_churn_the_pool_is_no_larger_than_its_peak_and_the_view_is_a_cold_starts() {
    let (mut rig, mut grass, mut peak) = (Rig::lit(), grass(varied(), 1), 0);
    for frame in 0..300 {
        grass.update(&Frame::new(
            0.0,
            &[standing(f64::from(frame * 3 + frame / 40 * 5000), 0.0).with_velocity(DVec3::X * 90.0)],
        ));
        grass.wait_for_workers();
        rig.submit(&grass, |_, _| {});
        peak = peak.max(rig.renderer.stats().pool_used_bytes);
    }
    assert!(rig.renderer.stats().pool_bytes < peak * 5 / 4);
    let view = facing(DVec3::new(36_000.0, 12.0, 0.0), 0.0);
    let warm = rig.shot(&mut grass, view);
    assert!(warm == Rig::lit().shot(&mut crate::common::grass(varied(), 0), view) && warm.mean()[1] > 0.01);
}

#[test]
fn overflow_is_counted_and_takes_only_the_furthest_grass() {
    let mut grass = grass(reference(), 1);
    let mut roomy = Rig::lit();
    let mut cramped = Rig::new(Target::color(COLOR, DEPTH).reverse_z(), |options| options.most_plants = 20_001);
    let (whole, cut_short) = (roomy.shot(&mut grass, standing(0.0, 0.0)), cramped.shot(&mut grass, standing(0.0, 0.0)));
    let (all, stats) = (roomy.renderer.stats(), cramped.renderer.stats());
    assert_eq!((all.overflow, stats.blades_drawn, stats.overflow), (0, 20_001, all.blades_drawn - 20_001));
    assert_eq!(whole.mean_in([0.0, 0.5, 1.0, 1.0]), cut_short.mean_in([0.0, 0.5, 1.0, 1.0]));
}

#[test]
fn sparse_layers_keep_their_plants_when_a_dense_one_fills_the_device() {
    const BLADE_TRIANGLES: usize = 11;
    const CARD_TRIANGLES: usize = 8;
    let cards: String = (0..8)
        .map(|name| format!("[[layer]]\nname = '{name}'\nshape = 'card'\ndensity = 0.3\nsize = [10, 10]\n"))
        .collect();
    let mut rig = Rig::lit();
    let mut stats_with = |dense: &str| {
        let view = from_above(DVec3::ZERO, 25.0).with_full_detail();
        rig.submit(&loaded(world(&format!("{dense}{cards}")), view), |_, _| {});
        rig.renderer.stats()
    };
    let alone = stats_with("");
    // The rig's device has room for a million poses.
    let crowded = stats_with("[[layer]]\ndensity = 400\n");
    let cards_drawn = (crowded.blades_drawn * BLADE_TRIANGLES - crowded.triangles) / (BLADE_TRIANGLES - CARD_TRIANGLES);
    assert!(crowded.overflow > 500_000 && crowded.blades_drawn > 1_000_000, "{crowded:?}");
    assert!(cards_drawn == alone.blades_drawn && cards_drawn > 100, "{cards_drawn}, {alone:?}");
}

#[test]
fn nothing_is_drawn_outside_a_layers_range() {
    let world =
        world("[wind]\nstrength = 0\n[[layer]]\nmin_distance = 6\nmax_distance = 14\nfade = 2\nthinning = false");
    let picture = Rig::showing(Diagnostic::Coverage).shot(&mut grass(world, 1), from_above(DVec3::ZERO, 18.0));
    let at = |metres: f32| picture.mean_in([0.5 + (metres - 0.5) / 64.0, 0.45, 0.5 + (metres + 0.5) / 64.0, 0.55])[0];
    assert!(at(4.5) == 0.0 && at(6.5) < at(10.0) && at(10.0) > 0.1 && at(13.5) < at(10.0) && at(15.0) == 0.0);
}

const MIDDLE: [f32; 4] = [0.45, 0.42, 0.55, 0.58];

#[test]
fn fields_act_on_their_layers_regrow_nothing_and_leave_no_trace() {
    let (mut rig, mut grass, views) =
        (Rig::showing(Diagnostic::Coverage), grass(still(reference()), 1), [from_above(DVec3::ZERO, 4.0)]);
    let plain = rig.shot(&mut grass, views[0]);
    let mut with = |change: fn(&mut Field)| {
        let mut fields = [Field::default()];
        change(&mut fields[0]);
        grass.update(&Frame::new(0.1, &views).fields(&fields));
        assert!(grass.chunk_events().is_empty());
        rig.picture(&grass)
    };
    let (corner, rim) = ([0.6, 0.68, 0.62, 0.72], [0.58, 0.42, 0.61, 0.58]);
    let boxed = with(|_| {});
    assert!(boxed.mean_in(MIDDLE)[0] == 0.0 && boxed.mean_in(corner)[0] < 0.03);
    assert!(
        with(|field| field.shape = FieldShape::Ellipsoid).mean_in(corner)[0] > 0.05
            && with(|field| field.rotation = 45.0).mean_in(corner)[0] > 0.05
    );
    assert!(with(|field| field.attenuation = 0.9).mean_in(rim)[0] > boxed.mean_in(rim)[0] + 0.03);
    let stirred = with(|field| (field.kind, field.wind) = (FieldKind::Animation, Vec2::X));
    assert!(
        stirred.changed(&plain) > 0.02
            && stirred.mean_in([0.0, 0.0, 0.25, 1.0]) == plain.mean_in([0.0, 0.0, 0.25, 1.0])
    );
    assert!(
        with(|field| field.mask = 2) == plain
            && with(|field| field.position.y = 9.0) == plain
            && with(|field| field.position.x = 50.0) == plain
    );
}

#[test]
fn state_shows_on_every_shape() {
    let (mut rig, view) = (Rig::lit(), View::looking_at(DVec3::new(-5.0, 5.0, 0.0), DVec3::ZERO, 60.0, 16.0 / 9.0));
    for layer in [Layer::default(), cards(Shape::Cross), cards(Shape::Card), cards(Shape::Billboard)] {
        let mut after = |act: &dyn Fn(&mut sward::Grass)| {
            let mut grass = grass(still(sward::World::new([layer.clone()])), 1);
            act(&mut grass);
            rig.shot(&mut grass, view).mean_in(MIDDLE)
        };
        let mut brushed = |effect| after(&|grass| _ = grass.apply(&Brush::circle([0.0, 0.0], 3.0), effect, 0.9));
        let [cut, wet, snow, blue] =
            [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Paint(Color::hex(0x0000ff))].map(&mut brushed);
        let [glowing, burnt] = [0.8, 9.0].map(|seconds| {
            after(&|grass| grass.ignite([0.0, 0.0], 3.0, 20.0).and_then(|()| grass.advance(seconds)).unwrap())
        });
        let plain = after(&|_| {});
        let found = (
            cut[1] < plain[1] * 0.6,
            wet[1] < plain[1] * 0.9,
            snow[2] / snow[1] > plain[2] / plain[1] * 1.4,
            blue[2] > blue[1],
            glowing[0] > glowing[1] * 1.2,
            burnt[1] < plain[1] * 0.15,
        );
        assert_eq!(
            found,
            (true, true, true, true, true, true),
            "{:?}: {plain:?}, {cut:?}, {wet:?}, {snow:?}",
            layer.shape
        );
    }
}

#[test]
fn a_crop_circle_outlasts_a_long_trip_and_a_save() {
    let world = world("[state]\nrecover = 0\n[wind]\nstrength = 0\n[[layer]]");
    let (mut rig, mut grass, view) = (Rig::lit(), grass(world.clone(), 1), from_above(DVec3::ZERO, 6.0));
    let plain = rig.shot(&mut grass, view);
    grass.apply(&Brush::circle([0.0, 0.0], 4.0), Effect::Trample, 1.0).unwrap();
    let circle = rig.shot(&mut grass, view);
    assert!(circle.changed(&plain) > 0.04);
    for step in (0..=100).chain((0..100).rev()) {
        grass.update(&Frame::new(1.0, &[standing(f64::from(step) * 100.0, 0.0)]));
        rig.submit(&grass, |_, _| {});
    }
    let mut restored = crate::common::grass(world, 0);
    restored.restore(&grass.state().to_bytes(), usize::MAX).unwrap();
    assert!(rig.shot(&mut grass, view) == circle && rig.shot(&mut restored, view) == circle);
}

#[test]
fn a_burnt_patch_shows_from_300_metres_and_greens_without_uploads() {
    let mut world = still(reference());
    world.layers[0].max_distance = 600.0;
    // The scope resolves the stubble, which fog would turn grey.
    world.look.fog_density = 0.0;
    let (mut rig, mut grass) = (Rig::lit(), grass(world, 1));
    let view = View::looking_at(DVec3::new(-300.0, 30.0, 0.0), DVec3::ZERO, 4.0, 16.0 / 9.0);
    let (green, patch) = (rig.shot(&mut grass, view), [0.3, 0.4, 0.7, 0.6]);
    grass.ignite([0.0, 0.0], 30.0, 20.0).and_then(|()| grass.advance(6.0)).unwrap();
    let burnt = rig.shot(&mut grass, view).mean_in(patch)[1] / green.mean_in(patch)[1];
    assert!(burnt < 0.1, "{burnt}");
    grass.advance(600.0).unwrap();
    assert!(rig.shot(&mut grass, view) == green && rig.renderer.stats().uploaded_other_bytes < 200_000);
    grass.edit(Area::NOWHERE, |world| world.layers.clear()).unwrap();
    assert_eq!(rig.shot(&mut grass, view).mean(), [0.0; 3]);
}
