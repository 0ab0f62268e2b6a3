//! Tufts and rows, and what meshes count for as fuel.

use std::collections::BTreeMap;

use proptest::prelude::*;
use sward::glam::{DVec2, Vec3Swizzles};
use sward::{Area, Kernel, Placement, Rows, Scatter, Tufts, World};

use crate::common::*;

fn planted(density: f64, tufts: Option<Tufts>, rows: Option<Rows>) -> World {
    let mut world = World::default();
    let layer = &mut world.layers[0];
    (layer.density, layer.max_distance, layer.tufts, layer.rows) = (density, 12.0, tufts, rows);
    world
}

fn way_of(degrees: f64) -> DVec2 {
    DVec2::new(degrees.to_radians().sin(), degrees.to_radians().cos())
}

/// The plants of each square of a grid, which is how tufts are laid out.
fn by_plot(plants: &[Placement], size: f64) -> BTreeMap<[i64; 2], Vec<Placement>> {
    let mut plots = BTreeMap::<_, Vec<_>>::new();
    for plant in plants {
        plots.entry((plant.position.xz() / size).floor().as_i64vec2().into()).or_default().push(*plant);
    }
    plots
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn rows_hold_every_root_at_any_angle_and_keep_the_density(
        spacing in 0.15..1.2f64,
        share in 0.0..0.5f64,
        rotation in -200.0..200.0f64,
        centre in prop::sample::select(vec![0.0, -3e6]),
    ) {
        let mut rows = Rows::new(spacing, spacing * share);
        rows.rotation = rotation;
        let found = plants(&planted(40.0, None, Some(rows)), Area::around([centre, centre / 2.0], 20.0));
        assert_near(found.len() as f64, 40.0 * 1600.0, 0.03);
        let across = way_of(rotation).perp();
        let off_row = |plant: &Placement| ((plant.position.xz().dot(across) / spacing).rem_euclid(1.0) - 0.5).abs() * spacing;
        let furthest = found.iter().map(off_row).fold(0.0, f64::max);
        prop_assert!((furthest - rows.width / 2.0).abs() < 0.004, "{furthest}");
    }

    #[test]
    fn streamed_chunks_hold_the_plants_that_scatter_lists(
        spacing in 0.2..3.0f64,
        has_tufts: bool,
        rotation in prop::option::of(0.0..180.0f64),
    ) {
        let rows = rotation.map(|rotation| {
            let mut rows = Rows::new(spacing, 0.05);
            rows.rotation = rotation;
            rows
        });
        let world = planted(30.0, (has_tufts || rows.is_none()).then(|| Tufts::new(spacing * 0.6, 0.05)), rows);
        let near = Area::around([0.0, 0.0], 4.0);
        let mut streamed = resident(&loaded(world.clone(), standing(0.0, 0.0)));
        streamed.retain(|_, plant| near.contains(plant.position.xz()));
        let scalar = Scatter::new(&world, 0).unwrap().with_kernel(Kernel::Scalar);
        let listed: BTreeMap<_, _> = scalar.placements(near).map(Result::unwrap).map(|plant| (root_of(&plant), ())).collect();
        prop_assert!(listed.len() > 1000 && streamed.keys().eq(listed.keys()));
    }
}

#[test]
fn tufts_fan_out_from_their_crowns() {
    let found = plants(&planted(100.0, Some(Tufts::new(1.0, 0.1)), None), square(20.0));
    let tufts = by_plot(&found, 1.0);
    assert_eq!(tufts.len(), 400);
    let mut crowns = Vec::new();
    for tuft in tufts.values() {
        assert_near(tuft.len() as f64, 100.0, 0.02);
        let crown = tuft.iter().map(|plant| plant.position.xz()).sum::<DVec2>() / tuft.len() as f64;
        let outward = |plant: &Placement| plant.position.xz() - crown;
        assert!(tuft.iter().all(|plant| outward(plant).length() < 0.11));
        let (outer, inner): (Vec<&Placement>, Vec<_>) = tuft.iter().partition(|plant| outward(plant).length() > 0.07);
        assert!(outer.iter().all(|plant| way_of(plant.yaw.into()).dot(outward(plant).normalize()) > 0.95));
        let mean_bend =
            |plants: &[&Placement]| plants.iter().map(|plant| plant.bend).sum::<f32>() / plants.len() as f32;
        assert!(mean_bend(&outer) > mean_bend(&inner) + 7.0);
        crowns.push(crown.x.fract());
    }
    assert!(crowns.iter().any(|&x| x < 0.15) && crowns.iter().any(|&x| x > 0.85), "they keep to no grid");
}

#[test]
fn tufts_in_rows_are_spaced_along_them() {
    let found = plants(&planted(60.0, Some(Tufts::new(0.5, 0.02)), Some(Rows::new(1.5, 0.0))), square(15.0));
    let tufts = by_plot(&found, 0.5);
    assert_eq!(tufts.len(), 10 * 30);
    assert!(found.iter().all(|plant| (plant.position.x % 1.5 - 0.75).abs() < 0.025));
}

#[test]
fn a_mask_takes_whole_tufts() {
    let mut world = planted(100.0, Some(Tufts::new(1.0, 0.1)), None);
    let grey = sward::source::Channels::Grey;
    world.layers[0].mask = Some(image_mask(1, grey, &[102], square(40.0), Default::default()));
    let tufts = by_plot(&plants(&world, square(40.0)), 1.0);
    assert_near(tufts.len() as f64, 0.4 * 1600.0, 0.08);
    assert!(tufts.values().all(|tuft| tuft.len() >= 98));
}

