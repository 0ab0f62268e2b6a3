//! Tiles as Gaea, World Machine and Houdini name and cut them.

use std::collections::BTreeMap;
use std::path::Path;

use sward::Area;
use sward::files::{WorldFile, check_world, load_world_with};
use tiff::encoder::colortype;

use crate::common::*;
use crate::generated::*;
use crate::world_files::open;

/// The metres along a tile.
const TILE: usize = 32;

type Files = Vec<(String, Vec<u8>)>;

/// So many tiles each way, each named and made from its column and row in the world.
fn tiles(count: usize, name: impl Fn(usize, usize) -> String, make: impl Fn(f64, f64) -> Vec<u8>) -> Files {
    grid([count; 2], |x, z| (name(x as usize, z as usize), make(x * TILE as f64, z * TILE as f64)))
}

/// The hills, with so many samples along a tile.
fn hill_tiles(count: usize, samples: usize, name: impl Fn(usize, usize) -> String) -> Files {
    tiles(count, name, |left, top| png_16(samples, |x, z| level(hills(left + x, top + z))))
}

fn terrain_text(name: &str, keys: &str) -> String {
    format!(
        "[terrain]\nheightmap = '{name}'\nsize = [32, 32]\nheight_range = [0, 100]\n{keys}\n[[layer]]\ndensity = 4\n"
    )
}

/// The folder has to outlive the world, which reads from it.
fn on_disk(text: &str, files: &Files) -> (sward::Result<WorldFile>, tempfile::TempDir) {
    let files: Vec<_> =
        files.iter().map(|(name, bytes)| (&**name, &**bytes)).chain([("w.toml", text.as_bytes())]).collect();
    open(&files)
}

/// From a reader that cannot be listed.
fn in_archive(text: &str, files: &Files) -> sward::Result<WorldFile> {
    let files: BTreeMap<_, _> = files.iter().cloned().chain([("w.toml".into(), text.into())]).collect();
    let read = move |path: &Path| files.get(path.to_str().unwrap()).cloned().ok_or(std::io::ErrorKind::NotFound.into());
    load_world_with("w.toml", read)
}

#[test]
fn every_way_of_numbering_is_warned_of_or_read_from_a_disk_or_an_archive() {
    type Name = fn(usize, usize) -> String;
    let cases: [(_, Name, _, &[&str]); 8] = [
        ("h_x{x}_y{y}.png", |x, z| format!("h_x{x:02}_y{z:02}.png"), "", &[]),
        ("{Y}/h{X}.png", |x, z| format!("{z:03}/h{x:03}.png"), "", &[]),
        ("h.<UDIM>.png", |x, z| format!("h.{}.png", 1001 + x + 10 * z), "", &[]),
        (
            "h_u{u}_v{v}.png",
            |x, z| format!("h_u{}_v{}.png", x + 1, z + 1),
            "first_tile = [1, 1]",
            &["first_tile = [1, 1]"],
        ),
        ("h{x}_{z}.png", |x, z| format!("h{x}_{}.png", 2 - z), "reverse_tile_z = true", &["reverse_tile_z = true"]),
        ("h{x}_{z}.png", |x, z| format!("h{}_{z}.png", 2 - x), "reverse_tile_x = true", &["reverse_tile_x = true"]),
        (
            "h{x}_{z}.png",
            |x, z| format!("h{:02}_{:02}.png", x + 1, 3 - z),
            "first_tile = [1, 1]\nreverse_tile_z = true",
            &["first_tile", "edges disagree"],
        ),
        ("h{z}_{x}.png", |x, z| format!("h{z}_{x}.png"), "", &[]),
    ];
    for (pattern, name, keys, without_keys) in cases {
        let files = hill_tiles(3, TILE + 1, name);
        assert_warns(&on_disk(&terrain_text(pattern, ""), &files).0.unwrap(), without_keys);
        let text = terrain_text(pattern, keys);
        let (listed, _folder) = on_disk(&text, &files);
        let is_reversed = keys.contains("reverse");
        let of_archive: &[_] = if is_reversed { &["last_tile"] } else { &[] };
        for (file, warnings) in [(listed.unwrap(), &[][..]), (in_archive(&text, &files).unwrap(), of_archive)] {
            assert_warns(&file, warnings);
            assert_heights(&file, 3 * TILE, 0.002, hills);
        }
    }
    let transposed = hill_tiles(2, TILE + 1, |x, z| format!("h{z}_{x}.png"));
    assert_warns(&on_disk(&terrain_text("h{x}_{z}.png", ""), &transposed).0.unwrap(), &["swap {x} and {z}"]);
    assert_refused(on_disk(&terrain_text("h{x}.png", ""), &transposed).0, "both {x} and {z}");
    assert_refused(on_disk(&terrain_text("{z}/{x}/{y}.png", ""), &transposed).0, "zoom level");

    // With both ends given, a gap cannot move the set.
    let mut gapped = hill_tiles(3, TILE + 1, |x, z| format!("h{}_{}.png", x + 100, 202 - z));
    gapped.retain(|(name, _)| name != "h100_202.png");
    let keys = "first_tile = [100, 200]\nlast_tile = [102, 202]\nreverse_tile_z = true";
    let file = in_archive(&terrain_text("h{x}_{z}.png", keys), &gapped).unwrap();
    assert_warns(&file, &[]);
    assert_near(file.world.ground.height_at([50.0, 70.0].into()).unwrap().unwrap().into(), hills(50.0, 70.0), 1e-4);

    let mut damaged = hill_tiles(2, TILE + 1, |x, z| format!("h{x}_{z}.png"));
    damaged[0].1.truncate(40);
    assert_warns(&in_archive(&terrain_text("h{x}_{z}.png", ""), &damaged).unwrap(), &["h0_0.png"]);
}

