//! Sward against bevy_grass, both in Bevy with its lighting and near shadows. The empty frame is taken off, and each
//! picture is compared with that grass's own unthinned one.

use std::path::Path;

use crate::peer::Peer;
use crate::pictures::{block_difference, save_side_by_side};
use crate::race::medians;
use crate::rival::RIVALS;

const ROUNDS: usize = 21;
/// Each scene's name, and its words for the peer.
const FORWARD: (&str, &str) = ("Reference, forward", "");
const DEFERRED: (&str, &str) = ("Reference, deferred", "deferred");
const ABOVE: (&str, &str) = ("Above, forward", "above");

const HEADING: &str = "\
| Scene | Empty frame, ms | Sward, ms | bevy_grass thinned alike, ms | Speed-up | Thinned further, ms | Speed-up \
| Sward's own shading, ms | Blades of those three | Their tone errors |
|---|---|---|---|---|---|---|---|---|---|";

/// At the size that a software rasteriser can draw.
pub fn at_720p(out: &Path) {
    print_table(&[FORWARD, DEFERRED, ABOVE].map(|(name, words)| (name.into(), words.into())), out);
}

/// At the sizes that games have, with and without MSAA. Bevy's deferred shading has none.
pub fn at_larger_sizes(out: &Path) {
    let mut scenes = Vec::new();
    for size in ["1080p", "4K"] {
        for scene @ (name, words) in [FORWARD, DEFERRED, ABOVE] {
            scenes.push((format!("{name}, {size}"), format!("{words} {size}")));
            if scene != DEFERRED {
                scenes.push((format!("{name}, {size}, 4× MSAA"), format!("{words} {size} msaa")));
            }
        }
    }
    print_table(&scenes, out);
}

/// It goes on past a scene that fails, and panics only at the end.
fn print_table(scenes: &[(String, String)], out: &Path) {
    let has_gpu_clock = Peer::start("bevy", "").ask("gpu clock") > 0.0;
    let clock = if has_gpu_clock { "the GPU's timestamps" } else { "the CPU's clock" };
    println!("Frames are timed by {clock}.\n\n{HEADING}");
    let fails = |(name, words): &&(String, String)| std::panic::catch_unwind(|| print_row(name, words, out)).is_err();
    let failed: Vec<_> = scenes.iter().filter(fails).map(|(name, _)| name).collect();
    assert!(failed.is_empty(), "these scenes failed: {failed:?}");
}

/// Starts a peer for each grass at once, since each spends seconds on compiling shaders.
fn start_all<const N: usize>(grasses: [&str; N], scene: &str) -> [Peer; N] {
    std::thread::scope(|scope| {
        let starting =
            grasses.map(|grass| scope.spawn(move || Peer::start("bevy", &format!("{grass} {scene} shadows"))));
        starting.map(|thread| thread.join().expect("the peer starts"))
    })
}

fn print_row(name: &str, scene: &str, out: &Path) {
    let mut peers = start_all(["", "sward own-shading", "sward", RIVALS[0].1, RIVALS[1].1], scene);
    let mut frames = peers.each_mut().map(|peer| || peer.frame());
    let [empty, with_grass @ ..] = medians(ROUNDS, frames.each_mut().map(|frame| frame as _)).map(|time| time * 1e3);
    let [own_shading, sward, alike, further] = with_grass.map(|time| time - empty);

    let [_, _, mut compared @ ..] = peers;
    let blades = compared.each_mut().map(|peer| peer.ask("blades"));
    assert!(blades.iter().all(|&count| count > 0.0), "a grass drew nothing in {name}");
    let pictures = compared.map(|mut peer| peer.picture(out));
    let [own_full, rival_full] =
        start_all(["sward unthinned", "bevy_grass unthinned"], scene).map(|mut peer| peer.picture(out));
    let errors = pictures.iter().zip([&own_full, &rival_full, &rival_full]);
    let errors: Vec<_> = errors.map(|(picture, full)| format!("{:.1}%", block_difference(picture, full))).collect();

    println!(
        "| {name} | {empty:.2} | {sward:.2} | {alike:.2} | {:.2}× | {further:.2} | {:.2}× | {own_shading:.2} | {} | {} |",
        alike / sward,
        further / sward,
        blades.map(|count| count.to_string()).join("; "),
        errors.join("; "),
    );
    let words: Vec<_> = ["bevy"].into_iter().chain(scene.split_whitespace()).collect();
    save_side_by_side(&pictures, &out.join(format!("{}.png", words.join("-"))));
}
