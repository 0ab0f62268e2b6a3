//! Messages, volumes, wind and colliders.

use bevy::camera::primitives::Aabb;
use bevy::prelude::*;
use bevy_sward::*;

use crate::server::Server;

pub fn take<M: Message>(server: &mut Server) -> Vec<M> {
    server.world().resource_mut::<Messages<M>>().drain().collect()
}

#[test]
fn messages_cut_and_burn_in_bevys_space_and_are_answered() {
    let mut server = Server::with_lawn();
    server.world().insert_resource(GrassOrigin([1e6, 0.0, 0.0].into()));
    let swing = GrassBrush::Arc { centre: Vec3::ZERO, radius: 4.0, facing: Vec3::X, degrees: 180.0 };
    server.world().write_message_batch([CutGrass::new(swing), CutGrass::circle(Vec3::NAN, 1.0)]);
    server.0.update();
    let [cut] = take::<GrassWasCut>(&mut server)[..] else { panic!("one cut took anything") };
    assert!((20.0..30.0).contains(&cut.area) && cut.blades > 50.0, "{cut:?}");
    let heights = [2.0, -2.0].map(|x| server.grass().standing_height([1e6 + x, 0.0]).unwrap());
    assert!(heights[0] < heights[1] * 0.2);
    let events = take::<GrassEvent>(&mut server);
    assert!(
        events.len() > 10
            && events.iter().all(|event| event.kind == GrassEventKind::Cut && event.position.length() < 5.0)
    );

    server.world().write_message(BurnGrass::new(Vec3::Z * 20.0, 3.0));
    let mut burning = Vec::new();
    while server.grass().state().at([1e6 + 2.0, 20.0]).burn == 0.0 {
        server.0.update();
        server.grass().wait_for_workers();
        burning.extend(take::<GrassEvent>(&mut server));
        assert!(server.grass().time() < 60.0, "the fire never came");
    }
    assert!(burning.len() > 5 && burning.iter().all(|event| event.position.distance(Vec3::Z * 20.0) < 3.5));
}

#[test]
fn volumes_follow_their_entities_and_the_games_wind_blows() {
    let mut server = Server::with_lawn();
    let turned = Transform::from_xyz(10.0, 0.0, 0.0).with_rotation(Quat::from_rotation_y(45f32.to_radians()));
    let spacer =
        server.spawn((GrassSpacer(GrassVolume::cuboid(Vec3::new(4.0, 1.0, 0.5))), turned.with_scale(Vec3::splat(2.0))));
    server
        .spawn((GrassWindZone::new(GrassVolume::sphere(3.0), 0.8), Transform::default().looking_to(Vec3::X, Vec3::Y)));
    server.world().insert_resource(GrassWind::new(Vec2::NEG_Y, 0.9));
    server.0.update();
    let [inside, outside] = [-2.0, 2.0].map(|z| server.grass().standing_height([12.0, z]).unwrap());
    assert!(inside == 0.0 && outside > 0.0, "{inside}, {outside}");
    let zone = server.grass().snapshot().fields()[1];
    assert!(zone.wind.abs_diff_eq([0.8, 0.0].into(), 1e-5) && (zone.size.x - 6.0).abs() < 1e-5);
    let wind = server.grass().world().wind;
    assert_eq!((wind.direction.to_array(), wind.strength), ([0.0, -1.0], 0.9));

    server.world().despawn(spacer);
    server.0.update();
    assert!(server.grass().standing_height([12.0, -2.0]).unwrap() > 0.0);
}

#[test]
fn a_collider_fills_its_shape_at_any_angle_and_sweeps_unless_it_jumps() {
    let lying = Transform::from_xyz(5.0, 0.5, 0.0).with_rotation(Quat::from_rotation_z(90f32.to_radians()));
    let half = Vec3::new(0.5, 2.0, 0.5);
    let colliders: [GrassCollider; 4] =
        [Capsule3d::new(0.5, 3.0).into(), Cuboid { half_size: half }.into(), Cylinder::new(0.5, 4.0).into(), default()];
    for collider in colliders {
        let mut server = Server::with_lawn();
        let body = server.spawn((collider.with_weight(0.5), lying));
        server.spawn((Aabb::from_min_max(-half, half), Mesh3d::default(), ChildOf(body)));
        let mut balls_after = |change: fn(EntityWorldMut)| {
            change(server.world().entity_mut(body));
            server.0.update();
            server.grass().snapshot().interactors().to_vec()
        };

        let balls = balls_after(|_| {});
        let touches =
            |x: f64, z: f64| balls.iter().any(|ball| ball.position.distance([x, 0.5, z].into()) < ball.radius.into());
        assert!((0..=18).all(|step| touches(3.2 + 0.2 * f64::from(step), 0.3)));
        assert!(!touches(7.4, 0.0) && !touches(5.0, 0.9) && balls.iter().all(|ball| ball.weight == 0.5));

        let moved = balls_after(|mut body| body.get_mut::<Transform>().unwrap().translation.z += 1.0);
        assert!(moved.iter().all(|ball| ((ball.position - ball.previous).z - 1.0).abs() < 1e-6));
        let jumped = balls_after(|mut body| {
            body.get_mut::<Transform>().unwrap().translation.z += 50.0;
            body.get_mut::<GrassCollider>().unwrap().teleport();
        });
        assert!(jumped.iter().all(|ball| ball.position == ball.previous));
    }
}

#[test]
fn trees_near_the_player_have_entities_whose_trunks_follow_their_fates() {
    let text = "[[layer]]\nshape = 'mesh'\ndensity = 0\nindividual = true\nspecies = { form = 'tree' }\n\
        plant = [{ at = [1005, 0], height = 8 }, { at = [1100, 0] }]";
    let mut server = Server::new(default());
    server.world().insert_resource(GrassOrigin([1000.0, 0.0, 0.0].into()));
    let field = server.spawn((Grass::from_toml(text).unwrap(), GrassIndividuals { range: 20.0 }));
    let player = server.spawn(GrassPlayer);
    let trunks = |server: &mut Server| {
        (0..2).for_each(|_| server.0.update());
        let world = server.world();
        let mut query = world.query::<(&GrassTrunk, &GlobalTransform)>();
        query.iter(world).map(|(trunk, place)| (trunk.half_height, place.translation())).collect::<Vec<_>>()
    };
    let [(half_height, middle)] = trunks(&mut server)[..] else { panic!("one tree is near") };
    assert!((half_height - 4.0).abs() < 0.01 && middle.distance(Vec3::new(5.0, 4.0, 0.0)) < 0.01, "{middle}");

    let world = server.world();
    let id = world.query::<&GrassIndividual>().single(world).unwrap().id;
    server.grass().set_fate(id, sward::Fate::Felled).unwrap();
    assert!(matches!(trunks(&mut server)[..], [(half_height, _)] if half_height < 0.25));
    server.grass().set_fate(id, sward::Fate::Hidden).unwrap();
    assert!(trunks(&mut server).is_empty());

    server.world().entity_mut(player).insert(Transform::from_xyz(95.0, 0.0, 0.0));
    assert!(matches!(trunks(&mut server)[..], [(_, middle)] if (middle.x - 100.0).abs() < 0.01));
    server.world().despawn(field);
    assert!(trunks(&mut server).is_empty());
    let world = server.world();
    assert_eq!(world.query::<&GrassIndividual>().iter(world).count(), 0);
}
