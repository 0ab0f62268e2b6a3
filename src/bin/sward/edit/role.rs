//! What a dropped file can be used as, and which of those is likeliest.

use std::io::Cursor;
use std::path::Path;

use image::codecs::{bmp::BmpDecoder, png::PngDecoder, webp::WebPDecoder};
use image::{ColorType, ImageDecoder, ImageFormat};

use crate::worlds::has_extension;

const MESH_EXTENSIONS: [&str; 3] = ["glb", "gltf", "obj"];
/// Words in the name of a plant's image that mark it as the cut-out.
const OPACITY_WORDS: [&str; 4] = ["opacity", "alpha", "cutout", "mask"];

/// What a file can be used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Heightmap,
    Mask,
    ColorMap,
    Card,
    /// The image of a plant from a file, and the grey one that cuts it out.
    Texture,
    Opacity,
    Plant,
    Terrain,
    MeshMask,
}

/// Words in a file's name that tell its role.
const TELLING_WORDS: [(Role, &[&str]); 6] = [
    (Role::Mask, &["mask", "splat", "weight", "density"]),
    (Role::Heightmap, &["height", "elevation", "terrain"]),
    (Role::Card, &["card", "atlas", "tuft", "leaf"]),
    (Role::ColorMap, &["color", "colour", "albedo", "tint"]),
    (Role::Terrain, &["terrain", "ground", "landscape"]),
    (Role::MeshMask, &["road", "path", "house", "building", "floor", "mask"]),
];

impl Role {
    const OF_IMAGES: &[Self] = &[Self::Heightmap, Self::Mask, Self::ColorMap, Self::Card];
    const OF_IMAGES_NEAR_PLANTS: &[Self] =
        &[Self::Heightmap, Self::Mask, Self::ColorMap, Self::Card, Self::Texture, Self::Opacity];
    const OF_MESHES: &[Self] = &[Self::Plant, Self::Terrain, Self::MeshMask];

    pub fn label(self) -> &'static str {
        match self {
            Self::Heightmap => "heightmap",
            Self::Mask => "mask",
            Self::ColorMap => "colour map",
            Self::Card => "card",
            Self::Texture => "plant's texture",
            Self::Opacity => "plant's cut-out",
            Self::Plant => "plant",
            Self::Terrain => "terrain",
            Self::MeshMask => "mesh mask",
        }
    }

    /// Those that a file with this role could have instead, and this one, in a layer with or without a plant from a file.
    pub fn alternatives(self, has_plant: bool) -> &'static [Self] {
        match (Self::OF_MESHES.contains(&self), has_plant) {
            (true, _) => Self::OF_MESHES,
            (false, true) => Self::OF_IMAGES_NEAR_PLANTS,
            (false, false) => Self::OF_IMAGES,
        }
    }

    /// The role of a file with this name and role, if it comes straight after a plant.
    pub fn after_plant(self, name: &str) -> Self {
        match self {
            Self::Mask | Self::ColorMap | Self::Card => {
                let name = name.to_lowercase();
                if OPACITY_WORDS.iter().any(|word| name.contains(word)) { Self::Opacity } else { Self::Texture }
            }
            other => other,
        }
    }

    /// The key of a species or of a part that names a file with this role.
    pub fn key_of_plant(self) -> Option<&'static str> {
        match self {
            Self::Texture => Some("texture"),
            Self::Opacity => Some("opacity"),
            _ => None,
        }
    }

    /// The likeliest, by a file's name and else by its pixels.
    pub(super) fn of(path: &Path, bytes: &[u8]) -> Self {
        let is_mesh = is_mesh(path);
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let possible = if is_mesh { Self::OF_MESHES } else { Self::OF_IMAGES };
        let is_told =
            |(role, words): &&(Self, &[&str])| possible.contains(role) && words.iter().any(|word| name.contains(word));
        if let Some(&(role, _)) = TELLING_WORDS.iter().find(is_told) {
            return role;
        }
        match color_of(bytes) {
            _ if is_mesh => Self::Plant,
            Some(ColorType::Rgba8) => Self::Card,
            Some(ColorType::L8 | ColorType::La8 | ColorType::Rgb8) => Self::Mask,
            // Deep pixels, and the formats of terrain tools.
            _ => Self::Heightmap,
        }
    }
}

/// What an image's header says of its pixels. `ImageReader` would put a second copy of each decoder in the playground.
fn color_of(bytes: &[u8]) -> Option<ColorType> {
    Some(match image::guess_format(bytes).ok()? {
        ImageFormat::Png => PngDecoder::new(Cursor::new(bytes)).ok()?.color_type(),
        ImageFormat::WebP => WebPDecoder::new(Cursor::new(bytes)).ok()?.color_type(),
        ImageFormat::Bmp => BmpDecoder::new(Cursor::new(bytes)).ok()?.color_type(),
        ImageFormat::Jpeg => ColorType::Rgb8,
        _ => return None,
    })
}

pub(super) fn is_mesh(path: &Path) -> bool {
    MESH_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}
