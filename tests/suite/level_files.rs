//! A level's meshes as ground and as masks: their objects, colours and compression.

use serde_json::{Value, json};
use sward::files::WorldFile;
use sward::{Area, Scatter};

use crate::common::*;
use crate::generated::*;
use crate::world_files::open;

/// A floor of 16 m, with a canopy of 4 m over part of it.
const LEVEL: &str = "v 0 0 0\nv 0 0 16\nv 16 0 16\nv 16 0 0\nv 4 6 4\nv 4 6 8\nv 8 6 8\nv 8 6 4\n\
                     o Ground.001\nf 1 2 3 4\no old oak\ng bark canopy\nf 5 6 7 8\n";
const ROAD: [[u16; 3]; 4] = [[0, 0, 0], [0, 0, 4096], [16_384, 0, 4096], [16_384, 0, 0]];
const CORNERS: [u16; 6] = [0, 1, 2, 0, 2, 3];

/// How many plants of a layer stand at 0, and how many above it.
fn floors(file: &WorldFile, layer: usize) -> [usize; 2] {
    let found: Vec<_> =
        Scatter::new(&file.world, layer).unwrap().placements(square(16.0)).map(Result::unwrap).collect();
    [true, false].map(|is_low| found.iter().filter(|plant| (plant.position.y == 0.0) == is_low).count())
}

#[test]
fn grass_grows_on_the_chosen_objects_and_each_layer_may_choose_its_own() {
    let level = |keys: &str| {
        with_file(&format!("[terrain]\nmesh = 'l'\n{keys}\n[[layer]]\ndensity = 16"), "l", LEVEL.as_bytes())
    };
    let cases: [(_, _, &[&str]); 6] = [
        ("", [3840, 256], &["with objects, of Ground.001, old oak"]),
        ("objects = ['*']", [3840, 256], &[]),
        ("objects = ['ground*']", [4096, 0], &[]),
        ("objects = 'old oak'", [0, 256], &[]),
        ("objects = ['canopy']", [0, 256], &[]),
        ("objects = ['Ground.00?', 'cave']", [4096, 0], &["\"cave\" matches nothing"]),
    ];
    for (keys, expected, warnings) in cases {
        let file = level(keys).unwrap();
        assert_warns(&file, warnings);
        assert_eq!(floors(&file, 0), expected, "{keys}");
    }
    assert_refused(level("objects = ['ground']"), "line 3: terrain.objects: this picks no triangle");

    let own = "[[layer]]\ndensity = 16\nterrain = { mesh = 'l', objects = ['canopy'] }\n";
    let text = format!("terrain = {{ mesh = 'l', objects = ['g*'] }}\n[[layer]]\ndensity = 16\n{own}{own}");
    let file = with_file(&text, "l", LEVEL.as_bytes()).unwrap();
    assert_eq!([0, 1].map(|layer| floors(&file, layer)), [[4096, 0], [0, 256]]);
    let [first, second] = [1, 2].map(|layer| file.world.layers[layer].ground.as_ref().unwrap());
    assert!(std::sync::Arc::ptr_eq(first, second));
}

#[test]
fn a_mesh_mask_takes_objects_a_clearance_and_a_feather_and_a_bridge_asks_for_them() {
    let masked = |keys: &str| {
        with_file(&format!("[[layer]]\ndensity = 64\n[[layer.mesh_mask]]\nmesh = 'l'\n{keys}"), "l", LEVEL.as_bytes())
            .unwrap()
    };
    let cases: [(_, _, &[&str]); 5] = [
        ("objects = ['canopy']", 240.0, &["clearance = 2"]),
        ("objects = ['canopy']\nclearance = inf", 240.0, &[]),
        ("objects = ['canopy']\nclearance = 2", 256.0, &[]),
        ("objects = ['canopy']\nclearance = 7\nfeather = 3", 240.0 - 16.0 * 1.5 - std::f64::consts::PI * 3.0, &[]),
        ("", 0.0, &[]),
    ];
    for (keys, square_metres, warnings) in cases {
        let file = masked(keys);
        assert_warns(&file, warnings);
        assert_near(floors(&file, 0)[0] as f64, square_metres * 64.0, 0.01);
    }
}

