//! The base colours of a glTF file's materials. They are read from its JSON, so that a slip in the rest of a material
//! is no obstacle.

use std::path::Path;

use glam::{Affine2, Vec2, Vec3};
use gltf::json::Value;
use gltf::{Document, buffer};

use super::geometry::{ImageSource, MaterialSource};
use super::gltf_buffers::Buffers;
use super::parsing::numbers;
use crate::files::paths;
use crate::plants::Material;

const TRANSFORM_EXTENSION: &str = "KHR_texture_transform";
const WEBP_EXTENSION: &str = "EXT_texture_webp";
/// Older exporters put the base colour in this.
const GLOSSINESS_EXTENSION: &str = "KHR_materials_pbrSpecularGlossiness";
/// The codes of a sampler's ways of wrapping.
const CLAMP_TO_EDGE: u64 = 33_071;
const MIRRORED_REPEAT: u64 = 33_648;

/// The item of one of the file's lists that `index` names; null if there is none.
fn item<'a>(json: &'a Value, list: &str, index: &Value) -> &'a Value {
    &json[list][index.as_u64().map_or(usize::MAX, |index| index as usize)]
}

/// A material's base colour factor, and its reference to a texture.
fn base_color_of(material: &Value) -> [&Value; 2] {
    let older = &material["extensions"][GLOSSINESS_EXTENSION];
    if older.is_object() {
        return [&older["diffuseFactor"], &older["diffuseTexture"]];
    }
    let usual = &material["pbrMetallicRoughness"];
    [&usual["baseColorFactor"], &usual["baseColorTexture"]]
}

/// The attribute that holds the texture coordinates for the material with this index.
pub(super) fn uv_attribute(json: &Value, index: &Value) -> String {
    let [_, texture] = base_color_of(item(json, "materials", index));
    let set = texture["extensions"][TRANSFORM_EXTENSION]["texCoord"].as_u64().or(texture["texCoord"].as_u64());
    format!("TEXCOORD_{}", set.unwrap_or(0))
}

/// A file, with all that its materials can refer to.
pub(super) struct MaterialReader<'a> {
    pub(super) json: &'a Value,
    pub(super) document: &'a Document,
    pub(super) buffers: &'a Buffers,
    pub(super) path: &'a Path,
}

impl MaterialReader<'_> {
    pub(super) fn read_all(&self, warnings: &mut Vec<String>) -> Vec<MaterialSource> {
        let images: Vec<_> =
            self.json["images"].as_array().into_iter().flatten().map(|image| self.image(image)).collect();
        let materials = self.json["materials"].as_array().into_iter().flatten();
        materials.map(|material| self.material(material, &images, warnings)).collect()
    }

    fn material(&self, material: &Value, images: &[ImageSource], warnings: &mut Vec<String>) -> MaterialSource {
        let [factor, reference] = base_color_of(material);
        let [red, green, blue, alpha] = numbers(factor).unwrap_or([1.0; 4]).map(|level| level as f32);
        let texture = item(self.json, "textures", &reference["index"]);
        let source = texture["source"].as_u64().or(texture["extensions"][WEBP_EXTENSION]["source"].as_u64());
        let image = source.and_then(|index| images.get(index as usize)).cloned();
        let no_image = ImageSource::Unusable("it is in no plain image; export it as PNG or JPEG");

        let sampler = item(self.json, "samplers", &texture["sampler"]);
        let wraps = ["wrapS", "wrapT"].map(|axis| sampler[axis].as_u64());
        if wraps.contains(&Some(MIRRORED_REPEAT)) {
            warnings.push("a texture repeats plainly, not mirrored; mirror its image instead".into());
        }
        // Plants are not blended, so that they need no sorting.
        let cutoff = match material["alphaMode"].as_str() {
            Some("MASK") => material["alphaCutoff"].as_f64().map_or(Material::CUT_OUT, |cutoff| cutoff as f32),
            Some("BLEND") => Material::CUT_OUT * alpha,
            _ => 0.0,
        };
        MaterialSource {
            color: Vec3::new(red, green, blue),
            image: reference.is_object().then(|| image.unwrap_or(no_image)),
            opacity: None,
            uv_transform: transform_of(&reference["extensions"][TRANSFORM_EXTENSION]),
            repeats: wraps != [Some(CLAMP_TO_EDGE); 2],
            alpha_test: Some((cutoff / alpha.max(f32::EPSILON)).clamp(0.0, 1.0)),
            is_two_sided: material["doubleSided"].as_bool().unwrap_or(false),
        }
    }

    fn image(&self, image: &Value) -> ImageSource {
        let embedded = match image["uri"].as_str() {
            Some(uri) if !uri.starts_with("data:") => return ImageSource::File(paths::of_uri(self.path, uri)),
            Some(uri) => buffer::Data::from_source(buffer::Source::Uri(uri), None).ok().map(|data| data.0.into()),
            None => {
                let view = image["bufferView"].as_u64().and_then(|index| self.document.views().nth(index as usize));
                view.and_then(|view| self.buffers.bytes_in(&view)).map(Into::into)
            }
        };
        embedded.map_or(ImageSource::Unusable("its data is cut short; export the mesh again"), ImageSource::Embedded)
    }
}

fn transform_of(transform: &Value) -> Affine2 {
    let pair = |key: &str, default: f64| Vec2::from(numbers(&transform[key]).unwrap_or([default; 2]).map(|n| n as f32));
    // The turn is anticlockwise in a picture whose V runs down.
    let angle = -transform["rotation"].as_f64().unwrap_or(0.0) as f32;
    Affine2::from_scale_angle_translation(pair("scale", 1.0), angle, pair("offset", 0.0))
}
