//! A run of updates to a replica, and of receipts to a feed, under correct checksums.
//!
//! The input is datagrams without their first 11 bytes and their last 4, with `SEPARATOR` between them.

#![no_main]

use sward::state::{Brush, Effect, Feed};
use sward::{Area, Frame, Grass, Growth, Layer, Options, World};

const SEPARATOR: &[u8] = b"NEXT";
/// The tag, the version, the session and the stream.
const HEADER: usize = 11;
const MOST_DATAGRAMS: usize = 8;

/// It has a layer that reads ages and marks of its own.
fn farm() -> World {
    let mut crop = Layer::new("crop");
    (crop.growth, crop.regrow) = (Some(Growth::sown(10.0)), Some(5.0));
    World::new([Layer::new("lawn"), crop])
}

fn grass() -> Grass {
    Grass::with_options(farm(), Options::with_workers(0)).unwrap()
}

/// A datagram with this tag, version and body, on the link that a receipt names.
fn addressed(tag: &[u8], receipt: &[u8], body: &[u8]) -> Vec<u8> {
    let bytes = [tag, &receipt[tag.len()..HEADER], body].concat();
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

fn bodies(mut input: &[u8]) -> Vec<&[u8]> {
    let mut bodies = Vec::new();
    while bodies.len() + 1 < MOST_DATAGRAMS
        && let Some(end) = input.windows(SEPARATOR.len()).position(|window| window == SEPARATOR)
    {
        bodies.push(&input[..end]);
        input = &input[end + SEPARATOR.len()..];
    }
    bodies.push(input);
    bodies
}

fn as_updates(bodies: &[&[u8]]) {
    let mut replica = grass();
    replica.join();
    for body in bodies {
        let before = replica.state().digest(Area::EVERYWHERE);
        if replica.receive(&addressed(b"SU\x02", &replica.receipt().unwrap(), body)).is_err() {
            assert_eq!(replica.state().digest(Area::EVERYWHERE), before);
            return;
        }
        replica.predict(&Brush::circle([4.0, 4.0], 0.5), Effect::Snow, 1.0).unwrap();
        replica.predict(&Brush::circle([4.0, 4.0], 0.5), Effect::Harvest, 1.0).unwrap();
        replica.update(&Frame::new(0.1, &[]));
    }
    replica.restore(&replica.state().to_bytes(), usize::MAX).unwrap();
}

fn as_receipts(bodies: &[&[u8]]) {
    let [mut server, mut replica] = [grass(), grass()];
    let mut feed = Feed::default();
    feed.set_interest(Area::around([0.0, 0.0], 16.0)).unwrap();
    replica.join();
    feed.receive(&replica.receipt().unwrap()).unwrap();
    for (step, body) in (0..).zip(bodies) {
        server.apply(&Brush::circle([f64::from(step), 4.0], 0.5), Effect::Snow, 1.0).unwrap();
        server.sow(&Brush::circle([f64::from(step), 4.0], 0.5)).unwrap();
        for datagram in feed.update(server.state(), 0.1) {
            replica.receive(datagram).unwrap();
        }
        if feed.receive(&addressed(b"SR\x01", &replica.receipt().unwrap(), body)).is_err() {
            return;
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    as_updates(&bodies(input));
    as_receipts(&bodies(input));
});
