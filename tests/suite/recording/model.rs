//! A player that draws nothing, and holds each command to all that `docs/back-ends.md` promises of it.

use std::collections::{HashMap, HashSet};

use sward::record::*;

const BUFFER_ALIGNMENT: u64 = 256;
const WORD_BYTES: u64 = 4;
const INDIRECT_DRAW_BYTES: u64 = 5 * WORD_BYTES;

struct Buffer {
    size: u64,
    usage: BufferUsage,
    /// Whether it has ever been cleared.
    is_cleared: bool,
}

struct BindGroup {
    layout: &'static Layout,
    resources: Vec<BoundResource>,
}

#[derive(Default)]
pub struct Model {
    device: Device,
    buffers: HashMap<BufferId, Buffer>,
    textures: HashMap<TextureId, TextureDescriptor>,
    bind_groups: HashMap<BindGroupId, BindGroup>,
    pub pipelines: HashMap<PipelineId, Pipeline>,
    /// The texture of a pass of Sward's own that is open.
    pass: Option<TextureId>,
    /// The buffers that this frame has used.
    used: HashSet<BufferId>,
    /// The names of all the commands that it has played.
    pub seen: HashSet<&'static str>,
    /// The read-backs that it has not answered.
    pub awaited: Vec<Readback>,
}

/// Adds a thing, whose number has to be free.
#[track_caller]
fn add<K: std::hash::Hash + Eq, V>(all: &mut HashMap<K, V>, id: K, value: V) {
    assert!(all.insert(id, value).is_none(), "its number is in use");
}

impl Model {
    pub fn new(device: Device) -> Self {
        Self { device, ..Self::default() }
    }

    /// How many buffers, textures and bind groups it holds.
    pub fn held(&self) -> [usize; 3] {
        [self.buffers.len(), self.textures.len(), self.bind_groups.len()]
    }

    /// Plays one whole frame, with its draws, and clears it.
    pub fn play(&mut self, recording: &mut Recording) {
        self.used.clear();
        for command in recording.commands() {
            let is_of_pass = matches!(command, Command::Draw { .. } | Command::EndPass);
            assert!(is_of_pass || self.pass.is_none(), "{command:?} is inside a pass");
            self.seen.insert(command.name());
            self.carry_out(command, recording);
        }
        assert_eq!(self.pass, None);
        recording.clear();
    }

    fn carry_out(&mut self, command: &Command, recording: &Recording) {
        let needs_compute =
            matches!(command, Command::ClearBuffer(_) | Command::Dispatch { .. } | Command::ReadBack(_));
        assert!(self.device.has_compute || !needs_compute, "{command:?} needs compute");
        match *command {
            Command::CreateBuffer { buffer, size, usage, .. } => {
                assert!((1..=self.device.most_buffer_bytes).contains(&size), "{command:?}");
                assert!(self.device.has_compute || !usage.intersects(BufferUsage::STORAGE | BufferUsage::INDIRECT));
                add(&mut self.buffers, buffer, Buffer { size, usage, is_cleared: false });
            }
            Command::CreateTexture { texture, descriptor, .. } => {
                assert!(descriptor.size.min_element() > 0 && descriptor.size.max_element() <= self.device.most_texels);
                add(&mut self.textures, texture, descriptor);
            }
            Command::CreateBindGroup { bind_group, layout, ref resources, .. } => {
                assert_eq!(layout.entries.len(), resources.len(), "{command:?}");
                layout.entries.iter().zip(resources).for_each(|(entry, bound)| self.check_binding(entry, bound));
                add(&mut self.bind_groups, bind_group, BindGroup { layout, resources: resources.clone() });
            }
            Command::CreatePipeline { pipeline, ref description, .. } => {
                add(&mut self.pipelines, pipeline, (**description).clone());
            }
            Command::WriteBuffer { buffer, offset, ref data, .. } => {
                let length = recording.bytes(data).len() as u64;
                assert!(offset.is_multiple_of(WORD_BYTES) && length.is_multiple_of(WORD_BYTES), "{command:?}");
                assert!(length > 0 && offset + length <= self.buffers[&buffer].size, "{command:?}");
                assert!(!self.used.contains(&buffer), "{command:?} follows a use");
            }
            Command::WriteTexture { texture, mip_level, origin, size, ref data, .. } => {
                let whole = self.texture(texture, TextureUsage::WRITTEN);
                assert!(mip_level < whole.mip_levels && origin.z < whole.layers.unwrap_or(1), "{command:?}");
                let level = (whole.size >> mip_level).max(sward::glam::UVec2::ONE);
                assert!(size.min_element() > 0 && (origin.truncate() + size).cmple(level).all(), "{command:?}");
                assert_eq!(recording.bytes(data).len() as u32, size.element_product() * whole.format.bytes());
            }
            Command::CopyTexture { from, to, size, .. } => {
                let [from, to] = [from, to].map(|texture| self.texture(texture, TextureUsage::COPIED));
                assert!(from.format == to.format && size.cmple(from.size.min(to.size)).all(), "{command:?}");
            }
            Command::BeginPass { texture, layer, .. } => {
                assert!(layer < self.texture(texture, TextureUsage::DRAWN).layers.unwrap_or(1));
                self.pass = Some(texture);
            }
            Command::Draw { pipeline, ref call, .. } => self.draw(pipeline, call),
            Command::EndPass => assert!(self.pass.take().is_some()),
            Command::ClearBuffer(buffer) => {
                self.use_buffer(buffer, BufferUsage::STORAGE, 0);
                self.buffers.get_mut(&buffer).unwrap().is_cleared = true;
            }
            Command::Dispatch { pipeline, bind_groups, workgroups, .. } => {
                assert!(matches!(self.pipelines[&pipeline].program, Program::Compute(_)));
                self.bind(pipeline, bind_groups);
                if let Workgroups::Indirect(buffer) = workgroups {
                    self.use_buffer(buffer, BufferUsage::INDIRECT, 3 * WORD_BYTES);
                }
            }
            Command::ReadBack(ref readback) => {
                readback.parts().iter().for_each(|&(buffer, size)| self.use_buffer(buffer, BufferUsage::COPIED, size));
                assert!(readback.parts().iter().all(|(buffer, _)| self.buffers[buffer].is_cleared));
                self.awaited.push(readback.clone());
            }
            Command::FreeBuffer(freed) => {
                assert!(!self.binds(|resource| matches!(resource, Resource::Buffer { buffer, .. } if buffer == freed)));
                assert!(self.buffers.remove(&freed).is_some());
                self.used.remove(&freed);
            }
            Command::FreeTexture(freed) => {
                assert!(!self.binds(|resource| resource == Resource::Texture(freed)));
                assert!(self.textures.remove(&freed).is_some());
            }
            Command::FreeBindGroup(freed) => assert!(self.bind_groups.remove(&freed).is_some()),
            _ => panic!("{}", command.refusal("the model does not know it")),
        }
    }

