//! State in a game: traffic to each client, saving, and catching up after a hitch.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use sward::glam::{DVec2, DVec3};
use sward::state::{Brush, Effect, Feed, FeedOptions, TICK_RATE};
use sward::{Area, Frame, Grass, Growth, Interactor, Options, World};

use crate::race::{medians, percentile, timed};

const DT: f64 = 1.0 / TICK_RATE as f64;
/// In metres: how far around it a client is sent the state.
const INTEREST: f64 = 64.0;
/// The square metres of map that each player has: 64 players on 512 m a side.
const ROOM: f64 = 64.0 * 64.0;
const PLAYERS_PER_FIRE: usize = 64;
/// What IPv4 and UDP add to a datagram.
const HEADER_BYTES: u64 = 28;
/// The ticks that a datagram takes in each direction.
const LATENCY: u64 = 2;

fn grass(world: World) -> Grass {
    Grass::with_options(world, Options::with_workers(0)).unwrap()
}

struct Random(u64);

impl Random {
    /// From 0 to 1.
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 40) as f64 / f64::from(1 << 24)
    }

    fn place(&mut self, side: f64) -> DVec2 {
        (DVec2::new(self.next(), self.next()) - 0.5) * side
    }
}

/// One direction of a connection: the datagrams on their way, with the ticks at which they arrive.
#[derive(Default)]
struct Link(VecDeque<(u64, Vec<u8>)>);

impl Link {
    fn send(&mut self, tick: u64, datagram: &[u8], is_lost: bool) {
        if !is_lost {
            self.0.push_back((tick + LATENCY, datagram.into()));
        }
    }

    fn receive(&mut self, tick: u64) -> Option<Vec<u8>> {
        self.0.pop_front_if(|(arrival, _)| *arrival <= tick).map(|(_, datagram)| datagram)
    }
}

struct Player {
    position: DVec2,
    /// In radians.
    heading: f64,
}

impl Player {
    /// Runs on a winding way, and turns back at the edge of the map, so that players stay evenly spread.
    fn run(&mut self, side: f64, random: &mut Random) {
        const SPEED: f64 = 5.0;
        const MOST_TURN: f64 = 0.1;
        self.heading += (random.next() * 2.0 - 1.0) * MOST_TURN;
        let ahead = self.position + DVec2::from_angle(self.heading) * SPEED * DT;
        if ahead.abs().max_element() <= side / 2.0 {
            self.position = ahead;
        } else {
            self.heading += TAU / 2.0;
        }
    }

    fn area(&self) -> Area {
        Area::around(self.position, INTEREST)
    }
}

struct Client {
    replica: Grass,
    feed: Feed,
    down: Link,
    up: Link,
}

impl Client {
    fn new(world: World) -> Self {
        let mut replica = grass(world);
        replica.join();
        // With no budget to speak of, the figures are what the state needs and not what it was allowed.
        let mut options = FeedOptions::default();
        options.bytes_per_second = 1 << 20;
        Self { replica, feed: Feed::new(options).unwrap(), down: Link::default(), up: Link::default() }
    }

    /// Returns the seconds that the server spent on it.
    fn exchange(&mut self, server: &Grass, area: Area, tick: u64, mut is_lost: impl FnMut() -> bool) -> f64 {
        self.up.send(tick, &self.replica.receipt().unwrap(), is_lost());
        let seconds = timed(|| {
            self.feed.set_interest(area).unwrap();
            while let Some(receipt) = self.up.receive(tick) {
                self.feed.receive(&receipt).unwrap();
            }
            for datagram in self.feed.update(server.state(), DT) {
                self.down.send(tick, datagram, is_lost());
            }
        });
        while let Some(datagram) = self.down.receive(tick) {
            self.replica.receive(&datagram).unwrap();
        }
        seconds
    }

    fn bytes(&self) -> u64 {
        let stats = self.feed.stats();
        stats.bytes + stats.datagrams * HEADER_BYTES
    }
}

#[derive(Clone, Copy)]
struct Game {
    players: usize,
    /// How many of them are given a feed and a replica. One client's traffic does not depend on the others'.
    clients: usize,
    fires: usize,
    /// Of the map, in metres.
    side: f64,
    /// The share of datagrams that is lost.
    loss: f64,
    /// If not, they stand still.
    is_lively: bool,
    /// If so, the world is a crop that grows. They lay it down in place of trampling it, and harvest in place of cutting.
    is_farming: bool,
}

