//! Random play on a server whose ground stalls and whose frames hitch, against one that always keeps up, with replicas
//! at the end of bad links.

use proptest::prelude::*;
use sward::state::{Revision, Weather};
use sward::{ErrorKind, Fate, Field, Growth, Layer, PlacedPlant};

use super::network::{Client, Link};
use super::*;

/// Everything happens within this many metres of the origin.
const REACH: f64 = 20.0;
const EFFECTS: [Effect; 6] = [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample, PAINT, Effect::Lay];
const FARMING: [Effect; 5] = [Effect::Sow, Effect::Sow, Effect::Age, Effect::Hasten, Effect::Harvest];
const CHOICES: [&[&str]; 5] = [&[], &[], &[], &["crop"], &["!crop"]];

#[derive(Clone, Debug)]
enum Step {
    Apply {
        from: DVec2,
        to: DVec2,
        radius: f64,
        effect: Effect,
        amount: f32,
        layers: &'static [&'static str],
    },
    Erase {
        at: DVec2,
        radius: f64,
        effect: Effect,
        layers: &'static [&'static str],
    },
    Season(Option<f32>),
    /// The crop's times to ripen and to regrow.
    CropRules(f64, Option<f64>),
    Ignite {
        at: DVec2,
        rate: f32,
    },
    Pave(DVec2),
    Spacer(Option<DVec2>),
    Walk(DVec2),
    Weather(f32),
    Wind(DVec2),
    Rules {
        regrow: f64,
        fire_roughness: f32,
        memory_mb: f64,
    },
    Stall(bool),
    Save,
    Restore,
    /// A client cuts, and the server grants it or not.
    Predict {
        client: usize,
        at: DVec2,
        is_granted: bool,
    },
    Roam {
        client: usize,
        to: DVec2,
    },
    Rejoin(usize),
    /// Every plant within so many metres of a place gets a fate.
    Doom {
        at: DVec2,
        radius: f64,
        fate: Fate,
    },
    AddPlant(DVec2),
}

fn steps() -> impl Strategy<Value = Step> {
    let place = || (-REACH..REACH, -REACH..REACH).prop_map(DVec2::from);
    let effect = || prop_oneof![3 => prop::sample::select(&EFFECTS[..]), 2 => prop::sample::select(&FARMING[..])];
    let layers = || prop::sample::select(&CHOICES[..]);
    let seconds = || prop::sample::select(&[0.0, 2.0, 600.0][..]);
    let amount = prop_oneof![Just(1f32), 0f32..1.0];
    let rules = (prop::sample::select(&[0.0, 4.0, 600.0, 1e5][..]), 0f32..1.0, prop::sample::select(&[0.0, 0.1][..]));
    prop_oneof![
        14 => (place(), place(), 0.3..5.0, effect(), amount, layers()).prop_map(|(from, to, radius, effect, amount, layers)| Step::Apply { from, to, radius, effect, amount, layers }),
        3 => (place(), 1.0..15.0, effect(), layers()).prop_map(|(at, radius, effect, layers)| Step::Erase { at, radius, effect, layers }),
        2 => prop::option::of(0f32..1.0).prop_map(Step::Season),
        2 => (seconds(), prop::option::of(seconds())).prop_map(|(ripen, regrow)| Step::CropRules(ripen, regrow)),
        3 => (place(), 0.5f32..5.0).prop_map(|(at, rate)| Step::Ignite { at, rate }),
        2 => place().prop_map(Step::Pave),
        2 => prop::option::of(place()).prop_map(Step::Spacer),
        3 => place().prop_map(Step::Walk),
        1 => (0f32..0.4).prop_map(Step::Weather),
        1 => place().prop_map(Step::Wind),
        1 => rules.prop_map(|(regrow, fire_roughness, memory_mb)| Step::Rules { regrow, fire_roughness, memory_mb }),
        4 => prop::bool::weighted(0.6).prop_map(Step::Stall),
        2 => Just(Step::Save),
        1 => Just(Step::Restore),
        3 => (0..2usize, place(), any::<bool>()).prop_map(|(client, at, is_granted)| Step::Predict { client, at, is_granted }),
        3 => (0..2usize, place()).prop_map(|(client, to)| Step::Roam { client, to }),
        1 => (0..2usize).prop_map(Step::Rejoin),
        5 => (place(), 1.0..9.0, prop::sample::select(Fate::ALL)).prop_map(|(at, radius, fate)| Step::Doom { at, radius, fate }),
        3 => place().prop_map(Step::AddPlant),
    ]
}

