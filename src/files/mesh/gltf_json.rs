//! A glTF file's JSON, cut down to its geometry, so that nothing that shading needs can be an obstacle.

use glam::{DMat4, DQuat, DVec3};
use gltf::Document;
use gltf::json::Value;

use super::geometry::Reading;
use super::gltf_extensions as extensions;
use super::gltf_materials;
use super::gltf_meshopt::Compression;
use super::parsing::{index_in, numbers};

/// Where a node puts its mesh, as far as the `gltf` crate does not say.
pub(super) struct NodePlacement {
    /// In `f64`, since surveyed meshes lie far from the origin.
    pub(super) transform: DMat4,
    /// Its own, and its mesh's.
    pub(super) names: Vec<String>,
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
    fn of(node: &Value, mesh_names: &[Option<String>]) -> Self {
        let transform = match numbers(&node["matrix"]) {
            Some(columns) => DMat4::from_cols_array(&columns),
            None => DMat4::from_scale_rotation_translation(
                numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from),
                numbers(&node["rotation"]).map_or(DQuat::IDENTITY, DQuat::from_array),
                numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from),
            ),
        };
        let attributes = &node["extensions"][extensions::INSTANCING]["attributes"];
        let accessor = |name: &str| index_in(&attributes[name]);
        let instances = InstanceAccessors {
            translations: accessor("TRANSLATION"),
            rotations: accessor("ROTATION"),
            scales: accessor("SCALE"),
        };
        let mesh_name = node["mesh"].as_u64().and_then(|mesh| mesh_names.get(mesh as usize)?.clone());
        Self { transform, names: name_of(node).into_iter().chain(mesh_name).collect(), instances }
    }
}

/// A file's JSON.
pub(super) struct Parsed {
    /// Without its shading.
    pub(super) document: Document,
    /// For each node.
    pub(super) placements: Vec<NodePlacement>,
    pub(super) mesh_names: Vec<Option<String>>,
    /// All that is written of each primitive of each of the document's meshes.
    pub(super) primitives: Vec<Vec<Value>>,
    pub(super) compression: Compression,
    /// Whether it says that its positions may be whole numbers.
    pub(super) is_quantised: bool,
    /// All of it, if its looks are read.
    pub(super) whole: Option<Value>,
}

pub(super) fn parse(text: &[u8], reading: Reading) -> Result<Parsed, String> {
    let mut json: Value = gltf::json::deserialize::from_slice(text).map_err(|error| error.to_string())?;
    let is_quantised = extensions::is_used(&json, extensions::QUANTISATION);
    extensions::check_for_shape(&json)?;
    if reading == Reading::Looks {
        extensions::check_for_looks(&json)?;
    }
    let compression = Compression::redirect(&mut json)?;

    let whole = (reading == Reading::Looks).then(|| json.clone());
    keep_keys(&mut json, &["asset", "scene", "scenes", "nodes", "meshes", "accessors", "bufferViews", "buffers"]);
    let mesh_names: Vec<_> = items(&mut json, "meshes").map(|mesh| name_of(mesh)).collect();
    let mut placements = Vec::new();
    for node in items(&mut json, "nodes") {
        placements.push(NodePlacement::of(node, &mesh_names));
        // The transforms stay so that the crate refuses malformed ones.
        keep_keys(node, &["children", "mesh", "matrix", "scale", "rotation", "translation"]);
    }
    // A scene may leave out its list of nodes, but the crate requires one.
    for scene in items(&mut json, "scenes").filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let primitives = strip_primitives(&mut json, whole.as_ref())?;

    let document = Document::from_json(root_of(json)?).map_err(|error| error.to_string())?;
    Ok(Parsed { document, placements, mesh_names, primitives, compression, is_quantised, whole })
}

/// It goes by way of text, since the crate has that reader compiled. One for a `Value` would be compiled here, which
/// takes longer, and makes the playground larger.
fn root_of(json: Value) -> Result<gltf::json::Root, String> {
    let text = json.to_string();
    drop(json);
    gltf::json::Root::from_str(&text).map_err(|error| {
        // The place is in no file of the user's.
        let place = format!(" at line {} column {}", error.line(), error.column());
        error.to_string().replace(&place, "")
    })
}

/// Drops the primitives that have no positions, and all but the positions, normals, colours and indices of the rest.
/// Given the `whole` file, they also keep the texture coordinates that their material uses. Returns them as they were.
fn strip_primitives(json: &mut Value, whole: Option<&Value>) -> Result<Vec<Vec<Value>>, String> {
    let mut unstripped = Vec::new();
    let accessor_count = items(json, "accessors").count() as u64;
    for primitives in items(json, "meshes").filter_map(|mesh| mesh.get_mut("primitives")?.as_array_mut()) {
        primitives.retain(|primitive| !primitive["attributes"]["POSITION"].is_null());
        unstripped.push(primitives.clone());
        for primitive in primitives {
            let uv_name = whole.map(|whole| gltf_materials::uv_attribute(whole, &primitive["material"]));
            let uvs = uv_name.and_then(|name| primitive["attributes"].get(name).cloned());
            // Colours that are not there are no obstacle to a shape.
            let is_there = |colors: &&Value| colors.as_u64().is_some_and(|index| index < accessor_count);
            let colors =
                primitive["attributes"].get("COLOR_0").filter(|colors| whole.is_some() || is_there(colors)).cloned();
            keep_keys(primitive, &["attributes", "indices", "mode"]);
            keep_keys(&mut primitive["attributes"], &["POSITION", "NORMAL"]);
            for (name, accessor) in [("TEXCOORD_0", uvs), ("COLOR_0", colors)] {
                if let Some(accessor) = accessor {
                    primitive["attributes"][name] = accessor;
                }
            }
            // The crate looks this one up before it has checked it.
            if primitive["attributes"]["POSITION"].as_u64().is_none_or(|index| index >= accessor_count) {
                return Err("a mesh names data that is not there".into());
            }
        }
    }
    Ok(unstripped)
}

fn name_of(value: &Value) -> Option<String> {
    value["name"].as_str().filter(|name| !name.is_empty()).map(Into::into)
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
