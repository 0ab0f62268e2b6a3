//! The rules that place plants by altitude, slope, stacked masks, paths and meshes, measured from generated plants.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;
use sward::glam::{DVec2, DVec3, Vec3Swizzles, Vec4};
use sward::source::{
    Channel, Channels, Curvature, Filter, Flat, FnGround, IdMask, ImageMask, Mesh, MeshGround, Raster, Samples,
    Sampling, VertexColors,
};
use sward::{
    Area, ColorMap, Combine, Frame, Grass, Kernel, LayerMask, MeshMask, MeshMaskMode, PathMask, Scatter, Species, World,
};

use crate::common::*;

/// The share by which a count may miss.
const TOLERANCE: f64 = 0.03;

/// The share of the first layer's density that grows in an area.
fn fill(world: &World, area: Area) -> f64 {
    plants(world, area).len() as f64 / (area.size().element_product() * world.layers[0].density)
}

/// A strip along Z, between two values of X.
fn strip(from: f64, to: f64) -> Area {
    Area::new([from, 0.0], [to - from, 128.0])
}

/// Each case is the X of a strip's two sides, and its fill.
#[track_caller]
fn assert_fills(world: &World, cases: &[(f64, f64, f64)]) {
    for &(from, to, expected) in cases {
        let found = fill(world, strip(from, to));
        let allowed = if expected == 0.0 { 0.0 } else { TOLERANCE * expected };
        assert!((found - expected).abs() <= allowed, "from {from} to {to}: {found}, not {expected}");
    }
}

fn layer(keys: &str) -> World {
    world(&format!("[[layer]]\ndensity = 200\n{keys}"))
}

/// On ground whose height and rise per metre are these functions of X.
fn on_profile(keys: &str, profile: fn(f64) -> [f64; 2]) -> World {
    let mut world = layer(keys);
    world.ground = Arc::new(FnGround(move |x, _| Some((profile(x)[0] as f32, [profile(x)[1] as f32, 0.0]))));
    world
}

#[test]
fn an_altitude_band_has_a_fade_inside_each_end() {
    let ramp = |x: f64| [x * 2.0, 2.0];
    let soft = on_profile("altitude = [10, 50]\naltitude_fade = 8", ramp);
    let cases =
        [(2.0, 5.0, 0.0), (5.0, 7.0, 0.25), (7.0, 9.0, 0.75), (9.0, 12.0, 1.0), (23.0, 25.0, 0.25), (25.0, 28.0, 0.0)];
    assert_fills(&soft, &cases);
    assert_fills(&on_profile("altitude = [10, inf]", ramp), &[(4.0, 5.0, 0.0), (5.0, 6.0, 1.0), (900.0, 901.0, 1.0)]);

    let uneven = on_profile("altitude = [10, 50]\naltitude_fade = [0, 20]", ramp);
    assert_fills(&uneven, &[(5.0, 6.0, 1.0), (15.0, 20.0, 0.75), (20.0, 25.0, 0.25)]);

    // Level ground is never sampled, but obeys too.
    for (height, share) in [(9, 0.0), (14, 0.5), (30, 1.0)] {
        let keys = format!("altitude = [10, 50]\naltitude_fade = 8\n[terrain]\nheight = {height}");
        assert_fills(&layer(&keys), &[(0.0, 2.0, share)]);
    }
}

#[test]
fn slopes_have_a_fade_inside_each_limit_but_none_on_level_ground() {
    let degree_a_metre = |x: f64| [0.0, x.to_radians().tan()];
    let scree = on_profile("min_slope = 30\nmax_slope = 60\nslope_fade = 4", degree_a_metre);
    let cases = [
        (28.0, 30.0, 0.0),
        (30.0, 32.0, 0.25),
        (32.0, 34.0, 0.75),
        (44.0, 46.0, 1.0),
        (58.0, 60.0, 0.25),
        (60.0, 62.0, 0.0),
    ];
    assert_fills(&scree, &cases);
    assert_fills(&on_profile("max_slope = 20\nslope_fade = 4", degree_a_metre), &[(0.0, 1.0, 1.0), (16.0, 20.0, 0.5)]);
    assert_fills(
        &on_profile("min_slope = 20", degree_a_metre),
        &[(19.0, 19.99, 0.0), (20.0, 21.0, 1.0), (88.0, 89.0, 1.0)],
    );
    assert_fills(&layer("min_slope = 1"), &[(0.0, 2.0, 0.0)]);
}

