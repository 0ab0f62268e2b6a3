//! Turns the library's commands into C's.

use std::any::Any;
use std::ffi::c_char;

use sward::record::{
    BindGroups, BindingKind, Blend, BoundResource, Command, Compare, DrawCall, Format, IndexFormat, Layout,
};
use sward::record::{Pipeline, Program, Recording, Resource, Sampler, Shader, Stages, Texels, Varying, Workgroups};
use sward::{Error, ErrorKind, Result};

use super::commands::*;
use super::pipelines::*;
use super::settings::SwardHostTexture;

/// Owns what C's commands point to. Only commands that make something need it, so a steady frame allocates nothing.
#[derive(Default)]
pub(super) struct Arena(Vec<Box<dyn Any>>);

impl Arena {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    fn array<T: 'static>(&mut self, items: impl IntoIterator<Item = T>) -> *const T {
        let items: Vec<T> = items.into_iter().collect();
        let first = items.as_ptr();
        self.0.push(Box::new(items));
        first
    }

    /// It is kept in words, as SPIR-V needs, and a 0 follows it.
    fn text(&mut self, text: impl AsRef<[u8]>) -> *const c_char {
        let (whole, rest) = text.as_ref().as_chunks();
        let last = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
        self.array(whole.iter().chain([&last]).map(|&bytes| u32::from_ne_bytes(bytes))).cast()
    }

    fn layout(&mut self, layout: &Layout) -> Result<SwardLayout> {
        let entries = layout.entries.iter().map(|entry| layout_entry(entry.binding, entry.stages, entry.kind));
        let entries = self.array(entries.collect::<Result<Vec<_>>>()?);
        Ok(SwardLayout { name: self.text(layout.name), entries, entry_count: layout.entries.len() })
    }

    fn shader(&mut self, shader: &Shader) -> Result<SwardShader> {
        let bindings = shader.bindings.iter().map(|bound| {
            Ok(SwardShaderBinding {
                name: self.text(&bound.name),
                group: bound.group,
                entry: layout_entry(bound.binding, shader.stage, bound.kind)?,
                slot: bound.slot,
                bytes: bound.bytes,
                sampler: bound.sampler.unwrap_or_default().into(),
                is_sampled: bound.sampler.is_some(),
            })
        });
        let bindings = bindings.collect::<Result<Vec<_>>>()?;
        Ok(SwardShader {
            stage: shader.stage.bits(),
            lanes: shader.lanes,
            entry_point: self.text(&shader.entry_point),
            code: self.text(&shader.code),
            code_length: shader.code.len(),
            binding_count: bindings.len(),
            bindings: self.array(bindings),
        })
    }

    /// All but its number and its target.
    fn pipeline(&mut self, pipeline: &Pipeline, code: &Code) -> Result<SwardCreatePipeline> {
        let raster = if let Program::Draw(raster) = pipeline.program { Some(raster) } else { None };
        let buffers = (0..).zip(raster.map_or(&[][..], |raster| raster.vertex_buffers));
        let attributes = buffers.flat_map(|(index, buffer)| {
            buffer.attributes.iter().map(move |attribute| SwardAttribute {
                location: attribute.location,
                floats: attribute.floats,
                buffer: index,
                stride: buffer.stride,
                offset: attribute.offset,
                is_per_instance: buffer.is_per_instance,
            })
        });
        let varyings = code.varyings.iter().map(|varying| SwardVarying {
            name: self.text(&varying.name),
            type_name: self.text(&varying.type_name),
            is_flat: varying.is_flat,
            is_centroid: varying.is_centroid,
        });
        let varyings: Vec<_> = varyings.collect();
        let shaders = code.shaders.iter().map(|shader| self.shader(shader)).collect::<Result<Vec<_>>>()?;
        let groups = [0, pipeline.bind_groups.len() - 1].map(|index| pipeline.bind_groups[index]);
        Ok(SwardCreatePipeline {
            id: 0,
            target: -1,
            name: self.text(&code.name),
            shader_count: shaders.len(),
            shaders: self.array(shaders),
            groups: groups.map(|(index, _)| index),
            layouts: [self.layout(groups[0].1)?, self.layout(groups[1].1)?],
            group_count: pipeline.bind_groups.len() as u32,
            attribute_count: attributes.clone().count(),
            attributes: self.array(attributes),
            varying_count: varyings.len(),
            varyings: self.array(varyings),
            own_format: raster.and_then(|raster| raster.own_format).map_or(Ok(SwardFormat::None), format)?,
            blend: match raster.map_or(Blend::Replace, |raster| raster.blend) {
                Blend::Replace => SwardBlend::Replace,
                Blend::KeepOpaque => SwardBlend::KeepOpaque,
                Blend::Premultiplied => SwardBlend::Premultiplied,
                Blend::Greatest => SwardBlend::Greatest,
                other => return Err(unknown(other)),
            },
            writes_depth: raster.is_some_and(|raster| raster.writes_depth),
            alpha_to_coverage: raster.is_some_and(|raster| raster.alpha_to_coverage),
            is_multiview: raster.is_some_and(|raster| raster.is_multiview),
        })
    }

    /// Any command but a read-back. `code_of` translates a pipeline that it makes.
    pub(super) fn command(
        &mut self,
        command: &Command,
        recording: &Recording,
        code_of: impl FnOnce(&Command) -> Result<Code>,
    ) -> Result<SwardCommand> {
        use {SwardCommandKind as Kind, SwardOperands as With};
        let (kind, with) = match *command {
            Command::CreateBuffer { buffer, label, size, usage, .. } => {
                let create_buffer =
                    SwardCreateBuffer { id: buffer.0, usage: usage.bits(), size, label: self.text(label) };
                (Kind::CreateBuffer, With { create_buffer })
            }
            Command::CreateTexture { texture, descriptor, .. } => {
                let create_texture = SwardCreateTexture {
                    id: texture.0,
                    usage: descriptor.usage.bits(),
                    size: descriptor.size.into(),
                    layers: descriptor.layers.unwrap_or(0),
                    mip_levels: descriptor.mip_levels,
                    format: format(descriptor.format)?,
                    label: self.text(descriptor.label),
                };
                (Kind::CreateTexture, With { create_texture })
            }
            Command::CreateBindGroup { bind_group, layout, ref resources, .. } => {
                let resources = resources.iter().map(resource).collect::<Result<Vec<_>>>()?;
                let (layout, resources) = (self.layout(layout)?, self.array(resources));
                (
                    Kind::CreateBindGroup,
                    With { create_bind_group: SwardCreateBindGroup { id: bind_group.0, layout, resources } },
                )
            }
            Command::CreatePipeline { pipeline, target, ref description, .. } => {
                let target = target.map_or(-1, |target| target.index() as i32);
                let made =
                    SwardCreatePipeline { id: pipeline.0, target, ..self.pipeline(description, &code_of(command)?)? };
                (Kind::CreatePipeline, With { create_pipeline: self.array([made]) })
            }
            Command::WriteBuffer { buffer, offset, ref data, .. } => {
                let bytes = recording.bytes(data);
                let write_buffer = SwardWriteBuffer { id: buffer.0, offset, data: bytes.as_ptr(), length: bytes.len() };
                (Kind::WriteBuffer, With { write_buffer })
            }
            Command::WriteTexture { texture, mip_level, origin, size, ref data, .. } => {
                let (origin, size, bytes) = (origin.into(), size.into(), recording.bytes(data));
                let (data, length) = (bytes.as_ptr(), bytes.len());
                let write_texture = SwardWriteTexture { id: texture.0, mip_level, origin, size, data, length };
                (Kind::WriteTexture, With { write_texture })
            }
            Command::CopyTexture { from, to, size, .. } => (
                Kind::CopyTexture,
                With { copy_texture: SwardCopyTexture { from: from.0, to: to.0, size: size.into() } },
            ),
            Command::BeginPass { texture, layer, clears, .. } => {
                (Kind::BeginPass, With { begin_pass: SwardBeginPass { id: texture.0, layer, clears } })
            }
            Command::Draw { pipeline, call, .. } => (Kind::Draw, With { draw: draw(pipeline.0, call) }),
            Command::EndPass => (Kind::EndPass, With { id: SWARD_NONE }),
            Command::ClearBuffer(buffer) => (Kind::ClearBuffer, With { id: buffer.0 }),
            Command::Dispatch { pipeline, bind_groups, workgroups, .. } => {
                let (workgroups, indirect) = match workgroups {
                    Workgroups::Direct(count) => (count.into(), SWARD_NONE),
                    Workgroups::Indirect(buffer) => ([0; 2], buffer.0),
                };
                let dispatch =
                    SwardDispatch { pipeline: pipeline.0, bind_groups: numbers(bind_groups), workgroups, indirect };
                (Kind::Dispatch, With { dispatch })
            }
            Command::FreeBuffer(buffer) => (Kind::FreeBuffer, With { id: buffer.0 }),
            Command::FreeTexture(texture) => (Kind::FreeTexture, With { id: texture.0 }),
            Command::FreeBindGroup(bind_group) => (Kind::FreeBindGroup, With { id: bind_group.0 }),
            _ => return Err(command.refusal("the C library has no form for it")),
        };
        Ok(SwardCommand { kind, with })
    }
}

