//! Measures how like Truth the command's pictures are. The benchmarks and the canopy's fitter use it too.

use std::path::Path;
use std::process::Command;

use image::RgbImage;
use sward::Color;
use sward::glam::{DVec3, Vec3};

/// The edge of the blocks of pixels that tone is compared over.
const BLOCK: u32 = 8;
const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

/// The standard scenes, with their arguments for `sward shot`. The last is four seconds into its flight.
pub const SCENES: [(&str, &str); 3] = [
    ("Reference", "world/reference.toml --grass-only"),
    ("Above", "world/reference.toml --eye 0,15,0 --look 12.586,0,0"),
    ("Game", "world/bench/game.toml --eye 20,1.7,0 --time 4"),
];

/// The picture that `sward shot` draws with these arguments. With the feature `live-shaders`, it can take other shaders.
pub fn shot(words: &str, shaders: Option<&Path>) -> RgbImage {
    let out = tempfile::NamedTempFile::with_suffix(".png").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_sward"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).envs(shaders.map(|folder| ("SWARD_SHADERS", folder)));
    let output = command
        .args(["shot", "--above-ground", "--out"])
        .arg(out.path())
        .args(words.split_whitespace())
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    image::open(out.path()).unwrap().into_rgb8()
}

/// The mean difference of their channels, in levels of 255.
fn difference(a: &RgbImage, b: &RgbImage) -> f64 {
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

fn light_of<'a>(pixels: impl Iterator<Item = &'a image::Rgb<u8>>) -> Vec3 {
    let (sum, count) = pixels
        .fold((DVec3::ZERO, 0.0), |(sum, count), pixel| (sum + Color::from_srgb(pixel.0).0.as_dvec3(), count + 1.0));
    (sum / count).as_vec3()
}

pub fn brightness(picture: &RgbImage) -> f32 {
    light_of(picture.pixels()).dot(LUMINANCE)
}

/// With a pixel for each block, averaged in linear light.
fn blocks(picture: &RgbImage) -> RgbImage {
    RgbImage::from_fn(picture.width() / BLOCK, picture.height() / BLOCK, |x, y| {
        let pixels = (0..BLOCK * BLOCK).map(|i| &picture[(x * BLOCK + i % BLOCK, y * BLOCK + i / BLOCK)]);
        image::Rgb(Color(light_of(pixels)).to_srgb())
    })
}

/// How a picture differs from Truth.
#[derive(Debug)]
pub struct Likeness {
    /// The mean difference of its pixels, and of its blocks, in levels of 255.
    pub pixels: f64,
    pub blocks: f64,
    /// As a share of Truth's.
    pub brightness: f64,
}

impl Likeness {
    pub fn of(drawn: &RgbImage, truth: &RgbImage) -> Self {
        Self {
            pixels: difference(drawn, truth),
            blocks: difference(&blocks(drawn), &blocks(truth)),
            brightness: f64::from(brightness(drawn) / brightness(truth)),
        }
    }
}
