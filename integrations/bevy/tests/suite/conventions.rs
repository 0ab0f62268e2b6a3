//! What Bevy's users expect of anything that is drawn.

use bevy::camera::visibility::RenderLayers;
use bevy::camera::{RenderTarget, ScalingMode, Viewport};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::diagnostic::DiagnosticsStore;
use bevy::prelude::*;
use bevy_sward::*;

use crate::game::{Game, eye};
use crate::picture::{HEIGHT, Part, WHOLE, WIDTH};
use crate::server::Server;

const LOWER_LEFT: Part = [10, 110, 140, 60];
const LOWER_RIGHT: Part = [170, 110, 140, 60];

fn lawn() -> (Game, Entity) {
    let mut game = Game::new(eye([0.0, 1.7, 0.0], [0.0, 0.5, -6.0]));
    game.world().insert_resource(GlobalAmbientLight { brightness: 2000.0, ..default() });
    let field = game.grow("wind.strength = 0\n[[layer]]\nmax_distance = 40");
    (game, field)
}

#[test]
fn hiding_layers_marks_and_respawning_say_who_sees_it() {
    let (mut game, field) = lawn();
    // It gets ready behind a loading screen.
    game.insert(field, Visibility::Hidden);
    assert_eq!(game.picture("loading").coverage(WHOLE), 0.0);
    game.insert(field, Visibility::Inherited);
    let shown = game.picture("shown");
    assert!(shown.coverage(LOWER_LEFT) > 0.7);
    let assert_gone =
        |game: &mut Game, name| assert_eq!(game.picture_when(name, |_| true).coverage(WHOLE), 0.0, "{name}");

    let parent = game.spawn(Visibility::Hidden);
    game.insert(field, ChildOf(parent));
    assert_gone(&mut game, "hidden");
    assert!(game.grass(field).stats().resident_blades > 0);
    game.insert(parent, Visibility::Visible);
    assert!(game.picture("shown_again") == shown);

    game.insert(field, RenderLayers::layer(3));
    assert_gone(&mut game, "other_layer");
    assert!(game.with_camera("same_layer", (RenderLayers::from_layers(&[0, 3]), GrassCamera)) == shown);
    game.world().entity_mut(field).remove::<RenderLayers>();
    assert!(game.with_camera("marked", RenderLayers::layer(7)) == shown);
    game.camera_mut().remove::<GrassCamera>();
    assert_gone(&mut game, "unmarked");
    game.insert(game.camera, GrassCamera);

    let world = game.grass(field).world().clone();
    game.world().despawn(parent);
    assert_gone(&mut game, "despawned");
    game.spawn(Grass::new(world).unwrap());
    assert!(game.picture("respawned") == shown);
}

#[test]
fn quality_and_renderer_options_change_as_it_runs() {
    let (mut game, field) = lawn();
    let high = game.picture("high");
    let all = game.grass(field).render_stats().blades_drawn;
    let measured = game.world().resource::<DiagnosticsStore>().get(&diagnostics::DRAWN_BLADES).unwrap().value();
    assert_eq!(measured, Some(all as f64));

    game.world().resource_mut::<GrassSettings>().quality = GrassQuality::LOW;
    let low = game.picture("low");
    assert!(game.grass(field).render_stats().blades_drawn * 3 < all);
    assert!(low.coverage(LOWER_LEFT) > high.coverage(LOWER_LEFT) * 0.7);
    assert!(game.with_camera("overridden", GrassQuality::HIGH) == high);

    game.world().resource_mut::<GrassSettings>().renderer.compute = false;
    let baseline = game.picture("without_compute");
    assert!(baseline.difference(&high) < 0.01 && game.grass(field).render_stats().blades_drawn > all);
}

#[test]
fn a_split_screen_has_a_far_orthographic_half_with_its_own_shading() {
    let (mut game, _) = lawn();
    let half = |left, order| Camera {
        viewport: Some(Viewport {
            physical_position: UVec2::new(left, 0),
            physical_size: UVec2::new(WIDTH / 2, HEIGHT),
            ..default()
        }),
        order,
        ..default()
    };
    game.insert(game.camera, half(0, 0));
    let alone = game.picture("left_half");
    assert!(alone.coverage(LOWER_LEFT) > 0.5 && alone.coverage(LOWER_RIGHT) == 0.0);

    let target = game.app.world().get::<RenderTarget>(game.camera).unwrap().clone();
    let scaling_mode = ScalingMode::FixedVertical { viewport_height: 8.0 };
    let lens = Projection::from(OrthographicProjection { scaling_mode, ..OrthographicProjection::default_3d() });
    let above = eye([5000.0, 200.0, 300.0], [5000.0, 0.0, 0.0]);
    game.spawn((
        Camera3d::default(),
        half(WIDTH / 2, 1),
        target,
        lens,
        above,
        Tonemapping::None,
        Msaa::Off,
        GrassShading::Sward,
    ));
    let both = game.picture("split");
    assert!(both.mean(LOWER_LEFT) == alone.mean(LOWER_LEFT) && both.coverage(LOWER_RIGHT) > 0.4);
}

#[test]
fn the_components_are_reflected() {
    let mut server = Server::new(default());
    let registry = server.world().resource::<AppTypeRegistry>().read();
    let names =
        "Field Camera Player Collider Spacer WindZone Ground Blocker Heightmap Mask Quality Shading Occlusion Focus";
    for name in names.split(' ') {
        let registration = registry.get_with_short_type_path(&format!("Grass{name}"));
        assert!(registration.is_some_and(|registration| registration.data::<ReflectComponent>().is_some()), "{name}");
    }
}
