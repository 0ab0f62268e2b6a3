//! Shapes that are given once, outlines, maps and regions.

use super::*;

const ROAD: &str = "points = [[0, 0], [100, 0], [100, 100]]\nwidth = 4\nfeather = 1\nstraight = true";
const L_SHAPE: &str = "[[0, 0], [120, 0], [120, 40], [60, 40], [60, 90], [0, 90]]";
/// Two fields and a road, in metres east and north of a far point. The wheat has a hole.
const MAP: &str = r#"{ "type": "FeatureCollection", "features": [
    { "type": "Feature", "properties": { "crop": "wheat", "bearing": 90 }, "geometry": { "type": "Polygon", "coordinates": [
        [[500000, 4000000], [500040, 4000000], [500040, 3999960], [500000, 3999960], [500000, 4000000]],
        [[500010, 3999990], [500020, 3999990], [500020, 3999980], [500010, 3999980], [500010, 3999990]]] } },
    { "type": "Feature", "properties": { "crop": "rye", "bearing": 45 }, "geometry": { "type": "Polygon", "coordinates": [
        [[500050, 4000000], [500090, 4000000], [500090, 3999960], [500050, 3999960], [500050, 4000000]]] } },
    { "type": "Feature", "properties": { "kind": "road" }, "geometry": { "type": "LineString",
        "coordinates": [[500000, 3999970], [500030, 3999970], [500030, 3999900]] } }] }"#;
const ON_MAP: &str = "file = 'map.geojson', origin = [500000, 4000000]";

#[test]
fn a_shape_of_the_world_acts_on_its_layers_as_their_own_would() {
    let layers = |own: &str| format!("[[layer]]\nname = 'a'\ndensity = 2\n{own}\n[[layer]]\nname = 'b'\ndensity = 2\n");
    let (plain, area) = (world(&layers("")), Area::around([100.0, 0.0], 20.0));
    for (key, keys) in [("path", ROAD), ("outline", &format!("points = {L_SHAPE}\nfeather = 2"))] {
        let own = world(&layers(&format!("[[layer.{key}]]\n{keys}")));
        let shared = world(&format!("[[{key}]]\n{keys}\nlayers = '!b'\n{}", layers("")));
        assert!(plants_of(&shared, 0, area) == plants_of(&own, 0, area), "{key}");
        assert!(plants_of(&shared, 0, area).len() + 200 < plants_of(&plain, 0, area).len(), "{key}");
        assert!(plants_of(&shared, 1, area) == plants_of(&plain, 1, area), "{key}");
    }
}

#[test]
fn a_straight_road_is_bare_all_along_its_segments() {
    let world = world(&format!("[[path]]\n{ROAD}\n[[layer]]\ndensity = 4"));
    let off_road = |root: DVec2| {
        root.distance(DVec2::new(root.x.clamp(0.0, 100.0), 0.0))
            .min(root.distance(DVec2::new(100.0, root.y.clamp(0.0, 100.0))))
    };
    let nearest = roots_of(&world, 0, Area::new([-10.0, -10.0], [120.0, 120.0]))
        .into_iter()
        .map(off_road)
        .fold(f64::MAX, f64::min);
    assert!((2.0..2.1).contains(&nearest), "{nearest}");
}

#[test]
fn an_outline_is_filled_but_for_its_holes() {
    let text = format!(
        "[[layer]]\ndensity = 1\noutline = {{ points = {L_SHAPE}, holes = [[[10, 10], [30, 10], [30, 30], [10, 30]]], mode = 'include' }}"
    );
    let roots = roots_of(&world(&text), 0, Area::new([-30.0, -30.0], [180.0, 150.0]));
    let is_inside = |&root: &DVec2| {
        Area::new([0.0; 2], [120.0, 40.0]).contains(root) || Area::new([0.0; 2], [60.0, 90.0]).contains(root)
    };
    assert!(roots.iter().all(|root| is_inside(root) && !Area::new([10.0; 2], [20.0; 2]).contains(*root)));
    assert_near(roots.len() as f64, 7400.0, 0.01);
    assert_refused("[[layer]]\noutline = { points = [[0, 0], [9, 9], [9, 0], [0, 9]] }", &["points", "cross"]);
}

