//! How the command's pictures differ from Truth, and from one height to the next.

use std::path::Path;
use std::process::Command;

use image::RgbImage;
use sward::Color;
use sward::glam::Vec3;

/// The edge of the blocks of pixels that tone is compared over.
const BLOCK: u32 = 8;
/// Each height of the climb is this many times the last.
const CLIMB_STEP: f64 = 1.2;

fn shot(words: &str) -> RgbImage {
    let out = Path::new(env!("CARGO_TARGET_TMPDIR")).join("truth.png");
    let mut command = Command::new(env!("CARGO_BIN_EXE_sward"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(["shot", "--above-ground", "--out"]).arg(&out);
    let output = command.args(words.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    image::open(out).unwrap().into_rgb8()
}

/// The mean difference of their channels, in levels of 255.
fn difference(a: &RgbImage, b: &RgbImage) -> f64 {
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

fn light_of<'a>(pixels: impl Iterator<Item = &'a image::Rgb<u8>>) -> Vec3 {
    let (sum, count) = pixels.fold((Vec3::ZERO.as_dvec3(), 0.0), |(sum, count), pixel| {
        (sum + Color::from_srgb(pixel.0).0.as_dvec3(), count + 1.0)
    });
    (sum / count).as_vec3()
}

fn brightness(picture: &RgbImage) -> f32 {
    light_of(picture.pixels()).dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

/// With a pixel for each block, averaged in linear light.
fn blocks(picture: &RgbImage) -> RgbImage {
    RgbImage::from_fn(picture.width() / BLOCK, picture.height() / BLOCK, |x, y| {
        let pixels = (0..BLOCK * BLOCK).map(|i| &picture[(x * BLOCK + i % BLOCK, y * BLOCK + i / BLOCK)]);
        image::Rgb(Color(light_of(pixels)).to_srgb())
    })
}

pub fn scenes() {
    println!("  | | Pixels differ by | Blocks differ by | Brightness, against Truth's |");
    for (name, words) in [
        ("Reference", "world/reference.toml --grass-only"),
        ("Above", "world/reference.toml --eye 0,15,0 --look 12.586,0,0"),
        // Four seconds into its flight.
        ("Game", "world/bench/game.toml --eye 20,1.7,0 --time 4"),
    ] {
        let drawn = shot(&format!("{words} --msaa 1"));
        let truth = shot(&format!("{words} --truth"));
        for (picture, kind) in [(&drawn, "drawn"), (&truth, "truth")] {
            picture.save(Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{kind}.png"))).unwrap();
        }
        let [pixels, tone] = [difference(&drawn, &truth), difference(&blocks(&drawn), &blocks(&truth))];
        println!("  | {name} | {pixels:.1} | {tone:.1} | {:.2} |", brightness(&drawn) / brightness(&truth));
    }
}

/// The meadow's grass on flat ground, in still, clear air.
pub fn climb() {
    println!("  | | Brightest, against darkest: 3 to 150 m | 2 to 200 m | Greatest step |");
    let heights: Vec<f64> =
        (0..).map(|step| 2.0 * CLIMB_STEP.powi(step)).take_while(|&height| height < 230.0).collect();
    for (name, ahead) in [("Straight down", 0.0), ("45°, toward the sun", 1.0), ("45°, away from it", -1.0)] {
        for (shadows, flag) in [("shadows", ""), ("none", "--no-shadows")] {
            let at = |height: f64| {
                let camera = format!("--eye 0,{height},0 --look {},0,0", height * ahead);
                brightness(&shot(&format!("benches/speed/climb.toml --size 640x360 --msaa 1 {camera} {flag}")))
            };
            let levels: Vec<_> = heights.iter().map(|&height| at(height)).collect();
            let spread = |levels: &[f32]| {
                levels.iter().copied().fold(0.0, f32::max) / levels.iter().copied().fold(f32::MAX, f32::min)
            };
            let [low, high] = [2.8, 160.0].map(|height| heights.partition_point(|&other| other < height));
            let step = levels.windows(2).map(spread).fold(0.0, f32::max);
            println!(
                "  | {name}, {shadows} | {:.2} | {:.2} | {step:.3} |",
                spread(&levels[low..high]),
                spread(&levels)
            );
        }
    }
}
