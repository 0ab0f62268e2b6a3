//! The ceiling on the state's memory.

use sward::ErrorKind;
use sward::state::{Event, Quantity};

use super::*;

const CEILING: usize = 1 << 20;

fn capped(keys: &str) -> Grass {
    grass(world(&format!("[state]\nmemory_mb = 1\n{keys}\n[[layer]]")), 0)
}

/// The middle of a tile of its own.
fn place(index: i32) -> [f64; 2] {
    [f64::from(index % 40) * 8.0 + 4.0, f64::from(index / 40) * 8.0 + 4.0]
}

#[test]
fn the_faintest_marks_recover_early_and_each_is_reported() {
    let mut grass = capped("");
    dab(&mut grass, place(-2), PAINT);
    let mut recovered = Vec::new();
    let used = allocation_counter::measure(|| {
        for index in 0..1200 {
            dab(&mut grass, place(index), Effect::Wet);
            grass.advance(0.05).unwrap();
            assert!(grass.state().memory().bytes <= CEILING);
            recovered.extend(grass.events().iter().filter_map(|event| match *event {
                Event::Recovered { area, quantity: Quantity::Wet, .. } => Some(area.centre().to_array()),
                _ => None,
            }));
        }
    });
    // The rest is tombstones, and the events that no update has taken.
    assert!((used.bytes_current as usize) < CEILING * 5 / 4, "{used:?}");
    let memory = grass.state().memory();
    assert!(memory.recovered_early > 700 && memory.bytes > CEILING * 99 / 100 && memory.refused == 0, "{memory:?}");
    assert_eq!(recovered, (0..memory.recovered_early as i32).map(place).collect::<Vec<_>>());
    assert!(grass.state().at(place(1199)).wet > 0.99 && grass.state().at(place(-2)).paint == 1.0);
}

#[test]
fn lasting_marks_are_never_dropped_and_more_are_refused_whole() {
    let mut grass = capped("");
    let painted =
        (0..).take_while(|&index| grass.apply(&Brush::circle(place(index), 2.0), PAINT, 1.0).is_ok()).count() as i32;
    let before = grass.state().to_bytes();
    let error = grass.apply(&Brush::circle(place(0), 30.0), Effect::Snow, 1.0).unwrap_err();
    assert!(error.kind() == ErrorKind::Full && error.to_string().contains("state.memory_mb"), "{error}");
    assert!(painted > 200 && grass.state().to_bytes() == before);

    // Painting over needs no room, a cut has its reserve, and erasing makes room.
    dab(&mut grass, place(0), PAINT);
    grass.apply(&Brush::circle([0.0, -200.0], 90.0), Effect::Cut, 1.0).unwrap();
    assert!((0..painted).all(|index| grass.state().at(place(index)).paint == 1.0));
    assert!(grass.state().memory().bytes <= CEILING && grass.state().tile_count() > painted as usize + 50);
    grass.erase(&Brush::circle(place(0), 3.0), PAINT).unwrap();
    dab(&mut grass, place(painted), PAINT);
}

#[test]
fn a_fire_whose_scar_would_last_stops_at_the_ceiling_and_is_counted() {
    let mut grass = grass(world("[state]\nmemory_mb = 0.1\nregrow = 0\n[[layer]]"), 0);
    grass.ignite([0.0, 0.0], 1000.0, 5.0).and_then(|()| grass.advance(300.0)).unwrap();
    let memory = grass.state().memory();
    assert!(!grass.state().is_burning() && memory.refused > 0 && memory.bytes <= CEILING / 10, "{memory:?}");
}

#[test]
fn a_fire_whose_scar_has_no_room_does_not_light_the_same_grass_at_once_again() {
    let mut grass = grass(reference(), 0);
    grass.apply(&Brush::circle([0.0, 200.0], 40.0), PAINT, 1.0).unwrap();
    grass.edit(Area::NOWHERE, |world| world.state_memory_mb = 0.1).unwrap();
    grass.ignite([0.0, 0.0], 3.0, 5.0).and_then(|()| grass.advance(0.3)).unwrap();
    let corners = [[0.5, 0.5], [-0.5, 0.5], [0.5, -0.5], [-0.5, -0.5]].map(|corner| grass.state().at(corner));
    assert!(corners.iter().all(|corner| corner.heat > 0.8) && corners.iter().any(|corner| corner.burn == 0.0));
    assert!(grass.state().memory().recovered_early < 500);
    grass.advance(2.0).unwrap();
    assert!(!grass.state().is_burning());
}

