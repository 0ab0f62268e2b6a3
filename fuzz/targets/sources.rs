//! One file, as each kind of thing that a world can name, and as the world itself.

#![no_main]

use sward::files::load_world_with;
use sward::{Area, Scatter};

const WORLDS: [&str; 13] = [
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
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for text in WORLDS.map(str::as_bytes).into_iter().chain([bytes]) {
        let files = [text.to_vec(), bytes.to_vec()];
        let read = move |path: &std::path::Path| Ok(files[usize::from(!path.ends_with("w.toml"))].clone());
        if let Ok(mut file) = load_world_with("w.toml", read) {
            file.world.layers[0].density = 4.0;
            // A fault in the ground is an answer too.
            _ = Scatter::new(&file.world, 0)
                .map(|scatter| scatter.placements(Area::around([1.0, 1.0], 1.0)).take(64).count());
        }
    }
});