#[test]
fn a_fade_shortens_plants_as_a_mask_does() {
    let world = layer("altitude = [-1, 9]\naltitude_fade = 4\nspecies = [{ min_height = 1, max_height = 5 }]");
    assert!(plants(&world, square(2.0)).iter().all(|plant| (plant.height - 2.0).abs() < 0.01));
}

fn even(level: u8, area: Area, combine: Combine) -> LayerMask {
    let mut mask = image_mask(1, Channels::Grey, &[level], area, Sampling::default());
    mask.combine = combine;
    mask
}

fn with_masks(masks: impl IntoIterator<Item = LayerMask>) -> World {
    let mut world = layer("");
    masks.into_iter().for_each(|mask| world.layers[0].add_mask(mask));
    world
}

#[test]
fn masks_are_combined_in_order_and_each_is_zero_outside_itself() {
    use Combine::{Add, Max, Min, Multiply, Subtract};
    // The first is 0.8 from 0 to 4, and the second 0.4 from 2 to 6.
    for (combine, [left, both, right]) in [
        (Multiply, [0.0, 0.32, 0.0]),
        (Min, [0.0, 0.4, 0.0]),
        (Max, [0.8, 0.8, 0.4]),
        (Add, [0.8, 1.0, 0.4]),
        (Subtract, [0.8, 0.4, 0.0]),
    ] {
        let world = with_masks([even(204, strip(0.0, 4.0), Multiply), even(102, strip(2.0, 6.0), combine)]);
        assert_fills(&world, &[(0.0, 2.0, left), (2.0, 4.0, both), (4.0, 6.0, right), (6.0, 8.0, 0.0)]);
    }
    let stacked =
        |steps: &[(u8, Combine)]| with_masks(steps.iter().map(|&(level, way)| even(level, strip(0.0, 2.0), way)));
    assert_fills(&stacked(&[(204, Add), (102, Add), (102, Subtract)]), &[(0.0, 2.0, 0.6)]);
    assert_fills(&stacked(&[(102, Max), (204, Subtract), (102, Add)]), &[(0.0, 2.0, 0.4)]);
    assert_fills(&stacked(&[(102, Subtract)]), &[(0.0, 2.0, 0.6), (2.0, 4.0, 1.0)]);
}

#[test]
fn each_species_reads_its_own_channel_of_every_mask_unless_that_names_one() {
    let shares = |channel: Option<Channel>| {
        let splat = |pixel: [u8; 4]| image_mask(1, Channels::Rgba, &pixel, strip(0.0, 4.0), Sampling::default());
        let mut second = splat([51, 255, 0, 102]);
        second.channel = channel;
        let mut world = with_masks([splat([255, 102, 0, 0]), second, even(255, strip(0.0, 4.0), Combine::Min)]);
        world.layers[0].species.push(Species::new("second"));
        let found = plants(&world, strip(0.0, 4.0));
        let seconds = found.iter().filter(|plant| plant.species == 1).count();
        [fill(&world, strip(0.0, 4.0)), seconds as f64 / found.len() as f64]
    };
    for (channel, expected) in [(None, [0.4, 2.0 / 3.0]), (Some(Channel::A), [0.4, 0.4 / 1.4])] {
        shares(channel).into_iter().zip(expected).for_each(|(found, expected)| assert_near(found, expected, TOLERANCE));
    }
}

#[test]
fn an_id_map_picks_exactly_its_ids_at_either_depth() {
    let map = |samples: Samples| {
        let mut sampling = Sampling::default();
        sampling.filter = Filter::Nearest;
        Arc::new(
            ImageMask::new(Raster::new(4, 1, Channels::Grey, samples).unwrap(), strip(0.0, 4.0), sampling).unwrap(),
        )
    };
    let narrow = IdMask::of_8_bits(map(Samples::U8(vec![6, 7, 8, 255])), &[7, 255]);
    let wide = IdMask::of_16_bits(map(Samples::U16(vec![65_532, 65_533, 65_534, 1])), &[65_533, 1]);
    for ids in [narrow, wide] {
        let world = with_masks([LayerMask::new(Arc::new(ids))]);
        assert_fills(&world, &[(0.0, 1.0, 0.0), (1.0, 2.0, 1.0), (2.0, 3.0, 0.0), (3.0, 4.0, 1.0), (4.0, 5.0, 0.0)]);
    }
}

