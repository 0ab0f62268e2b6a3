//! Entities as the ground, masks and blockers.

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy_sward::sward::{self, Area, ChunkEvent};
use bevy_sward::{
    Grass, GrassBlocker, GrassChannel, GrassColorMap, GrassCombine, GrassForLayer, GrassGround, GrassHeightmap,
    GrassMargins, GrassMask, GrassOrigin, GrassPath, GrassVertexMask,
};

use crate::server::{LAWN, Server, count_near};

fn square(server: &mut Server, side: f32) -> Mesh3d {
    Mesh3d(server.world().add_asset(Plane3d::default().mesh().size(side, side).build()))
}

/// Two by two pixels, whose rows are alike.
fn image(server: &mut Server, format: TextureFormat, row: &[u8]) -> Handle<Image> {
    let size = Extent3d { width: 2, height: 2, depth_or_array_layers: 1 };
    server.world().add_asset(Image::new(size, TextureDimension::D2, row.repeat(2), format, RenderAssetUsages::all()))
}

/// The ground of each chunk that is grown before it settles.
fn regrown(server: &mut Server) -> Vec<Area> {
    let mut areas = Vec::new();
    server.settle_watching(|grass| {
        for event in grass.chunk_events() {
            if let ChunkEvent::Added(id) = *event {
                areas.extend(grass.chunk(id).map(|chunk| chunk.patch().area()));
            }
        }
    });
    areas
}

#[test]
fn grass_grows_on_the_topmost_mesh_and_follows_it() {
    let mut server = Server::with_lawn();
    let [wide, narrow] = [40.0, 10.0].map(|side| square(&mut server, side));
    let terrain = server.spawn((GrassGround, wide.clone(), Transform::from_xyz(0.0, 3.0, 0.0)));
    server.spawn((narrow, Transform::from_xyz(10.0, 2.0, 0.0), ChildOf(terrain)));
    let roots = server.roots();
    assert!((6200..6600).contains(&roots.len()), "{}", roots.len());
    for root in &roots {
        let is_on_roof = (root.x - 10.0).abs() < 5.0 && root.z.abs() < 5.0;
        assert!((root.y - if is_on_roof { 5.0 } else { 3.0 }).abs() < 0.01, "{root}");
    }

    server.world().get_mut::<Transform>(terrain).unwrap().translation.y = -1.0;
    server.world().resource_mut::<Assets<Mesh>>().get_mut(&wide.0).unwrap().scale_by(Vec3::splat(0.25));
    let roots = server.roots();
    assert!((750..850).contains(&roots.len()) && roots.iter().all(|root| (root.y.abs() - 1.0).abs() < 0.01));

    server.world().despawn(terrain);
    assert_eq!(server.roots().len(), 0);

    // The next level has its own terrain, and the one after it waits for a scene to spawn.
    *server.grass() = Grass::from_toml(LAWN).unwrap();
    assert!(server.roots().len() > 10_000 && server.grass().is_ready());
    let root = server.spawn(GrassGround);
    *server.grass() = Grass::from_toml(LAWN).unwrap();
    assert!(server.roots().is_empty() && !server.grass().is_ready());
    server.spawn((wide, ChildOf(root)));
    assert!((350..450).contains(&server.roots().len()));
}

#[test]
fn moving_a_blocker_regrows_only_its_area() {
    let mut server = Server::with_lawn();
    let mesh = square(&mut server, 4.0);
    let blocker = server.spawn((GrassBlocker, mesh, Transform::from_xyz(10.0, 0.0, 10.0)));
    let roots = server.roots();
    assert_eq!((count_near(&roots, [10.0, 10.0], 2.0), count_near(&roots, [-20.0, 10.0], 2.0) > 50), (0, true));

    server.world().get_mut::<Transform>(blocker).unwrap().translation.x = -20.0;
    let areas = regrown(&mut server);
    let touched = [[10.0, 10.0], [-20.0, 10.0]].map(|centre| Area::around(centre, 2.1));
    assert!(!areas.is_empty() && areas.iter().all(|area| touched.iter().any(|place| place.touches(*area))));
    assert!(areas.len() * 4 < server.grass().stats().resident_chunks, "{}", areas.len());
    let roots = server.roots();
    assert_eq!((count_near(&roots, [10.0, 10.0], 2.0) > 50, count_near(&roots, [-20.0, 10.0], 2.0)), (true, 0));

    // It outlasts another world, and another field.
    let other = Grass::from_toml(LAWN).unwrap();
    server.grass().edit(Area::EVERYWHERE, |world| *world = other.world().clone()).unwrap();
    assert_eq!(count_near(&server.roots(), [-20.0, 10.0], 2.0), 0);
    *server.grass() = other;
    assert_eq!(count_near(&server.roots(), [-20.0, 10.0], 2.0), 0);

    // A world that is cloned with it does not keep it.
    let cloned = server.grass().world().clone();
    *server.grass() = Grass::new(cloned).unwrap();
    server.world().entity_mut(blocker).remove::<GrassBlocker>();
    assert!(count_near(&server.roots(), [-20.0, 10.0], 2.0) > 50);
    assert!(server.grass().world().layers[0].mesh_masks.is_empty());
}

