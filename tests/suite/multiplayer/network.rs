//! A bad link, and a client at the end of one.

use sward::state::{Feed, FeedOptions};
use sward::{Area, Grass};

use super::frame;
use crate::common::*;

/// Carries datagrams one way. It drops some, repeats some, and delays each by a time of its own.
pub struct Link {
    random: u64,
    pub loss: f64,
    pub most_delay: f64,
    /// With the seconds until each arrives.
    travelling: Vec<(f64, Vec<u8>)>,
}

impl Link {
    pub fn perfect() -> Self {
        Self { random: 1, loss: 0.0, most_delay: 0.0, travelling: Vec::new() }
    }

    pub fn bad(seed: u64) -> Self {
        Self { random: seed, loss: 0.2, most_delay: 0.3, travelling: Vec::new() }
    }

    /// From 0 to 1.
    fn roll(&mut self) -> f64 {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 40) as f64 / f64::from(1 << 24)
    }

    pub fn send(&mut self, datagram: &[u8]) {
        let copies = if self.roll() < self.loss { 0 } else { 1 + usize::from(self.roll() < self.loss / 2.0) };
        for _ in 0..copies {
            let delay = self.roll() * self.most_delay;
            self.travelling.push((delay, datagram.into()));
        }
    }

    /// What arrives in the next `dt` seconds.
    pub fn arrivals(&mut self, dt: f64) -> Vec<Vec<u8>> {
        self.travelling.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.travelling.iter_mut().for_each(|(delay, _)| *delay -= dt);
        self.travelling.extract_if(.., |(delay, _)| *delay <= 0.0).map(|(_, datagram)| datagram).collect()
    }
}

/// A replica, with its server's feed and the links between them.
pub struct Client {
    pub grass: Grass,
    pub feed: Feed,
    pub options: FeedOptions,
    pub down: Link,
    pub up: Link,
}

impl Client {
    pub fn new(area: Area) -> Self {
        let mut grass = grass(reference(), 0);
        grass.join();
        let mut feed = Feed::default();
        feed.set_interest(area).unwrap();
        Self { grass, feed, options: FeedOptions::default(), down: Link::perfect(), up: Link::perfect() }
    }

    pub fn over_bad_links(self, seed: u64) -> Self {
        Self { down: Link::bad(seed), up: Link::bad(!seed), ..self }
    }

    pub fn with_budget(mut self, bytes_per_second: usize, datagram_bytes: usize) -> Self {
        self.options.bytes_per_second = bytes_per_second;
        self.options.datagram_bytes = datagram_bytes;
        self.feed.set_options(self.options).unwrap();
        self
    }

    /// Lets `dt` seconds pass on the network alone.
    pub fn exchange(&mut self, server: &Grass, dt: f64) {
        self.up.send(&self.grass.receipt().unwrap());
        for receipt in self.up.arrivals(dt) {
            self.feed.receive(&receipt).unwrap();
        }
        for datagram in self.feed.update(server.state(), dt) {
            assert!(datagram.len() <= self.options.datagram_bytes);
            self.down.send(datagram);
        }
        for datagram in self.down.arrivals(dt) {
            self.grass.receive(&datagram).unwrap();
        }
    }

    /// Runs a frame after the server has run its own.
    pub fn frame(&mut self, server: &Grass, dt: f64) {
        frame(&mut self.grass, dt);
        self.exchange(server, dt);
    }

    /// Exchanges with a server that stands still, until all has arrived. Returns the seconds that it took.
    pub fn sync(&mut self, server: &Grass) -> f64 {
        const STEP: f64 = 0.1;
        let mut calm_rounds = 0;
        for round in 1..10_000 {
            self.exchange(server, STEP);
            let is_done = self.feed.is_delivered() && self.grass.state().tick() == server.state().tick();
            calm_rounds = if is_done { calm_rounds + 1 } else { 0 };
            // Long enough for any datagram that was still on its way.
            if f64::from(calm_rounds) * STEP > 2.0 * self.down.most_delay {
                return f64::from(round) * STEP;
            }
        }
        panic!("it never arrives: {:?}", self.feed);
    }
}
