//! Small snapshots of the showcase worlds, as the command draws them.

use std::path::PathBuf;
use std::process::Command;

use crate::pictures::{assert_looks_like_kept, cargo_path};

fn assert_snapshot(name: &str, words: &str) {
    let found = cargo_path!("CARGO_TARGET_TMPDIR").join(name);
    let mut command = Command::new(cargo_path!("CARGO_BIN_EXE_sward"));
    let output = command
        .args(["shot", "--size", "256x144", "--above-ground", "--out"])
        .arg(&found)
        .args(words.split(' '))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_looks_like_kept(&image::open(found).unwrap().into_rgb8(), name);
}

#[test]
fn the_meadow_keeps_its_look() {
    assert_snapshot("meadow.png", "--time 2");
}

#[test]
fn the_pampas_keep_their_look() {
    assert_snapshot("pampas.png", "world/pampas.toml --eye 0,2.6,0 --look 10,1.5,0");
}

#[test]
fn the_stylised_field_keeps_its_look() {
    assert_snapshot("stylised.png", "world/stylised/world.toml");
}

#[test]
#[ignore = "it takes ten seconds, so only the whole check runs it"]
fn the_forest_edge_keeps_its_look() {
    assert_snapshot("forest-edge.png", "world/forest-edge --eye 0,2.2,0 --look 20,1,-3");
}

#[test]
fn cuts_fire_and_the_far_field_keep_their_look() {
    assert_snapshot(
        "marks.png",
        "world/starter/world.toml --script world/starter/script.toml --time 9 --eye -16,9,0 --look 0,0,0",
    );
}

fn shaders() -> impl Iterator<Item = (PathBuf, String)> {
    let stages = std::fs::read_dir(cargo_path!("CARGO_MANIFEST_DIR").join("shaders")).unwrap();
    let files = stages.flat_map(|stage| std::fs::read_dir(stage.unwrap().path()).unwrap());
    files.map(|file| file.unwrap().path()).map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

/// lavapipe evaluates the formula either way, so no picture here would show the mistake.
#[test]
fn no_shader_reverses_the_edges_of_smoothstep() {
    let mut calls = 0;
    for (path, text) in shaders() {
        for call in text.split("smoothstep(").skip(1) {
            if let [Ok(low), Ok(high)] = call.split(", ").take(2).map(str::parse::<f32>).collect::<Vec<_>>()[..] {
                assert!(low < high, "{}: smoothstep({low}, {high}, …) is undefined", path.display());
                calls += 1;
            }
        }
    }
    assert!(calls > 10);
}

/// naga drops them when it writes GLSL or WGSL, which would move every member after them.
#[test]
fn no_shader_pads_a_struct_with_an_attribute() {
    for (path, text) in shaders() {
        assert!(!text.contains("@size") && !text.contains("@align"), "{}", path.display());
    }
}