/// The frames after a step: how many, and how long. A few are hitches.
fn frames() -> impl Strategy<Value = (usize, f64)> {
    prop_oneof![8 => (0..6usize, 0.0..0.08), 1 => (Just(1), 0.5..1.0)]
}

/// A replica of the whole world, on packets of changes.
struct Follower {
    grass: Grass,
    link: Link,
    /// What the server has sent it, or has been asked to send from.
    seen: Revision,
}

impl Follower {
    fn exchange(&mut self, server: &Grass, dt: f64) {
        self.link.send(&server.state().changes_since(self.seen));
        self.seen = server.state().revision();
        for packet in self.link.arrivals(dt) {
            if let Err(error) = self.grass.apply_changes(&packet, SIZE_LIMIT) {
                assert_eq!(error.kind(), ErrorKind::Gap);
                self.seen = self.grass.state().followed_revision();
            }
        }
    }
}

struct Game {
    gate: Gate,
    server: Grass,
    /// It does all that the server does, and never falls behind.
    model: Grass,
    walker: Interactor,
    spacers: Vec<Field>,
    save: Vec<u8>,
    clients: [(Client, Area); 2],
    follower: Follower,
}

impl Game {
    fn new(seed: u64, workers: usize) -> Self {
        let gate = Gate::default();
        let mut world = gate.world(Area::new([0.0, -REACH], [9.0, 2.0 * REACH]));
        let mut posts = Layer::new("posts");
        (posts.density, posts.individual, posts.max_distance) = (0.2, true, 5.0);
        let mut crop = Layer::new("crop");
        (crop.growth, crop.max_distance) = (Some(Growth::sown(2.0)), 5.0);
        world.layers.extend([posts, crop]);
        let mut server = grass(world.clone(), workers);
        server.set_fire_budget(500).unwrap();
        let model = grass(world, 0);
        let area = Area::around([0.0, 0.0], 12.0);
        let clients =
            [Client::new(area).over_bad_links(seed), Client::new(area).over_bad_links(seed ^ 1).with_budget(3000, 400)];
        Self {
            gate,
            server,
            walker: walker(DVec2::ZERO),
            spacers: Vec::new(),
            save: saved(&model),
            model,
            clients: clients.map(|client| (client, area)),
            follower: Follower { grass: grass(reference(), 0), link: Link::bad(seed ^ 2), seen: Revision::default() },
        }
    }

    /// Acts on the server and on the model. A server that is behind cannot tell yet that it has no room.
    fn act(&mut self, action: impl Fn(&mut Grass) -> sward::Result<()>) {
        let is_behind = self.server.state().is_behind();
        let expected = action(&mut self.model).or_else(|error| match error.kind() {
            ErrorKind::Full if is_behind => Ok(()),
            _ => Err(error),
        });
        assert_eq!(action(&mut self.server), expected);
    }

    /// Under a ceiling, whether there is room for a plant depends on the marks that a server has got to. So it first
    /// catches up.
    fn change_plant(&mut self, change: impl Fn(&mut Grass) -> sward::Result<()>) {
        if self.server.world().state_memory_mb > 0.0 {
            self.catch_up();
        }
        assert_eq!(change(&mut self.server), change(&mut self.model));
    }

