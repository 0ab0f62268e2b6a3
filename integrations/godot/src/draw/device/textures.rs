//! Textures on the `RenderingDevice`.

use godot::classes::rendering_device::{DataFormat, TextureType, TextureUsageBits as Usage};
use godot::classes::{RdTextureFormat, RdTextureView, RenderingDevice, RenderingServer};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::glam::{UVec2, UVec3};
use sward::record::{Format, TextureDescriptor, TextureId, TextureUsage};

use super::{free, made};
use crate::draw::player::Outcome;

/// Godot gives a material no array of fewer.
const LEAST_LAYERS: u32 = 2;
/// A larger texture for staging is freed after its one use.
const MOST_KEPT_TEXELS: u32 = 1 << 14;

/// The format that Sward's own shaders see.
pub fn own_format(format: Format) -> Outcome<DataFormat> {
    Ok(match format {
        Format::Rgba8Unorm => DataFormat::R8G8B8A8_UNORM,
        Format::Rgba8UnormSrgb => DataFormat::R8G8B8A8_SRGB,
        Format::Rgba16Float => DataFormat::R16G16B16A16_SFLOAT,
        Format::Rg32Float => DataFormat::R32G32_SFLOAT,
        Format::Rg32Uint => DataFormat::R32G32_UINT,
        Format::Rgba32Uint => DataFormat::R32G32B32A32_UINT,
        _ => return Err(format!("the add-on does not know {format:?}")),
    })
}

/// The format that a texture is made in, and that materials see. Then the others that it can be viewed as.
fn formats_of(format: Format) -> Outcome<(DataFormat, Option<DataFormat>)> {
    Ok(match format {
        Format::Rgba8Unorm | Format::Rgba8UnormSrgb => (DataFormat::R8G8B8A8_UNORM, Some(DataFormat::R8G8B8A8_SRGB)),
        Format::Rgba32Uint => (DataFormat::R32G32B32A32_SFLOAT, Some(DataFormat::R32G32B32A32_UINT)),
        _ => (own_format(format)?, None),
    })
}

struct Texture {
    descriptor: TextureDescriptor,
    base: Rid,
    /// The same, in its own format.
    view: Rid,
    for_materials: Option<Rid>,
    /// By the layer.
    framebuffers: FxHashMap<u32, Rid>,
}

pub struct Textures {
    device: Gd<RenderingDevice>,
    all: FxHashMap<TextureId, Texture>,
    /// Godot writes only whole layers, so a part goes through one of these, by its format and its size.
    staging: FxHashMap<(Format, UVec2), Rid>,
}

fn describe(format: Format, size: UVec2, usage: Usage) -> Outcome<Gd<RdTextureFormat>> {
    let (base, other) = formats_of(format)?;
    let mut described = RdTextureFormat::new_gd();
    described.set_format(base);
    described.set_width(size.x);
    described.set_height(size.y);
    described.set_usage_bits(
        usage | Usage::SAMPLING_BIT | Usage::CAN_UPDATE_BIT | Usage::CAN_COPY_FROM_BIT | Usage::CAN_COPY_TO_BIT,
    );
    other.into_iter().flat_map(|other| [base, other]).for_each(|format| described.add_shareable_format(format));
    Ok(described)
}

impl Textures {
    pub fn new(device: Gd<RenderingDevice>) -> Self {
        Self { device, all: FxHashMap::default(), staging: FxHashMap::default() }
    }

