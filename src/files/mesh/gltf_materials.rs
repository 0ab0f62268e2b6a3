//! The base colours of a glTF file's materials. They are read from its JSON, so that a slip in the rest of a material
//! is no obstacle.

use std::path::Path;

use glam::{Affine2, Vec2, Vec3};
use gltf::json::Value;
use gltf::{Document, buffer};

use super::geometry::{ImageSource, MaterialSource};
use super::gltf_buffers::Buffers;
use super::gltf_extensions as extensions;
use super::parsing::{index_in, item, numbers};
use crate::files::paths;
use crate::plants::{Material, Wrap};

/// The codes of a sampler's ways of wrapping, and of filtering by the nearest pixel.
const CLAMP_TO_EDGE: u64 = 33_071;
const MIRRORED_REPEAT: u64 = 33_648;
const NEAREST: u64 = 9728;

/// A material's base colour factor, and its reference to a texture.
fn base_color_of(material: &Value) -> [&Value; 2] {
    let older = &material["extensions"][extensions::GLOSSINESS];
    if older.is_object() {
        return [&older["diffuseFactor"], &older["diffuseTexture"]];
    }
    let usual = &material["pbrMetallicRoughness"];
    // Scans that are lit already are often black, and glow in their colours.
    let is_black = numbers::<4>(&usual["baseColorFactor"]).is_some_and(|factor| factor[..3] == [0.0; 3]);
    if is_black && material["emissiveTexture"].is_object() {
        return [&Value::Null, &material["emissiveTexture"]];
    }
    [&usual["baseColorFactor"], &usual["baseColorTexture"]]
}

/// The attribute that holds the texture coordinates for the material with this index.
pub(super) fn uv_attribute(json: &Value, index: &Value) -> String {
    let [_, texture] = base_color_of(item(json, "materials", index));
    let set =
        texture["extensions"][extensions::TEXTURE_TRANSFORM]["texCoord"].as_u64().or(texture["texCoord"].as_u64());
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
    pub(super) fn read_all(&self) -> Vec<MaterialSource> {
        let images: Vec<_> =
            self.json["images"].as_array().into_iter().flatten().map(|image| self.image(image)).collect();
        let materials = self.json["materials"].as_array().into_iter().flatten();
        materials.map(|material| self.material(material, &images)).collect()
    }

    fn material(&self, material: &Value, images: &[ImageSource]) -> MaterialSource {
        let [factor, reference] = base_color_of(material);
        let [red, green, blue, alpha] = numbers(factor).unwrap_or([1.0; 4]).map(|level| level as f32);
        let texture = item(self.json, "textures", &reference["index"]);
        let sampler = item(self.json, "samplers", &texture["sampler"]);
        let transmission = &material["extensions"][extensions::DIFFUSE_TRANSMISSION]["diffuseTransmissionFactor"];

        // Plants are not blended, so that they need no sorting.
        let of_factor = |cutoff: f32| cutoff / alpha.max(f32::EPSILON);
        let (alpha_test, least_vertex_alpha) = match material["alphaMode"].as_str() {
            Some("MASK") => {
                let cutoff = material["alphaCutoff"].as_f64().map_or(Material::CUT_OUT, |cutoff| cutoff as f32);
                (of_factor(cutoff).clamp(0.0, 1.0), of_factor(cutoff))
            }
            Some("BLEND") => (Material::CUT_OUT, of_factor(MaterialSource::FAINTEST)),
            _ => (0.0, 0.0),
        };
        MaterialSource {
            name: material["name"].as_str().unwrap_or_default().into(),
            color: Vec3::new(red, green, blue),
            image: reference.is_object().then(|| self.image_of(texture, images)),
            opacity: None,
            uv_transform: transform_of(&reference["extensions"][extensions::TEXTURE_TRANSFORM]),
            wraps: ["wrapS", "wrapT"].map(|axis| wrap_of(&sampler[axis])),
            is_pixelated: sampler["magFilter"] == NEAREST,
            alpha_test: Some(alpha_test),
            least_vertex_alpha,
            is_two_sided: material["doubleSided"] == true,
            is_translucent: transmission.as_f64().is_some_and(|share| share > 0.0),
        }
    }

    fn image_of(&self, texture: &Value, images: &[ImageSource]) -> ImageSource {
        let holders = [texture].into_iter().chain(extensions::IMAGES.map(|name| &texture["extensions"][name]));
        if let Some(image) = holders.filter_map(|holder| images.get(index_in(&holder["source"])?)).next() {
            return image.clone();
        }
        let is_needed =
            |name: &&str| texture["extensions"][name].is_object() && extensions::is_required(self.json, name);
        match extensions::FOREIGN_IMAGES.into_iter().find(is_needed) {
            Some(name) => ImageSource::BehindExtension(name.into()),
            None => ImageSource::Unusable("it is in no plain image; export it as PNG or JPEG"),
        }
    }

    fn image(&self, image: &Value) -> ImageSource {
        let embedded = match image["uri"].as_str() {
            Some(uri) if !uri.starts_with("data:") => return ImageSource::File(paths::of_uri(self.path, uri)),
            Some(uri) => buffer::Data::from_source(buffer::Source::Uri(uri), None).ok().map(|data| data.0.into()),
            None => {
                let view = index_in(&image["bufferView"]).and_then(|index| self.document.views().nth(index));
                view.and_then(|view| self.buffers.bytes_in(&view)).map(Into::into)
            }
        };
        embedded.map_or(ImageSource::Unusable("its data is cut short; export the mesh again"), ImageSource::Embedded)
    }
}

fn wrap_of(code: &Value) -> Wrap {
    match code.as_u64() {
        Some(CLAMP_TO_EDGE) => Wrap::Clamp,
        Some(MIRRORED_REPEAT) => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

fn transform_of(transform: &Value) -> Affine2 {
    let pair = |key: &str, default: f64| Vec2::from(numbers(&transform[key]).unwrap_or([default; 2]).map(|n| n as f32));
    // The turn is anticlockwise in a picture whose V runs down.
    let angle = -transform["rotation"].as_f64().unwrap_or(0.0) as f32;
    Affine2::from_scale_angle_translation(pair("scale", 1.0), angle, pair("offset", 0.0))
}
