//! Saves, replicas, and runs that must come out the same.

use proptest::prelude::*;
use sward::files::{load_state, save_state};
use sward::state::{Brush, Effect, Revision, SIZE_LIMIT};
use sward::{Color, ErrorKind, Frame};

use crate::common::*;
use crate::pinned::{VERSION_1, after, busy};

#[test]
fn any_frame_rate_and_any_workers_give_the_same_bytes() {
    let expected = after(5.0).state().to_bytes();
    for (rate, workers) in [(30, 0), (144, 2), (7, 1)] {
        let mut grass = busy(workers);
        (0..5 * rate).for_each(|_| _ = grass.update(&Frame::new(1.0 / f64::from(rate), &[])));
        // A fire waits for its surveys rather than guess, so it may have ticks to catch up on.
        while grass.state().tick() < 150 {
            grass.update(&Frame::new(0.0, &[]));
        }
        assert!(grass.state().is_burning() && grass.state().to_bytes() == expected, "{rate} a second");
    }
}

#[test]
fn resuming_in_mid_fire_equals_an_unbroken_run() {
    let (folder, mut resumed) = (tempfile::tempdir().unwrap(), after(30.0));
    let (path, halfway) = (folder.path().join("grass.save"), after(2.3));
    save_state(halfway.state(), &path).unwrap();
    load_state(&mut resumed, &path).unwrap();
    assert!(resumed.state().is_burning() && resumed.state().to_bytes() == halfway.state().to_bytes());
    resumed.advance(5.7).unwrap();
    assert!(resumed.state().to_bytes() == after(8.0).state().to_bytes());
}

#[test]
fn a_replica_fed_by_changes_equals_its_server() {
    let (mut server, mut replica, mut seen) = (busy(0), grass(reference(), 0), Revision::default());
    for round in 0..60 {
        server.advance(if round == 40 { 45.0 } else { 0.7 }).unwrap();
        if round == 20 {
            server.erase(&Brush::circle([10.0, -6.0], 9.0), Effect::Paint(Color::default())).unwrap();
        }
        replica.apply_changes(&server.state().changes_since(seen), SIZE_LIMIT).unwrap();
        seen = server.state().revision();
        let mut points = (-20..20).flat_map(|x| (-20..20).map(move |z| [x.into(), z.into()]));
        assert!(points.all(|point| replica.state().at(point) == server.state().at(point)), "round {round}");
    }
    assert!(replica.state().to_bytes() == server.state().to_bytes());
    assert!(server.state().changes_since(seen).len() < 120 && server.state().changed_tiles(seen).next().is_none());
}

#[test]
fn a_damaged_or_newer_file_is_refused_and_nothing_is_touched() {
    let (folder, mut grass) = (tempfile::tempdir().unwrap(), after(1.0));
    let (path, before) = (folder.path().join("grass.save"), grass.state().to_bytes());
    let changed = |at: usize| [&VERSION_1[..at], &[VERSION_1[at] ^ 64], &VERSION_1[at + 1..]].concat();
    let cases = [
        (changed(8), ErrorKind::Unsupported, "upgrade"),
        (changed(300), ErrorKind::Damaged, "checksum"),
        (VERSION_1[..VERSION_1.len() - 1].into(), ErrorKind::Damaged, "checksum"),
        (grass.state().changes_since(Revision::default()), ErrorKind::Damaged, "not a Sward save"),
        (Vec::new(), ErrorKind::Damaged, "not a Sward save"),
    ];
    for (bytes, kind, cause) in cases {
        std::fs::write(&path, &bytes).unwrap();
        let error = load_state(&mut grass, &path).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause) && error.file() == Some(&path), "{error}");
        assert!(std::fs::read(&path).unwrap() == bytes && grass.state().to_bytes() == before);
    }
}

/// A container with a true checksum around any body and any claim of its size.
fn wrap(magic: &[u8; 8], claimed: u64, body: &[u8]) -> Vec<u8> {
    let header = [&magic[..], &1u32.to_le_bytes(), &claimed.to_le_bytes()].concat();
    let packed = miniz_oxide::deflate::compress_to_vec(body, 1);
    [&header[..], &crc32fast::hash(&[&header[..], &packed].concat()).to_le_bytes(), &packed].concat()
}