    fn step(&mut self, step: Step) {
        match step {
            Step::Apply { from, to, radius, effect, amount, layers } => {
                let brush = Brush::stroke(from, to, radius).on_layers(layers.iter().copied());
                self.act(|grass| grass.apply_without_blocking(&brush, effect, amount).map(drop));
            }
            Step::Erase { at, radius, effect, layers } => {
                self.act(|grass| grass.erase(&Brush::circle(at, radius).on_layers(layers.iter().copied()), effect));
            }
            Step::Season(season) => self.act(|grass| grass.set_season(season)),
            Step::CropRules(ripen, regrow) => self.act(|grass| {
                grass.edit(Area::NOWHERE, |world| {
                    let crop = world.layers.last_mut().unwrap();
                    (crop.growth, crop.regrow) = (Some(Growth::sown(ripen)), regrow);
                })
            }),
            Step::Ignite { at, rate } => self.act(|grass| grass.ignite(at, 9.0, rate)),
            Step::Pave(at) => [&mut self.server, &mut self.model]
                .into_iter()
                .for_each(|grass| pave(grass, Area::new(at, [2.0, 15.0]))),
            Step::Spacer(at) => {
                let spacer = |at: DVec2| Field::new(Default::default(), DVec3::new(at.x, 0.0, at.y), [9.0; 3].into());
                self.spacers = at.map(spacer).into_iter().collect();
            }
            Step::Walk(to) => {
                self.walker.position = DVec3::new(to.x, 0.3, to.y);
                self.walker.lay = f32::from(to.x > 0.0);
            }
            Step::Weather(rain) => self.act(|grass| grass.set_weather(Weather::new(rain, 0.0))),
            Step::Wind(toward) => {
                let mut wind = self.model.world().wind;
                wind.direction = toward.as_vec2();
                self.act(|grass| grass.set_wind(wind));
            }
            Step::Rules { regrow, fire_roughness, memory_mb } => self.act(|grass| {
                grass.edit(Area::NOWHERE, |world| {
                    world.recovery.regrow = regrow;
                    world.fire_roughness = fire_roughness;
                    world.state_memory_mb = memory_mb;
                })
            }),
            Step::Stall(is_closed) => self.gate.set_closed(is_closed),
            Step::Save => {
                self.save = saved(&self.server);
                assert!(self.save == self.model.state().to_bytes(), "the saves differ");
            }
            Step::Restore => {
                let save = self.save.clone();
                self.act(|grass| grass.restore(&save, SIZE_LIMIT));
            }
            Step::Predict { client, at, is_granted } => {
                let brush = Brush::circle(at, 2.5);
                let (client, _) = &mut self.clients[client];
                let (prediction, _) = client.grass.predict(&brush, Effect::Cut, 1.0).unwrap();
                client.feed.confirm(prediction);
                if is_granted {
                    self.act(|grass| grass.apply(&brush, Effect::Cut, 1.0).map(drop));
                }
            }
            Step::Roam { client, to } => {
                let (client, area) = &mut self.clients[client];
                *area = Area::around(to * 1.5, 12.0);
                client.feed.set_interest(*area).unwrap();
            }
            Step::Rejoin(client) => self.clients[client].0.grass.join(),
            Step::Doom { at, radius, fate } => {
                for plant in self.model.individuals(Area::around(at, radius)).unwrap() {
                    self.change_plant(|grass| grass.set_fate(plant.id, fate));
                }
            }
            Step::AddPlant(at) => {
                self.change_plant(|grass| grass.add_individual("posts", &PlacedPlant::new("grass", at)).map(drop));
            }
        }
    }

    fn frame(&mut self, dt: f64) {
        let walkers = [self.walker.clone()];
        let input = Frame::new(dt, &[]).interactors(&walkers).fields(&self.spacers);
        self.server.update(&input);
        self.model.load(&input).unwrap();
        self.walker.previous = self.walker.position;
        for (client, _) in &mut self.clients {
            client.frame(&self.server, dt);
        }
        self.follower.exchange(&self.server, dt);
    }

    fn catch_up(&mut self) {
        self.gate.set_closed(false);
        while self.server.state().is_behind() {
            self.server.wait_for_workers();
            self.server.update(&Frame::new(0.0, &[]).fields(&self.spacers));
            self.clients.iter_mut().for_each(|(client, _)| client.exchange(&self.server, 0.03));
        }
    }

    fn finish(mut self) {
        self.catch_up();
        let server = self.server.state();
        assert!(server.to_bytes() == self.model.state().to_bytes(), "the server's timing shows");

        for (client, area) in &mut self.clients {
            // A restart takes a few round trips to be noticed at all.
            (0..30).for_each(|_| client.exchange(&self.server, 0.1));
            client.sync(&self.server);
            assert_eq!(client.grass.state().digest(*area), server.digest(*area));
            assert_eq!(client.grass.state().season(), server.season());
            // A confirmation that a restart swallowed leaves its prediction to run out.
            if client.grass.state().pending_predictions() == 0 && client.grass.time() <= self.server.time() {
                assert_eq!(difference(&client.grass, &self.server, *area), None);
            }
        }
        (0..40).for_each(|_| self.follower.exchange(&self.server, 0.1));
        assert_eq!(self.follower.grass.state().digest(Area::EVERYWHERE), server.digest(Area::EVERYWHERE));
    }
}

impl Drop for Game {
    fn drop(&mut self) {
        self.gate.set_closed(false);
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn every_replica_ends_as_its_server_which_ends_as_one_that_never_waited(
        play in prop::collection::vec((steps(), frames()), 10..50),
        seed: u64,
        workers in 0..3usize,
    ) {
        let mut game = Game::new(seed, workers);
        for (step, (count, dt)) in play {
            game.step(step);
            (0..count).for_each(|_| game.frame(dt));
        }
        game.finish();
    }
}