#[test]
fn hollows_and_ridges_follow_the_ground_and_not_its_tilt() {
    // Over a radius of 4, a trough of x² / 16 lies 0.5 below its surroundings.
    let trough = |x: f64| [x * x / 16.0 + x, x / 8.0 + 1.0];
    let crest = |x: f64| [-x * x / 16.0, -x / 8.0];
    let hollows = "mask.hollows = { radius = 4, depth = 2 }";
    let ridges = "mask.ridges = { radius = 4, height = 1 }";
    assert_fills(&on_profile(hollows, trough), &[(0.0, 2.0, 0.25), (30.0, 32.0, 0.25)]);
    assert_fills(&on_profile(ridges, crest), &[(0.0, 2.0, 0.5)]);
    assert_fills(&on_profile(hollows, crest), &[(0.0, 2.0, 0.0)]);
    assert_fills(&on_profile(ridges, trough), &[(0.0, 2.0, 0.0)]);
}

#[test]
fn vertex_colours_are_blended_across_the_topmost_face() {
    let floor = slab(strip(0.0, 8.0), 0.0);
    let colors = floor.positions().iter().map(|at| Vec4::new(at.x as f32 / 8.0, 0.4, 0.0, 1.0)).collect();
    let mut world = with_masks([LayerMask::new(Arc::new(VertexColors))]);
    world.ground = Arc::new(MeshGround::new(&floor.with_colors(colors).unwrap()).unwrap());
    assert_fills(&world, &[(0.0, 4.0, 0.25), (4.0, 8.0, 0.75)]);
    world.layers[0].species[0].channel = Some(Channel::G);
    assert_fills(&world, &[(0.0, 2.0, 0.4)]);
    world.ground = Arc::new(Flat(0.0));
    assert_fills(&world, &[(0.0, 2.0, 0.0)]);
}

#[test]
fn a_path_has_its_width_and_its_feather_on_either_side_of_its_edge() {
    let path =
        |keys: &str| layer(&format!("[[layer.path]]\npoints = [[0, -50], [0, 20], [0, 300]]\nwidth = 6\n{keys}"));
    assert_fills(&path(""), &[(-4.0, -3.0, 1.0), (-3.0, 3.0, 0.0), (3.0, 4.0, 1.0)]);
    assert_fills(&path("feather = 4"), &[(-3.0, 3.0, 0.0), (3.0, 5.0, 0.25), (-7.0, -5.0, 0.75), (7.0, 8.0, 1.0)]);
    assert_fills(&path("feather = 2\nmode = 'include'"), &[(-1.0, 1.0, 1.0), (1.0, 3.0, 0.5), (3.0, 9.0, 0.0)]);
}

#[test]
fn a_path_is_a_smooth_curve_through_its_points() {
    // Through twelve points of a circle, a chord would be 0.68 m inside it.
    let points = (0..=12).map(|step| DVec2::from_angle(f64::from(step % 12 * 30).to_radians()) * 20.0);
    let mut ring = PathMask::new(points, 1.0).unwrap();
    ring.mode = MeshMaskMode::Include;
    let mut world = layer("");
    world.layers[0].paths.push(ring);
    let found = plants(&world, Area::around([0.0, 0.0], 30.0));
    assert_near(found.len() as f64, std::f64::consts::TAU * 20.0 * 200.0, 0.01);
    assert!(found.iter().all(|plant| (plant.position.xz().length() - 20.0).abs() < 0.56));
}

fn joined(parts: &[Mesh]) -> Mesh {
    let positions = parts.iter().flat_map(Mesh::positions).copied().collect();
    let triangles =
        (0..parts.len() as u32).flat_map(|part| [[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|at| 4 * part + at)));
    Mesh::new(positions, triangles.collect()).unwrap()
}

