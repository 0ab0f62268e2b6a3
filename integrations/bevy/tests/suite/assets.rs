//! World files as assets.

use bevy::asset::LoadState;
use bevy::prelude::*;
use bevy_sward::{Grass, GrassField};

use crate::server::{LAWN, Server, count_near};

#[test]
fn a_world_and_its_tiles_come_from_plain_or_processed_assets() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let terrain = "[terrain]\nheightmap = 'tile_{x}_{z}.r32'\nsize = [16, 16]";
    write("a.sward.toml", format!("{terrain}\n{LAWN}\nmesh_mask = [{{ mesh = 'road.obj' }}]").as_bytes());
    write("road.obj", b"v 20 0 4\nv 28 0 4\nv 28 0 12\nv 20 0 12\nf 1 2 3 4\n");
    // There is no tile (0, 0), so the loader has to search for the first.
    for tile in ["tile_1_0.r32", "tile_2_0.r32"] {
        write(tile, &[7f32; 4].map(f32::to_le_bytes).concat());
    }

    let path = || folder.path().to_str().unwrap().to_owned();
    let plain = AssetPlugin { file_path: path(), ..default() };
    let processed = AssetPlugin { processed_file_path: path(), mode: AssetMode::Processed, ..default() };
    for assets in [plain, processed] {
        let mut server = Server::new(assets);
        let world = server.world().resource::<AssetServer>().load("a.sward.toml");
        server.spawn(GrassField(world));
        let roots = server.roots();
        assert!(roots.iter().all(|root| root.y == 7.0 && root.x >= 16.0));
        assert!(count_near(&roots, [24.0, 8.0], 4.0) == 0 && count_near(&roots, [40.0, 8.0], 4.0) > 200);
    }
}

#[test]
fn a_missing_file_is_named_in_the_error() {
    let folder = tempfile::tempdir().unwrap();
    let text = "[[layer]]\nmesh_mask = [{ mesh = 'road.obj' }]";
    std::fs::write(folder.path().join("a.sward.toml"), text).unwrap();
    let mut server = Server::new(AssetPlugin { file_path: folder.path().to_str().unwrap().into(), ..default() });
    let assets = server.world().resource::<AssetServer>().clone();
    let field = GrassField(assets.load("a.sward.toml"));
    while assets.load_state(&field.0).is_loading() {
        server.0.update();
    }
    let LoadState::Failed(error) = assets.load_state(&field.0) else { panic!("it loaded") };
    assert!(error.to_string().contains("cannot read road.obj"), "{error}");
    assert!(Grass::from_toml(text).unwrap_err().to_string().contains("as an asset"));
}
