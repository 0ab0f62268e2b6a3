//! Interest, budgets and prediction.

use sward::ErrorKind;
use sward::state::{Event, Feed, FeedOptions, Weather};

use super::network::Client;
use super::*;

const HOME: Area = Area { min: DVec2::splat(-24.0), max: DVec2::splat(24.0) };

/// Something of every kind near the origin, with a fire in progress.
fn busy_server() -> Grass {
    let mut server = grass(reference(), 0);
    for (index, effect) in (0..).zip([Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample, PAINT]) {
        server.apply(&Brush::circle([f64::from(index) * 7.0 - 14.0, -12.0], 9.0), effect, 0.7).unwrap();
    }
    server.set_weather(Weather::new(0.1, 0.0)).unwrap();
    server.ignite([0.0, 12.0], 40.0, 3.0).and_then(|()| server.advance(4.0)).unwrap();
    server
}

fn assert_in_step(client: &Client, server: &Grass, area: Area) {
    assert_eq!(difference(&client.grass, server, area), None);
    assert_eq!(client.grass.state().digest(area), server.state().digest(area));
}

#[test]
fn a_late_client_gets_its_area_and_no_more_and_forgets_what_it_leaves() {
    let mut server = busy_server();
    dab(&mut server, [500.0, 0.0], PAINT);
    let mut client = Client::new(HOME).over_bad_links(1);
    client.sync(&server);
    assert_in_step(&client, &server, HOME);
    assert_eq!(client.grass.state().at([500.0, 0.0]).paint, 0.0);
    assert_ne!(client.grass.state().digest(Area::EVERYWHERE), server.state().digest(Area::EVERYWHERE));

    let away = Area::around([500.0, 0.0], 24.0);
    client.feed.set_interest(away).unwrap();
    client.sync(&server);
    assert_in_step(&client, &server, away);
    assert!(client.grass.state().tile_count() <= 2);

    client.feed.set_interest(Area::NOWHERE).unwrap();
    client.sync(&server);
    assert_eq!(client.grass.state().tile_count(), 0);
}

#[test]
fn pacing_over_a_tiles_edge_and_changes_elsewhere_cost_only_the_heartbeat() {
    let (mut server, mut client) = (busy_server(), Client::new(HOME));
    server.advance(20.0).unwrap();
    client.feed.set_interest(Area::around([-0.5, 0.0], 16.0)).unwrap();
    client.sync(&server);
    client.feed.set_interest(Area::around([0.5, 0.0], 16.0)).unwrap();
    client.sync(&server);
    let before = client.feed.stats().bytes;
    for step in 0..100 {
        client.feed.set_interest(Area::around([f64::from(step % 2) - 0.5, 0.0], 16.0)).unwrap();
        dab(&mut server, [f64::from(step), 45.0], Effect::Cut);
        server.advance(0.1).unwrap();
        client.frame(&server, 0.1);
    }
    assert!(client.feed.stats().bytes - before < 10 * 25, "{:?}", client.feed);
    client.sync(&server);
    assert_in_step(&client, &server, Area::around([0.0, 0.0], 15.0));
}

#[test]
fn the_least_budget_and_datagram_are_kept_to_and_the_nearest_comes_first() {
    let server = busy_server();
    let around = Area::around([12.0, -12.0], 40.0);
    let mut client = Client::new(around).with_budget(500, 400);
    let tile_at = |x: f64| Area::new([x, -16.0], [8.0, 8.0]);
    let mut arrivals = Vec::new();
    for step in 1..2000 {
        client.exchange(&server, 0.1);
        assert!(client.feed.stats().bytes <= step * 50);
        for x in [8.0, -8.0, -24.0] {
            if !arrivals.contains(&x) && client.grass.state().digest(tile_at(x)) == server.state().digest(tile_at(x)) {
                arrivals.push(x);
            }
        }
        if client.feed.is_delivered() {
            break;
        }
    }
    assert_eq!(arrivals, [8.0, -8.0, -24.0]);
    assert_in_step(&client, &server, around);
}

#[test]
fn a_silent_client_gets_only_heartbeats_and_catches_up_later() {
    let (mut server, mut client) = (grass(reference(), 0), Client::new(HOME));
    client.sync(&server);
    (client.up.loss, client.down.loss) = (1.0, 1.0);
    let mut halfway = 0;
    for step in 0..600 {
        dab(&mut server, [f64::from(step % 40) - 20.0, 0.0], Effect::Trample);
        server.advance(0.1).unwrap();
        client.exchange(&server, 0.1);
        if step == 300 {
            halfway = client.feed.stats().datagrams;
        }
    }
    assert!(client.feed.stats().datagrams - halfway <= 30);
    (client.up.loss, client.down.loss) = (0.0, 0.0);
    assert!(client.sync(&server) < 3.0);
    assert_in_step(&client, &server, HOME);
}

