//! Prepasses, the deferred path, and what is drawn with and after the grass.

use std::time::Duration;

use bevy::anti_alias::taa::TemporalAntiAliasing;
use bevy::core_pipeline::prepass::{DeferredPrepass, DepthPrepass};
use bevy::material::OpaqueRendererMethod;
use bevy::pbr::ScreenSpaceAmbientOcclusion;
use bevy::post_process::motion_blur::MotionBlur;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_sward::sward::state::{Brush, Effect};
use bevy_sward::{GrassFarField, GrassGroundMaterial, GrassOcclusion};

use crate::game::{Game, eye, sun};
use crate::picture::{Part, WHOLE, is_near};

const STILL_LAWN: &str = "wind.strength = 0\n[[layer]]\ndensity = 80\nmax_distance = 40";

#[test]
fn under_taa_wind_leaves_no_smear_and_motion_blur_sees_it() {
    let place = eye([0.0, 1.0, 2.5], [0.0, 0.4, 0.0]);
    let mut game = Game::new(place);
    game.world().insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(33)));
    game.world().insert_resource(GlobalAmbientLight { brightness: 2000.0, ..default() });
    game.solid(Plane3d::default().mesh().size(30.0, 30.0), Color::BLACK, [0.0; 3]);
    game.grow("wind = { strength = 1, speed = 9, gust_size = 3 }\n[[layer]]\ndensity = 40\nmax_distance = 6\nfade = 0\nspecies = [{ aspect = 0.08, stiffness = 0 }]");
    let (sharp, sharp_film) = game.add_camera(place);
    game.insert(sharp, Msaa::Sample4);

    // The mean difference from the sharp camera, over the last frames.
    let error = |game: &mut Game, name| {
        game.picture(name);
        (0..20).for_each(|_| game.step());
        let [found, truth] = [&game.film, &sharp_film].map(|film| film.frames());
        let count = found.len().min(truth.len());
        found[count - 1].save(name);
        truth[count - 1].save(&format!("{name}_truth"));
        (count - 10..count).map(|frame| found[frame].difference(&truth[frame])).sum::<f32>() / 10.0
    };
    let aliased = error(&mut game, "aliased");
    game.insert(game.camera, TemporalAntiAliasing::default());
    let windy = error(&mut game, "taa");
    game.world().resource_mut::<Time<Virtual>>().pause();
    let frozen = error(&mut game, "taa_frozen");
    println!("against MSAA: {aliased:.4} with no TAA, {windy:.4} in wind and {frozen:.4} frozen");
    assert!(frozen < aliased, "the jitter smooths edges");
    assert!(windy < 2.0 * frozen);

    game.camera_mut().remove::<(TemporalAntiAliasing, bevy::render::camera::TemporalJitter)>();
    game.insert(game.camera, MotionBlur { shutter_angle: 4.0, samples: 4 });
    assert!(error(&mut game, "blur_frozen") < aliased * 1.2);
    game.world().resource_mut::<Time<Virtual>>().unpause();
    assert!(error(&mut game, "blur") > aliased * 1.5);
}

fn terrain(game: &mut Game, method: OpaqueRendererMethod) -> Entity {
    let mesh = game.world().add_asset(Plane3d::default().mesh().size(2000.0, 2000.0).build());
    let soil = StandardMaterial { opaque_render_method: method, ..Color::srgb(0.5, 0.2, 0.2).into() };
    let material = game.world().add_asset::<GrassGroundMaterial>(GrassFarField::on(soil));
    game.spawn((Mesh3d(mesh), MeshMaterial3d(material)))
}

