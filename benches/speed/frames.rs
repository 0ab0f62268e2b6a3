//! Whole frames of the reference scene, each with the wait for the GPU.

use sward::glam::{DVec2, DVec3};
use sward::render::Target;
use sward::{Interactor, Layer, World};

use crate::race::{Runner, medians};
use crate::screen::{COLOR, DEPTH, Scene, Screen, reference};

/// Prints each scene's frame against the first one's.
fn compare<const N: usize>(rounds: usize, mut scenes: [(&str, Scene); N]) {
    let mut frames = scenes.each_mut().map(|(_, scene)| || scene.frame());
    let seconds = medians(rounds, frames.each_mut().map(|frame| frame as Runner<'_>));
    println!("  | | ms | Ratio | Blades | Vertices | Fragments | Draws | kB uploaded | MB of blades | MB of poses |");
    for ((name, scene), each) in scenes.iter_mut().zip(seconds) {
        let fragments = scene.fragments().map_or("unknown".into(), |count| count.to_string());
        let stats = scene.renderer.stats();
        let time = format!("{:.0} | {:.2}", each * 1e3, each / seconds[0]);
        let work = format!("{} | {} | {fragments}", stats.blades_drawn, stats.vertices);
        let draws = stats.draw_calls + stats.interaction_draw_calls;
        let uploaded = (stats.uploaded_blade_bytes + stats.uploaded_other_bytes) / 1000;
        let [blades, poses] =
            [scene.grass.stats().memory_bytes + stats.pool_bytes, stats.frame_bytes].map(|bytes| bytes as f64 / 1e6);
        println!("  | {name} | {time} | {work} | {draws} | {uploaded} | {blades:.1} | {poses:.1} |");
    }
}

fn changed(change: impl FnOnce(&mut World)) -> World {
    let mut world = reference(100.0);
    change(&mut world);
    world
}

pub fn thinning_and_range() {
    let screen = Screen::new();
    let (unthinned, baseline) = (
        changed(|world| world.layers[0].thinning = false),
        screen.scene_on(reference(100.0), Target::color(COLOR, DEPTH), false),
    );
    compare(
        41,
        [
            ("reference", screen.scene(reference(100.0))),
            ("to 1,000 m", screen.scene(reference(1000.0))),
            ("unthinned", screen.scene(unthinned)),
            ("without compute", baseline),
        ],
    );
}

pub fn interactors() {
    let screen = Screen::new();
    let crowd = |count: u32| {
        let place = |index: u32| {
            DVec2::from_angle(f64::from(index) * 2.4) * (f64::from(index) / 1000.0).sqrt() * 16.0 + DVec2::X * 3.0
        };
        let mut scene = screen.scene(reference(100.0));
        scene.interactors =
            (0..count).map(place).map(|place| Interactor::sphere(DVec3::new(place.x, 0.3, place.y), 0.4)).collect();
        scene
    };
    compare(41, [("one interactor", crowd(1)), ("1,000 interactors", crowd(1000)), ("none", crowd(0))]);
}

pub fn scaling() {
    let screen = Screen::new();
    let dense = changed(|world| world.layers[0].density *= 10.0);
    let layered = changed(|world| world.layers = (0..10).map(|index| copy_of(&world.layers[0], index)).collect());
    compare(
        7,
        [
            ("reference", reference(100.0)),
            ("10× density", dense),
            ("10× range", reference(1000.0)),
            ("10× layers", layered),
        ]
        .map(|(name, world)| (name, screen.scene(world))),
    );
}

pub fn copy_of(layer: &Layer, index: u32) -> Layer {
    let mut copy = layer.clone();
    copy.name = index.to_string();
    copy
}
