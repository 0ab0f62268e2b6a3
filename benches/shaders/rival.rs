//! The shaders of Sward and of bevy_grass in one Bevy. Bevy does not name them, so each grass is given those that the
//! scene does not have without it.

use std::path::PathBuf;
use std::process::Command;

use crate::amd::{self, Shader};
use crate::drivers::Driver;

const GRASSES: [&str; 2] = ["sward", "bevy_grass"];

fn build_peer() -> PathBuf {
    let peers = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("benches/peers");
    let mut cargo = Command::new(env!("CARGO"));
    // Bevy 0.20 asks for a later Rust than it needs.
    cargo.args(["build", "--quiet", "--release", "--ignore-rust-version", "--target-dir"]).arg(peers.join("target"));
    assert!(cargo.current_dir(peers.join("bevy")).status().is_ok_and(|status| status.success()), "{cargo:?} failed");
    peers.join("target/release/peer-bevy")
}

pub fn compare() {
    let peer = build_peer();
    let shaders_of =
        |grass: &str| amd::shaders_in(grass, &Driver::Amd.run(&peer, &format!("{grass} above shadows compile-only")));
    let measures = |shader: &Shader| (shader.stage, shader.instructions, shader.registers);
    let of_bevy = shaders_of("");
    let of_plain_ground =
        of_bevy.iter().filter(|shader| shader.stage == amd::Stage::Pixel).max_by_key(|shader| shader.instructions);
    let mut shown: Vec<_> =
        of_plain_ground.map(|shader| Shader { name: "plain ground".into(), ..shader.clone() }).into_iter().collect();
    for grass in GRASSES {
        let mut own = shaders_of(grass);
        own.retain(|shader| !of_bevy.iter().any(|other| measures(other) == measures(shader)));
        own.sort_by_key(measures);
        own.dedup();
        shown.extend(own);
    }
    amd::print(&shown);

    println!("\n| In the opaque pass of Reference | Vertices | Fragments |\n|---|---|---|");
    for grass in GRASSES {
        let counts = Command::new(&peer).args([grass, "shadows", "count-only"]).output().expect("the peer runs");
        println!("| {grass} | {} |", String::from_utf8_lossy(&counts.stdout).trim());
    }
}