/// Bytes a second to a client, with headers.
struct Traffic {
    mean: f64,
    busiest: f64,
    /// The server's seconds for one client's feed, in a second of play.
    cost: f64,
}

impl Game {
    fn of(players: usize) -> Self {
        Self {
            players,
            clients: players,
            fires: players / PLAYERS_PER_FIRE,
            side: (players as f64 * ROOM).sqrt(),
            loss: 0.0,
            is_lively: true,
            is_farming: false,
        }
    }

    fn world(&self) -> World {
        let mut world = World::default();
        world.layers[0].growth = self.is_farming.then(Growth::default);
        world
    }

    /// Each player runs, leaves a track, and swings a blade twice a second. The fires spread all the while.
    fn play(self) -> Traffic {
        const TICKS_PER_SWING: u64 = 15;
        const BLADE_REACH: f64 = 1.5;
        const WARM_UP_SECONDS: u64 = 20;
        const SECONDS: u64 = 40;

        let mut random = Random(1);
        let mut server = grass(self.world());
        let swing = if self.is_farming { Effect::Harvest } else { Effect::Cut };
        let mut new_player = |_| Player { position: random.place(self.side), heading: random.next() * TAU };
        let mut players: Vec<_> = (0..self.players).map(&mut new_player).collect();
        let mut clients: Vec<_> = (0..self.clients).map(|_| Client::new(self.world())).collect();
        for _ in 0..self.fires {
            server.ignite(random.place(self.side - 2.0 * INTEREST), 1000.0, 1.0).unwrap();
        }
        let [first, end] = [WARM_UP_SECONDS, WARM_UP_SECONDS + SECONDS].map(|time| time * u64::from(TICK_RATE));
        let mut before = Vec::new();
        let mut cost = 0.0;
        for tick in 0..end {
            if tick == first {
                before = clients.iter().map(Client::bytes).collect();
                cost = 0.0;
            }
            let mut walkers = Vec::new();
            for (index, player) in (0..).zip(&mut players) {
                let mut walker = Interactor::sphere(at_knee_height(player.position), 0.5);
                *(if self.is_farming { &mut walker.lay } else { &mut walker.weight }) = 1.0;
                if self.is_lively {
                    player.run(self.side, &mut random);
                    walker.move_to(at_knee_height(player.position));
                    if (tick + index) % TICKS_PER_SWING == 0 {
                        server.apply(&Brush::circle(player.position, BLADE_REACH), swing, 1.0).unwrap();
                    }
                }
                walkers.push(walker);
            }
            server.load(&Frame::new(DT, &[]).interactors(&walkers)).unwrap();
            for (client, player) in clients.iter_mut().zip(&players) {
                cost += client.exchange(&server, player.area(), tick, || random.next() < self.loss);
            }
        }
        let rates =
            clients.iter().zip(before).map(|(client, before)| (client.bytes() - before) as f64 / SECONDS as f64);
        let traffic = Traffic {
            mean: rates.clone().sum::<f64>() / self.clients as f64,
            busiest: rates.fold(0.0, f64::max),
            cost: cost / SECONDS as f64 / self.clients as f64,
        };

        // Traffic counts only if it has carried everything. A heartbeat and a few round trips bring the last of it.
        for (client, player) in clients.iter_mut().zip(&players) {
            for tick in end..end + 2 * u64::from(TICK_RATE) {
                client.exchange(&server, player.area(), tick, || false);
            }
            assert_eq!(client.replica.state().digest(player.area()), server.state().digest(player.area()));
        }
        traffic
    }

    fn report(self, name: &str) -> Traffic {
        let traffic = self.play();
        println!(
            "  {name}, on {:.0} m: {:.2} kB/s to a client, {:.2} to the busiest; a feed takes {:.2} ms/s",
            self.side,
            traffic.mean / 1e3,
            traffic.busiest / 1e3,
            traffic.cost * 1e3
        );
        traffic
    }
}