#[test]
fn tiles_without_a_shared_edge_give_the_ground_of_the_whole_image() {
    let name = |x, z| format!("h{x}_{z}.png");
    let (cut, shared) = (hill_tiles(2, TILE, name), hill_tiles(2, TILE + 1, name));
    let text = |keys| terrain_text("h{x}_{z}.png", keys);
    assert_warns(&on_disk(&text(""), &cut).0.unwrap(), &["set shared_edges = false"]);
    assert_warns(&on_disk(&text("shared_edges = false"), &shared).0.unwrap(), &["remove shared_edges"]);

    let (tiled, _folder) = on_disk(&text("shared_edges = false"), &cut);
    let tiled = tiled.unwrap();
    assert_warns(&tiled, &[]);
    let whole_text = "[terrain]\nheightmap = 'h'\nheight_range = [0, 100]\n[[layer]]\ndensity = 4";
    let whole = with_file(whole_text, "h", &png_16(2 * TILE, |x, z| level(hills(x, z)))).unwrap();
    let [found, expected] = [&tiled, &whole].map(|file| plants(&file.world, square(63.0)));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!(found.position.distance(expected.position) < 0.003 && found.normal.distance(expected.normal) < 0.2);
    }
    assert_eq!(plants(&tiled.world, square(70.0)).len(), 4 * 64 * 64);
}

#[test]
fn what_is_said_of_a_set_comes_from_all_its_tiles() {
    let name = |x, z| format!("h{x}_{z}.raw");
    // The first tile is flat, and so shows neither its type nor its byte order.
    let rising = |left: f64, top: f64, x: f64, z: f64| hills(left + x, top + z) * ((left + x - 32.0) / 32.0).max(0.0);
    let samples = |bytes_of: fn(f64) -> Vec<u8>| {
        tiles(2, name, move |left, top| grid([TILE + 1; 2], |x, z| bytes_of(rising(left, top, x, z))).concat())
    };
    let swapped = samples(|height| level(height).to_be_bytes().into());
    assert_warns(&on_disk(&terrain_text("h{x}_{z}.raw", ""), &swapped).0.unwrap(), &["h1_0.raw makes more sense"]);

    let shares = samples(|height| (height as f32 / 100.0).to_le_bytes().into());
    let text = terrain_text("h{x}_{z}.raw", "");
    assert_warns(&on_disk(&text.replace("height_range = [0, 100]", ""), &shares).0.unwrap(), &["floats from 0 to 1"]);
    let (file, _folder) = on_disk(&text, &shares);
    let file = file.unwrap();
    assert_heights(&file, 2 * TILE, 1e-3, |x, z| rising(0.0, 0.0, x, z));
    let highest = grid([2 * TILE + 1; 2], |x, z| rising(0.0, 0.0, x, z)).into_iter().fold(0.0, f64::max);
    assert!(file.notes[1].message.ends_with(&format!("heights 0.00 to {highest:.2} m")), "{:?}", file.notes);
}

#[test]
fn a_check_looks_at_every_tile_and_seam_and_loading_only_at_the_first() {
    let mut files = hill_tiles(6, TILE + 1, |x, z| format!("h{x}_{z}.png"));
    let text = terrain_text("h{x}_{z}.png", "");
    let mut with_last = |bytes| {
        files[35].1 = bytes;
        let (loaded, folder) = on_disk(&text, &files);
        assert_warns(&loaded.unwrap(), &[]);
        check_world(folder.path().join("w.toml"))
    };
    let raised = png_16(TILE + 1, |x, z| level(hills(160.0 + x, 160.0 + z) + 7.0));
    assert_warns(&with_last(raised).unwrap(), &["disagree at 2 of 60 seams, by up to 7.00 m"]);
    assert_refused(with_last(b"\x89PNG".into()), "h5_5.png");
    assert_refused(with_last(tiff::<colortype::Gray32Float>([2, 2], &[9.0; 4], &[])), "far outside height_range");
}

