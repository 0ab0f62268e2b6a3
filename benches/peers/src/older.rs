//! Reference against warbler_grass and bevy_feronia, which draw one unlit or simply lit triangle for a blade.

use std::path::Path;

use sward::render::{Diagnostic, Target};
use sward::{Frame, Grass, Options};

use crate::peer::Peer;
use crate::pictures::{read, save_side_by_side, worst_band};
use crate::race::{medians, timed};
use crate::screen::{COLOR, DEPTH, Screen, reference};

const NAMES: [&str; 3] = ["Sward", "warbler_grass 0.6.1", "bevy_feronia 0.8.4"];

pub fn compare(out: &Path) {
    let [mut warbler, mut feronia] = ["warbler", "feronia"].map(|folder| Peer::start(folder, ""));
    let screen = Screen::new();
    let mut sward = screen.scene(reference(100.0));
    let seconds = medians(31, [&mut || sward.frame(), &mut || warbler.frame(), &mut || feronia.frame()]);
    let pictures = [read(&screen), warbler.picture(out), feronia.picture(out)];

    let mut unthinned = reference(100.0);
    unthinned.layers[0].thinning = false;
    screen.scene_on(unthinned, Target::diagnostic(Diagnostic::Coverage, COLOR, DEPTH), true).frame();
    let full = read(&screen);

    let held = sward.grass.stats();
    let blades = [held.resident_blades as f64, warbler.ask("blades"), feronia.ask("blades")];
    assert!(blades.iter().all(|&count| count > 0.0), "a peer grew nothing");
    let own_bytes = held.memory_bytes + sward.renderer.stats().pool_bytes;
    let megabytes = [own_bytes as f64, warbler.ask("bytes"), feronia.ask("bytes")].map(|bytes| bytes / 1e6);
    println!("| | ms a frame | Worst band against Sward unthinned | Blades held | MB for them, CPU and GPU |");
    println!("|---|---|---|---|---|");
    for (index, name) in NAMES.iter().enumerate() {
        let gap = worst_band(&pictures[index], &full);
        println!(
            "| {name} | {:.0} | {gap:.1} points | {:.0} | {:.1} |",
            seconds[index] * 1e3,
            blades[index],
            megabytes[index]
        );
    }

    let view = sward.view;
    let mut regrow = || {
        timed(|| {
            let mut grass = Grass::with_options(reference(100.0), Options::with_workers(0)).unwrap();
            grass.load(&Frame::new(0.0, &[view])).unwrap();
            grass
        })
    };
    let [own, theirs] = medians(21, [&mut regrow, &mut || warbler.ask("regrow")]);
    println!("\nA cold start on one thread: {:.1} ms, against warbler_grass's {:.1}", own * 1e3, theirs * 1e3);
    save_side_by_side(&pictures, &out.join("older.png"));
}
