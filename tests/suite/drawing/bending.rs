//! The interaction map, seen from above.

use std::sync::Arc;

use super::render::{Diagnostic, Shading, Target};
use sward::glam::{DVec3, Vec2};
use sward::{Area, Frame, Grass, Interactor, InteractorShape, View};

use super::rig::*;
use crate::common::*;

/// Grass under a still camera that sees 8 m from top to bottom.
struct Lawn {
    rig: Rig,
    grass: Grass,
    view: View,
}

impl Lawn {
    fn at(centre: DVec3) -> Self {
        let world = world(&format!(
            "[terrain]\nheight = {}\n[wind]\nstrength = 0\n[[layer]]\ndensity = 300\nmax_distance = 10\nfade = 0",
            centre.y
        ));
        Self { rig: Rig::showing(Diagnostic::Bending), grass: grass(world, 1), view: from_above(centre, 4.0) }
    }

    fn step(&mut self, dt: f64, player: DVec3, interactors: &[Interactor]) {
        self.grass
            .load(&Frame::new(dt, &[self.view]).players(&[self.view.eye() + player]).interactors(interactors))
            .unwrap();
        self.rig.submit(&self.grass, |_, _| {});
    }

    fn picture(&mut self) -> Picture {
        self.grass.update(&Frame::new(0.0, &[self.view]).players(&[self.view.eye()]));
        self.rig.picture(&self.grass)
    }

    /// Lets the springs rest, and gives what one frame of these interactors does.
    fn touched_by(&mut self, interactors: &[Interactor]) -> Picture {
        (0..5).for_each(|_| self.step(1.0, DVec3::ZERO, &[]));
        self.step(DT, DVec3::ZERO, interactors);
        self.picture()
    }
}

/// How pressed the grass is around a place, in metres from the middle: under 0.1 standing, over 0.25 flat.
fn pressed(picture: &Picture, x: f32, z: f32) -> f32 {
    let (u, v) = (0.5 + x / 8.0 * 9.0 / 16.0, 0.5 + z / 8.0);
    let [red, _, blue] = picture.mean_in([u - 0.012, v - 0.02, u + 0.012, v + 0.02]);
    (red - blue * 0.5).max(0.0)
}

#[test]
fn every_shape_bends_its_own_ground_the_same_far_from_the_origin() {
    let plate = InteractorShape::Mesh(Arc::new(slab(Area::new([-1.5, -0.4], [3.0, 0.8]), 0.0)));
    let cases = [
        (InteractorShape::Sphere, [0.8, 0.0], [2.8, 0.0]),
        (InteractorShape::Funnel, [0.0, 0.8], [0.0, 2.8]),
        (InteractorShape::Dash, [0.7, 2.0], [2.8, 0.0]),
        (InteractorShape::Crescent, [0.0, 1.7], [0.0, -1.5]),
        (InteractorShape::Ring, [-1.9, 0.0], [0.0, 0.0]),
        (plate, [2.5, 0.0], [0.0, 1.8]),
    ];
    for centre in [DVec3::ZERO, DVec3::new(1e7, 900.0, -1e7)] {
        let mut lawn = Lawn::at(centre);
        for (shape, [x, z], [clear_x, clear_z]) in cases.clone() {
            let picture = lawn.touched_by(&[Interactor::new(shape.clone(), centre, 2.0)]);
            assert!(
                pressed(&picture, x, z) > 0.25 && pressed(&picture, clear_x, clear_z) < 0.1,
                "{shape:?} at {centre}"
            );
        }
    }
}

#[test]
fn what_flies_above_or_tunnels_below_bends_nothing() {
    let mut lawn = Lawn::at(DVec3::Y * 30.0);
    let untouched = lawn.touched_by(&[]);
    for (shape, y) in
        [(InteractorShape::Sphere, 32.0), (InteractorShape::Funnel, 31.0), (InteractorShape::Sphere, 27.0)]
    {
        assert!(lawn.touched_by(&[Interactor::new(shape, DVec3::Y * y, 1.0)]) == untouched, "{y}");
    }
}

#[test]
fn a_fast_interactor_leaves_no_gaps() {
    let mut lawn = Lawn::at(DVec3::ZERO);
    for shape in [InteractorShape::Sphere, InteractorShape::Funnel] {
        let mut bullet = Interactor::new(shape, DVec3::X * -900.0, 0.6);
        bullet.move_to(DVec3::X * 900.0);
        let picture = lawn.touched_by(&[bullet]);
        assert!((-24..=24).all(|quarter| pressed(&picture, quarter as f32 / 4.0, 0.35) > 0.2
            && pressed(&picture, quarter as f32 / 4.0, 2.0) < 0.1));
    }
}

#[test]
fn a_blast_runs_outward() {
    let mut lawn = Lawn::at(DVec3::ZERO);
    lawn.grass.blast(DVec3::ZERO, 6.0, 1.0).unwrap();
    let [early, late] = [6, 12].map(|frames| {
        (0..frames).for_each(|_| lawn.step(1.0 / 30.0, DVec3::ZERO, &[]));
        lawn.picture()
    });
    assert!(pressed(&early, 1.9, 0.0) > 0.25 && pressed(&early, 4.2, 0.0) < 0.1 && pressed(&late, 4.2, 0.0) > 0.25);
}