fn long_slab(from: f64, to: f64, y: f64) -> Mesh {
    slab(Area::new([from, -50.0], [to - from, 250.0]), y)
}

fn mesh_mask(mesh: &Mesh, mode: MeshMaskMode, feather: f32, clearance: f32) -> MeshMask {
    let mut mask = MeshMask::new(mesh, mode);
    mask.feather = feather;
    mask.clearance = clearance;
    mask
}

fn with_mesh_masks<const N: usize>(masks: [MeshMask; N]) -> World {
    let mut world = layer("");
    world.layers[0].mesh_masks = masks.into();
    world
}

#[test]
fn a_mesh_is_feathered_at_its_outline_and_not_where_its_pieces_overlap() {
    use MeshMaskMode::{Exclude, Include};
    let mesh = joined(&[long_slab(0.0, 7.0, 0.0), long_slab(5.0, 12.0, 0.0)]);
    let road = mesh_mask(&mesh, Exclude, 4.0, f32::INFINITY);
    assert_fills(
        &with_mesh_masks([road.clone()]),
        &[(-2.0, 0.0, 0.25), (0.0, 12.0, 0.0), (14.0, 16.0, 0.75), (16.0, 17.0, 1.0)],
    );
    let bed = mesh_mask(&mesh, Include, 4.0, f32::INFINITY);
    assert_fills(&with_mesh_masks([bed]), &[(-1.0, 0.0, 0.0), (0.0, 2.0, 0.25), (4.0, 8.0, 1.0), (8.0, 10.0, 0.75)]);

    // Two roads have the verge of one, and excludes win over includes.
    let field = MeshMask::new(&long_slab(10.0, 20.0, 0.0), Include);
    assert_fills(
        &with_mesh_masks([road.clone(), field, road]),
        &[(10.0, 12.0, 0.0), (12.0, 16.0, 0.5), (20.0, 21.0, 0.0)],
    );
}

#[test]
fn grass_grows_under_a_bridge_and_over_a_tunnel_but_not_on_a_ramp() {
    use MeshMaskMode::{Exclude, Include};
    // It climbs a metre in two, from 5 m under the ground at 0 to 5 m over it at 20.
    let level = long_slab(0.0, 20.0, 0.0);
    let tilted = level.positions().iter().map(|at| DVec3::new(at.x, at.x / 2.0 - 5.0, at.z)).collect();
    let ramp = Mesh::new(tilted, level.triangles().into()).unwrap();
    let masked = |mode, feather| with_mesh_masks([mesh_mask(&ramp, mode, feather, 2.0)]);
    assert_fills(&masked(Exclude, 0.0), &[(4.0, 6.0, 1.0), (6.0, 14.0, 0.0), (14.0, 16.0, 1.0)]);
    assert_fills(&masked(Exclude, 2.0), &[(2.0, 4.0, 1.0), (4.0, 6.0, 0.5), (6.0, 14.0, 0.0), (14.0, 16.0, 0.5)]);
    assert_fills(&masked(Include, 0.0), &[(4.0, 6.0, 0.0), (6.0, 14.0, 1.0), (14.0, 16.0, 0.0)]);

    // On a hillside that it follows, all of it is near the ground, and so is its verge.
    let mut hillside = on_profile("", |x| [x / 2.0 - 5.0, 0.5]);
    hillside.layers[0].mesh_masks = vec![mesh_mask(&ramp, Exclude, 6.0, 0.5)];
    assert_fills(&hillside, &[(0.0, 20.0, 0.0), (20.0, 26.0, 0.5)]);
}

#[test]
fn a_layer_stands_on_its_own_ground_and_its_rules_read_that() {
    let world = world(
        "[terrain]\nheight = 3\n[[layer]]\naltitude = [0, 10]\n[[layer]]\naltitude = [0, 10]\nterrain.height = 40\n\
         [[layer]]\naltitude = [30, 50]\nterrain.height = 40",
    );
    let heights = |layer| -> Vec<_> {
        Scatter::new(&world, layer).unwrap().placements(square(1.0)).map(|plant| plant.unwrap().position.y).collect()
    };
    assert_eq!([0, 1, 2].map(heights), [vec![3.0; 64], vec![], vec![40.0; 64]]);
}

