//! Fits the canopy's constants, so that the standard scenes look like Truth and a field is as bright from any height.
//!
//! `cargo bench --features live-shaders --bench fit -- [NAME...]` tries each constant a little higher and lower, and
//! keeps what is better. It prints the best values, and changes no shader: look at some pictures before you take them.

#[allow(dead_code)]
#[path = "../tests/suite/likeness.rs"]
mod likeness;

use std::ops::Range;

use image::RgbImage;
use likeness::{Likeness, SCENES, brightness, shot};

const CANOPY: &str = include_str!("../shaders/scene/canopy.wgsl");
/// Those that stand in for blades which are not drawn, or cast no shadow. Others would change Truth itself.
const FITTED: [&str; 9] = [
    "SHOWN_FROM_ABOVE",
    "SHOWN_FROM_SIDE",
    "TIP_SHADING",
    "HOT_SPOT",
    "SEEN_DEPTH_RATE",
    "LEAF_DEPTH_RATE",
    "GRAZING_DEPTH_RATE",
    "BLADE_DEPTH",
    "THINNED_AREA",
];
/// The factor that each round tries.
const STEPS: [f64; 3] = [1.2, 1.1, 1.05];
const SIZE: &str = "--size 256x720";
/// The metres that the climb looks down from, and how many times as far ahead it looks.
const HEIGHTS: [f64; 3] = [3.0, 20.0, 150.0];
const AHEAD: [f64; 3] = [0.0, 1.0, -1.0];
/// A climb whose brightest picture is a tenth brighter than its darkest costs a tenth of this, in levels of difference.
const CLIMB_WEIGHT: f64 = 10.0;

/// Where a constant's value is in the text.
fn value_span(text: &str, name: &str) -> Range<usize> {
    let declaration = format!("\nconst {name} = ");
    let start = text.find(&declaration).unwrap_or_else(|| panic!("the canopy has no {name}")) + declaration.len();
    start..start + text[start..].find(';').unwrap()
}

fn value_of(text: &str, name: &str) -> f64 {
    text[value_span(text, name)].parse().unwrap_or_else(|_| panic!("{name} is not one number"))
}

fn scaled(text: &str, name: &str, factor: f64) -> String {
    let mut changed = text.to_owned();
    changed.replace_range(value_span(text, name), &format!("{:.4}", value_of(text, name) * factor));
    changed
}

/// The scenes' differences from Truth, block by block, and the climb's changes of brightness.
fn cost_of(canopy: &str, truths: &[RgbImage]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("scene")).unwrap();
    std::fs::write(folder.path().join("scene/canopy.wgsl"), canopy).unwrap();
    let draw = |words: &str| shot(&format!("{words} --msaa 1"), Some(folder.path()));

    let difference_of = |((_, words), truth)| Likeness::of(&draw(&format!("{words} {SIZE}")), truth).blocks;
    let unevenness_of = |ahead: f64| {
        let camera = |height: f64| format!("--eye 0,{height},0 --look {},0,0", height * ahead);
        let mut levels = HEIGHTS
            .map(|height| brightness(&draw(&format!("benches/speed/climb.toml --size 180x360 {}", camera(height)))));
        levels.sort_by(f32::total_cmp);
        f64::from(levels[HEIGHTS.len() - 1] / levels[0] - 1.0)
    };
    let differences: f64 = SCENES.into_iter().zip(truths).map(difference_of).sum();
    differences + CLIMB_WEIGHT * AHEAD.into_iter().map(unevenness_of).sum::<f64>()
}

fn main() {
    let given: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names: Vec<_> = if given.is_empty() { FITTED.into() } else { given.iter().map(String::as_str).collect() };
    let starts: Vec<_> = names.iter().map(|name| value_of(CANOPY, name)).collect();
    let truths = SCENES.map(|(_, words)| shot(&format!("{words} {SIZE} --truth"), None));

    let mut best = CANOPY.to_owned();
    let mut least_cost = cost_of(&best, &truths);
    println!("The cost is {least_cost:.3}.");
    for step in STEPS {
        for name in &names {
            for factor in [step, step.recip()] {
                let tried = scaled(&best, name, factor);
                let cost = cost_of(&tried, &truths);
                if cost < least_cost {
                    println!("With {name} at {}, it is {cost:.3}.", value_of(&tried, name));
                    (best, least_cost) = (tried, cost);
                    break;
                }
            }
        }
    }
    for (name, start) in names.iter().zip(starts) {
        println!("const {name} = {}; // It was {start}.", value_of(&best, name));
    }
}
