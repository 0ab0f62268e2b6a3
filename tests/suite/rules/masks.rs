//! Stacked masks, id maps, and masks that read the ground.

use sward::Species;
use sward::glam::Vec4;
use sward::source::{Channel, Filter, Flat, IdMask, ImageMask, MeshGround, Raster, Samples, VertexColors};

use super::*;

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
