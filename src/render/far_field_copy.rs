//! The far field for a terrain shader that has no bind group to spare.

use std::sync::atomic::{AtomicU64, Ordering};

use super::resources::Resources;
use super::wgpu::{self, TextureFormat};
use super::{convert, create};
use crate::record::{FarField, LayoutEntry, RendererOptions, Sampler, Windows};

const LABEL: &str = "sward far field";
const WINDOW_TEXELS: u32 = FarField::WINDOW_TEXELS;

/// The uniforms, the state, the cover and its sampler.
fn copied_entries() -> &'static [LayoutEntry] {
    let options = RendererOptions { compute: false, ..Default::default() };
    &FarField::layout(&options).entries[..4]
}

/// A buffer, two textures and a sampler that never change, for a host to put in a material's own bind group.
///
/// [`Renderer::copy_far_field`](super::Renderer::copy_far_field) fills them with one view's far field. Until
/// then `sward_has_far_field()` is false. They hold no shadow map, so the shader cannot call `sward_shade` or
/// `sward_sunlight`. They take 18 MB.
#[derive(Debug)]
pub struct FarFieldCopy {
    scene: wgpu::Buffer,
    state: ClipmapCopy,
    cover: ClipmapCopy,
    sampler: wgpu::Sampler,
}

impl FarFieldCopy {
    /// An empty one.
    pub fn new(device: &wgpu::Device) -> Self {
        let repeating = Sampler { repeats: true, ..Sampler::default() };
        Self {
            scene: create::buffer(device, LABEL, FarField::UNIFORM_BYTES, wgpu::BufferUsages::UNIFORM),
            state: ClipmapCopy::new(device, TextureFormat::Rgba32Uint, FarField::MOST_STATE_WINDOWS),
            cover: ClipmapCopy::new(device, TextureFormat::Rgba8Unorm, FarField::MOST_COVER_WINDOWS),
            sampler: device.create_sampler(&convert::sampler(repeating)),
        }
    }

    /// As [`far_field_wgsl`](super::far_field_wgsl), for these bindings in `group`. They take six numbers from
    /// `first_binding` on, of which four are bound.
    pub fn wgsl(group: u32, first_binding: u32) -> String {
        FarField::wgsl_without_shadows(group, first_binding)
    }

    /// Their entries in the layout.
    pub fn layout_entries(first_binding: u32) -> Vec<wgpu::BindGroupLayoutEntry> {
        let entries = copied_entries().iter().map(convert::layout_entry);
        entries.map(|entry| wgpu::BindGroupLayoutEntry { binding: first_binding + entry.binding, ..entry }).collect()
    }

    /// Their entries in the bind group. Each texture is a 2D array, and the sampler filters.
    pub fn entries(&self, first_binding: u32) -> Vec<wgpu::BindGroupEntry<'_>> {
        let resources = [
            self.scene.as_entire_binding(),
            wgpu::BindingResource::TextureView(&self.state.view),
            wgpu::BindingResource::TextureView(&self.cover.view),
            wgpu::BindingResource::Sampler(&self.sampler),
        ];
        let placed = copied_entries().iter().zip(resources);
        placed
            .map(|(entry, resource)| wgpu::BindGroupEntry { binding: first_binding + entry.binding, resource })
            .collect()
    }

    /// Empties it, for a view that has no grass.
    pub fn clear(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.scene, 0, None);
    }

    pub(super) fn fill(&self, encoder: &mut wgpu::CommandEncoder, resources: &Resources, source: FarField<'_>) {
        encoder.copy_buffer_to_buffer(resources.buffer(source.uniform), 0, &self.scene, 0, self.scene.size());
        self.state.follow(encoder, resources, source.state);
        self.cover.follow(encoder, resources, source.cover);
    }
}

#[derive(Debug)]
struct ClipmapCopy {
    view: wgpu::TextureView,
    /// Those of the windows that it holds.
    stamps: Vec<AtomicU64>,
}

impl ClipmapCopy {
    fn new(device: &wgpu::Device, format: TextureFormat, windows: u32) -> Self {
        let descriptor = create::texture_descriptor(LABEL, [WINDOW_TEXELS; 2], format);
        let stamps = (0..windows).map(|_| AtomicU64::default()).collect();
        Self { view: create::texture_array(device, descriptor, windows), stamps }
    }

    /// Copies the windows that differ. Any further ones are never read, since the scene says how many there are.
    fn follow(&self, encoder: &mut wgpu::CommandEncoder, resources: &Resources, source: Option<Windows<'_>>) {
        let Some(source) = source else { return };
        let size = wgpu::Extent3d { width: WINDOW_TEXELS, height: WINDOW_TEXELS, depth_or_array_layers: 1 };
        for (window, (held, &stamp)) in (0..).zip(self.stamps.iter().zip(source.stamps)) {
            if held.swap(stamp, Ordering::Relaxed) != stamp {
                let origin = wgpu::Origin3d { x: 0, y: 0, z: window };
                let [from, to] = [resources.view(source.texture), &self.view]
                    .map(|view| wgpu::TexelCopyTextureInfo { origin, ..view.texture().as_image_copy() });
                encoder.copy_texture_to_texture(from, to, size);
            }
        }
    }
}
