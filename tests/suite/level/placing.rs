//! Plants along a path, plants that are placed or deleted by hand, and the lean to the ground.

use sward::glam::Vec3;

use super::*;

fn assert_at(mut roots: Vec<DVec2>, expected: impl IntoIterator<Item = [f64; 2]>) {
    for place in expected {
        let index = roots.iter().position(|root| root.distance(place.into()) < 0.002);
        roots.swap_remove(index.unwrap_or_else(|| panic!("nothing stands at {place:?}")));
    }
    assert_eq!(roots, []);
}

#[test]
fn plants_line_a_road_at_even_steps_and_keep_off_other_roads() {
    let text = "path = [{ name = 'road', points = [[0, 0], [200, 0]], width = 9 }, { points = [[50, -9], [50, 9]] }]\n\
        layer = { along = { path = 'road', every = 10, offsets = [-4, 4] } }";
    let expected = (0..=20).filter(|&step| step != 5).flat_map(|step| [-4.0, 4.0].map(|z| [f64::from(step) * 10.0, z]));
    assert_at(roots_of(&world(text), 0, Area::around([100.0, 0.0], 300.0)), expected);
    assert_refused(&text.replace("path = 'road'", "path = 'lane'"), &["along.path", "\"road\""]);
}

#[test]
fn a_placed_plant_is_as_it_was_written_and_moves_no_other() {
    let layer = "[[layer]]\ndensity = 0.05\nspecies = [{}, { name = 'oak', probability = 0 }]\npath = { points = [[12, 0], [12, 90]] }\n";
    let before = roots_of(&world(layer), 0, square(50.0));
    let gone = before[3];
    let keys = format!(
        "removed = [[{:.2}, {:.2}]]\nplant = {{ species = 'oak', at = [12, 40], height = 7, rotation = 90 }}",
        gone.x, gone.y
    );
    let edited = world(&format!("{layer}{keys}"));
    let others = before.iter().filter(|&&root| root != gone).map(|root| root.to_array());
    assert_at(roots_of(&edited, 0, square(50.0)), others.chain([[12.0, 40.0]]));

    let oak = plants(&edited, Area::around([12.0, 40.0], 0.1))[0];
    assert!(oak.species == 1 && (oak.height - 7.0).abs() < 0.01 && (oak.yaw - 90.0).abs() < 1.0, "{oak:?}");
    assert_refused("layer = { plant = { species = 'elm', at = [0, 0] } }", &["plant[0].species", "\"grass\""]);
}

#[test]
fn a_number_leans_plants_part_of_the_way_to_the_grounds_normal() {
    let slope = "v 0 0 0\nv 20 20 0\nv 20 20 20\nv 0 0 20\nf 1 2 3 4\n";
    for (orientation, degrees) in [("'up'", 0.0), ("0.5", 22.5), ("'ground'", 45.0)] {
        let text = format!(
            "terrain = {{ mesh = 's.obj' }}\nlayer = {{ density = 1, individual = true, orientation = {orientation} }}"
        );
        let grass = grass(load_with(&text, slope).unwrap().world, 0);
        let plant = grass.individuals(Area::around([10.0, 10.0], 3.0)).unwrap()[0];
        let lean = (plant.rotation() * Vec3::Y).angle_between(Vec3::Y).to_degrees();
        assert!((lean - degrees).abs() < 2.0 && plant.up.x <= 0.0, "{orientation}: {lean}");
    }
}

#[test]
fn the_first_placed_plant_moves_no_root_of_turned_rows() {
    let orchard = "[[layer]]\ndensity = 0.0204\nrows = { spacing = 7, width = 0 }\ntufts = { spacing = 7, radius = 0 }\n\
        outline = { points = [[0, 0], [99, 0], [99, 99], [0, 99]], mode = 'include', row_rotation = 25 }\n";
    let before = roots_of(&world(orchard), 0, square(99.0));
    assert!(before.len() > 150);
    let after = roots_of(&world(&format!("{orchard}plant = {{ at = [-9, -9] }}")), 0, square(99.0));
    assert_at(after, before.into_iter().map(Into::into));
}