#[test]
fn a_trail_stays_put_while_the_map_scrolls_and_nothing_wraps_round() {
    let mut lawn = Lawn::at(DVec3::ZERO);
    let trail = lawn.touched_by(&[Interactor::sphere(DVec3::X, 1.5)]);
    for player in
        (1..30).map(|step| DVec3::new(0.037, 0.0, -0.021) * f64::from(step)).chain([DVec3::new(-9.0, 3.0, 11.0)])
    {
        lawn.step(0.0, player, &[]);
    }
    assert!(lawn.picture().changed(&trail) < 0.001 && pressed(&trail, 1.7, 0.0) > 0.25);
    // The same texels of the torus, one map's width away.
    lawn.step(0.0, DVec3::X * 40.0, &[Interactor::sphere(DVec3::X * 38.0, 1.5)]);
    assert!(lawn.picture() == lawn.touched_by(&[]));
}

#[test]
fn spring_back_is_smooth_and_the_same_at_any_frame_rate() {
    let mut lawn = Lawn::at(DVec3::ZERO);
    let [slow, fast] = [30, 144].map(|rate| {
        let mut pictures = vec![lawn.touched_by(&[Interactor::sphere(DVec3::ZERO, 3.0)])];
        for _ in 0..9 {
            (0..rate / 6).for_each(|_| lawn.step(1.0 / f64::from(rate), DVec3::ZERO, &[]));
            pictures.push(lawn.picture());
        }
        pictures
    });
    let changed: Vec<_> = slow.iter().zip(&fast).map(|(slow, fast)| slow.changed(fast)).collect();
    // Springs are rounded to 16 bits at each step, which moves a few blades' edges.
    assert!(changed.iter().all(|&share| share < 0.005), "{changed:?}");
    let levels: Vec<_> = slow.iter().map(|picture| picture.mean_in([0.4, 0.3, 0.6, 0.7])[0]).collect();
    assert!(
        levels.windows(2).all(|pair| pair[1] < pair[0] && pair[1] > pair[0] * 0.6) && levels[9] < levels[0] * 0.5,
        "{levels:?}"
    );
}

#[test]
fn a_thousand_interactors_take_the_draws_of_one() {
    let mut lawn = Lawn::at(DVec3::ZERO);
    let draws = [1, 1000].map(|count| {
        lawn.step(
            DT,
            DVec3::ZERO,
            &(0..count).map(|index| Interactor::sphere(DVec3::X * f64::from(index) * 0.01, 0.5)).collect::<Vec<_>>(),
        );
        lawn.rig.renderer.stats().interaction_draw_calls
    });
    assert_eq!(draws, [2, 2]);
}

/// One upright blade, drawn with its position and its place along the blade as colours.
#[test]
fn a_pushed_blade_keeps_its_root_and_its_length_and_ignores_the_wind() {
    let wgsl = "struct ShadeOutput { @location(0) value: vec4f }\nfn shade(s: SwardSurface) -> ShadeOutput { return ShadeOutput(vec4(s.position, s.along + 1.0)); }";
    let format = super::wgpu::TextureFormat::Rgba16Float;
    let mut rig = Rig::new(Target::shaded(Shading::new(wgsl, &[format]), DEPTH).reverse_z(), |_| {});
    (rig.format, rig.size) = (format, [640, 360]);
    let mut world = world("[[layer]]\ndensity = 0.001\nspecies = [{ max_height = 1, max_bend = 0, aspect = 0.05 }]");
    let root = plants(&world, square(100.0))[0].position;
    world.layers[0].area = Some(Area::around([root.x, root.z], 0.1));
    let side_on = View::new(root, sward::glam::Mat4::orthographic_rh(-1.1, 1.1, -0.1, 1.1, 5.0, -5.0));
    let mut spine = |wind: f32, interactors: &[Interactor]| {
        (world.wind.strength, world.wind.direction) = (wind, Vec2::NEG_X);
        let mut grass = grass(world.clone(), 0);
        grass.load(&Frame::new(DT, &[side_on]).interactors(interactors)).unwrap();
        let picture = rig.picture(&grass);
        [0.03, 0.2, 0.4, 0.6, 0.8].map(|along| {
            let near = || {
                picture
                    .0
                    .pixels()
                    .filter(|pixel| (pixel[3] - 1.0 - along).abs() < 0.02)
                    .map(|pixel| sward::glam::Vec3::from_slice(&pixel.0))
            };
            near().sum::<sward::glam::Vec3>() / near().count() as f32
        })
    };
    let ball = [Interactor::sphere(root - DVec3::X, 3.0)];
    let [upright, blown, pushed, pushed_in_wind] =
        [spine(0.0, &[]), spine(1.0, &[]), spine(0.0, &ball), spine(1.0, &ball)];
    for points in [upright, blown, pushed] {
        assert!(points[0].length() < 0.06, "the root moved: {points:?}");
        assert_near(points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>().into(), 0.77, 0.07);
    }
    assert!(blown[4].x < -0.15 && blown[1].x.abs() < blown[4].x.abs() / 4.0 && pushed[4].x > 0.7 && pushed[4].y < 0.3);
    assert!(pushed[4].distance(pushed_in_wind[4]) < 0.01);
}

#[test]
fn with_bending_off_no_map_is_drawn_even_after_a_warm_up() {
    let mut lawn = Lawn::at(DVec3::ZERO);
    let target = Target::diagnostic(Diagnostic::Bending, COLOR, DEPTH).reverse_z();
    lawn.rig = Rig::new(target, |options| options.bending = false);
    lawn.rig.renderer.warm_up(&lawn.rig.device, &lawn.grass);
    let untouched = lawn.touched_by(&[]);
    assert!(lawn.touched_by(&[Interactor::sphere(DVec3::ZERO, 2.0)]) == untouched);
    lawn.step(DT, DVec3::ZERO, &[Interactor::sphere(DVec3::ZERO, 2.0)]);
    assert_eq!(lawn.rig.renderer.stats().interaction_draw_calls, 0);
}
