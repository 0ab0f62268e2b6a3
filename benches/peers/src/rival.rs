//! Sward in a bare wgpu host against bevy_grass in Bevy. Each engine's empty frame is taken off, and each picture is
//! compared with that grass's own unthinned one.

use std::path::Path;

use image::RgbaImage;

use crate::peer::Peer;
use crate::pictures::{block_difference, read, save_chart, save_side_by_side, worst_band};
use crate::race::medians;
use crate::screen::{Screen, reference};

const ROUNDS: usize = 21;
pub const RIVALS: [(&str, &str); 2] =
    [("bevy_grass, thinned alike", "bevy_grass"), ("bevy_grass, thinned to as few blades", "bevy_grass same-count")];

/// One grass in one scene.
struct Row<'a> {
    name: &'a str,
    /// What it adds to an empty frame.
    seconds: f64,
    blades: f64,
    picture: RgbaImage,
    unthinned: &'a RgbaImage,
}

/// The first row is Sward's.
fn print(rows: &[Row<'_>]) {
    println!("| | ms | Against Sward | Blades drawn | Blocks differ by | Worst band of coverage |");
    println!("|---|---|---|---|---|---|");
    for Row { name, seconds, blades, picture, unthinned } in rows {
        let times = format!("{:.2} | {:.1}×", seconds * 1e3, seconds / rows[0].seconds);
        let likeness =
            format!("{:.1}% | {:.1} points", block_difference(picture, unthinned), worst_band(picture, unthinned));
        println!("| {name} | {times} | {blades} | {likeness} |");
    }
}

/// The row of a peer, whose picture is of its next frame.
fn row_of<'a>(name: &'a str, peer: &mut Peer, seconds: f64, unthinned: &'a RgbaImage, out: &Path) -> Row<'a> {
    let blades = peer.ask("blades");
    assert!(blades > 0.0, "{name} drew nothing");
    Row { name, seconds, blades, picture: peer.picture(out), unthinned }
}

fn pictures_of(rows: &[Row<'_>]) -> Vec<RgbaImage> {
    rows.iter().map(|row| row.picture.clone()).collect()
}

/// Reference, with Sward in a bare wgpu host and its own shading.
pub fn alone(out: &Path) {
    let screen = Screen::new();
    let mut no_grass = reference(100.0);
    no_grass.layers.clear();
    let [mut empty, mut sward] = [no_grass, reference(100.0)].map(|world| screen.scene(world));
    let mut empty_bevy = Peer::start("bevy", "");
    let [mut alike, mut as_few] = RIVALS.map(|(_, words)| Peer::start("bevy", words));
    let [own_empty, own, bevy_empty, rival_alike, rival_as_few] = medians(
        ROUNDS,
        [&mut || empty.frame(), &mut || sward.frame(), &mut || empty_bevy.frame(), &mut || alike.frame(), &mut || {
            as_few.frame()
        }],
    );

    // The peers' pictures are in still air too.
    let first_picture = |thinning| {
        let mut world = reference(100.0);
        world.wind.strength = 0.0;
        world.layers[0].thinning = thinning;
        screen.scene(world).frame();
        read(&screen)
    };
    let [picture, unthinned] = [true, false].map(first_picture);
    let rival_unthinned = Peer::start("bevy", "bevy_grass unthinned").picture(out);
    let blades = sward.renderer.stats().blades_drawn as f64;
    let rows = [
        Row { name: "Sward", seconds: own - own_empty, blades, picture, unthinned: &unthinned },
        row_of(RIVALS[0].0, &mut alike, rival_alike - bevy_empty, &rival_unthinned, out),
        row_of(RIVALS[1].0, &mut as_few, rival_as_few - bevy_empty, &rival_unthinned, out),
    ];
    println!("Empty frames: {:.1} ms, and {:.1} in Bevy\n", own_empty * 1e3, bevy_empty * 1e3);
    print(&rows);
    save_side_by_side(&pictures_of(&rows), &out.join("peers.png"));
    save_chart(&rows.map(|row| (row.name, row.seconds)), &out.join("peers.svg"));
}
