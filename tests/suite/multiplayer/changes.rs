//! Packets of changes: gaps, repeats, restarts and older versions.

use sward::ErrorKind;
use sward::state::{Event, Revision, Weather};

use super::*;

const A: [f64; 2] = [4.0, 4.0];
const B: [f64; 2] = [44.0, 4.0];

fn pair() -> (Grass, Grass) {
    (grass(reference(), 0), grass(reference(), 0))
}

/// The changes since `seen`, which is moved on.
fn next_packet(server: &Grass, seen: &mut Revision) -> Vec<u8> {
    server.state().changes_since(std::mem::replace(seen, server.state().revision()))
}

fn ask(replica: &mut Grass, server: &Grass) -> sward::Result<()> {
    replica.apply_changes(&server.state().changes_since(replica.state().followed_revision()), SIZE_LIMIT)
}

#[test]
fn a_gap_is_refused_and_the_replica_asks_for_what_it_lacks() {
    for is_first_packet in [true, false] {
        let ((mut server, mut replica), mut seen) = (pair(), Revision::default());
        if !is_first_packet {
            dab(&mut server, [99.0, 0.0], PAINT);
            replica.apply_changes(&next_packet(&server, &mut seen), SIZE_LIMIT).unwrap();
        }
        dab(&mut server, A, Effect::Snow);
        let _lost = next_packet(&server, &mut seen);
        dab(&mut server, B, Effect::Snow);
        let before = replica.state().to_bytes();
        let error = replica.apply_changes(&next_packet(&server, &mut seen), SIZE_LIMIT).unwrap_err();
        assert!(error.kind() == ErrorKind::Gap && replica.state().to_bytes() == before, "{error}");
        ask(&mut replica, &server).unwrap();
        assert!(replica.state().to_bytes() == server.state().to_bytes());
    }
}

#[test]
fn a_late_or_repeated_packet_changes_nothing() {
    let ((mut server, mut replica), mut seen) = (pair(), Revision::default());
    let steps: [fn(&mut Grass); 5] = [
        |server| dab(server, A, PAINT),
        |server| server.set_weather(Weather::new(0.5, 0.0)).unwrap(),
        |server| server.erase(&Brush::circle(A, 9.0), PAINT).unwrap(),
        |server| server.set_weather(Weather::default()).unwrap(),
        |server| server.advance(5.0).unwrap(),
    ];
    let mut packets = Vec::new();
    for step in steps {
        step(&mut server);
        packets.push(next_packet(&server, &mut seen));
        for packet in packets.iter().rev() {
            replica.apply_changes(packet, SIZE_LIMIT).unwrap();
            assert!(replica.state().to_bytes() == server.state().to_bytes() && replica.time() == server.time());
        }
    }
}

#[test]
fn a_client_of_a_restarted_server_loses_what_was_erased() {
    for asks_from_the_start in [true, false] {
        let (mut server, mut replica) = pair();
        [A, B].into_iter().for_each(|at| dab(&mut server, at, PAINT));
        ask(&mut replica, &server).unwrap();
        server.erase(&Brush::circle(A, 9.0), PAINT).unwrap();

        let mut restarted = grass(reference(), 0);
        restarted.restore(&server.state().to_bytes(), SIZE_LIMIT).unwrap();
        (0..9).for_each(|step| dab(&mut restarted, [f64::from(step), 50.0], Effect::Snow));
        if asks_from_the_start {
            replica.apply_changes(&restarted.state().changes_since(Revision::default()), SIZE_LIMIT).unwrap();
        } else {
            assert_eq!(ask(&mut replica, &restarted).unwrap_err().kind(), ErrorKind::Gap);
            ask(&mut replica, &restarted).unwrap();
        }
        assert!(replica.state().at(A).paint == 0.0 && replica.state().to_bytes() == restarted.state().to_bytes());
    }
}

#[test]
fn a_replica_may_start_from_a_save_or_by_doing_what_its_server_did() {
    for has_save in [true, false] {
        let (mut server, mut replica) = pair();
        dab(&mut server, A, Effect::Snow);
        match has_save {
            true => replica.restore(&server.state().to_bytes(), SIZE_LIMIT).unwrap(),
            false => dab(&mut replica, A, Effect::Snow),
        }
        let mut seen = server.state().revision();
        dab(&mut server, B, Effect::Snow);
        replica.apply_changes(&next_packet(&server, &mut seen), SIZE_LIMIT).unwrap();
        assert!(replica.state().to_bytes() == server.state().to_bytes());
    }
}

#[test]
fn snow_that_a_fire_melted_is_gone_for_a_replica_that_asks_long_after() {
    let (mut server, mut replica) = pair();
    server.apply(&Brush::circle(A, 1.0), Effect::Snow, 0.1).unwrap();
    ask(&mut replica, &server).unwrap();
    server.ignite(A, 3.0, 5.0).and_then(|()| server.advance(1e4)).unwrap();
    ask(&mut replica, &server).unwrap();
    assert_eq!([&server, &replica].map(|grass| grass.state().tile_count()), [0, 0]);
}

#[test]
fn a_track_that_had_recovered_does_not_come_back_with_the_clock() {
    let (mut server, mut replica) = pair();
    let empty = server.state().to_bytes();
    dab(&mut server, A, Effect::Trample);
    ask(&mut replica, &server).unwrap();
    server.advance(100.0).and_then(|()| server.restore(&empty, SIZE_LIMIT)).unwrap();
    ask(&mut replica, &server).unwrap();
    assert_eq!(replica.state().tile_count(), 0);
}

