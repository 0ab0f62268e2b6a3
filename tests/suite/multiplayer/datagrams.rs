//! Updates and receipts that are stored, damaged or made up.

use proptest::prelude::*;
use sward::ErrorKind;

use super::network::Client;
use super::*;
use crate::pinned::{addressed, sealed};

#[test]
fn a_damaged_or_newer_datagram_is_refused() {
    let (mut replica, update) = addressed();
    for length in 0..update.len() {
        assert_eq!(replica.receive(&update[..length]).unwrap_err().kind(), ErrorKind::Damaged);
    }
    let newer = sealed(&[&update[..2], &[65], &update[3..]].concat());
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