#[test]
fn spacings_that_cannot_work_are_refused() {
    for (world, key) in [
        (planted(64.0, Some(Tufts::new(f64::NAN, 0.0)), None), "tufts.spacing"),
        (planted(64.0, Some(Tufts::new(50.0, 0.1)), None), "tufts.spacing"),
        (planted(64.0, Some(Tufts::new(1.0, 0.6)), None), "tufts.radius"),
        (planted(0.001, None, Some(Rows::new(0.1, 0.0))), "rows.spacing"),
        (planted(64.0, None, Some(Rows::new(0.5, 0.6))), "rows.width"),
        (planted(64.0, Some(Tufts::new(1.5, 0.1)), Some(Rows::new(0.3, 0.0))), "tufts.spacing"),
        (planted(64.0, Some(Tufts::new(0.7, 0.3)), Some(Rows::new(0.5, 0.0))), "tufts.radius"),
    ] {
        assert_eq!(world.validate().unwrap_err().key(), Some(&*format!("layer[0].{key}")));
    }
}

#[test]
fn ferns_stand_and_burn_but_stones_are_no_fuel() {
    let [ferns, mixed, stones] = ["{ form = 'fern' }", "{ form = 'fern' }, { form = 'stone' }", "{ form = 'stone' }"]
        .map(|species| {
            let mut grass = grass(world(&format!("[[layer]]\nshape = 'mesh'\ndensity = 4\nspecies = [{species}]")), 0);
            let height = grass.standing_height([2.0, 0.0]).unwrap();
            let brush = sward::state::Brush::circle([50.0, 0.0], 2.0);
            let cut = grass.apply(&brush, sward::state::Effect::Cut, 1.0).unwrap().blades;
            grass.ignite([0.0, 0.0], 5.0, 2.0).unwrap();
            grass.advance(10.0).unwrap();
            (height, cut, grass.state().at([2.0, 0.0]).burn)
        });
    assert!(ferns.0 == 0.7 && ferns.1 > 30.0 && ferns.2 > 0.9, "{ferns:?}");
    assert!(mixed.0 == 0.7 && mixed.1 == ferns.1 / 2.0 && mixed.2 > 0.9, "{mixed:?}");
    assert_eq!(stones, (0.0, 0.0, 0.0));
}

#[test]
fn sparse_shrubs_are_fuel_where_they_close_up_and_no_grass_grows() {
    let shrubs =
        |density| format!("[[layer]]\nshape = 'mesh'\ndensity = {density}\nspecies = [{{ form = 'shrub' }}]\n");
    let among_grass = shrubs(0.2) + "[[layer]]\nspecies = [{ max_height = 0.5 }]";
    let [thicket, scattered, meadow] = [shrubs(0.2), shrubs(0.01), among_grass].map(|text| {
        let mut grass = grass(world(&text), 0);
        let height = grass.standing_height([2.0, 0.0]).unwrap();
        grass.ignite([0.0, 0.0], 5.0, 2.0).unwrap();
        grass.advance(10.0).unwrap();
        ((height * 10.0).round() / 10.0, grass.state().at([2.0, 0.0]).burn > 0.9)
    });
    assert_eq!([thicket, scattered, meadow], [(1.6, true), (0.0, false), (0.5, true)]);
}

#[test]
fn tufts_in_rows_of_no_width_stand_on_a_grid() {
    let trees = plants(&planted(0.04, Some(Tufts::new(5.0, 0.0)), Some(Rows::new(5.0, 0.0))), square(50.0));
    assert_near(trees.len() as f64, 100.0, 0.1);
    for tree in trees {
        let in_plot = tree.position.xz().rem_euclid(DVec2::splat(5.0));
        assert!(in_plot.abs_diff_eq(DVec2::splat(2.5), 0.02), "{in_plot}");
    }
}

#[test]
fn crowns_of_one_plant_each_get_exactly_one_at_their_own_spacing() {
    for (between_rows, along_rows) in [(5.0, 2.5), (5.0, 4.0), (5.0, 5.0), (3.0, 1.2), (2.0, 3.0), (0.75, 0.2)] {
        let density = 1.0 / (between_rows * along_rows);
        let orchard = world(&format!(
            "[[layer]]\ndensity = {density}\nrows = {{ spacing = {between_rows}, width = 0 }}\n\
             tufts = {{ spacing = {along_rows}, radius = 0 }}"
        ));
        let spacing = sward::glam::DVec2::new(between_rows, along_rows);
        let in_steps = |plant: &sward::Placement| sward::glam::DVec2::new(plant.position.x, plant.position.z) / spacing;
        let trees: Vec<_> = plants(&orchard, square(60.0)).iter().map(in_steps).collect();
        let spots: std::collections::BTreeSet<_> =
            trees.iter().map(|tree| tree.floor().as_ivec2().to_array()).collect();
        let count = (3600.0 * density).round() as usize;
        assert_eq!([trees.len(), spots.len()], [count; 2], "{spacing}");
        assert!(trees.iter().all(|tree| (tree.fract() - 0.5).abs().max_element() < 0.05), "{spacing}");
    }
}
