//! Detail that follows a view's field of view or orthographic scale.

use std::collections::BTreeSet;

use proptest::prelude::*;
use sward::flight::Invariants;
use sward::glam::{DVec2, DVec3, Mat4, Vec3, Vec3Swizzles};
use sward::{Area, Frame, Grass, Lens, Projection, View};

use crate::common::*;

const ASPECT: f32 = 16.0 / 9.0;

fn scope(fov: f32) -> View {
    View::looking_at(DVec3::Y * 4.0, DVec3::X * 80.0, fov, ASPECT)
}

/// The roots of the plants that the first view shows.
fn shown(grass: &Grass) -> Vec<DVec3> {
    let list = &grass.draw_lists()[0];
    let thinning = list.thinning(&grass.thinning()[0]);
    let plants =
        list.draws().iter().flat_map(|draw| grass.chunk(draw.chunk).unwrap().placements().take(draw.count as usize));
    let shows =
        |plant: &sward::Placement| plant.position.distance(list.view().focus()) < thinning.cut_off(plant.rank).into();
    plants.filter(shows).map(|plant| plant.position).collect()
}

fn density_around(roots: &[DVec3], centre: [f64; 2], radius: f64) -> f64 {
    let area = Area::around(centre, radius);
    roots.iter().filter(|root| area.contains(root.xz())).count() as f64 / area.size().element_product()
}

#[test]
fn a_scope_sees_every_blade_unwidened_and_streams_them_only_where_it_looks() {
    let [walker, scoped] = [60.0, 4.0].map(|fov| loaded(reference(), scope(fov)));
    assert_near(density_around(&shown(&scoped), [80.0, 0.0], 3.0), 64.0, 0.03);
    assert!(density_around(&shown(&walker), [80.0, 0.0], 3.0) < 4.0);
    assert_eq!(scoped.draw_lists()[0].thinning(&scoped.thinning()[0]).widening(80.0), 1.0);

    let behind = |grass: &Grass| grass.chunks().filter(|chunk| chunk.patch().area().max.x < -10.0).count();
    assert!(behind(&scoped) < behind(&walker) * 3);
    assert!(scoped.stats().resident_bytes < walker.stats().resident_bytes * 3);
}

#[test]
fn from_45_degrees_up_nothing_changes() {
    for fov in [45.0, 60.0, 150.0] {
        assert_eq!(loaded(reference(), scope(fov)).draw_lists()[0].lens(), Lens::PLAIN);
    }
}

#[test]
fn an_orthographic_camera_thins_its_whole_picture_alike_by_its_scale() {
    let densities = [8.0, 40.0, 80.0].map(|height| {
        let view = View::projecting(DVec3::Y * 500.0, DVec3::ZERO, Projection::Orthographic(height), ASPECT);
        let roots = shown(&loaded(reference(), view));
        let radius = f64::from(height) / 8.0;
        let [middle, side] = [0.0, radius * 5.0].map(|x| density_around(&roots, [x, 0.0], radius));
        assert_near(side, middle, 0.1);
        middle
    });
    assert_near(densities[0], 64.0, 0.05);
    assert_near(densities[1], densities[2] * 4.0, 0.1);
}

#[test]
fn a_light_takes_its_cameras_lens_and_every_other_view_keeps_its_own() {
    let camera = scope(5.0);
    let light =
        Mat4::orthographic_rh(-9.0, 9.0, -9.0, 9.0, -9.0, 9.0) * Mat4::look_to_rh(Vec3::ZERO, Vec3::NEG_ONE, Vec3::Y);
    let light = View::new(DVec3::ZERO, light).with_focus(camera.focus());
    let views = [light, camera, light.casting_shadows(20.0), scope(60.0)];
    let mut grass = grass(reference(), 1);
    grass.load(&Frame::new(0.0, &views)).unwrap();
    let zooms: Vec<_> = grass.draw_lists().iter().map(|list| list.lens().zoom().round()).collect();
    assert_eq!(zooms, [1.0, 9.0, 9.0, 1.0]);
}

