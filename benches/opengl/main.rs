//! The C example on OpenGL, against the same game on wgpu's OpenGL. `scripts/opengl` builds the example, and names it in
//! `SWARD_OPENGL` for this. It needs a display.
//!
//! | `scripts/opengl cargo bench --bench opengl --` | Does |
//! |---|---|
//! | `pictures` | Fails unless the two draw the same pictures, within the snapshots' tolerance |
//! | Nothing | Prints the time of a frame in each |

mod engine;
mod example;
mod game;
#[allow(dead_code)]
#[path = "../../tests/suite/pictures.rs"]
mod pictures;
#[allow(dead_code)]
#[path = "../speed/race.rs"]
mod race;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use image::RgbImage;

/// What both are asked to draw.
pub struct Case {
    name: &'static str,
    world: &'static str,
    has_fire: bool,
    has_compute: bool,
    is_es: bool,
    size: [u32; 2],
}

/// What each gives.
pub struct Run {
    picture: RgbImage,
    milliseconds: Vec<f64>,
}

const SCENES: [(&str, &str, bool); 3] = [
    ("meadow", "world/meadow.toml", false),
    ("forest-edge", "world/forest-edge/world.toml", false),
    ("fire", "world/meadow.toml", true),
];
const PICTURE_SIZE: [u32; 2] = [480, 270];
const TIMED_SIZE: [u32; 2] = [1280, 720];
const TURNS: usize = 3;
const TIMED_FRAMES: usize = 8;

/// Each scene with compute, and without it on ES.
fn cases(size: [u32; 2]) -> impl Iterator<Item = Case> {
    SCENES.into_iter().flat_map(move |(name, world, has_fire)| {
        [true, false].map(|has_compute| Case { name, world, has_fire, has_compute, is_es: !has_compute, size })
    })
}

impl std::fmt::Display for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{}-{}", self.name, if self.has_compute { "with-compute" } else { "without" }))
    }
}

fn compare_pictures(example: &Path) -> ExitCode {
    let folder = pictures::cargo_path!("CARGO_TARGET_TMPDIR");
    let mut are_all_alike = true;
    for case in cases(PICTURE_SIZE) {
        let [from_c, from_wgpu] = [example::run(example, &case, 0), game::run(&case, 0)].map(|run| run.picture);
        from_c.save(folder.join(format!("{case}-c.png"))).unwrap();
        from_wgpu.save(folder.join(format!("{case}-wgpu.png"))).unwrap();
        let (mean, worst) = pictures::perceived_difference([&from_c, &from_wgpu]);
        println!("  {case:26} differs by {mean:.2} levels, and at worst by {worst:.1}");
        are_all_alike &= pictures::is_tolerated((mean, worst));
    }
    println!("The pictures are in {}", folder.display());
    if are_all_alike { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn compare_times(example: &Path) {
    for case in cases(TIMED_SIZE) {
        let (mut in_c, mut on_wgpu) = (Vec::new(), Vec::new());
        for _ in 0..TURNS {
            in_c.extend(example::run(example, &case, TIMED_FRAMES).milliseconds);
            on_wgpu.extend(game::run(&case, TIMED_FRAMES).milliseconds);
        }
        let [in_c, on_wgpu] = [in_c, on_wgpu].map(|mut times| race::percentile(&mut times, 50));
        println!("  {case:26} {in_c:7.1} ms in C, {on_wgpu:7.1} ms on wgpu: {:.2}×", in_c / on_wgpu);
    }
}

fn main() -> ExitCode {
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    match (word.as_deref(), std::env::var_os("SWARD_OPENGL").map(PathBuf::from)) {
        (Some("pictures"), Some(example)) => return compare_pictures(&example),
        (None, Some(example)) => compare_times(&example),
        (Some("pictures") | None, None) => {
            eprintln!("The comparison with OpenGL needs the C example; run it through scripts/opengl.");
            return if word.is_some() { ExitCode::FAILURE } else { ExitCode::SUCCESS };
        }
        // `cargo bench -- WORD` gives every benchmark the word.
        (Some(_), _) => {}
    }
    ExitCode::SUCCESS
}
