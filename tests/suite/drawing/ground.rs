//! The field as plants and ground make it together: its light, its grain, its verges and its snow.

use super::render::{Diagnostic, Target, TargetId};
use sward::glam::{DVec2, DVec3, Vec3};
use sward::state::{Brush, Effect};
use sward::{Area, Field, FieldKind, Frame, Grass, Options, View, World};

use super::rig::*;
use crate::common::*;

/// Draws plants, and the canopy over black soil.
pub(super) struct Canopy {
    rig: Rig,
    target: TargetId,
}

impl Canopy {
    pub(super) fn new(compute: bool) -> Self {
        Self::with_samples(compute, 1)
    }

    fn with_samples(compute: bool, samples: u32) -> Self {
        let mut rig = Rig::new(Target::color(COLOR, DEPTH).reverse_z().with_samples(samples), |options| {
            options.canopy = true;
            options.compute &= compute;
        });
        rig.renderer.view_setup(0).rows = SIZE[1];
        let target = rig.renderer.add_target(Target::canopy(COLOR, DEPTH).reverse_z().with_samples(samples)).unwrap();
        Self { rig, target }
    }

    pub(super) fn shot(&mut self, grass: &mut Grass, view: View) -> Picture {
        grass.load(&Frame::new(0.0, &[view])).unwrap();
        self.rig.picture_with(grass, |renderer, pass| {
            renderer.draw(pass, 0);
            renderer.draw_to(pass, 0, self.target);
        })
    }
}

fn surveyed(mut world: World) -> Grass {
    world.look.fog_density = 0.0;
    let mut options = Options::with_workers(1);
    options.far_field = 1500.0;
    Grass::with_options(world, options).unwrap()
}

fn down_from(height: f64) -> View {
    View::looking_at(DVec3::Y * height, DVec3::ZERO, 60.0, 16.0 / 9.0)
}

/// The mean difference in green between pixels this far apart in a row.
fn roughness(picture: &Picture, step: u32) -> f32 {
    let pairs = picture.0.enumerate_pixels().filter(|(x, ..)| *x >= step);
    pairs.map(|(x, y, pixel)| (pixel[1] - picture.0[(x - step, y)][1]).abs()).sum::<f32>() / (SIZE[0] * SIZE[1]) as f32
}

#[test]
fn the_canopy_shows_grass_spacers_and_state_beyond_the_last_blade_on_both_paths() {
    let mut world = still(reference());
    let spacer = DVec3::new(-100.0, 0.0, 0.0);
    world.fields.push(Field::new(FieldKind::Spacer, spacer, Vec3::splat(80.0)));
    let mut grass = surveyed(world);
    grass.apply(&Brush::circle([100.0, 0.0], 30.0), Effect::Snow, 1.0).unwrap();
    let [picture, baseline] = [true, false].map(|compute| Canopy::new(compute).shot(&mut grass, down_from(200.0)));
    assert!(picture == baseline && grass.stats().listed_blades == 0);

    let [spaced, plain, snowy] = [0.256, 0.5, 0.744].map(|x| picture.mean_in([x - 0.03, 0.45, x + 0.03, 0.55]));
    assert!(plain[1] > 0.2 && plain[1] > plain[2] * 1.5, "{plain:?}");
    assert!(spaced[1] < 0.01 && snowy[2] > 0.6, "{spaced:?}, {snowy:?}");
}

#[test]
fn the_canopy_has_no_holes_under_msaa_and_an_orthographic_view_has_even_fog() {
    let mut grass = surveyed(still(reference()));
    let slanted = View::looking_at(DVec3::Y * 120.0, DVec3::X * 180.0, 60.0, 16.0 / 9.0);
    let mut canopy = Canopy::new(true);
    let smooth = Canopy::with_samples(true, 4).shot(&mut grass, slanted);
    assert!(smooth.difference(&canopy.shot(&mut grass, slanted)) < 0.012);

    let map = View::projecting(DVec3::Y * 10.0, DVec3::ZERO, sward::Projection::Orthographic(800.0), 16.0 / 9.0);
    canopy.rig.renderer.view_setup(0).fog = Some(super::render::Fog::Linear(20.0, 100.0));
    let [_, green, blue] = canopy.shot(&mut grass, map).mean_in([0.0, 0.0, 0.1, 0.1]);
    assert!(green > blue * 1.5, "{green}, {blue}");
}