fn at_knee_height(place: DVec2) -> DVec3 {
    DVec3::new(place.x, 0.3, place.y)
}

pub fn traffic() {
    let few = Game::of(64).report("64 players");
    let many = Game::of(640).report("640 players");
    println!("  640 against 64, equally dense: {:.2}×", many.mean / few.mean);
    Game { loss: 0.2, ..Game::of(64) }.report("64 with 20% loss");
    Game { is_farming: true, ..Game::of(64) }.report("64 who lay and harvest a crop");
    Game { players: 640, ..Game::of(64) }.report("640, ten times as dense");
    Game { is_lively: false, fires: 0, side: INTEREST, ..Game::of(64) }.report("64 who stand still");
}

pub fn saves() {
    const TILES: usize = 100_000;
    const PLAYERS: usize = 640;
    let side = (TILES as f64).sqrt().ceil();
    let middle_of = |tile: usize| DVec2::new(tile as f64 % side, (tile as f64 / side).floor()) * 8.0 + 4.0;
    let mut world = World::default();
    world.recovery.melt = 0.0;
    let mut server = grass(world);
    for tile in 0..TILES {
        server.apply(&Brush::circle(middle_of(tile), 3.0), Effect::Snow, 0.1).unwrap();
    }

    // The first change to a tile after a save has to copy it, which the game's thread pays for too.
    let mut random = Random(1);
    let mut depth = 0.1;
    let mut play = |server: &mut Grass| {
        depth += 0.001;
        for _ in 0..PLAYERS {
            let tile = (random.next() * TILES as f64) as usize;
            server.apply(&Brush::circle(middle_of(tile), 1.0), Effect::Snow, depth).unwrap();
        }
        server.update(&Frame::new(DT, &[]));
    };
    let rounds: Vec<_> = (0..5)
        .map(|_| {
            let whole = timed(|| server.state().to_bytes());
            // That has emptied the CPU's caches.
            play(&mut server);
            let mut save = None;
            let taking = timed(|| save = Some(server.save()));
            [whole, taking, timed(|| play(&mut server))]
        })
        .collect();
    let [whole, taking, next] =
        [0, 1, 2].map(|part| percentile(&mut rounds.iter().map(|round| round[part]).collect::<Vec<_>>(), 50));
    println!("  {} tiles: to_bytes takes {:.0} ms", server.state().tile_count(), whole * 1e3);
    println!("  save takes {:.3} ms: {:.3}%", taking * 1e3, taking / whole * 100.0);
    println!("  with all of the next frame, in which {PLAYERS} tiles change: {:.2}%", (taking + next) / whole * 100.0);
}

pub fn hitch() {
    const FRONT: f64 = 1600.0;
    let mut world = World::default();
    world.wind.strength = 0.0;
    let mut server = grass(world);
    server.ignite([0.0, 0.0], 1000.0, 1.0).and_then(|()| server.advance(FRONT / TAU)).unwrap();
    let save = server.state().to_bytes();
    let server = std::cell::RefCell::new(server);

    // The longest update from a frame of this length until the fire has caught up.
    let longest = |dt: f64, budget: Option<usize>| {
        let mut server = server.borrow_mut();
        server.set_fire_budget(budget.unwrap_or(Grass::DEFAULT_FIRE_BUDGET)).unwrap();
        // The ground ahead of the fire is surveyed first, so that only the fire is timed.
        server.restore(&save, usize::MAX).and_then(|()| server.advance(2.0)).unwrap();
        server.restore(&save, usize::MAX).unwrap();
        server.update(&Frame::new(0.0, &[]));
        let mut longest = timed(|| _ = server.update(&Frame::new(dt, &[])));
        while server.state().is_behind() {
            longest = longest.max(timed(|| _ = server.update(&Frame::new(DT, &[]))));
        }
        longest
    };
    let [usual, budgeted, unbudgeted] =
        medians(9, [&mut || longest(DT, None), &mut || longest(1.0, None), &mut || longest(1.0, Some(usize::MAX))]);
    println!(
        "  an update with a front of {FRONT} m: {:.1} ms; the longest after a frame of 1 s: {:.1} ms, or {:.1} with no budget",
        usual * 1e3,
        budgeted * 1e3,
        unbudgeted * 1e3
    );
}