#[test]
fn claims_of_a_huge_size_are_refused_in_little_memory() {
    let counts = |tiles: u64, sparks: u64| [&[0; 64][..], &tiles.to_le_bytes(), &sparks.to_le_bytes()].concat();
    let bomb = vec![0; 32 << 20];
    let cases = [
        (u64::MAX, counts(0, 0)),
        (400 << 20, counts(0, 0)),
        (80, counts(u64::MAX, 0)),
        (80, counts(1 << 20, 0)),
        (80, counts(0, 1 << 60)),
        (80, bomb),
    ];
    let mut grass = grass(reference(), 0);
    for (claimed, body) in cases {
        let (save, packet) = (wrap(b"SWARDSAV", claimed, &body), wrap(b"SWARDDIF", claimed, &body));
        let used = allocation_counter::measure(|| {
            assert!(grass.restore(&save, SIZE_LIMIT).is_err() && grass.apply_changes(&packet, SIZE_LIMIT).is_err())
        });
        assert!(used.bytes_max < 1 << 20, "{claimed}: {used:?}");
    }
    assert!(
        grass.restore(VERSION_1, 1000).is_err() && grass.restore(&wrap(b"SWARDSAV", 80, &counts(0, 0)), 1000).is_ok()
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    /// The changes go in under the checksum, where only the decoder itself can catch them.
    #[test]
    fn a_mutated_body_is_refused_untouched_or_runs_and_saves_again(
        changes in prop::collection::vec((prop_oneof![0..90isize, -700..0isize, 0..40_000isize], prop::sample::select(vec![0u8, 1, 0x7f, 0x80, 0xff]), 1..9usize), 1..5),
        packet: bool,
    ) {
        let mut body = miniz_oxide::inflate::decompress_to_vec(&VERSION_1[24..]).unwrap();
        for (at, value, run) in changes {
            let at = at.rem_euclid(body.len() as isize) as usize;
            body.iter_mut().skip(at).take(run).for_each(|byte| *byte = value);
        }
        let mut grass = grass(sward::World::default(), 0);
        let (before, bytes) = (grass.state().to_bytes(), wrap(if packet { b"SWARDDIF" } else { b"SWARDSAV" }, body.len() as u64, &body));
        if if packet { grass.apply_changes(&bytes, SIZE_LIMIT) } else { grass.restore(&bytes, SIZE_LIMIT) }.is_err() {
            prop_assert!(grass.state().to_bytes() == before);
        } else {
            grass.advance(0.2).unwrap();
            let again = grass.state().to_bytes();
            grass.restore(&again, SIZE_LIMIT).unwrap();
            prop_assert!(grass.state().to_bytes() == again);
        }
    }
}

#[test]
fn a_replica_that_asks_long_after_a_restore_loses_what_the_save_lacks() {
    let (mut server, mut replica, brush) =
        (grass(reference(), 0), grass(reference(), 0), Brush::circle([4.0, 4.0], 2.0));
    server.apply(&brush, Effect::Trample, 1.0).unwrap();
    let save = server.state().to_bytes();
    server.apply(&brush, Effect::Snow, 1.0).unwrap();
    replica.apply_changes(&server.state().changes_since(Revision::default()), SIZE_LIMIT).unwrap();
    let seen = server.state().revision();
    server.restore(&save, SIZE_LIMIT).and_then(|()| server.advance(60.0)).unwrap();
    replica.apply_changes(&server.state().changes_since(seen), SIZE_LIMIT).unwrap();
    assert_eq!(replica.state().at([4.0, 4.0]).snow, 0.0);
}

#[test]
fn a_save_from_the_end_of_time_runs_and_saves_again() {
    let body = [&(1u64 << 44).to_le_bytes()[..], &[0; 72]].concat();
    let mut grass = grass(reference(), 0);
    grass.restore(&wrap(b"SWARDSAV", 80, &body), SIZE_LIMIT).unwrap();
    grass.ignite([0.0, 0.0], 3.0, 1.0).and_then(|()| grass.advance(2.0)).unwrap();
    grass.restore(&grass.state().to_bytes(), SIZE_LIMIT).unwrap();
    assert_eq!(grass.state().tick(), 1 << 44);
}
