//! The slips that are made in building a level, each of which has to be told of.

use sward::files::ScriptFile;

use super::*;

/// A small field, and a river that spans over two degrees.
const IN_DEGREES: &str = r#"{ "type": "FeatureCollection", "features": [
    { "type": "Feature", "properties": {}, "geometry": { "type": "Polygon",
        "coordinates": [[[10, 60], [10.002, 60], [10.002, 59.999], [10, 59.999], [10, 60]]] } },
    { "type": "Feature", "properties": {}, "geometry": { "type": "LineString", "coordinates": [[10, 61], [12.5, 61]] } }] }"#;

#[test]
fn a_wide_map_in_degrees_is_told_from_one_in_metres_unless_a_key_says_otherwise() {
    let width_with = |keys: &str| {
        let text =
            format!("layer = {{ outline = {{ file = 'm.geojson', origin = [10, 60], mode = 'include' {keys} }} }}");
        load_with(&text, IN_DEGREES).unwrap().world.layers[0].outlines[0].bounds().size().x
    };
    assert_near(width_with(""), 111.6, 0.01);
    assert!(width_with(", degrees = false") < 0.01);
}

#[test]
fn each_slip_gets_a_warning_at_its_key() {
    let road = "path = [{ name = 'road', points = [[0, 0], [90, 0]] }";
    let avenue = "along = { path = 'road', every = 12, offsets = [-4, 4] }";
    let cases = [
        ("path = { file = 'm.geojson', origin = [60, 10] }\nlayer = {}".into(), "path[0].file", "longitude first"),
        (format!("{road}]\nlayer = {{ {avenue}, spacing = 10 }}"), "layer[0].spacing", "8 m apart"),
        (
            format!("{road}, {{ points = [[0, 0], [90, 0]], width = 14 }}]\nlayer = {{ {avenue} }}"),
            "layer[0]",
            "the world's paths",
        ),
        (
            "layer = [{ name = 'g' }, { density = 0.01, avoid = { layer = 'g', distance = 2 } }]".into(),
            "layer[1].avoid",
            "give way",
        ),
        ("region = { name = 'marsh' }\nlayer = {}".into(), "region[0].name", "whole world"),
        ("path = { points = [[0, 0], [9, 0]], layers = [] }\nlayer = {}".into(), "path[0].layers", "does nothing"),
    ];
    for (text, key, words) in cases {
        let warnings = load_with(&text, IN_DEGREES).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.key == key && only.message.contains(words)),
            "{text}: {warnings:?}"
        );
    }
    assert_refused(
        "layer.outline = { points = [[0, 0], [9, 0], [0, 9]], holes = [[[20, 20], [23, 20], [20, 23]]] }",
        &["holes"],
    );
}

#[test]
fn a_file_of_one_object_is_its_own_only_variant() {
    let text =
        "layer = { shape = 'mesh', density = 0.1, species = { mesh = 'one.obj', variants = true, max_height = 4 } }";
    let file = load_with(text, "o Oak\nv -1 0 0\nv 1 0 0\nv 0 4 0\nf 1 2 3\n").unwrap();
    assert_eq!(file.world.layers[0].meshes().count(), 1);
}

#[test]
fn a_felling_of_nothing_or_of_an_unknown_layer_is_warned_of_by_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fell.toml");
    let event = |keys: &str| format!("[[event]]\ndo = 'fell'\n{keys}\n");
    std::fs::write(&path, ["radius = 30\nlayers = 'trees'", "layers = ['tree']", "radius = 0.01"].map(event).concat())
        .unwrap();
    let warnings = ScriptFile::load(&path).unwrap().warnings_in(&world(WOOD)).unwrap();
    assert_eq!(Vec::from_iter(warnings.iter().map(|warning| warning.line)), [Some(6), Some(9)]);
    assert!(warnings[0].message.contains("\"trees\"") && warnings[1].message.contains("no individual"), "{warnings:?}");
}
