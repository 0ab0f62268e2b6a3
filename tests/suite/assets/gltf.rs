//! What glTF's specification and its extensions say of materials, samplers, nodes, skins and normals.

use serde_json::{Value, json};
use sward::plants::{Material, Wrap};

use super::*;

fn open(keys: &str, change: impl FnOnce(&mut Value)) -> sward::Result<WorldFile> {
    load(
        &format!("mesh = 'a.glb'\nmax_height = 1\n{keys}"),
        &[("a.glb", &glb(change)), ("leaf.png", &half_clear_png())],
    )
}

/// Leaves only the primitive with this index: 0 is cut out of an image, and 1 has a colour.
fn keep_primitive(document: &mut Value, index: usize) {
    document["meshes"][0]["primitives"] = json!([document["meshes"][0]["primitives"][index]]);
}

fn material_with(index: usize, change: impl FnOnce(&mut Value)) -> Material {
    let file = open("", |document| {
        keep_primitive(document, index);
        change(document);
    });
    parts_of(&file.unwrap())[0].material.clone()
}

#[test]
fn two_sides_alone_make_no_leaf() {
    let is_leaf = |keys: Value| {
        let add_keys = |document: &mut Value| {
            document["materials"][1].as_object_mut().unwrap().extend(keys.as_object().unwrap().clone())
        };
        material_with(1, add_keys).is_leaf
    };
    assert!(!is_leaf(json!({ "doubleSided": true })));
    assert!(!is_leaf(json!({ "doubleSided": true, "name": "LeafTree_Bark" })));
    assert!(is_leaf(json!({ "doubleSided": true, "name": "OakLeaves.001" })));
    assert!(is_leaf(
        json!({ "extensions": { "KHR_materials_diffuse_transmission": { "diffuseTransmissionFactor": 0.4 } } })
    ));
    assert!(material_with(0, |document| document["materials"][0]["doubleSided"] = json!(false)).is_leaf);

    let told = open("parts = [{ name = '*', leaf = true }]", |document| keep_primitive(document, 1)).unwrap();
    assert!(parts_of(&told)[0].material.is_leaf);
}

#[test]
fn the_alpha_of_a_colour_counts_unless_the_material_is_opaque() {
    for (mode, parts) in [("MASK", 2), ("BLEND", 2), ("OPAQUE", 3)] {
        let clear = json!({ "alphaMode": mode, "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, 0] } });
        assert_eq!(parts_of(&open("", |document| document["materials"][1] = clear).unwrap()).len(), parts, "{mode}");
    }
    let halved = |document: &mut Value| {
        document["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 1, 1, 0.5])
    };
    assert_eq!(material_with(0, halved).alpha_test, 0.5);
    assert_eq!(material_with(0, |document| document["materials"][0]["alphaMode"] = json!("OPAQUE")).alpha_test, 0.0);
}

#[test]
fn a_sampler_wraps_each_axis_in_its_own_way_and_can_keep_pixels_square() {
    let texture_with = |sampler: Value| material_with(0, |document| document["samplers"][0] = sampler).texture.unwrap();
    assert_eq!(texture_with(json!({ "wrapT": 33071 })).wraps(), [Wrap::Repeat, Wrap::Clamp]);
    assert_eq!(texture_with(json!({ "wrapS": 33648 })).wraps(), [Wrap::Mirror, Wrap::Repeat]);
    assert_eq!(texture_with(json!({ "magFilter": 9728 })).size(), [256, 128]);
}

#[test]
fn a_hidden_node_hides_its_children() {
    let file = open("", |document| {
        let hidden = json!({ "children": [2], "extensions": { "KHR_node_visibility": { "visible": false } } });
        document["nodes"] = json!([document["nodes"][0], hidden, { "mesh": 0, "scale": [9, 9, 9] }]);
        document["scenes"][0]["nodes"] = json!([0, 1]);
        document["extensionsRequired"] = json!(["KHR_node_visibility"]);
    });
    assert_same_shape(&file.unwrap(), &open("", |_| {}).unwrap());
}

#[test]
fn a_skinned_mesh_follows_its_joints_and_not_its_node() {
    let file = open("", |document| {
        keep_primitive(document, 1);
        // The vertex colours are 255, 0, 0, 255, which will do for joints and for weights.
        let joints = json!({ "bufferView": 2, "componentType": 5121, "count": 3, "type": "VEC4" });
        document["accessors"].as_array_mut().unwrap().push(joints);
        document["meshes"][0]["primitives"][0]["attributes"] = json!({ "POSITION": 0, "JOINTS_0": 3, "WEIGHTS_0": 2 });
        let on_its_side = [0.5f32.sqrt(), 0.0, 0.0, 0.5f32.sqrt()];
        document["nodes"] = json!([{ "mesh": 0, "skin": 0, "rotation": on_its_side }, { "scale": [50, 100, 50] }]);
        document["scenes"][0]["nodes"] = json!([0, 1]);
        document["skins"] = json!([{ "joints": vec![1; 256] }]);
    });
    assert_same_shape(&file.unwrap(), &open("", |document| keep_primitive(document, 1)).unwrap());
}

#[test]
fn a_mesh_without_normals_is_shaded_flat() {
    let corners = [[-1f32, 0., 0.], [0., 0., 1.], [1., 0., 0.], [0., 2., 0.]];
    let data = [corners.as_flattened().iter().flat_map(|along| along.to_le_bytes()).collect(), vec![0, 1, 3, 1, 2, 3]]
        .concat();
    let document = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1 }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "min": [-1, 0, 0], "max": [1, 2, 1] },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5121, "count": 6, "type": "SCALAR" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 54 }],
        "buffers": [{ "uri": "a.bin", "byteLength": 54 }],
    });
    let file = load("mesh = 'a.gltf'", &[("a.gltf", document.to_string().as_bytes()), ("a.bin", &data)]).unwrap();
    let part = &parts_of(&file)[0];
    assert_eq!(part.triangles.len(), 2);
    for corners in part.triangles.iter().map(|corners| corners.map(|corner| part.vertices[corner as usize])) {
        let [a, b, c] = corners.map(|corner| corner.position);
        assert!(corners.iter().all(|corner| corner.normal.abs_diff_eq((b - a).cross(c - a).normalize(), 1e-4)));
    }
}

#[test]
fn a_required_extension_is_read_or_harmless_or_refused_by_name() {
    let requiring = |name: &str| open("", |document| document["extensionsRequired"] = json!([name]));
    for name in ["KHR_texture_transform", "KHR_materials_unlit", "KHR_lights_punctual", "KHR_mesh_quantization"] {
        assert_warns(&requiring(name).unwrap(), &[]);
    }
    for name in ["KHR_draco_mesh_compression", "KHR_gaussian_splatting", "VENDOR_trees"] {
        assert_refused(requiring(name), name);
    }
    assert_warns(&open("", |document| document["extensionsUsed"] = json!(["VENDOR_trees"])).unwrap(), &[]);

    let in_basis = |document: &mut Value| {
        document["textures"][0] = json!({ "extensions": { "KHR_texture_basisu": { "source": 0 } } });
        document["extensionsRequired"] = json!(["KHR_texture_basisu"]);
    };
    assert_refused(open("", in_basis), "KHR_texture_basisu");
    open("texture = 'leaf.png'", in_basis).unwrap();
}
