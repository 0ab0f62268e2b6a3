//! The extensions of glTF, and which of them a file may require.

use gltf::json::Value;

pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
pub(super) const QUANTISATION: &str = "KHR_mesh_quantization";
pub(super) const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
pub(super) const VISIBILITY: &str = "KHR_node_visibility";
pub(super) const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";
/// Older exporters put the base colour in this.
pub(super) const GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
pub(super) const DIFFUSE_TRANSMISSION: &str = "KHR_materials_diffuse_transmission";
/// Those that give a texture an image in a format that is read, and in one that is not.
pub(super) const IMAGES: [&str; 2] = ["EXT_texture_webp", "MSFT_texture_dds"];
pub(super) const FOREIGN_IMAGES: [&str; 2] = ["KHR_texture_basisu", "EXT_texture_avif"];
const DRACO: &str = "KHR_draco_mesh_compression";

/// Those that leave a plant's shape and base colour as they are. Sward lights and moves plants in its own way.
const IRRELEVANT: [&str; 18] = [
    "EXT_lights_image_based",
    "KHR_animation_pointer",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_xmp",
    "KHR_xmp_json_ld",
    "MSFT_lod",
];

/// The names in `extensionsUsed` or `extensionsRequired`.
fn listed<'a>(json: &'a Value, list: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    json[list].as_array().into_iter().flatten().filter_map(Value::as_str)
}

pub(super) fn is_required(json: &Value, extension: &str) -> bool {
    listed(json, "extensionsRequired").any(|name| name == extension)
}

pub(super) fn is_used(json: &Value, extension: &str) -> bool {
    is_required(json, extension) || listed(json, "extensionsUsed").any(|name| name == extension)
}

/// Fails if not even the file's shape can be read.
pub(super) fn check_for_shape(json: &Value) -> Result<(), String> {
    match is_required(json, DRACO) {
        true => Err(format!("its geometry needs {DRACO}, which `gltf-transform copy IN OUT.glb` takes off")),
        false => Ok(()),
    }
}

/// Fails if the file requires an extension that is not read. One for images is left to whatever needs the image.
pub(super) fn check_for_looks(json: &Value) -> Result<(), String> {
    let single = [INSTANCING, QUANTISATION, VISIBILITY, TEXTURE_TRANSFORM, GLOSSINESS, DIFFUSE_TRANSMISSION];
    let known = [&single[..], &MESHOPT, &IMAGES, &FOREIGN_IMAGES, &IRRELEVANT].concat();
    let unknown: Vec<_> = listed(json, "extensionsRequired").filter(|name| !known.contains(name)).collect();
    if unknown.is_empty() { Ok(()) } else { Err(format!("it requires {}, which is not read", unknown.join(" and "))) }
}
