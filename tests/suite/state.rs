//! Brushes, recovery, weather and gameplay queries.

use sward::glam::{DVec2, DVec3};
use sward::source::Outline;
use sward::state::{Brush, Condition, Effect, Event, Weather};
use sward::{Area, Color, Field, Frame, Interactor, MeshMask};

use crate::common::*;

#[test]
fn a_brush_is_full_within_four_fifths_and_nothing_beyond_its_radius() {
    for (radius, centre) in [(3.0, DVec2::ZERO), (1.9, DVec2::new(-0.11, 7.93)), (12.0, DVec2::splat(1e7))] {
        let mut grass = grass(reference(), 0);
        grass.apply(&Brush::circle(centre, radius), Effect::Snow, 0.6).unwrap();
        for way in (0..200).map(|step| DVec2::from_angle(f64::from(step))) {
            assert!((grass.state().at(centre + way * radius * 0.8).snow - 0.6).abs() < 1e-4);
            assert_eq!(grass.state().at(centre + way * radius * 1.0001).snow, 0.0);
        }
    }
}

#[test]
fn strokes_arcs_and_outlines_cover_their_shapes() {
    let cases = [
        (Brush::stroke([0.0, 0.0], [90.0, 45.0], 1.0), [[60.0, 30.0], [90.5, 45.0]], [[60.0, 32.0], [-1.5, 0.0]]),
        (Brush::arc([0.0, 0.0], 4.0, [0.0, 5.0], 90.0), [[0.0, 3.0], [1.5, 2.0]], [[2.5, 1.5], [0.0, -1.0]]),
        (Brush::outline(Outline::new(&slab(square(9.0), 3.0))), [[0.1, 0.1], [8.9, 8.9]], [[-0.1, 4.0], [4.0, 9.1]]),
    ];
    let road = Brush::outline(Outline::new(&slab(Area::new([0.0, 0.0], [4000.0, 2.0]), 0.0)));
    for (brush, inside, outside) in
        cases.into_iter().chain([(road, [[0.1, 0.1], [3999.9, 1.9]], [[9.0, 2.1], [4000.1, 1.0]])])
    {
        let mut grass = grass(reference(), 0);
        grass.apply(&brush, Effect::Trample, 1.0).unwrap();
        assert_eq!(
            [inside, outside].map(|points| points.map(|point| grass.state().at(point).trample)),
            [[1.0; 2], [0.0; 2]]
        );
    }
}

#[test]
fn each_quantity_recovers_in_its_own_time_and_then_its_tiles_are_freed() {
    let mut grass = grass(world("[state]\nregrow = 100\ndry = 50\nmelt = 200\nrecover = 20\n[[layer]]"), 0);
    for effect in [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample] {
        grass.apply(&Brush::circle([0.0, 0.0], 9.0), effect, 1.0).unwrap();
    }
    let revision = grass.state().revision();
    grass.advance(10.0).unwrap();
    let Condition { cut, wet, snow, trample, .. } = grass.state().at([1.0, 1.0]);
    [(cut, 0.9), (wet, 0.8), (snow, 0.95), (trample, 0.5)]
        .into_iter()
        .for_each(|(found, expected)| assert_near(found.into(), expected, 1e-3));
    assert!(grass.state().tile_count() > 0 && grass.state().revision() == revision, "recovery must not visit tiles");
    grass.advance(190.1).unwrap();
    assert_eq!((grass.state().tile_count(), grass.state().at([1.0, 1.0])), (0, Condition::default()));
}

#[test]
fn paint_that_does_not_show_is_not_stored() {
    let mut grass = grass(reference(), 0);
    let blank = grass.state().to_bytes();
    for amount in [0.0, 0.001] {
        grass.apply(&Brush::circle([0.0, 0.0], 20.0), Effect::Paint(sward::Color::hex(0xff0000)), amount).unwrap();
    }
    assert_eq!(grass.state().to_bytes(), blank);
}

