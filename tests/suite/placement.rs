//! The placement rules, measured from generated blades.

use std::collections::BTreeSet;
use std::sync::Arc;

use sward::glam::{DVec2, Vec3Swizzles};
use sward::source::{Channel, Channels, Filter, Heightmap, ImageMask, Raster, Samples, Sampling};
use sward::{Area, Atlas, Kernel, Layer, LayerMask, Placement, Scatter, Species, World};

use crate::common::*;

fn roots(world: &World, area: Area) -> BTreeSet<[u64; 3]> {
    plants(world, area).iter().map(root_of).collect()
}

fn masked(mask: LayerMask) -> World {
    let mut world = World::default();
    world.layers[0].mask = Some(mask);
    world
}

fn uniform(channels: Channels, pixel: &[u8]) -> LayerMask {
    image_mask(1, channels, pixel, square(32.0), Sampling::default())
}

/// The share of the full density that grows on a square of 32 m.
fn fill(world: &World) -> f64 {
    plants(world, square(32.0)).len() as f64 / (32.0 * 32.0 * 64.0)
}

#[test]
fn density_holds_for_fractions_and_for_any_step() {
    for (density, step, size) in [(64.0, 16.0, 30.0), (0.013, 16.0, 2000.0), (7.7, 0.3, 60.0), (2500.0, 100.0, 5.0)] {
        let world = world(&format!("[[layer]]\ndensity = {density}\nstep = {step}"));
        assert_near(plants(&world, Area::around([-3.0, 1e7], size / 2.0)).len() as f64, density * size * size, 0.01);
    }
}

#[test]
fn a_bounded_field_clips_its_cells_and_moves_no_root() {
    let area = Area::new([-5.3, 2.1], [21.7, 9.9]);
    let bounded = world("[[layer]]\norigin = [-5.3, 2.1]\nsize = [21.7, 9.9]");
    assert_eq!(roots(&bounded, Area::around([0.0, 0.0], 40.0)), roots(&World::default(), area));
}

#[test]
fn subdivided_cells_give_the_roots_of_smaller_ones() {
    let area = Area::around([3.0, -70.0], 10.0);
    for (whole, split) in [("step = 16", "step = 64\nsubdivision = 4"), ("step = 0.3", "step = 0.9\nsubdivision = 3")] {
        let [whole, split] = [whole, split].map(|keys| plants(&world(&format!("[[layer]]\n{keys}")), area));
        assert!(whole == split && whole.len() > 20_000);
    }
}

#[test]
fn only_seeds_move_roots() {
    let all = roots(&World::default(), square(8.0));
    let with_layer = World::new([Layer::new("reeds"), Layer::default()]);
    assert!(
        Scatter::new(&with_layer, 1)
            .unwrap()
            .placements(square(8.0))
            .map(|plant| root_of(&plant.unwrap()))
            .collect::<BTreeSet<_>>()
            == all
    );
    assert!(roots(&masked(uniform(Channels::Grey, &[100])), square(8.0)).is_subset(&all));
    for text in ["seed = 1\n[[layer]]", "[[layer]]\nseed = 1", "[[layer]]\nname = 'other'"] {
        assert!(roots(&world(text), square(8.0)).is_disjoint(&all), "{text}");
    }
}

#[test]
fn mask_values_are_inverted_ranged_and_thresholded() {
    let cases = [
        (51, false, [0.0, 255.0], 0.0, 0.2),
        (51, true, [0.0, 255.0], 0.0, 0.8),
        (150, false, [100.0, 200.0], 0.0, 0.5),
        (201, false, [100.0, 200.0], 0.0, 0.0),
        (99, false, [100.0, 200.0], 0.0, 0.0),
        (105, true, [100.0, 200.0], 0.0, 0.5),
        (7, false, [7.0, 7.0], 0.0, 1.0),
        (8, false, [7.0, 7.0], 0.0, 0.0),
        (150, false, [100.0, 200.0], 0.6, 0.0),
        (150, false, [100.0, 200.0], 0.4, 0.5),
    ];
    for (value, invert, range, threshold, expected) in cases {
        let mut mask = uniform(Channels::Grey, &[value]);
        (mask.invert, mask.range, mask.threshold) = (invert, range, threshold);
        assert_near(fill(&masked(mask)), expected, 0.03);
    }
}