#[test]
fn an_overlay_needs_its_option() {
    for (target, key) in [(Target::canopy(COLOR, DEPTH), "canopy"), (Target::effects(COLOR, DEPTH), "effects")] {
        assert_eq!(Rig::lit().renderer.add_target(target).unwrap_err().key(), Some(key));
    }
}

#[test]
fn the_far_field_has_grain_and_gusts_at_any_height_and_does_not_shimmer() {
    let mut canopy = Canopy::new(true);
    for height in [40.0, 150.0, 700.0] {
        let mut grass = surveyed(reference());
        let picture = canopy.shot(&mut grass, down_from(height));
        assert!(roughness(&picture, 3) > 0.012, "{height}: {}", roughness(&picture, 3));

        // A fifth of a pixel changes less than a third of what a whole one does.
        let shifted = canopy.shot(&mut grass, down_from(height).jittered([0.4 / SIZE[0] as f32, 0.0].into()));
        let shimmer = shifted.difference(&picture) / roughness(&picture, 1);
        assert!(shimmer < 0.6, "{height}: {shimmer}");

        grass.advance(3.0).unwrap();
        let blown = canopy.shot(&mut grass, down_from(height)).difference(&picture);
        assert!(blown > 0.01, "{height}: {blown}");
    }
}

#[test]
fn snow_lies_between_the_blades_and_takes_footprints_and_a_cut_is_pale() {
    let mut canopy = Canopy::new(true);
    let mut after = |effects: &[Effect]| {
        let mut grass = surveyed(still(reference()));
        for &effect in effects {
            grass.apply(&Brush::circle([0.0, 0.0], 9.0), effect, 0.9).unwrap();
        }
        canopy.shot(&mut grass, down_from(2.5))
    };
    let plain = after(&[]).mean();
    let snowy = after(&[Effect::Snow]);
    let share = |test: fn(&image::Rgba<f32>) -> bool| {
        snowy.0.pixels().filter(|pixel| test(pixel)).count() as f32 / (SIZE[0] * SIZE[1]) as f32
    };
    let [white, green] = [share(|pixel| pixel[2] > 0.65), share(|pixel| pixel[1] > pixel[2] * 1.3)];
    assert!(white > 0.6 && green > 0.03, "{white}, {green}");
    assert!(after(&[Effect::Snow, Effect::Trample]).mean()[0] < snowy.mean()[0] * 0.96);

    let cut = after(&[Effect::Cut]).mean();
    assert!(cut[0] > plain[0] * 1.2 && cut[0] / cut[1] > plain[0] / plain[1], "{cut:?}, {plain:?}");
}

#[test]
fn a_verge_is_worn_beside_bare_ground_unless_the_look_has_none() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    let [crisp, worn] = [0.0, 1.0].map(|verge| {
        let mut world = still(reference());
        world.look.verge = verge;
        world.layers[0].area = Some(Area::new(DVec2::new(-30.0, 0.0), DVec2::splat(60.0)));
        rig.shot(&mut surveyed(world), from_above(DVec3::ZERO, 4.0))
    });
    let [edge, inside] = [[0.0, 0.5, 1.0, 0.54], [0.0, 0.93, 1.0, 1.0]];
    assert!(worn.mean_in(edge)[0] < crisp.mean_in(edge)[0] * 0.9, "{:?}", [&worn, &crisp].map(|it| it.mean_in(edge)));
    assert_eq!(worn.mean_in(inside), crisp.mean_in(inside));
}