/// Every kind of rule at once, on hills.
fn ruled() -> World {
    let mut world = world(
        "terrain.noise = { amplitude = 6, wavelength = 40 }\n[[layer]]\ndensity = 20\nmax_distance = 60\n\
         altitude = [-2, 2]\naltitude_fade = 1\nmin_slope = 2\nmax_slope = 25\nslope_fade = 3\nspecies = [{}, {}]\n\
         mask = [{ noise.wavelength = 9 }, { hollows.radius = 3, combine = 'add' }]\n\
         path = [{ points = [[-30, -20], [-8, 3], [9, -4], [30, 25]], feather = 1.5 }]",
    );
    let layer = &mut world.layers[0];
    layer.mesh_masks.push(mesh_mask(&slab(Area::new([-9.0, 6.0], [20.0, 4.0]), 0.5), MeshMaskMode::Exclude, 2.0, 1.0));
    layer.mesh_masks.push(mesh_mask(
        &slab(Area::around([0.0, 0.0], 27.0), 0.0),
        MeshMaskMode::Include,
        5.0,
        f32::INFINITY,
    ));
    layer.color_map =
        Some(ColorMap::new(image_mask(2, Channels::Grey, &[0, 255], square(20.0), Sampling::default()).source));
    world
}

#[test]
fn every_rule_gives_the_same_bits_with_any_kernel_and_in_any_chunk() {
    let (world, area) = (ruled(), Area::around([0.0, 0.0], 30.0));
    let all = plants(&world, area);
    let scalar = Scatter::new(&world, 0).unwrap().with_kernel(Kernel::Scalar);
    assert!(all.len() > 5000 && scalar.placements(area).map(Result::unwrap).eq(all.iter().copied()));

    // Streaming grows the rarer plants in far larger squares.
    let streamed = resident(&loaded(world, standing(0.0, 0.0)));
    let by_root: std::collections::BTreeMap<_, _> = all.iter().map(|plant| (root_of(plant), *plant)).collect();
    assert!(streamed.len() > 3000 && streamed.iter().all(|(root, plant)| by_root.get(root) == Some(plant)));
}

proptest! {
    #![proptest_config(seeded(24))]

    /// With many pieces near a batch, each point has a search of its own.
    #[test]
    fn any_path_clears_all_within_its_width_of_its_points(
        points in prop::collection::vec([-30.0..30.0f64, -30.0..30.0f64], 2..40),
        repeats in 0..3usize,
    ) {
        let mut world = world("[[layer]]\ndensity = 2");
        let repeated = points.iter().flat_map(|&point| std::iter::repeat_n(point, 1 + repeats));
        world.layers[0].paths.push(PathMask::new(repeated, 3.0).unwrap());
        let found = plants(&world, Area::around([0.0, 0.0], 60.0));
        let is_clear = |&point: &[f64; 2]| found.iter().all(|plant| plant.position.xz().distance(point.into()) >= 1.499);
        prop_assert!(found.len() > 15_000 && points.iter().all(is_clear));
    }
}

