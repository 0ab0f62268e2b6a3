//! What saves and datagrams hold, and what becomes of them.

use sward::glam::DVec2;
use sward::state::{Brush, Effect, SIZE_LIMIT, Weather};
use sward::{Area, Grass, World};

use super::*;
use crate::common::*;

#[test]
fn the_version_1_fixture_opens_whole() {
    let mut grass = busy(0);
    grass.restore(VERSION_1, SIZE_LIMIT).unwrap();
    let at = |x: f64| grass.state().at([x, -6.0]);
    let found =
        [at(-10.0).cut, at(-5.0).wet, at(0.0).snow, at(5.0).trample, at(10.0).paint, grass.state().weather().rain];
    found
        .into_iter()
        .zip([0.7467, 0.7333, 0.75, 0.65, 0.749, 0.1])
        .for_each(|(found, expected)| assert_near(found.into(), expected, 1e-3));
    assert!(at(10.0).paint_color.to_srgb() == [0x33, 0x66, 0xcc] && grass.state().is_burning() && grass.time() == 2.0);
    grass.advance(4.0).unwrap();
    assert!(grass.state().to_bytes() == after(6.0).state().to_bytes());
    assert_eq!(grass.state().digest(Area::EVERYWHERE), 0xb4bd_c8ff_4452_bda9);
}

#[test]
fn the_version_2_fixture_opens_whole_and_in_its_own_world() {
    let mut grass = grass(World::default(), 0);
    grass.restore(include_bytes!("../../fixtures/version-2.save"), SIZE_LIMIT).unwrap();
    assert!(grass.state().mismatch().is_none() && grass.world().wind.direction == [0.0, 1.0].into());
    assert!(grass.state().at([12.0, 4.0]).paint_color.to_srgb() == [0x33, 0x66, 0xcc] && grass.time() == 3.0);
    grass.advance(4.0).unwrap();
    assert_eq!(grass.state().digest(Area::EVERYWHERE), 0x96d6_49bf_fd85_d3eb);
}

#[test]
fn the_datagram_fixture_is_taken_in_whole() {
    let (mut replica, update) = addressed();
    replica.receive(UPDATE).unwrap();
    assert_eq!(replica.state().tile_count(), 0, "it was for another session");
    replica.receive(&update).unwrap();
    assert!(replica.state().at([12.0, 4.0]).paint_color.to_srgb() == [0x33, 0x66, 0xcc] && replica.time() == 3.0);
    assert_eq!(replica.state().digest(Area::EVERYWHERE), 0x00a8_b08f_f870_fd23);
}

fn rough(mut world: World) -> World {
    world.fire_roughness = 1.0;
    still(world)
}

#[test]
fn a_rough_front_is_ragged_keeps_inside_its_radius_and_resumes_from_a_save() {
    let radii = |grass: &Grass| -> Vec<_> { (0..360).step_by(5).map(|degrees| reach(grass, degrees)).collect() };
    let mut grass = burn(rough(reference()), 30.0, 1.0, 12.0, |_| {});
    let front = radii(&grass);
    assert_near(front.iter().sum::<f64>() / front.len() as f64, 12.0, 0.25);
    assert!(front.iter().copied().fold(0.0, f64::max) > front.iter().copied().fold(f64::MAX, f64::min) * 1.4);

    let mut resumed = crate::common::grass(rough(reference()), 1);
    resumed.restore(&grass.state().to_bytes(), usize::MAX).unwrap();
    grass.advance(100.0).and_then(|()| resumed.advance(100.0)).unwrap();
    let scar = radii(&grass);
    assert!(!grass.state().is_burning() && scar == radii(&resumed));
    assert!(scar.iter().all(|radius| (16.0..30.2).contains(radius)), "{scar:?}");
    // The same on every machine, and in every release.
    assert_eq!(scar.iter().map(|radius| (radius * 20.0).round() as u32).sum::<u32>(), 35_116);
}

/// A save holds the sparks too, whose floats would show a difference long before the burnt ground did.
#[test]
fn a_fire_in_wind_and_drizzle_among_strokes_keeps_its_bits() {
    let mut world = ruled();
    world.fire_roughness = 0.6;
    world.wind.direction = [0.3, -0.8].into();
    let mut grass = grass(world, 0);
    grass.set_weather(Weather::new(0.1, 0.0)).unwrap();
    grass.apply(&Brush::arc([0.0, 0.0], 6.0, DVec2::X, 70.0), Effect::Cut, 0.9).unwrap();
    grass.apply(&Brush::stroke([-12.0, -9.0], [3.0, -5.0], 0.7), Effect::Wet, 0.45).unwrap();
    for x in [-15.0, -7.0, 2.0, 13.0] {
        grass.ignite([x, -10.1], 25.0, 2.5).unwrap();
    }
    grass.advance(5.0).unwrap();
    assert!(grass.state().is_burning() && grass.state().tile_count() > 10);
    assert_eq!(crc32fast::hash(&body_of(&grass.state().to_bytes())), 3_418_254_090);
}

/// The slow fire's sparks wait for seconds while the quick one's come and go, and the grass regrows under both.
#[test]
fn a_slow_fire_and_a_quick_one_keep_their_bits_through_regrowth() {
    let mut world = World::default();
    world.recovery.regrow = 9.0;
    let mut grass = grass(world, 0);
    grass.ignite([-3.0, 0.0], 6.0, 0.08).unwrap();
    grass.ignite([14.0, 7.0], 16.0, 0.9).unwrap();
    grass.advance(24.0).unwrap();
    assert!(grass.state().is_burning());
    assert_eq!(crc32fast::hash(&body_of(&grass.state().to_bytes())), 1_599_846_599);
}

/// A save without its header, and inflated, since compressed bytes are no promise.
fn body_of(save: &[u8]) -> Vec<u8> {
    const HEADER_BYTES: usize = 24;
    miniz_oxide::inflate::decompress_to_vec(&save[HEADER_BYTES..]).unwrap()
}
