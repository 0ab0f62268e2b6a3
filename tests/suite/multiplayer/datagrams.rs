//! Updates and receipts that are stored, damaged or made up.

use proptest::prelude::*;
use sward::ErrorKind;

use super::network::Client;
use super::*;

/// Snow, paint, a cut and a fire, with an anchor.
const UPDATE: &[u8] = include_bytes!("../../fixtures/version-1.update");
const SESSION: std::ops::Range<usize> = 3..7;

/// A datagram with a true checksum in place of its own.
fn sealed(datagram: &[u8]) -> Vec<u8> {
    let bytes = &datagram[..datagram.len() - 4];
    [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat()
}

/// A new replica, and the fixture as if it had been made for that one.
fn addressed() -> (Grass, Vec<u8>) {
    let mut replica = grass(World::default(), 0);
    replica.join();
    let mut update = UPDATE.to_vec();
    update[SESSION].copy_from_slice(&replica.receipt().unwrap()[SESSION]);
    (replica, sealed(&update))
}

#[test]
fn the_fixture_is_taken_in_whole() {
    let (mut replica, update) = addressed();
    replica.receive(UPDATE).unwrap();
    assert_eq!(replica.state().tile_count(), 0, "it was for another session");
    replica.receive(&update).unwrap();
    assert!(replica.state().at([12.0, 4.0]).paint_color.to_srgb() == [0x33, 0x66, 0xcc] && replica.time() == 3.0);
    assert_eq!(replica.state().digest(Area::EVERYWHERE), 0x00a8_b08f_f870_fd23);
}

#[test]
fn a_damaged_or_newer_datagram_is_refused() {
    let (mut replica, update) = addressed();
    for length in 0..update.len() {
        assert_eq!(replica.receive(&update[..length]).unwrap_err().kind(), ErrorKind::Damaged);
    }
    let newer = sealed(&[&update[..2], &[2], &update[3..]].concat());
    assert!(replica.receive(&newer).unwrap_err().to_string().contains("upgrade"));
    assert_eq!((replica.state().tile_count(), replica.state().tick()), (0, 0));
}

fn changes() -> impl Strategy<Value = Vec<(usize, u8)>> {
    prop::collection::vec((prop_oneof![7..160usize, 7..4000usize], prop_oneof![Just(0), Just(0xff), any::<u8>()]), 1..4)
}

fn mutated(mut datagram: Vec<u8>, changes: Vec<(usize, u8)>) -> Vec<u8> {
    let length = datagram.len();
    changes.into_iter().for_each(|(at, value)| datagram[at % length] = value);
    sealed(&datagram)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_mutated_update_is_refused_untouched_or_runs_and_saves(changes in changes()) {
        let (mut replica, update) = addressed();
        if replica.receive(&mutated(update, changes)).is_err() {
            prop_assert_eq!((replica.state().tile_count(), replica.state().tick()), (0, 0));
        }
        frame(&mut replica, 0.5);
        replica.restore(&saved(&replica), SIZE_LIMIT).unwrap();
    }

    #[test]
    fn a_mutated_receipt_cannot_make_a_feed_panic_or_break_its_budget(changes in changes()) {
        let (mut server, mut client) = (grass(World::default(), 0), Client::new(square(16.0)).with_budget(4000, 400));
        for step in 0..6 {
            dab(&mut server, [f64::from(step), 4.0], Effect::Wet);
            client.exchange(&server, 0.1);
            let _ = client.feed.receive(&mutated(client.grass.receipt().unwrap(), changes.clone()));
        }
        prop_assert!(client.feed.stats().bytes <= 2400);
    }
}
