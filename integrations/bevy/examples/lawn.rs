//! A ball rolls through grass. C cuts around it, and F sets fire.

use bevy::asset::AssetMetaCheck;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy_sward::sward::state::{Brush, Effect};
use bevy_sward::{Grass, GrassCamera, GrassField, GrassInteractor, SwardPlugin};

fn main() -> AppExit {
    // In a browser, each `.meta` file that is looked for and missing is an error in the console.
    let assets = AssetPlugin { meta_check: AssetMetaCheck::Never, ..default() };
    let window = Window { fit_canvas_to_parent: true, ..default() };
    let plugins = DefaultPlugins.set(assets).set(WindowPlugin { primary_window: Some(window), ..default() });
    App::new().add_plugins((plugins, SwardPlugin)).add_systems(Startup, set_up).add_systems(Update, play).run()
}

fn set_up(mut commands: Commands, assets: Res<AssetServer>) {
    let paint = |color| MeshMaterial3d(assets.add(StandardMaterial::from_color(color)));
    commands.spawn(GrassField(assets.load("lawn.sward.toml")));
    commands.spawn((
        Mesh3d(assets.add(Circle::new(200.0).into())),
        paint(Color::srgb(0.16, 0.22, 0.08)),
        Transform::default().looking_to(Vec3::NEG_Y, Vec3::Z),
    ));
    commands.spawn((Mesh3d(assets.add(Sphere::new(0.7).into())), paint(Color::WHITE), GrassInteractor::sphere(1.1)));
    let sun = DirectionalLight { illuminance: 6000.0, shadow_maps_enabled: true, ..default() };
    commands.spawn((sun, Transform::default().looking_to(Vec3::new(1.0, -0.8, 0.6), Vec3::Y)));
    let (eye, sky) = (
        Transform::from_xyz(0.0, 3.5, 9.0).looking_at(Vec3::ZERO, Vec3::Y),
        AmbientLight { brightness: 500.0, ..default() },
    );
    commands.spawn((Camera3d::default(), GrassCamera, Tonemapping::AcesFitted, eye, sky));
}

fn play(
    time: Res<Time>,
    keys: Res<ButtonInput<KeyCode>>,
    mut ball: Single<&mut Transform, With<GrassInteractor>>,
    mut grass: Single<&mut Grass>,
) -> Result {
    let place = Vec2::from_angle(time.elapsed_secs() * 0.7) * 3.0;
    ball.translation = Vec3::new(place.x, 0.7, place.y);
    if keys.just_pressed(KeyCode::KeyC) {
        let removed = grass.apply(&Brush::circle(place, 1.5), Effect::Cut, 0.8)?;
        info!("Cut {:.0} blades", removed.blades);
    }
    if keys.just_pressed(KeyCode::KeyF) {
        grass.ignite(place, 6.0, 1.0)?;
    }
    Ok(())
}
