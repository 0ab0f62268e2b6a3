//! A glTF file's JSON, cut down to its geometry, so that nothing that shading needs can be an obstacle.

use glam::{DMat4, DQuat, DVec3};
use gltf::Document;
use gltf::json::Value;

const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// What the `gltf` crate does not give of a node.
pub(super) struct Placing {
    /// In `f64`, since surveyed meshes lie far from the origin.
    pub(super) transform: DMat4,
    /// The accessors of its instances' translations, rotations and scales.
    pub(super) instances: [Option<usize>; 3],
}

fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    value.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl Placing {
    fn of(node: &Value) -> Self {
        let parts = DMat4::from_scale_rotation_translation(
            numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from),
            numbers(&node["rotation"]).map_or(DQuat::IDENTITY, DQuat::from_array),
            numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from),
        );
        let attributes = &node["extensions"][INSTANCING]["attributes"];
        Self {
            transform: numbers(&node["matrix"]).map_or(parts, |columns| DMat4::from_cols_array(&columns)),
            instances: ["TRANSLATION", "ROTATION", "SCALE"]
                .map(|name| attributes[name].as_u64().map(|index| index as usize)),
        }
    }
}

fn items<'a>(value: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    value.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}

fn keep(value: &mut Value, keys: &[&str]) {
    value.as_object_mut().into_iter().for_each(|object| object.retain(|key, _| keys.contains(&key.as_str())));
}

/// The document, and the placing of each of its nodes.
pub(super) fn geometry_of(text: &[u8]) -> Result<(Document, Vec<Placing>), String> {
    let mut json: Value = gltf::json::deserialize::from_slice(text).map_err(|error| error.to_string())?;
    let packs_geometry = |name: &&str| ["draco", "meshopt", "quantization"].iter().any(|word| name.contains(word));
    if let Some(extension) =
        items(&mut json, "extensionsRequired").filter_map(|name| name.as_str()).find(packs_geometry)
    {
        return Err(format!("its geometry needs {extension}"));
    }
    keep(&mut json, &["asset", "scene", "scenes", "nodes", "meshes", "accessors", "bufferViews", "buffers"]);
    let placings = items(&mut json, "nodes").map(|node| Placing::of(node)).collect();
    // The transforms stay so that the crate refuses malformed ones.
    let node_keys = ["children", "mesh", "matrix", "scale", "rotation", "translation"];
    items(&mut json, "nodes").for_each(|node| keep(node, &node_keys));
    for scene in items(&mut json, "scenes").filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let accessors = items(&mut json, "accessors").count() as u64;
    for primitives in items(&mut json, "meshes").filter_map(|mesh| mesh.get_mut("primitives")?.as_array_mut()) {
        primitives.retain(|primitive| !primitive["attributes"]["POSITION"].is_null());
        for primitive in primitives {
            keep(primitive, &["attributes", "indices", "mode"]);
            keep(&mut primitive["attributes"], &["POSITION", "NORMAL"]);
            // The crate looks this one up before it has checked it.
            if primitive["attributes"]["POSITION"].as_u64().is_none_or(|index| index >= accessors) {
                return Err("a mesh names data that is not there".into());
            }
        }
    }
    let root = gltf::json::deserialize::from_value(json).map_err(|error| error.to_string())?;
    Ok((Document::from_json(root).map_err(|error| error.to_string())?, placings))
}
