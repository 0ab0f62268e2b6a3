//! Small snapshots of the showcase worlds. After a change of look that was meant, run the tests with
//! `SWARD_UPDATE_SNAPSHOTS=1`, and look at the new pictures before committing them.

use std::path::Path;
use std::process::Command;

use image::RgbImage;

/// Compares the two as if seen from a step away, so that a blade's edge falling on another pixel on
/// another adapter does not count, while colour, light and shape do. Gives the mean and the worst.
fn perceived_difference(pictures: [&RgbImage; 2]) -> (f32, f32) {
    let [a, b] = pictures.map(|picture| image::imageops::blur(picture, 2.0));
    let weighted = |(a, b): (&image::Rgb<u8>, &image::Rgb<u8>)| {
        let squares = [0.3, 0.55, 0.15]
            .into_iter()
            .enumerate()
            .map(|(channel, weight)| weight * f32::from(a[channel].abs_diff(b[channel])).powi(2));
        squares.sum::<f32>().sqrt()
    };
    let gaps: Vec<_> = a.pixels().zip(b.pixels()).map(weighted).collect();
    (gaps.iter().sum::<f32>() / gaps.len() as f32, gaps.iter().copied().fold(0.0, f32::max))
}

fn assert_snapshot(name: &str, words: &str) {
    let (found, kept) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), Path::new("tests/snapshots").join(name));
    let mut command = Command::new(env!("CARGO_BIN_EXE_sward"));
    let output = command
        .args(["shot", "--size", "256x144", "--above-ground", "--out"])
        .arg(&found)
        .args(words.split(' '))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    if std::env::var_os("SWARD_UPDATE_SNAPSHOTS").is_some() {
        std::fs::copy(&found, &kept).unwrap();
    }
    let [new, old] = [&found, &kept].map(|path| image::open(path).unwrap().into_rgb8());
    let (mean, worst) = perceived_difference([&new, &old]);
    assert!(
        mean < 2.5 && worst < 24.0,
        "{} differs from {} by {mean}, at worst {worst}",
        found.display(),
        kept.display()
    );
    let dimmed =
        RgbImage::from_fn(256, 144, |x, y| image::Rgb(new[(x, y)].0.map(|level| (f32::from(level) * 0.95) as u8)));
    assert!(perceived_difference([&dimmed, &old]).0 > 2.5, "the tolerance would let a dimmer picture through");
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
fn cuts_fire_and_the_far_field_keep_their_look() {
    assert_snapshot(
        "marks.png",
        "world/starter/world.toml --script world/starter/script.toml --time 9 --eye -16,9,0 --look 0,0,0",
    );
}

/// lavapipe evaluates the formula either way, so no picture here would show the mistake.
#[test]
fn no_shader_reverses_the_edges_of_smoothstep() {
    let mut calls = 0;
    let stages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap();
    for file in stages.flat_map(|stage| std::fs::read_dir(stage.unwrap().path()).unwrap()) {
        let path = file.unwrap().path();
        for call in std::fs::read_to_string(&path).unwrap().split("smoothstep(").skip(1) {
            if let [Ok(low), Ok(high)] = call.split(", ").take(2).map(str::parse::<f32>).collect::<Vec<_>>()[..] {
                assert!(low < high, "{}: smoothstep({low}, {high}, …) is undefined", path.display());
                calls += 1;
            }
        }
    }
    assert!(calls > 10);
}
