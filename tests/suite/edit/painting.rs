use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::source::Points;
use sward::{Area, Field, FieldKind, Frame, PathMask, Placement, Scatter, Stats, View};

use super::{Desk, FIRST_PATH, HILLS, brush, plants_in};
use sward::edit::{Address, Brush, BrushMode, Owner, Value};

/// The first species' amount along Z = 0.125, through the centres of pixels.
fn amounts(desk: &Desk, xs: &[f64]) -> Vec<f32> {
    Scatter::new(desk.grass.world(), 0).unwrap().mask_amounts(0, &Points::new(xs, &vec![0.125; xs.len()])).unwrap()
}

#[test]
fn strokes_add_and_erase_one_species_and_leave_all_else_as_it_was() {
    for centre in [DVec2::ZERO, DVec2::new(-9e6, 7e8)] {
        let mut desk = Desk::new(HILLS);
        let around = |desk: &Desk, radius| plants_in(desk.grass.world(), 0, Area::around(centre, radius));
        let is_far = |plant: &Placement| (plant.position.xz() - centre).abs().max_element() > 4.3;
        let far = |desk: &Desk| around(desk, 12.0).into_iter().filter(is_far).collect::<Vec<_>>();
        let before = far(&desk);

        desk.stroke(BrushMode::Add, None, &[centre.into()]);
        let full = around(&desk, 1.25);
        assert!((110..140).contains(&full.len()) && full.iter().any(|plant| plant.species == 1), "{}", full.len());
        desk.stroke(BrushMode::Erase, Some(1), &[centre.into()]);
        let grass_only = around(&desk, 1.25);
        assert!(grass_only.len() == full.len() && grass_only.iter().all(|plant| plant.species == 0));
        desk.stroke(BrushMode::Erase, None, &[centre.into()]);
        assert_eq!(around(&desk, 1.25), []);
        assert!(before.len() > 1000 && far(&desk) == before);
    }
}

#[test]
fn strength_and_falloff_shape_a_stroke_however_often_the_mouse_reports() {
    let brush = brush(BrushMode::Erase, 8.0, 0.6);
    let [sparse, dense] = [1, 40].map(|moves| {
        let mut desk = Desk::new("[[layer]]");
        let places: Vec<_> =
            (0..=moves).map(|step| [0.125, f64::from(step) * 20.0 / f64::from(moves) - 10.0]).collect();
        desk.stroke_with(brush, None, &places);
        desk
    });
    assert_eq!(sparse.text(), dense.text());
    for (found, expected) in amounts(&dense, &[0.125, 2.125, 3.125, 4.125]).into_iter().zip([0.4, 0.4, 0.7, 1.0]) {
        assert!((found - expected).abs() < 0.005, "{found} for {expected}");
    }
}

#[test]
fn smoothing_turns_a_masks_hard_edge_into_a_ramp_and_leaves_even_ground_unpainted() {
    let folder = tempfile::tempdir().unwrap();
    image::GrayImage::from_raw(2, 1, vec![0, 255]).unwrap().save(folder.path().join("half.png")).unwrap();
    let text = "[[layer]]\nmask = { image = 'half.png', origin = [-50, -50], size = [100, 100], filter = 'nearest' }\n";
    std::fs::write(folder.path().join("world.toml"), text).unwrap();
    let mut desk = Desk::open(folder, "world.toml");

    desk.stroke(BrushMode::Smooth, None, &[[20.0, 0.0], [30.0, 5.0]]);
    assert_eq!(desk.text(), text);
    desk.stroke(BrushMode::Smooth, None, &[[0.0, 0.0]]);
    let ramp = amounts(&desk, &[-3.125, -1.125, -0.125, 0.125, 1.125, 3.125]);
    assert!(ramp.is_sorted_by(|a, b| a < b) && ramp[0] == 0.0 && ramp[5] == 1.0, "{ramp:?}");
    assert!((ramp[2] + ramp[3] - 1.0).abs() < 0.01, "{ramp:?}");
}

#[test]
fn restoring_takes_the_paint_out_of_the_file() {
    let mut desk = Desk::new(HILLS);
    let before = desk.plants();
    desk.stroke(BrushMode::Erase, None, &[[0.0, 0.0]]);
    desk.stroke(BrushMode::Color, Some(1), &[[1.0, 0.0]]);
    assert!(desk.grass.world().layers[0].has_map_colors());
    desk.stroke_with(brush(BrushMode::Restore, 30.0, 1.0), None, &[[0.0, 0.0]]);
    assert_eq!(desk.text(), HILLS);
    assert!(desk.plants() == before && !desk.grass.world().layers[0].has_map_colors());
}