#[test]
fn either_end_may_start_again_at_any_time() {
    let (mut server, mut client) = (busy_server(), Client::new(HOME).over_bad_links(3));
    let early = server.state().to_bytes();
    client.sync(&server);
    for restart in 0..4 {
        server
            .advance(1.0)
            .and_then(|()| server.erase(&Brush::circle([14.0, -12.0], f64::from(restart + 2)), PAINT))
            .unwrap();
        client.exchange(&server, 0.1);
        match restart {
            0 => client.grass.join(),
            1 => client.feed = Client::new(HOME).feed,
            2 => server.restore(&early, SIZE_LIMIT).unwrap(),
            _ => server = grass(reference(), 0),
        }
        (0..30).for_each(|_| client.exchange(&server, 0.1));
        client.sync(&server);
        assert_in_step(&client, &server, HOME);
    }
}

#[test]
fn a_replica_runs_on_its_servers_rules_weather_and_wind_with_a_steady_clock() {
    let mut server = grass(world("[state]\nregrow = 10\n[wind]\nstrength = 2\n[[layer]]"), 0);
    let mut client = Client::new(HOME).over_bad_links(5);
    dab(&mut server, [0.0, 0.0], Effect::Cut);
    client.sync(&server);
    for step in 0..150 {
        if step == 50 {
            server.set_weather(Weather::new(0.5, 0.0)).unwrap();
        }
        let before = client.grass.time();
        frame(&mut server, 1.0 / 30.0);
        client.frame(&server, 1.0 / 30.0);
        assert!(client.grass.time() > before);
        assert_eq!(client.grass.state().at([0.0, 0.0]).cut, server.state().at([0.0, 0.0]).cut);
    }
    assert!(client.grass.world().wind.strength == 2.0 && client.grass.state().weather() == server.state().weather());
    assert!(client.grass.state().mismatch().is_some());
}

fn count(grass: &Grass) -> [usize; 2] {
    let cuts = grass.events().iter().filter(|event| matches!(event, Event::Cut { .. })).count();
    [cuts, grass.events().len() - cuts]
}

#[test]
fn a_client_has_each_cut_and_burn_event_once_over_a_bad_link() {
    let (mut server, mut client) = (grass(reference(), 0), Client::new(HOME).over_bad_links(7));
    client.sync(&server);
    server.ignite([10.0, 10.0], 6.0, 3.0).unwrap();
    let (mut expected, mut found) = ([0; 2], [0; 2]);
    for step in 0..150 {
        if step % 10 == 0 && step < 50 {
            dab(&mut server, [f64::from(step) / 2.0 - 16.0, -8.0], Effect::Cut);
        }
        server.advance(1.0 / 30.0).unwrap();
        client.frame(&server, 1.0 / 30.0);
        for (total, grass) in [(&mut expected, &server), (&mut found, &client.grass)] {
            *total = [0, 1].map(|kind| total[kind] + count(grass)[kind]);
        }
    }
    assert!(expected[0] > 50 && expected[1] > 100);
    assert_eq!(found, expected);
}

#[test]
fn a_prediction_shows_at_once_never_flickers_and_ends_as_the_server_says() {
    for seed in 0..12 {
        let (mut server, mut client) = (grass(reference(), 0), Client::new(HOME).over_bad_links(seed));
        client.sync(&server);
        let [granted, refused] = [[0.0, 0.0], [12.0, 0.0]].map(|at| Brush::circle(at, 2.0));
        let (_, removed) = client.grass.predict(&granted, Effect::Cut, 1.0).unwrap();
        let (latest, _) = client.grass.predict(&refused, Effect::Cut, 1.0).unwrap();
        assert!(removed.blades > 500.0 && client.grass.state().at([12.0, 0.0]).cut == 1.0);
        frame(&mut client.grass, 0.0);
        assert!(count(&client.grass)[0] > 20);

        for step in 0..100 {
            if step == 4 {
                server.apply(&granted, Effect::Cut, 1.0).unwrap();
                client.feed.confirm(latest);
            }
            frame(&mut server, 1.0 / 30.0);
            client.frame(&server, 1.0 / 30.0);
            assert!(client.grass.state().at([0.0, 0.0]).cut > 0.99 && client.grass.events().is_empty(), "seed {seed}");
        }
        assert_eq!(client.grass.state().pending_predictions(), 0, "seed {seed}");
        assert_eq!(difference(&client.grass, &server, HOME), None);
    }
}