#[test]
fn paint_and_unmelting_snow_last_until_they_are_erased() {
    let (mut grass, brush, paint) =
        (grass(reference(), 0), Brush::circle([0.0, 0.0], 3.0), Effect::Paint(Color::hex(0xaa0011)));
    [paint, Effect::Snow].into_iter().for_each(|effect| _ = grass.apply(&brush, effect, 1.0).unwrap());
    grass.advance(1e7).unwrap();
    let found = grass.state().at([0.0, 0.0]);
    assert_eq!((found.paint, found.paint_color.to_srgb(), found.snow), (1.0, [0xaa, 0, 0x11], 1.0));
    [paint, Effect::Snow].into_iter().for_each(|effect| grass.erase(&Brush::circle([0.0, 0.0], 5.0), effect).unwrap());
    assert_eq!(grass.state().at([0.0, 0.0]), Condition::default());
}

#[test]
fn rain_wets_everywhere_and_dries_when_it_stops() {
    let mut grass = grass(reference(), 0);
    grass.set_weather(Weather::new(0.8, 0.25)).unwrap();
    grass.advance(500.0).unwrap();
    grass.set_weather(Weather::default()).unwrap();
    grass.advance(60.0).unwrap();
    assert_near(grass.state().at([5e6, 1.0]).wet.into(), 0.3, 1e-3);
    assert_near(grass.state().at([5e6, 1.0]).snow.into(), 0.25, 1e-3);
    assert_eq!(grass.state().tile_count(), 0);
}

#[test]
fn a_cut_says_what_it_took_and_where() {
    let mut world = world("[terrain]\nheight = 7\n[[layer]]\nspecies = [{ max_height = 0.6 }]");
    world.layers[0]
        .mesh_masks
        .push(MeshMask::new(&slab(Area::new([-9.0, -9.0], [9.0, 18.0]), 0.0), Default::default()));
    let (mut grass, brush) = (grass(world, 0), Brush::outline(Outline::new(&slab(Area::around([0.0, 0.0], 2.0), 0.0))));
    let first = grass.apply(&brush, Effect::Cut, 0.5).unwrap();
    assert_eq!(first.area, 8.0);
    assert_near(first.blades, 8.0 * 64.0 * 0.5, 1e-3);
    assert_eq!(grass.apply(&brush, Effect::Cut, 0.5).unwrap().blades, 0.0);
    grass.update(&Frame::new(0.0, &[]));
    assert_eq!(grass.events().len(), 8);
    assert!(
        grass
            .events()
            .iter()
            .all(|event| matches!(event, Event::Cut { position: at, .. } if at.x > 0.0 && (7.3..7.6).contains(&at.y)))
    );
    let heights =
        [[1.0, 0.0], [5.0, 0.0], [-1.0, 0.0]].map(|point| (grass.standing_height(point).unwrap() * 100.0).round());
    assert_eq!(heights, [30.0, 60.0, 0.0]);
}

#[test]
fn a_spacer_hides_grass_from_gameplay_until_it_goes() {
    let mut grass = grass(reference(), 0);
    grass.update(&Frame::new(DT, &[]).fields(&[Field::default()]));
    assert_eq!([[0.0, 0.0], [3.0, 0.0]].map(|point| grass.standing_height(point).unwrap()), [0.0, 0.6]);
    grass.update(&Frame::new(DT, &[]));
    assert_eq!(grass.standing_height([0.0, 0.0]).unwrap(), 0.6);
}

#[test]
fn only_heavy_steps_in_the_grass_leave_a_track() {
    for (y, weight, expected) in [(0.3, 0.8, 0.8), (0.3, 0.0, 0.0), (3.0, 0.8, 0.0), (-4.0, 0.8, 0.0)] {
        let (mut grass, mut walker) = (grass(reference(), 1), Interactor::sphere(DVec3::new(0.0, y, 0.1), 0.5));
        walker.weight = weight;
        for step in 0..30 {
            walker.move_to(DVec3::new(f64::from(step), y, 0.1));
            grass.update(&Frame::new(0.0, &[]).interactors(&[walker.clone()]));
            grass.wait_for_workers();
        }
        assert!(
            (4..116).all(|quarter| (grass.state().at([f64::from(quarter) / 4.0, 0.1]).trample - expected).abs() < 1e-3),
            "{y}, {weight}"
        );
    }
}