#[test]
fn forward_and_deferred_agree_and_ssao_sees_the_grass() {
    let mut game = Game::new(eye([0.0, 1.7, 0.0], [0.0, 0.5, -6.0]));
    game.spawn(sun([0.5, -0.6, 0.6]));
    game.world().insert_resource(GlobalAmbientLight { brightness: 600.0, ..default() });
    game.grow(&format!("{STILL_LAWN}\nspecies = [{{}}, {{ probability = 0.05, head = {{ size = 0.1 }} }}]"));
    let ground = terrain(&mut game, OpaqueRendererMethod::Forward);
    let forward = game.picture("forward");
    let occluded = game.with_camera("ssao", ScreenSpaceAmbientOcclusion::default());
    assert!(occluded.mean(WHOLE).y < forward.mean(WHOLE).y * 0.98);

    game.camera_mut().remove::<ScreenSpaceAmbientOcclusion>();
    game.world().despawn(ground);
    terrain(&mut game, OpaqueRendererMethod::Deferred);
    let deferred = game.with_camera("deferred", (DepthPrepass, DeferredPrepass));
    println!("forward and deferred differ by {:.4}", deferred.difference(&forward));
    assert!(deferred.difference(&forward) < 0.01 && is_near(deferred.mean(WHOLE), forward.mean(WHOLE), 0.02));
    assert!(game.with_camera("deferred_occlusion", GrassOcclusion).difference(&deferred) < 1e-4);
}

#[test]
fn the_terrain_takes_the_colour_burns_and_snow_of_the_grass() {
    const FAR: Part = [140, 85, 40, 10];
    let mut game = Game::new(eye([0.0, 60.0, 150.0], [0.0; 3]));
    game.spawn((DirectionalLight { illuminance: 4000.0, ..default() }, eye([0.0; 3], [0.3, -1.0, -0.3])));
    terrain(&mut game, OpaqueRendererMethod::Forward);
    let soil = game.picture_when("soil", |_| true).mean(FAR);
    assert!(soil.x > 2.0 * soil.y, "{soil}");

    let field = game.grow(STILL_LAWN);
    game.picture("surveying");
    let picture = |game: &mut Game, name| {
        for _ in 0..30 {
            game.step();
            game.grass(field).wait_for_workers();
        }
        game.picture(name).mean(FAR)
    };
    let green = picture(&mut game, "far_field");
    assert!(green.y > green.x && game.grass(field).render_stats().blades_drawn == 0, "{green}");
    game.grass(field).ignite([0.0, 0.0], 25.0, 50.0).unwrap();
    game.grass(field).advance(20.0).unwrap();
    assert!(picture(&mut game, "far_burnt").y < green.y * 0.3);
    game.grass(field).apply(&Brush::circle([0.0, 0.0], 25.0), Effect::Snow, 1.0).unwrap();
    assert!(picture(&mut game, "far_snow").z > 0.5);

    game.insert(field, Visibility::Hidden);
    assert_eq!(game.picture_when("far_hidden", |_| true).mean(FAR), soil);
}

#[test]
fn glass_in_front_of_grass_shows_it_and_a_wall_spares_it_being_drawn() {
    const LEFT: Part = [70, 100, 40, 30];
    const RIGHT: Part = [210, 100, 40, 30];
    let mut game = Game::new(eye([0.0, 2.0, 4.0], [0.0, 1.0, 0.0]));
    game.world().insert_resource(GlobalAmbientLight { brightness: 2000.0, ..default() });
    let field = game.grow(STILL_LAWN);
    let open = game.picture("open");

    let clear =
        StandardMaterial { specular_transmission: 1.0, perceptual_roughness: 0.1, reflectance: 0.1, ..default() };
    let tinted = StandardMaterial { unlit: true, ..Color::linear_rgba(0.0, 0.0, 1.0, 0.5).into() };
    game.solid(Rectangle::new(1.2, 2.0), clear, [-0.7, 1.5, 2.0]);
    game.solid(Rectangle::new(1.2, 2.0), tinted, [0.7, 1.5, 2.0]);
    let glazed = game.with_camera("glass", bevy::pbr::ScreenSpaceTransmission::default());
    assert!(open.mean(LEFT).y > 0.05 && is_near(glazed.mean(LEFT), open.mean(LEFT), 0.15), "{}", glazed.mean(LEFT));
    assert!(is_near(glazed.mean(RIGHT), open.mean(RIGHT).midpoint(Vec3::Z), 0.02));

    game.solid(Cuboid::new(30.0, 5.0, 0.2), Color::WHITE, [0.0, 2.0, -2.0]);
    let walled = game.with_camera("walled", DepthPrepass);
    let all = game.grass(field).render_stats().blades_drawn;
    assert!(game.with_camera("occlusion", GrassOcclusion).difference(&walled) < 1e-4);
    let seen = game.grass(field).render_stats().blades_drawn;
    assert!(seen > 0 && seen * 3 < all, "{seen} of {all}");
}
