//! Blades that are too fine for a view's pixels.

use std::sync::Arc;

use super::render::{Diagnostic, Target};
use sward::glam::DVec3;
use sward::source::NoiseGround;
use sward::{Frame, View, World};

use super::rig::*;
use crate::common::*;

/// The rows of a walker's picture that show grass from about 12 m on.
const FAR: [f32; 4] = [0.0, 0.37, 1.0, 0.43];

/// The picture of a view that says it has this many rows, and the blades in it.
fn with_rows(rig: &mut Rig, world: World, view: View, rows: u32) -> (Picture, usize) {
    rig.renderer.view_setup(0).rows = rows;
    let mut grass = grass(world, 1);
    grass.load(&Frame::new(0.0, &[view])).unwrap();
    (rig.picture(&grass), rig.renderer.stats().blades_drawn)
}

#[test]
fn fewer_rows_take_fewer_blades_for_the_same_cover_and_brightness() {
    for mut rig in [Rig::showing(Diagnostic::Coverage), Rig::lit()] {
        let [(merged, few), (whole, many)] =
            [720, ROWS_WITHOUT_MERGING].map(|rows| with_rows(&mut rig, reference(), standing(0.0, 0.0), rows));
        assert!(few * 2 < many, "{few}, {many}");
        assert_near(merged.mean_in(FAR)[1].into(), whole.mean_in(FAR)[1].into(), 0.08);
    }
}

#[test]
fn nothing_merges_from_above_without_thinning_or_where_plants_are_sparse_or_have_heads() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    let walker = standing(0.0, 0.0);
    let above = View::looking_at(DVec3::Y * 20.0, DVec3::X * 5.0, 60.0, 16.0 / 9.0);
    let near = "[[layer]]\nmax_distance = 30\n";
    for (keys, view) in [
        ("", above),
        ("thinning = false", walker),
        ("density = 4", walker),
        ("[[layer.species]]\nhead = { shape = \"plume\", size = 0.1 }", walker),
    ] {
        let [few, many] =
            [360, ROWS_WITHOUT_MERGING].map(|rows| with_rows(&mut rig, world(&format!("{near}{keys}")), view, rows).1);
        assert!(few == many && few > 500, "{keys}: {few}, {many}");
    }
}

#[test]
fn a_far_swath_stays_open_between_bundles() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    rig.renderer.view_setup(0).rows = 720;
    let mut grass = grass(still(reference()), 1);
    let path = sward::Field::new(sward::FieldKind::Spacer, DVec3::X * 60.0, sward::glam::Vec3::new(130.0, 9.0, 3.0));
    grass.load(&Frame::new(0.0, &[standing(0.0, 0.0)]).fields(&[path])).unwrap();
    let picture = rig.picture(&grass);
    // The middle metre of it, from 20 to 35 m.
    assert_eq!(picture.mean_in([0.493, 0.395, 0.507, 0.42])[0], 0.0);
    assert!(picture.mean_in([0.6, 0.395, 0.9, 0.42])[0] > 0.9);
}

#[test]
fn without_compute_blades_that_must_merge_away_are_not_listed_and_no_pixel_changes() {
    let mut rig = Rig::new(Target::color(COLOR, DEPTH).reverse_z(), |options| options.compute = false);
    // The hills' height, the eye's height over them, the field of view and the share of the density.
    for (hills, height, degrees, share) in [(0.0, 1.7, 60.0, 1.0), (1.5, 0.8, 30.0, 1.0), (6.0, 5.0, 60.0, 0.5)] {
        let mut world = reference();
        world.layers[0].max_distance = 60.0;
        world.ground = Arc::new(NoiseGround::new(hills, 80.0, 2, 1).unwrap());
        let eye = DVec3::Y * (f64::from(world.ground.height_at([0.0, 0.0].into()).unwrap().unwrap()) + height);
        let view = View::looking_at(eye, eye + DVec3::new(10.0, -1.0, 3.0), degrees, 16.0 / 9.0);
        let mut grass = grass(world, 1);
        grass.set_density_scale(share).unwrap();
        let [(_, many), (picture, few)] = [ROWS_WITHOUT_MERGING, 720].map(|rows| {
            rig.renderer.view_setup(0).rows = rows;
            (rig.shot(&mut grass, view), rig.renderer.stats().blades_drawn)
        });
        assert!(hills > 0.0 || few * 4 < many * 3, "{few} of {many}");
        assert!(
            picture.mean()[1] > 0.02 && picture == rig.shot(&mut grass, view.without_culling()),
            "hills of {hills} m"
        );
    }
}
