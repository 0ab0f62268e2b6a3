//! Today's command against the latest release's: whole frames, and a fire.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::race::{Runner, percentile, timed, times};

const RELEASE: &str = "d9b79ee";
const ROUNDS: usize = 7;
const FIRE: &str = r#"event = [{ time = 0, do = "ignite", at = [0, 0], radius = 1000, rate = 1 }]"#;
/// By then the fire's front is about a kilometre long.
const FIRE_SECONDS: &str = "160";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn run(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
}

/// Takes the release's tree out of the repository's history, once. Inside the repository, today's profiles would apply to it.
fn unpack() -> PathBuf {
    let tree = std::env::temp_dir().join(format!("sward-release-{RELEASE}"));
    if !tree.exists() {
        let archive = tree.with_extension("tar");
        std::fs::create_dir_all(&tree).unwrap();
        run(Command::new("git").current_dir(root()).args(["archive", RELEASE, "--output"]).arg(&archive));
        run(Command::new("tar").current_dir(&tree).arg("-xf").arg(&archive));
    }
    tree
}

fn build_command(tree: &Path, target: PathBuf) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    run(cargo.current_dir(tree).args(["build", "--quiet", "--release", "--locked", "--target-dir"]).arg(&target));
    target.join("release/sward")
}

/// The seconds of the median frame of a short flight.
fn fly(command: &Path, words: &str, out: &Path) -> f64 {
    let report = out.join("flight.json");
    let mut flight = Command::new(command);
    flight.current_dir(root()).args(["fly", "--msaa", "1", "--report"]).arg(&report).args(words.split(' '));
    run(flight.stdout(Stdio::null()));
    let report: serde_json::Value = serde_json::from_slice(&std::fs::read(report).unwrap()).unwrap();
    report["frame_ms"]["p50"].as_f64().unwrap() / 1e3
}

/// The seconds that it takes to play a fire.
fn burn(command: &Path, script: &Path) -> f64 {
    let mut play = Command::new(command);
    play.current_dir(root()).args(["play", "world/reference.toml"]).arg(script).args(["--until", FIRE_SECONDS]);
    timed(|| run(play.stdout(Stdio::null())))
}

fn print_row(scene: &str, released_and_today: [Runner<'_>; 2]) {
    let [mut then, mut now] = times(ROUNDS, released_and_today);
    let mut ratios: Vec<_> = then.iter().zip(&now).map(|(then, now)| then / now).collect();
    let [least, median, most] = [0, 50, 100].map(|percent| percentile(&mut ratios, percent));
    let [then, now] = [&mut then, &mut now].map(|seconds| percentile(seconds, 50) * 1e3);
    println!("| {scene}, in ms | {then:.0} | {now:.0} | {median:.2}× ({least:.2} to {most:.2}) |");
}

pub fn compare(out: &Path) {
    let released = build_command(&unpack(), root().join("target").join(RELEASE));
    let today = build_command(&root(), root().join("target"));
    println!("| | {RELEASE} | Today | As fast |\n|---|---|---|---|");
    for (scene, words) in [
        ("Reference", "world/reference.toml --grass-only --speed 0 --frames 25 --size 1280x720"),
        ("Reference at 1920 × 1080", "world/reference.toml --grass-only --speed 0 --frames 15 --size 1920x1080"),
        ("Above", "world/reference.toml --height 15 --pitch 50 --speed 0 --frames 7 --size 1280x720"),
        ("Game", "world/bench/game.toml --speed 5 --frames 7 --size 1280x720"),
    ] {
        print_row(scene, [&mut || fly(&released, words, out), &mut || fly(&today, words, out)]);
    }
    let script = out.join("fire.toml");
    std::fs::write(&script, FIRE).unwrap();
    print_row("A fire", [&mut || burn(&released, &script), &mut || burn(&today, &script)]);
}
