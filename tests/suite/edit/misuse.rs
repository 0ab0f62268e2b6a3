use sward::PathMask;
use sward::glam::{DVec2, DVec3};

use super::{Desk, FIRST_PATH, HILLS, brush};
use sward::edit::BrushMode::Erase;
use sward::edit::{Address, Brush, BrushMode, Owner};

#[test]
fn a_wrong_index_brush_or_place_is_an_error_that_names_it_and_changes_nothing() {
    let Desk { project, grass, .. } = &mut Desk::new(HILLS);
    let line = [DVec2::ZERO, DVec2::ONE];
    let mut stroke = project.begin_stroke(grass, 0, None, Brush::new(Erase)).unwrap();
    let outcomes = [
        ("place", stroke.move_to([f64::NAN, 0.0])),
        ("place", stroke.move_to([0.0, 1e300])),
        ("layer", project.begin_stroke(grass, 1, None, Brush::new(Erase)).map(drop)),
        ("species", project.begin_stroke(grass, 0, Some(2), Brush::new(Erase)).map(drop)),
        ("size", project.begin_stroke(grass, 0, None, brush(Erase, f64::INFINITY, 1.0)).map(drop)),
        ("strength", project.begin_stroke(grass, 0, None, brush(Erase, 4.0, -1.0)).map(drop)),
        ("layer", project.draw_path(grass, Owner::Layer(1), PathMask::new(line, 2.0).unwrap()).map(drop)),
        (
            "layer[0].path[0].width",
            project.draw_path(grass, Owner::Layer(0), PathMask::new(line, -2.0).unwrap()).map(drop),
        ),
        ("path", project.move_drawing(grass, FIRST_PATH, &line)),
        ("path", project.remove_drawing(grass, FIRST_PATH)),
        ("field", project.move_field(grass, 0, DVec3::ZERO, DVec3::ONE)),
        ("field", project.remove_field(grass, 0)),
    ];
    for (key, outcome) in outcomes {
        assert_eq!(outcome.unwrap_err().key(), Some(key));
    }
    assert_eq!(project.end_stroke(grass, stroke), Ok(false));

    project.edit("the edit", |document| {
        let world = grass.world();
        for absent in [2, usize::MAX] {
            document.remove_layer(world, absent);
            document.swap_layer_with_next(world, absent);
            document.add_species(world, absent);
            document.remove_species(world, 0, absent);
            document.rename_species(world, absent, 0, "weed");
            assert_eq!(document.species_table(world, 0, absent), None);
        }
    });
    assert_eq!(project.text(), HILLS);
}

#[test]
fn a_stroke_needs_the_text_to_be_loaded_and_to_stay_as_it_is() {
    let mut desk = Desk::new(HILLS);
    let before = desk.plants();
    let mut stroke = desk.project.begin_stroke(&desk.grass, 0, None, Brush::new(Erase)).unwrap();
    desk.project.edit("the edit", |document| document.set(&Address::layer(0), "fade", 9));
    let early = desk.project.begin_stroke(&desk.grass, 0, None, Brush::new(Erase)).map(drop);
    assert!(early.unwrap_err().to_string().contains("wait"));

    desk.wait();
    stroke.move_to([0.0, 0.0]).unwrap();
    stroke.show(&mut desk.grass).unwrap();
    assert!(desk.plants() != before);
    assert!(desk.project.end_stroke(&mut desk.grass, stroke).is_err());
    desk.wait();
    assert!(desk.plants() == before);
}

#[test]
fn text_that_is_not_toml_keeps_the_last_world_and_an_earlier_text_finds_its_paint() {
    let mut desk = Desk::new(HILLS);
    desk.stroke(BrushMode::Erase, None, &[[0.0, 0.0]]);
    let (text, painted) = (desk.text().to_owned(), desk.plants());
    desk.project.set_text("typing", "[[layer");
    desk.wait();
    assert!(desk.project.document().is_none() && desk.project.error().is_some() && desk.plants() == painted);

    desk.project.set_text("typing", HILLS);
    desk.wait();
    desk.project.overwrite().unwrap();
    assert!(desk.plants() != painted);
    desk.project.set_text("typing", text);
    desk.wait();
    assert!(desk.plants() == painted);
}

#[test]
fn a_text_that_loads_either_takes_a_stroke_or_refuses_it() {
    let mut desk = Desk::new(HILLS);
    std::fs::create_dir(desk.path("maps")).unwrap();
    image::GrayImage::from_pixel(2, 2, [255].into()).save(desk.path("maps/all.png")).unwrap();
    desk.project.set_text("typing", "[[layer]]\ndensity = 9\nmask = { image = \"maps\\all.png\", size = [9, 9] }\n");
    desk.wait();
    desk.stroke(Erase, None, &[[2.0, 2.0]]);
    assert!(desk.text().contains("layer.paint"), "{}", desk.text());

    let desk = Desk::new(format!("seed = {}\n{HILLS}", u64::MAX));
    let refusal = desk.project.begin_stroke(&desk.grass, 0, None, Brush::new(Erase)).map(drop);
    assert!(refusal.unwrap_err().to_string().contains("cannot be edited"));
}