#[test]
fn standing_height_and_fire_obey_every_rule() {
    // Each leaves the ground bare from 4 to 8 along X.
    let bump = |x: f64| if (4.0..8.0).contains(&x) { [5.0, 0.0] } else { [0.0, 1.0] };
    let mut on_own_ground = layer("");
    on_own_ground.layers[0].ground =
        Some(Arc::new(MeshGround::new(&joined(&[long_slab(-9.0, 4.0, 9.0), long_slab(8.0, 20.0, 9.0)])).unwrap()));
    let worlds = [
        on_profile("altitude = [-1, 1]", bump),
        on_profile("min_slope = 10", bump),
        layer("path = [{ points = [[6, -99], [6, 99]], width = 4 }]"),
        with_masks([
            even(255, Area::around([0.0, 0.0], 99.0), Combine::Max),
            even(255, Area::new([4.0, -99.0], [4.0, 198.0]), Combine::Subtract),
        ]),
        with_mesh_masks([mesh_mask(
            &joined(&[long_slab(4.0, 8.0, 0.0), long_slab(0.0, 4.0, 9.0)]),
            MeshMaskMode::Exclude,
            0.0,
            2.0,
        )]),
        on_own_ground,
    ];
    for (index, world) in worlds.into_iter().enumerate() {
        let mut grass = grass(still(world), 0);
        let heights = [2.0, 6.0, 10.0].map(|x| grass.standing_height([x, 0.0]).unwrap());
        assert_eq!(heights, [0.6, 0.0, 0.6], "world {index}");
        grass.ignite([0.0, 0.0], 12.0, 5.0).unwrap();
        grass.advance(8.0).unwrap();
        assert_eq!(
            [3.0, 6.0, 10.0].map(|x| grass.state().at([x, 0.0]).burn > 0.0),
            [true, false, false],
            "world {index}"
        );
    }
    let mut on_verge = grass(layer("path = [{ points = [[0, -9], [0, 9]], width = 0.25, feather = 4 }]"), 0);
    assert_near(on_verge.standing_height([2.1, 0.0]).unwrap().into(), 0.45, 0.01);
}

/// Edits a loaded world. Returns the share of its chunks that stayed, once it is as a fresh load would be.
fn share_kept(before: World, changed: Area, change: impl FnOnce(&mut World)) -> f64 {
    let view = standing(0.0, 0.0);
    let ids = |grass: &Grass| grass.chunks().map(|chunk| chunk.id()).collect::<BTreeSet<_>>();
    let mut grass = loaded(before, view);
    let (old_ids, old_plants) = (ids(&grass), resident(&grass));
    grass.edit(changed, change).unwrap();
    grass.load(&Frame::new(0.0, &[view])).unwrap();
    let fresh = resident(&loaded(grass.world().clone(), view));
    assert!(resident(&grass) == fresh && fresh != old_plants);
    ids(&grass).intersection(&old_ids).count() as f64 / old_ids.len() as f64
}

#[test]
fn an_edit_regrows_what_it_touches_and_no_more() {
    let track = |bend: f64| {
        PathMask::new((-10..=10).map(|step| [f64::from(step) * 4.0, if step == 3 { bend } else { 0.0 }]), 2.0).unwrap()
    };
    let mut plain = world("[[layer]]\ndensity = 30\nmax_distance = 50\nthinning = false");
    let added = share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths.push(track(0.0)));
    plain.layers[0].paths.push(track(0.0));
    let bent = share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths[0] = track(3.0));
    assert!(added > 0.6 && bent > added, "{added}, {bent}");
    assert!(share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths[0].feather = 2.0) > 0.6);
    assert_eq!(
        share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths[0].mode = MeshMaskMode::Include),
        0.0
    );
    assert_eq!(
        share_kept(plain.clone(), Area::NOWHERE, |world| {
            world.layers[0].altitude = Some([-1.0, 1.0]);
            world.layers[0].altitude_fade = [2.0; 2];
        }),
        0.0
    );

    // A feather reaches beyond the area that the host gives, and so do hollows.
    let spot = Area::new([1.0, 17.0], [2.0, 2.0]);
    let rock = mesh_mask(&slab(spot, 0.0), MeshMaskMode::Exclude, 9.0, f32::INFINITY);
    assert!(share_kept(plain.clone(), spot, |world| world.layers[0].mesh_masks.push(rock)) > 0.7);
    let mut crests = LayerMask::new(Arc::new(Curvature::hollows(12.0, 0.1).unwrap()));
    crests.invert = true;
    plain.layers[0].add_mask(crests);
    let with_mound = |height: f32| {
        Arc::new(FnGround(move |x, z| Some((height * f32::from(spot.contains([x, z].into())), [0.0; 2]))))
    };
    plain.ground = with_mound(0.0);
    assert!(share_kept(plain, spot, |world| world.ground = with_mound(3.0)) > 0.6);
}