#[test]
fn images_are_heightmaps_and_masks_and_are_followed() {
    let mut server = Server::with_lawn();
    let ramp = image(&mut server, TextureFormat::R16Uint, &[0, 0, 255, 255]);
    server.spawn((GrassHeightmap::new(ramp, Vec2::splat(40.0), 8.0), Transform::from_xyz(0.0, 1.0, 0.0)));
    let everywhere = server.roots();
    assert!(everywhere.len() > 6000 && everywhere.iter().all(|root| (root.y - (5.0 + root.x / 5.0)).abs() < 0.01));

    let east = image(&mut server, TextureFormat::Rgba8UnormSrgb, &[0, 0, 0, 255, 255, 255, 255, 255]);
    let mut mask = GrassMask::new(east.clone(), Vec2::splat(20.0)).for_layer("grass");
    mask.is_nearest = true;
    let mask = server.spawn(mask);
    let roots = server.roots();
    assert!(roots.len() > 700 && roots.iter().all(|root| (0.0..=10.0).contains(&root.x) && root.z.abs() <= 10.0));

    server.world().resource_mut::<Assets<Image>>().get_mut(&east).unwrap().data.as_mut().unwrap().rotate_left(4);
    let roots = server.roots();
    assert!(roots.len() > 700 && roots.iter().all(|root| root.x <= 0.0));

    server.world().despawn(mask);
    assert_eq!(server.roots().len(), everywhere.len());
}

#[test]
fn sources_that_cannot_be_used_leave_the_grass_as_it_was() {
    let mut server = Server::with_lawn();
    let before = server.roots().len();
    let packed = image(&mut server, TextureFormat::Rgb10a2Unorm, &[0; 8]);
    let plain = image(&mut server, TextureFormat::R8Unorm, &[0; 2]);
    let lines = server.world().add_asset(Mesh::new(bevy::mesh::PrimitiveTopology::LineList, RenderAssetUsages::all()));
    let mesh = square(&mut server, 4.0);
    server.spawn(GrassHeightmap::new(packed, Vec2::ONE, 1.0));
    server.spawn(GrassMask::new(plain, Vec2::NAN));
    server.spawn((GrassGround, Mesh3d(lines)));
    server.spawn((GrassBlocker, mesh, Transform::from_xyz(f32::INFINITY, 0.0, 0.0)));
    assert_eq!(server.roots().len(), before);

    // Nor do they keep a new field waiting.
    *server.grass() = Grass::from_toml(LAWN).unwrap();
    assert_eq!(server.roots().len(), before);
}

#[test]
fn shifting_the_origin_regrows_nothing() {
    let mut server = Server::with_lawn();
    let [ground, blocker] = [80.0, 4.0].map(|side| square(&mut server, side));
    server.spawn((GrassGround, ground));
    server.spawn((GrassBlocker, blocker, Transform::from_xyz(7.3, 0.0, 1.1)));
    let before = server.roots();

    let offset = Vec3::new(1000.3, 0.0, -512.7);
    let world = server.world();
    world.resource_mut::<GrassOrigin>().0 += offset.as_dvec3();
    for mut transform in world.query::<&mut Transform>().iter_mut(world) {
        transform.translation -= offset;
    }
    assert_eq!(regrown(&mut server), []);
    assert_eq!(server.roots(), before);
}

#[test]
fn an_orthographic_camera_finds_the_ground_that_it_looks_at() {
    let mut server = Server::with_lawn();
    let ramp = image(&mut server, TextureFormat::R8Unorm, &[0, 255]);
    server.spawn(GrassHeightmap::new(ramp, Vec2::splat(2000.0), 400.0));
    let world = server.world();
    let (mut camera, mut transform) = world.query::<(&mut Camera, &mut Transform)>().single_mut(world).unwrap();
    camera.computed.clip_from_view = Mat4::from_scale(Vec3::splat(0.01));
    let target = Vec3::new(-800.0, 40.0, 0.0);
    *transform = Transform::from_translation(target + Vec3::new(-150.0, 100.0, 150.0)).looking_at(target, Vec3::Y);
    assert!(count_near(&server.roots(), [-800.0, 0.0], 20.0) > 5000);
    assert!(server.grass().draw_lists()[0].view().focus().distance([-800.0, 40.0, 0.0].into()) < 1.0);
}

