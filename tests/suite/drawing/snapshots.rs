//! Drawing from snapshots, and a flight's picture.

use sward::flight::{Flight, Route};
use sward::glam::DVec3;
use sward::state::{Brush, Effect};
use sward::{Frame, Grass, Interactor, Snapshot, View};

use super::rig::*;
use crate::common::*;
use crate::pictures::assert_looks_like_kept;

fn picture_of(rig: &mut Rig, snapshot: &Snapshot) -> Picture {
    let (color, depth) = (rig.texture(COLOR, 1, 1), rig.texture(DEPTH, 1, 1));
    let mut encoder = rig.device.create_command_encoder(&Default::default());
    rig.renderer.prepare_snapshot(&rig.device, &rig.queue, &mut encoder, snapshot);
    rig.renderer.draw(&mut pass(&mut encoder, &[(&color, None)], &depth, Some(rig.far)), 0);
    rig.finish(encoder);
    rig.read(&color)
}

/// Walks on, mowing and painting. Part of the way it goes back to a save, and later the layer is edited.
fn eventful_snapshots(regrow: f64) -> Vec<Snapshot> {
    let mut world = reference();
    world.recovery.regrow = regrow;
    let mut grass = grass(world, 1);
    let mut save = Vec::new();
    let play = |step: u32| {
        let x = f64::from(step) * 6.0;
        grass.apply(&Brush::circle([x + 5.0, 0.0], 2.0), Effect::Cut, 0.9).unwrap();
        grass.apply(&Brush::circle([x + 14.0, 3.0], 3.0), Effect::Paint(sward::Color::hex(0xff0000)), 1.0).unwrap();
        match step {
            2 => save = grass.state().to_bytes(),
            5 => grass.restore(&save, usize::MAX).unwrap(),
            6 => grass.edit(sward::Area::EVERYWHERE, |world| world.layers[0].density *= 0.5).unwrap(),
            _ => {}
        }
        grass.load(&Frame::new(0.5, &[standing(x, 0.0)])).unwrap();
        grass.snapshot()
    };
    (0..8).map(play).collect()
}

#[test]
fn a_renderer_on_another_thread_may_start_late_skip_frames_or_go_back() {
    // State that recovers is rounded as it is uploaded, so when that happens can move a blade's edge by a hair.
    for (regrow, most_changed) in [(0.0, 0.0), (600.0, 2e-4)] {
        let snapshots = eventful_snapshots(regrow);
        let drawing = std::thread::spawn(move || {
            let mut steady = Rig::lit();
            let expected: Vec<_> = snapshots.iter().map(|snapshot| picture_of(&mut steady, snapshot)).collect();
            assert!(expected[3].changed(&expected[4]) > 0.1);
            let mut erratic = Rig::lit();
            for step in [3, 7, 1, 4, 5, 0, 6] {
                let changed = picture_of(&mut erratic, &snapshots[step]).changed(&expected[step]);
                assert!(changed <= most_changed, "step {step}: {changed}");
            }
        });
        drawing.join().unwrap();
    }
}

#[test]
fn a_snapshot_outlives_its_grass_and_draws_as_the_grass_did() {
    let mut rig = Rig::lit();
    let mut grass = grass(reference(), 1);
    grass.apply(&Brush::circle([5.0, 0.0], 2.0), Effect::Cut, 0.9).unwrap();
    let expected = rig.shot(&mut grass, standing(0.0, 0.0));
    let snapshot = grass.snapshot();
    grass.apply(&Brush::circle([5.0, 0.0], 9.0), Effect::Cut, 1.0).unwrap();
    assert!(rig.shot(&mut grass, standing(900.0, 0.0)) != expected);
    drop(grass);
    assert!(picture_of(&mut rig, &snapshot) == expected);
}

#[test]
fn the_meadow_flies_to_the_same_picture() {
    let mut grass: Grass = grass(world(include_str!("../../../world/meadow.toml")), 1);
    let mut rig = Rig::lit();
    let mut flight = Flight::new(Route::Zigzag, [0.0, 0.0], 30.0);
    let start = flight.start(&grass);
    grass.load(&Frame::new(0.0, &[start])).unwrap();
    for _ in 0..12 {
        let view: View = flight.advance(&mut grass, 0.1).unwrap();
        let feet = [Interactor::sphere(view.eye() + DVec3::new(3.0, -1.5, 0.0), 1.5)];
        grass.load(&Frame::new(0.1, &[view]).interactors(&feet)).unwrap();
        rig.submit(&grass, |_, _| {});
    }
    // Rasterisers differ in which pixels a thin blade covers, so four are averaged for each one that is kept.
    rig.size = SIZE.map(|pixels| pixels * 2);
    let large = image::DynamicImage::from(rig.picture(&grass).0).into_rgb8();
    let picture = image::imageops::thumbnail(&large, SIZE[0], SIZE[1]);
    assert_looks_like_kept(&picture, "flight.png");
}