#[test]
fn what_a_replica_does_by_itself_does_not_last() {
    let (server, mut client) = (busy_server(), Client::new(HOME));
    client.sync(&server);
    let before = client.grass.state().to_bytes();
    let seen = client.grass.snapshot().state().revision();
    dab(&mut client.grass, [100.0, 4.0], PAINT);
    client.grass.erase(&Brush::circle([0.0, -12.0], 9.0), Effect::Snow).unwrap();
    assert!(client.grass.state().at([0.0, -12.0]).snow == 0.0 && saved(&client.grass) == before);
    assert!(
        client.grass.ignite([0.0, 0.0], 1.0, 1.0).is_err() && client.grass.set_weather(Weather::default()).is_err()
    );
    for _ in 0..5 {
        client.grass.load(&Frame::new(1.0, &[]).interactors(&[walker(DVec2::splat(200.0))])).unwrap();
    }
    let state = client.grass.state();
    assert!(state.at([100.0, 4.0]).paint == 0.0 && state.at([0.0, -12.0]).snow > 0.6 && state.to_bytes() == before);
    assert!(state.changed_tiles(seen).any(|tile| tile.contains([100.0, 4.0].into())));
}

#[test]
fn senseless_use_is_refused() {
    let (mut feed, mut grass) = (Feed::default(), grass(reference(), 0));
    let areas = [
        Area::EVERYWHERE,
        Area::around([f64::NAN, 0.0], 9.0),
        Area::around([1e18, 0.0], 9.0),
        Area::around([0.0, 0.0], f64::INFINITY),
    ];
    assert!(areas.into_iter().all(|area| feed.set_interest(area).is_err()));
    let mut options = FeedOptions::default();
    options.datagram_bytes = 100;
    assert_eq!(Feed::new(options).unwrap_err().key(), Some("datagram_bytes"));
    assert!(feed.update(grass.state(), f64::NAN).is_empty() && !feed.is_delivered());
    assert!(grass.receipt().unwrap_err().to_string().contains("join"));
    assert!(grass.predict(&Brush::circle([0.0, 0.0], 1.0), Effect::Cut, 1.0).is_err());
    grass.join();
    assert_eq!(grass.receive(&grass.receipt().unwrap()).unwrap_err().kind(), ErrorKind::Damaged);
    assert_eq!(feed.receive(&[]).unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn a_confirmation_from_before_a_rejoin_answers_nothing() {
    let (server, mut client) = (grass(reference(), 0), Client::new(HOME));
    let predict =
        |client: &mut Client| client.grass.predict(&Brush::circle([0.0, 0.0], 1.0), Effect::Cut, 1.0).unwrap().0;
    predict(&mut client);
    let old = predict(&mut client);
    client.grass.join();
    client.sync(&server);
    let new = predict(&mut client);
    for (prediction, pending) in [(old, 1), (new, 0)] {
        client.feed.confirm(prediction);
        client.sync(&server);
        assert_eq!(client.grass.state().pending_predictions(), pending);
    }
    assert!(client.grass.apply_changes(&server.state().changes_since(Default::default()), SIZE_LIMIT).is_err());
}

#[test]
fn a_client_gets_the_changed_plants_that_it_can_see_and_forgets_those_that_it_leaves() {
    let mut server = grass(world(crate::level::WOOD), 0);
    let [near, in_sight, out_of_sight] = [0.0, 250.0, 2000.0].map(|x| Area::around([x, 0.0], 40.0));
    for plant in [near, in_sight, out_of_sight]
        .into_iter()
        .flat_map(|area| server.individuals(area).unwrap())
        .collect::<Vec<_>>()
    {
        server.set_fate(plant.id, sward::Fate::Felled).unwrap();
    }
    let mut client = Client::new(Area::around([0.0, 0.0], 16.0)).over_bad_links(3).with_budget(2000, 400);
    let agrees = |client: &Client| {
        [near, in_sight, out_of_sight].map(|area| client.grass.state().digest(area) == server.state().digest(area))
    };
    client.sync(&server);
    assert_eq!(agrees(&client), [true, true, false]);
    let plant = server.individuals(near).unwrap()[0];
    assert!(client.grass.set_fate(plant.id, sward::Fate::Standing).unwrap_err().to_string().contains("replica"));

    client.feed.set_interest(Area::around([2000.0, 0.0], 16.0)).unwrap();
    client.sync(&server);
    assert_eq!(agrees(&client), [false, false, true]);
    assert_eq!(client.grass.state().memory().changed_individuals, server.individuals(out_of_sight).unwrap().len());
}
