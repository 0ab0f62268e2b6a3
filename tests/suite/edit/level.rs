//! Drawings, single plants, strokes on several layers, and thumbnails.

use sward::edit::{BrushMode, Drawing, DrawingKind, Owner, PlantRef, Saved, StrokeOutcome, thumbnail};
use sward::files::Preset;
use sward::glam::{DVec2, Vec3Swizzles};
use sward::source::{Curve, Polygon};
use sward::{Area, MeshMaskMode, OutlineMask, PathMask, PlacedPlant};

use super::{Desk, brush, plants_in};

const LEVEL: &str = "\
[[region]]
name = \"farm\"
outline = { points = [[-9, -9], [9, -9], [9, 0], [-9, 0]], row_rotation = \"longest\" }

[[layer]]
name = \"wheat\"
density = 9
region = \"farm\"
rows = { spacing = 1 }
avoid = { layer = \"trees\" }

[[layer]]
name = \"trees\"
density = 0.05
species = [{ name = \"oak\" }, {}]
";

/// The grass, which was changed at once, has to be what the saved text loads as.
fn assert_saved_alike(desk: &mut Desk) {
    assert_eq!(desk.project.save(), Ok(Saved::Done));
    assert!(desk.plants() == desk.plants_on_disk(), "{}", desk.text());
}

#[test]
fn what_is_drawn_for_any_owner_is_what_the_file_then_grows() {
    let mut desk = Desk::new(LEVEL);
    let corners = [[-5.0, -7.0], [3.004, -7.0], [3.0, -2.0]].map(DVec2::from);
    for owner in [Owner::World, Owner::Region(0), Owner::Layer(0)] {
        let before = desk.plants();
        let Desk { project, grass, .. } = &mut desk;
        let road = project.draw_path(grass, owner, PathMask::of_curve(Curve::straight(corners).unwrap(), 1.0)).unwrap();
        let pond = OutlineMask::new([Polygon::new(corners).unwrap()], MeshMaskMode::Exclude);
        let pond = project.draw_outline(grass, owner, pond).unwrap();
        assert!(
            project.drawings(DrawingKind::Path, 0) == [road]
                && project.drawings(DrawingKind::Outline, 0).contains(&pond)
        );
        for drawing in [road, pond] {
            desk.project.move_drawing(&mut desk.grass, drawing, &corners.map(|corner| corner + 1.0)).unwrap();
            assert_saved_alike(&mut desk);
        }
        assert!(desk.plants().len() + 100 < before.len() && desk.text().contains("straight = true"));
        [road, pond].into_iter().for_each(|drawing| desk.project.remove_drawing(&mut desk.grass, drawing).unwrap());
        assert!(desk.plants() == before);
    }

    let farm = Drawing { owner: Owner::Region(0), kind: DrawingKind::Outline, index: 0 };
    let [crossed, upright] = [[[0, 0], [4, 9], [4, 0], [0, 9]], [[0, 0], [4, 0], [4, 9], [0, 9]]]
        .map(|corners| corners.map(|corner| DVec2::from(corner.map(f64::from))));
    assert!(desk.project.move_drawing(&mut desk.grass, farm, &crossed).is_err());
    desk.project.move_drawing(&mut desk.grass, farm, &upright).unwrap();
    assert_saved_alike(&mut desk);
}

#[test]
fn a_plant_that_is_moved_keeps_its_looks_and_follows_its_species() {
    let mut desk = Desk::new(LEVEL);
    let trees_near = |desk: &Desk, place: DVec2| plants_in(desk.grass.world(), 1, Area::around(place, 0.02));
    let grown = plants_in(desk.grass.world(), 1, Area::around([0.0, 0.0], 10.0))
        .into_iter()
        .find(|plant| plant.species == 1)
        .unwrap();
    let (root, to) = (grown.position.xz(), DVec2::new(1.0, -4.0));
    let held = PlantRef::near(desk.grass.world(), 1, root + 0.1, 0.5).unwrap().unwrap();
    assert_eq!(desk.project.move_plant(&mut desk.grass, 1, held, to), Ok(PlantRef::Placed(0)));
    let [moved] = trees_near(&desk, to)[..] else { panic!("one plant is there") };
    assert!(moved.species == 1 && (moved.height - grown.height).abs() < 0.01 && (moved.yaw - grown.yaw).abs() < 2.0);
    assert!(trees_near(&desk, root).is_empty() && plants_in(desk.grass.world(), 0, Area::around(to, 0.7)).is_empty());
    assert_saved_alike(&mut desk);

    desk.project.add_plant(&mut desk.grass, 1, PlacedPlant::new("oak", [5.0, 5.0])).unwrap();
    desk.edit(|document, world| document.rename_species(world, 1, 1, "elm"));
    desk.edit(|document, world| document.remove_species(world, 1, 0));
    assert_eq!(desk.grass.world().layers[1].plants.iter().map(|plant| plant.at).collect::<Vec<_>>(), [to]);
    desk.edit(|document, world| document.remove_layer(world, 1));
    assert!(!desk.text().contains("avoid"));
}

#[test]
fn a_stroke_on_several_layers_is_one_step_and_says_whether_a_plant_changed() {
    let mut desk = Desk::new(LEVEL);
    let mut stroke = |mode, place: [f64; 2]| {
        let mut stroke = desk.project.begin_stroke_on(&desk.grass, &[0, 1, 0], brush(mode, 12.0, 1.0)).unwrap();
        stroke.move_to(place).unwrap();
        desk.project.finish_stroke(&mut desk.grass, stroke).unwrap()
    };
    assert_eq!(stroke(BrushMode::Restore, [0.0, -4.0]), StrokeOutcome::Nothing);
    assert_eq!(stroke(BrushMode::Add, [0.0, -4.0]), StrokeOutcome::PaintOnly);
    assert_eq!(stroke(BrushMode::Color, [0.0, -4.0]), StrokeOutcome::Plants);
    assert_eq!(stroke(BrushMode::Erase, [0.0, -4.0]), StrokeOutcome::Plants);
    let count = |desk: &Desk| {
        desk.plants().iter().filter(|plant| plant.position.xz().distance([0.0, -4.0].into()) < 2.0).count()
    };
    assert_eq!(count(&desk), 0);
    assert_saved_alike(&mut desk);
    desk.undo();
    assert!(count(&desk) > 40);
}

#[test]
fn every_preset_has_a_thumbnail_of_its_own_and_a_species_shows_its_colour() {
    let pictures: Vec<_> = Preset::ALL.iter().map(|preset| thumbnail(&preset.layer(), None, 48).unwrap()).collect();
    for (index, picture) in pictures.iter().enumerate() {
        let cover = picture.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum::<f64>() / (48.0 * 48.0);
        assert!(
            (0.05..0.9).contains(&cover) && !pictures[..index].contains(picture),
            "{:?}: {cover}",
            Preset::ALL[index]
        );
    }
    let layer =
        &crate::common::world("layer.species = [{}, { base_color = '#0000ff', tip_color = '#0000ff' }]").layers[0];
    let is_blue = |species| thumbnail(layer, Some(species), 16).unwrap().chunks(4).any(|pixel| pixel[2] > pixel[1]);
    assert!(!is_blue(0) && is_blue(1) && thumbnail(layer, Some(2), 16).is_err() && thumbnail(layer, None, 0).is_err());
}

#[test]
fn a_drawing_goes_before_the_shapes_that_a_tool_has_laid_over_the_world() {
    let mut desk = Desk::new(LEVEL);
    let line = |z: f64| [[-9.0, z], [9.0, z]].map(DVec2::from);
    desk.grass
        .edit(Area::NOWHERE, |world| world.layers[0].paths.push(PathMask::new(line(-8.0), 1.0).unwrap()))
        .unwrap();
    let drawn =
        desk.project.draw_path(&mut desk.grass, Owner::Layer(0), PathMask::new(line(-2.0), 1.0).unwrap()).unwrap();
    desk.project.move_drawing(&mut desk.grass, drawn, &line(-4.0)).unwrap();
    assert!(desk.text().contains("[-9, -4]") || desk.text().contains("[-9.0, -4.0]"), "{}", desk.text());
    let laid_over = Drawing { index: 1, ..drawn };
    assert!(
        laid_over.points(desk.grass.world()) == Some(&line(-8.0))
            && desk.project.remove_drawing(&mut desk.grass, laid_over).is_err()
    );
}

#[test]
fn placed_plants_outlast_another_preset_and_go_with_their_species() {
    let mut desk = Desk::new(
        "[[layer]]\ndensity = 0\nspecies = [{ name = 'a' }, { name = 'b' }]\nplant = [{ at = [0, 0] }, { species = 'b', at = [1, 1] }]",
    );
    desk.edit(|document, world| document.remove_species(world, 0, 0));
    assert_eq!(desk.plants().len(), 1);

    let mut desk =
        Desk::new("[[layer]]\npreset = 'woodland'\ndensity = 0\nplant = { species = 'spruce', at = [0, 0] }");
    desk.edit(|document, world| document.set_preset(world, 0, Preset::named("shrubs").ok()));
    assert_eq!(desk.plants().len(), 1);
}