/// A pipeline in the host's language.
pub(super) struct Code {
    pub(super) name: String,
    pub(super) shaders: Vec<Shader>,
    pub(super) varyings: Vec<Varying>,
}

fn unknown(value: impl std::fmt::Debug) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the C library has no number for {value:?}"))
}

fn format(format: Format) -> Result<SwardFormat> {
    Ok(match format {
        Format::Rgba8Unorm => SwardFormat::Rgba8Unorm,
        Format::Rgba8UnormSrgb => SwardFormat::Rgba8UnormSrgb,
        Format::Rgba16Float => SwardFormat::Rgba16Float,
        Format::Rg32Float => SwardFormat::Rg32Float,
        Format::Rg32Uint => SwardFormat::Rg32Uint,
        Format::Rgba32Uint => SwardFormat::Rgba32Uint,
        Format::Depth32Float => SwardFormat::Depth32Float,
        _ => return Err(unknown(format)),
    })
}

fn layout_entry(binding: u32, stages: Stages, kind: BindingKind) -> Result<SwardLayoutEntry> {
    let is_array = matches!(kind, BindingKind::Texture { is_array: true, .. });
    let is_multisampled = matches!(kind, BindingKind::Texture { is_multisampled: true, .. });
    let kind = match kind {
        BindingKind::Uniform => SwardBindingKind::Uniform,
        BindingKind::Storage { is_written: false } => SwardBindingKind::ReadStorage,
        BindingKind::Storage { is_written: true } => SwardBindingKind::WriteStorage,
        BindingKind::Texture { texels: Texels::Colors, .. } => SwardBindingKind::ColorTexture,
        BindingKind::Texture { texels: Texels::Floats, .. } => SwardBindingKind::FloatTexture,
        BindingKind::Texture { texels: Texels::Integers, .. } => SwardBindingKind::IntegerTexture,
        BindingKind::Texture { texels: Texels::Depths, .. } => SwardBindingKind::DepthTexture,
        BindingKind::StorageTexture(_) => SwardBindingKind::StorageTexture,
        BindingKind::Sampler { compares: false } => SwardBindingKind::Sampler,
        BindingKind::Sampler { compares: true } => SwardBindingKind::ComparingSampler,
        _ => return Err(unknown(kind)),
    };
    Ok(SwardLayoutEntry { binding, stages: stages.bits(), kind, is_array, is_multisampled })
}