#[test]
fn a_mask_keeps_sixteen_bits_and_ends_at_its_edge_even_inverted() {
    let raster = Raster::new(1, 1, Channels::Grey, Samples::U16(vec![257 * 100 + 64])).unwrap();
    let mut fine = LayerMask::new(Arc::new(ImageMask::new(raster, square(32.0), Sampling::default()).unwrap()));
    fine.range = [100.0, 101.0];
    assert_near(fill(&masked(fine)), 64.0 / 257.0, 0.03);
    let mut half = image_mask(1, Channels::Grey, &[0], square(16.0), Sampling::default());
    half.invert = true;
    assert_near(fill(&masked(half)), 0.25, 0.001);
}

#[test]
fn pixels_cover_areas_from_the_least_corner_and_can_be_flipped() {
    for (flip_x, flip_z, corner) in [(false, false, [0.0, 0.0]), (true, false, [8.0, 0.0]), (false, true, [0.0, 8.0])] {
        let mut sampling = Sampling::default();
        (sampling.flip_x, sampling.flip_z, sampling.filter) = (flip_x, flip_z, Filter::Nearest);
        let world = masked(image_mask(2, Channels::Grey, &[255, 0, 0, 0], square(16.0), sampling));
        assert!(roots(&world, square(16.0)) == roots(&World::default(), Area::new(corner, [8.0, 8.0])));
    }
    let mut ramp = masked(image_mask(2, Channels::Grey, &[0, 255], square(16.0), Sampling::default()));
    ramp.layers[0].species[0].min_height = 0.0.into();
    ramp.layers[0].species[0].max_height = 1.0.into();
    for plant in plants(&ramp, square(16.0)) {
        assert!(
            (f64::from(plant.height) - ((plant.position.x - 4.0) / 8.0).clamp(0.0, 1.0)).abs() < 0.001,
            "{plant:?}"
        );
    }
}

fn with_species(mask: LayerMask, species: &[(f32, Option<Channel>)]) -> World {
    let mut world = masked(mask);
    world.layers[0].species.clear();
    for (index, &(probability, channel)) in species.iter().enumerate() {
        let mut species = Species::new(index.to_string());
        (species.probability, species.channel) = (probability, channel);
        world.layers[0].species.push(species);
    }
    world
}

fn assert_shares(world: &World, expected_fill: f64, weights: &[f64]) {
    let found = plants(world, square(32.0));
    assert_near(fill(world), expected_fill, 0.03);
    for (species, weight) in weights.iter().enumerate() {
        let share = found.iter().filter(|plant| plant.species == species).count() as f64 / found.len() as f64;
        assert_near(share, weight / weights.iter().sum::<f64>(), 0.03);
    }
}

#[test]
fn the_fullest_channel_sets_the_density_and_weights_set_the_shares() {
    let mask = uniform(Channels::Rgba, &[204, 102, 255, 51]);
    assert_shares(
        &with_species(mask, &[(1.0, None), (2.0, None), (0.0, None), (3.0, None)]),
        0.8,
        &[0.8, 0.8, 0.0, 0.6],
    );
}

#[test]
fn grey_serves_every_species_unless_one_names_alpha() {
    let mask = || uniform(Channels::GreyAlpha, &[102, 204]);
    assert_shares(&with_species(mask(), &[(1.0, None); 4]), 0.4, &[1.0; 4]);
    assert_shares(&with_species(mask(), &[(1.0, Some(Channel::B)), (1.0, Some(Channel::A))]), 0.8, &[0.4, 0.8]);
}

#[test]
fn a_missing_alpha_is_an_error() {
    let fourth = with_species(uniform(Channels::Rgb, &[1, 2, 3]), &[(1.0, None); 4]);
    assert_eq!(fourth.validate().unwrap_err().key(), Some("layer[0].species[3].channel"));
    assert!(with_species(uniform(Channels::Grey, &[1]), &[(1.0, Some(Channel::A))]).validate().is_err());
}

#[track_caller]
fn assert_uniform(values: impl Iterator<Item = f32>, mean: f64, spread: f64) {
    let mut values: Vec<_> = values.map(f64::from).collect();
    values.sort_by(f64::total_cmp);
    for tenth in 0..=10 {
        let (found, expected) = (values[(values.len() - 1) * tenth / 10], mean + spread * (tenth as f64 / 5.0 - 1.0));
        assert!((found - expected).abs() <= spread * 0.09, "tenth {tenth} is {found}, not {expected}");
    }
}

