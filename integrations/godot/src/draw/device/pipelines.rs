//! Pipelines on the `RenderingDevice`, from SPIR-V.

use godot::classes::rendering_device::{BlendFactor, BlendOperation, DataFormat, RenderPrimitive, ShaderStage};
use godot::classes::rendering_device::{TextureUsageBits, VertexFrequency};
use godot::classes::*;
use godot::prelude::*;
use sward::ClipSpace;
use sward::record::{self, Blend, Language, Program, Raster, ShaderBinding, Stages};

use super::made;
use super::textures::own_format;
use crate::draw::player::Outcome;

const FLOATS: [DataFormat; 4] =
    [DataFormat::R32_SFLOAT, DataFormat::R32G32_SFLOAT, DataFormat::R32G32B32_SFLOAT, DataFormat::R32G32B32A32_SFLOAT];

pub struct Pipeline {
    pub shader: Rid,
    pub pipeline: Rid,
    /// Those of all its stages, each once.
    pub bindings: Vec<ShaderBinding>,
    pub vertex_format: i64,
    /// For each attribute, the index of its buffer.
    pub vertex_sources: Vec<usize>,
}

impl Pipeline {
    pub fn new(device: &mut RenderingDevice, description: &record::Pipeline) -> Outcome<Self> {
        let stages = description.translate(Language::SpirV, ClipSpace::Vulkan).map_err(|error| error.to_string())?;
        let (mut code, mut bindings) = (RdShaderSpirv::new_gd(), Vec::new());
        for stage in stages {
            let kind = match stage.stage {
                Stages::VERTEX => ShaderStage::VERTEX,
                Stages::FRAGMENT => ShaderStage::FRAGMENT,
                _ => ShaderStage::COMPUTE,
            };
            code.set_stage_bytecode(kind, &stage.code.into());
            bindings.extend(stage.bindings);
        }
        bindings.sort_by_key(|bound| (bound.group, bound.binding));
        bindings.dedup_by_key(|bound| (bound.group, bound.binding));
        let shader = made(device.shader_create_from_spirv_ex(&code).name(&description.label).done())?;
        let vertex_format = RenderingDevice::INVALID_ID.into();
        let mut this = Self { shader, pipeline: Rid::Invalid, bindings, vertex_format, vertex_sources: Vec::new() };
        let pipeline = match &description.program {
            Program::Compute(_) => made(device.compute_pipeline_create(shader)),
            Program::Draw(raster) => this.make_for_draws(device, raster),
        };
        this.pipeline = pipeline.inspect_err(|_| device.free_rid(shader))?;
        Ok(this)
    }

    fn make_for_draws(&mut self, device: &mut RenderingDevice, raster: &Raster) -> Outcome<Rid> {
        let mut attributes = Array::new();
        for (source, buffer) in raster.vertex_buffers.iter().enumerate() {
            for attribute in buffer.attributes {
                let mut described = RdVertexAttribute::new_gd();
                described.set_location(attribute.location);
                described.set_offset(attribute.offset);
                described.set_format(FLOATS[attribute.floats as usize - 1]);
                described.set_stride(buffer.stride);
                described.set_frequency(if buffer.is_per_instance {
                    VertexFrequency::INSTANCE
                } else {
                    VertexFrequency::VERTEX
                });
                attributes.push(&described);
                self.vertex_sources.push(source);
            }
        }
        if !attributes.is_empty() {
            self.vertex_format = device.vertex_format_create(&attributes);
        }
        let mut attachment = RdAttachmentFormat::new_gd();
        attachment.set_format(own_format(raster.own_format.ok_or("it is not for a pass of Sward's own")?)?);
        attachment.set_usage_flags(TextureUsageBits::COLOR_ATTACHMENT_BIT.ord() as u32);
        let framebuffer_format = device.framebuffer_format_create(&array![&attachment]);
        made(device.render_pipeline_create(
            self.shader,
            framebuffer_format,
            self.vertex_format,
            RenderPrimitive::TRIANGLES,
            &RdPipelineRasterizationState::new_gd(),
            &RdPipelineMultisampleState::new_gd(),
            &RdPipelineDepthStencilState::new_gd(),
            &blending(raster.blend)?,
        ))
    }
}

fn blending(blend: Blend) -> Outcome<Gd<RdPipelineColorBlendState>> {
    let mut attachment = RdPipelineColorBlendStateAttachment::new_gd();
    match blend {
        Blend::Replace => {}
        Blend::Greatest => {
            attachment.set_enable_blend(true);
            attachment.set_color_blend_op(BlendOperation::MAXIMUM);
            attachment.set_alpha_blend_op(BlendOperation::MAXIMUM);
            attachment.set_src_color_blend_factor(BlendFactor::ONE);
            attachment.set_dst_color_blend_factor(BlendFactor::ONE);
            attachment.set_src_alpha_blend_factor(BlendFactor::ONE);
            attachment.set_dst_alpha_blend_factor(BlendFactor::ONE);
        }
        _ => return Err(format!("the add-on has no blending like {blend:?}")),
    }
    let mut state = RdPipelineColorBlendState::new_gd();
    state.set_attachments(&array![&attachment]);
    Ok(state)
}
