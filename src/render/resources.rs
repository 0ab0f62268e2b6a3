//! The buffers, textures and bind groups that a player holds, by their numbers.

use rustc_hash::FxHashMap;

use super::host_textures::HostTextures;
use super::wgpu::{self, BindingResource};
use super::{convert, create};
use crate::record::{
    BindGroupId, BoundResource, BufferId, Resource, Sampler, TextureDescriptor, TextureId, TextureUsage,
};

pub(super) struct Numbered<T>(Vec<Option<T>>);

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Numbered<T> {
    pub(super) fn set(&mut self, number: u32, value: Option<T>) {
        self.0.resize_with(self.0.len().max(number as usize + 1), || None);
        self.0[number as usize] = value;
    }

    pub(super) fn get(&self, number: u32) -> &T {
        self.0[number as usize].as_ref().expect("a recorder names only what it has made and not freed")
    }
}

pub(super) struct Texture {
    pub(super) view: wgpu::TextureView,
    /// For each layer, if it is drawn into.
    pub(super) attachments: Vec<wgpu::TextureView>,
    /// Whether writes go through the encoder, which keeps them in order with copies and gathers them into one upload.
    pub(super) is_staged: bool,
}

impl Texture {
    pub(super) fn new(device: &wgpu::Device, descriptor: &TextureDescriptor) -> Self {
        let view = create::recorded_texture(device, descriptor);
        let drawn_layers =
            if descriptor.usage.contains(TextureUsage::DRAWN) { descriptor.layers.unwrap_or(1) } else { 0 };
        let attachments = (0..drawn_layers).map(|layer| create::layer_view(view.texture(), layer)).collect();
        Self { view, attachments, is_staged: descriptor.usage.contains(TextureUsage::COPIED) }
    }
}

#[derive(Default)]
pub(super) struct Resources {
    pub(super) buffers: Numbered<wgpu::Buffer>,
    pub(super) textures: Numbered<Texture>,
    pub(super) bind_groups: Numbered<wgpu::BindGroup>,
    samplers: FxHashMap<Sampler, wgpu::Sampler>,
}

impl Resources {
    pub(super) fn buffer(&self, id: BufferId) -> &wgpu::Buffer {
        self.buffers.get(id.0)
    }

    pub(super) fn view(&self, id: TextureId) -> &wgpu::TextureView {
        &self.textures.get(id.0).view
    }

    pub(super) fn bind_group(&self, id: BindGroupId) -> &wgpu::BindGroup {
        self.bind_groups.get(id.0)
    }

    pub(super) fn bind(
        &mut self,
        device: &wgpu::Device,
        layout: &wgpu::BindGroupLayout,
        resources: &[BoundResource],
        hosts: &HostTextures,
    ) -> wgpu::BindGroup {
        for bound in resources {
            if let Resource::Sampler(sampler) = bound.resource {
                self.samplers.entry(sampler).or_insert_with(|| device.create_sampler(&convert::sampler(sampler)));
            }
        }
        let entry_of = |&BoundResource { binding, resource }| {
            let resource = match resource {
                Resource::Buffer { buffer, offset, size } => {
                    let size = wgpu::BufferSize::new(size);
                    BindingResource::Buffer(wgpu::BufferBinding { buffer: self.buffer(buffer), offset, size })
                }
                Resource::Texture(texture) => BindingResource::TextureView(self.view(texture)),
                Resource::HostTexture(texture) => BindingResource::TextureView(hosts.view(texture)),
                Resource::Sampler(sampler) => BindingResource::Sampler(&self.samplers[&sampler]),
            };
            wgpu::BindGroupEntry { binding, resource }
        };
        let entries: &Vec<_> = &resources.iter().map(entry_of).collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("sward"), layout, entries })
    }
}