#[test]
fn features_of_a_map_are_picked_by_their_properties_and_laid_by_their_coordinates() {
    let text = format!(
        "path = {{ {ON_MAP}, where = {{ kind = 'road' }}, width = 2 }}\n\
         [[layer]]\ndensity = 4\noutline = {{ {ON_MAP}, where = {{ crop = 'wheat' }}, mode = 'include' }}"
    );
    let world = load_with(&text, MAP).unwrap().world;
    let roots = roots_of(&world, 0, Area::around([40.0, 20.0], 80.0));
    assert!(roots.iter().all(|&root| square(40.0).contains(root)));
    // Less the hole, and 40 m of road.
    assert_near(roots.len() as f64, 4.0 * (1600.0 - 100.0 - 80.0), 0.02);
    assert_eq!(density_in(&world, 0, Area::new([0.0, 29.1], [30.0, 1.8])), 0.0);

    let error = load_with(&text.replace("wheat", "oats"), MAP).err().unwrap().to_string();
    assert!(error.contains("\"rye\"") && error.contains("where"), "{error}");
}

/// The degrees about Y from +Z, up to 180, along which roots lie in lines a metre apart.
fn direction_of_rows(roots: &[DVec2]) -> u32 {
    let regularity = |degrees: u32| {
        let across = DVec2::from_angle(-f64::from(degrees).to_radians());
        roots.iter().map(|root| DVec2::from_angle(root.dot(across) * std::f64::consts::TAU)).sum::<DVec2>().length()
    };
    (0..180).max_by(|&one, &other| regularity(one).total_cmp(&regularity(other))).unwrap()
}

#[test]
fn each_field_has_its_own_direction_of_rows_and_keeps_its_density() {
    let layer = "[[layer]]\ndensity = 4\nrows = { spacing = 1, width = 0.1 }\n";
    let of_map = format!("{layer}outline = {{ {ON_MAP}, mode = 'include', row_bearing = 'bearing' }}");
    let of_points = format!(
        "{layer}outline = [{{ points = [[0, 0], [45, 0], [45, 40], [0, 40]], mode = 'include', row_rotation = 'longest' }}, \
         {{ points = [[50, 0], [90, 0], [90, 40], [50, 40]], mode = 'include', row_rotation = 30 }}]"
    );
    for (text, expected) in [(of_map, [90, 135]), (of_points, [90, 30])] {
        let world = load_with(&text, MAP).unwrap().world;
        let fields = [Area::new([20.0, 0.0], [20.0, 40.0]), Area::new([50.0, 0.0], [40.0, 40.0])];
        assert_eq!(fields.map(|field| direction_of_rows(&roots_of(&world, 0, field))), expected);
        fields.into_iter().for_each(|field| assert_near(density_in(&world, 0, field), 4.0, 0.03));
    }
}

#[test]
fn regions_that_meet_blend_and_leave_no_bare_strip() {
    let world = world(
        "region = [{ name = 'marsh', blend = 20, outline = { points = [[0, -500], [500, -500], [500, 500], [0, 500]] } }, \
         { name = 'rest', outside = '*' }]\n\
         layer = [{ name = 'reeds', density = 9, region = 'marsh' }, { name = 'grass', density = 9, region = 'rest' }]",
    );
    for (x, share) in [(-12.0, 0.0), (-5.0, 0.25), (0.0, 0.5), (5.0, 0.75), (12.0, 1.0)] {
        let [reeds, grass] =
            [0, 1].map(|layer| density_in(&world, layer, Area::new([x - 1.0, 0.0], [2.0, 200.0])) / 9.0);
        assert!((reeds - share).abs() < 0.03 && (reeds + grass - 1.0).abs() < 0.04, "{reeds} and {grass} at {x}");
    }
    assert_refused("region = { name = 'marsh' }\nlayer = { region = 'mars' }", &["layer[0].region", "\"marsh\""]);
}