#[test]
fn sizes_run_from_min_to_max_with_the_mask() {
    let mut world = world(
        "[[layer]]\n[[layer.species]]\nmin_height = { mean = 0.2, spread = 0.1 }\nmax_height = { mean = 1.2, spread = 0.6 }\n\
         min_bend = 10\nmax_bend = { mean = 60, spread = 25 }\naspect = { mean = 0.1, spread = 0.05 }\n\
         rotation = { mean = 90, spread = 20 }\noffset = { mean = -0.2, spread = 0.1 }",
    );
    world.layers[0].mask = Some(uniform(Channels::Grey, &[153]));
    let found = plants(&world, square(32.0));
    let each = |value: fn(&Placement) -> f32| found.iter().map(value);
    assert_uniform(each(|plant| plant.height), 0.8, 0.4);
    assert_uniform(each(|plant| plant.bend), 40.0, 15.0);
    assert_uniform(each(|plant| plant.width / plant.height), 0.1, 0.05);
    assert_uniform(each(|plant| plant.yaw), 90.0, 20.0);
    assert_uniform(each(|plant| plant.position.y as f32), -0.2, 0.1);
}

#[test]
fn sizes_are_exact_without_spread_and_never_negative() {
    assert!(
        plants(&reference(), square(4.0)).iter().all(|plant| plant.height == 0.6 && (plant.width - 0.03).abs() < 1e-7)
    );
    let wild = world(
        "[[layer]]\n[[layer.species]]\nmax_height = { mean = 0.1, spread = 1 }\naspect = { mean = 0.1, spread = 1 }",
    );
    assert!(plants(&wild, square(8.0)).iter().all(|plant| plant.height >= 0.0 && plant.width >= 0.0));
}

#[test]
fn roots_lie_on_the_ground_and_keep_off_slopes_holes_and_edges() {
    // Four columns of 8 m: level, a 45° bank, a gentle slope, and a void.
    let row = [-3.0, -3.0, 5.0, 6.0, f32::NAN];
    let raster = Raster::new(5, 2, Channels::Grey, Samples::F32([row, row].concat())).unwrap();
    let mut world = world("[[layer]]\nmax_slope = 30");
    world.ground = Arc::new(Heightmap::new(raster, Area::new([0.0, 0.0], [32.0, 8.0]), [0.0, 1.0]).unwrap());
    let found = plants(&world, Area::around([0.0, 0.0], 50.0));
    assert_near(found.len() as f64, 2.0 * 64.0 * 64.0, 0.001);
    for Placement { position, normal, .. } in found {
        let (expected, slope) = if position.x < 8.0 { (-3.0, 0.0) } else { (5.0 + (position.x - 16.0) / 8.0, 0.124) };
        assert!((position.y - expected).abs() < 0.002 && (normal.x + slope).abs() < 0.02, "{position}");
        assert!((0.0..8.0).contains(&position.z) && [0.0, 2.0].contains(&(position.x / 8.0).floor()));
    }
    world.layers[0].intersection = false;
    world.layers[0].elevation = 40.0;
    let floating = plants(&world, Area::around([0.0, 0.0], 16.0));
    assert!(floating.len() == 32 * 32 * 64 && floating.iter().all(|plant| plant.position.y == 40.0));
}

#[test]
fn roots_follow_noise_terrain_far_from_the_origin() {
    let world = world("[terrain]\nnoise = { amplitude = 300, wavelength = 90 }\n[[layer]]");
    for plant in plants(&world, Area::around([1e7, -1e7], 2.0)) {
        let ground = |offset: DVec2| f64::from(world.ground.height_at(plant.position.xz() + offset).unwrap().unwrap());
        assert!((plant.position.y - ground(DVec2::ZERO)).abs() < 0.002);
        let slope = DVec2::new(ground(DVec2::X * 0.01), ground(DVec2::Y * 0.01)) - ground(DVec2::ZERO);
        assert!((plant.normal.xz().as_dvec2() + slope / slope.extend(0.01).length()).length() < 0.04);
    }
}

#[test]
fn every_rank_is_an_even_field_with_no_lattice_or_seam() {
    let all = plants(&World::default(), Area::around([0.0, 0.0], 24.0));
    for limit in [1.0, 0.37, 0.06, 0.011] {
        let points: Vec<_> = all.iter().filter(|plant| plant.rank < limit).map(|plant| plant.position.xz()).collect();
        assert_near(points.len() as f64, all.len() as f64 * f64::from(limit), 0.03);
        // Boxes of about 16 blades that straddle the cell borders. Chance alone would give a variance of 16.
        let edge = (16.0 / 64.0 / f64::from(limit)).sqrt() * 1.03;
        let boxes = (48.0 / edge) as usize;
        let mut counts = vec![0.0; boxes * boxes];
        for cell in
            points.iter().map(|point| ((point + 24.0) / edge).as_usizevec2()).filter(|cell| cell.max_element() < boxes)
        {
            counts[cell.y * boxes + cell.x] += 1.0;
        }
        let variance =
            counts.iter().map(|count| (count - 16.0 * 1.03f64.powi(2)).powi(2)).sum::<f64>() / counts.len() as f64;
        assert!(variance < 16.0 * 0.35, "rank {limit}: variance {variance}");
        // A row or a lattice would put a peak of the order of the count at the frequency of its spacing.
        for frequency in
            (0..9).flat_map(|octave| [DVec2::X, DVec2::Y, DVec2::ONE].map(|way| way * f64::from(1 << octave) / 16.0))
        {
            let sum: DVec2 =
                points.iter().map(|point| DVec2::from_angle(std::f64::consts::TAU * point.dot(frequency))).sum();
            assert!(sum.length_squared() < 10.0 * points.len() as f64, "rank {limit}: a peak at {frequency}");
        }
    }
}

