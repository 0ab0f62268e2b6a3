//! The two passes that draw a map, from the files in `shaders/interaction/`.

use super::gpu::Constant::Float;
use super::gpu::{Binding, CachedBindGroup, ShaderFile, Variant, create, kind, shader_file, version};
use super::scene::shaders::MATH;
use super::stamp_meshes::StampVertex;
use super::stamps::StampInstance;
use super::wgpu::{self, ShaderStages, TextureFormat};
use crate::snapshot::PageKey;
use crate::snapshot::clipmap::FINEST_SURVEY_LEVEL;

pub(super) const MAP: Binding = Binding::new("MAP_BINDING", 0);
pub(super) const GROUND: Binding = Binding::new("GROUND_BINDING", 1);
pub(super) const STAMPS: Binding = Binding::new("STAMPS_BINDING", 2);
pub(super) const LAST_SPRINGS: Binding = Binding::new("LAST_SPRINGS_BINDING", 3);

pub(super) const STAMP_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(super) const SPRING_FORMAT: TextureFormat = TextureFormat::Rg32Uint;
/// The edge of a texel of the ground under a map, in metres.
pub(super) const SURVEY_TEXEL: f64 = PageKey::texel_size(FINEST_SURVEY_LEVEL);

static MAP_FILE: ShaderFile = ShaderFile { bindings: &[MAP], ..shader_file!("interaction/map") };

static STAMP_FILE: ShaderFile = ShaderFile {
    needs: &[&MAP_FILE, &MATH],
    constants: &[("SURVEY_TEXEL", Float(SURVEY_TEXEL as f32))],
    bindings: &[GROUND],
    ..shader_file!("interaction/stamp")
};

static SPRING_FILE: ShaderFile =
    ShaderFile { needs: &[&MAP_FILE], bindings: &[STAMPS, LAST_SPRINGS], ..shader_file!("interaction/spring") };

pub(crate) fn source() -> String {
    Variant::default().compose(&[&STAMP_FILE, &SPRING_FILE])
}

/// The attributes are the members of the two structs, in their order.
pub(crate) const VERTEX_BUFFERS: [wgpu::VertexBufferLayout<'static>; 2] = [
    wgpu::VertexBufferLayout {
        array_stride: size_of::<StampVertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Float32x2],
    },
    wgpu::VertexBufferLayout {
        array_stride: size_of::<StampInstance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            3 => Float32x3, 4 => Float32, 5 => Float32x3, 6 => Float32, 7 => Float32x2,
            8 => Float32, 9 => Float32, 10 => Float32, 11 => Float32,
        ],
    },
];

/// A pipeline, and the layout of its one bind group.
pub(super) struct MapPass {
    pub(super) layout: wgpu::BindGroupLayout,
    pipeline: wgpu::RenderPipeline,
}

impl MapPass {
    pub(super) fn stamp(device: &wgpu::Device, module: &wgpu::ShaderModule) -> Self {
        let entries = [
            MAP.entry(ShaderStages::VERTEX_FRAGMENT, kind::UNIFORM),
            GROUND.entry(ShaderStages::FRAGMENT, kind::texture_array(kind::FLOATS)),
        ];
        let layout = kind::layout(device, "sward stamp", &entries);
        let greatest = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::One,
            dst_factor: wgpu::BlendFactor::One,
            operation: wgpu::BlendOperation::Max,
        };
        let blend = Some(wgpu::BlendState { color: greatest, alpha: greatest });
        let outputs = [Some(wgpu::ColorTargetState { blend, ..STAMP_FORMAT.into() })];
        let groups = create::pipeline_layout(device, &[Some(&layout)]);
        let buffers = version::vertex_buffers(VERTEX_BUFFERS);
        let mut descriptor =
            create::render_descriptor(&groups, module, ["sward_stamp_vertex", "sward_stamp_fragment"], &outputs);
        descriptor.vertex.buffers = &buffers;
        let _span = create::compiling("sward stamp");
        Self { layout, pipeline: device.create_render_pipeline(&descriptor) }
    }

    pub(super) fn spring(device: &wgpu::Device, module: &wgpu::ShaderModule) -> Self {
        let entries = [
            MAP.entry(ShaderStages::FRAGMENT, kind::UNIFORM),
            STAMPS.entry(ShaderStages::FRAGMENT, kind::texture(kind::FLOATS)),
            LAST_SPRINGS.entry(ShaderStages::FRAGMENT, kind::texture_array(kind::INTEGERS)),
        ];
        let layout = kind::layout(device, "sward spring", &entries);
        let outputs = [Some(SPRING_FORMAT.into())];
        let groups = create::pipeline_layout(device, &[Some(&layout)]);
        let descriptor =
            create::render_descriptor(&groups, module, ["sward_spring_vertex", "sward_spring_fragment"], &outputs);
        let _span = create::compiling("sward spring");
        Self { layout, pipeline: device.create_render_pipeline(&descriptor) }
    }

    /// A pass that clears `view`, and is ready to draw.
    pub(super) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        view: &wgpu::TextureView,
        bind_group: &CachedBindGroup,
    ) -> wgpu::RenderPass<'a> {
        let attachment =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("sward interaction"),
            color_attachments: &[Some(attachment)],
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, bind_group.get(), &[]);
        pass
    }
}
