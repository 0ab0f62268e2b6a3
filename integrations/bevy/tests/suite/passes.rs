//! Prepasses, the deferred path, and what is drawn with and after the grass.

use std::time::Duration;

use bevy::anti_alias::taa::TemporalAntiAliasing;
use bevy::core_pipeline::prepass::{DeferredPrepass, DepthPrepass, ViewPrepassTextures};
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::material::OpaqueRendererMethod;
use bevy::pbr::ScreenSpaceAmbientOcclusion;
use bevy::post_process::motion_blur::MotionBlur;
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_resource::{RenderPassColorAttachment, RenderPassDescriptor};
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::time::TimeUpdateStrategy;
use bevy_sward::sward::state::{Brush, Effect};
use bevy_sward::{GrassFarField, GrassGroundMaterial, GrassOcclusion};

use crate::game::{Game, eye, sun};
use crate::picture::{Part, WHOLE, is_near};

const STILL_LAWN: &str = "wind.strength = 0\n[[layer]]\ndensity = 80\nmax_distance = 40";

/// Clears the motion vectors of cameras with an order of 1, as if the grass had written none.
fn forget_motion(view: ViewQuery<(&ExtractedCamera, &ViewPrepassTextures)>, mut context: RenderContext) {
    let (camera, prepass) = view.into_inner();
    let Some(motion) = prepass.motion_vectors.as_ref().filter(|_| camera.order == 1) else { return };
    let cleared = RenderPassColorAttachment { ops: default(), ..motion.get_attachment() };
    context.begin_tracked_render_pass(RenderPassDescriptor { color_attachments: &[Some(cleared)], ..default() });
}

#[test]
fn under_taa_wind_leaves_no_smear_and_motion_blur_sees_it() {
    let place = eye([0.0, 0.6, 1.6], [0.0, 0.4, 0.0]);
    let mut game = Game::built(place, |app| {
        app.sub_app_mut(RenderApp)
            .add_systems(Core3d, forget_motion.after(Core3dSystems::Prepass).before(Core3dSystems::MainPass));
    });
    game.world().insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(16)));
    game.world().insert_resource(GlobalAmbientLight { brightness: 2000.0, ..default() });
    // The gusts are small, so that the blades move as much whenever the pipelines come to be ready.
    game.grow(
        "wind = { strength = 0.7, gust_size = 0.2, speed = 0.5 }\n[[layer]]\norigin = [-1.5, -0.5]\nsize = [3, 1]\ndensity = 25\nspecies = [{ aspect = 0.08, stiffness = 0 }]",
    );
    let (sharp, sharp_film) = game.add_camera(place);
    game.insert(sharp, Msaa::Sample4);
    let (control, control_film) = game.add_camera(place);
    game.insert(control, Camera { order: 1, ..default() });

    // How far the first camera and the control are from the sharp one, over the last frames.
    let errors = |game: &mut Game, name: &str| {
        game.picture(name);
        (0..40).for_each(|_| game.step());
        let [found, unmoved, truth] = [&game.film, &control_film, &sharp_film].map(|film| film.frames());
        let count = found.len().min(unmoved.len()).min(truth.len());
        let errors = [(found, ""), (unmoved, "_control")].map(|(film, suffix)| {
            film[count - 1].save(&format!("{name}{suffix}"));
            (count - 20..count).map(|frame| film[frame].difference(&truth[frame])).sum::<f32>() / 20.0
        });
        println!("{name}: {errors:.4?} from MSAA, with motion vectors and without");
        errors
    };

    let cameras = [game.camera, control];
    cameras.into_iter().for_each(|camera| game.insert(camera, MotionBlur { shutter_angle: 16.0, samples: 4 }));
    let [blurred, aliased] = errors(&mut game, "blur");
    assert!(blurred > aliased * 1.2);

    for camera in cameras {
        game.world().entity_mut(camera).remove::<MotionBlur>().insert(TemporalAntiAliasing::default());
    }
    let [followed, smeared] = errors(&mut game, "taa");
    game.world().resource_mut::<Time<Virtual>>().pause();
    let [frozen, _] = errors(&mut game, "taa_frozen");
    assert!(frozen < aliased, "the jitter smooths edges");
    // Bevy's TAA keeps less history for anything that moves, and highlights slide along a blade, so much of what wind
    // adds to the error stays.
    assert!(followed - frozen < (smeared - frozen) * 0.85 && followed < aliased * 1.7);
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
    // Thinned and merged, too few blades would be behind the wall.
    let field = game.grow("wind.strength = 0\n[[layer]]\ndensity = 80\nmax_distance = 20\nthinning = false");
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
    assert!(seen > 0 && seen * 2 < all, "{seen} of {all}");
}

#[test]
fn the_canopy_greens_a_plain_terrain_and_flames_rise_from_it() {
    const MIDDLE: Part = [150, 85, 20, 10];
    let mut game = Game::new(eye([0.0, 60.0, 150.0], [0.0; 3]));
    game.world().insert_resource(bevy_sward::GrassSettings::default().with_canopy().with_effects());
    game.spawn((DirectionalLight { illuminance: 4000.0, ..default() }, eye([0.0; 3], [0.3, -1.0, -0.3])));
    game.solid(Plane3d::default().mesh().size(600.0, 600.0), Color::srgb(0.4, 0.2, 0.1), [0.0; 3]);
    let field = game.grow(STILL_LAWN);
    game.picture("plain_surveying");
    for _ in 0..30 {
        game.step();
        game.grass(field).wait_for_workers();
    }
    let green = game.picture("canopy").mean(MIDDLE);
    assert!(green.y > green.x && game.grass(field).render_stats().blades_drawn == 0, "{green}");

    game.grass(field).ignite([0.0, 0.0], 25.0, 50.0).unwrap();
    game.grass(field).advance(0.4).unwrap();
    let fire = game.picture("flames").mean(MIDDLE);
    assert!(fire.x > 0.6 && fire.x > fire.y && game.grass(field).render_stats().particles > 100, "{fire}");
}