#[test]
fn tiles_that_a_restore_cleared_are_freed_and_still_told_of() {
    let (mut server, mut replica) = pair();
    let empty = server.state().to_bytes();
    server.apply(&Brush::circle([0.0, 0.0], 100.0), Effect::Snow, 1.0).unwrap();
    ask(&mut replica, &server).unwrap();
    let (tiles, seen) = (server.state().tile_count(), server.state().revision());
    let freed =
        allocation_counter::measure(|| server.restore(&empty, SIZE_LIMIT).and_then(|()| server.advance(1e6)).unwrap());
    assert!(server.state().tile_count() == 0 && freed.bytes_current < -2000 * tiles as i64, "{freed:?}");
    assert_eq!(server.state().changed_tiles(seen).count(), tiles);
    ask(&mut replica, &server).unwrap();
    assert_eq!(replica.state().tile_count(), 0);
}

#[test]
fn a_replica_that_asks_after_its_tombstone_is_forgotten_gets_everything() {
    let (mut server, mut replica) = pair();
    let mut client = network::Client::new(Area::around(A, 20.0));
    dab(&mut server, A, PAINT);
    ask(&mut replica, &server).unwrap();
    client.sync(&server);
    let seen = server.state().revision();
    server.erase(&Brush::circle(A, 9.0), PAINT).unwrap();
    for step in 0..66_000 {
        let speck = Brush::circle([f64::from(step) * 8.0 + 0.125, 100.125], 0.1);
        server.apply(&speck, Effect::Snow, 1.0).and_then(|_| server.erase(&speck, Effect::Snow)).unwrap();
    }
    assert!(!server.state().remembers(seen) && server.state().changed_tiles(seen).count() == 65_536);
    ask(&mut replica, &server).unwrap();
    client.sync(&server);
    assert_eq!([&replica, &client.grass].map(|grass| grass.state().tile_count()), [0, 0]);
}

#[test]
fn a_replica_has_its_servers_events_but_none_for_old_cuts() {
    let (mut server, mut replica) = pair();
    dab(&mut server, B, Effect::Cut);
    server.advance(10.0).unwrap();
    dab(&mut server, A, Effect::Cut);
    server.ignite([-20.0, 0.0], 3.0, 3.0).and_then(|()| server.advance(1.0)).unwrap();
    ask(&mut replica, &server).and_then(|()| replica.advance(0.0)).unwrap();
    let places = |grass: &Grass| {
        let mut places: Vec<_> = grass
            .events()
            .iter()
            .map(|event| match event {
                Event::Cut { position, .. } => ("cut", (position * 100.0).round().as_i64vec3().to_array()),
                Event::Burn { position, .. } => ("burn", (position * 100.0).round().as_i64vec3().to_array()),
                _ => unreachable!(),
            })
            .collect();
        places.sort();
        places
    };
    assert!(server.events().len() > 30);
    assert_eq!(places(&replica), places(&server));
}

#[test]
fn those_who_stand_still_change_next_to_nothing_and_keep_the_grass_down() {
    let ((mut server, _), mut seen) = (pair(), Revision::default());
    let crowd: Vec<_> =
        (0..64).map(|index| walker(DVec2::new(f64::from(index % 8), f64::from(index / 8)) * 9.0)).collect();
    let mut client = network::Client::new(Area::around([32.0, 32.0], 64.0));
    let mut changed_tiles = 0;
    for _ in 0..30 * 30 {
        server.load(&Frame::new(1.0 / 30.0, &[]).interactors(&crowd)).unwrap();
        assert!(server.state().at([9.1, 9.1]).trample > 0.87);
        changed_tiles += server.state().changed_tiles(std::mem::replace(&mut seen, server.state().revision())).count();
        client.exchange(&server, 1.0 / 30.0);
    }
    let bytes = client.feed.stats().bytes;
    assert!(changed_tiles <= 12 * server.state().tile_count() && bytes < 30 * 300, "{changed_tiles}, {bytes}");
}

#[test]
fn the_fixtures_of_both_versions_are_taken_in() {
    let fixtures: [&[u8]; 2] =
        [include_bytes!("../../fixtures/version-1.changes"), include_bytes!("../../fixtures/version-2.changes")];
    for fixture in fixtures {
        let mut replica = grass(World::default(), 0);
        dab(&mut replica, [20.0, 4.0], PAINT);
        replica.apply_changes(fixture, SIZE_LIMIT).unwrap();
        let [snowed, painted, erased] = [4.0, 12.0, 20.0].map(|x| replica.state().at([x, 4.0]));
        assert_near(snowed.snow.into(), 0.75, 1e-4);
        assert!(painted.paint_color.to_srgb() == [0x33, 0x66, 0xcc] && erased.paint == 0.0);
        assert!(replica.time() == 2.0 && replica.state().mismatch().is_none());
    }
}

#[test]
fn a_follower_is_held_to_a_paused_server_and_has_no_tiles_to_pass_on() {
    let (mut server, mut replica) = pair();
    dab(&mut server, A, Effect::Wet);
    server.advance(5.0).unwrap();
    ask(&mut replica, &server).unwrap();
    let seen = replica.state().revision();
    frame(&mut replica, 0.5);
    ask(&mut replica, &server).unwrap();
    assert!(
        replica.time() == 5.0 && replica.state().remembers(seen) && replica.state().changed_tiles(seen).count() == 0
    );
}