    pub fn create(&mut self, id: TextureId, descriptor: TextureDescriptor) -> Outcome {
        // It stands in for a shadow map, which nothing here reads.
        if descriptor.format == Format::Depth32Float {
            return Ok(());
        }
        let usages = [(TextureUsage::DRAWN, Usage::COLOR_ATTACHMENT_BIT), (TextureUsage::STORAGE, Usage::STORAGE_BIT)];
        let usages = usages.into_iter().filter(|(own, _)| descriptor.usage.contains(*own));
        let usage = usages.fold(Usage::SAMPLING_BIT, |all, (_, usage)| all | usage);
        let mut described = describe(descriptor.format, descriptor.size, usage)?;
        let layers = descriptor.layers.map_or(1, |layers| layers.max(LEAST_LAYERS));
        described.set_texture_type(if descriptor.layers.is_some() {
            TextureType::TYPE_2D_ARRAY
        } else {
            TextureType::TYPE_2D
        });
        described.set_array_layers(layers);
        described.set_mipmaps(descriptor.mip_levels);
        let base = made(self.device.texture_create(&described, &RdTextureView::new_gd()))?;
        self.device.texture_clear(base, Color::TRANSPARENT_BLACK, 0, descriptor.mip_levels, 0, layers);

        let mut view = RdTextureView::new_gd();
        view.set_format_override(own_format(descriptor.format)?);
        let is_as_made = view.get_format_override() == described.get_format();
        let view = if is_as_made { base } else { self.device.texture_create_shared(&view, base) };
        self.all
            .insert(id, Texture { descriptor, base, view, for_materials: None, framebuffers: FxHashMap::default() });
        made(view).map(drop)
    }

    pub fn own(&self, id: TextureId) -> Rid {
        self.all.get(&id).map_or(Rid::Invalid, |texture| texture.view)
    }

    pub fn for_materials(&mut self, id: TextureId) -> Rid {
        let Some(Texture { base, for_materials, .. }) = self.all.get_mut(&id) else { return Rid::Invalid };
        *for_materials.get_or_insert_with(|| RenderingServer::singleton().texture_rd_create(*base))
    }

    pub fn framebuffer(&mut self, id: TextureId, layer: u32) -> Outcome<Rid> {
        let Texture { base, framebuffers, descriptor, .. } = self.all.get_mut(&id).ok_or("there is no such texture")?;
        made(*framebuffers.entry(layer).or_insert_with(|| {
            let slice = match descriptor.layers {
                Some(_) => self.device.texture_create_shared_from_slice(&RdTextureView::new_gd(), *base, layer, 0),
                None => *base,
            };
            self.device.framebuffer_create(&array![slice])
        }))
    }

    pub fn write(&mut self, id: TextureId, mip_level: u32, (origin, size): (UVec3, UVec2), bytes: &[u8]) -> Outcome {
        let Texture { descriptor, base, .. } = self.all[&id];
        let padded = size.map(u32::next_power_of_two);
        let staging = match self.staging.get(&(descriptor.format, padded)) {
            Some(&kept) => kept,
            None => {
                let described = describe(descriptor.format, padded, Usage::SAMPLING_BIT)?;
                made(self.device.texture_create(&described, &RdTextureView::new_gd()))?
            }
        };
        let [row, padded_row] = [size.x, padded.x].map(|texels| (texels * descriptor.format.bytes()) as usize);
        let mut staged = PackedByteArray::new();
        staged.resize(padded_row * padded.y as usize);
        for (to, from) in staged.as_mut_slice().chunks_exact_mut(padded_row).zip(bytes.chunks_exact(row)) {
            to[..row].copy_from_slice(from);
        }
        self.device.texture_update(staging, 0, &staged);
        let (corner, extent) = (Vector3::new(origin.x as f32, origin.y as f32, 0.0), extent_of(size));
        self.device.texture_copy(staging, base, Vector3::ZERO, corner, extent, 0, mip_level, 0, origin.z);
        if padded.element_product() <= MOST_KEPT_TEXELS {
            self.staging.insert((descriptor.format, padded), staging);
        } else {
            self.device.free_rid(staging);
        }
        Ok(())
    }

    pub fn copy(&mut self, from: TextureId, to: TextureId, size: UVec2) {
        let [from, to] = [from, to].map(|id| self.all[&id].base);
        self.device.texture_copy(from, to, Vector3::ZERO, Vector3::ZERO, extent_of(size), 0, 0, 0, 0);
    }

    pub fn free(&mut self, id: TextureId) {
        if let Some(texture) = self.all.remove(&id) {
            texture.for_materials.inspect(|&rid| RenderingServer::singleton().free_rid(rid));
            // It takes its views and their framebuffers with it.
            free(&mut self.device, texture.base);
        }
    }
}

fn extent_of(size: UVec2) -> Vector3 {
    Vector3::new(size.x as f32, size.y as f32, 1.0)
}

impl Drop for Textures {
    fn drop(&mut self) {
        self.all.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| self.free(id));
        self.staging.values().for_each(|&rid| free(&mut self.device, rid));
    }
}
