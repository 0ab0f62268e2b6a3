//! Crops, seasons and replication, by messages.

use bevy::prelude::*;
use bevy_sward::sward::Maturity;
use bevy_sward::sward::state::{Brush, Effect};
use bevy_sward::*;

use crate::game::{Game, eye, sun};
use crate::gameplay::take;
use crate::picture::Part;
use crate::server::Server;

const FARM: &str = "[[layer]]\nname = 'lawn'\n\
    [[layer]]\nname = 'wheat'\ndensity = 100\ngrowth = { seconds = 1e5, sown = true }\nspecies.name = 'spelt'";
const PLOT: GrassBrush = GrassBrush::Circle { centre: Vec3::ZERO, radius: 3.0 };

fn farm() -> (Server, Entity) {
    let mut server = Server::new(default());
    let field = server.spawn(Grass::from_toml(FARM).unwrap());
    (server, field)
}

fn wheat(server: &mut Server) -> Maturity {
    server.grass().state().of_layer_at("wheat", [0.0, 0.0]).unwrap().maturity
}

#[test]
fn messages_sow_and_harvest_one_layer_and_a_collider_lays_it() {
    let (mut server, _) = farm();
    let steps = [Effect::Sow, Effect::Age, Effect::Harvest];
    server.world().write_message_batch(steps.map(|effect| BrushGrass::new(PLOT, effect).on_layers(["wheat"])));
    server.0.update();
    let [taken] = &take::<GrassWasTaken>(&mut server)[..] else { panic!("one species was taken") };
    assert!(taken.species == "spelt" && (2000.0..2900.0).contains(&taken.ripe), "{taken:?}");
    let events = take::<GrassEvent>(&mut server);
    assert!(!events.is_empty() && events.iter().all(|event| event.species == Some([1, 0])));

    let cart = server.spawn(GrassCollider::from(Sphere::new(0.5)).with_lay(1.0));
    for step in 0..30 {
        server.world().entity_mut(cart).insert(Transform::from_xyz(10.0, 0.1, 0.1 * step as f32));
        server.0.update();
        server.grass().wait_for_workers();
    }
    let lean = server.grass().state().at([10.0, 1.0]).lean;
    assert!(lean.y > 0.8, "{lean}");
}

#[test]
fn a_replica_gets_the_season_and_its_prediction_back_over_a_link_that_loses_packets() {
    let ((mut server, field), (mut client, replica)) = (farm(), farm());
    let feed = server.spawn(GrassFeed::new(field, 32.0));
    client.world().entity_mut(replica).insert(GrassReplica::default());
    server.world().insert_resource(GrassSeason(0.6));
    client.world().write_message(BrushGrass::new(PLOT, Effect::Sow));
    client.0.update();
    assert!(matches!((wheat(&mut client), wheat(&mut server)), (Maturity::Aged(_), Maturity::Bare)));

    let mut predicted = take::<GrassPredicted>(&mut client);
    assert_eq!(predicted.len(), 1);
    for frame in 0..120 {
        server.world().write_message_batch(predicted.drain(..).map(|one| one.request.confirming(feed, one.prediction)));
        server.0.update();
        client.0.update();
        let [down, up] = [&mut server, &mut client].map(take::<GrassPacketOut>);
        if frame % 5 != 0 {
            client
                .world()
                .write_message_batch(down.into_iter().map(|packet| GrassPacketIn::new(replica, packet.bytes)));
            server.world().write_message_batch(up.into_iter().map(|packet| GrassPacketIn::new(feed, packet.bytes)));
        }
    }
    assert!(matches!((wheat(&mut client), wheat(&mut server)), (Maturity::Aged(_), Maturity::Aged(_))));
    assert_eq!(client.grass().state().pending_predictions(), 0);
    assert_eq!(client.grass().world().look.season, Some(0.6));
}

#[test]
fn wheat_is_drawn_at_its_age_and_a_meadow_in_its_season() {
    const NEAR: Part = [100, 120, 120, 50];
    /// Red over green.
    fn warmth(game: &mut Game, name: &str) -> f32 {
        let color = game.picture(name).mean(NEAR);
        color.x / color.y
    }
    let mut game = Game::new(eye([0.0, 2.0, 0.0], [0.0, 0.0, -5.0]));
    game.spawn(sun([-1.0, -2.0, -1.0]));
    let wheat = game.grow("[[layer]]\npreset = 'wheat'\nmax_distance = 15\ngrowth.seconds = 0");
    let golden = warmth(&mut game, "wheat-ripe");
    game.grass(wheat).apply(&Brush::circle([0.0, 0.0], 20.0), Effect::Age, 0.45).unwrap();
    let green = warmth(&mut game, "wheat-young");
    assert!(green < 0.9 && golden > 1.05, "{green}, {golden}");

    game.world().despawn(wheat);
    game.grow("[[layer]]\npreset = 'meadow'\nmax_distance = 15");
    let [spring, autumn] = [0.15, 0.65].map(|season| {
        game.world().insert_resource(GrassSeason(season));
        warmth(&mut game, &format!("meadow-{:.0}", season * 100.0))
    });
    assert!(autumn > 1.15 * spring, "{spring}, {autumn}");
}