#[test]
fn clumps_share_their_traits_across_cell_borders_and_keep_the_shares() {
    let difference = |clump: f32| {
        let mut found = plants(
            &world(&format!("[[layer]]\nclump = {clump}\nclump_size = 3")),
            Area::new([-0.15, 0.0], [0.3, 200.0]),
        );
        found.sort_by(|a, b| a.position.z.total_cmp(&b.position.z));
        let across = || found.windows(2).filter(|pair| pair[0].position.x * pair[1].position.x < 0.0);
        across().map(|pair| (pair[0].height - pair[1].height).abs() + (pair[0].tint - pair[1].tint).abs()).sum::<f32>()
            / across().count() as f32
    };
    assert!(difference(0.9) < difference(0.0) * 0.25);
    let mut mixed = with_species(uniform(Channels::Grey, &[255]), &[(1.0, None), (1.0, None)]);
    (mixed.layers[0].clump, mixed.layers[0].clump_size) = (0.8, 0.3);
    assert_shares(&mixed, 1.0, &[1.0, 1.0]);
}

#[test]
fn atlas_rows_and_flips_are_even() {
    let (mut world, mut atlas) = (World::default(), Atlas::new(1, 1, vec![255; 4]).unwrap());
    atlas.rows = 3;
    world.layers[0].atlas = Some(atlas);
    let found = plants(&world, square(32.0));
    for kind in (0..3).flat_map(|slot| [(slot, false), (slot, true)]) {
        assert_near(
            found.iter().filter(|plant| (plant.slot, plant.flip) == kind).count() as f64,
            found.len() as f64 / 6.0,
            0.03,
        );
    }
}

/// A batch's texels come from registers, a table or the image, by how many cells it lies on.
#[test]
fn every_resolution_gives_the_same_bits_in_both_kernels_and_point_by_point() {
    for side in [2, 9, 16, 23, 30, 37, 200] {
        let (mut world, area) = (World::default(), Area::around([0.3, 0.0], 13.0));
        let values = || (0..side * side).map(|index| index * 7919 % 251);
        let heights =
            Raster::new(side, side, Channels::Grey, Samples::U16(values().map(|value| value as u16).collect()));
        let mut sampling = Sampling::default();
        sampling.flip_x = side % 2 == 1;
        world.ground = Arc::new(Heightmap::new(heights.unwrap(), area, [0.0, 500.0]).unwrap());
        let pixels: Vec<_> = values().map(|value| value as u8).collect();
        world.layers[0].mask = Some(image_mask(side, Channels::Grey, &pixels, area, sampling));
        let found = plants(&world, area);
        let scalar = Scatter::new(&world, 0).unwrap().with_kernel(Kernel::Scalar);
        assert!(found.len() > 5000 && scalar.placements(area).map(Result::unwrap).eq(found.iter().copied()), "{side}");
        for plant in found.iter().step_by(37) {
            let height = world.ground.height_at(plant.position.xz()).unwrap().unwrap();
            assert!((plant.position.y - f64::from(height)).abs() < 0.0011, "{side}: {plant:?}");
        }
    }
}

#[test]
fn a_nan_among_the_points_spoils_no_other() {
    use sward::source::{Ground, GroundSamples, Points};
    let raster = Raster::new(9, 9, Channels::Grey, Samples::U8(vec![255; 81])).unwrap();
    let (ground, mut out) = (Heightmap::new(raster, square(8.0), [0.0, 2.0]).unwrap(), GroundSamples::default());
    ground.sample(&Points::new(&[900.0, 7.5, f64::NAN, 4.0], &[900.0, 7.5, f64::NAN, 4.0]), &mut out).unwrap();
    assert_eq!([0, 1, 2, 3].map(|index| out.get(index).is_some()), [false, true, false, true]);
}