#[test]
fn a_colour_map_is_read_at_each_root_and_counts_against_the_budget() {
    let mut world = world("[[layer]]\ndensity = 10\nmax_distance = 20");
    let bare = *loaded(world.clone(), standing(0.0, 0.0)).stats();
    let mut sampling = Sampling::default();
    sampling.filter = Filter::Nearest;
    let picture = image_mask(2, Channels::Rgba, &[200, 10, 20, 255, 1, 2, 3, 100], square(8.0), sampling);
    let mut map = ColorMap::new(picture.source);
    map.amount = 0.5;
    world.layers[0].color_map = Some(map);

    let grass = loaded(world, standing(0.0, 0.0));
    assert_eq!(
        [grass.stats().resident_blades, grass.stats().resident_bytes],
        [bare.resident_blades, bare.resident_blades * 20]
    );
    for chunk in grass.chunks() {
        assert_eq!(chunk.map_colors().len(), chunk.blades().len());
        for (plant, &color) in chunk.placements().zip(chunk.map_colors()) {
            match plant.position.xz() {
                place if !square(8.0).contains(place) => assert_eq!(color[3], 0),
                place => assert_eq!(color, if place.x < 4.0 { [200, 10, 20, 128] } else { [1, 2, 3, 50] }),
            }
        }
    }
}

#[test]
fn a_mistaken_rule_is_named_with_its_line_and_its_cure() {
    for (keys, cure) in [
        ("altitude = [9, 1]", "lower end first"),
        ("altitude = [nan, 1]", "lower end first"),
        ("min_slope = 50\nmax_slope = 40", "above max_slope"),
        ("slope_fade = -1", "from 0 to 90"),
        ("path = [{ points = [[0, 0]] }]", "from 2 to"),
        ("path = [{ points = [[0, 0, 0], [1, 1, 1]] }]", "a list of 2"),
        ("path = [{ points = [[0, 0], [inf, 1]] }]", "finite"),
        ("path = [{ points = [[0, 0], [1, 1]], width = -2 }]", "path[0].width"),
        ("path = [{ width = 2 }]", "needs points"),
        ("mask = [{ noise = {} }, { noise = {}, combine = 'mulitply' }]", "did you mean \"multiply\""),
        ("mask = [{ noise = {} }, { noise = {}, threshold = 2 }]", "mask[1].threshold"),
        ("mask = { noise = {}, hollows = {} }", "exactly one"),
        ("mask = { noise = {}, channel = 'a' }", "no alpha"),
        ("mask.hollows.radius = 0", "hollows.radius"),
        ("mask.vertex_colors = true", "no vertex colours"),
        ("color_map = { amount = 1 }", "needs an image"),
        ("intersection = false\nterrain.height = 3", "remove one"),
    ] {
        let error = crate::world_files::open(&[("w.toml", format!("[[layer]]\n{keys}").as_bytes())]).0.unwrap_err();
        assert!(error.line() == Some(2) && error.to_string().contains(cure), "{error}");
    }
}

#[test]
fn the_valley_has_a_shore_a_meadow_a_tree_line_scree_and_a_track() {
    let file = sward::files::load_world("world/valley/world.toml").unwrap();
    assert!(file.warnings.is_empty() && file.sources.len() == 1, "{:?}", file.warnings);
    let grown = |name: &str, area: Area| -> Vec<_> {
        let layer = file.world.layers.iter().position(|layer| layer.name == name).unwrap();
        Scatter::new(&file.world, layer).unwrap().placements(area).map(Result::unwrap).collect()
    };
    let mountainside = Area::new([0.0, -700.0], [300.0, 700.0]);
    let trees = grown("wood", mountainside);
    let tree_line = trees.iter().map(|tree| tree.position.y).fold(0.0, f64::max);
    assert!(trees.len() > 300 && (130.0..=170.0).contains(&tree_line), "{} trees to {tree_line}", trees.len());
    let scree = grown("scree", mountainside);
    assert!(scree.len() > 1000 && scree.iter().all(|stone| stone.normal.y < 30f32.to_radians().cos()));
    let reeds = grown("reeds", Area::new([100.0, -20.0], [30.0, 40.0]));
    assert!(reeds.len() > 1000 && reeds.iter().all(|reed| reed.position.y.abs() < 0.56));
    assert_eq!(
        [[-25.0, 2.0], [-25.0, 8.0]].map(|at| grown("meadow", Area::around(at, 0.5)).len() > 140),
        [false, true]
    );
}