#[test]
fn tiles_of_a_mask_are_numbered_and_cut_as_a_heightmaps_are() {
    let slope = |x: f64, z: f64| (x + 3.0 * z) / 256.0;
    let make = |left, top| png_16(TILE / 4 + 1, move |x, z| (slope(left + 4.0 * x, top + 4.0 * z) * 65_535.0) as u16);
    let files = tiles(2, |x, z| format!("m{:02}_{:02}.png", x + 1, 2 - z), make);
    let text = |keys: &str| {
        format!("[[layer]]\n[layer.mask]\nimage = 'm{{x}}_{{y}}.png'\nsize = [32, 32]\nfirst_tile = [1, 1]\n{keys}")
    };
    assert_warns(&on_disk(&text(""), &files).0.unwrap(), &["reverse_tile_z = true"]);
    assert_warns(&on_disk(&text("reverse_tile_z = true"), &files).0.unwrap(), &["shared_edges = true"]);

    let (file, _folder) = on_disk(
        &text("reverse_tile_z = true\nshared_edges = true\n[[layer.species]]\nmin_height = 0\nmax_height = 1"),
        &files,
    );
    let file = file.unwrap();
    assert_warns(&file, &[]);
    let found = plants(&file.world, Area::new([20.0, 20.0], [44.0, 44.0]));
    assert_near(found.len() as f64, 44.0 * 44.0 * 64.0 * slope(42.0, 42.0), 0.01);
    assert!(
        found.iter().all(|plant| (f64::from(plant.height) - slope(plant.position.x, plant.position.z)).abs() < 1e-3)
    );
}

#[test]
fn a_tiled_mask_is_warned_of_where_it_takes_the_layers_size_or_not_the_terrains_order() {
    let mut files = hill_tiles(2, TILE + 1, |x, z| format!("h{x}_{}.png", 1 - z));
    files.extend(tiles(
        2,
        |x, z| format!("m{x}_{z}.png"),
        |left, top| png(4, |_, _| [if left == top { 255 } else { 0 }]),
    ));
    let world = |layer: &str, mask: &str| {
        let text = terrain_text("h{x}_{z}.png", "reverse_tile_z = true")
            + &format!("{layer}\n[layer.mask]\nimage = 'm{{x}}_{{z}}.png'\n{mask}");
        on_disk(&text, &files).0.unwrap()
    };
    assert_warns(&world("", ""), &["the terrain has reverse_tile_z"]);
    assert_warns(&world("", "reverse_tile_z = false"), &[]);
    assert_warns(&world("size = [64, 64]", "reverse_tile_z = false"), &["the other 3 lie outside"]);
    assert_warns(&world("size = [64, 64]", "reverse_tile_z = false\nsize = [32, 32]"), &[]);
    assert_warns(&world("size = [640, 64]", "reverse_tile_z = false\nsize = [32, 32]"), &["only 10% of it"]);
}

#[test]
fn black_and_white_tiles_in_the_wrong_order_are_warned_of_too() {
    let make = |left: f64, top: f64| png(TILE, move |x, z| [if hills(left + x, top + z) > 55.0 { 255 } else { 0 }]);
    let files = tiles(4, |x, z| format!("m{x}_{}.png", 3 - z), make);
    let load = |keys: &str| {
        on_disk(&format!("[[layer]]\nmask = {{ image = 'm{{x}}_{{z}}.png', size = [32, 32]{keys} }}"), &files)
            .0
            .unwrap()
    };
    assert_warns(&load(""), &["reverse_tile_z = true"]);
    assert_warns(&load(", reverse_tile_z = true"), &[]);
}

#[test]
fn hollows_on_tiles_ask_for_the_memory_of_their_neighbours() {
    let files = hill_tiles(2, TILE + 1, |x, z| format!("h{x}_{z}.png"));
    let load =
        |mask: &str| on_disk(&(terrain_text("h{x}_{z}.png", "[stream]\nmemory_mb = 0.01") + mask), &files).0.unwrap();
    assert_warns(&load("mask.noise = {}"), &[]);
    assert_warns(&load("mask.hollows = {}"), &["tiles that meet at a corner"]);
}
