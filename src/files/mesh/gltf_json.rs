//! A glTF file's JSON, cut down to its geometry, so that nothing that shading needs can be an obstacle.

use glam::{DMat4, DQuat, DVec3};
use gltf::Document;
use gltf::json::Value;

use super::geometry::Reading;
use super::gltf_materials;

const INSTANCING_EXTENSION: &str = "EXT_mesh_gpu_instancing";
/// Parts of the names of the extensions that compress geometry.
const COMPRESSION_EXTENSIONS: [&str; 3] = ["draco", "meshopt", "quantization"];

/// Where a node puts its mesh, as far as the `gltf` crate does not say.
pub(super) struct NodePlacement {
    /// In `f64`, since surveyed meshes lie far from the origin.
    pub(super) transform: DMat4,
    pub(super) instances: InstanceAccessors,
}

/// The indices of the accessors that hold the transforms of a node's instances.
#[derive(Clone, Copy)]
pub(super) struct InstanceAccessors {
    pub(super) translations: Option<usize>,
    pub(super) rotations: Option<usize>,
    pub(super) scales: Option<usize>,
}

impl NodePlacement {
    fn of(node: &Value) -> Self {
        let transform = match numbers(&node["matrix"]) {
            Some(columns) => DMat4::from_cols_array(&columns),
            None => DMat4::from_scale_rotation_translation(
                numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from),
                numbers(&node["rotation"]).map_or(DQuat::IDENTITY, DQuat::from_array),
                numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from),
            ),
        };
        let attributes = &node["extensions"][INSTANCING_EXTENSION]["attributes"];
        let accessor = |name: &str| attributes[name].as_u64().map(|index| index as usize);
        let instances = InstanceAccessors {
            translations: accessor("TRANSLATION"),
            rotations: accessor("ROTATION"),
            scales: accessor("SCALE"),
        };
        Self { transform, instances }
    }
}

/// A file's JSON.
pub(super) struct Parsed {
    /// Without its shading.
    pub(super) document: Document,
    /// For each node.
    pub(super) placements: Vec<NodePlacement>,
    /// The index of the material of each primitive of each of the document's meshes.
    pub(super) materials: Vec<Vec<Option<usize>>>,
    /// All of it, if its looks are read.
    pub(super) whole: Option<Value>,
}

pub(super) fn parse(text: &[u8], reading: Reading) -> Result<Parsed, String> {
    let mut json: Value = gltf::json::deserialize::from_slice(text).map_err(|error| error.to_string())?;
    for extension in items(&mut json, "extensionsRequired").filter_map(|name| name.as_str()) {
        if COMPRESSION_EXTENSIONS.iter().any(|part| extension.contains(part)) {
            return Err(format!("its geometry needs {extension}"));
        }
    }

    let whole = (reading == Reading::Looks).then(|| json.clone());
    keep_keys(&mut json, &["asset", "scene", "scenes", "nodes", "meshes", "accessors", "bufferViews", "buffers"]);
    let mut placements = Vec::new();
    for node in items(&mut json, "nodes") {
        placements.push(NodePlacement::of(node));
        // The transforms stay so that the crate refuses malformed ones.
        keep_keys(node, &["children", "mesh", "matrix", "scale", "rotation", "translation"]);
    }
    // A scene may leave out its list of nodes, but the crate requires one.
    for scene in items(&mut json, "scenes").filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let materials = strip_primitives(&mut json, whole.as_ref())?;

    let root = gltf::json::deserialize::from_value(json).map_err(|error| error.to_string())?;
    let document = Document::from_json(root).map_err(|error| error.to_string())?;
    Ok(Parsed { document, placements, materials, whole })
}

/// Drops the primitives that have no positions, and all but the positions, normals and indices of the rest. Given the
/// `whole` file, they also keep their colours, and the texture coordinates that their material uses. Returns their
/// materials.
fn strip_primitives(json: &mut Value, whole: Option<&Value>) -> Result<Vec<Vec<Option<usize>>>, String> {
    let material_count = whole.and_then(|whole| whole["materials"].as_array()).map_or(0, Vec::len);
    let mut materials = Vec::new();
    let accessor_count = items(json, "accessors").count() as u64;
    for primitives in items(json, "meshes").filter_map(|mesh| mesh.get_mut("primitives")?.as_array_mut()) {
        primitives.retain(|primitive| !primitive["attributes"]["POSITION"].is_null());
        let material_of = |primitive: &Value| primitive["material"].as_u64().map(|index| index as usize);
        materials
            .push(primitives.iter().map(|each| material_of(each).filter(|&index| index < material_count)).collect());
        for primitive in primitives {
            let looks = whole.map(|whole| {
                let uvs = gltf_materials::uv_attribute(whole, &primitive["material"]);
                [("TEXCOORD_0", &*uvs), ("COLOR_0", "COLOR_0")]
                    .map(|(new, old)| (new, primitive["attributes"][old].clone()))
            });
            keep_keys(primitive, &["attributes", "indices", "mode"]);
            keep_keys(&mut primitive["attributes"], &["POSITION", "NORMAL"]);
            for (name, accessor) in looks.into_iter().flatten().filter(|(_, accessor)| !accessor.is_null()) {
                primitive["attributes"][name] = accessor;
            }
            // The crate looks this one up before it has checked it.
            if primitive["attributes"]["POSITION"].as_u64().is_none_or(|index| index >= accessor_count) {
                return Err("a mesh names data that is not there".into());
            }
        }
    }
    Ok(materials)
}

/// An array of exactly `N` numbers.
pub(super) fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    let numbers: Vec<_> = value.as_array()?.iter().map(Value::as_f64).collect::<Option<_>>()?;
    numbers.try_into().ok()
}

/// The items of the array under `key`; none if there is no such array.
fn items<'a>(value: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    value.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}

fn keep_keys(value: &mut Value, keys: &[&str]) {
    if let Some(object) = value.as_object_mut() {
        object.retain(|key, _| keys.contains(&key.as_str()));
    }
}
