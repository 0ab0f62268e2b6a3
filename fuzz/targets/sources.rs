//! One file, as each kind of thing that a world can name, and as the world itself.

#![no_main]

use sward::files::load_world_with;
use sward::{Area, Scatter};

const WORLDS: [&str; 18] = [
    "terrain.heightmap = 'a.r16'\n[[layer]]\ndensity = 0",
    "terrain.heightmap = 'a.r32'\n[[layer]]\ndensity = 0",
    "terrain.heightmap = 'a.raw'\n[[layer]]\ndensity = 0",
    "terrain.heightmap = 'a.hgt'\n[[layer]]\ndensity = 0",
    "terrain = { heightmap = 'a', encoding = 'terrarium', alpha_holes = true, flip_z = true }\n[[layer]]\ndensity = 0",
    "terrain = { heightmap = '{x}_{z}', shared_edges = false }\n[[layer]]\ndensity = 0",
    "[[layer]]\ndensity = 0\nsize = [4, 4]\nmask = { image = 'a', ids = [1] }\ncolor_map.image = 'a'",
    "[[layer]]\ndensity = 0\natlas = { image = 'a', opacity = 'a' }",
    "[[layer]]\ndensity = 0\nmesh_mask = { mesh = 'a', objects = ['*a*'], feather = 1, clearance = 1 }",
    "terrain.mesh = 'a'\n[[layer]]\ndensity = 0",
    "[[layer]]\ndensity = 0\nsize = [4, 4]\nmask.image = 'a'",
    "[[layer]]\ndensity = 0\nmesh_mask.mesh = 'a'",
    "[[layer]]\ndensity = 0\nshape = 'mesh'\nspecies.mesh = 'a'",
    "[[layer]]\ndensity = 0\nshape = 'mesh'\nspecies = { mesh = 'a', objects = '*a*', z_up = true, max_height = 'file' }",
    "[[layer]]\ndensity = 0\nshape = 'mesh'\nspecies = { mesh = 'a', vertex_colors = false, parts = { name = '*', leaf = true } }",
    "[[layer]]\ndensity = 0\nsize = [4, 4]\nmask = { image = 'a', bits = [3, 9], no_data = 1 }",
    "terrain = { heightmap = 'a', georeferenced = true }\n[[layer]]\ndensity = 0\nmask.image = 'a'",
    "terrain = { heightmap = 'degrees.asc', georeferenced = true }\n[[layer]]\ndensity = 0\nmask.image = 'a'",
];

/// A terrain in longitudes and latitudes, so that a mask in any other projection has to be projected.
const IN_DEGREES: &[u8] = b"ncols 2\nnrows 2\nxllcorner -113\nyllcorner 37\ncellsize 0.001\n1 2\n3 4";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for text in WORLDS.map(str::as_bytes).into_iter().chain([bytes]) {
        let (text, bytes) = (text.to_vec(), bytes.to_vec());
        let read = move |path: &std::path::Path| {
            Ok(match path.to_str() {
                Some("w.toml") => text.clone(),
                Some("degrees.asc") => IN_DEGREES.into(),
                _ => bytes.clone(),
            })
        };
        if let Ok(mut file) = load_world_with("w.toml", read) {
            file.world.layers[0].density = 4.0;
            // A fault in the ground is an answer too.
            _ = Scatter::new(&file.world, 0)
                .map(|scatter| scatter.placements(Area::around([1.0, 1.0], 1.0)).take(64).count());
        }
    }
});
