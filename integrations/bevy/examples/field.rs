//! Circles over the middle of any world file, on a mesh of its own terrain: `cargo run --example field -- world.toml`.

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy_sward::sward::Area;
use bevy_sward::sward::files::load_world;
use bevy_sward::sward::glam::DVec2;
use bevy_sward::sward::source::Ground;
use bevy_sward::{Grass, GrassFarField, GrassGroundMaterial, SwardPlugin};

/// The most metres of terrain that get a mesh, and the squares along it.
const WIDTH: f64 = 512.0;
const SQUARES: u32 = 512;
/// From the middle to the camera, in metres, and the radians that it circles in a second.
const CAMERA: Vec3 = Vec3::new(-10.0, 4.0, 0.0);
const TURNING_SPEED: f32 = 0.05;
/// It looks at a point this many metres over the middle, so that the hills show.
const AIM_HEIGHT: f32 = 2.0;

/// The point that the camera circles.
#[derive(Component)]
struct Middle(Vec3);

fn main() -> AppExit {
    App::new().add_plugins((DefaultPlugins, SwardPlugin)).add_systems(Startup, set_up).add_systems(Update, circle).run()
}

fn set_up(mut commands: Commands, assets: Res<AssetServer>) -> Result {
    let world = load_world(std::env::args_os().nth(1).ok_or("give a world file")?)?.world;
    let ground = world.ground.clone();
    commands.spawn(Grass::new(world)?);

    let area = ground.bounds().intersection(Area::around(ground.bounds().centre(), WIDTH / 2.0));
    let soil = StandardMaterial { perceptual_roughness: 1.0, ..Color::srgb(0.42, 0.33, 0.22).into() };
    let material = MeshMaterial3d::<GrassGroundMaterial>(assets.add(GrassFarField::on(soil)));
    commands.spawn((Mesh3d(assets.add(terrain(&*ground, area))), material));

    let sun = DirectionalLight { illuminance: 12_000.0, shadow_maps_enabled: true, ..default() };
    commands.spawn((sun, Transform::default().looking_to(Vec3::new(-0.5, -0.6, 0.7), Vec3::Y)));
    commands.insert_resource(ClearColor(Color::srgb(0.66, 0.8, 0.96)));
    let sky = AmbientLight { brightness: 1200.0, ..default() };
    commands.spawn((Camera3d::default(), Tonemapping::AcesFitted, sky, Middle(point_on(&*ground, area.centre()))));
    Ok(())
}

fn point_on(ground: &dyn Ground, place: DVec2) -> Vec3 {
    Vec3::new(place.x as f32, ground.height_at(place).ok().flatten().unwrap_or(0.0), place.y as f32)
}

fn terrain(ground: &dyn Ground, area: Area) -> Mesh {
    let mut mesh = Plane3d::default().mesh().size(1.0, 1.0).subdivisions(SQUARES - 1).build();
    let flat = mesh.attribute(Mesh::ATTRIBUTE_POSITION).and_then(|values| values.as_float3()).unwrap_or_default();
    let raised =
        flat.iter().map(|&[x, _, z]| point_on(ground, area.centre() + area.size() * DVec2::new(x.into(), z.into())));
    mesh.insert_attribute(Mesh::ATTRIBUTE_POSITION, raised.collect::<Vec<_>>());
    mesh.with_computed_smooth_normals()
}

fn circle(time: Res<Time>, camera: Single<(&mut Transform, &Middle)>) {
    let (mut transform, &Middle(middle)) = camera.into_inner();
    let eye = middle + Quat::from_rotation_y(time.elapsed_secs() * TURNING_SPEED) * CAMERA;
    *transform = Transform::from_translation(eye).looking_at(middle + Vec3::Y * AIM_HEIGHT, Vec3::Y);
}