fn sampler_bits(sampler: Sampler) -> u32 {
    let compare = match sampler.compare {
        None => 0,
        Some(Compare::LessEqual) => SWARD_SAMPLER_LESS_EQUAL,
        Some(Compare::GreaterEqual) => SWARD_SAMPLER_GREATER_EQUAL,
    };
    let repeats = if sampler.repeats { SWARD_SAMPLER_REPEATS } else { 0 };
    compare | repeats | if sampler.blends_mip_levels { SWARD_SAMPLER_BLENDS_MIP_LEVELS } else { 0 }
}

fn resource(&BoundResource { binding, resource }: &BoundResource) -> Result<SwardResource> {
    let host_texture = SwardHostTexture { id: 0, size: [0; 2], samples: 0 };
    let of = |kind, id| SwardResource { binding, kind, id, offset: 0, size: 0, host_texture };
    Ok(match resource {
        Resource::Buffer { buffer, offset, size } => {
            SwardResource { offset, size, ..of(SwardResourceKind::Buffer, buffer.0) }
        }
        Resource::Texture(texture) => of(SwardResourceKind::Texture, texture.0),
        Resource::Sampler(sampler) => of(SwardResourceKind::Sampler, sampler_bits(sampler)),
        Resource::HostTexture(texture) => SwardResource {
            host_texture: SwardHostTexture { id: texture.id, size: texture.size.into(), samples: texture.samples },
            ..of(SwardResourceKind::HostTexture, SWARD_NONE)
        },
        _ => return Err(unknown(resource)),
    })
}

fn numbers(bind_groups: BindGroups) -> [u32; 2] {
    bind_groups.map(|group| group.map_or(SWARD_NONE, |(_, id)| id.0))
}

fn draw(pipeline: u32, call: DrawCall) -> SwardDrawCall {
    SwardDrawCall {
        pipeline,
        bind_groups: numbers(call.bind_groups),
        vertex_buffers: call.vertex_buffers.map_or([SWARD_NONE; 2], |buffers| buffers.map(|(buffer, _)| buffer.0)),
        vertex_offsets: call.vertex_buffers.map_or([0; 2], |buffers| buffers.map(|(_, offset)| offset)),
        indices: call.indices.map_or(SWARD_NONE, |(buffer, _)| buffer.0),
        index_bytes: if matches!(call.indices, Some((_, IndexFormat::Uint32))) { 4 } else { 2 },
        count: call.count,
        instances: call.instances,
        indirect: call.indirect.map_or(SWARD_NONE, |(buffer, _)| buffer.0),
        indirect_offset: call.indirect.map_or(0, |(_, offset)| offset),
    }
}