#[test]
fn a_save_over_the_ceiling_keeps_all_that_lasts() {
    let (mut large, mut small) = (grass(reference(), 0), capped(""));
    [Effect::Snow, Effect::Wet]
        .into_iter()
        .for_each(|effect| _ = large.apply(&Brush::circle([0.0, 0.0], 120.0), effect, 1.0).unwrap());
    small.restore(&large.state().to_bytes(), SIZE_LIMIT).unwrap();
    let memory = small.state().memory();
    assert!(small.state().tile_count() == large.state().tile_count() && memory.lasting_bytes > CEILING);
    assert!(memory.recovered_early > 0 && memory.bytes <= memory.lasting_bytes + CEILING / 8);
}

#[test]
fn a_replica_refuses_more_than_twice_its_own_ceiling() {
    let mut server = grass(reference(), 0);
    server.apply(&Brush::circle([0.0, 0.0], 160.0), Effect::Snow, 1.0).unwrap();
    let mut client = network::Client { grass: capped(""), ..network::Client::new(Area::around([0.0, 0.0], 160.0)) };
    client.grass.join();
    (0..100).for_each(|_| client.exchange(&server, 0.1));
    let memory = client.grass.state().memory();
    assert!(memory.refused > 0 && memory.bytes < CEILING * 201 / 100, "{memory:?}");
    let near = Area::around([60.0, 0.0], 40.0);
    client.feed.set_interest(near).unwrap();
    client.sync(&server);
    assert_eq!(client.grass.state().digest(near), server.state().digest(near));

    client.grass.edit(Area::NOWHERE, |world| world.state_memory_mb = 100.0).unwrap();
    client.feed.set_interest(Area::around([0.0, 0.0], 160.0)).unwrap();
    client.sync(&server);
    assert_eq!(client.grass.state().tile_count(), server.state().tile_count());
}

#[test]
fn a_faint_cut_in_a_full_world_stays_and_is_not_harvested_twice() {
    let mut grass = capped("");
    (0..600).for_each(|index| dab(&mut grass, place(index), Effect::Wet));
    let mut harvest = || grass.apply(&Brush::circle([0.0, -80.0], 2.0), Effect::Cut, 0.5).unwrap().blades;
    assert!(harvest() > 100.0 && harvest() == 0.0);
}

#[test]
fn a_replica_with_its_servers_ceiling_has_room_and_its_feed_lets_go_of_what_recovers() {
    let mut server = capped("");
    let area = Area::around([160.0, 160.0], 170.0);
    let mut client = network::Client { grass: capped(""), ..network::Client::new(area) }.over_bad_links(1);
    client.grass.join();
    for index in 0..1200 {
        dab(&mut server, place(index), Effect::Trample);
        server.advance(0.02).unwrap();
        client.exchange(&server, 0.02);
    }
    client.sync(&server);
    assert!(server.state().memory().recovered_early > 0 && client.grass.state().memory().refused == 0);
    assert_eq!(client.grass.state().digest(area), server.state().digest(area));

    server.advance(30.0).unwrap();
    (0..40).for_each(|_| client.exchange(&server, 0.1));
    let freed = allocation_counter::measure(|| drop(client.feed));
    assert!(freed.bytes_current > -(CEILING as i64) / 4, "{freed:?}");
}

#[test]
fn a_fire_never_comes_back_over_ground_that_the_ceiling_has_let_recover() {
    let mut grass = grass(world("state.memory_mb = 0.5\n[[layer]]"), 0);
    grass.ignite([0.0, 0.0], 100.0, 2.0).unwrap();
    let points: Vec<_> =
        (0..50 * 50).map(|index| [index % 50, index / 50].map(|step| f64::from(step) * 4.0 - 99.0)).collect();
    let mut burns = vec![(0.0, 0); points.len()];
    for _ in 0..100 {
        grass.advance(1.0).unwrap();
        for (&point, (last, catches)) in points.iter().zip(&mut burns) {
            let burn = grass.state().at(point).burn;
            *catches += u32::from(*last < 0.5 && burn >= 0.5);
            *last = burn;
        }
    }
    assert!(!grass.state().is_burning() && grass.state().memory().recovered_early > 0);
    let with_catches = |count| burns.iter().filter(|(_, catches)| *catches >= count).count();
    assert!(with_catches(1) > 700 && with_catches(2) == 0, "{}, {}", with_catches(1), with_catches(2));
}
