//! From one of Bevy's meshes and its material to a part of a plant.

use bevy::image::{ImageAddressMode, ImageSampler};
use bevy::math::Affine3A;
use bevy::mesh::{MeshVertexAttribute, VertexAttributeValues};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use sward::plants::{Material, Part, Texture, Vertex, Wrap};

use super::build::{KEEP_IT, Triangles};
use crate::space::color_of;

/// `place` takes it into the plant's own space. With no material it takes its species' colours.
pub(super) fn part_of(
    mesh: &Mesh,
    place: Affine3A,
    material: Option<&StandardMaterial>,
    image: Option<&Image>,
) -> Result<Part, String> {
    let Triangles { positions, corners } = Triangles::of(mesh)?;
    let values_of = |attribute: MeshVertexAttribute| mesh.try_attribute_option(attribute).ok().flatten();
    let mut vertices: Vec<_> =
        positions.iter().map(|&point| Vertex::at(place.transform_point3(point.into()).to_array().into())).collect();

    if let Some(VertexAttributeValues::Float32x3(normals)) = values_of(Mesh::ATTRIBUTE_NORMAL) {
        let turn = Mat3::from(place.matrix3).inverse().transpose();
        for (vertex, &normal) in vertices.iter_mut().zip(normals) {
            vertex.normal = (turn * Vec3::from(normal)).normalize_or_zero().to_array().into();
        }
    }
    if let Some(VertexAttributeValues::Float32x2(uvs)) = values_of(Mesh::ATTRIBUTE_UV_0) {
        let transform = material.map(|material| material.uv_transform).unwrap_or_default();
        for (vertex, &uv) in vertices.iter_mut().zip(uvs) {
            vertex.uv = transform.transform_point2(uv.into()).to_array().into();
        }
    }
    let mut material = material.map_or(Ok(Material::default()), |material| material_of(material, image))?;
    if let Some(VertexAttributeValues::Float32x4(colors)) = values_of(Mesh::ATTRIBUTE_COLOR) {
        material.takes_species_colors = false;
        for (vertex, &[red, green, blue, _]) in vertices.iter_mut().zip(colors) {
            vertex.color = sward::Color([red, green, blue].into());
        }
    }
    Ok(Part::new(vertices, corners).with_material(material))
}

fn material_of(source: &StandardMaterial, image: Option<&Image>) -> Result<Material, String> {
    let mut material = Material::solid(color_of(source.base_color));
    material.texture = image.map(texture_of).transpose()?;
    material.alpha_test = match source.alpha_mode {
        AlphaMode::Opaque => 0.0,
        AlphaMode::Mask(cutoff) => cutoff.clamp(0.0, 1.0),
        _ => Material::CUT_OUT,
    };
    material.is_leaf = source.double_sided || material.alpha_test > 0.0;
    Ok(material)
}

fn texture_of(image: &Image) -> Result<Texture, String> {
    let format = image.texture_descriptor.format;
    if format.remove_srgb_suffix() != TextureFormat::Rgba8Unorm {
        return Err(format!("its texture's format is {format:?}; use RGBA of 8 bits, as from a PNG or a JPEG"));
    }
    let size = image.size();
    let data = image.data.as_ref().ok_or(KEEP_IT)?;
    let top_level = data.get(..size.x as usize * size.y as usize * 4).ok_or("its texture is shorter than its size")?;
    let texture = Texture::new(size.x, size.y, top_level).map_err(|error| error.to_string())?;
    let wraps = match &image.sampler {
        ImageSampler::Descriptor(sampler) => [sampler.address_mode_u, sampler.address_mode_v].map(wrap_of),
        // Bevy's default sampler clamps.
        ImageSampler::Default => [Wrap::Clamp; 2],
    };
    Ok(texture.with_wraps(wraps))
}

fn wrap_of(mode: ImageAddressMode) -> Wrap {
    match mode {
        ImageAddressMode::Repeat => Wrap::Repeat,
        ImageAddressMode::MirrorRepeat => Wrap::Mirror,
        ImageAddressMode::ClampToEdge | ImageAddressMode::ClampToBorder => Wrap::Clamp,
    }
}
