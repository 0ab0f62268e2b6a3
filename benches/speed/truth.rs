//! How the command's pictures differ from Truth, and from one height to the next.

use std::path::Path;

use crate::likeness::{Likeness, SCENES, brightness, shot};

/// Each height of the climb is this many times the last.
const CLIMB_STEP: f64 = 1.2;

pub fn scenes() {
    println!("  | | Pixels differ by | Blocks differ by | Brightness, against Truth's |");
    for (name, words) in SCENES {
        let [drawn, truth] = ["--msaa 1", "--truth"].map(|flag| shot(&format!("{words} {flag}"), None));
        for (picture, kind) in [(&drawn, "drawn"), (&truth, "truth")] {
            picture.save(Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{kind}.png"))).unwrap();
        }
        let Likeness { pixels, blocks, brightness } = Likeness::of(&drawn, &truth);
        println!("  | {name} | {pixels:.1} | {blocks:.2} | {brightness:.2} |");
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
                brightness(&shot(&format!("benches/speed/climb.toml --size 640x360 --msaa 1 {camera} {flag}"), None))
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
