//! The same ground is as bright from any height, as the command draws it.

use std::process::Command;

use sward::Color;
use sward::glam::Vec3;

use crate::pictures::cargo_path;

/// Flat, still and clear, with the sun toward +X. Its patches are small, so that every picture has a fair sample.
const WORLD: &str = "wind.strength = 0
look = { fog_density = 0, patch_size = 0.7, shadows = true, sun_direction = [0.89, 0.46, 0] }
[[layer]]
density = 100
max_distance = 400
clump = 0.5
clump_size = 0.5
species = [{ max_height = { mean = 0.55, spread = 0.2 }, aspect = 0.04 }]";

/// The mean luminance from `height`, looking `ahead` times as far toward the sun.
fn brightness(height: f64, ahead: f64, flags: &[&str]) -> f32 {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("world.toml"), WORLD).unwrap();
    let words = format!("shot world.toml --size 120x240 --msaa 1 --eye 0,{height},0 --look {},0,0", height * ahead);
    let mut command = Command::new(cargo_path!("CARGO_BIN_EXE_sward"));
    let output = command.args(words.split(' ')).args(flags).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{output:?}");

    let picture = image::open(folder.path().join("shot.png")).unwrap().into_rgb8();
    let light: Vec3 = picture.pixels().map(|pixel| Color::from_srgb(pixel.0).0).sum();
    light.dot(Vec3::new(0.2126, 0.7152, 0.0722)) / picture.pixels().len() as f32
}

fn assert_even(ahead: f64) {
    // From 20 m up no blade is near enough to cast.
    let levels = [
        brightness(3.0, ahead, &[]),
        brightness(9.0, ahead, &["--no-shadows"]),
        brightness(30.0, ahead, &["--no-shadows", "--canopy"]),
        brightness(150.0, ahead, &["--no-shadows"]),
    ];
    let [least, greatest] = [levels.into_iter().fold(f32::MAX, f32::min), levels.into_iter().fold(0.0, f32::max)];
    assert!(least > 0.05 && greatest < least * 1.1, "{levels:?}");
}

#[test]
fn straight_down() {
    assert_even(0.0);
}

#[test]
fn at_45_degrees_toward_the_sun() {
    assert_even(1.0);
}

#[test]
fn at_45_degrees_away_from_the_sun() {
    assert_even(-1.0);
}