    fn binds(&self, is_it: impl Fn(Resource) -> bool) -> bool {
        self.bind_groups.values().flat_map(|group| &group.resources).any(|bound| is_it(bound.resource))
    }

    #[track_caller]
    fn texture(&self, id: TextureId, usage: TextureUsage) -> TextureDescriptor {
        let found = self.textures[&id];
        assert!(found.usage.contains(usage), "{found:?} is not for {usage:?}");
        found
    }

    #[track_caller]
    fn use_buffer(&mut self, id: BufferId, usage: BufferUsage, end: u64) {
        let found = &self.buffers[&id];
        assert!(found.usage.contains(usage) && end <= found.size, "{id:?} is not for {end} bytes of {usage:?}");
        self.used.insert(id);
    }

    fn check_binding(&self, entry: &LayoutEntry, bound: &BoundResource) {
        assert_eq!(entry.binding, bound.binding);
        let fits = match (entry.kind, bound.resource) {
            (BindingKind::Uniform | BindingKind::Storage { .. }, Resource::Buffer { buffer, offset, size }) => {
                let usage =
                    if entry.kind == BindingKind::Uniform { BufferUsage::UNIFORM } else { BufferUsage::STORAGE };
                let whole = &self.buffers[&buffer];
                whole.usage.contains(usage) && offset.is_multiple_of(BUFFER_ALIGNMENT) && offset + size <= whole.size
            }
            (BindingKind::Texture { texels, is_array, .. }, Resource::Texture(texture)) => {
                let TextureDescriptor { format, layers, .. } = self.textures[&texture];
                let is_of_integers = matches!(format, Format::Rg32Uint | Format::Rgba32Uint);
                layers.is_some() == is_array && is_of_integers == (texels == Texels::Integers)
            }
            (BindingKind::Texture { is_multisampled, .. }, Resource::HostTexture(texture)) => {
                is_multisampled == (texture.samples > 1)
            }
            (BindingKind::StorageTexture(format), Resource::Texture(texture)) => {
                self.texture(texture, TextureUsage::STORAGE).format == format
            }
            (BindingKind::Sampler { compares }, Resource::Sampler(sampler)) => compares == sampler.compare.is_some(),
            _ => false,
        };
        assert!(fits, "{bound:?} does not fit {entry:?}");
    }

    fn bind(&mut self, pipeline: PipelineId, groups: BindGroups) {
        let groups: Vec<_> = groups.into_iter().flatten().map(|(index, id)| (index, &self.bind_groups[&id])).collect();
        let layouts: Vec<_> = groups.iter().map(|(index, group)| (*index, group.layout)).collect();
        assert_eq!(layouts, self.pipelines[&pipeline].bind_groups);
        for bound in groups.iter().flat_map(|(_, group)| &group.resources) {
            match bound.resource {
                Resource::Buffer { buffer, .. } => _ = self.used.insert(buffer),
                Resource::Texture(texture) => assert_ne!(Some(texture), self.pass, "it reads what it draws into"),
                _ => {}
            }
        }
    }

    fn draw(&mut self, pipeline: PipelineId, call: &DrawCall) {
        let Program::Draw(raster) = self.pipelines[&pipeline].program else { panic!("it is a compute shader") };
        assert_eq!(raster.own_format, self.pass.map(|texture| self.textures[&texture].format));
        assert_eq!(raster.vertex_buffers.len(), call.vertex_buffers.map_or(0, |buffers| buffers.len()));
        self.bind(pipeline, call.bind_groups);
        for (buffer, offset) in call.vertex_buffers.into_iter().flatten() {
            self.use_buffer(buffer, BufferUsage::VERTEX, offset);
        }
        if let Some((buffer, format)) = call.indices {
            let bytes = if format == IndexFormat::Uint16 { 2 } else { 4 };
            self.use_buffer(buffer, BufferUsage::INDEX, u64::from(call.count) * bytes);
        }
        if let Some((buffer, offset)) = call.indirect {
            assert!(call.indices.is_some());
            self.use_buffer(buffer, BufferUsage::INDIRECT, offset + INDIRECT_DRAW_BYTES);
        }
    }
}