/// A glTF whose one mesh is in a node called `lane`, inside one called `roads`.
fn gltf(attributes: Value, accessors: Value, views: Value, more: Value) -> Vec<u8> {
    let mut json = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "roads", "children": [1] }, { "name": "lane", "mesh": 0, "scale": [1.0 / 1024.0, 1, 1.0 / 1024.0] }],
        "meshes": [{ "name": "tarmac", "primitives": [{ "attributes": attributes, "indices": 1 }] }],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{ "uri": "data", "byteLength": 1 }],
    });
    json.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap());
    json.to_string().into_bytes()
}

fn road_accessors(component_type: u32) -> Vec<Value> {
    vec![
        json!({ "bufferView": 0, "componentType": component_type, "count": 4, "type": "VEC3", "min": [0, 0, 0], "max": [1, 0, 1] }),
        json!({ "bufferView": 1, "componentType": 5123, "count": 6, "type": "SCALAR" }),
    ]
}

/// The road in 16 bits, with red rising along X.
fn quantised_road() -> [Vec<u8>; 2] {
    let vertices = ROAD.map(|[x, y, z]| [x, y, z, 0, if x > 0 { u16::MAX } else { 0 }, 0, 0, 0]);
    let mut accessors = road_accessors(5123);
    accessors.push(json!({ "bufferView": 0, "byteOffset": 8, "componentType": 5123, "normalized": true, "count": 4, "type": "VEC3" }));
    let views = json!([{ "buffer": 0, "byteLength": 64, "byteStride": 16 }, { "buffer": 0, "byteOffset": 64, "byteLength": 12 }]);
    let required = json!({ "extensionsRequired": ["KHR_mesh_quantization"] });
    let data = [vertices.as_flattened(), &CORNERS].concat();
    [
        gltf(json!({ "POSITION": 0, "COLOR_0": 2 }), accessors.into(), views, required),
        bytemuck::cast_slice(&data).into(),
    ]
}

/// The road as `gltfpack -cc` packs it.
fn compressed_road() -> [Vec<u8>; 2] {
    let filtered =
        meshopt::encode_filter_exp(&ROAD.map(|vertex| vertex.map(f32::from)), 16, meshopt::EncodeExpMode::Separate);
    let vertices = meshopt::encode_vertex_buffer(&filtered).unwrap();
    let indices = meshopt::encode_index_buffer(&CORNERS.map(u32::from), 4).unwrap();
    let view = |offset: usize, length: usize, stride: usize, count: usize, mode: &str, filter: &str| {
        let packed = json!({
            "buffer": 0, "byteOffset": offset, "byteLength": length, "byteStride": stride, "count": count, "mode": mode, "filter": filter,
        });
        json!({ "buffer": 1, "byteOffset": offset, "byteLength": stride * count, "extensions": { "EXT_meshopt_compression": packed } })
    };
    let views = [
        view(0, vertices.len(), 12, 4, "ATTRIBUTES", "EXPONENTIAL"),
        view(vertices.len(), indices.len(), 2, 6, "TRIANGLES", "NONE"),
    ];
    let more = json!({
        "extensionsRequired": ["EXT_meshopt_compression"],
        "buffers": [{ "uri": "data", "byteLength": 1 }, { "byteLength": 60, "extensions": { "EXT_meshopt_compression": { "fallback": true } } }],
    });
    [gltf(json!({ "POSITION": 0 }), road_accessors(5126).into(), views.into(), more), [vertices, indices].concat()]
}

fn with_gltf(text: &str, [json, data]: &[Vec<u8>; 2]) -> sward::Result<WorldFile> {
    open(&[("w.toml", text.as_bytes()), ("r.gltf", json), ("data", data)]).0
}

