//! Presets, and Bevy's own meshes as plants.

use bevy::asset::RenderAssetUsages;
use bevy::core_pipeline::prepass::{DepthPrepass, MotionVectorPrepass, NormalPrepass};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy_sward::sward::plants::PlantMesh;
use bevy_sward::{Grass, GrassPlant};

use crate::game::Game;
use crate::picture::WHOLE;
use crate::server::{LAWN, Server};

fn mesh_of(server: &mut Server, layer: usize) -> Option<PlantMesh> {
    server.settle_watching(|_| {});
    server.grass().world().layers.get(layer)?.species[0].mesh.clone()
}

#[test]
fn an_entitys_meshes_become_a_layer_that_follows_them() {
    let mut server = Server::with_lawn();
    server.0.init_asset::<StandardMaterial>();
    let lawn = server.roots().len();
    let size = Extent3d { width: 1, height: 1, depth_or_array_layers: 1 };
    let image = Image::new(
        size,
        TextureDimension::D2,
        vec![1, 2, 3, 4],
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::all(),
    );
    let image = server.world().add_asset(image);
    let leaves = StandardMaterial { base_color_texture: Some(image), alpha_mode: AlphaMode::Mask(0.3), ..default() };
    let leaves = server.world().add_asset(leaves);
    let ball = server.world().add_asset::<Mesh>(Sphere::new(1.0));

    let plant = server.spawn((GrassPlant::new("bushes", 0.1, 2.0), Transform::from_xyz(500.0, 9.0, 0.0)));
    assert!(mesh_of(&mut server, 1).is_none());
    server.spawn((Mesh3d(ball.clone()), Transform::from_xyz(0.0, 1.0, 0.0), ChildOf(plant)));
    server.spawn((Mesh3d(ball), MeshMaterial3d(leaves.clone()), Transform::from_xyz(0.0, 3.0, 0.0), ChildOf(plant)));
    let mesh = mesh_of(&mut server, 1).unwrap();
    let [trunk, crown] = &mesh.levels()[0].parts[..] else { panic!("{mesh:?}") };
    assert!(
        trunk.material.takes_species_colors && crown.material.alpha_test == 0.3 && (mesh.width() - 0.5).abs() < 0.02
    );
    assert_eq!(**crown.material.texture.as_ref().unwrap().pixels(), [1, 2, 3, 4]);
    assert!(server.roots().len() > lawn + 1000);

    server.world().resource_mut::<Assets<StandardMaterial>>().get_mut(&leaves).unwrap().base_color = Color::BLACK;
    assert_eq!(mesh_of(&mut server, 1).unwrap().levels()[0].parts[1].material.color.0.to_array(), [0.0; 3]);

    // It outlasts the field's world, and a mistake; and it goes with its entity.
    *server.grass() = Grass::from_toml(LAWN).unwrap();
    server.world().get_mut::<GrassPlant>(plant).unwrap().density = -1.0;
    assert!(mesh_of(&mut server, 1).is_some());
    server.world().despawn(plant);
    assert_eq!((server.roots().len(), server.grass().world().layers.len()), (lawn, 1));
}

#[test]
fn a_preset_can_be_named() {
    assert!(Grass::preset("rice").unwrap().world().layers[0].rows.is_some());
    assert!(Grass::preset("rise").is_err());
}

#[test]
fn mesh_plants_are_lit_by_bevy_and_are_in_its_prepasses() {
    let mut game = Game::new(Transform::from_xyz(0.0, 2.5, 0.0).looking_at(Vec3::new(0.0, 0.5, -8.0), Vec3::Y));
    let sun = DirectionalLight { shadow_maps_enabled: true, ..default() };
    game.spawn((sun, Transform::default().looking_to(Vec3::new(-1.0, -1.0, -0.5), Vec3::Y)));
    game.grow("wind.strength = 0\n[[layer]]\nshape = 'mesh'\ndensity = 0.2\nmax_distance = 60\nspecies = [{ form = 'heather' }]");
    let ball = game.world().add_asset::<Mesh>(Sphere::new(1.0).mesh().uv(8, 6).translated_by(Vec3::Y));
    let red = game.world().add_asset::<StandardMaterial>(Color::srgb(1.0, 0.0, 0.0));
    game.spawn((GrassPlant::new("balls", 0.05, 1.0), Mesh3d(ball), MeshMaterial3d(red)));
    let has_both =
        |grass: Option<&Grass>| grass.is_some_and(|grass| grass.is_ready() && grass.world().layers.len() == 2);
    let forward = game.picture_when("plants", has_both);
    let mean = forward.mean(WHOLE);
    assert!(mean.x > 0.03 && mean.y > 0.002, "{mean}");

    let with_prepass =
        game.with_camera("plants-prepass", (DepthPrepass, NormalPrepass, MotionVectorPrepass)).mean(WHOLE);
    assert!(with_prepass.abs_diff_eq(mean, 0.002), "{with_prepass} against {mean}");
}