#[test]
fn a_path_follows_its_entity_and_a_bridge_has_grass_under_it() {
    let mut server = Server::with_lawn();
    let line = GrassPath::new([Vec2::new(-5.0, 0.0), Vec2::new(5.0, 0.0)], 5.0).with_feather(1.0);
    let track = server.spawn((line, Transform::from_xyz(10.0, 0.0, 10.0)));
    let deck = square(&mut server, 4.0);
    let bridge = server.spawn((GrassBlocker, GrassMargins::new(1.0, 2.0), deck, Transform::from_xyz(-10.0, 9.0, 0.0)));
    let grown = |server: &mut Server| {
        let roots = server.roots();
        [[13.0, 10.0], [13.0, -10.0], [-10.0, 0.0]].map(|at| count_near(&roots, at, 2.0) > 0)
    };
    assert_eq!(grown(&mut server), [false, true, true]);

    server.world().get_mut::<Transform>(track).unwrap().translation.z = -10.0;
    let areas = regrown(&mut server);
    assert!(!areas.is_empty() && areas.len() * 3 < server.grass().stats().resident_chunks, "{}", areas.len());
    server.world().get_mut::<Transform>(bridge).unwrap().translation.y = 1.0;
    assert_eq!(grown(&mut server), [true, false, false]);

    // One that makes no sense is left out by itself.
    server.spawn(GrassPath::new([Vec2::ZERO, Vec2::X], -1.0));
    server.world().get_mut::<GrassPath>(track).unwrap().points.clear();
    assert_eq!(grown(&mut server), [true, true, false]);
}

#[test]
fn masks_are_combined_in_their_order_and_a_colour_map_comes_and_goes() {
    let mut server = Server::with_lawn();
    let [ids, white] = [[1, 1, 2, 1], [255; 4]].map(|row| image(&mut server, TextureFormat::R16Uint, &row));
    let mut east = GrassMask::new(ids, Vec2::splat(40.0)).combined(GrassCombine::Subtract, 2);
    east.ids = vec![258];
    let east = server.spawn(east);
    server.spawn(GrassMask::new(white.clone(), Vec2::splat(20.0)).combined(GrassCombine::Max, 1));
    let grown = |server: &mut Server| {
        let roots = server.roots();
        [-15.0, -5.0, 5.0].map(|x| count_near(&roots, [x, 0.0], 2.0) > 0)
    };
    assert_eq!(grown(&mut server), [false, true, false]);
    server.world().get_mut::<GrassMask>(east).unwrap().order = 0;
    assert_eq!(grown(&mut server), [true, true, true]);

    let colors = |server: &mut Server| {
        server.roots();
        server.grass().chunks().flat_map(|chunk| chunk.map_colors()).filter(|&&color| color == [255; 4]).count()
    };
    let map = server.spawn(GrassColorMap::new(white, Vec2::splat(10.0)));
    assert!((380..420).contains(&colors(&mut server)));
    server.world().despawn(map);
    assert_eq!(colors(&mut server), 0);
}

#[test]
fn a_layer_may_have_an_island_of_its_own_and_grow_by_its_vertex_colours() {
    let mut server = Server::with_lawn();
    let add_layer = |world: &mut sward::World| {
        let mut second = world.layers[0].clone();
        second.name = "island".into();
        world.layers.push(second);
    };
    server.grass().edit(Area::NOWHERE, add_layer).unwrap();
    let half_red = Plane3d::default()
        .mesh()
        .size(10.0, 10.0)
        .build()
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![[0.5, 0.0, 0.0, 1.0]; 4]);
    let mesh = Mesh3d(server.world().add_asset(half_red));
    let island = server.spawn((GrassGround, GrassForLayer::new("island"), mesh, Transform::from_xyz(0.0, 5.0, 0.0)));
    let storeys = |server: &mut Server| {
        let (high, low): (Vec<_>, Vec<_>) = server.roots().into_iter().partition(|root| root.y > 1.0);
        (high.len(), count_near(&low, [0.0, 0.0], 5.0))
    };
    let (on_island, below) = storeys(&mut server);
    assert!((380..420).contains(&on_island) && below > 300, "{on_island}, {below}");

    let mut red = GrassVertexMask::default();
    red.channel = Some(GrassChannel::R);
    server.world().entity_mut(island).insert(red);
    let (masked, still_below) = storeys(&mut server);
    assert!((170..230).contains(&masked) && still_below == below, "{masked}, {still_below}");
}