#[test]
fn a_quantised_or_compressed_road_clears_its_ground_by_any_of_its_names() {
    for road in [quantised_road(), compressed_road()] {
        for name in ["road*", "lane", "Tarmac"] {
            let file =
                with_gltf(&format!("[[layer]]\nmesh_mask = [{{ mesh = 'r.gltf', objects = ['{name}'] }}]"), &road)
                    .unwrap();
            let [on_road, all] =
                [Area::new([0.0, 0.0], [16.0, 4.0]), square(32.0)].map(|area| plants(&file.world, area).len());
            assert_eq!([on_road, all], [0, 64 * (32 * 32 - 16 * 4)]);
        }
    }
}

#[test]
fn any_numbers_in_a_compressed_view_give_a_mesh_or_an_error() {
    let [json, data] = compressed_road();
    let json: Value = serde_json::from_slice(&json).unwrap();
    let mut refusals = 0;
    for (view, key) in [0, 1]
        .into_iter()
        .flat_map(|view| ["buffer", "byteOffset", "byteLength", "byteStride", "count"].map(|key| (view, key)))
    {
        for number in [0, 1, 2, 3, 4, 7, 260, 1 << 40, u64::MAX] {
            let mut json = json.clone();
            json["bufferViews"][view]["extensions"]["EXT_meshopt_compression"][key] = number.into();
            if let Err(error) =
                with_gltf("terrain.mesh = 'r.gltf'\n[[layer]]\ndensity = 0", &[json.to_string().into(), data.clone()])
            {
                assert!(error.to_string().contains("terrain.mesh"), "{error}");
                refusals += 1;
            }
        }
    }
    assert!(refusals > 70, "{refusals}");
}

#[test]
fn vertex_colours_are_a_mask_in_any_scale_and_are_not_passed_over_in_silence() {
    let text = |name: &str, terrain: &str, layer: &str| {
        format!("[terrain]\nmesh = '{name}'\n{terrain}\n[[layer]]\ndensity = 400\n{layer}")
    };
    let obj = |red: u8| format!("v 0 0 0 0 0 0\nv 0 0 4 0 0 0\nv 16 0 4 {red} 0 0\nv 16 0 0 {red} 0 0\nf 1 2 3 4\n");
    let mask = "mask.vertex_colors = true";
    let files = [
        with_file(&text("g", "", mask), "g", obj(1).as_bytes()),
        with_file(&text("g", "", mask), "g", obj(255).as_bytes()),
        with_gltf(&text("r.gltf", "", mask), &quantised_road()),
    ];
    for file in files.map(Result::unwrap) {
        assert_warns(&file, &[]);
        for (left, share) in [(0.0, 0.25), (8.0, 0.75)] {
            assert_near(
                plants(&file.world, Area::new([left, 0.0], [8.0, 4.0])).len() as f64,
                share * 32.0 * 400.0,
                0.03,
            );
        }
    }
    let load = |terrain, layer| with_file(&text("g", terrain, layer), "g", obj(1).as_bytes()).unwrap();
    assert_warns(&load("", ""), &["vertex_colors = true"]);
    assert_warns(&load("vertex_colors = false", ""), &[]);
    assert_warns(&load("", "mask = { vertex_colors = true, channel = 'a' }"), &["set channel = \"r\""]);
}

#[test]
fn a_format_of_mesh_that_is_not_read_is_named() {
    let draco = br#"{"asset":{"version":"2.0"},"extensionsRequired":["KHR_draco_mesh_compression"]}"#;
    let cases: [(_, &[u8], _); 4] = [
        ("a.glb", draco, "gltf-transform"),
        ("a.obj", b"ply\nformat ascii", "PLY"),
        ("a.STL", &[0; 84], "STL"),
        ("a.usdz", b"PK", "USD"),
    ];
    for (name, bytes, cure) in cases {
        assert_refused(with_file(&format!("terrain.mesh = '{name}'\n[[layer]]"), name, bytes), cure);
    }
}