#[test]
fn undo_and_redo_walk_through_every_kind_of_step_and_across_saves() {
    let mut desk = Desk::new(HILLS);
    let steps: [fn(&mut Desk); 6] = [
        |desk| desk.stroke(BrushMode::Erase, None, &[[-6.0, 0.0], [6.0, 3.0]]),
        |desk| desk.stroke(BrushMode::Add, Some(1), &[[0.0, -6.0], [0.0, 6.0]]),
        |desk| desk.edit(|document, _| document.set(&Address::layer(0), "density", 31)),
        |desk| {
            // One drag is one step.
            let points_to = |end| [DVec2::new(-9.0, 4.0), DVec2::new(end, -7.0)];
            let mut path = PathMask::new(points_to(2.0), 2.0).unwrap();
            path.feather = 1.0;
            desk.project.draw_path(&mut desk.grass, Owner::Layer(0), path).unwrap();
            for end in [5.0, 9.004] {
                desk.project.move_drawing(&mut desk.grass, FIRST_PATH, &points_to(end)).unwrap();
            }
        },
        |desk| desk.edit(|document, world| drop(document.add_layer(world, "grass", Value::table([])))),
        |desk| desk.edit(|document, _| document.set(&Address::layer(0), "hidden", true)),
    ];
    let mut history = vec![desk.plants()];
    for step in steps {
        step(&mut desk);
        desk.project.overwrite().unwrap();
        assert!(desk.plants() != history[history.len() - 1] && desk.plants() == desk.plants_on_disk());
        history.push(desk.plants());
    }
    for earlier in history.iter().rev().skip(1) {
        desk.undo();
        desk.project.overwrite().unwrap();
        assert!(desk.plants() == *earlier && desk.plants_on_disk() == *earlier);
    }
    assert_eq!((desk.text(), desk.files()), (HILLS, vec![desk.path("world.toml")]));
    for later in &history[1..] {
        desk.project.redo().unwrap();
        desk.wait();
        assert!(desk.plants() == *later);
    }
}

#[test]
fn drawn_fields_load_as_they_were_shown() {
    let mut desk = Desk::new(HILLS);
    let mut turned = Field::new(FieldKind::Animation, [1.234, 2.0, 3.0].into(), [4.1, 5.0, 0.0].into());
    turned.rotation = 33.3;
    desk.project.add_field(&mut desk.grass, turned).unwrap();
    desk.project.add_field(&mut desk.grass, Field::default()).unwrap();
    desk.project.move_field(&mut desk.grass, 1, [7.0; 3].into(), [2.1; 3].into()).unwrap();
    desk.project.overwrite().unwrap();
    assert_eq!(sward::files::load_world(desk.path("world.toml")).unwrap().world.fields, desk.grass.world().fields);
    assert!(desk.text().contains("rotation = 33.3") && !desk.text().contains("attenuation"), "{}", desk.text());
    for _ in 0..2 {
        desk.project.remove_field(&mut desk.grass, 0).unwrap();
    }
    assert_eq!(desk.text(), HILLS);
}

#[test]
fn a_stroke_in_the_meadow_regrows_a_few_chunks_in_one_update_and_so_does_its_undoing() {
    let mut desk = Desk::new(include_bytes!("../../../world/meadow.toml"));
    let height = desk.grass.world().ground.height_at(DVec2::ZERO).unwrap().unwrap();
    let eye = DVec3::new(-4.0, f64::from(height) + 2.0, 0.0);
    let views = [View::looking_at(eye, eye + DVec3::X, 60.0, 16.0 / 9.0)];
    let frame = Frame::new(0.0, &views);
    let resident = desk.grass.load(&frame).unwrap().resident_chunks;
    let steps: [fn(&mut Desk); 2] =
        [|desk| desk.stroke_with(Brush::new(BrushMode::Erase), None, &[[3.0, -2.0], [5.0, 4.0]]), Desk::undo];
    for step in steps {
        step(&mut desk);
        let Stats { spawned, pending, .. } = *desk.grass.update(&frame);
        println!("{spawned} of {resident} chunks");
        assert!(pending == 0 && (1..resident / 10).contains(&spawned), "{spawned} of {resident}, and {pending} more");
    }
}

#[test]
fn paint_keeps_the_pixel_size_of_its_table_through_a_stroke_that_changes_nothing() {
    let mut desk = Desk::new("[[layer]]\n[[layer.paint]]\nspecies = 'grass'\npixel_size = 1\n");
    desk.stroke(BrushMode::Restore, None, &[[0.0, 0.0]]);
    desk.stroke(BrushMode::Erase, None, &[[4.0, 4.0]]);
    desk.project.overwrite().unwrap();
    assert!(desk.plants() == desk.plants_on_disk());
}
