//! Renders the reference scene with Sward and with each peer, in turns, and writes a table, a chart and the
//! three pictures side by side into the folder that is its argument.

mod peer;
#[path = "../../speed/race.rs"]
mod race;
#[path = "../../speed/screen.rs"]
#[allow(dead_code, reason = "the other benchmark uses the rest")]
mod screen;

use std::fmt::Write;
use std::path::PathBuf;

use image::{RgbImage, RgbaImage, imageops};
use peer::Peer;
use race::{medians, timed};
use screen::{COLOR, DEPTH, Screen, reference};
use sward::render::{Diagnostic, Target};
use sward::{Frame, Grass, Options};

const NAMES: [&str; 3] = ["Sward", "warbler_grass 0.6.1", "bevy_feronia 0.8.4"];

fn read(screen: &Screen) -> RgbaImage {
    RgbaImage::from_raw(1280, 720, screen.pixels()).unwrap()
}

/// The percentage of each band of 24 rows that is not black.
fn coverage(picture: &RgbaImage) -> Vec<f64> {
    let covered =
        |band: &[u8]| band.chunks(4).filter(|pixel| pixel[..3] != [0; 3]).count() as f64 * 400.0 / band.len() as f64;
    picture.chunks(1280 * 24 * 4).map(covered).collect()
}

fn chart(seconds: [f64; 3]) -> String {
    let slowest = seconds.into_iter().fold(0.0, f64::max);
    let mut svg = r##"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="150" font-family="sans-serif" font-size="14" fill="#333">
<rect width="720" height="150" fill="#fff"/><text x="12" y="24" font-weight="bold">Milliseconds for a frame of the reference scene; less is better</text>
"##.to_owned();
    for (row, (name, seconds)) in NAMES.iter().zip(seconds).enumerate() {
        let (y, width, fill) = (60 + 34 * row, 480.0 * seconds / slowest, if row == 0 { "#3c7a2a" } else { "#aaa" });
        let _ = writeln!(
            svg,
            r#"<text x="12" y="{y}">{name}</text><rect x="170" y="{}" width="{width:.0}" height="22" fill="{fill}"/><text x="{:.0}" y="{y}">{:.0}</text>"#,
            y - 16,
            178.0 + width,
            seconds * 1e3
        );
    }
    svg + "</svg>\n"
}

/// Makes glibc keep freed memory. A software rasteriser frees its bins after each frame, and whether they are then
/// faulted in again would otherwise depend on the largest block that each process happens to have freed.
const ALLOCATOR: [(&str, &str); 3] =
    [("MALLOC_TRIM_THRESHOLD_", "4000000000"), ("MALLOC_TOP_PAD_", "67108864"), ("MALLOC_MMAP_THRESHOLD_", "33554432")];

fn main() -> std::io::Result<()> {
    if std::env::var_os(ALLOCATOR[0].0).is_none() {
        // They are read at the start of a process, and the peers inherit them.
        let mut again = std::process::Command::new(std::env::current_exe()?);
        std::process::exit(again.args(std::env::args_os().skip(1)).envs(ALLOCATOR).status()?.code().unwrap_or(1));
    }
    let out = std::env::args_os().nth(1).map_or(PathBuf::from("sward-out"), Into::into);
    std::fs::create_dir_all(&out)?;
    let ([mut warbler, mut feronia], screen) = (["warbler", "feronia"].map(Peer::start), Screen::new());
    let mut sward = screen.scene(reference(100.0));
    (0..3).for_each(|_| _ = (sward.frame(), warbler.ask("frame"), feronia.ask("frame")));
    let seconds = medians(31, [&mut || sward.frame(), &mut || warbler.ask("frame"), &mut || feronia.ask("frame")]);
    let pictures = [read(&screen), warbler.picture(&out), feronia.picture(&out)];

    let mut unthinned = reference(100.0);
    unthinned.layers[0].thinning = false;
    screen.scene_on(unthinned, Target::diagnostic(Diagnostic::Coverage, COLOR, DEPTH), true).frame();
    let full = coverage(&read(&screen));
    let gaps = pictures
        .each_ref()
        .map(|picture| coverage(picture).iter().zip(&full).map(|(own, full)| (own - full).abs()).fold(0.0, f64::max));

    let view = *sward.grass.draw_lists()[0].view();
    let mut regrow = || {
        timed(|| {
            let mut grass = Grass::with_options(reference(100.0), Options::with_workers(0)).unwrap();
            grass.load(&Frame::new(0.0, &[view])).unwrap();
            grass
        })
    };
    let cold = medians(21, [&mut regrow, &mut || warbler.ask("regrow")]);
    let (held, drawn) = (*sward.grass.stats(), sward.renderer.stats());
    let blades = [held.resident_blades as f64, warbler.ask("blades"), feronia.ask("blades")];
    let bytes = [(held.memory_bytes + drawn.pool_bytes) as f64, warbler.ask("bytes"), feronia.ask("bytes")];

    let mut table = format!(
        "On {}\n\n| | ms a frame | Worst band against Sward unthinned | Blades held | MB for them, CPU and GPU |\n|---|---|---|---|---|\n",
        screen.adapter.get_info().name
    );
    for index in 0..3 {
        let _ = writeln!(
            table,
            "| {} | {:.0} | {:.1} points | {:.0} | {:.1} |",
            NAMES[index],
            seconds[index] * 1e3,
            gaps[index],
            blades[index],
            bytes[index] / 1e6
        );
    }
    let _ = writeln!(
        table,
        "\nFrame, against the faster peer: {:.1}× as fast ({} blades, {} vertices)",
        seconds[1].min(seconds[2]) / seconds[0],
        drawn.blades_drawn,
        drawn.vertices
    );
    let _ = writeln!(
        table,
        "Cold start on one thread: {:.1} ms against warbler_grass's {:.1}: {:.1}× as fast",
        cold[0] * 1e3,
        cold[1] * 1e3,
        cold[1] / cold[0]
    );
    let _ = writeln!(
        table,
        "Bytes for blades: {:.0}% of warbler_grass's; {:.0}% with one frame's lists and poses",
        100.0 * bytes[0] / bytes[1],
        100.0 * (bytes[0] + drawn.frame_bytes as f64) / bytes[1]
    );
    let mut strip = RgbImage::new(3 * 640, 360);
    for (index, picture) in (0..).zip(&pictures) {
        imageops::replace(
            &mut strip,
            &image::DynamicImage::from(imageops::thumbnail(picture, 640, 360)).into_rgb8(),
            index * 640,
            0,
        );
    }
    print!("{table}");
    strip.save(out.join("peers.png")).map_err(std::io::Error::other)?;
    std::fs::write(out.join("peers.svg"), chart(seconds)).and(std::fs::write(out.join("peers.md"), table))
}
