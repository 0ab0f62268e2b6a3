//! Today's Sward against its first release: whole frames of the two commands, and a tick of fire.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::race::{percentile, times};

const RELEASE: &str = "1d439ed";
const ROUNDS: usize = 7;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn run(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
}

fn cargo(folder: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder).args(words.split(' ')).args(["--quiet", "--release", "--target-dir"]);
    command.arg(root().join("target"));
    command
}

/// Takes the release's tree out of the repository's history, once.
fn unpack() -> PathBuf {
    let tree = root().join(format!("target/release-{RELEASE}"));
    if !tree.exists() {
        let archive = tree.with_extension("tar");
        std::fs::create_dir_all(&tree).unwrap();
        run(Command::new("git").current_dir(root()).args(["archive", RELEASE, "--output"]).arg(&archive));
        run(Command::new("tar").current_dir(&tree).arg("-xf").arg(&archive));
        // Another version lets one program link both, and today's lock file gives both the same dependencies.
        let manifest = std::fs::read_to_string(tree.join("Cargo.toml")).unwrap();
        let manifest = manifest.replacen("version = \"0.1.0\"", "version = \"0.0.0\"", 1);
        std::fs::write(tree.join("Cargo.toml"), manifest).unwrap();
        std::fs::copy(root().join("Cargo.lock"), tree.join("Cargo.lock")).unwrap();
    }
    tree
}

/// Every tree builds a command of the same name, so each is copied aside.
fn build_command(tree: &Path, copy: PathBuf) -> PathBuf {
    run(&mut cargo(tree, "build --bin sward"));
    std::fs::copy(root().join("target/release/sward"), &copy).unwrap();
    copy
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

pub fn compare(out: &Path) {
    let released = build_command(&unpack(), out.join(format!("sward-{RELEASE}")));
    let today = build_command(&root(), out.join("sward-today"));
    println!("| | {RELEASE} | Today | As fast |\n|---|---|---|---|");
    for (scene, words) in [
        ("Reference", "world/reference.toml --grass-only --speed 0 --frames 25 --size 1280x720"),
        ("Reference at 1920 × 1080", "world/reference.toml --grass-only --speed 0 --frames 15 --size 1920x1080"),
        ("Game", "world/bench/game.toml --speed 5 --frames 7 --size 1280x720"),
    ] {
        let [mut then, mut now] = times(ROUNDS, [&mut || fly(&released, words, out), &mut || fly(&today, words, out)]);
        let mut ratios: Vec<_> = then.iter().zip(&now).map(|(then, now)| then / now).collect();
        let [least, median, most] = [0, 50, 100].map(|percent| percentile(&mut ratios, percent));
        let [then, now] = [&mut then, &mut now].map(|seconds| percentile(seconds, 50) * 1e3);
        println!("| {scene}, in ms | {then:.0} | {now:.0} | {median:.2}× ({least:.2} to {most:.2}) |");
    }
    run(&mut cargo(&root().join("benches/peers/fire"), "run"));
}
