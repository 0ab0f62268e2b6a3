//! Detail follows a view's pixels, and what its setup asks for.

use sward::glam::DVec3;
use sward::{View, World};

use super::render::{Diagnostic, RenderStats, Target};
use super::rig::*;
use crate::common::*;

const NEAR_FIELD: &str = "wind.strength = 0\n[[layer]]\nmax_distance = 40\n";

/// The picture of a view that says it has so many rows, and its counts.
fn drawn_with(rig: &mut Rig, world: World, view: View, rows: u32, detail: f32) -> (Picture, RenderStats) {
    let setup = rig.renderer.view_setup(0);
    (setup.rows, setup.detail) = (rows, detail);
    (rig.picture(&loaded(world, view)), rig.renderer.stats())
}

#[test]
fn more_rows_keep_detail_as_much_further_as_the_setting_does_on_both_paths() {
    let shrubs = "density = 1\nshape = \"mesh\"\nspecies = [{ form = \"shrub\", max_height = 0.5 }]";
    for compute in [true, false] {
        let target = Target::diagnostic(Diagnostic::Detail, COLOR, DEPTH).reverse_z();
        let mut rig = Rig::new(target, |options| options.compute &= compute);
        for keys in ["", "shape = \"card\"", shrubs] {
            let mut levels_with = |rows, detail| {
                drawn_with(&mut rig, world(&format!("{NEAR_FIELD}{keys}")), standing(0.0, 0.0), rows, detail).0
            };
            let [usual, larger, asked] =
                [(1080, 1.0), (1620, 1.0), (1080, 1.5)].map(|(rows, detail)| levels_with(rows, detail));
            assert!(larger.changed(&usual) > 0.01, "{keys}");
            assert!(larger.changed(&asked) < 0.25 * larger.changed(&usual), "{keys}");
        }
    }
}

#[test]
fn each_step_of_detail_takes_more_triangles_for_the_same_brightness() {
    let mut rig = Rig::lit();
    let steps =
        [0.5, 1.0, 2.0, 4.0].map(|detail| drawn_with(&mut rig, still(reference()), standing(0.0, 0.0), 720, detail));
    for pair in steps.windows(2) {
        let [(coarser, few), (finer, many)] = pair else { unreachable!() };
        assert!(few.triangles * 5 < many.triangles * 4, "{few:?}, {many:?}");
        assert_near(coarser.mean()[1].into(), finer.mean()[1].into(), 0.06);
    }
}

#[test]
fn close_blades_have_twice_the_segments_from_a_detail_of_2() {
    let mut rig = Rig::lit();
    for (detail, triangles) in [(1.9, 11), (2.0, 23), (f32::INFINITY, 23), (f32::NAN, 11), (-1.0, 11)] {
        let (picture, stats) =
            drawn_with(&mut rig, world(NEAR_FIELD), from_above(DVec3::ZERO, 1.0).with_full_detail(), 1080, detail);
        assert!(stats.triangles == stats.blades_drawn * triangles && picture.mean()[1] > 0.05, "{detail}: {stats:?}");
    }
}

#[test]
fn an_orthographic_camera_s_blades_are_simplified_by_its_pixels() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    let view = from_above(DVec3::ZERO, 4.5).with_even_detail();
    let triangles_of_a_blade = [360, 1080, 4320].map(|rows| {
        let (_, stats) = drawn_with(&mut rig, still(reference()), view, rows, 1.0);
        stats.triangles / stats.blades_drawn
    });
    assert_eq!(triangles_of_a_blade, [1, 2, 11]);
}
