//! A cube in grass that comes from a world file.

use std::sync::Arc;

use bevy::camera::{Exposure, Hdr};
use bevy::prelude::*;
use bevy_sward::sward::state::{Brush, Effect};
use bevy_sward::{Grass, GrassField, GrassInteractor, GrassQuality, GrassShading, sward};

use crate::game::{Game, eye, sun};
use crate::picture::{Part, is_near};

const CUBE_TOP: Part = [150, 66, 20, 14];
const CUBE_FOOT: Part = [150, 106, 20, 6];
const SHADOW: Part = [192, 88, 20, 10];
const SUNLIT: Part = [108, 88, 20, 10];
const NEAR: Part = [140, 150, 40, 25];
const FAR: Part = [20, 33, 100, 6];

#[test]
fn grass_lives_in_a_scene_with_bevys_shading() {
    live(GrassShading::Bevy);
}

#[test]
fn grass_lives_in_a_scene_with_its_own_shading() {
    live(GrassShading::Sward);
}

fn live(shading: GrassShading) {
    let assets = tempfile::tempdir().unwrap();
    let write = |species: &str| {
        let text = format!(
            "wind.strength = 0\n[[layer]]\ndensity = 150\nmax_distance = 50\nmesh_mask = [{{ mesh = 'road.obj' }}]\nspecies = [{{ {species} }}]"
        );
        std::fs::write(assets.path().join("lawn.sward.toml"), text).unwrap();
    };
    std::fs::write(assets.path().join("road.obj"), "v 90 0 0\nv 94 0 0\nv 90 0 4\nf 1 2 3\n").unwrap();
    write("");
    let folder = AssetPlugin { file_path: assets.path().to_str().unwrap().into(), ..default() };
    let mut game = Game::with_assets(eye([0.0, 3.0, 7.0], [0.0, 0.5, 0.0]), folder);
    game.solid(
        Cuboid::new(1.0, 2.0, 1.0),
        StandardMaterial { unlit: true, ..Color::srgb(1.0, 0.0, 0.0).into() },
        [0.0, 0.5, 0.0],
    );
    game.spawn(sun([1.0, -0.4, 0.0]));
    // The only shadow is the cube's.
    game.insert(game.camera, (shading, GrassQuality::HIGH.with_shadows(0.0, 0)));
    let name = |step| format!("{shading:?}_{step}");
    let server = game.app.world().resource::<AssetServer>().clone();
    let field = game.app.world_mut().spawn(GrassField(server.load("lawn.sward.toml"))).id();

    let plain = game.picture(&name("plain"));
    let (top, foot, near) = (plain.mean_srgb(CUBE_TOP), plain.mean_srgb(CUBE_FOOT), plain.mean_srgb(NEAR));
    assert!(top.x > 0.95 && top.y < 0.01, "the cube hides the grass behind it: {top}");
    assert!(foot.y > 0.1 && foot.x < 0.8, "grass hides the cube's foot: {foot}");
    assert!(near.y > near.x && near.y > 0.15, "{near}");
    assert!(plain.mean_srgb(SHADOW).y < plain.mean_srgb(SUNLIT).y * 0.75, "the cube's shadow falls on the grass");

    let smooth = game.with_camera(&name("hdr"), (Hdr, Msaa::Sample4));
    assert!(is_near(smooth.mean(NEAR), plain.mean(NEAR), 0.1) && smooth != plain);
    let dim = game.with_camera(&name("dim"), Exposure { ev100: Exposure::default().ev100 + 2.0 });
    assert!((0.4..0.6).contains(&(dim.mean_srgb(FAR).y / smooth.mean_srgb(FAR).y)));
    let fog = DistanceFog {
        color: Color::srgb(0.0, 0.0, 1.0),
        falloff: FogFalloff::Linear { start: 10.0, end: 20.0 },
        ..default()
    };
    let foggy = game.with_camera(&name("fog"), (Exposure::default(), Msaa::Off, fog));
    assert!(foggy.mean_srgb(FAR).z > 0.8 && foggy.mean_srgb(NEAR).distance(near) < 0.02);

    game.app.world_mut().spawn((GrassInteractor::sphere(1.5), Transform::from_xyz(0.0, 0.0, 0.5)));
    assert!(game.picture(&name("bent")).mean_srgb(CUBE_FOOT).x > foot.x + 0.15, "bent grass shows the cube's foot");
    let mut grass = game.app.world_mut().get_mut::<Grass>(field).unwrap();
    assert!(grass.apply(&Brush::circle([0.0, 3.5], 1.5), Effect::Cut, 1.0).unwrap().blades > 500.0);
    assert!(grass.standing_height([0.0, 3.5]).unwrap() < 0.01 && grass.ignite([30.0, 30.0], 2.0, 1.0).is_ok());
    let has_burnt = |grass: &Grass| grass.is_ready() && grass.state().at([31.0, 30.0]).burn > 0.5;
    assert!(game.picture_when(&name("cut"), |grass| grass.is_some_and(has_burnt)).mean_srgb(NEAR).y < near.y * 0.7);

    write("tip_color = '#ff00ff'");
    server.reload("lawn.sward.toml");
    let reloaded = game.picture_when(&name("reloaded"), |grass| {
        grass.is_some_and(|grass| grass.is_ready() && grass.world().layers[0].species[0].tip_color.is_some())
    });
    assert!(reloaded.mean_srgb(SUNLIT).x > reloaded.mean_srgb(SUNLIT).y);

    let ground = Arc::downgrade(&game.app.world().get::<Grass>(field).unwrap().world().ground);
    game.app.world_mut().despawn(field);
    assert_eq!(game.picture_when(&name("despawned"), |_| ground.strong_count() == 0).mean_srgb(NEAR), Vec3::ZERO);
    game.app.world_mut().spawn(Grass::new(sward::World::default()).unwrap());
    assert!(game.picture(&name("respawned")).mean_srgb(SUNLIT).y > 0.15);
}