#[test]
fn short_memory_costs_a_scope_its_detail_before_anyone_loses_density() {
    let mut world = reference();
    world.layers[0].max_distance = 600.0;
    let plain = loaded(world.clone(), scope(60.0)).stats().resident_bytes;
    world.stream.memory_mb = plain as f64 * 1.55 / f64::from(1 << 20);
    let grass = loaded(world, scope(4.0));
    let zoom = grass.draw_lists()[0].lens().zoom();
    assert!((1.1..11.0).contains(&zoom) && grass.stats().density_scale == 1.0, "{zoom}, {:?}", grass.stats());
    assert!(grass.stats().memory_bytes as f64 <= plain as f64 * 1.55);
}

#[test]
fn zooming_keeps_the_budgets_and_has_no_jump_and_next_to_nothing_late() {
    let mut grass = loaded(reference(), scope(60.0));
    let mut invariants = Invariants::default();
    let mut last_zoom = 1.0;
    // At once to 4°, and then slowly out and in again.
    let slowly = (0..60).chain((0..60).rev()).map(|step| 4.0 * 1.04f32.powi(step));
    for (frame, fov) in std::iter::repeat_n(4.0, 60).chain(slowly).enumerate() {
        let most_late = if frame < 60 { 20 } else { 0 };
        let late = grass.update(&Frame::new(DT, &[scope(fov)])).late;
        invariants.check(&grass).unwrap();
        let zoom = grass.draw_lists()[0].lens().zoom();
        assert!(
            zoom / last_zoom < 1.07 && late <= most_late,
            "at {fov}°: from {last_zoom} to {zoom}, with {late} late"
        );
        last_zoom = zoom;
        grass.wait_for_workers();
    }
    assert_near(last_zoom.into(), 11.86, 0.01);
}

#[test]
fn a_slight_zoom_and_an_isometric_camera_can_turn_at_once_with_nothing_late() {
    for (projection, height) in [(Projection::Perspective(35.0), 2.0), (Projection::Orthographic(15.0), 28.0)] {
        let from = |x: f64, z: f64| View::projecting(DVec3::new(x, height, z), DVec3::ZERO, projection, ASPECT);
        let mut grass = loaded(reference(), from(40.0, 0.0).with_focus(DVec3::ZERO));
        assert_eq!(grass.update(&Frame::new(DT, &[from(0.0, 40.0).with_focus(DVec3::ZERO)])).late, 0, "{projection:?}");
    }
}

#[test]
fn an_orthographic_camera_stays_cheap_on_a_ground_that_may_have_any_height() {
    let view = View::projecting(DVec3::new(40.0, 20.0, 0.0), DVec3::ZERO, Projection::Orthographic(15.0), ASPECT);
    let mut world = on_host_ground(|_| Ok(0.0));
    world.layers[0].max_distance = 2000.0;
    let blades = loaded(world, view).stats().resident_blades;
    assert!(blades < 1_000_000, "{blades}");
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn no_plant_that_a_lens_asks_for_is_missing(
        heading in 0.0..6.3f64, pitch in 0.0..1.5f64, height in 1.0..30.0f64, size in 2.0..25.0f32, is_scope: bool,
    ) {
        let mut world = varied();
        world.layers[0].density = 12.0;
        world.layers[0].full_density_distance = 4.0;
        let eye = DVec3::new(5.0, f64::from(world.ground.height_at([5.0, 7.0].into()).unwrap().unwrap()) + height, 7.0);
        let level = DVec2::from_angle(heading) * pitch.cos();
        let target = eye + DVec3::new(level.x, -pitch.sin(), level.y) * 20.0;
        let projection = if is_scope { Projection::Perspective(size) } else { Projection::Orthographic(size) };
        let view = View::projecting(eye, target, projection, ASPECT);

        let grass = loaded(world.clone(), view);
        let thinning = grass.draw_lists()[0].thinning(&grass.thinning()[0]);
        let found: BTreeSet<_> = shown(&grass).iter().map(|root| root.to_array().map(f64::to_bits)).collect();
        for plant in plants(&world, Area::around(view.focus().xz(), 60.0)) {
            let clip = view.clip_from_eye() * (plant.position - eye).as_vec3().extend(1.0);
            let is_seen = clip.x.abs().max(clip.y.abs()) < clip.w && (0.0..clip.w).contains(&clip.z);
            let is_wanted = plant.position.distance(view.focus()) < f64::from(thinning.cut_off(plant.rank)) * 0.99;
            prop_assert!(!(is_seen && is_wanted) || found.contains(&root_of(&plant)), "{plant:?}");
        }
    }
}
